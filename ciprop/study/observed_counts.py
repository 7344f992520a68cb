"""Checking observed counts."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..intervals.counts import Counts, Floats
from ..typed.caps import MAX_SIZE
from ..typed.quantities import CONFIDENCE, Quantity
from .checked_study import check_confidence

# Fractional events are allowed, as in a plan or a weighted table.
EVENTS = Quantity(0, MAX_SIZE, "from 0 to the size of its group", is_count=True)
GROUP = Quantity(1, MAX_SIZE, "a whole number from 1 to 1,000,000,000", whole=True, is_count=True)


def _array(name: str, quantity: Quantity, raw: Any) -> Floats:
    """Numeric arrays are checked in bulk; anything else goes through the reader value by value."""
    values = raw if isinstance(raw, np.ndarray) else np.asarray(raw, dtype=object)
    if values.dtype.kind in "iuf":
        values = values.astype(float)
        fine = (values >= quantity.low) & (values <= quantity.high)
        if quantity.whole:
            fine &= values == np.floor(values)
        if fine.all():
            return values
    return np.array([quantity.read_one(name, item) for item in values.ravel()], dtype=float).reshape(values.shape)


def read_observed(x1: Any, n1: Any, x2: Any, n2: Any, confidence: Any, interval: str) -> tuple[Counts, Floats]:
    """The counts and confidence levels, broadcast to one shape."""
    arrays = {
        "x1": _array("x1", EVENTS, x1),
        "n1": _array("n1", GROUP, n1),
        "x2": _array("x2", EVENTS, x2),
        "n2": _array("n2", GROUP, n2),
        "confidence": _array("confidence", CONFIDENCE, confidence),
    }
    try:
        x1, n1, x2, n2, levels = np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"these shapes do not broadcast together: {shapes}.") from None
    for group, events, size in (("1", x1, n1), ("2", x2, n2)):
        if (over := events > size).any():
            raise InputError(
                f"x{group}: got {events[over][0]:.15g}. It must be from 0 to n{group}, which is {size[over][0]:.15g}.",
                f"x{group}",
            )
    check_confidence(float(levels.min(initial=1)), interval)
    return Counts.of(x1, n1, x2, n2), levels
