"""From a method's lower limit to an interval of any type."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from .counts import Counts, Floats
from .methods import Method

TWO_SIDED, LOWER, UPPER = "two-sided", "lower", "upper"
OPPOSITE = {TWO_SIDED: TWO_SIDED, LOWER: UPPER, UPPER: LOWER}

# Small enough for a method's temporaries to stay in the processor's cache.
_TABLES_AT_ONCE = 4096


def critical_value(confidence: Any, interval: str) -> Floats:
    tail = 1 - confidence
    return -ndtri(tail / 2 if interval == TWO_SIDED else tail)


def limits(method: Method, counts: Counts, z: Any, interval: str) -> tuple[Floats, Floats]:
    """Lower and upper limits, broadcast over the counts and z. An open side is the end of the range."""
    if method.one_minus:
        lower, upper = limits(method.one_minus, counts, z, OPPOSITE[interval])
        return 1 - upper, 1 - lower
    shape = np.broadcast(*counts, z).shape
    inputs = np.empty((5, *shape))
    for index, values in enumerate((*counts, z)):
        inputs[index] = values
    inputs = inputs.reshape(5, -1)
    found = np.empty((2, inputs.shape[1]))
    # Zero cells divide by zero on purpose; a NaN that came of it would be caught below.
    with np.errstate(all="ignore"):
        for first in range(0, inputs.shape[1], _TABLES_AT_ONCE):
            part = slice(first, first + _TABLES_AT_ONCE)
            found[0, part], found[1, part] = _both_limits(method, inputs[:, part], interval)
    if np.isnan(found).any():
        raise ArithmeticError(f"method {method.key} gave an undefined limit")
    return found[0].reshape(shape), found[1].reshape(shape)


def _both_limits(method: Method, inputs: Floats, interval: str) -> tuple[Floats | float, Floats | float]:
    def lower(inputs: Floats) -> Floats:
        return method.lower(Counts(*inputs[:4]), inputs[4])

    def turned_back(values: Floats) -> Floats:
        return method.measure.mirror(values) if method.mirrored else values

    if interval == LOWER:
        return lower(inputs), method.measure.top
    turned = inputs[[2, 3, 0, 1, 4]] if method.mirrored else np.vstack([inputs[:4], -inputs[4]])
    if interval == UPPER:
        return method.measure.bottom, turned_back(lower(turned))
    # One call for both sides: on a few tables, the cost is per call.
    both = lower(np.concatenate([inputs, turned], axis=1)).reshape(2, -1)
    return both[0], turned_back(both[1])
