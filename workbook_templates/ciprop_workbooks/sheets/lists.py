"""Dropdowns, and the hidden sheet that holds the lists too long or too varied to go inline."""

from itertools import zip_longest

from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from ciprop.intervals.measures import BASE_MEASURES, DIFFERENCE, EFFICACY, ODDS_RATIO, Measure
from ciprop.intervals.methods import methods_of
from ciprop.study.allocations import ALLOCATION
from ciprop.study.declaration import Setting
from ciprop.study.study_types import CASE_CONTROL
from ciprop.typed.choices import Choice

from ..xlsx.sheet_writer import Cell, Sheet

LISTS = "Lists"
_COLUMNS = {
    **{measure.label: [*(method.name_and_label for method in methods_of(measure)), "all"] for measure in BASE_MEASURES},
    # An inline list cannot hold a comma.
    "allocation": list(ALLOCATION.labels.values()),
}


def _range(heading: str) -> str:
    letter = get_column_letter(list(_COLUMNS).index(heading) + 1)
    return f"{LISTS}!${letter}$1:${letter}${len(_COLUMNS[heading])}"


def add_dropdown(sheet: Sheet, cell: str, setting: Setting, measure: str, study_type: str = '""') -> None:
    """Give a setting's cell its list.

    That of methods follows `measure` and `study_type`, which are each a cell or a quoted label.
    """

    def is_chosen(one: Measure) -> str:
        return f'OR({measure}="{one.label}",{measure}="{one.key}")'

    if setting.name == "method":
        by_odds = f'AND({is_chosen(EFFICACY)},{study_type}="{CASE_CONTROL.option.label}")'
        odds, ratio, difference = (_range(one.label) for one in BASE_MEASURES)
        source = f"IF(OR({is_chosen(ODDS_RATIO)},{by_odds}),{odds},IF({is_chosen(DIFFERENCE)},{difference},{ratio}))"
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
