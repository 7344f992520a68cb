"""When each caution applies. The standalone planners run these on formulas, so none branches with `if` on a value."""

from typing import Any, NamedTuple

import numpy as np

from .. import facts
from ..intervals.measures import Measure
from ..study.checked_study import SURELY_A_PERCENTAGE
from .cluster_test import FEWEST_CLUSTERS

# A number or a truth value, or a formula that gives one.
Value = Any
# Cautions that need no figure of their own, in the order in which they are said, each with whether it applies.
Cautions = dict[type[facts.Fact], Value]


def is_small_count(expected: Value) -> Value:
    return expected < facts.SMALL_COUNT - 1e-9


def about_limits(measure: Measure, effect: Value, lower: Value, upper: Value) -> Cautions:
    return {
        facts.NegativeLimit: lower < measure.bottom,
        facts.LimitAboveAll: upper > measure.top,
        facts.EffectLeftOut: (lower > effect) | (upper < effect),
    }


def about_clusters(fewest: Value, is_test: bool) -> Cautions:
    """Judge the smaller group's number of clusters. Only the first of these cautions that applies is said."""
    return {
        # A test's power allows for few clusters. A width does not.
        facts.TooFewClustersToState: fewest < (FEWEST_CLUSTERS if is_test else facts.TOO_FEW_CLUSTERS),
        facts.TooFewClusters: fewest < facts.TOO_FEW_CLUSTERS,
        facts.FewClusters: not is_test and fewest < facts.FEW_CLUSTERS,
    }


def is_possible_null(null_p1: Value) -> Value:
    return (null_p1 > 0) & (null_p1 < 1)


class MarginDoubts(NamedTuple):
    may_be_a_share: Value
    share: Value  # what was then meant: 0.1, for a margin of 0.1 or 10
    is_unlikely: Value  # as a margin for non-inferiority


def about_a_ratios_margin(margin: Value) -> MarginDoubts:
    is_large, (low, high) = (margin >= SURELY_A_PERCENTAGE) & (margin < 100), facts.UNLIKELY_MARGINS
    return MarginDoubts(
        may_be_a_share=(margin < facts.LEAST_USUAL_RATIO_MARGIN) | is_large,
        share=np.where(is_large, margin / 100, margin),
        is_unlikely=(margin <= low) | (margin >= high),
    )
