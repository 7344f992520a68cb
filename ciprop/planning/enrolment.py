"""How many subjects to enrol, so that the evaluable ones remain after dropout.

A standalone planner runs `in_clusters` on formulas, so it chooses with `np.where`, and never with `if` on a value.
"""

from fractions import Fraction
from functools import singledispatch
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from .._numbers import as_fraction

# Every cluster is given the same whole number of subjects only if that adds less than this share.
_MOST_ADDED = 0.05
# Two numbers of subjects that are closer than this differ only by a computer's rounding.
_NOISE = 1e-6


@singledispatch
def enrolment(evaluable: Any, dropout: Any) -> Any:
    """Return ceil(evaluable / (1 - dropout)), with each taken as the number that was meant."""
    return ceil(Fraction(f"{evaluable:.15g}") / (1 - as_fraction(dropout)))


class ClusterEnrolment(NamedTuple):
    clusters: tuple[Any, Any]
    evaluable: tuple[Any, Any]  # in each group
    subjects: tuple[Any, Any]  # to enrol in each group
    in_each: Any  # to enrol in a full cluster
    is_average: Any  # whether the clusters differ about `in_each`
    is_short: Any  # whether a size that was given leaves a cluster unfilled


def in_clusters(
    clusters: tuple[Any, Any],
    sizes: tuple[Any, Any],
    are_given: tuple[Any, Any],
    cluster_size: Any,
    variation: Any,
    dropout: Any,
) -> ClusterEnrolment:
    """Fill the clusters of a size that was solved for. A size that was given stays as it is."""
    full = [count * cluster_size for count in clusters]
    evaluable = [np.where(is_given, size, filled) for is_given, size, filled in zip(are_given, sizes, full)]
    unfilled = full[0] + full[1] - evaluable[0] - evaluable[1]

    average, whole = cluster_size / (1 - dropout), enrolment(cluster_size, dropout)
    # With no dropout to allow for, rounding up would enrol more than a given size.
    allowed = np.where((are_given[0] | are_given[1]) & (dropout < _NOISE), _NOISE, _MOST_ADDED - _NOISE)
    is_average = (variation > 0) | (whole / average - 1 > allowed)
    is_rounded = np.where(is_average, False, unfilled < _NOISE)
    first, second = (
        np.where(is_rounded, count * whole, enrolment(size, dropout)) for count, size in zip(clusters, evaluable)
    )
    return ClusterEnrolment(
        clusters,
        (evaluable[0], evaluable[1]),
        (first, second),
        np.where(is_rounded, whole, average),
        is_average,
        unfilled > _NOISE,
    )
