"""The yellow cells of the forms and of the table: their lists, hints and look."""

from collections.abc import Mapping, Sequence

from openpyxl.worksheet.datavalidation import DataValidation

from ciprop.intervals.measures import Measure
from ciprop.study.settings import BY_NAME
from ciprop.wording.labels import TARGET

from ...xlsx.sheet_writer import Sheet
from ...xlsx.styles import ADAPTIVE_FORMAT, INPUT_LOOK, PLAIN_NUMBER
from ..engine.grid import Grid

PERCENT_FORMAT = "0.0#%"


def scale_format(measure: Measure) -> str:
    return "0.0%" if measure.one_minus else ADAPTIVE_FORMAT


class InputRules:
    def __init__(self, entries: Mapping[str, Sequence[str]], lists: Grid, in_percent: bool = False) -> None:
        """Set up each dropdown's `entries`. `in_percent` says that the effect and the target are percentages."""
        self.lists = {name: lists.given(f"{name}: list", words).address for name, words in entries.items()}
        self.percentages = ("effect", TARGET) if in_percent else ()

    def add_list_or_hint(self, sheet: Sheet, name: str, cells: str, with_hint: bool) -> None:
        """Give input cells their dropdown, or a hint.

        Nothing is refused as it is typed: the message beside the answer says more than a dialog could.
        """
        rule = DataValidation("list", formula1=self.lists[name]) if name in self.lists else DataValidation()
        if with_hint and name in BY_NAME and name not in self.lists:
            rule.prompt, rule.showInputMessage = BY_NAME[name].help.replace(", 60% or 48/80", " or 60%"), True
        if rule.type or rule.prompt:
            rule.allow_blank = True
            rule.add(cells)
            sheet.worksheet.data_validations.append(rule)

    def dress_column(self, sheet: Sheet, name: str, cells: str) -> None:
        if name in self.percentages:
            sheet.reformat(cells, "TRUE", PERCENT_FORMAT, **INPUT_LOOK)
        elif name == "r":
            # A cell that was given 2:1 keeps the format of a time, in which the corrected 2 would show as midnight.
            sheet.reformat(cells, "TRUE", PLAIN_NUMBER, **INPUT_LOOK)
        else:
            sheet.highlight(cells, "TRUE", **INPUT_LOOK)
