"""The equation shared by the score limits of the odds ratio and the ratio.

Both move an amount u out of a cell that holds `room`, until u**2 * variance(u) = z**2. The unknown is
log(u / (room - u)), which keeps every digit of both u and what is left, however small either is.
"""

from collections.abc import Callable

import numpy as np

from .counts import Floats
from .roots import newton

_LOG_RANGE = 200.0


def solve_shift(
    variance: Callable[..., tuple[Floats, Floats]], room: Floats, z: Floats, *args: Floats
) -> tuple[Floats, Floats]:
    """Return (moved, left). `variance(moved, left, *args)` gives its value and its derivative in `moved`."""

    def equation(log_odds: Floats, room: Floats, z2: Floats, *args: Floats) -> tuple[Floats, Floats]:
        odds = np.exp(log_odds)
        parts = 1 + odds
        left = room / parts
        moved = left * odds
        value, slope = variance(moved, left, *args)
        return np.log(moved * moved * value / z2), (2 + moved * slope / value) / parts

    z2 = z * z
    # Start from Wald's shift, bent so that it stays inside the room. The z2 keeps empty cells finite.
    half_wald = z / (2 * room * np.sqrt(variance(z2 / 2, room, *args)[0]))
    start = np.log(2 * half_wald) + np.arcsinh(half_wald)
    odds = np.exp(newton(equation, start, -_LOG_RANGE, _LOG_RANGE, room, z2, *args))
    left = room / (1 + odds)
    return left * odds, left
