"""How precisely a sample estimates a proportion, and the size for a wanted precision.

All but `sizes_for` is also traced into the standalone file's formulas, so it branches on no value.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..intervals.counts import Floats, Indices
from ..intervals.limits import LOWER, TWO_SIDED, UPPER
from ..planning.search import last_crossing
from ..study.targets import Bounds, width
from ..typed.caps import MAX_SIZE, MIN_SIZE
from .binomial_limits import Method, Value, limits

# Stands for a population that is not given. Beside it any sample is nothing, so there is no correction.
ENDLESS = 1e100
# A one-sided limit by Jeffreys' method moves away from p, as the sample grows, until about 1 / (3z)**2 events are
# expected. Past this many events, and 1 / z**2 more, every width falls steadily.
_SETTLED_COUNT, _RUNGS = 12, 24


class Survey(NamedTuple):
    p: Value
    alpha: Value  # the chance that one limit misses
    deff: Value
    population: Value


def effective_size(survey: Survey, n: Value) -> Value:
    """Return n / deff, times the finite population correction (N - 1) / (N - n)."""
    return n / survey.deff * ((survey.population - 1) / np.maximum(survey.population - n, 1))


def planned_limits(method: Method, survey: Survey, n: Value, interval: str) -> tuple[Value, Value]:
    """Return the limits for a sample that shows just p. A census has no sampling error."""
    size, is_a_sample = effective_size(survey, n), n < survey.population
    lower, upper = limits(method, size * survey.p, size, survey.alpha, interval)
    return (
        lower if interval == UPPER else np.where(is_a_sample, lower, survey.p),
        upper if interval == LOWER else np.where(is_a_sample, upper, survey.p),
    )


def planned_width(method: Method, survey: Survey, n: Value, interval: str) -> Value:
    """Return the interval's width, or a one-sided limit's distance from p."""
    return width(Bounds(interval, survey.p, *planned_limits(method, survey, n, interval)))


def margins_in_a_width(interval: str) -> int:
    return 2 if interval == TWO_SIDED else 1


def size_with_effective_size(survey: Survey, size: Value) -> Value:
    """Solve `effective_size` for n, which is not rounded."""
    uncorrected = size * survey.deff
    return uncorrected / (1 + (uncorrected - 1) / survey.population)


def textbook_size(survey: Survey, margin: Value) -> Value:
    """Return the size that calculators give, from the effective size z**2 p q / margin**2."""
    z = -ndtri(survey.alpha)
    return np.ceil(size_with_effective_size(survey, z * z * survey.p * (1 - survey.p) / (margin * margin)))


def sizes_for(method: Method, surveys: Survey, allowed: Floats, interval: str) -> Floats:
    """Find the size from which each survey's width is no more than is `allowed`. NaN means over a billion."""

    def share_used(which: Indices, sizes: Floats) -> Floats:
        chosen = Survey(*(values[which, None] for values in surveys))
        return planned_width(method, chosen, sizes, interval) / allowed[which, None]

    low, high = np.full_like(allowed, MIN_SIZE), np.minimum(surveys.population, MAX_SIZE)
    rarer = np.minimum(surveys.p, 1 - surveys.p)
    events = _SETTLED_COUNT + 1 / ndtri(surveys.alpha) ** 2
    settled = np.clip(np.ceil(surveys.deff * events / np.where(rarer > 0, rarer, 1)), low, high)
    return last_crossing(share_used, low, settled, high, _RUNGS).size
