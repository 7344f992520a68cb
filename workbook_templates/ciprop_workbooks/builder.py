"""Putting the sheets together: a report of plain values, or a live planner."""

from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook

from ciprop import InputError
from ciprop.planning.rows import Row
from ciprop.report.columns import dropout_columns, has_dropout, result_columns
from ciprop.report.comparison import compares_methods
from ciprop.settings.study import Study
from ciprop.settings.table import SETTINGS
from ciprop_addin.functions.live_tables import dropout_places, result_places
from ciprop_addin.functions.table_functions import DEFAULT_ROWS

from . import stamp
from .live_source import Live
from .saving import new_workbook, to_bytes
from .sheet import Sheet
from .sheets.calculator import CALCULATOR, write_calculator
from .sheets.design import design_values, write_design
from .sheets.lists import LISTS, write_lists
from .sheets.methods import METHODS, write_methods
from .sheets.plots import PLOTS, POINTS, write_live_plots, write_plots
from .sheets.prose import write_about, write_summary
from .sheets.scenarios import write_scenarios
from .sheets.tables import write_live_table, write_table

MOST_LIVE_SCENARIOS = 2000
RESULTS, DROPOUT = "Results", "Dropout"


def sheet_names(studies: Sequence[Study], from_table: bool, live: bool) -> list[str]:
    compares = not from_table and compares_methods(studies[0])
    wanted = {
        stamp.SCENARIOS if from_table else stamp.DESIGN: True,
        RESULTS: True,
        DROPOUT: live or has_dropout(studies),
        "Summary": True,
        PLOTS: True,
        POINTS: True,
        METHODS: live or compares,
        CALCULATOR: live,
        "About": True,
        LISTS: not from_table,
    }
    return [name for name, included in wanted.items() if included]


def report_workbook(
    studies: Sequence[Study],
    inputs: Sequence[Mapping[str, object]],
    rows: Sequence[Row],
    from_table: bool,
    kept: Workbook | None = None,
) -> bytes:
    """`inputs` are the studies' settings as they were given. `kept` holds the user's own sheets."""
    book, names = kept or new_workbook(), sheet_names(studies, from_table, live=False)
    if from_table:
        sheets = [write_scenarios(book, studies, inputs, names)]
    else:
        sheets = [write_design(book, design_values(studies[0], inputs[0]), names, None)]
    sheets.append(write_table(book, RESULTS, result_columns(studies), rows))
    if DROPOUT in names:
        sheets.append(write_table(book, DROPOUT, dropout_columns(studies), rows))
    sheets += [write_summary(book, rows, None), *write_plots(book, studies, rows, from_table)]
    if METHODS in names:
        sheets.append(write_methods(book, studies[0], rows, None))
    sheets.append(write_about(book, studies, None))
    return _finished(book, sheets if from_table else [*sheets, write_lists(book)])


def check_live(study: Study) -> None:
    if len(study) > MOST_LIVE_SCENARIOS:
        raise InputError(
            f"these settings make {len(study):,} scenarios, and --live holds {MOST_LIVE_SCENARIOS:,}. Leave out --live."
        )


def live_workbook(
    study: Study, given: Mapping[str, object], rows: Sequence[Row], kept: Workbook | None = None
) -> bytes:
    book, values = kept or new_workbook(), design_values(study, given)
    settings: list[list[Any]] = [[setting.label, values.get(setting.name)] for setting in SETTINGS]
    live = Live(settings, DEFAULT_ROWS * -(-len(study) // DEFAULT_ROWS))
    sheets = [
        write_design(book, values, sheet_names([study], from_table=False, live=True), live),
        write_live_table(book, RESULTS, result_places(study), live),
        write_live_table(book, DROPOUT, dropout_places(study), live),
        write_summary(book, [], live),
        *write_live_plots(book, live),
        write_methods(book, study, rows, live),
        write_calculator(book, rows[0]),
        write_about(book, [study], live),
        write_lists(book),
    ]
    return _finished(book, sheets)


def _finished(book: Workbook, sheets: Sequence[Sheet]) -> bytes:
    users_sheets = len(book.sheetnames) - len(sheets)
    for sheet in sheets if users_sheets else ():
        book.move_sheet(sheet.title, -users_sheets)
    book.active = 0
    # The user's formulas have lost their stored values on the way through openpyxl.
    return to_bytes(book, sheets, recalculate_on_opening=bool(users_sheets))
