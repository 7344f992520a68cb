"""A live planner: the add-in fills every sheet from the settings on Design."""

from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from ciprop.errors import InputError
from ciprop.study.settings import SETTINGS
from ciprop_addin.functions.live_tables import dropout_places
from ciprop_addin.functions.table_functions import DEFAULT_ROWS

from . import stamp
from .contents import Contents
from .examples import PLANNERS
from .examples.opening_plans import USUAL_TEST, opening_scenario
from .kind import Command, Kind, Write
from .sheets.calculator import CALCULATOR, write_calculator
from .sheets.design import design_values
from .sheets.first_screen import ANSWER_NAMES
from .sheets.lists import LISTS, write_lists
from .sheets.live_design import NUMBERS, WORDS, LiveDesign
from .sheets.live_digits import DIGITS_NAME, REPORT_WORDS
from .sheets.live_report import PICKED_NAME, REPORT, write_live_report
from .sheets.live_results import write_live_results
from .sheets.live_source import Live
from .sheets.methods import METHODS, write_methods
from .sheets.plot_chart import POINTS
from .sheets.plots import PLOTS, write_live_plots
from .sheets.prose import ABOUT, SUMMARY, write_about, write_live_summary
from .sheets.tables import DROPOUT, RESULTS, write_live_dropout
from .xlsx.sheet_writer import Sheet, title_beside_users

MOST_LIVE_SCENARIOS = 2000
# But for Report, which gives way to a user's own sheet.
_SHEET_NAMES = [
    *(stamp.DESIGN, RESULTS, DROPOUT, SUMMARY, PLOTS, POINTS, METHODS, CALCULATOR, ABOUT, LISTS),
    *(REPORT_WORDS, WORDS, NUMBERS),
]


def _check(contents: Contents) -> None:
    if contents.from_table:
        raise InputError("--live needs one set of settings, and this file is a table of scenarios. Leave out --live.")
    if (count := len(contents.studies[0])) > MOST_LIVE_SCENARIOS:
        raise InputError(
            f"these settings make {count:,} scenarios, and --live holds {MOST_LIVE_SCENARIOS:,}. Leave out --live."
        )


def _write(book: Workbook, contents: Contents) -> list[Sheet]:
    [study], results = contents.studies, contents.results
    values = design_values(study, contents.inputs[0])
    settings: list[list[Any]] = [[setting.label, values.get(setting.name)] for setting in SETTINGS]
    live = Live(settings, DEFAULT_ROWS * -(-len(study) // DEFAULT_ROWS), study.title)
    design = LiveDesign(book, study, values, live)
    others = [
        write_live_report(book, report := title_beside_users(book, REPORT), live),
        write_live_results(book, live, len(study)),
        write_live_dropout(book, dropout_places(study), live),
        write_live_summary(book, live),
        *write_live_plots(book, live),
        write_methods(book, study, results, live),
        write_calculator(book, results[0]),
        write_about(book, [study], live),
        write_lists(book),
        words := live.hidden_block(book, REPORT_WORDS, "report_words"),
    ]
    words.name_cells(DIGITS_NAME, f"{REPORT_WORDS}!$A$1:${get_column_letter(len(words.widths))}${words.row}")
    # Report has what the others had. They stay for users' formulas, with no print area, or Calc would print them.
    in_view = (report, RESULTS, CALCULATOR, *([METHODS] if len(study.methods) > 1 else []))
    for sheet in others:
        sheet.worksheet.sheet_state = "visible" if sheet.title in in_view else "hidden"
    first, *hidden = design.finish([stamp.DESIGN, report, *_SHEET_NAMES[1:]])
    return [first, *others, *hidden]


def _prebuilt() -> dict[str, Write]:
    plans = {name: opening_scenario(name) for name in PLANNERS} | {"power": USUAL_TEST}
    return {f"{name}-planner.xlsx": partial(_write, contents=Contents.of(plan)) for name, plan in plans.items()}


KIND = Kind(
    "a live planner",
    marks=(stamp.STATUS_NAME,),
    names=(*ANSWER_NAMES, PICKED_NAME),
    prebuilt=_prebuilt,
    command=Command("--live", lambda _: _SHEET_NAMES, _write, check=_check),
)
