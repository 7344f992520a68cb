"""A note for each fact: what a statistician would warn of, and why a scenario has no answer."""

import math
from collections.abc import Callable
from typing import Any

from .. import facts
from ..intervals.limits import TWO_SIDED
from ..planning.results import Result
from ..planning.scenarios import Scenario
from ..study import unknowns
from ..study.targets import EQUIVALENCE, FOLD, HALF_WIDTH, NONINFERIORITY, RELATIVE_PRECISION, Aim
from ..typed import choices
from ..typed.caps import MAX_SIZE, MAX_VARIANCE
from . import digits, sentences
from .digits import Number, either
from .vocabulary import chance_name

# A floor may lie just above its target.
_FLOOR_DIGITS = 4
# The note of a scenario with no answer starts with one of these.
UNATTAINABLE, NOT_COMPUTED = "Unattainable: ", "Not computed: "
# The notes that have no figure in them.
PLAIN_NOTES: dict[type[facts.Fact], str] = {
    facts.TooLarge: f"{UNATTAINABLE}a group would need more than {MAX_SIZE:,} subjects, the most that ciprop considers",
    facts.NoConfidence: f"{UNATTAINABLE}at these sizes the target is missed at every confidence level",
    facts.AnyConfidence: "the target is met at every confidence level; the highest allowed is shown",
    facts.AnySize: "every size meets the target",
    facts.TargetMet: "the target is met if the sample matches the assumptions",
    facts.TargetMissed: "the target is missed even if the sample matches the assumptions",
    facts.NegativeLimit: "the lower limit is negative",
    facts.LimitAboveAll: "the upper limit is above 100%",
    facts.EffectLeftOut: "the interval leaves out the planned effect",
    facts.NotPower: "this is not a power calculation: it takes the sample to match the assumptions",
    facts.PowerIsApproximate: "with a design effect, the power is approximate",
    facts.WaldIsNotPearson: f"this is the power of the Wald test; {choices.USUAL_TESTS['pearson']}",
    facts.NotWholeClusters: "the given sizes are not whole clusters",
    facts.FewClusters: (
        f"with under {facts.FEW_CLUSTERS} clusters in a group, the analysis should use a t quantile, and one or two "
        "more clusters in each group are advisable"
    ),
    **dict.fromkeys(
        (facts.TooFewClusters, facts.TooFewClustersToState),
        f"with under {facts.TOO_FEW_CLUSTERS} clusters in a group, the study cannot be analysed reliably; use more "
        "clusters, even if they are smaller",
    ),
    facts.NoClustersSuffice: (
        "the power is unattainable by a t test on the clusters, however many the other group has; give the fixed group "
        "more clusters"
    ),
    facts.NotIndependent: (
        "assurance and coverage are not computed with a design effect: they hold for independent subjects"
    ),
}
# In these notes, all that follows the first clause tells the author what to type.
_END_IN_ADVICE = (
    facts.AlphaIsTwoSided,
    facts.BothSides,
    facts.MarginMayBeAShare,
    facts.NotPower,
    facts.OtherGroupSolvedFor,
    facts.PowerAtTheLimit,
    facts.UnlikelyMargin,
    facts.WaldIsNotPearson,
)


def small_count(count: Number, deff: Number) -> str:
    return (
        f"one group is expected to have under {facts.SMALL_COUNT} events or non-events ({digits.significant(count)}"
        f"{either(deff > 1, ' after the design effect')}), which is few for a large-sample method"
    )


def margin_is_a_ratio(share: Number, is_equivalence: Any, is_lower: Any) -> str:
    percentage, more, less = digits.percentage(share), digits.typed(1 + share), digits.typed(1 - share)
    meant = either(is_equivalence, f"either way, give {more}", f"worse, give {either(is_lower, less, more)}")
    return f"the margin is read as a ratio; for {percentage} {meant}"


def unlikely_margin(limit: Number, setting: str) -> str:
    return (
        f"a non-inferiority margin at a ratio of {digits.significant(limit)} is probably a slip, since 10% worse is a "
        f"ratio of 0.9 or 1.1; to test against so wide a value on purpose, state it as {setting}"
    )


def sized_to_show(aim: Aim) -> str:
    side = either(aim.is_lower, "above", "below")
    return f"this plan is to show that the {aim.measure.noun} is {side} {digits.effect(aim.measure, aim.value)}"


def efficacy_shown_low(aim: Aim) -> str:
    return f"{sized_to_show(aim)}, and not that the vaccine works"


def impossible_null(p1: Number, is_margin: Any) -> str:
    what, why = either(is_margin, "margin", "limit"), either(is_margin, "direction", "side")
    return (
        f"at the {what} P1 would be {digits.significant(100 * p1)}%, which leaves nothing to rule out; "
        f"that is usually the mark of a wrong {why}"
    )


def chance_figure(scenario: Scenario, chance: float) -> str:
    """A scenario's power or assurance, in digits that promise no more than it has."""
    shown = digits.rough_chance if scenario.has_design_effect else digits.chance
    return shown(chance, scenario.given.get("assurance", 0))


def note(fact: facts.Fact, scenario: Scenario, called: Callable[[str], str] = str) -> str:
    """Put a fact in words. `called` names a setting. Sizes have no separators, so that they can be typed back in."""
    match fact:
        case facts.FixedTooSmall():
            return _fixed_too_small(fact, scenario)
        case facts.UsableDesigns():
            return _usable_designs(fact)
        case facts.LevelsOff(level):
            return UNATTAINABLE + _levels_off(level, scenario)
        case facts.BeyondSums():
            return _beyond_sums(fact, scenario)
        case facts.PowerOutOfReach(most):
            return f"{UNATTAINABLE}no effect has that power at these sizes; the most is {chance_figure(scenario, most)}"
        case facts.PowerAtTheLimit(power):
            figure = chance_figure(scenario, power)
            return f"{UNATTAINABLE}even the effect nearest the limit has a power of {figure}; ask for more"
        case facts.InvalidTest():
            return _invalid_test(fact, scenario)
        case facts.LiberalTest(real, nominal):
            return f"the test's {sentences.real_level(real, nominal)}"
        case facts.PowerIsAveraged(as_stated):
            return (
                "with a pilot, the assurance is the power averaged over the pilot's uncertainty; at the stated "
                f"proportions the power is {digits.chance(as_stated)}"
            )
        case facts.OtherGroupSolvedFor():
            return (
                f"{scenario.study.allocation.size.label} was solved for; for the power with "
                f"{scenario.allocation_number:.0f} in each group, give that as {called('n1')}, and "
                f"{called('solve_for')} power"
            )
        case facts.AlphaIsTwoSided():
            side = "lower" if scenario.aim.is_lower else "upper"
            return (
                f"{called('alpha')} is read as two-sided, and half of it tests the limit; if it is one-sided, give "
                f"{called('interval')} {side}"
            )
        case facts.MarginMayBeAShare(share):
            return margin_is_a_ratio(share, scenario.study.target is EQUIVALENCE, scenario.aim.is_lower)
        case facts.UnlikelyMargin():
            return unlikely_margin(scenario.aim.value, called("limit"))
        case facts.ByTTest((first, second), to_enrol, power):
            figures = f"{first} + {second} clusters, {to_enrol} to enrol, power {chance_figure(scenario, power)}"
            return f"by a t test: {figures}; N1, N2 and any other power are by the design effect alone"
        case facts.EffectLacksPower(None):
            return "no effect has the wanted power by a t test on so few clusters"
        case facts.EffectLacksPower(needed):
            effect = f"{scenario.study.measure.with_article} of {digits.effect(scenario.study.measure, needed, False)}"
            return f"for the wanted power, that test needs {effect}"
        case facts.AnySizeAssured():
            return f"even the smallest size reaches the {_chance(scenario)}, often through samples with an empty cell"
        case facts.EqualIsCheaper():
            return f"for this {_chance(scenario)}, equal groups cost less than the ratio that is cheapest as planned"
        case facts.WrongSide():
            aim = scenario.aim
            limit, effect = (digits.effect(aim.measure, one, False) for one in (aim.value, scenario.proportions.effect))
            return (
                f"{UNATTAINABLE}with direction {scenario.study.direction} the {aim.measure.noun} must be "
                f"{'above' if aim.is_lower else 'below'} {limit}, and it is {effect}"
            )
        case facts.BothSides():
            return f"{sized_to_show(scenario.aim)}, and other rows the opposite; give direction to test one side only"
        case facts.EfficacyShownLow():
            return efficacy_shown_low(scenario.aim)
        case facts.ImpossibleNull(p1):
            return impossible_null(p1, scenario.study.target is NONINFERIORITY)
        case facts.WaldIsNotPearson() if scenario.method.key == "wald_cc":
            return f"this is the power of a corrected Wald test; {choices.USUAL_TESTS['yates']}"
        case facts.ExactPowerIsLess(power):
            return (
                f"the exact power of method {scenario.method.key} at these sizes is {chance_figure(scenario, power)}, "
                "over a point short of the formula's"
            )
        case facts.WidensAgain(size) if scenario.study.approximation:
            return f"the formula's power falls again as the other group grows, and is too low when that has {size}"
        case facts.WidensAgain(size):
            return f"the interval widens again as the other group grows, and misses the target when that has {size}"
        case facts.SmallCount(count):
            return small_count(count, scenario.deff)
        case facts.NotPower() if scenario.study.solve_for is unknowns.SIZE:
            return f"{PLAIN_NOTES[facts.NotPower]}; for one, give power, such as 80%"
        case facts.NotSummed(pilot_span):
            what = f"{_chance(scenario)} {'with a pilot' if pilot_span else 'and coverage'}"
            return f"ciprop computes {what} only while {_sum_limit(pilot_span)}, which is its own limit"
        case facts.LowCoverage(coverage):
            return f"coverage is {digits.chance(coverage)}, more than a point below the confidence level"
        case facts.Doubt(setting, reading):
            return f"{called(setting)} {reading}"
    return PLAIN_NOTES[type(fact)]


def notes_of(result: Result, called: Callable[[str], str] = str) -> list[str]:
    return [note(fact, result.scenario, called) for fact in result.facts]


def caution(fact: facts.Fact, scenario: Scenario) -> str:
    """Give the note without its advice on what to type, for a reader who does not use ciprop."""
    said = note(fact, scenario)
    return said.partition("; ")[0] if isinstance(fact, _END_IN_ADVICE) else said


def _chance(scenario: Scenario) -> str:
    """Name the setting for a wanted chance as the plan did, and otherwise call a test's chance its power."""
    study = scenario.study
    return "power" if study.is_test and "assurance" not in study.as_given else "assurance"


def _sum_limit(pilot_span: int | None) -> str:
    if pilot_span:
        return f"a group's likely counts span at most {pilot_span:,}, as in any group of up to {pilot_span:,}"
    return f"np(1-p) is at most {MAX_VARIANCE:,} in each group"


def _invalid_test(fact: facts.InvalidTest, scenario: Scenario) -> str:
    said = f"the test is not valid at these sizes: its {sentences.real_level(fact.real, fact.nominal)}"
    if not fact.instead:
        return said
    method, (n1, n2), type1_error = fact.instead
    sizes = f"equal groups of {n1}" if n1 == n2 else f"N1 = {n1} and N2 = {n2}"
    by = "" if method is scenario.method else f" by method {method.key}"
    return f"{said}; it is valid{by} with {sizes}, where that error is {digits.error_rate(type1_error)}"


def _levels_off(level: float, scenario: Scenario) -> str:
    return (
        f"{_chance(scenario)} levels off at {chance_figure(scenario, level)}, as the pilot leaves the true effect in "
        "doubt; a larger pilot is what would help"
    )


def _beyond_sums(fact: facts.BeyondSums, scenario: Scenario) -> str:
    limit, chance = _sum_limit(fact.pilot_span), _chance(scenario)
    parts = [f"{NOT_COMPUTED}the size is beyond ciprop's own limit for {chance}, which is that {limit}"]
    if fact.without_assurance:
        parts.append("without {}, the sizes are N1 = {} and N2 = {}".format(chance, *fact.without_assurance))
    if fact.limiting_assurance < 1:
        parts.append(_levels_off(fact.limiting_assurance, scenario))
    if fact.approximate:
        parts.append("a normal approximation gives about N1 = {} and N2 = {} with it".format(*fact.approximate))
    return "; ".join(parts)


def _floor(floor: facts.Floor, scenario: Scenario) -> str:
    """Say how good the interval can be at best, in the target's own terms."""
    study, measure = scenario.study, scenario.study.measure
    assert study.target
    if study.target.is_test:
        span = floor.upper - floor.lower if study.interval == TWO_SIDED else floor.spread
        lower, upper = digits.both_limits(measure, floor.lower, floor.upper, span)
        what = "interval" if study.interval == TWO_SIDED else f"{study.interval} limit"
        return f"the {what} is at best {sentences.limits(measure, study.interval, lower, upper)}"
    what = "width" if study.interval == TWO_SIDED else "distance from the estimate"
    shown = digits.distance_found(measure, floor.spread, _FLOOR_DIGITS)
    if study.target is HALF_WIDTH and study.interval == TWO_SIDED:
        what = "margin of error"
    elif study.target is RELATIVE_PRECISION:
        what, shown = "relative precision", f"{digits.significant(100 * floor.spread, _FLOOR_DIGITS)}%"
    elif study.target is FOLD:
        what = "upper limit over the lower"
    return f"the {what} has a floor of {shown}" if math.isfinite(floor.spread) else f"the {what} is always infinite"


def _best(best: facts.Floor | facts.Ceiling, scenario: Scenario) -> str:
    if isinstance(best, facts.Floor):
        return _floor(best, scenario)
    figure = chance_figure(scenario, best.assurance)
    return f"the {chance_name(scenario.study)} is only {figure} even with a very large other group"


def _fixed_too_small(fact: facts.FixedTooSmall, scenario: Scenario) -> str:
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
