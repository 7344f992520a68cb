"""The sentences of a statement, in a protocol's order. As in `digits`, none branches with `if` on a value."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._version import __version__
from ..intervals.limits import LOWER, TWO_SIDED
from ..intervals.measures import Measure
from ..planning.enrolment import ClusterEnrolment
from ..study import allocations
from ..study.allocations import Allocation
from ..study.checked_study import Study
from ..study.power import CORRECTED, POOLED, UNPOOLED, Approximation
from ..study.targets import NONINFERIORITY
from . import digits
from .digits import Number, either
from .vocabulary import DETECTABLE, Vocabulary, effect_sought

# Events are few when a group expects under this many, of an outcome whose proportion is under this: in either way.
_FEW_EVENTS = ((50, 0.2), (200, 0.05))


class Sizes(NamedTuple):
    """Numbers of subjects or clusters, already in digits."""

    first: str
    second: str
    total: str
    are_equal: Any

    @classmethod
    def of(cls, first: Number, second: Number) -> "Sizes":
        return cls(digits.count(first), digits.count(second), digits.count(first + second), np.abs(first - second) < 1)

    def in_prose(self, words: Vocabulary, adjective: str = "") -> str:
        each, named = (
            f"{self.first} {adjective}subjects in each group",
            words.sizes.format(self.first, self.second, adjective),
        )
        return f"{either(self.are_equal & words.says_each_group, each, named)} ({self.total} in all)"

    def in_brief(self, words: Vocabulary) -> str:
        each, named = f"{self.first} in each group", words.brief_sizes.format(self.first, self.second)
        return f"{either(self.are_equal & words.says_each_group, each, named)}, {self.total} in all"


def evaluable(dropout: Number) -> str:
    return either(dropout > 0, "evaluable ")


# Assumptions


def assumption(words: Vocabulary, measure: Measure, p1: str, p2: str, effect: str, are_alike: Any) -> str:
    return either(
        are_alike,
        f"We assume {words.assumed_alike.format(p2)}.",
        f"We assume {words.assumed.format(p1, p2)}, {measure.with_article} of {effect}.",
    )


def assumption_of_p2(words: Vocabulary, p2: str) -> str:
    """State P2 alone, for a plan that solves for the effect."""
    return f"We assume {words.assumed_of_second.format(p2)}."


APPROXIMATION = "Each group's counts are divided by it, which is an approximation."


def design_effect(deff: Number) -> str:
    return f"We allow for a design effect of {digits.typed(deff)}. {APPROXIMATION}"


def clustering(size: Number, icc: Number, variation: Number, deff: Number, dropout: Number) -> str:
    varying = either(variation > 0, f" on average (coefficient of variation {digits.typed(variation)})")
    return (
        f"Clusters have {digits.typed(size)} {evaluable(dropout)}{either(size > 1, 'subjects', 'subject')}{varying}, "
        f"and an intracluster correlation of {digits.typed(icc)}. "
        f"The design effect is {digits.significant(deff)}."
    )


def pilot(words: Vocabulary, first: float | None, second: float | None) -> str:
    sources = [
        f"{digits.count(size)} {'subjects' if size > 1 else 'subject'} for {group}"
        for size, group in zip((first, second), words.groups)
        if size
    ]
    return f"We allow for error in these figures, which come from a pilot with {' and '.join(sources)}."


# Method


def comparison(words: Vocabulary, measure: Measure) -> str:
    first, second = words.names
    if measure.one_minus:
        return f"1 minus the {measure.one_minus.noun}, {first} over {second}"
    return f"{first} over {second}" if measure.is_ratio else f"{first} minus {second}"


def interval_name(interval: str, level: str) -> str:
    """Name an interval by its sides and its level, which is empty when it is solved for."""
    confidence = f"{level} confidence" if level else "confidence"
    return f"two-sided {confidence} interval" if interval == TWO_SIDED else f"one-sided {interval} {confidence} limit"


def interval_in_full(words: Vocabulary, measure: Measure, name: str, method: str) -> str:
    return f"{name} for the {measure.noun} ({comparison(words, measure)}; {method})"


T_INTERVAL = "a t interval on the clusters"


def by_t_test(clusters: int) -> str:
    df = digits.count(clusters - 2)
    return f"The groups will be compared by a t test on the clusters, with {df} degrees of freedom."


def reporting(interval: str) -> str:
    return f"We will report a {interval}."


# Size


def _fixed(group: int) -> Callable[[Vocabulary, Number], str]:
    return lambda words, size: f"The size of {words.groups[group]} is fixed at {digits.count(size)}."


def _ratio(words: Vocabulary, r: Number) -> str:
    ratio = either(r >= 1, f"1:{digits.typed(r)}", f"{digits.typed(1 / r)}:1")
    return f"The groups are in the ratio {ratio} ({words.names[0]} to {words.names[1]})."


def _share(words: Vocabulary, percent: Number) -> str:
    return f"Of all subjects, {digits.typed(percent)}% are in {words.groups[0]}."


def _prices(words: Vocabulary, cost_ratio: Number) -> str:
    how_much = either(cost_ratio == 1, "the same", f"{digits.typed(cost_ratio)} times as much")
    return f"Each {words.subjects[0]} costs {how_much} as each {words.subjects[1]}."


# For a size that is solved for. Equal groups need no sentence.
ALLOCATION_SENTENCES: dict[Allocation, Callable[[Vocabulary, Number], str]] = {
    allocations.FIXED_N1: _fixed(0),
    allocations.FIXED_N2: _fixed(1),
    allocations.RATIO: _ratio,
    allocations.PERCENT: _share,
    allocations.CHEAPEST: _prices,
}


def size_needed(subjects: str) -> str:
    return f"The study needs {subjects}."


def size_for_power(subjects: str, wanted: Number, power: str) -> str:
    return f"For a power of at least {digits.percentage(wanted)}, the study needs {subjects}. Its power is {power}."


def power_of_clusters(wanted: float, power: str) -> str:
    return f"That gives a power of {power}, for a target of at least {digits.percentage(wanted)}."


def by_design_effect_alone(subjects: str) -> str:
    return f"The design effect alone calls for {subjects}; the rest allows for whole clusters and for the t test."


def size_for_average_power(subjects: str, wanted: float) -> str:
    return f"For an average power of at least {digits.percentage(wanted)}, the study needs {subjects}."


def both_powers(average: str, as_stated: str) -> str:
    return (
        f"Averaged over the pilot's uncertainty, the power is {average} (the assurance). "
        f"At the stated proportions it is {as_stated}."
    )


def size_for_assurance(subjects: str, wanted: float, assurance: str) -> str:
    return (
        f"To meet it with a probability of at least {digits.percentage(wanted)}, the study needs {subjects}. "
        f"That probability (the assurance) is then {assurance}."
    )


def size_given(subjects: str) -> str:
    return f"The study has {subjects}."


def effect_found(words: Vocabulary, study: Study, power: str, effect: str, p1: str) -> str:
    measure, sought, its_p1 = study.measure, effect_sought(study), f"or {p1} in {words.groups[0]}"
    if sought == DETECTABLE:
        smallest = f"{measure.with_article} of {effect}"
        return f"The smallest effect that it can detect with {power} power is {smallest}, {its_p1}."
    goal = "non-inferiority is still shown" if study.target is NONINFERIORITY else "the study still succeeds"
    return f"The {sought} {measure.noun} at which {goal} with {power} power is {effect}, {its_p1}."


def level_found(level: float) -> str:
    return f"The target is met at confidence levels up to {digits.level_found(level)}."


def cost(words: Vocabulary, total: float, saving: float | None) -> str:
    spent = f"The cost is that of {total:,.12g} {words.subjects[1]}s"
    return f"{spent}, {digits.significant(100 * saving, 2)}% less than with equal groups." if saving else f"{spent}."


CHEAPEST = "These sizes are the cheapest that meet the target."
CHEAPEST_RATIO = "The groups keep the ratio that is cheapest for a sample that matches the assumptions."


def events_are_few(fewest_events: Number, rarest: Number) -> Number:
    uncommon, rare = (np.maximum(fewest_events / events, rarest / share) for events, share in _FEW_EVENTS)
    return np.minimum(uncommon, rare) < 1


def expected_events(words: Vocabulary, first: Number, second: Number) -> str:
    # Both keep a decimal if either would be a bare 0 or 1 before a plural.
    are_whole = np.minimum(first, second) >= 1.5
    figures = (either(are_whole, digits.count(events), digits.to_places(events, 1)) for events in (first, second))
    return f"We expect about {words.events.format(*figures)}."


# What the sample will show


def limits(measure: Measure, interval: str, lower: str, upper: str) -> str:
    if interval == TWO_SIDED:
        return f"{lower} to {upper}{digits.limit_unit(measure)}"
    return f"{lower if interval == LOWER else upper}{digits.limit_unit(measure)}"


def as_planned(interval: str, its_limits: str) -> str:
    what = "an interval from" if interval == TWO_SIDED else "a limit of"
    return f"A sample that matches the assumptions gives {what} {its_limits}."


def width_found(measure: Measure, interval: str, width: Number) -> str:
    size = digits.distance_found(measure, np.abs(width))
    if interval == TWO_SIDED:
        return either(width < digits.INFINITE, f"Its width is {size}.")
    towards, away = ("below", "above") if interval == LOWER else ("above", "below")
    return either(width < digits.INFINITE, f"That is {size} {either(width >= 0, towards, away)} the estimate.")


def verdict(is_met: Any) -> str:
    return either(is_met, "That meets the target.", "That misses the target.")


def chance_of_target(chance: str | None) -> str:
    if chance is None:
        return "A real sample will vary, and may miss the target."
    return f"Allowing for sampling variation, the chance of meeting the target is {chance}."


def chance_of_width(chance: str) -> str:
    return f"Allowing for sampling variation, the chance of being at least this precise is {chance}."


T_INTERVAL_IS_WIDER = "That is by the design effect alone, and the t interval will be wider."
NOT_FOR_POWER = "The size was chosen to suit such a sample, and not to reach a stated power."
MAY_FALL_SHORT = "A real sample may well fall short."


def power_found(power: str) -> str:
    return f"The power is {power}."


def real_level(real: float, nominal: float) -> str:
    return f"real type I error is {digits.error_rate(real)}, against a nominal {digits.percentage(nominal)} (one-sided)"


def not_valid(real: float, nominal: float) -> str:
    return f"The test is not valid at these sizes: its {real_level(real, nominal)}."


def valid_instead(subjects: str, other_method: str, type1_error: float) -> str:
    by = f" and {other_method}" if other_method else ""
    return f"It is valid with {subjects}{by}, where that error is {digits.error_rate(type1_error)}."


FALLS_SHORT = "Even a sample that matches the assumptions misses the target."


def coverage(measure: Measure, chance: float) -> str:
    return f"The chance that the interval contains the true {measure.noun} (its coverage) is {digits.chance(chance)}."


# Enrolment


def enrolment(subjects: str, dropout: Number) -> str:
    return f"To allow for {digits.percentage(dropout)} dropout, we will enrol {subjects}."


def clusters_in(words: Vocabulary, clusters: Sizes, first: Number) -> str:
    unit = either(first > 1, "clusters", "cluster")
    unequal = f"{clusters.first} {unit} in {words.groups[0]} and {clusters.second} in {words.groups[1]}"
    return either(clusters.are_equal, f"{clusters.first} {unit} in each group", unequal)


def in_a_cluster(clustered: ClusterEnrolment) -> str:
    number = digits.up_to_places(clustered.in_each, np.where(clustered.in_each < 10, 2, 1))
    return either(clustered.is_average, f"{number} on average", digits.count(clustered.in_each))


def cluster_enrolment(clusters: str, in_each: str, is_short: Any, subjects: str, dropout: Number) -> str:
    we_will = either(dropout > 0, f"To allow for {digits.percentage(dropout)} dropout, we will", "We will")
    return either(
        is_short,
        f"These sizes are not whole clusters: there will be {clusters}, and not all will be full. "
        f"{we_will} enrol {subjects}.",
        f"There will be {clusters}. {we_will} enrol {in_each} in each cluster, which makes {subjects}.",
    )


# How it was computed

VERSION = f"ciprop {__version__}"
_FORMULA_NAMES = {
    POOLED: "the normal approximation with pooled variance",
    UNPOOLED: "the normal approximation with unpooled variance",
    CORRECTED: "the normal approximation with pooled variance and a continuity correction",
}
AS_PLANNED = f"The size is solved exactly for the assumed proportions ({VERSION})."
CALCULATED = f"The calculation was made with {VERSION}."


def by_formula(approximation: Approximation, is_size: Any, has_a_margin: Any) -> str:
    source = either(has_a_margin, ", in Farrington and Manning's form") if approximation is POOLED else ""
    return f"The {either(is_size, 'size', 'power')} comes from {_FORMULA_NAMES[approximation]}{source} ({VERSION})."


def exact_power(power: str) -> str:
    return f"Summed over the possible outcomes, the power of this test is {power}."


def by_sums(chance: str, has_design_effect: bool) -> str:
    if has_design_effect:
        return f"The {chance} is summed over the possible outcomes, as for independent subjects ({VERSION})."
    return f"The {chance} is exact, summed over the possible outcomes ({VERSION})."


def for_clusters(approximation: Approximation | None) -> str:
    source = f"comes from {_FORMULA_NAMES[approximation]}" if approximation else "is summed over the possible outcomes"
    return f"The power {source}, and allows for the design effect and the t test's degrees of freedom ({VERSION})."


def no_statement(why: str) -> str:
    return f"No statement is given: {why}."


def noted(notes: str) -> str:
    return f"Note: {notes}."


# With no answer


def chance_wanted(name: str, wanted: float) -> str:
    return f"The {name} is to be at least {digits.percentage(wanted)}."


def unattainable(why: str) -> str:
    return f"This is unattainable: {why}."


def not_computed(why: str) -> str:
    return f"There may be an answer, but ciprop did not compute it: {why}."
