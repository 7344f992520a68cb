"""What the public functions return: a row, and a list of rows."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from ..planning.grid import power_of, solve_scenarios
from ..planning.results import Result
from ..planning.scenarios import scenarios_of
from ..study.checked_study import read_study
from ..wording import answer
from ..wording.notes import notes_of
from ..wording.statement import statement

_MOST_ROWS_SHOWN = 40


class Columns(dict[str, Any]):
    """One scenario's result, for any design: a dict whose keys can also be read as attributes, as in `row.n`."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"this row has no '{name}'; it has {', '.join(self)}")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def _as_html(self, answer_lines: Sequence[str]) -> str:
        first, *others = answer_lines
        lines = "<br>".join([f"<strong>{escape(first)}</strong>", *map(escape, others)])
        return f"<p>{lines}</p><p>{escape(self.statement)}</p>{_html_table([self])}"


class Row(Columns):
    """The result of one scenario for two groups."""

    __slots__ = ("_source",)
    # A result cannot be pickled, so a copy keeps its settings, and is solved again if its words are wanted.
    _source: Result | dict[str, object]

    @classmethod
    def of(cls, source: Result | dict[str, object], columns: Mapping[str, Any]) -> "Row":
        row = cls(columns)
        row._source = source
        return row

    @property
    def statement(self) -> str:
        """The plan in words, for a protocol."""
        return statement(self._result())

    def _result(self) -> Result:
        if isinstance(self._source, dict):
            [self._source] = solve_scenarios(scenarios_of(read_study(self._source)))
        return self._source

    def __getattr__(self, name: str) -> Any:
        if name == "power" and name not in self and "assurance" in self:
            return power_of(self._result())
        return super().__getattr__(name)

    def __reduce__(self) -> tuple[Any, ...]:
        source = getattr(self, "_source", {})
        return Row.of, (source if isinstance(source, dict) else source.scenario.settings(), dict(self))

    def _repr_html_(self) -> str:
        return self._as_html(answer.lines(self._result()))


def columns_of(result: Result) -> dict[str, Any]:
    return result.row | {"notes": "; ".join(notes_of(result))}


def row_of(result: Result) -> Row:
    return Row.of(result, columns_of(result))


class Plan(list[Columns]):
    """A list of rows, which a notebook shows as a table."""

    def _repr_html_(self) -> str:
        more = f"<p>The first {_MOST_ROWS_SHOWN} of {len(self):,} rows.</p>" if len(self) > _MOST_ROWS_SHOWN else ""
        return _html_table(self[:_MOST_ROWS_SHOWN]) + more


def _html_table(rows: list[Columns]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(_shown(cell))}</{tag}>" for cell in cells) + "</tr>"

    keys = dict.fromkeys(key for row in rows for key in row)
    body = "".join(line("td", map(row.get, keys)) for row in rows)
    return f"<table><thead>{line('th', keys)}</thead><tbody>{body}</tbody></table>"


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value is None else str(value)
