"""What a statistician would warn of, and why a result has no answer."""

import math

from .._numbers import infinity
from ..intervals.limits import TWO_SIDED
from ..study.adjustments import CLUSTERS
from ..typed import choices
from ..typed.caps import MAX_SIZE
from .results import Result
from .scenarios import Scenario
from .sums.groups import MAX_VARIANCE

SMALL_COUNT = 5
COVERAGE_SHORTFALL = 0.01
# A result with no answer has one of these at the start of its first note.
UNATTAINABLE, NOT_COMPUTED = "Unattainable: ", "Not computed: "
TOO_LARGE = f"{UNATTAINABLE}a group would need more than {MAX_SIZE:,} subjects, the most that ciprop considers"
NO_CONFIDENCE = f"{UNATTAINABLE}at these sizes the target is missed at every confidence level"
ANY_CONFIDENCE = "the target is met at every confidence level; the highest allowed is shown"
ANY_SIZE = "every size meets the target"
ANY_SIZE_ASSURED = "even the smallest size reaches the assurance, often through samples with an empty cell"
NOT_INDEPENDENT = "assurance and coverage are not computed with a design effect: they hold for independent subjects"
EQUAL_IS_CHEAPER = "for this assurance, equal groups cost less than the ratio that is cheapest as planned"
LARGER_PILOT = "a larger pilot is what would help"


def warnings(result: Result) -> list[str]:
    scenario, found = result.scenario, []
    study, (p1, q1, p2, q2, effect) = scenario.study, scenario.proportions
    assert result.n1 and result.n2 and result.lower is not None and result.upper is not None
    count = min(result.n1 * min(p1, q1), result.n2 * min(p2, q2)) / scenario.deff
    if scenario.method.large_sample and count < SMALL_COUNT - 1e-9:
        after = " after the design effect" * (scenario.deff > 1)
        found.append(f"an expected cell count is under 5 ({count:.3g}{after}), few for a large-sample method")
    if result.lower < study.measure.bottom:
        found.append("the lower limit is negative")
    if result.upper > study.measure.top:
        found.append("the upper limit is above 100%")
    if not result.lower <= effect <= result.upper:
        found.append("the interval leaves out the planned effect")
    if study.target and study.target.caution and study.solve_for != choices.WIDTH and "assurance" not in scenario.given:
        can_ask = study.solve_for == choices.SIZE and CLUSTERS not in study.adjustments
        found.append(study.target.caution + "; set assurance for a chosen chance, such as 80%" * can_ask)
    for adjustment in study.adjustments:
        found += filter(None, [adjustment.note(adjustment.figures(scenario.given, result.n1, result.n2))])
    return found


def widens_again(size: float) -> str:
    return f"the interval widens again as the free group grows, and misses the target at {size:.0f}"


def falls_again(size: int) -> str:
    return f"the assurance holds only up to {size} in the free group, and falls short beyond that"


def low_coverage(coverage: float) -> str:
    return f"coverage is {coverage:.1%}, more than a point below the confidence level"


def sum_limit(pilot_span: int | None) -> str:
    if pilot_span:
        return f"a group's likely counts span at most {pilot_span:,}, as in any group of up to {pilot_span:,}"
    return f"np(1-p) is at most {MAX_VARIANCE:,} in each group"


def not_summed(pilot_span: int | None) -> str:
    what = "assurance with a pilot" if pilot_span else "assurance and coverage"
    return f"ciprop computes {what} only while {sum_limit(pilot_span)}, which is its own limit"


def levels_off(level: float) -> str:
    return f"assurance levels off at {level:.3f}, as the pilot leaves the true effect in doubt; {LARGER_PILOT}"


def floor(scenario: Scenario, lower: float, upper: float, spread: float) -> str:
    """The best that an interval can do beside a fixed group."""
    study = scenario.study
    assert study.target

    def shown(value: float) -> str:
        return study.measure.shown(float(f"{value:.4g}")) if math.isfinite(value) else infinity(value)

    if study.target.room and study.interval == TWO_SIDED:
        return f"the interval is at best {shown(lower)} to {shown(upper)}"
    noun = "width" if study.interval == TWO_SIDED else "distance"
    noun = study.target.name.replace("_", " ") if study.target.achieved else noun
    return f"the {noun} has a floor of {shown(spread)}" if math.isfinite(spread) else f"the {noun} is always infinite"


def fixed_too_small(scenario: Scenario, best: str, needed: float | None, otherwise: str = "") -> str:
    fixed, free = scenario.study.allocation.fixed, scenario.study.allocation.size
    assert fixed
    purpose = "for this assurance, " * ("assurance" in scenario.given)
    advice = (
        f"{purpose}even with a very large {free.label}, {fixed.label} must be at least {needed:.0f}"
        if needed
        else otherwise or f"no {fixed.label} up to {MAX_SIZE:,} would do"
    )
    return f"{UNATTAINABLE}with {fixed.label} = {scenario.allocation_number:.0f} {best}; {advice}"
