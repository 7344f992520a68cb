"""A method, an interval type and a target: all that scenarios must share to be solved together."""

from dataclasses import dataclass

import numpy as np

from ..intervals.counts import Counts, Floats
from ..intervals.formula_power import Statistic
from ..intervals.limits import limits
from ..intervals.methods import Method
from ..study.power import Approximation
from ..study.targets import Bounds, Target


def planned_counts(per_subject: Counts, n1: Floats, n2: Floats) -> Counts:
    return Counts(per_subject.a * n1, per_subject.c * n1, per_subject.b * n2, per_subject.d * n2)


@dataclass(frozen=True)
class Criterion:
    method: Method
    interval: str
    target: Target
    approximation: Approximation | None = None

    def bounds(self, counts: Counts, z: Floats, effect: Floats) -> Bounds:
        return Bounds(self.interval, effect, *limits(self.method, counts, z, self.interval))

    def tests(self, counts: Counts, value: Floats) -> list[Statistic]:
        """Return the approximation's statistic for each of the target's null values."""
        assert self.approximation
        measure, (a, c, b, d, value) = self.method.measure, np.broadcast_arrays(*counts, value)
        with np.errstate(all="ignore"):
            nulls = self.target.null_values(measure, value)
            return [self.approximation.formula(measure, Counts(a, c, b, d), null) for null in nulls]

    def share_used(self, bounds: Bounds, value: Floats) -> Floats:
        """Return the interval's spread as a multiple of what the target allows: 1 or less meets it."""
        with np.errstate(all="ignore"):
            return self.target.share_used(bounds, value)
