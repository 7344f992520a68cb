"""Results as text for an 80-column terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..planning.rows import Row
from ..report import columns as report
from ..report.columns import Column, Kind
from ..report.numbers import fixed
from ..report.statements import statement
from ..settings.study import Study
from ..settings.text import one_line

WIDTH = 80
_LONGEST_TEXT = 32
# Said once above the table when every row has the same value.
_SHARED = ("measure", "method", "interval", "confidence", "p1", "p2", "effect", "target_assurance", "dropout")


class Printed(NamedTuple):
    label: str
    cells: list[str]
    is_text: bool = False

    def lines(self) -> list[str]:
        """Two lines of header, then the cells, all of one width."""
        *top, bottom = self.label.rsplit(" ", 1)
        texts = [one_line(text, _LONGEST_TEXT) for text in ("".join(top), bottom, *self.cells)]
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


def _printed(column: Column, rows: Sequence[Row]) -> Printed:
    if column.key == "method" and column.kind is Kind.TEXT:
        return Printed(column.label, [row["method"] for row in rows], True)
    is_text = column.kind in (Kind.TEXT, Kind.CARRIED)
    decimals = None if is_text else column.decimals(rows)
    cells = [
        fixed(value, decimals) if isinstance(value, float) and not is_text else "-" if value is None else str(value)
        for value in map(column.value, rows)
    ]
    return Printed(column.label.replace("Confidence", "Conf."), cells, is_text)


def plan_lines(studies: Sequence[Study], rows: Sequence[Row]) -> Iterator[str]:
    results = report.result_columns(studies)[:-1]
    enrolment = [report.DROPOUT_RATE, *report.SIZES, *report.ENROLMENT] if report.has_dropout(studies) else []
    shared = {
        column: column.value(rows[0]) if column.kind is Kind.TEXT else _printed(column, rows[:1]).cells[0]
        for column in (report.MEASURE, report.METHOD, report.INTERVAL, *results, *enrolment)
        if column.key in _SHARED and column.kind is not Kind.CARRIED and len({row.get(column.key) for row in rows}) == 1
    }
    if studies[0].title and len(studies) == 1:
        yield wrapped(studies[0].title)
    # No-break spaces keep each label with its value while the line is wrapped.
    facts = " ".join(f"{column.label}: {value};".replace(" ", "\xa0") for column, value in shared.items())
    yield textwrap.fill(facts.rstrip(";"), WIDTH, break_on_hyphens=False).replace("\xa0", " ")

    numbers = Printed("#", [str(number) for number in range(1, len(rows) + 1)])
    for group in filter(None, (results, enrolment)):
        yield from table([numbers, *(_printed(column, rows) for column in group if column not in shared)], repeated=1)
    yield from _notes(rows)
    if len(rows) == 1:
        yield from ("", wrapped(statement(rows[0])))


def _notes(rows: Sequence[Row]) -> Iterator[str]:
    by_note: dict[str, list[str]] = {}
    for number, row in enumerate(rows, 1):
        if row["notes"]:
            by_note.setdefault(row["notes"], []).append(str(number))
    if by_note and len(rows) > 1:
        yield from ("", "Notes")
        yield from (wrapped(f"#{', '.join(numbers)}: {note}.", "    ") for note, numbers in by_note.items())
