"""The smallest size from which assurance stays at or above a wanted value.

Assurance is saw-toothed in the size, so no bisection can be trusted. From a normal approximation's answer, probes
climb until assurance is safely above the wanted value for good. The gaps between the probes are then searched from the
top down (`gaps.py`) for the last size that falls short.
"""

import math
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from .assurance import Sampling
from .assurance_curve import AssuranceCurve
from .gaps import GapSearch
from .sums.surface import Path

# With this many expected in every growing cell, empty cells no longer make false peaks.
_SETTLED_COUNT = 12
# The normal approximation looks this many times below and above a size, trying so many sizes in each round.
_ROUGH_BELOW, _ROUGH_ABOVE = 8, 32
_ROUGH_TRIES, _ROUGH_TRIES_IF_COSTLY = 40, 8
# The first step from the approximation is at most this share of it. Each later step is this many times the last.
_FIRST_STEP_SHARE, _STEP_GROWTH = 1 / 10, 4
# The most that one probe may be of its neighbour, so that no rise and fall fits unseen between them. It is more where
# assurance is far off: within this share of the way from 0, or from 1, to the wanted value.
_WIDEST_GAP, _WIDEST_GAP_FAR_OFF, _FAR_OFF_SHARE = 1.5, 2.5, 1 / 20
# Beside a fixed group, the other hardly matters once it is this many times its size on paper.
_FADED, _WIDEST_GAP_FADED = 10, 8


class Stretch(NamedTuple):
    """Sizes that all reach the assurance."""

    first: int
    last: int | None  # None if it has no end


def rough_size(sampling: Sampling, path: Path, wanted: float, near: float, low: int, high: int) -> int:
    """By the normal approximation, within a wide range about `near`."""
    tries = _ROUGH_TRIES_IF_COSTLY if sampling.precision.method.is_costly else _ROUGH_TRIES
    below, above = max(near / _ROUGH_BELOW, low), min(near * _ROUGH_ABOVE, high)
    # The approximation is itself out by about the root of the size.
    while above - below > max(1, math.sqrt(above)):
        sizes = below * (above / below) ** np.linspace(0, 1, tries)
        short = np.flatnonzero(sampling.rough_assurance(*path.line(sizes)) < wanted)
        at = min(short[-1], sizes.size - 2) if short.size else 0
        below, above = sizes[at], sizes[at + 1]
    return round(above)


class Curve:
    """The search over the sizes from `low` to `high`."""

    def __init__(self, sampling: Sampling, path: Path, wanted: float, low: int, high: int) -> None:
        self.path, self.low, self.high = path, low, high
        self._curve = AssuranceCurve(sampling, path, wanted)
        self._gaps = GapSearch(self._curve)

    def last_stretch(self, on_paper: float, may_fall: bool) -> Stretch | None:
        """`on_paper` is the size that meets the target as planned. With `may_fall`, every size up to `high` counts."""
        start, step = self._start_and_step(on_paper)
        upward = list(self._climb(start, step, on_paper, may_fall))
        top, end = upward[-1], None
        if not self._curve.reaches(top):
            if not may_fall or (end := self._last(False, top, upward, start, step)) is None:
                return None
            top = end
        short = self._last(True, top, upward, start, step)
        return Stretch(self.low if short is None else short + 1, end)

    def _start_and_step(self, on_paper: float) -> tuple[int, int]:
        curve = self._curve
        start = rough_size(curve.sampling, self.path, curve.wanted, on_paper, self.low, self.high)
        if start >= self.high and on_paper < self.high:
            start = max(int(on_paper), self.low)
        # The answer is most often within a step of the start, and then one surface serves the whole search.
        step = max(2, min(round(_FIRST_STEP_SHARE * start), curve.tight_surface(start) // 2 or math.isqrt(start)))
        curve.surface_over(max(start - step, self.low), min(start + step, self.high))
        return start, step

    def _climb(self, size: int, step: int, on_paper: float, may_fall: bool) -> Iterator[int]:
        """Probes up to the first from which assurance cannot fall short again, or else to `high`."""
        settled = max(on_paper, self._curve.size_expecting(_SETTLED_COUNT))
        while True:
            widest = _WIDEST_GAP_FADED if may_fall and size > _FADED * settled else self._widest_gap(size)
            size = min(size + step, size + math.ceil(size * (widest - 1)), self.high)
            step *= _STEP_GROWTH
            yield size
            is_clear = self._gaps.clearance(size, upward=True) > 0
            if (is_clear and size >= settled and not may_fall) or size == self.high:
                return

    def _descend(self, size: int, step: int) -> Iterator[int]:
        while size > self.low:
            size = max(size - step, size - math.ceil(size * (1 - 1 / self._widest_gap(size))), self.low)
            step *= _STEP_GROWTH
            yield size

    def _widest_gap(self, size: int) -> float:
        point, wanted = self._curve.summed.get(size), self._curve.wanted
        if point is None:
            return _WIDEST_GAP
        near_zero = point.assurance + point.tooth < _FAR_OFF_SHARE * wanted
        near_one = 1 - point.assurance + point.tooth < _FAR_OFF_SHARE * (1 - wanted)
        return _WIDEST_GAP_FAR_OFF if near_zero or near_one else _WIDEST_GAP

    def _last(self, short: bool, top: int, upward: list[int], start: int, step: int) -> int | None:
        """The last size up to `top` that falls short; or, without `short`, that does not."""
        # A start at `low` has nothing below it, and so is the last probe itself.
        downward = self._descend(start, step) if start > self.low else [start]
        probes = (size for size in chain(reversed(upward), downward) if size < top)
        for above, below in pairwise(chain([top], probes)):
            if (found := self._gaps.last_between(short, below, above)) is not None:
                return found
        return None
