"""Solving for size or confidence, for scenarios that differ only in their numbers.

Each scenario has a curve: the share of its target that the planned interval uses, or that a formula's power needs,
against the size. `search` finds where a curve last falls to 1. Two kinds of bump are too narrow for it to see, and are
checked here afterwards.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ..intervals import formula_power
from ..intervals.counts import Counts, Flags, Floats, Indices
from ..intervals.limits import TWO_SIDED, critical_value
from ..intervals.roots import bracketed
from ..study.allocations import Allocation
from ..study.targets import MET, WIDTH, Bounds
from ..typed.caps import MAX_CONFIDENCE, MIN_CONFIDENCE
from .criterion import Criterion, planned_counts
from .scenarios import Scenario
from .search import Crossing, last_crossing, narrow_bracket
from .split import Split

# Once both groups grow and every cell expects this many, every method narrows steadily.
SETTLED_COUNT = 100
# Most answers lie below this size, and are then bracketed by the ladder itself.
_USUAL_SIZE = 2**16
# The rungs of a ladder up to a settled size, and of one up to the size limit.
_RUNGS, _RUNGS_TO_THE_TOP = 20, 60
# A conditional interval ripples as a small expected count passes through whole numbers.
_RIPPLES = np.arange(1, 25) / 4
# Stands for the share at a size that is known only to miss the target.
_BARELY_MISSED = MET + 1e-9
# The critical values that are tried before one is bracketed. The lowest is this share inside its limit.
_LEVEL_RUNGS, _INSIDE_LIMIT = 12, 1e-6


def _near_ripples(rates: Floats) -> Floats:
    sizes = (_RIPPLES / rates[:, :, None]).reshape(len(rates), -1)
    return np.hstack([np.floor(sizes), np.ceil(sizes)])


@dataclass(frozen=True)
class Batch:
    criterion: Criterion
    split: Split
    per_subject: Counts  # what a subject adds to each cell, after any design effect
    effect: Floats
    target: Floats
    power: Floats  # the wanted one, where a formula is to reach it

    @classmethod
    def of(cls, scenarios: Sequence[Scenario]) -> "Batch":
        study = scenarios[0].study
        p1, q1, p2, q2, effect = np.array([one.proportions for one in scenarios]).T
        deff = np.array([one.deff for one in scenarios])
        return cls(
            Criterion(scenarios[0].method, study.interval, study.target or WIDTH, study.approximation),
            Split.of(study.allocation, [one.allocation_number or 0 for one in scenarios], deff),
            Counts(p1 / deff, q1 / deff, p2 / deff, q2 / deff),
            effect,
            np.array([one.target for one in scenarios], dtype=float),
            np.array([one.given.get("assurance") for one in scenarios], dtype=float),
        )

    def take(self, which: Indices | list[int]) -> "Batch":
        which = np.asarray(which)
        parts = self.split.take(which), self.per_subject.take(which), self.effect[which], self.target[which]
        return Batch(self.criterion, *parts, self.power[which])

    def allocated(self, allocation: Allocation, number: float | Floats) -> "Batch":
        return replace(self, split=Split(allocation, number + np.zeros_like(self.effect), self.split.least))

    def bounds(self, n1: Floats, n2: Floats, z: Floats) -> Bounds:
        return self.criterion.bounds(planned_counts(self.per_subject, n1, n2), z, self.effect)

    def share_used_by(self, n1: Floats, n2: Floats, z: Floats) -> Floats:
        if self.criterion.approximation:
            return formula_power.share_needed(self.tests(n1, n2), z, self.power)
        return self.criterion.share_used(self.bounds(n1, n2, z), self.target)

    def power_by_formula(self, n1: Floats, n2: Floats, z: Floats) -> Floats:
        return formula_power.power(self.tests(n1, n2), z)

    def tests(self, n1: Floats, n2: Floats) -> list[formula_power.Statistic]:
        return self.criterion.tests(planned_counts(self.per_subject, n1, n2), self.target)

    def share_used(self, which: Indices, sizes: Floats, z: Floats) -> Floats:
        """Return the share of its target that each chosen scenario uses, at a row of sizes for each."""
        chosen = self.take(which[:, None])
        return chosen.share_used_by(*chosen.split.groups(sizes), z)

    def solve_size(self, z: Floats, up_to: float | None = None) -> Crossing:
        """Find each scenario's size. Beside a fixed group, `up_to` may cut the search of the other short."""
        low, high = self.split.size_range()
        allocation = self.split.allocation

        def curve(which: Indices, sizes: Floats) -> Floats:
            return self.share_used(which, sizes, z[which, None])

        rates = self.sparse_cell_rates()
        if allocation.fixed:
            high = np.clip(up_to or high, low, high)
            answer, relapse = last_crossing(curve, low, high, high, _RUNGS if up_to else _RUNGS_TO_THE_TOP)
        else:
            settled = np.maximum(np.ceil(SETTLED_COUNT / rates.min(axis=1)), _USUAL_SIZE)
            answer, relapse = last_crossing(curve, low, np.clip(settled, low, high), high, _RUNGS)
            # When both groups grow, a target that is met and then lost for good was only falsely met.
            answer[~np.isnan(relapse)] = np.nan
            relapse[:] = np.nan
        if not (self.criterion.method.large_sample or self.criterion.approximation):
            rippling = (answer * rates.min(axis=1) < _RIPPLES[-1]) & np.isnan(relapse)
            self._step_past_bumps(lambda which: _near_ripples(rates[which]), rippling, answer, z, high)
        if allocation.rounds_up_from is not None:
            # While rounding holds one group still and the other grows, some intervals widen.
            self._step_past_bumps(
                lambda which: self.split.take(which).most_uneven_after(answer[which]), answer > 0, answer, z, high
            )
        return Crossing(answer, relapse)

    def sparse_cell_rates(self) -> Floats:
        """Return each growing group's count in its smaller cell, per unit of size."""
        a, c, b, d = self.per_subject
        groups = zip(self.split.shares(), (np.minimum(a, c), np.minimum(b, d)))
        return np.array([share * cell for share, cell in groups if isinstance(share, np.ndarray) or share]).T

    def _step_past_bumps(
        self, suspect_sizes: Callable[[Indices], Floats], doubtful: Flags, answer: Floats, z: Floats, high: Floats
    ) -> None:
        """Move each doubtful answer beyond any of its suspect sizes that misses the target."""
        which = np.flatnonzero(doubtful)
        while which.size:
            suspects = np.clip(suspect_sizes(which), answer[which, None], high[which, None])
            fails = self.share_used(which, suspects, z[which, None]) > MET
            again = fails.any(axis=1)
            which, failing = which[again], np.where(fails, suspects, 0).max(axis=1)[again]

            def curve(part: Indices, sizes: Floats, which: Indices = which) -> Floats:
                return self.share_used(which[part], sizes, z[which[part], None])

            barely, top = np.full_like(failing, _BARELY_MISSED), high[which]
            answer[which] = narrow_bracket(curve, failing, top + 1, barely, np.zeros_like(failing), top)
            which = which[~np.isnan(answer[which])]

    def solve_confidence(self, sizes: Floats) -> Floats:
        """Return the highest confidence level whose interval meets the target, or NaN if none does."""
        interval = self.criterion.interval
        sides = 2 if interval == TWO_SIDED else 1

        def level(z: Floats) -> Floats:
            return 1 - sides * ndtr(-z)

        def excess(z: Floats, which: Indices) -> Floats:
            # Through the level and back, so that the level returned is the one that was tried.
            return (
                self.share_used(which, sizes[which, None], critical_value(level(z), interval).reshape(which.size, -1))
                - 1
            )

        lowest = MIN_CONFIDENCE if sides == 2 else 0.5 + MIN_CONFIDENCE
        ends = critical_value(np.array([lowest * (1 + _INSIDE_LIMIT), MAX_CONFIDENCE]), interval)
        ladder = np.tile(np.linspace(ends[0], ends[1], _LEVEL_RUNGS), (sizes.size, 1))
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
