"""What happens when the sample does not come out as planned."""

from dataclasses import dataclass

import numpy as np

from ..intervals.counts import Counts, Floats
from ..intervals.limits import LOWER, UPPER, limits
from .precision import MET, Precision
from .table_sums import Binomial, Margin, probability

# The sums grow with n p (1 - p). Any group of up to a million is within this.
MAX_VARIANCE = 250_000


def largest_summable(p: float) -> float:
    return MAX_VARIANCE / (p * (1 - p))


@dataclass(frozen=True)
class Sampling:
    """One scenario, apart from its sizes."""

    precision: Precision
    z: float
    p1: float
    p2: float
    effect: float
    target: float

    def summable(self, n1: float, n2: float) -> bool:
        return n1 <= largest_summable(self.p1) and n2 <= largest_summable(self.p2)

    def assurance(self, n1: int, n2: int) -> float:
        precision = self.precision
        if precision.target == "limit":
            return self._sum(self._beyond(precision.interval, self.target, n1, n2), n1, n2)

        def spare(x1: Floats, x2: Floats) -> Floats:
            counts = Counts.of(x1, n1, x2, n2)
            lower, upper = limits(precision.method, counts, self.z, precision.interval)
            used = precision.used(precision.method.measure.estimate(counts), lower, upper, self.target)
            # A one-sided distance from an infinite estimate is undefined, whatever its sign.
            return np.where(np.isfinite(used), MET - used, -np.inf)

        return self._sum(spare, n1, n2)

    def coverage(self, n1: int, n2: int) -> float:
        missed = 0.0
        for side in (LOWER, UPPER):
            if self.precision.interval != (UPPER if side == LOWER else LOWER):
                # A limit that equals the effect still covers it.
                just_past = self.effect + (1e-14 if side == LOWER else -1e-14) * abs(self.effect or 1)
                missed += self._sum(self._beyond(side, just_past, n1, n2), n1, n2)
        return max(1 - missed, 0.0)

    def _beyond(self, side: str, value: float, n1: int, n2: int) -> Margin:
        """How far a lower limit lies above `value`, or an upper limit below it."""

        def margin(x1: Floats, x2: Floats) -> Floats:
            lower, upper = limits(self.precision.method, Counts.of(x1, n1, x2, n2), self.z, side)
            return (lower - value if side == LOWER else value - upper) / abs(value or 1)

        return margin

    def _sum(self, margin: Margin, n1: int, n2: int) -> float:
        with np.errstate(all="ignore"):
            return probability(margin, Binomial.likely(n1, self.p1), Binomial.likely(n2, self.p2))
