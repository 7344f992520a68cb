"""From a method's lower limit to an interval of any type."""

import math
from typing import Any

import numpy as np
from scipy.special import ndtri

from .counts import Floats, Strata, Tables
from .methods import Method

TWO_SIDED, LOWER, UPPER = "two-sided", "lower", "upper"
OPPOSITE = {TWO_SIDED: TWO_SIDED, LOWER: UPPER, UPPER: LOWER}

# Small enough for a method's temporaries to stay in the processor's cache.
_TABLES_AT_ONCE = 4096


def tail_of(confidence: Any, interval: str) -> Any:
    """Return the chance that one limit is meant to miss by, which is the level of the one-sided test that it makes."""
    return (1 - confidence) / (2 if interval == TWO_SIDED else 1)


def critical_value(confidence: Floats | float, interval: str) -> Floats:
    return -ndtri(tail_of(confidence, interval))


def limits(method: Method, counts: Tables, z: Floats | float, interval: str) -> tuple[Floats, Floats]:
    """Return the lower and upper limits, broadcast over the tables and z. An open side is the end of the range."""
    if method.one_minus:
        lower, upper = limits(method.one_minus, counts, z, OPPOSITE[interval])
        return 1 - upper, 1 - lower
    kind, has_strata = type(counts), isinstance(counts, Strata)
    if has_strata:
        z = np.expand_dims(z, -1)
    whole = np.broadcast(*counts, z).shape
    shape, strata = (whole[:-1], whole[-1:]) if has_strata else (whole, ())
    inputs = np.empty((5, *whole))
    for index, values in enumerate((*counts, z)):
        inputs[index] = values
    inputs = inputs.reshape(5, -1, *strata)
    found = np.empty((2, inputs.shape[1]))
    at_once = max(_TABLES_AT_ONCE // math.prod(strata), 1)
    # Zero cells divide by zero on purpose; a NaN that came of it would be caught below.
    with np.errstate(all="ignore"):
        for first in range(0, inputs.shape[1], at_once):
            part = slice(first, first + at_once)
            found[0, part], found[1, part] = _both_limits(method, kind, inputs[:, part], interval)
    if np.isnan(found).any():
        raise ArithmeticError(f"method {method.key} gave an undefined limit")
    return found[0].reshape(shape), found[1].reshape(shape)


def _both_limits(
    method: Method, kind: type[Tables], inputs: Floats, interval: str
) -> tuple[Floats | float, Floats | float]:
    """Compute the limits that the interval type needs. `inputs` has a row for each of the four cells, and one for z."""

    def lower(inputs: Floats) -> Floats:
        return method.lower(kind(*inputs[:4]), inputs[4, :, 0] if kind is Strata else inputs[4])

    def turned_back(values: Floats) -> Floats:
        return method.measure.mirror(values) if method.mirrored else values

    if interval == LOWER:
        return lower(inputs), method.measure.top
    turned = np.array([*kind(*inputs[:4]).swapped(), inputs[4]] if method.mirrored else [*inputs[:4], -inputs[4]])
    if interval == UPPER:
        return method.measure.bottom, turned_back(lower(turned))
    # One call for both sides: on a few tables, the cost is per call.
    both = lower(np.concatenate([inputs, turned], axis=1)).reshape(2, -1)
    return both[0], turned_back(both[1])
