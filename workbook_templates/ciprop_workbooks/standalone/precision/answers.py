"""What a row shows: the size if every check of it holds, and otherwise a message."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from ciprop.planning.enrolment import enrolment
from ciprop.study.adjustments import clusters_for
from ciprop.typed.caps import MAX_SIZE
from ciprop.wording.digits import either

from ..engine.expression import UNBOUNDED, Term, call, text, when
from ..engine.grid import Column, Grid, Reference
from ..forms.sizing.chosen_study import ChosenStudy
from ..forms.sizing.plan import Plan, is_allocation
from ..forms.sizing.search import Reasons, add_verdict
from .inputs import LOWER_ONLY, UPPER_ONLY
from .words import add_sentences

# Of the share of the target that is used: how far two programs' rounding may differ.
_NOISE = 1e-12
# Two units in the last place of a number near 1. Subtracting near neighbours magnifies it.
_LAST_PLACE = 4e-16


def add_answers(grid: Grid, plan: Plan, outcome: Mapping[str, Column], study: ChosenStudy) -> dict[str, Reference]:
    """Add a row of results for each scenario, and give each result's cell by its name."""
    found, message = add_verdict(grid, plan, outcome, _reasons(plan), partial(_noise, plan))
    answered = grid.add("Answered", call("AND", plan.ready, message.equals("")))

    grid.section = "Results"
    results: dict[str, Term] = {}

    def add(name: str, content: Term, only_if: Term = True) -> Term:
        results[name] = grid.add(name, call("IF", answered, call("IF", only_if, content, ""), ""))
        return results[name]

    def bounded(value: Term) -> Term:
        return when((value > UNBOUNDED, "Inf"), (value < -UNBOUNDED, "-Inf"), otherwise=value)

    n1, n2, measure = add("n1", found["n1"]), add("n2", found["n2"]), study.measures[0]
    add("n", n1 + n2)
    for name, open_when, end in (("lower", UPPER_ONLY, measure.bottom), ("upper", LOWER_ONLY, measure.top)):
        open_end = end if math.isfinite(end) else "Inf" if end > 0 else "-Inf"
        add(name, call("IF", plan["interval"].equals(open_when), open_end, bounded(found[name])))
    add("width", bounded(found["width"]))
    first, second = (add(f"n{at}_enrolled", enrolment(n, plan["dropout"])) for at, n in ((1, n1), (2, n2)))
    add("n_enrolled", first + second)
    add("deff", plan["deff"], plan["adjusted"])
    for at, n in ((1, n1), (2, n2)):
        add(f"clusters{at}", clusters_for(n, plan["cluster_size"]), plan["cluster_size"] > 0)
    add_sentences(grid, plan, found, results, study, answered, message)
    grid.section = "For the planner"
    on_inputs = add("on_inputs", plan["remarks"])
    stop = either(call("OR", on_inputs.equals(""), results["notes"].equals("")), "", ".")
    results["remarks"] = grid.add("remarks", call("TRIM", text(f"{results['notes']}{stop} {on_inputs}")))
    add("size", call("IF", plan["solving"], found["meeting"], plan["size"]))
    results["answered"] = answered
    return results


def _reasons(plan: Plan) -> Reasons:
    too_large = call(
        "IF",
        is_allocation(plan["allocation"], lambda one: one.fixed),
        text(
            f"{plan['given_instead']}The fixed group is too small for the target, however large the other. "
            f"To reach it, enlarge {plan['sizes_named']}."
        ),
        text(f"A group would need more than {MAX_SIZE:,} subjects to meet {plan['target_named']}."),
    )
    any_size = call(
        "IF",
        plan["confidence"] < 0.5,
        text(f"{plan['confidence_named']} is so low that any size would do. It is not alpha: for 5%, type 0.95."),
        text(
            f"Even the smallest groups seem to meet {plan['target_named']}, perhaps falsely. "
            "Check its scale (1 is not 1%), or use the ciprop add-in or command."
        ),
    )
    return Reasons(too_large, any_size)


def _noise(plan: Plan, found: Mapping[str, Term]) -> Term:
    # The two small additions only keep a divisor from being 0.
    relative_width = call("ABS", found["width"]) / (np.abs(plan["effect"]) + 1e-9) + 1e-12
    return _NOISE + _LAST_PLACE / call("MIN", 1 - plan["p1"], 1 - plan["p2"], relative_width)
