"""The columns that try a scenario at one size."""

from typing import Protocol

from ciprop.intervals.counts import Counts
from ciprop.planning.criterion import planned_counts

from ...engine.expression import Expr, Term, call
from ...engine.grid import Grid, Reference
from .plan import Plan, by_allocation, is_allocation

_COUNTS = ("a: events, group 1", "c: others, group 1", "b: events, group 2", "d: others, group 2")


class PlanCopy:
    """A scenario's checked inputs, copied into the rows that work on it.

    Only those that are asked for get a column. They all stand to the left of the search: Calc reports a circular
    reference, where there is none, if it first meets such a column while it follows the search down the rows.
    """

    def __init__(self, grid: Grid, plan: Plan, scenario: Term) -> None:
        self._grid, self._plan, self._scenario = grid, plan, scenario
        self._cells: dict[str, Reference] = {}
        grid.section = f"From {plan.ready.column.grid.title}"
        self.ready = self._last = grid.add("Ready", plan.ready.column.at(scenario))
        self.has_fixed_group = is_allocation(self["allocation"], lambda one: one.fixed)

    def __getitem__(self, name: str) -> Term:
        if name not in self._cells:
            column = self._plan.cells[name].column
            copy = call("IF", self.ready, column.at(self._scenario), "")
            self._cells[name] = self._last = self._grid.add_after(self._last.column, column.label, copy)
        return self._cells[name]

    def __setitem__(self, name: str, cell: Reference) -> None:
        self._cells[name] = cell


class AtSize:
    """A size split into two groups, and their expected counts.

    A row whose size is 0 is not `live`, and its cells are blank.
    """

    def __init__(self, grid: Grid, plan: PlanCopy, size: Expr) -> None:
        self.grid, self.plan = grid, plan
        self.live = grid.add("Row in use", size > 0)
        self.n1 = self.add("N1", by_allocation(plan["allocation"], lambda one: one.split(size, plan["number"])[0]))
        self.n2 = self.add("N2", by_allocation(plan["allocation"], lambda one: one.split(size, plan["number"])[1]))
        rates = Counts(*(rate / plan["deff"] for rate in (plan["p1"], 1 - plan["p1"], plan["p2"], 1 - plan["p2"])))
        grid.section = "Expected counts"
        n1: Term = self.n1
        n2: Term = self.n2
        self.counts = Counts._make(map(self.add, _COUNTS, planned_counts(rates, n1, n2)))

    def add(self, label: str, content: Term) -> Reference:
        return self.grid.add(label, call("IF", self.live, content, ""))


class Trial(Protocol):
    """What the search needs to know of a size that it has tried."""

    live: Reference
    settled: Reference  # whether every Newton iteration has converged

    def share_used(self) -> Term:
        """Give the share of the target that the interval uses. At 1 or less, the target is met."""

    def figures(self) -> dict[str, Reference]:
        """The cells to be read at the answer."""
