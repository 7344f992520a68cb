"""Results as text for an 80-column terminal."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .._numbers import fixed
from ..planning.grid import by_each_formula
from ..planning.results import Result
from ..report import columns as report
from ..study.adjustments import ADJUSTMENTS
from ..study.checked_study import Study
from ..study.declaration import Column, Kind
from ..typed.text import one_line
from ..wording import answer, digits
from ..wording.notes import notes_of
from ..wording.statement import notes_beside, statement

WIDTH = 80
_LONGEST_TEXT = 32
# Said once above the table when every row has the same value.
_SHARED = (
    *("measure", "method", "interval", "confidence", "p1", "p2", "effect", "target_assurance", "dropout"),
    "approximation",
    *(setting.name for adjustment in ADJUSTMENTS for setting in adjustment.settings),
    "cost_ratio",
)


class Printed(NamedTuple):
    label: str
    cells: list[str]
    is_text: bool = False
    longest: int = _LONGEST_TEXT

    def lines(self) -> list[str]:
        """Two lines of header, then the cells, all of one width."""
        *top, bottom = self.label.rsplit(" ", 1)
        texts = [one_line(text, self.longest) for text in ("".join(top), bottom, *self.cells)]
        width = max(map(len, texts))
        padded = [text.ljust(width) if self.is_text else text.rjust(width) for text in texts]
        return [*padded[:2], "-" * width, *padded[2:]]


def wrapped(text: str, hanging: str = "") -> str:
    return textwrap.fill(one_line(text), WIDTH, subsequent_indent=hanging, break_on_hyphens=False)


def table(printed: Sequence[Printed], repeated: int = 0) -> Iterator[str]:
    """A table too wide for the screen continues below, repeating its first `repeated` columns."""
    columns = [column.lines() for column in printed]
    gap = "  " if sum(len(column[0]) + 2 for column in columns) <= WIDTH + 2 else " "
    blocks = [columns[:repeated]]
    for column in columns[repeated:]:
        if sum(len(other[0] + gap) for other in blocks[-1]) + len(column[0]) > WIDTH:
            blocks.append(columns[:repeated])
        blocks[-1].append(column)
    for block in blocks:
        yield ""
        yield from filter(None, (gap.join(cells).rstrip() for cells in zip(*block)))


def _printed(column: Column, results: Sequence[Result]) -> Printed:
    if column.key == "method" and column.kind is Kind.TEXT:
        return Printed(column.label, [result.scenario.method.key for result in results], True)
    is_text = column.kind in (Kind.TEXT, Kind.CARRIED)
    decimals = None if is_text else report.decimals_in(column, results)

    def cell(result: Result) -> str:
        value = report.value_for_people(column, result)
        if is_text or not isinstance(value, float):
            return "-" if value is None else str(value)
        if column.key in report.CHANCES and decimals:
            wanted = result.scenario.given.get("assurance", 0)
            value = float(digits.percent_not_flattered(value, wanted, decimals - 2)) / 100
        return fixed(value, decimals, column.as_percent)

    return Printed(column.label.replace("Confidence", "Conf."), list(map(cell, results)), is_text)


def _enrolment_columns(studies: Sequence[Study]) -> list[Column]:
    rate = [report.DROPOUT_RATE] if report.has_dropout(studies) else []
    if in_clusters := report.whole_cluster_columns(studies):
        return [*rate, *in_clusters]
    return [*rate, *report.size_columns(studies), *report.enrolment_columns(studies)] if rate else []


def _answer_lines(result: Result) -> Iterator[str]:
    yield from (
        wrapped(line, "  ") for line in filter(None, [*answer.lines(result), answer.formulas(by_each_formula(result))])
    )
    for paragraph in filter(None, (statement(result), notes_beside(result))):
        yield from ("", wrapped(paragraph))
    yield ""


def plan_lines(studies: Sequence[Study], results: Sequence[Result]) -> Iterator[str]:
    results, by_t_test = [result.as_quoted for result in results], report.cluster_test_columns(studies)
    figures = [*report.result_columns(studies)[:-1], *report.later_columns(studies)]
    # A cluster trial's own figures come before those by the design effect alone.
    figures.sort(key=lambda column: column not in by_t_test)
    figures = [one._replace(label=report.heading_for_people(one, studies)) for one in figures]
    enrolment = _enrolment_columns(studies)
    shared = {
        column: results[0].scenario.method.name_and_label
        if column == report.METHOD
        else _printed(column, results[:1]).cells[0]
        for column in (report.MEASURE, report.METHOD, report.INTERVAL, *figures, *enrolment)
        if column.key in _SHARED
        and column.kind is not Kind.CARRIED
        and len({result.row.get(column.key) for result in results}) == 1
    }
    if studies[0].title and len(studies) == 1:
        yield wrapped(studies[0].title)
    if len(results) == 1:
        yield from _answer_lines(results[0])
    # No-break spaces keep each label with its value while the line is wrapped.
    facts = " ".join(f"{column.label}: {value};".replace(" ", "\xa0") for column, value in shared.items())
    yield textwrap.fill(facts.rstrip(";"), WIDTH, break_on_hyphens=False).replace("\xa0", " ")

    numbers = Printed("#", [str(number) for number in range(1, len(results) + 1)])
    for group in filter(None, (figures, enrolment)):
        yield from table(
            [numbers, *(_printed(column, results) for column in group if column not in shared)], repeated=1
        )
    if len(results) > 1:
        yield from notes_by_number(zip(numbers.cells, ("; ".join(notes_of(result)) for result in results)), "#")


def notes_by_number(notes: Iterable[tuple[str, str]], mark: str, heading: str = "Notes") -> Iterator[str]:
    """Print each note once, after the names of the rows that have it."""
    by_note: dict[str, dict[str, None]] = {}
    for name, note in notes:
        if note:
            by_note.setdefault(note.removesuffix("."), {})[name] = None
    if by_note:
        yield from ("", heading)
        yield from (wrapped(f"{mark}{', '.join(names)}: {note}.", "    ") for note, names in by_note.items())
