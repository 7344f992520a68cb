"""The words of an answered row, as formulas: its notes and its protocol sentence."""

import math
from typing import Any

import numpy as np

from ciprop._numbers import percent, plain
from ciprop.facts import FEW_CLUSTERS, SMALL_COUNT
from ciprop.study.checked_study import SURELY_A_PERCENTAGE, Study
from ciprop.study.targets import Aim
from ciprop.wording.aims import PHRASES
from ciprop.wording.designs import ALLOCATION_PHRASES, APPROXIMATION
from ciprop.wording.notes import FEW_CLUSTERS_NOTE, NOT_POWER
from ciprop.wording.statement import interval_words

from .expression import Expr, call, choose, text, when
from .grid import Grid
from .inputs import INTERVALS, SPLITS, TARGET, TARGET_TYPE, Plan, targets_of
from .tracer import offered


def _significant(value: Any, digits: int) -> Any:
    # TEXT would depend on the reader's language.
    places = digits - 1 - call("INT", call("LOG10", np.abs(value)))
    return call("IF", np.abs(value) < 1e-14, 0, call("ROUND", value, places))


@plain.register
def _plain(value: Expr) -> str:
    return f"{_significant(value, 6)}"


@percent.register
def _percent(value: Expr, digits: int = 12) -> str:
    return f"{_significant(100 * value, digits)}%"


def add_sentences(
    grid: Grid,
    plan: Plan,
    found: dict[str, Expr],
    results: dict[str, Expr],
    study: Study,
    answered: Expr,
    message: Expr,
) -> None:
    """Adds `notes` and `statement` to `results`. A row that is not `answered` shows its `message` in both."""
    cautions = grid.add("Cautions", call("IF", answered, _cautions(plan, found, results, study), ""))
    results["notes"] = grid.add("notes", call("IF", answered, cautions, message))
    grid.section = "The sentence"
    parts = [grid.add(label, call("IF", answered, part, "")) for label, part in _sentence(plan, results, study).items()]
    note = call("IF", cautions.equals(""), "", text(f" Note: {cautions}."))
    results["statement"] = grid.add("statement", call("IF", answered, Expr("&", *parts, note), message))


def _cautions(plan: Plan, found: dict[str, Expr], results: dict[str, Expr], study: Study) -> Any:
    n1, n2, p1, p2 = results["n1"], results["n2"], plan["p1"], plan["p2"]
    fewest = call("MIN", n1 * p1, n1 * (1 - p1), n2 * p2, n2 * (1 - p2)) / plan["deff"]
    lower, upper = (
        call("IF", plan["interval"].equals(open_when), plan["effect"], found[name])
        for name, open_when in (("lower", 3), ("upper", 2))
    )
    cases = [
        (fewest < SMALL_COUNT - 1e-9, f"an expected cell count is under {SMALL_COUNT}"),
        (call("OR", lower < study.measure.bottom, upper > study.measure.top), "a limit is outside the possible range"),
        (call("OR", lower > plan["effect"], upper < plan["effect"]), "the interval leaves out the planned effect"),
        (plan["confidence"] < 0.5, "the confidence level is under 50%: it is not alpha"),
        (
            call(
                "IF",
                plan["cluster_size"] > 0,
                call("MIN", results["clusters1"], results["clusters2"]) < FEW_CLUSTERS,
                False,
            ),
            FEW_CLUSTERS_NOTE,
        ),
        *(
            (call("AND", plan["solving"], plan[TARGET_TYPE].equals(code)), NOT_POWER[target])
            for code, target in enumerate(targets_of(study.measure), 1)
            if target in NOT_POWER
        ),
    ]
    if study.measure.one_minus:
        largest = call("MAX", np.abs(plan["effect"]), np.abs(plan[TARGET]))
        cases.append((largest >= SURELY_A_PERCENTAGE, "the effect or target is hundreds of percent: for 20%, type 20%"))
    return call("MID", Expr("&", *(call("IF", condition, f"; {words}", "") for condition, words in cases)), 3, 999)


def _sentence(plan: Plan, results: dict[str, Expr], study: Study) -> dict[str, Any]:
    measure, kind, interval, solving = study.measure, study.kind, plan["interval"], plan["solving"]

    def subjects(suffix: str, adjective: Any = "") -> str:
        first, second, total = (results[key + suffix] for key in ("n1", "n2", "n"))
        unequal, equal = (
            text(form.format(first, second, adjective)) for form in (kind.sizes, kind.equal_sizes or kind.sizes)
        )
        return f"{call('IF', first.equals(second), equal, unequal) if kind.equal_sizes else unequal} ({total} in total)"

    def figure(name: str) -> str:
        value = results[name]
        digits = call(
            "IF",
            call("ISNUMBER", results["width"]),
            2 - call("INT", call("LOG10", np.abs(results["width"]) + 1e-12)),
            3,
        )
        shown = (
            text(f"{call('ROUND', 100 * value, call('MAX', digits - 2, 1))}%")
            if measure.one_minus
            else call("ROUND", value, call("MAX", digits, 3))
        )
        return (
            f"{when((call('ISNUMBER', value), shown), (value.equals('Inf'), 'infinity'), otherwise='minus infinity')}"
        )

    def aim(target: Any, side: str) -> Any:
        # A phrase may depend on the side of the effect that the value is on.
        below, above = (
            text(PHRASES[target](Aim(measure, side, effect, plan[TARGET]))) for effect in (math.inf, -math.inf)
        )
        return call("IF", plan[TARGET] < plan["effect"], below, above) if target.room else below

    level, losing = percent(plan["confidence"]), plan["dropout"] > 0
    intervals = choose(interval, [text(interval_words(measure, side, level)) for side in INTERVALS])
    allocation = choose(
        plan["allocation"],
        [
            text(f"With {words}, the") if (words := ALLOCATION_PHRASES[one](plan["number"], kind)) else "The"
            for one in SPLITS
        ],
    )
    evaluable = subjects("", call("IF", losing, "evaluable ", ""))
    aims = choose(
        plan[TARGET_TYPE],
        [choose(interval, [aim(target, side) for side in INTERVALS]) for target in targets_of(measure)],
    )
    method = choose(plan["method"], [one.phrase for one in offered(measure)])
    outcome = [
        f"an interval from {figure('lower')} to {figure('upper')}",
        f"a lower limit of {figure('lower')}",
        f"an upper limit of {figure('upper')}",
    ]
    clusters = text(
        f", and take {results['clusters1']} and {results['clusters2']} clusters of {plain(plan['cluster_size'])}"
    )
    return {
        "Subjects": call(
            "IF",
            solving,
            text(f"{allocation} study needs {evaluable} to obtain "),
            text(f"The study has {evaluable}, and reports "),
        ),
        "Interval": intervals,
        "Target": call("IF", solving, text(f" that {aims}."), "."),
        "Dropout": call(
            "IF",
            losing,
            text(
                f" To allow for a dropout rate of {percent(plan['dropout'], 6)}, "
                f"{subjects('_enrolled')} should be enrolled."
            ),
            "",
        ),
        "Assumptions": text(
            f" This assumes sample {kind.proportions.format(plain(plan['p1']), plain(plan['p2']))}, which is "
            f"{measure.article} {measure.noun} of {measure.shown(plan['effect'])}, and limits computed by {method}."
        ),
        "Limits": text(f" A sample with these proportions gives {choose(interval, list(map(text, outcome)))}."),
        "Design effect": call(
            "IF",
            plan["adjusted"],
            text(
                f" The sizes allow for a design effect of {plain(plan['deff'])}"
                f"{call('IF', plan['cluster_size'] > 0, clusters, '')}. {APPROXIMATION}"
            ),
            "",
        ),
    }
