"""The form that reports one observed proportion."""

from dataclasses import replace

from ciprop.intervals.limits import TWO_SIDED
from ciprop.planning.caution_rules import is_small_count
from ciprop.proportion import proportion_sentences as said
from ciprop.proportion.binomial_limits import METHODS, WALD_TYPE, WILSON, limits
from ciprop.study.observed_counts import EVENTS, GROUP
from ciprop.study.targets import Bounds, width
from ciprop.wording import digits

from ..engine.expression import Term, call, text, when
from ..engine.grid import Column, Grid
from ..forms.word_cells import WordCells
from .question import (
    BY_BETA,
    ELSEWHERE,
    MOST_FOR_BETA,
    SHARE_FORMAT,
    Page,
    Question,
    Reader,
    Shown,
    add_words,
    by_method,
    is_among,
    remark,
)

_WHOLE_EVENTS = replace(EVENTS, whole=True, allowed="a whole number from 0 to the total, not a percentage")
_NOT_HERE = "n/a"


def _read(reader: Reader) -> None:
    x, n = reader.number("x", [_WHOLE_EVENTS]), reader.number("n", [GROUP])
    reader.check(
        "The counts",
        (call("NOT", reader.has("x")), f"{reader.place('x')} is required. For none, type 0."),
        (call("NOT", reader.has("n")), f"{reader.place('n')} is required."),
        (x > n, f"{reader.place('x')} is more than {reader.place('n')}."),
    )
    reader.read_interval()


def _add_limits(grid: Grid, reader: Reader, ready: Term) -> list[Column]:
    """Add the lower and upper limits, with a row for each method."""
    number, x, n = grid.given("Method", range(1, grid.rows + 1)).cell, reader["x"], reader["n"]
    is_beyond = is_among(number, BY_BETA) & (n > MOST_FOR_BETA)
    lower, upper = zip(*(limits(method, x, n, reader["alpha"], TWO_SIDED) for method in METHODS.values()))
    ends = reader.with_open_side(call("CHOOSE", number, *lower), call("CHOOSE", number, *upper))
    return [
        grid.add(
            label, when((call("NOT", ready), ""), (is_beyond, _NOT_HERE), otherwise=call("IFERROR", end, _NOT_HERE))
        ).column
        for label, end in zip(("Lower limit", "Upper limit"), ends)
    ]


def _page(reader: Reader) -> Page:
    _read(reader)
    ready, x, n, method = reader.finish(), reader["x"], reader["n"], reader["method"]
    working = Grid("ReportLimits", "The limits by each method.", len(METHODS))
    by_each = _add_limits(working, reader, ready)

    grid = Grid("ReportWords", "The answer in figures and words.", 1)
    beyond = (
        f"A spreadsheet cannot be trusted for {reader.place('method')} with these counts. Use another, or {ELSEWHERE}."
    )
    is_beyond = call("OR", *(column.at(method).equals(_NOT_HERE) for column in by_each))
    why_not = grid.add("Why there is no answer", when((call("NOT", ready), reader["problem"]), (is_beyond, beyond)))
    answered = grid.add("Answered", why_not.equals(""))
    cells = WordCells(grid, answered)
    estimate = cells.number("Estimate", x / n)
    lower, upper = (cells.number(column.label, column.at(method)) for column in by_each)
    its_width = cells.number("Width", reader.by_interval(lambda side: width(Bounds(side, estimate, lower, upper))))
    places = cells.number("Decimals", said.places_for(lower, upper, its_width))
    level = cells.cell("Level", digits.percentage(reader["confidence"]))
    figure, *ends = (cells.cell(one.column.label, said.percent(one, places)) for one in (estimate, lower, upper))
    interval = cells.cell(
        "Interval", f"{reader.by_interval(lambda side: text(said.confidence_interval(side, level, said.Ends(*ends))))}"
    )
    phrase = cells.cell("Method", f"{by_method(method, lambda one: one.phrase)}")
    is_unreliable = is_among(method, WALD_TYPE) & is_small_count(call("MIN", x, n - x))
    words = add_words(
        grid,
        answered,
        why_not,
        headline=f"{figure} ({interval})",
        first_line=f"{digits.count(x)} of {digits.count(n)}",
        second_line=f"The interval is by {phrase}.",
        message=remark(is_unreliable, said.FEW_FOR_WALD) + reader.about_level(),
        statement=said.finding(x, n, figure, interval, phrase),
    )
    shown = {"estimate": estimate, "lower": lower, "upper": upper}
    figures = {name: Shown(cell.column.label, cell.column, SHARE_FORMAT) for name, cell in shown.items()}
    return Page([working, grid], words, figures, by_each_method=by_each)


QUESTION = Question(
    sheet="Report",
    prefix="report_",
    title="One proportion in a finished study",
    how_to_use=(
        "Type the events and the total in the yellow cells. No add-in or macro is needed.\n"
        "For 14 of 60, type 14 and 60.\n"
        "The sentence can be copied from its cell."
    ),
    about=(
        "Wilson's interval holds its level well, even with few events. The exact interval is wider, and never falls "
        "short of its level: regulators often ask for it. Choose the method before you see the results.\n"
        "After a trial that was planned on the sheet Test, pick the exact method. The trial has succeeded if the "
        "interval leaves out the value to beat. For a one-sided alpha of 5%, take a one-sided 95% limit.\n"
        "The subjects must be independent, and not sampled in clusters."
    ),
    statement_heading="For the paper",
    labels={
        "x": "Subjects with the outcome",
        "n": "Total subjects",
        "method": "Method",
        "confidence": "Confidence level",
        "interval": "Sides",
    },
    example={"x": 14, "n": 60, "method": WILSON.name, "confidence": 0.95, "interval": "Two-Sided"},
    work=_page,
)
