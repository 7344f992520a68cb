"""What a target asks of an interval."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..intervals.counts import Counts, Floats
from ..intervals.limits import LOWER, TWO_SIDED, limits
from ..intervals.methods import Method

# A width that went through a spreadsheet's 15 digits must still count as met by its own size.
MET = 1 + 1e-14


@dataclass(frozen=True)
class Precision:
    method: Method
    interval: str
    target: str | None  # "width", "fold" or "limit"

    def planned_limits(self, n1: Any, n2: Any, p1: Any, p2: Any, z: Any) -> tuple[Floats, Floats]:
        return limits(self.method, Counts.of(n1 * p1, n1, n2 * p2, n2), z, self.interval)

    def width(self, effect: Any, lower: Floats, upper: Floats) -> Floats:
        if self.interval == TWO_SIDED:
            return upper - lower
        return effect - lower if self.interval == LOWER else upper - effect

    def used(self, effect: Any, lower: Floats, upper: Floats, target: Any) -> Floats:
        """The interval's spread as a multiple of what the target allows: 1 or less meets it."""
        if self.target == "fold":
            return np.log(fold(lower, upper)) / np.log(target)
        return self.width(effect, lower, upper) / self.allowed_width(effect, target)

    def allowed_width(self, effect: Any, target: Any) -> Any:
        return abs(effect - target) if self.target == "limit" else target


def fold(lower: Floats, upper: Floats) -> Floats:
    return np.divide(upper, lower, out=np.full_like(upper, np.inf), where=lower > 0)
