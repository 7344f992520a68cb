"""A note for each fact: what a statistician would warn of, and why a scenario has no answer."""

import math
from typing import TYPE_CHECKING

from .. import facts
from .._numbers import infinity
from ..intervals.limits import TWO_SIDED
from ..study.adjustments import CLUSTERS
from ..study.targets import EQUIVALENCE, LIMIT
from ..typed import choices
from ..typed.caps import MAX_SIZE, MAX_VARIANCE

if TYPE_CHECKING:
    from ..planning.scenarios import Scenario

# The note of a scenario with no answer starts with one of these.
UNATTAINABLE, NOT_COMPUTED = "Unattainable: ", "Not computed: "
FEW_CLUSTERS_NOTE = (
    f"with under {facts.FEW_CLUSTERS} clusters in a group, use a t quantile in the analysis and add a cluster or two "
    "to each"
)
NOT_POWER = {
    LIMIT: "this is not a power calculation: only about half of studies of this size will clear the limit",
    EQUIVALENCE: "this is not a power calculation: about half of studies of this size, or fewer, will show equivalence",
}


def note(fact: facts.Fact, scenario: "Scenario") -> str:
    match fact:
        case facts.TooLarge():
            return f"{UNATTAINABLE}a group would need more than {MAX_SIZE:,} subjects, the most that ciprop considers"
        case facts.NoConfidence():
            return f"{UNATTAINABLE}at these sizes the target is missed at every confidence level"
        case facts.FixedTooSmall():
            return _fixed_too_small(fact, scenario)
        case facts.UsableDesigns():
            return _usable_designs(fact)
        case facts.LevelsOff(level):
            return UNATTAINABLE + _levels_off(level)
        case facts.BeyondSums():
            return _beyond_sums(fact)
        case facts.AnyConfidence():
            return "the target is met at every confidence level; the highest allowed is shown"
        case facts.AnySize():
            return "every size meets the target"
        case facts.AnySizeAssured():
            return "even the smallest size reaches the assurance, often through samples with an empty cell"
        case facts.EqualIsCheaper():
            return "for this assurance, equal groups cost less than the ratio that is cheapest as planned"
        case facts.WidensAgain(size):
            return f"the interval widens again as the free group grows, and misses the target at {size}"
        case facts.FallsAgain(size):
            return f"the assurance holds only up to {size} in the free group, and falls short beyond that"
        case facts.SmallCount(count):
            after = " after the design effect" if scenario.deff > 1 else ""
            return f"an expected cell count is under 5 ({count:.3g}{after}), few for a large-sample method"
        case facts.NegativeLimit():
            return "the lower limit is negative"
        case facts.LimitAboveAll():
            return "the upper limit is above 100%"
        case facts.EffectLeftOut():
            return "the interval leaves out the planned effect"
        case facts.NotPower():
            study = scenario.study
            assert study.target
            if study.solve_for == choices.SIZE and CLUSTERS not in study.adjustments:
                return f"{NOT_POWER[study.target]}; set assurance for a chosen chance, such as 80%"
            return NOT_POWER[study.target]
        case facts.FewClusters():
            return FEW_CLUSTERS_NOTE
        case facts.NotIndependent():
            return "assurance and coverage are not computed with a design effect: they hold for independent subjects"
        case facts.NotSummed(pilot_span):
            what = "assurance with a pilot" if pilot_span else "assurance and coverage"
            return f"ciprop computes {what} only while {_sum_limit(pilot_span)}, which is its own limit"
        case facts.LowCoverage(coverage):
            return f"coverage is {coverage:.1%}, more than a point below the confidence level"
        case facts.Doubt(reading):
            return reading
    raise TypeError(f"{fact!r} has no words")


def _sum_limit(pilot_span: int | None) -> str:
    if pilot_span:
        return f"a group's likely counts span at most {pilot_span:,}, as in any group of up to {pilot_span:,}"
    return f"np(1-p) is at most {MAX_VARIANCE:,} in each group"


def _levels_off(level: float) -> str:
    return (
        f"assurance levels off at {level:.3f}, as the pilot leaves the true effect in doubt; "
        "a larger pilot is what would help"
    )


def _beyond_sums(fact: facts.BeyondSums) -> str:
    limit = _sum_limit(fact.pilot_span)
    parts = [f"{NOT_COMPUTED}the size is beyond ciprop's own limit for assurance, which is that {limit}"]
    if fact.on_paper:
        parts.append("without assurance, the sizes are N1 = {} and N2 = {}".format(*fact.on_paper))
    if fact.level < 1:
        parts.append(_levels_off(fact.level))
    if fact.rough:
        parts.append("a normal approximation gives about N1 = {} and N2 = {} with it".format(*fact.rough))
    return "; ".join(parts)


def _best(best: facts.Floor | facts.Ceiling, scenario: "Scenario") -> str:
    if isinstance(best, facts.Ceiling):
        return f"the assurance is only {best.assurance:.3f} even with {best.size} in the other group"
    study = scenario.study
    assert study.target

    def shown(value: float) -> str:
        return study.measure.shown(float(f"{value:.4g}")) if math.isfinite(value) else infinity(value)

    if study.target.room and study.interval == TWO_SIDED:
        return f"the interval is at best {shown(best.lower)} to {shown(best.upper)}"
    noun = "width" if study.interval == TWO_SIDED else "distance"
    noun = study.target.name.replace("_", " ") if study.target.achieved else noun
    if math.isfinite(best.spread):
        return f"the {noun} has a floor of {shown(best.spread)}"
    return f"the {noun} is always infinite"


def _fixed_too_small(fact: facts.FixedTooSmall, scenario: "Scenario") -> str:
    fixed, free = scenario.study.allocation.fixed, scenario.study.allocation.size
    assert fixed
    reason = f"{UNATTAINABLE}with {fixed.label} = {scenario.allocation_number:.0f} {_best(fact.best, scenario)}"
    if fact.needed:
        return f"{reason}; even with a very large {free.label}, {fixed.label} must be at least {fact.needed}"
    return reason


def _usable_designs(fact: facts.UsableDesigns) -> str:
    designs = []
    if fact.equal:
        designs.append(f"equal groups of {fact.equal[0]}")
    if fact.unequal:
        designs.append("N1 = {} with N2 = {}".format(*fact.unequal))
    return f"{', or '.join(designs)}, would do instead"
