"""A number as a sponsor reads it: as it was typed, or rounded to what matters.

A standalone planner runs the sentences on formulas in place of numbers. It replaces the functions marked
`singledispatch`, so the others choose with `either` or `np.where`, and never with `if` on a value.
"""

import math
import re
from decimal import ROUND_HALF_UP, Decimal
from functools import singledispatch
from typing import Any

import numpy as np

from .._numbers import as_shown
from ..intervals.measures import Measure

Number = Any  # a float, or a standalone planner's formula for one

# A number with more digits than this was not typed: it is a fraction such as 1/3, or a cell's result.
_MOST_TYPED_DIGITS = 12
_SIGNIFICANT_DIGITS, _MOST_DIGITS_OF_A_LIMIT = 3, 5
_MOST_PLACES, _MOST_PLACES_OF_A_SMALL_RATIO = 12, 6
# From here on, a number is written with an exponent; and from the second on, it stands for infinity.
_TOO_LONG, INFINITE = 1e12, 1e90
# A larger chance would be rounded to 100.0%.
NEARLY_CERTAIN = 0.9995
# Percentages closer than this differ only by a computer's rounding.
_NOISE = 1e-10
_HYPHEN_AS_MINUS = re.compile(r"(?<![^\s(])-(?=\d)")
MINUS = "\N{MINUS SIGN}"


def typeset(text: str) -> str:
    """Put true minus signs, since a workbook may break a line after a hyphen and leave a limit looking positive."""
    return _HYPHEN_AS_MINUS.sub(MINUS, text)


@singledispatch
def either(condition: Any, if_true: str, if_false: str = "") -> str:
    return if_true if condition else if_false


@singledispatch
def count(value: Number) -> str:
    return f"{value:,.0f}"


@singledispatch
def magnitude(value: Number) -> Number:
    """The power of ten of the first digit."""
    return math.floor(math.log10(min(max(abs(value), 1 / INFINITE), INFINITE)))


@singledispatch
def rounded(value: Number, places: Number) -> Number:
    """Halves go away from zero, as in a spreadsheet."""
    if not math.isfinite(value):
        return value
    scaled = Decimal(f"{value:.15g}").scaleb(int(places))
    return float(scaled.to_integral_value(ROUND_HALF_UP).scaleb(-int(places))) + 0.0


@singledispatch
def to_places(value: Number, places: Number) -> str:
    return f"{value:.3g}" if abs(value) >= _TOO_LONG else f"{rounded(value, places):.{int(places)}f}"


@singledispatch
def up_to_places(value: Number, places: Number) -> str:
    """Round to at most so many decimals, with no trailing zeros."""
    return f"{value:.3g}" if abs(value) >= _TOO_LONG else f"{Decimal(repr(rounded(value, places))).normalize():f}"


def _places_for(value: Number, digits: int = _SIGNIFICANT_DIGITS) -> Number:
    return digits - 1 - magnitude(value)


def significant(value: Number, digits: int = _SIGNIFICANT_DIGITS) -> str:
    return up_to_places(value, np.maximum(_places_for(value, digits), 0))


def _was_typed(value: Number) -> Any:
    return np.abs(rounded(value, _places_for(value, _MOST_TYPED_DIGITS)) - value) <= 1e-14 * np.abs(value)


def typed(value: Number) -> str:
    digits = np.where(_was_typed(value), _MOST_TYPED_DIGITS, _SIGNIFICANT_DIGITS)
    return up_to_places(value, np.maximum(digits - 1 - magnitude(value), 0))


def percentage(share: Number) -> str:
    return f"{typed(100 * share)}%"


def proportion(value: Number, is_given: Any = True) -> str:
    """One that was worked out keeps three digits of its rarer outcome."""
    places = _places_for(100 * np.minimum(value, 1 - value))
    exact = np.where(_was_typed(value), _MOST_PLACES, places)
    return f"{up_to_places(100 * value, np.where(is_given, exact, places))}%"


def percent_not_flattered(chance: Number, wanted: Number = 0, places: int = 1) -> Number:
    """A chance in percent, to the nearest digit, but never rounded up to the wanted value or to a multiple of 5."""
    exact = 100 * chance + _NOISE
    nearest = rounded(100 * chance, places)
    is_round = np.abs(nearest - 5 * rounded(nearest / 5, 0)) < _NOISE
    seems_reached = (chance < wanted) & (nearest + _NOISE > 100 * wanted)
    return np.where((is_round & (nearest > exact)) | seems_reached, nearest - 10.0**-places, nearest)


def chance(value: Number, wanted: Number = 0) -> str:
    """A computed probability, never rounded to certainty or to a value that it misses."""
    figure = f"{to_places(percent_not_flattered(value, wanted), 1)}%"
    return either(value > NEARLY_CERTAIN, "over 99.9%", either(value < 1 - NEARLY_CERTAIN, "under 0.1%", figure))


def rough_chance(value: float, wanted: float = 0) -> str:
    """A probability that rests on an approximation, such as a design effect."""
    if value > 0.99:
        return "over 99%"
    return "under 1%" if value < 0.01 else f"about {percent_not_flattered(value, wanted, 0):.0f}%"


def error_rate(value: Number) -> str:
    return f"{to_places(100 * value, np.maximum(_places_for(100 * value, 2), 1))}%"


def level_found(level: float) -> str:
    """A confidence level that was solved for. It is rounded down, so that a sentence with it stays true."""
    places = max(4, _places_for(min(level, 1 - level), 2))
    return f"{up_to_places(math.floor(as_shown(level * 10**places)) / 10 ** (places - 2), places)}%"


def _scaled(measure: Measure, value: Number) -> Number:
    return value if measure.is_ratio else 100 * value


def _points(number: str, value: Number) -> str:
    return f"{number} percentage {either(np.abs(np.abs(100 * value) - 1) < 1e-9, 'point', 'points')}"


def _with_unit(measure: Measure, number: str, value: Number) -> str:
    if measure.is_ratio:
        return number
    return f"{number}%" if measure.one_minus else _points(number, value)


def effect(measure: Measure, value: Number, is_given: Any = True) -> str:
    """One that was worked out keeps three digits, and two of its distance from no effect."""
    scaled = _scaled(measure, value)
    distance = scaled - measure.no_effect
    places = np.minimum(np.maximum(np.maximum(_places_for(scaled), _places_for(distance, 2)), 0), _MOST_PLACES)
    exact = np.where(_was_typed(value), _MOST_PLACES, places)
    return _with_unit(measure, up_to_places(scaled, np.where(is_given, exact, places)), value)


def distance(measure: Measure, value: Number) -> str:
    """A width or margin that was typed."""
    return typed(value) if measure.is_ratio else _points(typed(100 * value), value)


def distance_found(measure: Measure, value: Number, digits: int = _SIGNIFICANT_DIGITS) -> str:
    return significant(value, digits) if measure.is_ratio else _points(significant(100 * value, digits), value)


def both_limits(measure: Measure, lower: Number, upper: Number, width: Number) -> tuple[str, str]:
    needed = limit_places(measure, lower, width), limit_places(measure, upper, width)
    lower_places, upper_places = same_places(measure, (lower, upper), needed)
    return limit(measure, lower, lower_places), limit(measure, upper, upper_places)


def same_places(
    measure: Measure, limits: tuple[Number, Number], needed: tuple[Number, Number]
) -> tuple[Number, Number]:
    """Return the larger of the `needed` decimals for both limits, unless one would then have over five digits."""
    most = np.maximum(*needed)
    first, second = (
        np.maximum(own, np.minimum(most, _places_for(_scaled(measure, end), _MOST_DIGITS_OF_A_LIMIT)))
        for end, own in zip(limits, needed)
    )
    return first, second


def limit_places(measure: Measure, value: Number, width: Number) -> Number:
    """Enough for two digits of the interval's width, and one more if the limit would else read as no effect."""
    scaled = _scaled(measure, value)
    usual: Number = 1
    if measure.is_ratio:
        small = np.minimum(_places_for(value, 2), _MOST_PLACES_OF_A_SMALL_RATIO)
        usual = np.where(np.abs(value) > 0, np.maximum(small, np.minimum(_places_for(value), 2)), 0)
    places = np.minimum(np.maximum(np.maximum(usual, _places_for(_scaled(measure, width), 2)), 0), _MOST_PLACES)
    first_digit = -magnitude(scaled - measure.no_effect)
    return np.where(np.abs(first_digit - places - 1) < 0.5, first_digit, places)


def limit(measure: Measure, value: Number, places: Number) -> str:
    """A difference's has no unit, which is said once after both limits."""
    number = to_places(_scaled(measure, value), places) + ("%" if measure.one_minus else "")
    return either(np.abs(value) < INFINITE, number, either(value > 0, "infinity", "minus infinity"))


def limit_unit(measure: Measure) -> str:
    return "" if measure.is_ratio or measure.one_minus else " percentage points"
