"""What the form's and the table's yellow cells have in common: their lists, hints and look."""

from typing import Any

from openpyxl.worksheet.datavalidation import DataValidation

from ciprop.intervals.measures import Measure
from ciprop.study.settings import BY_NAME
from ciprop.typed import choices

from ..sheet_writer import Cell, Sheet
from ..styles import ADAPTIVE_FORMAT, INPUT_LOOK, PLAIN
from .grid import Grid
from .inputs import LABELS, TARGET, TARGET_TYPE, targets_of
from .tracer import offered

_PERCENT_FORMAT = "0.0#%"
_PLAIN_NUMBER = "General;-General"
# In line with the numbers. A rule cannot set an alignment, but its number format can pad with spaces.
_TEXT_ON_THE_RIGHT = "General;-General;General;* @"


def input_cell(value: Any) -> Cell | None:
    # A rule gives inputs their look: openpyxl saves a styled empty cell as a number, which IronCalc reads as 0.
    return None if value is None else Cell(value, PLAIN)


def scale_format(measure: Measure) -> str:
    return "0.0%" if measure.one_minus else ADAPTIVE_FORMAT


class InputRules:
    def __init__(self, measure: Measure, lists: Grid) -> None:
        self.measure = measure
        entries = {
            "method": [method.label for method in offered(measure)],
            "interval": list(choices.INTERVAL.labels.values()),
            TARGET_TYPE: [target.setting.label for target in targets_of(measure)],
        }
        self.lists = {name: lists.given(f"{LABELS[name]} list", words).address for name, words in entries.items()}

    def apply(self, sheet: Sheet, name: str, cells: str, with_hint: bool) -> None:
        """Nothing is refused as it is typed: the message beside the answer says more than a dialog could."""
        rule = DataValidation("list", formula1=self.lists[name]) if name in self.lists else DataValidation()
        if with_hint and name in BY_NAME and name not in self.lists:
            rule.prompt, rule.showInputMessage = BY_NAME[name].help.replace(", 60% or 48/80", " or 60%"), True
        if rule.type or rule.prompt:
            rule.allow_blank = True
            rule.add(cells)
            sheet.worksheet.data_validations.append(rule)
        if self.measure.one_minus and name in ("effect", TARGET):
            sheet.reformat(cells, "TRUE", _PERCENT_FORMAT, **INPUT_LOOK)
        elif name in self.lists:
            sheet.reformat(cells, "TRUE", _TEXT_ON_THE_RIGHT, **INPUT_LOOK)
        elif name == "r":
            # A cell that was given 2:1 keeps the format of a time, in which the corrected 2 would show as midnight.
            sheet.reformat(cells, "TRUE", _PLAIN_NUMBER, **INPUT_LOOK)
        else:
            sheet.highlight(cells, "TRUE", **INPUT_LOOK)
