"""Putting the sheets together: a report of plain values, a live planner, or a standalone planner."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ciprop.errors import InputError
from ciprop.report.columns import has_dropout
from ciprop.report.comparison import compares_methods
from ciprop.study.settings import SETTINGS
from ciprop_addin.functions.live_tables import dropout_places, result_places
from ciprop_addin.functions.table_functions import DEFAULT_ROWS

from . import stamp
from .contents import Contents
from .report_book import DROPOUT, RESULTS, write_report
from .rewrite.user_content import Kept
from .saving import assembled
from .sheets.calculator import CALCULATOR, write_calculator
from .sheets.design import design_values
from .sheets.lists import LISTS, write_lists
from .sheets.live_design import NUMBERS, WORDS, LiveDesign
from .sheets.live_source import Live
from .sheets.methods import METHODS, write_methods
from .sheets.plots import PLOTS, POINTS, write_live_plots
from .sheets.prose import SUMMARY, write_about, write_live_summary
from .sheets.tables import write_live_table
from .standalone.power import book as power_book
from .standalone.power.settings import NOT_EXACT, check_power_planner, form_values
from .standalone.precision.book import SHEET_NAMES, write_standalone
from .standalone.precision.settings import check_standalone, inputs_of
from .xlsx.sheet_writer import Sheet

MOST_LIVE_SCENARIOS = 2000


@dataclass(frozen=True)
class WorkbookKind:
    sheet_names: Callable[[Contents], list[str]]
    write: Callable[[Any, Contents], list[Sheet]]
    check: Callable[[Contents], None] = lambda _: None
    remarks: Callable[[Contents], list[str]] = lambda _: []

    def build(self, contents: Contents, kept: Kept | None = None) -> bytes:
        """`kept` holds the user's own sheets."""
        return assembled(lambda book: self.write(book, contents), kept)


def _sheet_names(contents: Contents, live: bool) -> list[str]:
    wanted = {
        stamp.SCENARIOS if contents.from_table else stamp.DESIGN: True,
        RESULTS: True,
        DROPOUT: live or has_dropout(contents.studies),
        SUMMARY: True,
        PLOTS: True,
        POINTS: True,
        METHODS: live or (not contents.from_table and compares_methods(contents.studies[0])),
        CALCULATOR: live,
        "About": True,
        LISTS: not contents.from_table,
        WORDS: live,
        NUMBERS: live,
    }
    return [name for name, included in wanted.items() if included]


def _write_report(book: Any, contents: Contents) -> list[Sheet]:
    return write_report(book, contents, REPORT.sheet_names(contents))


def _check_live(contents: Contents) -> None:
    if contents.from_table:
        raise InputError("--live needs one set of settings, and this file is a table of scenarios. Leave out --live.")
    if (count := len(contents.studies[0])) > MOST_LIVE_SCENARIOS:
        raise InputError(
            f"these settings make {count:,} scenarios, and --live holds {MOST_LIVE_SCENARIOS:,}. Leave out --live."
        )


def _write_live(book: Any, contents: Contents) -> list[Sheet]:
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
    first, *hidden = design.finish(LIVE.sheet_names(contents))
    return [first, *others, *hidden]


def _write_standalone(book: Any, contents: Contents) -> list[Sheet]:
    inputs = inputs_of([result.scenario for result in contents.results], contents.opens_on)
    return write_standalone(book, contents.studies[0], inputs)


def _write_power_planner(book: Any, contents: Contents) -> list[Sheet]:
    return power_book.write_power_planner(book, contents.studies[0].title, form_values(contents.results[0].scenario))


REPORT = WorkbookKind(lambda contents: _sheet_names(contents, live=False), _write_report)
LIVE = WorkbookKind(lambda contents: _sheet_names(contents, live=True), _write_live, _check_live)
STANDALONE = WorkbookKind(lambda _: SHEET_NAMES, _write_standalone, lambda contents: check_standalone(contents.studies))
STANDALONE_FOR_POWER = WorkbookKind(
    lambda _: power_book.SHEET_NAMES,
    _write_power_planner,
    lambda contents: check_power_planner(contents.studies),
    lambda contents: [] if contents.studies[0].approximation else [NOT_EXACT],
)
