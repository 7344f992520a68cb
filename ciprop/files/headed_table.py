"""A table under a header row, from any kind of file. A schema says which of its columns mean something."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from ..errors import InputError
from ..typed.caps import MAX_SCENARIOS, MAX_TEXT
from ..typed.series import has_decimal_comma
from ..typed.text import is_blank, listed, shown, trimmed

HEADER_WITHIN = 100
_MOST_LISTED = 30
_NUMBER = re.compile(r"\s*-?\d+([.,]\d+)?%?\s*")


class Line(NamedTuple):
    number: int
    cells: list[object]

    def at(self, column: int) -> object:
        """Give a cell, or None where the row stops short of it."""
        return self.cells[column] if column < len(self.cells) else None


class Unreadable(NamedTuple):
    """A cell that holds no usable value, and why."""

    why: str


class NoHeader(InputError):
    """No heading means anything to the schema. Its likely header and first rows may show what the file is."""

    def __init__(self, message: str, header: Line, below: Sequence[Line]) -> None:
        super().__init__(message)
        self.header, self.below = header, below


@dataclass(frozen=True)
class Schema:
    row_noun: str
    key_of: Callable[[str], str | None]  # what a heading means, if anything
    no_header: str  # with {} for the headings that were found
    # Given the headings, those that must be carried although they have a key.
    set_aside: Callable[[Sequence[str]], Iterable[str]] = lambda _: ()
    # The same, by their places, given the rows too.
    own_columns: Callable[[Sequence[str], Sequence[Line]], Iterable[int]] = lambda _names, _body: ()
    streamed: bool = False  # there may be millions of rows, so all but the first are left in `Table.rest`

    def keys_in(self, cells: Iterable[object]) -> int:
        return len({key for cell in cells if isinstance(cell, str) and (key := self.key_of(cell))})


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def quoted_list(names: Iterable[object], unquoted: Sequence[str] = ()) -> str:
    texts = [shown(trimmed(str(name))) for name in names if not is_blank(name)]
    if len(texts) > _MOST_LISTED:
        texts[_MOST_LISTED:] = ["more"]
    return listed([*texts, *unquoted] or ["none"], "and")


@dataclass(frozen=True)
class Table:
    header: Line
    columns: dict[str, int]  # by key
    carried: dict[str, int]  # by heading
    lines: list[Line]
    decimal_comma: bool
    ragged: bool  # the format leaves out a row's empty last cells
    rest: Iterable[Line] = ()  # of a streamed table; it can be gone through once
    hidden_rows: Container[int] = ()  # by number: those that a spreadsheet does not show
    written_by: tuple[int, ...] = ()  # the release of ciprop that wrote it, if any did

    @property
    def width(self) -> int:
        return max(*self.columns.values(), *self.carried.values(), 0) + 1

    def heading(self, at: int) -> str:
        return "" if is_blank(cell := self.header.cells[at]) else trimmed(str(cell))

    def heading_of(self, key: str) -> str:
        """Give the heading of the column that has this meaning, or "" if there is none."""
        return self.heading(self.columns[key]) if key in self.columns else ""

    def values(self, line: Line) -> tuple[dict[str, object], dict[str, object]]:
        """The row's filled cells by key, and its other cells."""
        cells, width = line.cells, self.width
        if not all(map(is_blank, cells[width:])):
            raise InputError("it has more cells than the header. If a value holds the separator, put it in quotes.")
        if not self.ragged and len(cells) <= max(self.columns.values()):
            raise InputError(
                f"it has {len(cells)} cells and the header has {width}. A cell is missing, or the file is cut short."
            )
        cells = cells + [None] * (width - len(cells))
        for name, at in chain(self.columns.items(), self.carried.items()):
            if isinstance(cell := cells[at], Unreadable):
                raise InputError(f"{name}: {cell.why}", name)
            if isinstance(cell, str) and len(cell) > MAX_TEXT:
                raise InputError(f"{name}: got {len(cell):,} characters. A cell holds at most {MAX_TEXT:,}.", name)
        # NA is how R writes an empty cell.
        given = {key: cells[at] for key, at in self.columns.items() if not is_blank(cells[at]) and cells[at] != "NA"}
        return given, {name: cells[at] for name, at in self.carried.items()}

    def cells_in_place(self, line: Line) -> list[object]:
        """Give a cell for each heading. A line of text with a cell too many or too few may have its others astray."""
        if len(line.cells) == len(self.header.cells):
            return line.cells
        if not self.ragged:
            try:
                self.values(line)
            except InputError as error:
                raise InputError(f"{self.place(line, error)}: {error}") from error
        return line.cells + [None] * (self.width - len(line.cells))

    def place(self, line: Line, error: InputError) -> str:
        at = (self.carried | self.columns).get(error.setting or "")
        return f"row {line.number}" + ("" if at is None else f", column {column_letters(at)}")


def read_table(lines: Iterable[Line], schema: Schema, decimal_comma: bool, ragged: bool) -> Table:
    filled = (line for line in lines if not all(map(is_blank, line.cells)))
    top = list(islice(filled, HEADER_WITHIN))
    header = max(top, key=lambda line: schema.keys_in(line.cells), default=Line(0, []))
    found = schema.keys_in(header.cells)
    if found < schema.keys_in(line.cells[0] for line in top) / 2:
        raise InputError(
            f"its names run down a column. They must run across the top, with a {schema.row_noun} in each row."
        )
    likely = _likely_header(top) if top else header
    # One known word among numbers, such as the state NC, is a value that happens to spell a heading.
    if not found or (found == 1 and header.number > likely.number and _holds_a_number(header)):
        below = [line for line in top if line.number > likely.number]
        raise NoHeader(schema.no_header.replace("{}", quoted_list(likely.cells)), likely, below)
    rest = chain(top[top.index(header) + 1 :], filled)
    body = list(islice(rest, HEADER_WITHIN if schema.streamed else MAX_SCENARIOS + 1))
    if not body:
        raise InputError(f"it has no {schema.row_noun} below the header in row {header.number}.")
    if len(body) > MAX_SCENARIOS:
        raise InputError(f"it has more than {MAX_SCENARIOS:,} rows, which is the limit.")
    if not ragged and all(_starts_with_row_name(header, body)):
        header = Line(header.number, ["", *header.cells])
    header = Line(header.number, [_or_its_letter(cell, at, schema) for at, cell in enumerate(header.cells)])
    columns, carried = _columns(header, body, schema)
    read = (line.cells[at] for line in body for at in columns.values() if at < len(line.cells))
    return Table(header, columns, carried, body, decimal_comma or any(map(has_decimal_comma, read)), ragged, rest)


def _or_its_letter(heading: object, at: int, schema: Schema) -> object:
    """A column with no heading, as in the corner of a printed table, can be asked for as 'column A'."""
    name = f"column {column_letters(at)}"
    return name if is_blank(heading) and schema.key_of(name) else heading


def _holds_a_number(line: Line) -> bool:
    return any(_NUMBER.fullmatch(str(cell)) for cell in line.cells)


def _likely_header(top: Sequence[Line]) -> Line:
    """Going by looks alone: the first row that is about as wide as the table, and all words if there is such a row."""
    widths = [sum(not is_blank(cell) for cell in line.cells) for line in top]
    # R and pandas give their column of row names no heading, and a title fills one cell.
    least = max(max(widths) - 1, min(max(widths), 2))
    wide = [line for line, width in zip(top, widths) if width >= least]
    return next((line for line in wide if not _holds_a_number(line)), wide[0])


def _starts_with_row_name(header: Line, body: Sequence[Line]) -> Iterator[bool]:
    """R's write.table numbers the rows, and gives that column no heading."""
    yield len(body) > 1
    for number, (_, cells) in enumerate(body, 1):
        yield len(cells) == len(header.cells) + 1 and cells[0] == str(number) and not is_blank(cells[-1])


def _columns(header: Line, body: Sequence[Line], schema: Schema) -> tuple[dict[str, int], dict[str, int]]:
    names = ["" if is_blank(cell) else trimmed(str(cell)) for cell in header.cells]
    while not names[-1]:
        names.pop()
    set_aside, own = set(schema.set_aside(names)), set(schema.own_columns(names, body))
    columns: dict[str, int] = {}
    carried: dict[str, int] = {}
    for at, name in enumerate(names):
        place = f"row {header.number}, column {column_letters(at)}"
        if isinstance(cell := header.cells[at], Unreadable):
            raise InputError(f"{place}: {cell.why}")
        if name not in set_aside and at not in own and (key := schema.key_of(name)):
            if columns.setdefault(key, at) != at:
                raise InputError(f"{place}: {key} has two columns. Keep one.")
        elif name and name not in carried:
            carried[name] = at
        elif name or any(not is_blank(cell) for line in body for cell in line.cells[at : at + 1]):
            carried[f"{name} (column {column_letters(at)})".strip()] = at
    return columns, carried
