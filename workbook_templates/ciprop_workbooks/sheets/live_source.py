"""The formulas of a live workbook, and their values, from the very functions that the add-in runs."""

from dataclasses import dataclass, field
from typing import Any

from openpyxl import Workbook

from ciprop_addin.functions.cells import MARK
from ciprop_addin.functions.declarations import FUNCTIONS

from ..xlsx.sheet_writer import Cell, Formula, Sheet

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
    title: str  # the user's own, if any
    _values: dict[tuple[str, int], list[list[Any]]] = field(default_factory=dict)

    def formula(self, part: str, rows: int = 0) -> str:
        return f'=CI_TABLE({SETTINGS_NAME},"{part}",{rows or self.capacity})'

    def values(self, part: str, rows: int = 0) -> list[list[Any]]:
        if (part, rows) not in self._values:
            self._values[part, rows] = FUNCTIONS["CI_TABLE"].call([self.settings, part, rows or self.capacity])
        return self._values[part, rows]

    def cell(self, part: str) -> Formula:
        return Formula(self.formula(part), self.values(part)[0][0])

    def heading(self, with_caption: bool = False) -> Formula:
        """Give the formula of a row that every page repeats."""
        parts = ["heading", "caption"] if with_caption else ["heading"]
        calls = [self.formula(part).removeprefix("=") for part in parts]
        words = unless_a_slip(calls[0], '&". "&'.join(calls))
        return Formula(f"={words}", ". ".join(self.values(part)[0][0] for part in parts))

    def block(self, sheet: Sheet, part: str, rows: int = 0, at: str = "A") -> list[list[Formula]]:
        """Begin a block in the sheet's next row, from column `at`. It holds `rows` scenarios, or else all that fit."""
        return sheet.array(self.formula(part, rows), self.values(part, rows), at)

    def hidden_block(self, book: Workbook, title: str, part: str) -> Sheet:
        sheet = Sheet(book, title, [20] * len(self.values(part)[0]))
        sheet.worksheet.sheet_state = "hidden"
        for cells in self.block(sheet, part):
            sheet.add(map(Cell, cells))
        return sheet
