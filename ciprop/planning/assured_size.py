"""The smallest size from which assurance stays at or above a wanted value.

Assurance is saw-toothed in the size, so no bisection can be trusted. Probes climb until it is safely above the wanted
value for good. The gaps between them are then searched from the top down for the last size that falls short. A gap
is passed over only when one of three tests shows that no tooth in it can reach the wanted value:

- both its ends are clear by more than a tooth, which is the probability of one layer of tables along the edge;
- the tables that meet the target all through it are likely enough by themselves;
- it is long and its teeth are fine, and a sample of its sizes shows a trend that is clear by far more than they are.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from .assurance import Sampling
from .sums.surface import Path, Surface

# With this many expected in every growing cell, empty cells no longer make false peaks.
_SETTLED_COUNT = 12
_WIDEST_GAP, _WIDEST_GAP_FAR_OFF = 1.5, 2.5
# Beside a fixed group, the other hardly matters once it is this many times its size on paper.
_FADED = 10
_SHORTEST_STRETCH = 8
_SAMPLED_FROM, _SAMPLES = 80, 20
_SAMPLE_SAFETY = 2.5
_TAIL_SHARE = 5e-6
_ROOMY_TABLES = 150_000
_MOST_DOUBTS = 12


class Stretch(NamedTuple):
    """Sizes that all reach the assurance."""

    first: int
    last: int | None  # None if it has no end


def rough_size(sampling: Sampling, path: Path, wanted: float, near: float, low: int, high: int) -> int:
    """By the normal approximation, within a wide range about `near`."""
    below, above = max(near / 8, low), min(near * 32, high)
    while above - below > max(1, math.sqrt(above)):
        sizes = below * (above / below) ** np.linspace(0, 1, 8 if sampling.precision.method.is_costly else 40)
        short = np.flatnonzero(sampling.rough_assurance(*path.line(sizes)) < wanted)
        at = min(short[-1], sizes.size - 2) if short.size else 0
        below, above = sizes[at], sizes[at + 1]
    return round(above)


class Curve:
    """Assurance against the size, from `low` to `high`."""

    def __init__(self, sampling: Sampling, path: Path, wanted: float, low: int, high: int) -> None:
        self.sampling, self.path, self.wanted, self.low, self.high = sampling, path, wanted, low, high
        # Longer tails are summed only where what is left out here could change a verdict.
        tail = _TAIL_SHARE * min(wanted, 1 - wanted)
        # Beside a fixed group assurance can be so flat that the tails decide, so there they are kept.
        tail /= 1 if all(path.shares) else 30
        self._groups = replace(sampling.groups[0], tail=tail), replace(sampling.groups[1], tail=tail)
        self._left_out = 4 * tail
        self._growing = [(group, share) for group, share in zip(self._groups, path.shares) if share]
        self._bounds_failed = 0
        self._surfaces: list[Surface] = []
        self._seen: dict[int, tuple[float, float, float]] = {}

    def last_stretch(self, on_paper: float, may_fall: bool) -> Stretch | None:
        """`on_paper` is the size that meets the target as planned. With `may_fall`, every size up to `high` counts."""
        start = rough_size(self.sampling, self.path, self.wanted, on_paper, self.low, self.high)
        if start >= self.high and on_paper < self.high:
            start = max(int(on_paper), self.low)
        step = max(2, min(round(start / 10), self._stretch(start, roomy=False) // 2 or math.isqrt(start)))
        self._surface_for(max(start - step, self.low), min(start + step, self.high))
        upward = list(self._probes_up(start, step, on_paper, may_fall))
        top, end = upward[-1], None
        if not self.reaches(top):
            if not may_fall or (end := self._last(False, top, upward, start, step)) is None:
                return None
            top = end
        short = self._last(True, top, upward, start, step)
        return Stretch(self.low if short is None else short + 1, end)

    def value(self, size: int) -> float:
        return self._at(size)[0]

    def reaches(self, size: int) -> bool:
        return self.value(size) >= self.wanted

    def _probes_up(self, size: int, step: int, on_paper: float, may_fall: bool) -> Iterator[int]:
        settled = max(on_paper, *(_SETTLED_COUNT / (group.rare * share) for group, share in self._growing))
        while True:
            widest = 8 if may_fall and size > _FADED * settled else self._widest_gap(size)
            size, step = min(size + min(step, math.ceil(size * (widest - 1))), self.high), 4 * step
            yield size
            if (self._clearance(size, True) > 0 and size >= settled and not may_fall) or size == self.high:
                return

    def _widest_gap(self, size: int) -> float:
        value, tooth, _ = self._seen.get(size, (self.wanted, 0, 0))
        far = value + tooth < self.wanted / 20 or 1 - value + tooth < (1 - self.wanted) / 20
        return _WIDEST_GAP_FAR_OFF if far else _WIDEST_GAP

    def _probes_down(self, size: int, step: int) -> Iterator[int]:
        while size > self.low:
            size, step = max(size - min(step, math.ceil(size * (1 - 1 / self._widest_gap(size)))), self.low), 4 * step
            yield size

    def _last(self, short: bool, top: int, upward: list[int], start: int, step: int) -> int | None:
        """The last size up to `top` that falls short; or, without `short`, that does not."""
        probes = (size for size in chain(reversed(upward), self._probes_down(start, step)) if size < top)
        for above, below in pairwise(chain([top], probes)):
            if (found := self._last_between(short, below, above)) is not None:
                return found
        return None

    def _last_between(self, short: bool, below: int, above: int, sampled: bool = False) -> int | None:
        if self.reaches(above) != short:
            return above
        if above - below <= 1:
            return below if self.reaches(below) != short else None
        surface = self._covering(below, above)
        # Over a wide gap the trend itself may have a hump.
        hump = 0.02 * self.wanted * (1 - self.wanted) * (above > 1.1 * below)
        if min(self._clearance(below, short), self._clearance(above, short)) > hump:
            return None
        # A shorter surface is a closer fit, and is worth making once the long one has left many tables in doubt.
        if not surface or (surface.doubts > _MOST_DOUBTS and surface.last - surface.first > 4 * (above - below)):
            surface = self._surface_for(below, above) or surface
        if self.reaches(below) == short and surface and self._is_bounded(short, below, above, surface):
            return None
        if not sampled and self._has_fine_teeth(below, above) and (surface or above - below > 8 * self._stretch(below)):
            top = self._last_near_trend(short, below, above)
            return None if top is None else self._last_between(short, below, top, sampled=True)
        middle = (below + above) // 2
        found = self._last_between(short, middle, above, sampled)
        return self._last_between(short, below, middle, sampled) if found is None else found

    def _at(self, size: int, exactly: bool = False) -> tuple[float, float, float]:
        """Assurance, the height of a tooth, and the probability of the likeliest table."""
        if exactly or size not in self._seen:
            surface = self._covering(size, size) or self._surface(size, size)
            values, tooth, heaviest = surface.chance([size], beside=None if exactly else self._doubtful(self.wanted))
            value = float(values[0])
            if abs(value - self.wanted) <= self._left_out:
                value = self.sampling.assurance(*self.path.groups(size))
            self._seen[size] = value, tooth, heaviest
        return self._seen[size]

    def _doubtful(self, level: float) -> tuple[float, float]:
        return level - self._left_out, level + self._left_out

    def _clearance(self, size: int, upward: bool) -> float:
        value, tooth, _ = self._at(size)
        return (value - self.wanted if upward else self.wanted - value) - tooth

    def _is_bounded(self, short: bool, below: int, above: int, surface: Surface) -> bool:
        if above - below < _SHORTEST_STRETCH:
            return False
        # Where the edge drifts with the size this test keeps failing, and is then tried less often.
        self._bounds_failed += 1
        if self._bounds_failed > 16 and self._bounds_failed % 5:
            return False
        sizes = [below, (below + above) // 2, above]
        if self.path.allocation.rounds_up_from is not None:
            # Rounding takes the groups to and fro about their line, so its extremes count too.
            reach = min((above - below) // 2, 2000)
            for part in (np.arange(below, below + reach + 1), np.arange(above, above - reach - 1, -1)):
                rounding = self.path.rounding(part)
                sizes += part[[rounding.argmin(), rounding.argmax()]].tolist()
        needed = self.wanted if short else 1 - self.wanted
        values = surface.chance(list(dict.fromkeys(sizes)), meeting=short, beside=self._doubtful(needed)).values
        sag = max(values[0] + values[2] - 2 * values[1], 0) / 4
        bounded = bool(values.min() - sag > needed + self._left_out)
        self._bounds_failed = 0 if bounded else self._bounds_failed
        return bounded

    def _has_fine_teeth(self, below: int, above: int) -> bool:
        ends = (self._at(below), self._at(above))
        return _SAMPLED_FROM < above - below < below / 5 and all(
            abs(value - self.wanted) < 3 * tooth and heaviest < tooth / 5 for value, tooth, heaviest in ends
        )

    def _last_near_trend(self, short: bool, below: int, above: int) -> int | None:
        # Steps of the golden ratio keep the sample out of step with any regular teeth.
        places = np.arange(1, _SAMPLES - 1) * (math.sqrt(5) - 1) / 2 % 1
        sizes = [below, above, *(below + round(place * (above - below)) for place in places)]
        values = np.array([self._at(size, exactly=True)[0] for size in sizes])
        trend = np.polynomial.Chebyshev.fit(sizes, values, 2)
        allowance = _SAMPLE_SAFETY * np.abs(values - trend(np.array(sizes))).max() + 1e-9
        places = np.rint(np.linspace(below, above, 257))
        near = np.flatnonzero((trend(places) - self.wanted) * (1 if short else -1) < allowance)
        return int(places[min(near[-1] + 1, places.size - 1)]) if near.size else None

    def _stretch(self, size: int, roomy: bool = True) -> int:
        """How many sizes one surface can serve. Their likely tables must be much the same, unless they are few."""
        deviations = [group.deviation(n) for group, n in zip(self._groups, self.path.groups(size))]
        tables = math.prod(10 * deviation + 4 for deviation in deviations)
        drift = min(max(2, 10 * (math.sqrt(_ROOMY_TABLES / tables) - 1)), 30) if roomy else 2
        longest = size / 4
        for group, share in self._growing:
            n = max(round(share * size), 2)
            longest = min(
                longest, drift * group.deviation(n) / group.rare / share, (n - group.likely(n)[1]) / 3 / share
            )
        return int(longest)

    def _covering(self, first: int, last: int) -> Surface | None:
        return next((one for one in self._surfaces if one.first <= first and last <= one.last), None)

    def _surface_for(self, first: int, last: int) -> Surface | None:
        if last - first < _SHORTEST_STRETCH or last - first > 1.2 * self._stretch(first):
            return None
        self._surfaces = [self._surface(first, last), *self._surfaces[:2]]
        return self._surfaces[0]

    def _surface(self, first: int, last: int) -> Surface:
        return Surface(self.sampling.margins, self._groups, self.path, first, last)
