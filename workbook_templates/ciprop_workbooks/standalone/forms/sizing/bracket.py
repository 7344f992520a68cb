"""The bracket of the size search: the largest size known to miss, the smallest known to meet, and the next guess."""

from typing import NamedTuple

import numpy as np

from ...engine.expression import Expr, Term, call, when
from ...engine.grid import Column, Grid
from .at_size import PlanCopy

# Nearly every bracket has closed by then. A row whose bracket has not says so.
SEARCH_ROWS = 17
# The solver's allowance for a width typed to 15 digits, widened for each spreadsheet's own rounding.
MET = 1 + 3e-13
# Interpolation can creep along a staircase of rounded sizes, so late steps take turns with halving.
_HALVING_STEPS = range(10, SEARCH_ROWS, 2)
# Until a size has missed, a guess aims a little under the estimate, and comes down by at least this factor.
_UNDERSHOOT, _LEAST_DESCENT = 0.9, 1.3
# Beside a fixed group, the first guess is this many times that group. Later ones come down by at most this factor.
_TIMES_THE_FIXED_GROUP, _MOST_DESCENT = 4, 30
# Keeps a divisor from 0 when the fixed group alone uses up the target.
_LEAST_SLACK = 1e-12
# A share is held within these, so that an unbounded or empty interval cannot swamp the interpolation.
_LEAST_SHARE, _MOST_SHARE, _MOST_SHARE_BESIDE_FIXED = 1e-9, 30, 3
# Gives the two ends' weights opposite signs even when one is exactly on the target.
_NUDGE = 1e-18
# Anderson and Björck's factor is used if it is above the first of these, and otherwise the second is.
_LEAST_DAMPING, _PLAIN_DAMPING = 0.05, 0.3


class End(NamedTuple):
    size: Column
    share: Column  # of the target, that the interval at this size uses
    weight: Column  # in the interpolation: its excess over the target, less any damping

    @classmethod
    def declared(cls, grid: Grid, label: str) -> "End":
        return cls(grid.declare(label), grid.declare("Share used there"), grid.declare("Its weight"))


class Bracket:
    """The columns that close in on the size.

    Each row guesses from the bracket in the row above, and leaves a narrower one to the row below.
    """

    def __init__(self, grid: Grid, plan: PlanCopy, step: Expr) -> None:
        self.grid, self.plan, self.step = grid, plan, step
        self.missing = End.declared(grid, "Largest size that misses")
        self.meeting = End.declared(grid, "Smallest size that meets")
        self.met = grid.declare("Meets the target")
        self.top_share = grid.declare("Share used at the last size allowed")

    def guess(self) -> Term:
        missing, meeting = self.missing.size.above, self.meeting.size.above
        none_has_missed = missing < self.plan["low"]
        halving = call("OR", *map(self.step.equals, _HALVING_STEPS))
        return when(
            (none_has_missed, call("MIN", _UNDERSHOOT * self._extrapolated(), meeting / _LEAST_DESCENT)),
            (halving, call("SQRT", missing * meeting)),
            otherwise=self._interpolated() + call("IF", self.met.above, 0, 1),
        )

    def _extrapolated(self) -> Term:
        """Guess the size before any has missed.

        The squared share falls as 1/n: to 0, or beside a fixed group to what that group leaves.
        """
        meeting, used, floor = self.meeting.size.above, self.meeting.share.above, self.top_share.above**2
        above_floor = meeting * (used**2 - floor) / call("MAX", 1 - floor, _LEAST_SLACK)
        beside_fixed = call(
            "IF",
            self.step.equals(2),
            _TIMES_THE_FIXED_GROUP * self.plan["number"],
            call("MAX", above_floor, meeting / _MOST_DESCENT),
        )
        return call("IF", self.plan.has_fixed_group, beside_fixed, meeting * used**2)

    def _interpolated(self) -> Term:
        """Guess the size from both ends of the bracket.

        Squared width is nearly straight in 1/n beside a fixed group, and its logarithm in log n otherwise.
        """
        missing, meeting = self.missing.size.above, self.meeting.size.above
        along = self.missing.weight.above / (self.missing.weight.above - self.meeting.weight.above)
        by_reciprocal = 1 / ((1 - along) / missing + along / meeting)
        return call("IF", self.plan.has_fixed_group, by_reciprocal, missing * (meeting / missing) ** along)

    def narrow(self, size: Expr, live: Expr, share: Expr) -> None:
        """Moves one end to the size that this row tried."""
        grid, plan, met, first = self.grid, self.plan, self.met.cell, self.step.equals(1)
        grid.section = "The bracket after this row"
        counts = grid.add("Moves the bracket", call("AND", live, self.step <= SEARCH_ROWS))
        bounded = call("MEDIAN", _LEAST_SHARE, share, _MOST_SHARE)
        squared = call("MIN", bounded, _MOST_SHARE_BESIDE_FIXED) ** 2 - MET**2
        nudged = call("IF", plan.has_fixed_group, squared, np.log(bounded / MET)) + call("IF", met, -_NUDGE, _NUDGE)
        excess = grid.add("Excess over the target", call("IF", counts, nudged, ""))
        grid.define(self.top_share, call("IF", first, call("IF", counts, share, 0), self.top_share.above))

        def move(end: End, other: End, start: Term, is_this_end: Term, stayed_last_time: Term) -> None:
            moved = call("AND", counts, is_this_end)
            start = call("IF", plan.ready, start, 0)
            grid.define(end.size, when((moved, size), (first, start), otherwise=end.size.above))
            grid.define(end.share, when((moved, share), (first, 0), otherwise=end.share.above))
            # An end that stays twice running counts for less (Anderson and Björck), so that both ends close in.
            damping = 1 - excess / other.weight.above
            damped = end.weight.above * call("IF", damping > _LEAST_DAMPING, damping, _PLAIN_DAMPING)
            stays_again = call("IF", counts, stayed_last_time, False)
            grid.define(
                end.weight, when((moved, excess), (first, 0), (stays_again, damped), otherwise=end.weight.above)
            )

        move(self.missing, self.meeting, plan["low"] - 1, call("NOT", met), self.met.above)
        move(self.meeting, self.missing, plan["high"] + 1, met, call("NOT", self.met.above))
