"""The blocks of a live workbook.

A block is a fixed-range array formula, which works in every host, so its shape depends only on how many
scenarios it holds. Columns keep their places too, so that their number formats stay right.
"""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from ciprop._numbers import percent, plain
from ciprop.facts import ByTTest
from ciprop.intervals.measures import MEASURES
from ciprop.intervals.methods import methods_of
from ciprop.planning.grid import solve_scenarios
from ciprop.planning.results import Result
from ciprop.planning.scenarios import first_scenarios
from ciprop.report import columns
from ciprop.report.about import about
from ciprop.report.columns import value_in
from ciprop.report.comparison import compares_methods, comparison_caption, comparison_columns, first_of_each_method
from ciprop.report.page_heading import heading
from ciprop.report.plots import plots_of, varied_inputs
from ciprop.report.sensitivity import sensitivity_plots
from ciprop.report.target_curve import below_the_top
from ciprop.study.adjustments import CLUSTERS
from ciprop.study.checked_study import Study
from ciprop.study.declaration import Column, Kind
from ciprop.wording.digits import typeset
from ciprop.wording.notes import note, notes_of
from ciprop.wording.statement import statements, tally

from .cells import MARK, Grid

PLOT_LINES, PLOT_POINTS, PLOT_HEAD_ROWS = 6, 50, 2
MOST_METHODS = max(len(methods_of(measure)) for measure in MEASURES.values())
ABOUT_ROWS = 24
_BY_THE_DESIGN_EFFECT = "these are by the design effect alone: quote the t test's clusters and power"
_MORE = "More scenarios do not fit."


class Solved(NamedTuple):
    study: Study
    results: list[Result]  # the first of its scenarios, or all

    def overflow(self) -> str:
        if len(self.results) == len(self.study):
            return ""
        return (
            f"Only the first {len(self.results)} of {len(self.study)} scenarios fit in these tables. "
            "Use fewer values, or save and run 'ciprop workbook' on this file for all of them."
        )


def _table(shown: Sequence[Column | None], results: Sequence[Result]) -> Grid:
    header = [column and column.label for column in shown]
    return [header, *([column and value_in(column, result) for column in shown] for result in results)]


def whole_table(solved: Solved) -> Grid:
    *shown, notes = columns.result_columns([solved.study])
    enrolment = (
        [columns.DROPOUT_RATE, *columns.enrolment_columns([solved.study])]
        if columns.has_dropout([solved.study])
        else []
    )
    return _table([*shown, *enrolment, notes], solved.results)


def _with_method(shown: list[Column]) -> list[Column]:
    return [columns.METHOD, *(column for column in shown if column is not columns.METHOD)]


def _fitted(study: Study) -> tuple[list[Column], list[Column]]:
    """The columns that the Results block has room for, before its notes; and the rest."""
    shown = _with_method(columns.result_columns([study]))[:-1]
    if CLUSTERS in study.adjustments:
        blank = [columns.COVERAGE] if study.target and study.target.is_test else [columns.ASSURANCE, columns.COVERAGE]
        shown = [column for column in shown if column.key not in (one.key for one in blank)]
    room = PARTS["results"].width - 1
    return shown[:room], shown[room:]


def result_places(study: Study) -> list[Column | None]:
    shown, _ = _fitted(study)
    return [*shown, *[None] * (PARTS["results"].width - 1 - len(shown)), columns.NOTES]


def dropout_places(study: Study) -> list[Column]:
    return _with_method(columns.dropout_columns([study]))


def further_places(study: Study) -> list[Column]:
    """List the figures that the first block of results has no room for, and the numbers to enrol."""
    studies = [study]
    by_group = [columns.DROPOUT_RATE, *columns.enrolment_columns(studies)[:2]] if columns.has_dropout(studies) else []
    later = (column for column in columns.later_columns(studies) if column.kind is not Kind.TEXT)
    return [*_fitted(study)[1], *by_group, *(columns.whole_cluster_columns(studies) or [columns.TO_ENROL]), *later]


def _figures(solved: Solved) -> Grid:
    places = result_places(solved.study)
    overflow = [[_MORE, *[None] * (len(places) - 2), solved.overflow()]] if solved.overflow() else []
    table = _table(places, solved.results)
    for cells, result in zip(table[1:], solved.results):
        if result.fact(ByTTest):
            others = (note(fact, result.scenario) for fact in result.facts if not isinstance(fact, ByTTest))
            cells[-1] = typeset("; ".join([_BY_THE_DESIGN_EFFECT, *others]))
    return table + overflow


def _results(solved: Solved) -> Grid:
    """Give the only block of results that planners had up to format 4, whose further figures go in the notes."""
    table, (_, left_over) = _figures(solved), _fitted(solved.study)
    for cells, result in zip(table[1:], solved.results):
        figures = [
            f"{column.label} {percent(value, 3) if column.as_percent else plain(value)}"
            for column in left_over
            if (value := value_in(column, result)) is not None
        ]
        notes_lead = not result.attained or solved.study.is_cluster_test
        cells[-1] = "; ".join(notes_of(result) + figures if notes_lead else figures + notes_of(result))
    return table


def _dropout(solved: Solved) -> Grid:
    if not columns.has_dropout([solved.study]):
        return [[None], ["No dropout rate is given."]]
    table = _table(dropout_places(solved.study), solved.results)
    return [*table, [_MORE]] if solved.overflow() else table


def _summary(solved: Solved) -> Grid:
    return [
        *([number, typeset(text)] for number, (text, _) in enumerate(statements(solved.results), 1)),
        [None, solved.overflow()],
    ]


def _status(solved: Solved) -> Grid:
    notes = (f"Note: {name} {reading}." for name, reading in solved.study.doubts.items())
    return [[" ".join([solved.overflow() or f"{tally(solved.results)}. See Results.", *notes])]]


def _plot(solved: Solved) -> Grid:
    """Captions; the lines' names; then an x and a y column for each line.

    A chart draws text as zero and shows errors, so spare cells repeat real points, where they cannot be seen.
    """
    quoted = [result.as_quoted for result in solved.results]
    if varied_inputs(solved.study):
        plots, left_out = plots_of(solved.study, quoted, 1, PLOT_LINES, PLOT_POINTS)
    else:
        plots = list(islice(filter(None, map(below_the_top, sensitivity_plots(quoted[0]))), 1))
        left_out = "" if plots else "This scenario has no finite answer, so there is nothing to plot."
    remark = f"{left_out} {solved.overflow()}".strip()
    if not plots:
        return [[None, None, None, remark]]
    [plot] = plots
    # The first line is drawn on top, so a marked point goes first, or its curve's own marker would cover it.
    names = sorted(plot.lines, key=lambda name: name != plot.marked)
    lines = [plot.lines[name] for name in names]
    lines += lines[:1] * (PLOT_LINES - len(lines))
    points = [[value for line in lines for value in line[min(at, len(line) - 1)]] for at in range(PLOT_POINTS)]
    return [[plot.title, plot.x_label, plot.y_label, remark], list(names), *points]


def _methods(solved: Solved) -> Grid:
    study, firsts = solved.study, first_of_each_method(solved.study, solved.results)
    # A method's first scenario may lie beyond the rows that the other tables hold.
    beyond = solve_scenarios(islice(first_scenarios(study), len(firsts), None))
    return _table(comparison_columns(study), [*firsts, *beyond])


def _caption(solved: Solved) -> Grid:
    advice = "" if compares_methods(solved.study) else " To compare methods, set Method to all."
    if not solved.study.evaluate:
        advice += " For the chance of success and the coverage, set their row on Design to Yes."
    return [[comparison_caption(solved.study) + advice]]


def _about(solved: Solved) -> Grid:
    defined = [column for column in result_places(solved.study) if column]
    return [
        *map(list, about([solved.study])),
        [None],
        *([column.label, column.definition] for column in defined),
    ]


class Part(NamedTuple):
    content: Callable[[Solved], Grid]
    width: int
    height: Callable[[int], int]  # from the number of scenarios held
    message_at: tuple[int, int] | None  # a cell wide enough for a whole message

    def padded(self, content: Grid, rows: int) -> Grid:
        content = content + [[] for _ in range(self.height(rows) - len(content))]
        return [row + [None] * (self.width - len(row)) for row in content]

    def fill(self, solved: Solved, rows: int) -> Grid:
        return self.padded(self.content(solved), rows)

    def refusal(self, message: str, rows: int) -> Grid:
        grid = self.padded([], rows)
        if self.message_at:
            grid[self.message_at[0]][self.message_at[1]] = message
        if not any(grid[0]):
            grid[1][0] = f"{MARK} See the Design sheet."
        return grid


PARTS = {
    "results": Part(_results, 16, lambda rows: rows + 2, (1, 15)),
    "figures": Part(_figures, 16, lambda rows: rows + 2, (1, 15)),
    "more_figures": Part(lambda one: _table(further_places(one.study), one.results), 19, lambda rows: rows + 2, None),
    "dropout": Part(_dropout, 13, lambda rows: rows + 2, None),
    "summary": Part(_summary, 2, lambda rows: rows + 1, (0, 1)),
    "plot": Part(_plot, 2 * PLOT_LINES, lambda _: PLOT_HEAD_ROWS + PLOT_POINTS, (0, 3)),
    "methods": Part(_methods, 8, lambda _: MOST_METHODS + 1, (1, 7)),
    "caption": Part(_caption, 1, lambda _: 1, (0, 0)),
    "about": Part(_about, 2, lambda _: ABOUT_ROWS, (0, 1)),
    "heading": Part(lambda solved: [[heading([solved.study])]], 1, lambda _: 1, (0, 0)),
    "status": Part(_status, 1, lambda _: 1, (0, 0)),
}
