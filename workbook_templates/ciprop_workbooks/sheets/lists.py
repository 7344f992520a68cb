"""Dropdowns, and the hidden sheet that holds the lists too long or too varied to go inline."""

from itertools import zip_longest

from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from ciprop.intervals.measures import MEASURES
from ciprop.intervals.methods import methods_of
from ciprop.settings.choices import Choice
from ciprop.settings.table import ALLOCATION, Setting

from ..sheet import Cell, Sheet

LISTS = "Lists"
_COLUMNS = {
    **{measure.label: [*(method.label for method in methods_of(measure)), "all"] for measure in MEASURES.values()},
    # An inline list cannot hold a comma.
    "allocation": list(ALLOCATION.labels.values()),
}


def _range(heading: str) -> str:
    letter = get_column_letter(list(_COLUMNS).index(heading) + 1)
    return f"{LISTS}!${letter}$1:${letter}${len(_COLUMNS[heading])}"


def add_dropdown(sheet: Sheet, cell: str, setting: Setting, measure: str) -> None:
    """`measure` is a cell or a quoted label, which picks the list of methods."""
    if setting.name == "method":
        source, *others = [_range(option.label) for option in MEASURES.values()]
        for option, methods in zip(list(MEASURES.values())[1:], others):
            source = f'IF(OR({measure}="{option.label}",{measure}="{option.key}"),{methods},{source})'
    elif setting.name in _COLUMNS:
        source = _range(setting.name)
    elif isinstance(setting.kind, Choice):
        source = f'"{",".join(setting.kind.labels.values())}"'
    else:
        return
    # Other spellings, and several methods, are allowed: ciprop's own reader does the checking.
    dropdown = DataValidation(type="list", formula1=source, allow_blank=True, showErrorMessage=False)
    dropdown.add(cell)
    sheet.worksheet.data_validations.append(dropdown)


def write_lists(book: Workbook) -> Sheet:
    sheet = Sheet(book, LISTS, [34] * len(_COLUMNS))
    sheet.worksheet.sheet_state = "hidden"
    for row in zip_longest(*_COLUMNS.values()):
        sheet.add(map(Cell, row))
    return sheet
