"""Solving for size or confidence, for scenarios that differ only in their numbers."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ..intervals.counts import Flags, Floats, Indices
from ..intervals.limits import TWO_SIDED, critical_value
from ..intervals.roots import bracketed
from ..settings.caps import MAX_CONFIDENCE, MAX_SIZE, MIN_CONFIDENCE
from ..settings.table import FIXED_N1, FIXED_N2
from .allocation import Allocation, split
from .precision import MET, Precision
from .search import close_in, last_crossing

# Once both groups grow and every cell expects this many, every method narrows steadily.
_SETTLED_COUNT = 100
# Most answers lie below this size, and are then bracketed by the ladder itself.
_USUAL_SIZE = 2**16
_RUNGS, _RUNGS_TO_THE_TOP = 20, 60
# A conditional interval ripples as a small expected count passes through whole numbers.
_RIPPLES = np.arange(1, 25) / 4


def _near_ripples(rates: Floats) -> Floats:
    sizes = (_RIPPLES / rates[:, :, None]).reshape(len(rates), -1)
    return np.hstack([np.floor(sizes), np.ceil(sizes)])


@dataclass(frozen=True)
class Batch:
    precision: Precision
    allocation: Allocation
    p1: Floats
    p2: Floats
    effect: Floats
    target: Floats

    def take(self, which: Indices) -> "Batch":
        allocation = Allocation(self.allocation.kind, self.allocation.parameter[which])
        return Batch(self.precision, allocation, *(v[which] for v in (self.p1, self.p2, self.effect, self.target)))

    def used(self, which: Indices, sizes: Floats, z: Floats) -> Floats:
        """The share of the target that is used, with a row of sizes for each chosen scenario."""
        n1, n2 = split(self.allocation.kind, sizes, self.allocation.parameter[which, None])
        lower, upper = self.precision.planned_limits(n1, n2, self.p1[which, None], self.p2[which, None], z)
        return self.precision.used(self.effect[which, None], lower, upper, self.target[which, None])

    def solve_size(self, z: Floats) -> tuple[Floats, Floats]:
        """The searched size, NaN if unattainable; and a larger size that fails again, NaN if none was seen."""
        low, high = self.allocation.size_range()

        def curve(which: Indices, sizes: Floats) -> Floats:
            return self.used(which, sizes, z[which, None])

        rates = self._sparse_cell_rates()
        if self.allocation.one_group_fixed:
            answer, relapse = last_crossing(curve, low, high, high, _RUNGS_TO_THE_TOP)
        else:
            settled = np.minimum(np.maximum(np.ceil(_SETTLED_COUNT / rates.min(axis=1)), _USUAL_SIZE), high)
            answer, relapse = last_crossing(curve, low, settled, high, _RUNGS)
            # When both groups grow, a target that is met and then lost for good was only falsely met.
            answer[~np.isnan(relapse)] = np.nan
            relapse[:] = np.nan
        if not self.precision.method.large_sample:
            rippling = (answer * rates.min(axis=1) < _RIPPLES[-1]) & np.isnan(relapse)
            self._pass(lambda which: _near_ripples(rates[which]), rippling, answer, z, high)
        if self.allocation.rounds:
            # While rounding holds one group still and the other grows, some intervals widen.
            self._pass(
                lambda which: self.take(which).allocation.next_risks(answer[which]),
                answer > 0,
                answer,
                z,
                high,
            )
        return answer, relapse

    def _sparse_cell_rates(self) -> Floats:
        """For each growing group, the count in its smaller cell per unit of size."""
        groups = zip((FIXED_N1, FIXED_N2), self.allocation.shares(), (self.p1, self.p2))
        return np.array([share * np.minimum(p, 1 - p) for fixed, share, p in groups if fixed != self.allocation.kind]).T

    def _pass(
        self, risky: Callable[[Indices], Floats], doubtful: Flags, answer: Floats, z: Floats, high: Floats
    ) -> None:
        """Move doubtful answers past any of their risky sizes that fail: bumps too narrow for the ladder."""
        which = np.flatnonzero(doubtful)
        while which.size:
            risks = np.clip(risky(which), answer[which, None], high[which, None])
            fails = self.used(which, risks, z[which, None]) > MET
            again = fails.any(axis=1)
            which, failing = which[again], (risks * fails).max(axis=1)[again]

            def curve(part: Indices, sizes: Floats, which: Indices = which) -> Floats:
                return self.used(which[part], sizes, z[which[part], None])

            barely, top = np.full_like(failing, MET + 1e-9), high[which]
            answer[which] = close_in(curve, failing, top + 1, barely, np.zeros_like(failing), top)
            which = which[~np.isnan(answer[which])]

    def smallest_fixed_group(self, z: Floats) -> Floats:
        """The fixed group that would meet the target if the other were as large as allowed."""
        other = FIXED_N2 if self.allocation.kind == FIXED_N1 else FIXED_N1
        return replace(self, allocation=Allocation(other, np.full_like(z, MAX_SIZE))).solve_size(z)[0]

    def solve_confidence(self, sizes: Floats) -> Floats:
        """The highest confidence level whose interval meets the target; NaN if none does."""
        interval = self.precision.interval
        sides = 2 if interval == TWO_SIDED else 1

        def level(z: Floats) -> Floats:
            return 1 - sides * ndtr(-z)

        def excess(z: Floats, which: Indices) -> Floats:
            # Through the level and back, so that the level returned is the one that was tried.
            return self.used(which, sizes[which, None], critical_value(level(z), interval).reshape(which.size, -1)) - 1

        lowest = MIN_CONFIDENCE if sides == 2 else 0.5 + MIN_CONFIDENCE
        ends = critical_value(np.array([lowest * (1 + 1e-6), MAX_CONFIDENCE]), interval)
        ladder = np.tile(np.linspace(ends[0], ends[1], 12), (sizes.size, 1))
        values = excess(ladder, np.arange(sizes.size))
        met = values <= 0
        last = ladder.shape[1] - 1 - met[:, ::-1].argmax(axis=1)
        confidence = np.where(met[:, -1], MAX_CONFIDENCE, np.nan)
        which = np.flatnonzero(met.any(axis=1) & ~met[:, -1])
        below, above = (which, last[which]), (which, last[which] + 1)
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            z = bracketed(
                lambda z, part: excess(z, which[part])[:, 0],
                ladder[below],
                ladder[above],
                values[below],
                values[above],
            )
        confidence[which] = level(z)
        return confidence
