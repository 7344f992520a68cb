"""A call of every sheet function, with what the Python interface says it should give."""

import json
import subprocess
import sys
from pathlib import Path

import ciprop
from ciprop.wording.statement import statement
from tests.support import results_of

SETTINGS = [["Measure", "Odds Ratio"], ["method", "log"], ["effect", 1.5], ["P2", 0.4], ["Width", "0.5 1"]]
ONE_SCENARIO = SETTINGS[:4]


def every_function():
    """Name, arguments, and a cell that the result must hold."""
    for measure, width, effect in (("or", 0.9, 1.5), ("rr", 0.5, 1.2), ("rd", 0.2, 0.1)):
        name, design = f"CI_{measure.upper()}", {"effect": effect, "p2": 0.4}
        sized = ciprop.solve(measure, width=width, r=2, **design)
        fixed = ciprop.solve(measure, width=width, n1=300, n2=200, evaluate=True, **design)
        level = ciprop.solve(measure, solve_for="confidence", width=width, n1=300, n2=200, **design).confidence
        for key in ("n1", "n2"):
            yield f"{name}_{key.upper()}", [width, effect, 0.4, None, None, None, None, 2], sized[key]
        for key in ("width", "lower", "upper", "coverage"):
            yield f"{name}_{key.upper()}", [300, 200, effect, 0.4], fixed[key]
        yield f"{name}_ASSURANCE", [width, 300, 200, effect, 0.4], fixed.assurance
        yield f"{name}_CONFIDENCE", [width, 300, 200, effect, 0.4], level
        yield name, [10, 50, 15, 150, "fm"], ciprop.confint(measure, 10, 50, 15, 150, "fm").upper
    yield "CI_OR_N1", [0.5, 1.5, 0.4, "Logarithm", None, None, None, None, None, 0.8], 1305
    yield "CI_VE", [8, 18198, 162, 18325], 1 - ciprop.confint("rr", 8, 18198, 162, 18325).lower
    yield "CI_VE", [10, 50, 60, 150, None, None, None, "estimate", None, "case-control"], 0.625
    yield "CI_POWER_N1", [0.8, 0.3, 0.15], 119
    yield "CI_POWER_N1", [0.9, 0.85, 0.85, None, None, None, -0.1, None, "pooled"], 276
    test = {"measure": "rr", "p1": 0.3, "p2": 0.15, "n1": 100, "n2": 150, "alpha": 0.01, "solve_for": "power"}
    yield "CI_POWER", [100, 150, 0.3, 0.15, 0.01, "rr"], ciprop.solve(**test).assurance
    named = ["measure", "rr", "method", "katz", "effect", 2, "p2", 0.2, "relative precision", 0.25]
    yield "CI_SOLVE", ["n1", *named], 256
    yield (
        "CI_SOLVE",
        ["n1", "measure", "rd", "method", "wald", "effect", 0, "p2", 0.5, "half_width", 0.1, "dropout", 0],
        193,
    )
    yield "CI_SOLVE", ["n_enrolled", ONE_SCENARIO, "dropout", 0.2, "width", 0.5], 2846
    yield "CI_TABLE", [SETTINGS], 291
    yield "CI_PAIRED", ["rr", 59, 6, 0, 80], ciprop.confint_paired("rr", 59, 6, 0, 80).upper
    yield "CI_STRATIFIED", ["rd", 0, 27, 5, 25, "mh"], ciprop.confint_stratified("rd", 0, 27, 5, 25, "mh").upper
    tested = ciprop.confint("rd", 14, 60, 27, 61, null=-0.36).p_value
    yield "CI_RD", [14, 60, 27, 61, None, None, None, "p_value", -0.36], tested
    yield "CI_STATEMENT", [SETTINGS, 2], statement(results_of("or", method="log", effect=1.5, p2=0.4, width=1)[0])
    yield "CI_PROP", [0, 20, "exact"], ciprop.confint_proportion(0, 20, "exact").upper
    yield "CI_PROP_N", [0.01, 0, "exact", None, "upper"], 299
    yield (
        "CI_PROP_WIDTH",
        [399, 0.35, None, None, None, 1500],
        ciprop.plan_proportion(p=0.35, n=399, population=1500)[0].width,
    )
    yield "CI_PROP_POWER", [38, 0.4, 0.2, 0.1], ciprop.plan_proportion(p=0.4, limit=0.2, n=38, alpha=0.1)[0].power
    yield "CI_PROP_POWER_N", [0.8, 0.4, 0.2, 0.05, "one-sided", None, None, "first_n"], 35
    yield "CI_EFFECT", ["or", 0.5, 0.4], 1.5
    yield "CI_ENROLL", [21, 0.3], 30
    yield "CI_SERIES", ["0.1 to 0.3 by 0.1"], 0.3
    yield "CI_METHODS", ["rr"], "Logarithm (Katz)"
    yield "CI_VERSION", [], ciprop.__version__


def holds(result, wanted):
    if isinstance(result, list):
        return any(holds(part, wanted) for part in result)
    return str(result).startswith(wanted) if isinstance(wanted, str) else result == wanted


def through_xlwings(route, calls):
    harness = Path(__file__).with_name("xlwings_harness.py")
    request = json.dumps({"route": str(route), "calls": calls})
    done = subprocess.run([sys.executable, "-P", harness], input=request, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def settings_cells():
    return {f"{column}{row}": value for row, pair in enumerate(SETTINGS, 1) for column, value in zip("AB", pair)}


def written(arguments, separator, range_form="{}"):
    """Arguments as a formula spells them; None is skipped."""
    texts = (
        range_form.format(f"A1:B{len(one)}") if isinstance(one, list) else "" if one is None else json.dumps(one)
        for one in arguments
    )
    return separator.join(texts)
