"""The cheapest pair of group sizes that meets a target.

For each size of the dearer group there is a least size of the other. The cost along that frontier falls and rises
again, so a few points at a time narrow it to the flat stretch where rounding decides. That stretch is tried in full.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._numbers import as_shown
from ..facts import Pair
from ..intervals.counts import Flags, Floats
from ..study.allocations import EQUAL, FIXED_N1, FIXED_N2, RATIO
from ..study.targets import MET
from ..typed.caps import MAX_SIZE
from .assured.assured_groups import Sized
from .batch import Batch
from .split import Split

# A group in which a cell expects fewer than this meets a target only through a quirk of the method.
_LEAST_COUNT = 1
# A proportion's complement may be out by this share, and 1 / (1 - 0.9) must still be 10.
_COMPLEMENT_ERROR = 1e-11
# The first ratio tried is kept within this factor of 1, as a cost ratio is.
_MOST_UNEVEN = 1e6
# The points tried in each round. A round that keeps more than this share of the frontier has reached the flat stretch.
_POINTS, _FLAT_SHARE = 11, 0.7
# A stretch this short costs less to try in full than to narrow.
_ALL_TRIED_UP_TO, _ALL_TRIED_IF_CONDITIONAL = 300, 60
# The other group is searched up to this many times what the best cost would buy, so that dearer points show the slope.
_BUDGETS_SEARCHED = 2
# A pair with a cell under the first count may be falsely narrow. It is grown until that cell has the second, by these
# powers of the whole growth, which crowd where the cell is emptiest.
_SPARSE_COUNT, _GROWN_COUNT = 20, 25
_GROWTH_POWERS = np.linspace(0.1, 1, 14) ** 2
# The flat stretch's polynomial is taken to be out by at most this many times its largest miss at the points fitted.
_FIT_DEGREE, _FIT_SAFETY = 6, 4
# Interpolating between two sizes is out by this many subjects over the size, and floating point by this share of it.
_CURVATURE_ERROR, _ROUNDING_ERROR = 0.1, 1e-14
# Costs that agree to this many decimals are tied.
_COST_DECIMALS = 7
_CHECKED_AT_ONCE = 16


def cost_of(n1: float, n2: float, cost_ratio: float) -> float:
    return as_shown(cost_ratio * n1 + n2)


def cheapest_pair(batch: Batch, z: Floats, cost_ratio: float) -> Pair | None:
    """Find the cheapest groups for a batch of one scenario, or None if none within the size limit meet the target."""
    a, c, b, d = (float(cell[0]) for cell in batch.per_subject)
    variance = batch.criterion.method.measure.unit_variance
    usual = math.sqrt(cost_ratio * variance(b / (b + d), d / (b + d)) / variance(a / (a + c), c / (a + c)))
    equal = _planned_groups(batch.allocated(EQUAL, 0), z)
    least = _least_groups(batch, equal)
    pairs = [equal] if equal else []
    in_ratio = _planned_groups(batch.allocated(RATIO, min(max(usual, 1 / _MOST_UNEVEN), _MOST_UNEVEN)), z)
    if in_ratio and _are_at_least(in_ratio, least):
        pairs.append(in_ratio)
    if not pairs:
        return None
    frontier = _Frontier(batch, z, cost_ratio, least, min(cost_of(n1, n2, cost_ratio) for n1, n2 in pairs))
    pairs += zip(*(group.tolist() for group in frontier.groups(*frontier.candidates())))
    n1, n2 = min(pairs, key=lambda pair: (cost_of(pair[0], pair[1], cost_ratio), sum(pair)))
    return int(n1), int(n2)


def with_cells_filled(batch: Batch, ratio: float, assured: Sized, equal: Pair | None) -> Sized:
    """Grow assured groups in this ratio, if need be, until each cell expects 1. Larger groups keep their assurance."""
    least = _least_groups(batch, equal)
    if assured.groups is None or _are_at_least(assured.groups, least):
        return assured
    # N2 is rounded up, so it need only pass the whole number below its least.
    size = max(least[0], math.floor(as_shown((least[1] - 1) / ratio)) + 1)
    n1, n2 = RATIO.split(size, ratio)
    return Sized((n1, int(n2)))


def _planned_groups(batch: Batch, z: Floats) -> Pair | None:
    low, high = batch.split.size_range()
    if low >= high or np.isnan(size := batch.solve_size(z).size):
        return None
    n1, n2 = batch.split.groups(size)
    return int(n1[0]), int(n2[0])


def _least_groups(batch: Batch, equal: Pair | None) -> Pair:
    """Return the smallest groups in which each cell expects 1, unless the `equal` groups have less than that."""
    a, c, b, d = (float(cell[0]) for cell in batch.per_subject)
    n1, n2 = (math.ceil(_LEAST_COUNT / rate * (1 - _COMPLEMENT_ERROR)) for rate in (min(a, c), min(b, d)))
    if equal and not _are_at_least(equal, (n1, n2)):
        n1 = n2 = int(batch.split.least[0])
    return n1, n2


def _are_at_least(groups: Pair, least: Pair) -> bool:
    return groups[0] >= least[0] and groups[1] >= least[1]


@dataclass
class _Frontier:
    batch: Batch
    z: Floats
    cost_ratio: float
    least: Pair
    known_cost: float  # of the cheapest pair so far

    @property
    def dear_price(self) -> float:
        return max(self.cost_ratio, 1)

    @property
    def other_price(self) -> float:
        return min(self.cost_ratio, 1)

    @property
    def fewest_dear(self) -> int:
        return self.least[0] if self.cost_ratio >= 1 else self.least[1]

    @property
    def fewest_other(self) -> int:
        return self.least[1] if self.cost_ratio >= 1 else self.least[0]

    def groups(self, dear: Floats, other: Floats) -> tuple[Floats, Floats]:
        return (dear, other) if self.cost_ratio >= 1 else (other, dear)

    def cost(self, dear: Floats, other: Floats) -> Floats:
        return self.dear_price * dear + self.other_price * other

    def share_used(self, dear: Floats, other: Floats) -> Floats:
        return self.batch.share_used_by(*self.groups(dear, other), self.z)

    def least_other(self, dear: Floats) -> Floats:
        """Return the least size of the other group beside each size of the dearer, or NaN where there is none."""
        each = np.zeros(dear.size, dtype=np.intp)
        split = Split(FIXED_N1 if self.cost_ratio >= 1 else FIXED_N2, dear, np.full_like(dear, self.fewest_other))
        fixed = replace(self.batch.take(each), split=split)
        other = fixed.solve_size(self.z[each], math.ceil(_BUDGETS_SEARCHED * self.known_cost / self.other_price)).size
        other[self._are_falsely_narrow(dear, other)] = np.nan
        # An interval can widen as one group grows. The search then passes over the fewest, though they would do.
        fewest = split.least
        met = np.flatnonzero(self.share_used(dear, fewest) <= MET)
        other[met[~self._are_falsely_narrow(dear[met], fewest[met])]] = self.fewest_other
        return other

    def _are_falsely_narrow(self, dear: Floats, other: Floats) -> Flags:
        """Say whether each pair would miss the target if both its groups grew."""
        a, c, b, d = self.batch.per_subject
        n1, n2 = self.groups(dear, other)
        fewest = np.minimum(n1 * np.minimum(a, c), n2 * np.minimum(b, d))
        sparse = np.flatnonzero(fewest < _SPARSE_COUNT)
        most = np.minimum(_GROWN_COUNT / fewest, MAX_SIZE / np.maximum(n1, n2))[sparse, None]
        growth = most**_GROWTH_POWERS
        lost = np.zeros(dear.size, dtype=bool)
        lost[sparse] = (self.share_used(dear[sparse, None] * growth, other[sparse, None] * growth) > MET).any(axis=1)
        return lost

    def candidates(self) -> tuple[Floats, Floats]:
        """Return pairs that meet the target, among which is the cheapest."""
        few = _ALL_TRIED_UP_TO if self.batch.criterion.method.large_sample else _ALL_TRIED_IF_CONDITIONAL
        low, high = float(self.fewest_dear), min(self.known_cost // self.dear_price, MAX_SIZE)
        while high - low > few:
            dear = np.unique(np.rint(np.linspace(low, high, _POINTS)))
            other = self.least_other(dear)
            costs = np.nan_to_num(self.cost(dear, other), nan=np.inf)
            if costs.min() == np.inf:
                return dear[:0], other[:0]
            self.known_cost = min(self.known_cost, costs.min())
            # Rounding the other group up adds less than the price of one of its subjects.
            close = np.flatnonzero(costs - self.other_price <= costs.min())
            ends = dear[max(close[0] - 1, 0)], dear[min(close[-1] + 1, dear.size - 1)]
            if ends[1] - ends[0] > _FLAT_SHARE * (high - low):
                found = ~np.isnan(other)
                return self._along_flat_stretch(dear[found], other[found])
            low, high = ends
        dear = np.arange(low, high + 1)
        other = self.least_other(dear)
        return dear[~np.isnan(other)], other[~np.isnan(other)]

    def _along_flat_stretch(self, dear: Floats, other: Floats) -> tuple[Floats, Floats]:
        """The frontier is smooth here: fit it, and check the pairs that it predicts from the cheapest up."""
        meeting, failing = self.share_used(dear, other), self.share_used(dear, np.maximum(other - 1, 1))
        with np.errstate(all="ignore"):
            exact = other - np.clip(np.nan_to_num((MET - meeting) / (failing - meeting)), 0, 1)
        # Where the other group is held at its least, the frontier has left its curve.
        on_curve = np.flatnonzero(other > self.fewest_other)
        if not on_curve.size:
            return dear, other
        fit = np.polynomial.Chebyshev.fit(dear[on_curve], exact[on_curve], min(_FIT_DEGREE, on_curve.size - 1))
        doubt = _FIT_SAFETY * np.abs(fit(dear) - exact)[on_curve].max()
        doubt += _CURVATURE_ERROR / other.min() + _ROUNDING_ERROR * other.max()
        every = np.arange(dear[0], dear[-1] + 1)
        lowest = np.maximum(np.ceil(fit(every) - doubt), self.fewest_other)
        every, lowest = np.tile(every, 2), np.concatenate([lowest, lowest + 1])
        costs = np.round(self.cost(every, lowest), _COST_DECIMALS)
        order = np.lexsort((every + lowest, costs))
        order = order[(costs[order] <= self.known_cost + 10**-_COST_DECIMALS) & (lowest[order] <= MAX_SIZE)]
        for start in range(0, order.size, _CHECKED_AT_ONCE):
            part = order[start : start + _CHECKED_AT_ONCE]
            if (met := part[self.share_used(every[part], lowest[part]) <= MET]).size:
                return np.append(dear, every[met]), np.append(other, lowest[met])
        return dear, other
