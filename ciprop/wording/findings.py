"""What a finished study found, in a paper's words. As in `digits`, no function branches with `if` on a value."""

from functools import reduce
from typing import Any

import numpy as np

from ..facts import SMALL_COUNT
from ..intervals.limits import LOWER, TWO_SIDED, UPPER
from ..intervals.measures import Measure
from ..intervals.methods import FISHER, FISHERS_METHOD, Method
from ..study.study_types import CASE_CONTROL, TRIAL, StudyType
from . import digits, vocabulary
from .digits import Number, either

# A p-value outside these is given only as beyond them, as journals ask.
SMALLEST_P, LARGEST_P = 0.001, 0.99
MOST_PLACES = 8
LEVEL_IS_NOT_ALPHA = "the confidence level is under 50%: it is not alpha"


# Figures


def _places_to_tell_apart(value: Number, threshold: Number, places: Number) -> Number:
    """Add decimals where rounding would put a value on the threshold that it is judged by, as 0.0496 is by 0.05."""
    first_different = -digits.magnitude(value - threshold)
    is_hidden = np.abs(digits.rounded(value, places) - threshold) < 10.0 ** -(MOST_PLACES + 1)
    return np.where(is_hidden & (first_different <= MOST_PLACES), np.maximum(first_different, places), places)


def p_value_places(p: Number, alpha: Number) -> Number:
    """Give three decimals under 0.1, and two from there on."""
    return _places_to_tell_apart(p, alpha, np.where(p < 0.1, 3, 2))


def p_value_figure(p: Number, alpha: Number, largest: float = LARGEST_P, equals: str = "") -> str:
    """Give "0.015" or "< 0.001", as in a table."""
    figure = either(p > largest, f"> {largest}", f"{equals}{digits.to_places(p, p_value_places(p, alpha))}")
    return either(p < SMALLEST_P, f"< {SMALLEST_P}", figure)


def p_value(p: Number, alpha: Number = 0.05, interval: str = TWO_SIDED) -> str:
    """Give "p = 0.015" or "p < 0.001"."""
    name, largest = ("p", LARGEST_P) if interval == TWO_SIDED else ("one-sided p", 0.5)
    return f"{name} {p_value_figure(p, alpha, largest, equals='= ')}"


def number_of_events(events: Number) -> str:
    return either(events - np.floor(events) > 0, digits.typed(events), digits.count(events))


def percent_of(events: Number, size: Number) -> str:
    """Give one decimal, or two digits of the rarer outcome if that takes more, so that only none is 0.0%."""
    rarer = 100 * np.minimum(events, size - events) / size
    places = np.where(rarer > 0, np.maximum(1 - digits.magnitude(rarer), 1), 1)
    return f"{digits.to_places(100 * events / size, places)}%"


def events_among(events: Number, size: Number) -> str:
    return f"{number_of_events(events)} of {digits.count(size)} ({percent_of(events, size)})"


def events_over(events: Number, size: Number) -> str:
    """Give "14/60 (23.3%)", as in a table."""
    return f"{digits.count(events)}/{digits.count(size)} ({percent_of(events, size)})"


def interval_places(
    measure: Measure, estimate: Number, lower: Number, upper: Number, null: Number, interval: str = TWO_SIDED
) -> Number:
    """Give the decimals that an estimate and its limits share. They show on which side of the null each limit is."""
    limits = {TWO_SIDED: (lower, upper), LOWER: (lower,), UPPER: (upper,)}[interval]
    # A one-sided interval has no width, so the distance from its limit to the estimate stands in.
    first, second, *_ = (np.minimum(np.maximum(end, -digits.INFINITE), digits.INFINITE) for end in (*limits, estimate))
    width = np.where(np.abs(second - first) > 0, np.abs(second - first), 1)
    places = reduce(np.maximum, (digits.limit_places(measure, value, width) for value in (estimate, *limits)))
    scale = 1 if measure.is_ratio else 100
    return reduce(np.maximum, (_places_to_tell_apart(scale * limit, scale * null, places) for limit in limits))


def nnt_interval(lower: Number, upper: Number) -> str:
    """Give the reciprocals of a difference's limits, which run through infinity where those span 0 (Altman 1998)."""

    def needed(difference: Number) -> str:
        nnt = 1 / np.maximum(np.abs(difference), 1 / digits.INFINITE)
        return either(np.abs(difference) > 0, digits.up_to_places(nnt, 2 - digits.magnitude(nnt)), "infinity")

    fewer, more = needed(lower), needed(upper)
    through_infinity = f"{fewer} to infinity for one event fewer, or {more} to infinity for one more"
    all_fewer = either(lower < 0, f"{fewer} to {more} for one event fewer", "none: both limits of the difference are 0")
    return either(upper > 0, either(lower < 0, through_infinity, f"{more} to {fewer} for one event more"), all_fewer)


# The sentence


def outcomes(
    first: str, second: str, kind: StudyType = TRIAL, groups: tuple[str, str] | None = None, what: str = ""
) -> str:
    """Say what was counted. `first` and `second` come from `events_among`, and `groups` from `in_group`."""
    one, other = groups or vocabulary.group_names(kind).after_counts
    what = what or ("Exposure was found" if kind is CASE_CONTROL else "The outcome occurred")
    return f"{what} in {first} {one} and {second} {other}"


def in_group(name: str) -> str:
    """Place subjects in a group that a file names, by a word or by a code such as 1."""
    return f"in the {name} group" if sum(map(str.isalpha, name)) > 1 else f"in group {name}"


def paired_outcomes(first: str, second: str, kind: StudyType = TRIAL, names: tuple[str, str] | None = None) -> str:
    if kind is CASE_CONTROL:
        return outcomes(first, second, kind, ("cases", "matched controls"))
    if names:
        return outcomes(first, second, kind, (f"pairs for '{names[0]}'", f"for '{names[1]}'"))
    return outcomes(first, second, kind, ("pairs under the first condition", "under the second"))


def confidence_interval(
    measure: Measure, confidence: Number, lower: Number, upper: Number, places: Number, interval: str = TWO_SIDED
) -> str:
    level = digits.percentage(confidence)
    if interval == TWO_SIDED:
        return f"{level} CI {digits.limit(measure, lower, places)} to {digits.limit(measure, upper, places)}"
    limit = digits.limit(measure, lower if interval == LOWER else upper, places)
    return f"one-sided {level} {interval} confidence limit {limit}"


def against(measure: Measure, null: Number) -> str:
    """Follow a p-value with the value that it tests, unless that is no effect."""
    tested = f" against {measure.with_article} of {digits.effect(measure, null)}"
    return either(np.abs(null - measure.no_effect) > 0, tested)


def estimate_with_unit(measure: Measure, estimate: Number, places: Number) -> str:
    return f"{digits.limit(measure, estimate, places)}{digits.limit_unit(measure)}"


def effect_found(measure: Measure, estimate: Number, places: Number, interval: str, test: str) -> str:
    """State an effect, with its interval from `confidence_interval` and its test from `p_value`."""
    return f"{measure.with_article} of {estimate_with_unit(measure, estimate, places)} ({interval}; {test})"


def finding(counted: str, effect: str, measure: Measure, is_defined: Any = True) -> str:
    """Join `outcomes` and `effect_found`. An estimate of 0/0 is not defined."""
    return f"{counted}: {either(is_defined, effect, f'the {measure.noun} is undefined')}."


def verdict(measure: Measure, lower: Number, upper: Number, null: Number, its_test: str = "") -> str:
    """Say whether an interval rules out the value that is tested. The side shows up a margin with the wrong sign."""
    value, is_above = f"{measure.with_article.capitalize()} of {digits.effect(measure, null)}", lower > null
    side, beyond = either(is_above, "above", "below"), either(is_above, "lower", "higher")
    clears = f"or {beyond} is ruled out, since the interval lies wholly {side} it{its_test}"
    return f"{value} {either(is_above | (upper < null), clears, 'is not ruled out, since the interval includes it')}."


def halved(p: Number, alpha: Number) -> str:
    """Follow a verdict with the one-sided p-value, which is what a trial with a margin reports."""
    return f" (one-sided {p_value(p / 2, alpha / 2)})"


def fishers_too(its_p_value: str, interval: str = TWO_SIDED) -> str:
    """Give the test that a referee asks for when counts are small."""
    test = name_of_test(FISHERS_METHOD, interval)
    return f"An expected count is under {SMALL_COUNT}, and {test} gives {its_p_value}."


def discordant_pairs(first_only: Number, second_only: Number) -> str:
    """Say where a paired odds ratio comes from, since the two percentages give another."""
    first, second = number_of_events(first_only), number_of_events(second_only)
    return f"The odds ratio is that of the discordant pairs, {first} to {second}."


def name_of_test(method: Method, interval: str) -> str:
    """Give the name of a method's test of no effect, or "" if it has none."""
    # R and SAS add up the less likely tables instead, which gives another p-value.
    is_doubled = interval == TWO_SIDED and method.test == FISHER
    return f"{method.test} with the smaller tail doubled" if is_doubled else method.test


def how_found(method: Method, test: str, deff: float | None = None) -> str:
    """Name the method of the interval and the p-value, whose `test` may be known by a name of its own."""
    sources = f"The interval and the p-value are by {method.phrase}"
    if test:
        sources = f"The interval is by {method.phrase}, and the p-value by {test}"
    return f"{sources}, on counts divided by a design effect of {digits.typed(deff)}." if deff else f"{sources}."
