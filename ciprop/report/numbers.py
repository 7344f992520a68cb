"""How many digits to show."""

import math
from collections.abc import Iterable

_MOST_DECIMALS = 9


def decimals_for(values: Iterable[object], typed: bool) -> int | None:
    """Decimals that give every value three significant digits; None if that takes scientific notation.

    `typed` values stop at their last digit, so that 0.95 is not shown as 0.950.
    """
    sizes = {abs(value) for value in values if isinstance(value, float) and value and math.isfinite(value)}
    needed = max(3, 2 - math.floor(math.log10(min(sizes, default=1))))
    if needed > _MOST_DECIMALS or max(sizes, default=0) >= 1e9:
        return None
    if not typed:
        return needed
    exact = (places for places in range(2, needed + 4) if all(round(size, places) == size for size in sizes))
    return next(exact, needed + 1)


def plain(value: float) -> str:
    """An input, as it would be typed."""
    text = f"{value:.6g}"
    return (
        f"{value:.{_MOST_DECIMALS + 3}f}".rstrip("0").rstrip(".") if "e" in text and 1e-7 < abs(value) < 1e15 else text
    )


def fixed(value: float, decimals: int | None) -> str:
    if math.isinf(value):
        return "Inf"
    return f"{value:.3e}" if decimals is None else f"{value:.{decimals}f}"


def percent(value: float) -> str:
    return f"{100 * value:.12g}%"


def chance(value: float) -> str:
    """A computed probability, never rounded to certainty."""
    return "over 99.9%" if value > 0.9995 else "under 0.1%" if value < 0.0005 else f"{value:.1%}"
