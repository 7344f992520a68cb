"""What a row shows: the size if every check of it holds, and otherwise a message."""

import math
from typing import Any

import numpy as np

from ciprop._numbers import FIFTEEN_DIGITS
from ciprop.study.checked_study import Study
from ciprop.typed.caps import MAX_SIZE

from .expression import HUGE, Expr, call, when
from .grid import Grid
from .inputs import Plan
from .search import ROWS_EACH, Outcome, is_allocation
from .sentences import add_sentences

_ASK = "The ciprop add-in or command can answer this."
# Of the share of the target that is used: how far two programs' rounding may differ.
_NOISE = 1e-12


def add_answers(grid: Grid, plan: Plan, outcome: Outcome, study: Study) -> dict[str, Expr]:
    """The cell of each result column. `study` gives the measure and the kind of study."""
    row = grid.given("Scenario", range(1, grid.rows + 1)).cell
    grid.section = "From the scenario's last row in Working"
    found = {
        name: grid.add(column.label, call("IF", plan.ready, column.at(row * ROWS_EACH), ""))
        for name, column in vars(outcome).items()
    }
    grid.section = "The verdict"
    verdict = call("IFERROR", _verdict(plan, found), f"The formulas could not work this out. {_ASK}")
    message = grid.add("Message", when((plan.ready, verdict), (plan.used, plan.problem)))
    answered = grid.add("Answered", call("AND", plan.ready, message.equals("")))

    grid.section = "Results"
    results: dict[str, Expr] = {}

    def add(name: str, content: Any, only_if: Any = True) -> Any:
        results[name] = grid.add(name, call("IF", answered, call("IF", only_if, content, ""), ""))
        return results[name]

    def bounded(value: Any) -> Any:
        return when((value > HUGE / 1e10, "Inf"), (value < -HUGE / 1e10, "-Inf"), otherwise=value)

    n1, n2, measure = add("n1", found["n1"]), add("n2", found["n2"]), study.measure
    add("n", n1 + n2)
    for name, open_when, end in (("lower", 3, measure.bottom), ("upper", 2, measure.top)):
        open_end = end if math.isfinite(end) else "Inf" if end > 0 else "-Inf"
        add(name, call("IF", plan["interval"].equals(open_when), open_end, bounded(found[name])))
    add("width", bounded(found["width"]))
    # The addition makes up for a rate that is not exact in binary.
    kept = 1 - plan["dropout"] + 3e-16
    first, second = (add(f"n{at}_enrolled", np.ceil(n / kept * (1 - FIFTEEN_DIGITS))) for at, n in ((1, n1), (2, n2)))
    add("n_enrolled", first + second)
    add("deff", plan["deff"], plan["adjusted"])
    for at, n in ((1, n1), (2, n2)):
        add(f"clusters{at}", np.ceil(n / plan["cluster_size"] * (1 - FIFTEEN_DIGITS)), plan["cluster_size"] > 0)
    add_sentences(grid, plan, found, results, study, answered, message)
    grid.section = "For the chart"
    for name in ("n1", "n2"):
        results[f"plotted_{name}"] = grid.add(name, call("IF", answered, results[name], 0))
    results["answered"] = answered
    return results


def _verdict(plan: Plan, found: dict[str, Expr]) -> Any:
    too_large = call(
        "IF",
        is_allocation(plan["allocation"], lambda one: one.fixed),
        "The fixed group is too small: the target is missed even when the other group is very large. Enlarge it.",
        f"A group would need more than {MAX_SIZE:,} subjects.",
    )
    over, under = found["missing_share"] - 1, 1 - found["meeting_share"]
    noise = _NOISE + 4e-16 / call(
        "MIN", 1 - plan["p1"], 1 - plan["p2"], np.abs(found["width"]) / (np.abs(plan["effect"]) + 1e-9) + 1e-12
    )
    return when(
        (call("NOT", found["converged"]), f"The limits did not converge in the steps that this sheet has. {_ASK}"),
        (call("NOT", plan["solving"]), ""),
        (found["meeting"] > plan["high"], too_large),
        (
            found["meeting"] - found["missing"] > 1,
            f"The search did not finish in the steps that this sheet has. {_ASK}",
        ),
        (
            found["missing"] < plan["low"],
            f"Even the smallest groups seem to meet this target, which may be falsely so. {_ASK}",
        ),
        (found["missed_again"], f"The target is met and then missed again as the groups grow. {_ASK}"),
        (
            call("AND", call("MIN", over, under) < noise, over + under < 1e4 * noise),
            f"Neighbouring sizes differ by less than a spreadsheet's rounding. {_ASK}",
        ),
    )
