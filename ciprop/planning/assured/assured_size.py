"""The smallest size from which assurance stays at or above a wanted value.

Assurance is the chance that a study meets its target. The size is the one number that is searched for, as a rule N1,
and it runs from `low` to `high`. Because counts are whole numbers, assurance is a sawtooth in the size, and no
bisection can be trusted. A tooth, the height of that sawtooth, is taken as the chance of the tables that only just meet
the target.

Each rule below sets a size above which nothing matters. It works down from there through a few probes: sizes at which
assurance is summed. A `GapSearch` looks between two probes for the last shortfall, the largest size with less than the
wanted assurance. The answer is the size after it.

An `AssuranceCurve` does the sums and keeps them. Its `sampling` is the scenario, and its `path` gives both groups from
the size.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import numpy as np

from ..._numbers import as_shown
from ...typed.caps import MAX_SIZE
from ..sums.assurance import Sampling
from ..sums.surface import Path
from .assurance_curve import AssuranceCurve
from .gaps import GapSearch

# The settled size expects this many in every growing cell. From there, empty cells no longer make false peaks.
_SETTLED_COUNT = 12
# Beside a fixed group, assurance must last until the other is this many times the answer.
_CHECKED_MULTIPLE = 2
# The normal approximation looks this many times below and above a size, trying so many sizes in each round.
_ROUGH_BELOW, _ROUGH_ABOVE = 8, 32
_ROUGH_TRIES, _ROUGH_TRIES_IF_COSTLY = 40, 8
# The first step from the approximation is at most this share of it. Each later step is this many times the last.
_FIRST_STEP_SHARE, _STEP_GROWTH = 1 / 10, 4
# The most that one probe may be of its neighbour, so that no rise and fall fits unseen between them. It is more where
# assurance is far off: within this share of the way from 0, or from 1, to the wanted value.
_WIDEST_GAP, _WIDEST_GAP_FAR_OFF, _FAR_OFF_SHARE = 1.5, 2.5, 1 / 20


def size_with_both_growing(curve: AssuranceCurve, planned_size: float, low: int, high: int) -> int | None:
    """Return the smallest size from which every larger one reaches the assurance, or None if none up to `high` does.

    `planned_size` is the size that meets the target if the sample comes out just as planned.
    """
    start = approximate_size(curve.sampling, curve.path, curve.wanted, planned_size, low, high)
    if start >= high and planned_size < high:
        start = max(int(planned_size), low)
    # A step stays among sizes with much the same likely tables, so one interpolation serves all the sums within it.
    # The answer is most often there.
    step = max(2, min(round(_FIRST_STEP_SHARE * start), curve.tight_stretch(start) // 2 or math.isqrt(start)))
    curve.surface_over(max(start - step, low), min(start + step, high))
    upward = list(_climb(curve, start, step, planned_size, high))
    if not curve.reaches(upward[-1]):
        return None
    shortfall = _last_shortfall(GapSearch(curve), chain(reversed(upward), _descend(curve, start, step, low)))
    return low if shortfall is None else shortfall + 1


def size_beside_fixed_group(curve: AssuranceCurve, low: int, high: int) -> int | None:
    """Return the smallest N that reaches the assurance at every size up to 2N, and up to the settled size.

    A size that falls short rules out every N from the candidate up to itself. So while assurance is out of reach, each
    sum doubles the candidate. The answer is None if there is no N up to `high`.
    """
    settled = math.ceil(as_shown(curve.size_expecting(_SETTLED_COUNT)))
    furthest = min(_CHECKED_MULTIPLE * high, MAX_SIZE)
    gaps = GapSearch(curve)
    candidate, searched = low, low - 1  # every size from `candidate` to `searched` reaches the assurance
    while candidate <= high:
        needed = min(max(_CHECKED_MULTIPLE * candidate, settled), furthest)
        if searched >= needed:
            return candidate
        # Sums beyond `high` are costly, and are made only for a candidate that lasts as far as that.
        top = min(needed, high) if searched < high else needed
        shortfall = _last_shortfall(gaps, chain([top], _descend(curve, top, top, searched + 1)))
        searched = top
        if shortfall is not None:
            candidate = shortfall + 1
    return None


def approximate_size(sampling: Sampling, path: Path, wanted: float, near: float, low: int, high: int) -> int:
    """Return the size that has the wanted assurance by a normal approximation, within a wide range about `near`."""
    tries = _ROUGH_TRIES_IF_COSTLY if sampling.criterion.method.is_costly else _ROUGH_TRIES
    below, above = max(near / _ROUGH_BELOW, low), min(near * _ROUGH_ABOVE, high)
    # The approximation is itself out by about the root of the size.
    while above - below > max(1, math.sqrt(above)):
        sizes = below * (above / below) ** np.linspace(0, 1, tries)
        too_small = np.flatnonzero(sampling.approximate_assurance(*path.line(sizes)) < wanted)
        at = min(too_small[-1], sizes.size - 2) if too_small.size else 0
        below, above = sizes[at], sizes[at + 1]
    return round(above)


def _climb(curve: AssuranceCurve, size: int, step: int, planned_size: float, high: int) -> Iterator[int]:
    """Yield probes above `size`, up to the first from which assurance cannot fall short again, or else up to `high`."""
    settled = max(planned_size, curve.size_expecting(_SETTLED_COUNT))
    while True:
        size = min(size + step, math.ceil(size * _widest_gap(curve, size)), high)
        step *= _STEP_GROWTH
        yield size
        if (curve.excess_over_tooth(size) > 0 and size >= settled) or size == high:
            return


def _descend(curve: AssuranceCurve, size: int, step: int, low: int) -> Iterator[int]:
    """Yield probes below `size`. The last is always `low`, even if that is `size` itself."""
    while True:
        size = max(size - step, math.floor(size / _widest_gap(curve, size)), low)
        step *= _STEP_GROWTH
        yield size
        if size == low:
            return


def _widest_gap(curve: AssuranceCurve, size: int) -> float:
    """Return the largest ratio allowed between this size and the next probe."""
    point = curve.summed.get(size)
    if point is None:
        return _WIDEST_GAP
    near_zero = point.assurance + point.tooth < _FAR_OFF_SHARE * curve.wanted
    near_one = 1 - point.assurance + point.tooth < _FAR_OFF_SHARE * (1 - curve.wanted)
    return _WIDEST_GAP_FAR_OFF if near_zero or near_one else _WIDEST_GAP


def _last_shortfall(gaps: GapSearch, falling_probes: Iterable[int]) -> int | None:
    for above, below in pairwise(falling_probes):
        if (shortfall := gaps.last_shortfall(below, above)) is not None:
            return shortfall
    return None
