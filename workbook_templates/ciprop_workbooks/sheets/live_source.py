"""The formulas of a live workbook, and their values, from the very functions that the add-in runs."""

from dataclasses import dataclass
from typing import Any

from ciprop_addin.functions.cells import MARK
from ciprop_addin.functions.declarations import FUNCTIONS

from ..xlsx.sheet_writer import Formula, Sheet

SETTINGS_NAME = "ciprop_settings"


def from_a_block(formula: str, value: Any) -> Formula:
    """Make a formula that reads a block's cells depend on the settings as well.

    Calc passes no change on through a block that it has not worked out since opening, which would leave it stale.
    """
    return Formula(f'=IF(COUNTA({SETTINGS_NAME}),{formula},"")', value)


def unless_a_slip(words: str, otherwise: str) -> str:
    """Show `otherwise`, unless `words` is an error, which is left to Design. Both are parts of a formula."""
    return f'IF(LEFT({words},{len(MARK)})="{MARK}","No answer yet: the top of Design says why.",{otherwise})'


@dataclass(frozen=True)
class Live:
    settings: list[list[Any]]  # the Design sheet's labels and values
    capacity: int
    printed: int  # how many scenarios' rows are in the print areas

    def formula(self, part: str) -> str:
        return f'=CI_TABLE({SETTINGS_NAME},"{part}",{self.capacity})'

    def values(self, part: str) -> list[list[Any]]:
        return FUNCTIONS["CI_TABLE"].call([self.settings, part, self.capacity])

    def cell(self, part: str) -> Formula:
        return Formula(self.formula(part), self.values(part)[0][0])

    def heading(self, unprinted: str = "", with_caption: bool = False) -> Formula:
        """Give the formula of a row that every page repeats. `unprinted` is the first cell below the print area."""
        parts = ["heading", "caption"] if with_caption else ["heading"]
        calls = [self.formula(part).removeprefix("=") for part in parts]
        words = unless_a_slip(calls[0], '&". "&'.join(calls))
        warning = f'&IF({unprinted}="",""," MORE ROWS LIE BELOW THE PRINT AREA: extend it.")' if unprinted else ""
        return Formula(f"={words}{warning}", ". ".join(self.values(part)[0][0] for part in parts))

    def block(self, sheet: Sheet, part: str) -> list[list[Formula]]:
        return sheet.array(self.formula(part), self.values(part))
