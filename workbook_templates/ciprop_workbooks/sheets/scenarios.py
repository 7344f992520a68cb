"""Scenarios: in place of Design when the input is a table, and readable as one."""

from collections.abc import Mapping, Sequence

from openpyxl import Workbook

from ciprop.study.checked_study import Study
from ciprop.study.settings import SETTINGS

from .. import stamp
from ..xlsx.sheet_writer import Cell, Sheet
from .design import design_values, write_stamp


def write_scenarios(
    book: Workbook, studies: Sequence[Study], inputs: Sequence[Mapping[str, object]], sheets: Sequence[str]
) -> Sheet:
    named = {name for given in inputs for name in given}
    settings = [setting for setting in SETTINGS if setting.name in named]
    headers = [*studies[0].carried, *(setting.label for setting in settings), stamp.NUMBERS_LABEL]
    widths = [31 if header in ("Method", "Title") else min(max(len(header) + 4, 15), 40) for header in headers]
    widths[1] = max(widths[1], 26)
    sheet = Sheet(book, stamp.SCENARIOS, widths, frozen_rows=1)
    sheet.add([Cell(header, "header_text") for header in headers], 20)
    first = 1
    for study, given in zip(studies, inputs):
        values = design_values(study, given)
        cells = [Cell(values.get(setting.name), "input") for setting in settings]
        # A row that holds a series makes several scenarios.
        numbers = first if len(study) == 1 else f"{first} to {first + len(study) - 1}"
        sheet.add([*map(Cell, study.carried.values()), *cells, Cell(numbers)], ruled=True)
        first += len(study)
    sheet.add()
    write_stamp(sheet, sheets)
    return sheet
