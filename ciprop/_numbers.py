"""How many digits to show, and how many of a typed number to believe."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

_MOST_DECIMALS = 11
_NOISE = 1e-13
# A spreadsheet shows 15 digits, so a number within this share of a whole one is that whole number.
FIFTEEN_DIGITS = 6e-15


def as_typed(value: float) -> Decimal:
    """The shortest decimal that gives this float."""
    return Decimal(repr(value))


def as_shown(value: float) -> float:
    return float(f"{value:.15g}")


@lru_cache(maxsize=256)
def as_fraction(share: float) -> Fraction:
    """What a share between 0 and 1 stands for: 3/10 for 1 - 0.7, and 2/3 for 0.666666666666667."""
    simple = Fraction(share).limit_denominator(10**7)
    return simple if abs(simple - Fraction(share)) < 1e-15 else Fraction(f"{share:.15g}")


def decimals_for(values: Iterable[object], typed: bool) -> int | None:
    """Decimals that give every value three significant digits; None if that takes scientific notation.

    `typed` values stop at their last digit, so that 0.95 is not shown as 0.950.
    """
    sizes = {abs(value) for value in values if isinstance(value, float) and value and math.isfinite(value)}
    # Beside the others, so small a value is only rounding left over from a zero.
    noise = 0 if typed else _NOISE * max(sizes, default=0)
    sizes = {size for size in sizes if size > noise}
    needed = max(3, 2 - math.floor(math.log10(min(sizes, default=1))))
    if needed > _MOST_DECIMALS or max(sizes, default=0) >= 1e9:
        return None
    if not typed:
        return needed
    exact = (places for places in range(2, needed + 4) if all(round(size, places) == size for size in sizes))
    return next(exact, needed + 1)


def plain(value: float) -> str:
    """An input, as it would be typed."""
    if 1e5 <= abs(value) < 1e15 and value == round(value):
        return f"{value:.0f}"
    text = f"{value:.6g}"
    return f"{Decimal(text):f}" if 1e-10 < abs(value) < 1e15 else text


def fixed(value: float, decimals: int | None, as_percent: bool = False) -> str:
    if math.isinf(value):
        return infinity(value)
    if as_percent:
        return fixed(100 * value, decimals and max(decimals - 2, 0)) + "%"
    return f"{value:.3e}" if decimals is None else f"{value:z.{decimals}f}"


def infinity(value: float) -> str:
    return "Inf" if value > 0 else "-Inf"


def percent(value: float, digits: int = 12) -> str:
    return f"{100 * value:.{digits}g}%"
