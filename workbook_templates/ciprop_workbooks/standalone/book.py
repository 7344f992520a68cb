"""A standalone planner's sheets: the form, the table of scenarios, and the hidden working of each."""

from itertools import pairwise

from openpyxl import Workbook

from ciprop.study.checked_study import Study
from ciprop.typed import choices

from ..sheet_writer import Cell, Sheet
from ..sheets.lists import LISTS
from ..stamp import PLANNER, SCENARIOS
from .engine.grid import Grid
from .engine.tracer import offered
from .form import write_form
from .form_model import FORM_SHEET_NAMES
from .input_cells import InputRules
from .inputs import NO_TARGET, TARGET_TYPE, kinds_for, targets_of
from .rows import Inputs
from .scenario_rows import TABLE_SHEETS, ScenarioTable

# Apart from the table's, which gives way to a user's own sheet.
SHEET_NAMES = [PLANNER, *TABLE_SHEETS, *FORM_SHEET_NAMES, LISTS]
_WORKING_WIDTH, _WORKING_HEADER_HEIGHT = 14, 48


def write_standalone(book: Workbook, study: Study, inputs: Inputs) -> list[Sheet]:
    """`study` gives the measure, the kind of study and the title."""
    # Format 2 had no such sheet, so a user may have given the name to one of their own.
    title = f"ciprop_{SCENARIOS}" if SCENARIOS.casefold() in map(str.casefold, book.sheetnames) else SCENARIOS
    lists = Grid(LISTS, "The names that the choices may be typed as, and the entries of their lists.", 0)
    entries = {
        "method": [method.name_and_label for method in offered(study.measure)],
        "interval": list(choices.INTERVAL.labels.values()),
        TARGET_TYPE: [
            *(target.setting.label for target in targets_of(study.measure) if not target.is_test),
            NO_TARGET.label,
        ],
        "study_type": [kind.option.label for kind in kinds_for(study)],
    }
    rules = InputRules(entries, lists, in_percent=bool(study.measure.one_minus))
    form, working = write_form(book, study, inputs, lists, rules)
    table = ScenarioTable(title, working.chosen, inputs, lists)
    visible = [form, table.write(book, rules, [PLANNER, title, *SHEET_NAMES[1:]])]
    return [*visible, *(working_sheet(book, grid) for grid in (*table.model.grids, *working.grids, lists))]


def working_sheet(book: Workbook, grid: Grid) -> Sheet:
    sheet = Sheet(book, grid.title, [_WORKING_WIDTH] * len(grid.columns), frozen_rows=grid.first_row - 1)
    # Hidden, or they would print as hundreds of pages.
    sheet.worksheet.sheet_state = "hidden"
    sheet.worksheet.sheet_view.showGridLines = True
    sheet.add([Cell(grid.about, "quiet")])
    sections = ["", *(column.section for column in grid.columns)]
    sheet.add(Cell(section, "group") if section != before else None for before, section in pairwise(sections))
    sheet.add((Cell(column.label, "header_text") for column in grid.columns), _WORKING_HEADER_HEIGHT)
    formulas = [None if column.content is None else grid.formula_in(column, grid.first_row) for column in grid.columns]
    sheet.fill_down(formulas, [column.values for column in grid.columns])
    return sheet
