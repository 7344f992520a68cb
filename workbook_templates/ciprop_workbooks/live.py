"""A live planner: the add-in fills every sheet from the settings on Design."""

from functools import partial
from typing import Any

from openpyxl import Workbook

from ciprop.errors import InputError
from ciprop.study.settings import SETTINGS
from ciprop_addin.functions.live_tables import dropout_places, result_places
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
from .sheets.live_source import Live
from .sheets.methods import METHODS, write_methods
from .sheets.plot_chart import POINTS
from .sheets.plots import PLOTS, write_live_plots
from .sheets.prose import ABOUT, SUMMARY, write_about, write_live_summary
from .sheets.tables import DROPOUT, RESULTS, write_live_table
from .xlsx.sheet_writer import Sheet

MOST_LIVE_SCENARIOS = 2000
_SHEET_NAMES = [
    stamp.DESIGN,
    RESULTS,
    DROPOUT,
    SUMMARY,
    PLOTS,
    POINTS,
    METHODS,
    CALCULATOR,
    ABOUT,
    LISTS,
    WORDS,
    NUMBERS,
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
    live = Live(settings, DEFAULT_ROWS * -(-len(study) // DEFAULT_ROWS), len(study))
    design = LiveDesign(book, study, values, live)
    others = [
        write_live_table(book, RESULTS, result_places(study), live),
        write_live_table(book, DROPOUT, dropout_places(study), live),
        write_live_summary(book, live),
        *write_live_plots(book, live),
        write_methods(book, study, results, live),
        write_calculator(book, results[0]),
        write_about(book, [study], live),
        write_lists(book),
    ]
    first, *hidden = design.finish(_SHEET_NAMES)
    return [first, *others, *hidden]


def _prebuilt() -> dict[str, Write]:
    plans = {name: opening_scenario(name) for name in PLANNERS} | {"power": USUAL_TEST}
    return {f"{name}-planner.xlsx": partial(_write, contents=Contents.of(plan)) for name, plan in plans.items()}


KIND = Kind(
    "a live planner",
    marks=(stamp.STATUS_NAME,),
    names=ANSWER_NAMES,
    prebuilt=_prebuilt,
    command=Command("--live", lambda _: _SHEET_NAMES, _write, check=_check),
)
