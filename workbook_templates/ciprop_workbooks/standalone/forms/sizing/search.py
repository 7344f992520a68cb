"""The size search in plain formulas: a fixed number of rows for each scenario, each of which tries one size.

It starts at the largest size and comes down, so that it meets the last crossing first and not a falsely narrow one.
Once a size misses, interpolation closes the bracket (bracket.py). Further rows try the larger sizes at which the
solver looks for a miss (larger_sizes.py), and the last row is the answer itself.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ...engine.expression import Expr, Term, call, when
from ...engine.grid import Column, Grid, Reference
from .at_size import PlanCopy, Trial
from .bracket import MET, SEARCH_ROWS, Bracket
from .larger_sizes import SLOTS, larger_size
from .plan import Plan

ROWS_EACH = SEARCH_ROWS + SLOTS + 1
_NO_SIZE = 0
_ASK = "The ciprop add-in or command can answer this."
# Neighbouring sizes whose shares differ by this many times the noise are told apart, even if one is on the target.
_CLEAR_OF_NOISE = 1e4


def add_search(grid: Grid, checked: Plan, attempt: Callable[[Grid, PlanCopy, Expr], Trial]) -> dict[str, Column]:
    """Add the rows that search for each scenario's size.

    Returns the columns to be read in a scenario's last row: the trial's own figures, and how the search ended.
    """
    scenario = grid.given("Scenario", (row // ROWS_EACH + 1 for row in range(grid.rows))).cell
    step = grid.given("Step", (row % ROWS_EACH + 1 for row in range(grid.rows))).cell
    plan = PlanCopy(grid, checked, scenario)
    bracket = Bracket(grid, plan, step)
    size = _size_to_try(grid, plan, bracket, step)

    tried = attempt(grid, plan, size)
    figures, used = tried.figures(), call("IF", plan["solving"], tried.share_used(), 0)
    share = grid.add("Share of the target used", call("IF", tried.live, used, ""))
    met = grid.define(bracket.met, call("IF", tried.live, share <= MET, False))
    bracket.narrow(size, tried.live, share)

    first = step.equals(1)
    missed_again, converged = grid.declare("A larger size misses"), grid.declare("All converged so far")
    misses_now = call("AND", tried.live, step > SEARCH_ROWS, call("NOT", met))
    grid.define(missed_again, call("IF", first, False, call("OR", missed_again.above, misses_now)))
    grid.define(converged, call("IF", first, tried.settled, call("AND", converged.above, tried.settled)))
    return {name: cell.column for name, cell in figures.items()} | {
        "missing": bracket.missing.size,
        "meeting": bracket.meeting.size,
        "missing_share": bracket.missing.share,
        "meeting_share": bracket.meeting.share,
        "missed_again": missed_again,
        "converged": converged,
    }


class Reasons(NamedTuple):
    """What to say when no size meets the target, and when every size does."""

    too_large: Term
    any_size: Term


def add_verdict(
    grid: Grid, plan: Plan, outcome: Mapping[str, Column], reasons: Reasons, noise: Callable[[Mapping[str, Term]], Term]
) -> tuple[dict[str, Term], Reference]:
    """Give each scenario a row with what its search found, and a message that is empty only if that can be trusted.

    `noise` gives, from what was found, how far two programs' shares of the target may differ through rounding.
    """
    row = grid.given("Scenario", range(1, grid.rows + 1)).cell
    grid.section = "From the scenario's last row in the search"
    found: dict[str, Term] = {
        name: grid.add(column.label, call("IF", plan.ready, column.at(row * ROWS_EACH), ""))
        for name, column in outcome.items()
    }
    over, under, doubt = found["missing_share"] - 1, 1 - found["meeting_share"], noise(found)
    verdict = when(
        (call("NOT", found["converged"]), f"The formulas did not converge in the steps that this sheet has. {_ASK}"),
        (call("NOT", plan["solving"]), ""),
        (found["meeting"] > plan["high"], reasons.too_large),
        (
            found["meeting"] - found["missing"] > 1,
            f"The search did not finish in the steps that this sheet has. {_ASK}",
        ),
        (found["missing"] < plan["low"], reasons.any_size),
        (found["missed_again"], f"The target is met and then missed again as the groups grow. {_ASK}"),
        (
            call("AND", call("MIN", over, under) < doubt, over + under < _CLEAR_OF_NOISE * doubt),
            f"Neighbouring sizes differ by less than a spreadsheet's rounding. {_ASK}",
        ),
    )
    grid.section = "The verdict"
    verdict = call("IFERROR", verdict, f"The formulas could not work this out. {_ASK}")
    return found, grid.add("Message", when((plan.ready, verdict), (plan.used, plan.problem)))


def _size_to_try(grid: Grid, plan: PlanCopy, bracket: Bracket, step: Expr) -> Expr:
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
