"""The size search in plain formulas: a fixed number of rows for each scenario, each of which tries one size.

It starts at the largest size and comes down, so that it meets the last crossing first and not a falsely narrow one.
Once a size misses, interpolation closes the bracket (bracket.py). Further rows try the larger sizes at which the
solver looks for a miss (larger_sizes.py), and the last row is the answer's own interval.
"""

from dataclasses import dataclass

from ciprop.intervals.measures import Measure

from .bracket import MET, SEARCH_ROWS, Bracket
from .expression import Expr, call, when
from .grid import Column, Grid
from .inputs import TARGET, Plan
from .interval_at_size import Carried, IntervalAtSize
from .larger_sizes import SLOTS, larger_size

ROWS_EACH = SEARCH_ROWS + SLOTS + 1
_NO_SIZE = 0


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


def add_search(grid: Grid, checked: Plan, measure: Measure) -> Outcome:
    scenario = grid.given("Scenario", (row // ROWS_EACH + 1 for row in range(grid.rows))).cell
    step = grid.given("Step", (row % ROWS_EACH + 1 for row in range(grid.rows))).cell
    plan = Carried(grid, checked, scenario)
    bracket = Bracket(grid, plan, step)
    size = _size_to_try(grid, plan, bracket, step)

    tried = IntervalAtSize(grid, plan, measure, size)
    spread = tried.add("In the target's terms", tried.by_target(lambda target, bounds: target.spread(bounds)))
    used = tried.by_target(lambda target, bounds: target.share_used(bounds, plan[TARGET]))
    share = tried.add("Share of the target used", call("IF", plan["solving"], used, 0))
    met = grid.define(bracket.met, call("IF", tried.live, share <= MET, False))
    bracket.narrow(size, tried.live, share)

    first, settled = step.equals(1), tried.limits.settled
    missed_again, converged = grid.declare("A larger size misses"), grid.declare("All converged so far")
    misses_now = call("AND", tried.live, step > SEARCH_ROWS, call("NOT", met))
    grid.define(missed_again, call("IF", first, False, call("OR", missed_again.above, misses_now)))
    grid.define(converged, call("IF", first, settled, call("AND", converged.above, settled)))
    return Outcome(
        n1=tried.n1.column,
        n2=tried.n2.column,
        lower=tried.limits.lower.column,
        upper=tried.limits.upper.column,
        width=tried.width.column,
        spread=spread.column,
        missing=bracket.missing.size,
        meeting=bracket.meeting.size,
        missing_share=bracket.missing.share,
        meeting_share=bracket.meeting.share,
        missed_again=missed_again,
        converged=converged,
    )


def _size_to_try(grid: Grid, plan: Carried, bracket: Bracket, step: Expr) -> Expr:
    grid.section = "The size that this row tries"
    missing, meeting = bracket.missing.size.above, bracket.meeting.size.above
    is_last, searching = step.equals(ROWS_EACH), step <= SEARCH_ROWS
    is_open, largest_misses = meeting - missing > 1, meeting > plan["high"]
    inside = call("MEDIAN", missing + 1, call("INT", bracket.guess()), meeting - 1)
    wanted = when(
        (call("NOT", plan.ready), _NO_SIZE),
        (call("NOT", plan["solving"]), call("IF", is_last, plan["size"], _NO_SIZE)),
        (step.equals(1), plan["high"]),
        (largest_misses, _NO_SIZE),
        (searching, call("IF", is_open, inside, _NO_SIZE)),
        (is_open, _NO_SIZE),
        (is_last, meeting),
        otherwise=larger_size(plan, meeting, step - SEARCH_ROWS),
    )
    proposed = grid.add("Proposed size", wanted)
    only_if_larger = call("IF", proposed > meeting, proposed, _NO_SIZE)
    return grid.add("Size (0 for none)", call("IF", call("OR", searching, is_last), proposed, only_if_larger))
