"""The sentences about one proportion.

The standalone file runs them on formulas, so they choose with `either` or `np.where`, and never with `if` on a value.
"""

from typing import Any, NamedTuple

import numpy as np

from ..facts import FEW_CLUSTERS, SMALL_COUNT
from ..intervals.limits import LOWER, TWO_SIDED
from ..wording import digits, findings, sentences
from ..wording.digits import Number, either
from ..wording.sentences import VERSION

_MOST_PLACES, _MOST_ADDED_PLACES = 9, 2

ANY_SIZE = "every size meets the target"
FEW_FOR_WALD = f"Wald's interval is unreliable with under {SMALL_COUNT} events or non-events; Wilson's is safer"
WHOLE_POPULATION = "this is the whole population"
ALL_ON_ONE_SIDE = (
    "at 0% or 100% the whole interval lies on one side, and so reaches twice the margin of error; a one-sided limit "
    "may be what you want"
)
LEFT_OUT = "the interval leaves out the proportion itself"


# Figures


def places_for(lower: Number, upper: Number, width: Number) -> Number:
    """Give the decimals of an interval in percent: two digits of its width, and more if a limit would read as 0."""
    of_width = 1 - digits.magnitude(100 * np.where(np.abs(width) > 0, width, 1))
    usual = np.minimum(np.maximum(of_width, 1), _MOST_PLACES)
    from_an_end = np.minimum(np.where(lower > 0, lower, 1), np.where(1 - upper > 0, 1 - upper, 1))
    return np.minimum(np.maximum(usual, -digits.magnitude(100 * from_an_end)), usual + _MOST_ADDED_PLACES)


def percent(share: Number, places: Number) -> str:
    return f"{digits.to_places(100 * share, places)}%"


def points(distance: Number, places: Number) -> str:
    number = digits.rounded(100 * np.abs(distance), places)
    return f"{digits.up_to_places(number, places)} percentage {either(np.abs(number - 1) > 0, 'points', 'point')}"


class Ends(NamedTuple):
    """An interval's limits, in words."""

    lower: str
    upper: str

    def of(self, interval: str) -> str:
        if interval == TWO_SIDED:
            return f"{self.lower} to {self.upper}"
        return self.lower if interval == LOWER else self.upper


def subjects(n: str, dropout: Number = 0) -> str:
    return f"{n} {sentences.evaluable(dropout)}subjects"


# An estimate


def expectation(p: str, population: str, is_finite: Any) -> str:
    return f"We expect a proportion of {p}{either(is_finite, f' in a population of {population}')}."


def design_effect(deff: Number) -> str:
    return f"We allow for a design effect of {digits.typed(deff)}."


def precision(
    sample: str, interval: str, level: str, method: str, is_finite: Any, deff: Number, ends: Ends, margin: str
) -> str:
    # The sentence on a design effect parts "its" from the proportion.
    whose = either(deff > 1, "the proportion's", "its")
    corrected = either(is_finite, ", and a finite population correction")
    how_far = f"a margin of error of {margin}" if interval == TWO_SIDED else f"which is {margin} from the estimate"
    return (
        f"With {sample}, {whose} {sentences.interval_name(interval, level)} ({method}{corrected}) will be about "
        f"{ends.of(interval)}, {how_far} ({VERSION})."
    )


def only_if_as_expected(p: Number) -> str:
    """At 0% or 100%, a single subject can spoil the plan."""
    who = either(p > 0, "every", "no")
    return either(p * (1 - p) > 0, "", f"That holds only if {who} subject has the outcome.")


def t_is_wider(ratio: float) -> str:
    effect = f"widens the interval by about {100 * (ratio - 1):.0f}%"
    return f"with under {FEW_CLUSTERS} clusters the analysis needs a t quantile, which {effect}"


def census(population: str) -> str:
    return f"All {population} will be studied, so there is no sampling error ({VERSION})."


def too_few_to_enrol(population: str, dropout: Number) -> str:
    return f"with {digits.percentage(dropout)} dropout, even enrolling all {population} would not leave so many"


def enrolment(enrolled: str, dropout: Number, is_possible: Any = True, population: str = "") -> str:
    impossible = f"But {too_few_to_enrol(population, dropout)}."
    return either(dropout > 0, either(is_possible, sentences.enrolment(subjects(enrolled), dropout), impossible))


def to_enrol(enrolled: str, dropout: Number) -> str:
    return f"Enrol {enrolled}, for {digits.percentage(dropout)} dropout"


def expected_interval(interval: str, level: str, ends: Ends) -> str:
    what = f"{level} interval" if interval == TWO_SIDED else f"one-sided {level} {interval} limit"
    return f"Expected {what}: {ends.of(interval)}"


def by_calculators(size: str) -> str:
    return f"Most calculators say {size}: they use Wald's formula, whichever interval is to be reported"


# A test


def assumption(p: str) -> str:
    return f"We expect a proportion of {p}, in a single group."


def aim(limit: str, is_higher: Any) -> str:
    """Follow an answer with what the study would show, so that two swapped rates do not go unseen."""
    return f"to show a proportion {either(is_higher, 'above', 'below')} {limit}"


def hypothesis(limit: str, is_higher: Any, is_two_sided: Any, alpha: str, test: str) -> str:
    null = either(is_two_sided, limit, f"{limit} or {either(is_higher, 'less', 'more')}")
    sides = either(is_two_sided, "two-sided", "one-sided")
    return f"The null hypothesis that it is {null} is tested at the {sides} {alpha} level, by {test}."


def chance(power: Number, wanted: Number) -> str:
    return either(power > 0, digits.chance(power, wanted), "0%")


def rule(count: Number, n: Number, is_higher: Any) -> str:
    """Give the counts that succeed, as in "13 or more responses among 38"."""
    figure = digits.count(count)
    higher = either(count < n, f"{figure} or more responses", f"{figure} responses")
    lower = either(count > 0, f"{figure} or fewer events", "no events")
    return f"{either(is_higher, higher, lower)} among {digits.count(n)}"


def success(its_rule: str, type1_error: str) -> str:
    return f"The study succeeds with {its_rule}, for which the real one-sided type I error is {type1_error}."


CANNOT_SUCCEED = "no result would be significant with so few subjects"


def exactly(is_size: Any, wanted: Number) -> str:
    lasts = either(is_size, f", and is at least {digits.percentage(wanted)} at every larger size too")
    return f"The power is exact, from the binomial distribution{lasts} ({VERSION})."


def about_first_size(first: Number, n: Number, wanted: Number) -> str:
    return (
        f"PASS and A'Hern's tables would give {digits.count(first)}, the first size to reach "
        f"{digits.percentage(wanted)}. The power falls short again as late as {digits.count(n - 1)}, so "
        f"{digits.count(n)} is safer"
    )


# A finished study


def confidence_interval(interval: str, level: str, ends: Ends) -> str:
    what = f"{level} CI" if interval == TWO_SIDED else f"one-sided {level} {interval} confidence limit"
    return f"{what} {ends.of(interval)}"


def finding(x: Number, n: Number, estimate: str, its_interval: str, method: str) -> str:
    counted = f"{findings.number_of_events(x)} of {digits.count(n)} {either(n > 1, 'subjects', 'subject')}"
    return f"The outcome occurred in {counted}: {estimate} ({its_interval}). The interval is by {method}."
