"""The size search in plain formulas: a fixed number of rows for each scenario, each of which tries one size.

It starts at the largest size and comes down, so that it meets the last crossing first and not a falsely narrow one.
Once a size misses, interpolation closes the bracket. Further rows try the larger sizes at which the solver looks for
a miss, and the last row is the answer's own interval.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ciprop.intervals.counts import Counts
from ciprop.intervals.measures import Measure
from ciprop.planning.batch import SETTLED_COUNT
from ciprop.planning.precision import planned_counts
from ciprop.study.targets import Bounds, width

from .expression import Expr, call, choose, when
from .grid import Column, Grid
from .inputs import INTERVALS, SPLITS, TARGET, TARGET_TYPE, Plan, targets_of
from .tracer import add_limits, offered

_SEARCH_ROWS = 17
_LARGER_BY = (1.5, 4, 1.15, 2.2, 10, 30, 100, 400, 3000, 50_000)
ROWS_EACH = _SEARCH_ROWS + len(_LARGER_BY) + 1
# The solver's allowance for a width typed to 15 digits, widened for each spreadsheet's own rounding.
_MET = 1 + 3e-13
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


@dataclass
class Outcome:
    """Columns to be read in a scenario's last row."""

    n1: Column
    n2: Column
    lower: Column
    upper: Column
    width: Column
    spread: Column
    missing: Column
    meeting: Column
    missing_share: Column
    meeting_share: Column
    missed_again: Column
    converged: Column


def is_allocation(allocation: Expr, has: Any) -> Expr:
    return call("OR", *(allocation.equals(number) for number, one in enumerate(SPLITS, 1) if has(one)))


class _Search:
    def __init__(self, grid: Grid, plan: Plan, measure: Measure) -> None:
        self.grid, self.measure = grid, measure
        scenario = grid.given("Scenario", (row // ROWS_EACH + 1 for row in range(grid.rows))).cell
        self.step = grid.given("Step", (row % ROWS_EACH + 1 for row in range(grid.rows))).cell
        self.first = self.step.equals(1)
        grid.section = "From Checks"
        self.ready = grid.add("Ready", plan.ready.args[0].at(scenario))
        self.plan = {
            name: grid.add(label, call("IF", self.ready, plan[name].args[0].at(scenario), ""))
            for name, label in _CARRIED.items()
        }
        self.fixed = is_allocation(self.plan["allocation"], lambda one: one.fixed)
        self.missing, self.meeting = grid.declare("Largest size that misses"), grid.declare("Smallest size that meets")
        self.missing_share, self.meeting_share = grid.declare("Share used there"), grid.declare("Share used there")
        self.missing_pull, self.meeting_pull = grid.declare("Its weight"), grid.declare("Its weight")
        self.met, self.top_share = grid.declare("Meets the target"), grid.declare("Share used at the last size allowed")

    def _by_allocation(self, content: Any) -> Any:
        return choose(self.plan["allocation"], [content(one) for one in SPLITS])

    def _guess(self) -> Any:
        """Squared width is nearly straight in 1/n beside a fixed group, and its logarithm in log n otherwise."""
        missing, meeting, used = self.missing.above, self.meeting.above, self.meeting_share.above
        share = self.missing_pull.above / (self.missing_pull.above - self.meeting_pull.above)
        between = call(
            "IF", self.fixed, 1 / ((1 - share) / missing + share / meeting), missing * (meeting / missing) ** share
        )
        top = self.top_share.above**2
        beside_fixed = call("MAX", meeting * (used**2 - top) / call("MAX", 1 - top, 1e-12), meeting / 30)
        lower = call(
            "IF", self.fixed, call("IF", self.step.equals(2), 4 * self.plan["number"], beside_fixed), meeting * used**2
        )
        # Interpolation can creep along a staircase of rounded sizes, so late steps take turns with halving.
        halving = call("OR", *(self.step.equals(step) for step in range(10, _SEARCH_ROWS, 2)))
        return when(
            (missing < self.plan["low"], call("MIN", 0.9 * lower, meeting / 1.3)),
            (halving, np.sqrt(missing * meeting)),
            otherwise=between + call("IF", self.met.above, 0, 1),
        )

    def _larger_size(self) -> Any:
        """As in the solver: where rounding leaves the groups most uneven, and a ladder where cells are sparse."""
        plan, answer, slot = self.plan, self.meeting.above, self.step - _SEARCH_ROWS

        def step_end(one: Any) -> Any:
            if one.rounds_up_from is None:
                return 0
            smaller = np.minimum(*one.split(answer, plan["number"])) + call("IF", slot > 8, 1, 0)
            return np.floor((smaller + one.rounds_up_from) / np.minimum(*one.shares(plan["number"])))

        ladder = call("INT", answer * choose(slot, list(_LARGER_BY))) + 1
        uneven = call(
            "IF",
            slot > 6,
            self._by_allocation(step_end) - call("IF", call("OR", slot.equals(7), slot.equals(9)), 1, 0),
            answer + slot - 2,
        )
        sparse = (
            answer * call("MIN", plan["p1"], 1 - plan["p1"], plan["p2"], 1 - plan["p2"]) / plan["deff"] < SETTLED_COUNT
        )
        rounds = is_allocation(plan["allocation"], lambda one: one.rounds_up_from is not None)
        size = when(
            (call("AND", rounds, slot > 2), uneven),
            (call("OR", slot < 3, self.fixed, sparse), ladder),
            otherwise=answer,
        )
        return call("MIN", size, plan["high"])

    def size_to_try(self) -> Expr:
        grid, plan, missing, meeting = self.grid, self.plan, self.missing.above, self.meeting.above
        grid.section = "The size that this row tries"
        is_last, searching = self.step.equals(ROWS_EACH), self.step <= _SEARCH_ROWS
        open_ = meeting - missing > 1
        proposed = when(
            (call("NOT", self.ready), 0),
            (call("NOT", plan["solving"]), call("IF", is_last, plan["size"], 0)),
            (self.first, plan["high"]),
            (meeting > plan["high"], 0),
            (searching, call("IF", open_, call("MEDIAN", missing + 1, call("INT", self._guess()), meeting - 1), 0)),
            (open_, 0),
            (is_last, meeting),
            otherwise=self._larger_size(),
        )
        proposed = grid.add("Proposed size", proposed)
        return grid.add(
            "Size (0 for none)",
            call("IF", call("OR", searching, is_last), proposed, call("IF", proposed > meeting, proposed, 0)),
        )

    def run(self) -> Outcome:
        grid, plan, size = self.grid, self.plan, self.size_to_try()
        live = grid.add("Row in use", size > 0)

        def add(label: str, content: Any) -> Any:
            return grid.add(label, call("IF", live, content, ""))

        n1, n2 = (
            add(f"N{at + 1}", self._by_allocation(lambda one, at=at: one.split(size, plan["number"])[at]))
            for at in (0, 1)
        )
        grid.section = "Expected counts"
        rates = (plan["p1"], 1 - plan["p1"], plan["p2"], 1 - plan["p2"])
        expected = planned_counts(Counts(*(rate / plan["deff"] for rate in rates)), n1, n2)
        counts = Counts(
            *map(
                add, ("a: events, group 1", "c: others, group 1", "b: events, group 2", "d: others, group 2"), expected
            )
        )
        limits = add_limits(grid, offered(self.measure), plan["method"], counts, plan["z"], live)

        grid.section = "Against the target"
        sides = [Bounds(side, plan["effect"], limits.lower, limits.upper) for side in INTERVALS]  # type: ignore[arg-type]

        def by_target(content: Any) -> Any:
            options = [
                choose(plan["interval"], [content(one, bounds) for bounds in sides]) for one in targets_of(self.measure)
            ]
            return choose(plan[TARGET_TYPE], options)

        actual = add("Width or distance", choose(plan["interval"], list(map(width, sides))))
        spread = add("In the target's terms", by_target(lambda one, bounds: one.spread(bounds)))
        used = add(
            "Share of the target used",
            call("IF", plan["solving"], by_target(lambda one, bounds: one.share_used(bounds, plan[TARGET])), 0),
        )
        met = grid.define(self.met, call("IF", live, used <= _MET, False))
        self._close_bracket(size, live, used, met)

        again, converged = grid.declare("A larger size misses"), grid.declare("All converged so far")
        grid.define(
            again,
            call(
                "IF",
                self.first,
                False,
                call("OR", again.above, call("AND", live, self.step > _SEARCH_ROWS, call("NOT", met))),
            ),
        )
        grid.define(converged, call("IF", self.first, limits.settled, call("AND", converged.above, limits.settled)))
        cells = (cell.args[0] for cell in (n1, n2, limits.lower, limits.upper, actual, spread))
        return Outcome(*cells, self.missing, self.meeting, self.missing_share, self.meeting_share, again, converged)  # type: ignore[call-arg]

    def _close_bracket(self, size: Expr, live: Expr, used: Any, met: Expr) -> None:
        grid, plan = self.grid, self.plan
        grid.section = "The bracket after this row"
        counts = grid.add("Moves the bracket", call("AND", live, self.step <= _SEARCH_ROWS))
        bounded = call("MEDIAN", 1e-9, used, 30)
        excess = call("IF", self.fixed, call("MIN", bounded, 3) ** 2 - _MET**2, np.log(bounded / _MET))
        pull = grid.add("Excess over the target", call("IF", counts, excess + call("IF", met, -1e-18, 1e-18), ""))
        grid.define(self.top_share, call("IF", self.first, call("IF", counts, used, 0), self.top_share.above))
        starts = (call("IF", self.ready, plan["low"] - 1, 0), call("IF", self.ready, plan["high"] + 1, 0))
        ends = (
            (call("NOT", met), self.missing, self.missing_share, self.missing_pull, self.meeting_pull, self.met.above),
            (met, self.meeting, self.meeting_share, self.meeting_pull, self.missing_pull, call("NOT", self.met.above)),
        )
        for start, (here, end, share, weight, other, kept_before) in zip(starts, ends):
            moved = call("AND", counts, here)
            grid.define(end, when((moved, size), (self.first, start), otherwise=end.above))
            grid.define(share, when((moved, used), (self.first, 0), otherwise=share.above))
            # An end that stays twice running counts for less (Anderson and Björck), so that both ends close in.
            damping = 1 - pull / other.above
            damped = weight.above * call("IF", damping > 0.05, damping, 0.3)
            stays_again = call("IF", counts, kept_before, False)
            grid.define(weight, when((moved, pull), (self.first, 0), (stays_again, damped), otherwise=weight.above))


def add_search(grid: Grid, plan: Plan, measure: Measure) -> Outcome:
    return _Search(grid, plan, measure).run()
