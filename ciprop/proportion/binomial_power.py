"""The power of a study that succeeds when its interval clears a limit, and the size for a wanted power.

Call an outcome favourable if it speaks against the null hypothesis: an event when p is above the limit, and a non-event
when p is below it. The study succeeds with `needed` or more favourable outcomes, so its power is one binomial tail.
"""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, ndtr, ndtri

from ..errors import Unattainable
from ..intervals.counts import Flags, Floats
from ..study.power import CORRECTED, POOLED, UNPOOLED
from ..typed.caps import MAX_SIZE, MIN_SIZE
from .binomial_limits import Method, Value

# A chance that equals alpha, or the wanted power, must count as equal in spite of a computer's rounding.
TIE = 1e-10
# If the power is reached even when this many more favourable outcomes are asked for, no larger size falls short.
SPARE_OUTCOMES = 2
_MOST_SIZES_TRIED = 1_000_000
TOO_LARGE = f"the study would need more than {MAX_SIZE:,} subjects, the most that ciprop considers"


class BinomialTest(NamedTuple):
    """The chances of a favourable outcome, as planned and at the limit, and the one-sided level."""

    planned: Value
    null: Value
    alpha: Value

    @classmethod
    def of(cls, p: Value, limit: Value, alpha: Value) -> "BinomialTest":
        return cls(np.where(p > limit, p, 1 - p), np.where(p > limit, limit, 1 - limit), alpha)


def at_least(count: Value, n: Value, chance: Value) -> Floats:
    """Return the binomial chance of `count` or more among n."""
    return np.where(count > n, 0, np.where(count > 0, betainc(count, n - count + 1, chance), 1))


def needed(method: Method, test: BinomialTest, n: Value) -> Floats:
    """Return the fewest favourable outcomes whose lower limit clears the null value, or n + 1 if none does."""

    def clears(count: Floats) -> Flags:
        return (count > n) | (method.lower(np.minimum(count, n), n, test.alpha * (1 + TIE)) >= test.null)

    # The score test's count is within a few of any method's.
    count = np.clip(np.ceil(n * test.null - ndtri(test.alpha) * np.sqrt(n * test.null * (1 - test.null))), 1, n + 1)
    while (too_few := ~clears(count)).any():
        count = count + too_few
    while (too_many := clears(count - 1)).any():
        count = count - too_many
    return count


class Sizes(NamedTuple):
    first: int  # the first that reaches the power. Only the exact test's is sure to be found
    lasting: int  # from which it stays reached


def exact_sizes(method: Method, test: BinomialTest, wanted: float) -> Sizes:
    """Find the sizes for a wanted power.

    The power rises in a sawtooth, since it drops whenever one more outcome is needed, so bisection could stop at any
    crossing. But a tooth is only one outcome high. That brackets every crossing, and the sizes between are examined.
    """

    def is_reached(count: Value, n: Value) -> Flags:
        return at_least(count, n, test.planned) >= wanted * (1 - TIE)

    def size_that_reaches_it_with(more: int) -> int:
        every = range(MIN_SIZE, MAX_SIZE + 1)
        return MIN_SIZE + bisect_left(every, True, key=lambda n: bool(is_reached(needed(method, test, n) + more, n)))

    # Asking for one outcome fewer gives at least the power of the best randomised test, which grows with the size
    # (Neyman and Pearson 1933). So where even that falls short, the exact test does at every smaller size.
    low = max(size_that_reaches_it_with(-1) - 1, MIN_SIZE)
    if low >= MAX_SIZE:
        raise Unattainable(TOO_LARGE)
    high = min(max(size_that_reaches_it_with(SPARE_OUTCOMES), low), MAX_SIZE)
    sizes, reached = _examined(low, high, lambda n: needed(method, test, n), is_reached)
    if not reached[-1]:
        raise Unattainable(TOO_LARGE)
    return Sizes(int(sizes[reached][0]), int(sizes[~reached].max(initial=MIN_SIZE - 1)) + 1)


def _examined(
    low: int, high: int, needed_at: Callable[[Floats], Floats], is_reached: Callable[[Floats, Floats], Flags]
) -> tuple[Floats, Flags]:
    """Return sizes from `low` to `high`, and whether each reaches the power. Those left out are like their neighbours.

    While the same number of favourable outcomes is needed the power only rises, and while the same number of others
    is allowed it only falls. So a gap is halved unless one of these holds all through it, and its ends agree.
    """
    sizes = np.array([low, high], dtype=float)
    counts = needed_at(sizes)
    reached = is_reached(counts, sizes)
    while sizes.size < _MOST_SIZES_TRIED:
        is_steady = (np.diff(counts) == 0) | (np.diff(sizes - counts) == 0)
        [gaps] = np.nonzero((np.diff(sizes) > 1) & ~(is_steady & (reached[:-1] == reached[1:])))
        if not gaps.size:
            return sizes, reached
        middles = (sizes[gaps] + sizes[gaps + 1]) // 2
        their_counts = needed_at(middles)
        sizes, counts = np.insert(sizes, gaps + 1, middles), np.insert(counts, gaps + 1, their_counts)
        reached = np.insert(reached, gaps + 1, is_reached(their_counts, middles))
    raise Unattainable("the power hovers at the wanted value over too many sizes to search; ask for a higher one")


class Formula(NamedTuple):
    """The power Phi([(|p - limit| - c / n) sqrt(n) - z s] / sqrt(p q)), by the normal approximation.

    The standalone file runs this on formulas, so it branches on no value.
    """

    is_pooled: bool  # s is the standard deviation at the limit, and otherwise at p
    correction: float  # c

    def _deviations(self, test: BinomialTest) -> tuple[Value, Value]:
        planned, null = (np.sqrt(chance * (1 - chance)) for chance in (test.planned, test.null))
        return planned, null if self.is_pooled else planned

    def power(self, test: BinomialTest, n: Value) -> Value:
        planned, s = self._deviations(test)
        distance = test.planned - test.null - self.correction / n
        return ndtr((distance * np.sqrt(n) + ndtri(test.alpha) * s) / planned)

    def size(self, test: BinomialTest, wanted: Value) -> Value:
        """Solve for n. The equation is a quadratic in sqrt(n)."""
        planned, s = self._deviations(test)
        distance, spread = test.planned - test.null, ndtri(wanted) * planned - ndtri(test.alpha) * s
        root = (spread + np.sqrt(spread * spread + 4 * distance * self.correction)) / (2 * distance)
        return np.maximum(np.ceil(root * root), MIN_SIZE)


FORMULAS = {POOLED.key: Formula(True, 0), UNPOOLED.key: Formula(False, 0), CORRECTED.key: Formula(True, 0.5)}
