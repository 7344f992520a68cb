"""Which rows of a file are counted: those that --where picks, whether or not a spreadsheet hides them."""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from ...errors import InputError
from ...typed.text import shown
from ..headed_table import Line, Schema, Table, Unreadable, column_letters, quoted_list
from .count_columns import TableOf, absent, comparable
from .spellings import BLANK, label_of, loosely, name_key, values_listed


class _Condition(NamedTuple):
    heading: str
    value: str
    excludes: bool


def _conditions(where: Sequence[str]) -> Iterator[_Condition]:
    for text in where:
        if not (found := re.fullmatch(r"([^=]*[^=!<>~^\s]) *(!?)=(.*)", text, re.DOTALL)):
            raise InputError(
                f"--where: got {shown(text)}. It takes COLUMN=VALUE or COLUMN!=VALUE, and may be repeated."
            )
        yield _Condition(found[1], label_of(found[3]), bool(found[2]))


def is_asked_for(where: Sequence[str], heading: str, label: str) -> bool:
    wanted = (one for one in _conditions(where) if not one.excludes)
    return any(comparable(one.heading) == comparable(heading) and _is_meant(label, one.value) for one in wanted)


def leaving_out(heading: str, labels: Iterable[str]) -> str:
    """Give the flags that leave out the rows with these values."""
    return " ".join(f"--where {shlex.quote(f'{heading}!={label or BLANK}')}" for label in labels)


class PickedRows:
    """A file's table without the rows that are not wanted. A row needs one of the values given for each column."""

    def __init__(self, table_of: TableOf, where: Sequence[str]) -> None:
        self._table_of, self._conditions = table_of, list(_conditions(where))
        self._rows = Counter[str]()
        self._other_cases: list[str] = []

    def table(self, schema: Schema) -> Table:
        table = self._table_of(schema)
        if not self._conditions and not table.hidden_rows:
            return table
        wanted: dict[int, list[_Condition]] = {}
        for condition in self._conditions:
            wanted.setdefault(_column_headed(table, condition.heading), []).append(condition)
        lines = self._lines(table, wanted)
        return replace(table, lines=[], rest=lines) if schema.streamed else replace(table, lines=list(lines))

    def _lines(self, table: Table, wanted: dict[int, list[_Condition]]) -> Iterator[Line]:
        self._rows = Counter()
        is_wanted: dict[int, dict[str, bool]] = {at: {} for at in wanted}  # by column, for each value met
        for line in chain(table.lines, table.rest):
            is_picked = True
            for at, answers in is_wanted.items():
                if isinstance(cell := table.cells_in_place(line)[at], Unreadable):
                    raise InputError(f"row {line.number}, column {column_letters(at)}: {cell.why}")
                if (label := label_of(cell)) not in answers:
                    met = {one.excludes for one in wanted[at] if _is_meant(label, one.value)}
                    answers[label] = True not in met if met else all(one.excludes for one in wanted[at])
                is_picked &= answers[label]
            self._rows["read"] += 1
            if is_picked:
                self._rows["picked"] += 1
                self._rows["hidden"] += line.number in table.hidden_rows
                yield line
        self._other_cases = []
        for at, answers in is_wanted.items():
            for _, value, _ in wanted[at]:
                if not any(_is_meant(label, value) for label in answers):
                    holds = f"{shown(table.heading(at))} holds {values_listed(answers)}"
                    raise InputError(f"--where: got {shown(value or BLANK)}, but {holds}.")
            alike = {loosely(one.value) for one in wanted[at] if not one.excludes}
            self._other_cases += (label for label, picked in answers.items() if not picked and loosely(label) in alike)
        if not self._rows["picked"]:
            raise InputError("no row meets every --where.")

    def remarks(self) -> list[str]:
        return [f"--where picked {self._rows['picked']:,} of {self._rows['read']:,} rows."] if self._conditions else []

    def cautions(self) -> Iterator[str]:
        if self._other_cases:
            yield f"--where left out {quoted_list(self._other_cases)}: a name of one or two letters keeps its case"
        if hidden := self._rows["hidden"]:
            rows = "1 hidden row of the sheet was" if hidden == 1 else f"{hidden:,} hidden rows of the sheet were"
            yield f"{rows} counted. To leave rows out, use --where COLUMN=VALUE"


def _is_meant(label: str, value: str) -> bool:
    return name_key(label) == name_key(value) or (not label and loosely(value) == BLANK)


def _column_headed(table: Table, heading: str) -> int:
    headings = [table.heading(at) or f"column {column_letters(at)}" for at in range(len(table.header.cells))]
    if not (alike := [at for at, one in enumerate(headings) if comparable(one) == comparable(heading)]):
        raise absent({"where": heading}, table.header.cells)
    if len(alike) > 1 and len(alike := [at for at in alike if headings[at] == heading.strip()]) != 1:
        raise InputError(f"--where: more than one column is headed {shown(heading)}. Rename one.")
    return alike[0]
