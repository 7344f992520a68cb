"""A sheet of working cells: a labelled formula in each column, the same in every row."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from openpyxl.utils import get_column_letter

from .expression import Expr, Term, apply
from .formulas import formula, value_of


class Reference(Expr):
    """A column's cell in the same row ("cell") or the row above ("above") or row 1 ("first"), or all its cells."""

    @property
    def column(self) -> "Column":
        [column] = self.args
        return column

    def row_from(self, row: int) -> int:
        return row - 1 if self.op == "above" else row


@dataclass(eq=False)
class Column:
    grid: "Grid"
    section: str
    label: str
    content: Term = None  # an expression; None where the values are given
    values: list[Any] = field(default_factory=list)
    letter: str = ""

    @property
    def cell(self) -> Reference:
        """Refer to this column's cell in the same row."""
        return Reference("cell", self)

    @property
    def above(self) -> Reference:
        return Reference("above", self)

    @property
    def first(self) -> Reference:
        return Reference("first", self)

    @property
    def whole(self) -> Reference:
        return Reference("whole", self)

    def at(self, row: Term) -> Expr:
        # Gnumeric fails on INDEX over a single cell.
        return self.first if self.grid.rows == 1 else Expr("INDEX", self.whole, row)

    def address_of(self, at: int) -> str:
        """Give the address of one cell, counted from 0."""
        return f"{self.grid.title}!${self.letter}${self.grid.first_row + at}"

    @property
    def address(self) -> str:
        first = self.grid.first_row
        return f"{self.grid.title}!${self.letter}${first}:${self.letter}${first + len(self.values) - 1}"


def walk(roots: Iterable[Term], is_leaf: Callable[[Expr], bool] = lambda _: False) -> Iterator[Expr]:
    """Visit each expression once, after its arguments."""
    seen: set[Expr] = set()

    def visit(node: Term) -> Iterator[Expr]:
        if isinstance(node, Expr) and node not in seen and not is_leaf(node) and not isinstance(node, Reference):
            seen.add(node)
            for arg in node.args:
                yield from visit(arg)
            yield node

    for root in roots:
        yield from visit(root)


class Grid:
    def __init__(self, title: str, about: str, rows: int, first_row: int = 4) -> None:
        self.title, self.about, self.rows, self.first_row = title, about, rows, first_row
        self.columns: list[Column] = []
        self.section = ""
        self._homes: dict[Expr, Column] = {}

    def declare(self, label: str) -> Column:
        """Make a column that earlier columns can read in the row above. `define` gives it its place and formula."""
        return Column(self, self.section, label)

    def define(self, column: Column, content: Term) -> Reference:
        self.columns.append(column)
        column.section, column.content, column.letter = self.section, content, get_column_letter(len(self.columns))
        return column.cell

    def add(self, label: str, content: Term) -> Reference:
        return self.define(self.declare(label), content)

    def add_after(self, neighbour: Column, label: str, content: Term) -> Reference:
        """Add a column in its neighbour's section, and move the later columns to the right."""
        column = Column(self, neighbour.section, label, content)
        self.columns.insert(self.columns.index(neighbour) + 1, column)
        for at, one in enumerate(self.columns, 1):
            one.letter = get_column_letter(at)
        return column.cell

    def given(self, label: str, values: Iterable[Any]) -> Column:
        column = self.declare(label)
        column.values = list(values)
        self.define(column, None)
        return column

    def spread(self, roots: Sequence[Term], needed: Callable[[Expr], Term], label: Callable[[Expr], str]) -> None:
        """Give a cell to each part of `roots` that is used more than once. It is blank unless it is `needed`."""
        nodes = list(walk(roots, self._homes.__contains__))
        uses = Counter(arg for node in nodes for arg in node.args if isinstance(arg, Expr))
        uses.update(root for root in roots if isinstance(root, Expr))
        for node in nodes:
            if uses[node] > 1:
                self._homes[node] = column = self.declare(label(node))
                self.define(column, apply("IF", needed(node), node, ""))

    def formula_in(self, column: Column, row: int) -> str:
        def address(node: Expr) -> str | None:
            if isinstance(node, Reference):
                target = node.column
                if node.op == "first":
                    return target.address_of(0)
                sheet = "" if target.grid is self else f"{target.grid.title}!"
                return target.address if node.op == "whole" else f"{sheet}{target.letter}{node.row_from(row)}"
            home = self._homes.get(node)
            return f"{home.letter}{row}" if home in earlier else None

        earlier = set(self.columns[: self.columns.index(column)])
        return formula(column.content, address)

    def calculate(self) -> None:
        def stored(node: Expr) -> Any:
            if isinstance(node, Reference):
                values = node.column.values
                return values if node.op == "whole" else values[0 if node.op == "first" else node.row_from(row)]
            home = self._homes.get(node)
            return home.values[row] if home and len(home.values) > row else None

        computed = [column for column in self.columns if column.content is not None]
        for row in range(self.rows):  # noqa: B007
            for column in computed:
                column.values.append(value_of(column.content, stored))
