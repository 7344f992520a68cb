"""The columns that work out a scenario's interval at one size."""

from collections.abc import Callable

from ciprop.intervals.counts import Counts
from ciprop.intervals.measures import Measure
from ciprop.planning.precision import planned_counts
from ciprop.study.targets import Bounds, Target, width

from .expression import Expr, Term, call, choose
from .grid import Grid, Reference
from .inputs import INTERVALS, TARGET, TARGET_TYPE, Plan, by_allocation, is_allocation, targets_of
from .tracer import add_limits, offered

_CARRIED = {
    "method": "Method number",
    "interval": "Interval number",
    "z": "Critical value z",
    "p1": "P1",
    "p2": "P2",
    "effect": "Effect",
    "deff": "Design effect",
    TARGET_TYPE: "Target type number",
    TARGET: "Target",
    "allocation": "Allocation number",
    "number": "The allocation's own number",
    "solving": "Solving for size",
    "size": "The size, if given",
    "low": "First size allowed",
    "high": "Last size allowed",
}
_COUNTS = ("a: events, group 1", "c: others, group 1", "b: events, group 2", "d: others, group 2")


class Carried:
    """A scenario's checked inputs, copied into each of the rows that work on it."""

    def __init__(self, grid: Grid, plan: Plan, scenario: Term) -> None:
        grid.section = f"From {plan.ready.column.grid.title}"
        self.ready = grid.add("Ready", plan.ready.column.at(scenario))
        self._cells = {
            name: grid.add(label, call("IF", self.ready, plan.cells[name].column.at(scenario), ""))
            for name, label in _CARRIED.items()
        }
        self.has_fixed_group = is_allocation(self["allocation"], lambda one: one.fixed)

    def __getitem__(self, name: str) -> Term:
        return self._cells[name]


class IntervalAtSize:
    """A row whose size is 0 is not `live`, and its cells are blank."""

    def __init__(self, grid: Grid, plan: Carried, measure: Measure, size: Expr) -> None:
        self.grid, self.plan, self.measure = grid, plan, measure
        self.live = grid.add("Row in use", size > 0)
        self.n1 = self.add("N1", by_allocation(plan["allocation"], lambda one: one.split(size, plan["number"])[0]))
        self.n2 = self.add("N2", by_allocation(plan["allocation"], lambda one: one.split(size, plan["number"])[1]))
        grid.section = "Expected counts"
        rates = Counts(*(rate / plan["deff"] for rate in (plan["p1"], 1 - plan["p1"], plan["p2"], 1 - plan["p2"])))
        n1: Term = self.n1
        n2: Term = self.n2
        counts = Counts._make(map(self.add, _COUNTS, planned_counts(rates, n1, n2)))
        self.limits = add_limits(grid, offered(measure), plan["method"], counts, plan["z"], self.live)
        ends: tuple[Term, Term] = self.limits.lower, self.limits.upper
        self._sides = [Bounds(side, plan["effect"], *ends) for side in INTERVALS]
        grid.section = "Against the target"
        self.width = self.add("Width or distance", choose(plan["interval"], list(map(width, self._sides))))

    def add(self, label: str, content: Term) -> Reference:
        return self.grid.add(label, call("IF", self.live, content, ""))

    def by_target(self, content: Callable[[Target, Bounds], Term]) -> Term:
        """For the row's own target type and interval type."""
        options = [
            choose(self.plan["interval"], [content(target, bounds) for bounds in self._sides])
            for target in targets_of(self.measure)
        ]
        return choose(self.plan[TARGET_TYPE], options)
