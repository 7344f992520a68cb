"""Assurance and coverage: the chances that a real sample's interval meets the target, and covers the true effect."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ...intervals.counts import Counts, Floats
from ...intervals.limits import LOWER, UPPER, limits
from ...study.allocations import BOTH
from ...study.targets import EQUIVALENCE, MET, Bounds
from ..criterion import Criterion
from .groups import Group
from .one_thread import one_thread
from .surface import Path, Slacks, Surface

# The quantiles of a true proportion that are summed for the limiting assurance: with one pilot, and with each of two.
_QUANTILES_OF_ONE, _QUANTILES_OF_TWO = 20_000, 600
# Those quantiles are kept this far inside 0 and 1, so that every ratio is defined.
_LEAST_RATE, _MOST_RATE = 1e-100, 1 - 1e-15
# A limit that equals the effect still covers it, though rounding may part them by this share.
_COVERING_TOLERANCE = 1e-14


@dataclass(frozen=True)
class Sampling:
    """A sampling holds all that those chances depend on, apart from the group sizes."""

    criterion: Criterion
    z: float
    groups: tuple[Group, Group]
    effect: float
    target: float

    @property
    def has_pilot(self) -> bool:
        return any(group.pilot for group in self.groups)

    @property
    def pilot_span(self) -> int | None:
        return self.groups[0].most_span if self.has_pilot else None

    def without_pilot(self) -> "Sampling":
        first, second = (replace(group, pilot=None) for group in self.groups)
        return replace(self, groups=(first, second))

    def with_p1(self, p1: float) -> "Sampling":
        """Return the same test under another true P1. Of the planned effect, only the side of success is kept."""
        first, second = self.groups
        is_between = self.criterion.target is EQUIVALENCE
        effect = self.criterion.method.measure.no_effect if is_between else self._one_step_from_the_limit
        return replace(self, groups=(replace(first, p=p1, q=1 - p1), second), effect=effect)

    @property
    def _one_step_from_the_limit(self) -> float:
        return self.target + math.copysign(max(abs(self.target), 1), self.effect - self.target)

    @property
    def _tested_from(self) -> float:
        """Any effect on the right side judges a test's tables alike, but from a huge one rounding hides the limit."""
        return min(self.effect, self._one_step_from_the_limit, key=lambda effect: abs(effect - self.target))

    def summable(self, n1: float, n2: float) -> bool:
        return n1 <= self.groups[0].largest_summable and n2 <= self.groups[1].largest_summable

    def slacks(self, counts: Counts) -> Sequence[Floats]:
        """Return each table's slack: the share of what the target allows that its interval leaves unused.

        A table meets the target where its slack is at least 0. Equivalence has two slacks, one for each margin.
        """
        criterion = self.criterion
        # A spread is measured from the sample's own estimate, and a fixed value from the planned effect.
        effect = self._tested_from if criterion.target.is_test else criterion.method.measure.estimate(counts)
        ends = limits(
            criterion.method, counts, self.z, criterion.target.end_read(criterion.interval, self.effect, self.target)
        )
        return self._slacks_of(Bounds(criterion.interval, effect, *ends))

    def _slacks_of(self, bounds: Bounds) -> Sequence[Floats]:
        # A distance from an infinite estimate is undefined, whatever its sign.
        shares = self.criterion.target.shares(bounds, self.target)
        return [np.where(np.isfinite(share), MET - share, -np.inf) for share in shares]

    def assurance(self, n1: int, n2: int) -> float:
        return self._sum(self.slacks, n1, n2)

    def coverage(self, n1: int, n2: int) -> float:
        interval = self.criterion.interval

        def inside(counts: Counts) -> Sequence[Floats]:
            lower, upper = limits(self.criterion.method, counts, self.z, interval)
            distances = []
            if interval != UPPER:
                distances.append(self.effect - lower)
            if interval != LOWER:
                distances.append(upper - self.effect)
            return [distance / abs(self.effect or 1) + _COVERING_TOLERANCE for distance in distances]

        return self.without_pilot()._sum(inside, n1, n2)

    @one_thread()
    def _sum(self, slacks: Slacks, n1: int, n2: int) -> float:
        return float(Surface(slacks, self.groups, Path(BOTH, n2), n1, n1).chance([n1]).values[0])

    def approximate_assurance(self, n1: Floats, n2: Floats) -> Floats:
        """Approximate the assurance by taking each slack to be normal."""
        # The planned table, then each group's count a standard deviation up and down, kept clear of an empty cell.
        steps = np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]])[:, :, None]
        cells: list[Floats] = []
        for group, n, step in zip(self.groups, (n1, n2), steps):
            mean = n * group.rate
            cells += group.cells(np.clip(mean + step * group.deviation(n), mean / 4, (n + mean) / 2), n)
        with np.errstate(all="ignore"):
            slacks = np.array(self.slacks(Counts(*cells)))
            deviation = np.hypot(slacks[:, 1] - slacks[:, 2], slacks[:, 3] - slacks[:, 4]) / 2
            return 1 - np.nan_to_num(ndtr(-slacks[:, 0] / deviation), nan=1).sum(axis=0)

    def limiting_assurance(self) -> float:
        """Return what assurance tends to as both groups grow: the chance that the true effect meets the target."""
        if not (self.has_pilot and self.criterion.target.is_test):
            return 1.0
        count = _QUANTILES_OF_TWO if all(group.pilot for group in self.groups) else _QUANTILES_OF_ONE
        # The quantiles crowd towards both tails, where an assurance close to 1 is decided.
        edges = (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
        (first, first_weights), (second, second_weights) = (
            (np.clip(group.true_rates((edges[1:] + edges[:-1]) / 2), _LEAST_RATE, _MOST_RATE), np.diff(edges))
            if group.pilot
            else (np.array([group.rate]), np.ones(1))
            for group in self.groups
        )
        counts = Counts(*self.groups[0].cells(first[:, None], 1.0), *self.groups[1].cells(second, 1.0))
        with np.errstate(all="ignore"):
            truth = self.criterion.method.measure.estimate(counts)
            met = np.min(self._slacks_of(Bounds(self.criterion.interval, self.effect, truth, truth)), axis=0) >= 0
        return float(first_weights @ met @ second_weights)
