"""The power of a t test on the clusters, and the clusters that a wanted power needs.

The design effect treats a cluster trial as a smaller trial of independent subjects, tested against a normal quantile.
The real analysis estimates its variance from k1 + k2 clusters, and so has a t distribution on k1 + k2 - 2 degrees of
freedom. With P the power by the design effect, and alpha the one-sided level,

    power = Pr(T > t(1 - alpha, df)),    T noncentral t with noncentrality z(1 - alpha) + z(P)

That is the usual relation between the powers of a z test and a t test. docs/methods.md has its check by simulation.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import nctdtr, nctdtrinc, ndtr, ndtri, stdtrit

from .._numbers import as_shown
from ..facts import Pair
from ..intervals.limits import critical_value, tail_of
from ..study.allocations import N1, N2
from ..study.targets import LIMIT
from ..typed.caps import MAX_SIZE
from .batch import Batch
from .evaluation import effective_size, sampling_of
from .scenarios import Scenario

FEWEST_CLUSTERS = 2
# Beyond these, a summed power has too few digits to say how large the noncentrality is.
_LEAST_POWER, _MOST_POWER = 1e-9, 0.9999
# Only beside a fixed group are more than a few clusters added. From here on, their number is found by bisection.
_ADDED_ONE_BY_ONE = 200


def cluster_power(scenario: Scenario, confidence: float, clusters: Pair, sizes: tuple[float, float]) -> float | None:
    """Give the t test's power, or None if a group has one cluster, whose variance cannot be estimated."""
    if min(clusters) < FEWEST_CLUSTERS:
        return None
    alpha, df = tail_of(confidence, scenario.study.interval), sum(clusters) - 2
    by_design_effect = np.clip(list(_powers_by_design_effect(scenario, confidence, sizes)), _LEAST_POWER, _MOST_POWER)
    noncentrality = ndtri(by_design_effect) - ndtri(alpha)
    powers = nctdtr(df, -noncentrality, stdtrit(df, alpha))
    # Equivalence has a test for each margin, and fails if either does.
    return max(float(powers.sum()) - (len(powers) - 1), 0.0)


def power_to_ask_for(scenario: Scenario, clusters: Pair) -> float | None:
    """Give the power by the design effect at which the t test has the wanted one, unless that is beyond reach."""
    alpha, df = tail_of(scenario.given["confidence"], scenario.study.interval), sum(clusters) - 2
    needed = ndtr(nctdtrinc(df, 1 - scenario.given["assurance"], -stdtrit(df, alpha)) + ndtri(alpha))
    return float(needed) if needed < _MOST_POWER else None


def _powers_by_design_effect(scenario: Scenario, confidence: float, sizes: tuple[float, float]) -> Iterator[float]:
    """Give the power against each null value, exactly or by the plan's formula."""
    study = scenario.study
    assert study.target and scenario.target is not None
    if study.approximation:
        z = critical_value(confidence, study.interval)
        yield from (ndtr(test.z_of_power(np.array(z))).item() for test in Batch.of([scenario]).tests(*np.array(sizes)))
        return
    for null in study.target.null_values(study.measure, scenario.target):
        sampling = sampling_of(scenario, confidence, float(null))
        sampling = replace(sampling, criterion=replace(sampling.criterion, target=LIMIT))
        # A group too large to sum is taken at the largest that is not, which understates the power.
        n1, n2 = (
            min(effective_size(size, scenario.deff), int(group.largest_summable))
            for size, group in zip(sizes, sampling.groups)
        )
        yield sampling.assurance(n1, n2)


def clusters_for_power(scenario: Scenario, sizes: Pair, least: Pair) -> Pair | None:
    """Add to the `least` clusters, which hold `sizes`, until the t test has the wanted power. None if it never has."""
    allocation, cluster_size = scenario.study.allocation, scenario.given["cluster_size"]
    fixed = allocation.fixed is N1, allocation.fixed is N2
    first, second = (count if is_fixed else max(count, FEWEST_CLUSTERS) for count, is_fixed in zip(least, fixed))
    share1, share2 = sizes if allocation.chooses_ratio else allocation.shares(scenario.allocation_number)

    def with_more(added: int) -> Pair:
        if any(fixed) or not added:
            return first + added * fixed[1], second + added * fixed[0]
        return first + added, max(second, math.ceil(as_shown((first + added) * share2 / share1)))

    def is_enough(added: int) -> bool:
        clusters = with_more(added)
        n1, n2 = (size if is_fixed else count * cluster_size for size, is_fixed, count in zip(sizes, fixed, clusters))
        power = cluster_power(scenario, scenario.given["confidence"], clusters, (n1, n2))
        return power is not None and power >= scenario.given["assurance"]

    most = int(MAX_SIZE / cluster_size)
    added = next(filter(is_enough, range(_ADDED_ONE_BY_ONE)), None)
    if added is None:
        added = bisect_left(range(most), True, lo=min(_ADDED_ONE_BY_ONE, most), key=is_enough)
    return with_more(added) if added < most else None
