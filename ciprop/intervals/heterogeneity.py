"""How far strata disagree about their common effect, and how much each counts towards it.

Q is Cochran's (1954), taken about the Mantel-Haenszel estimate, and I-squared is Higgins and Thompson's (2002):

    Q = sum of (y - common)**2 / v        I-squared = max(0, 1 - df / Q)

y and v are a stratum's effect and its Wald variance, on the log scale for a ratio. df is the strata in the sum, less 1.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc

from . import difference, odds_ratio, ratio
from .counts import Counts, Floats, Strata
from .measures import Measure

# In groups that average fewer subjects than this, Q for a difference rejects a true common effect far too often.
LEAST_MEAN_GROUP = 30


class Heterogeneity(NamedTuple):
    """Arrays, or one analysis's numbers. Where there is no Q, the first three are NaN."""

    q: Any
    q_p_value: Any
    i_squared: Any
    df: Any
    has_small_strata: Any  # too small for this measure's Q


class _Formulas(NamedTuple):
    estimate: Callable[[Counts], Floats]
    standard_error: Callable[[Counts], Floats]
    weight_times_total: Callable[[Counts], Floats]  # Mantel and Haenszel's weight is this over n1 + n2


_FORMULAS = {
    "or": _Formulas(odds_ratio.estimate, odds_ratio.log_standard_error, lambda table: table.b * table.c),
    "rr": _Formulas(ratio.estimate, ratio.log_standard_error, lambda table: table.b * table.n1),
    "rd": _Formulas(difference.estimate, difference.standard_error, lambda table: table.n1 * table.n2),
}


def heterogeneity(measure: Measure, strata: Strata) -> Heterogeneity:
    """Test whether the strata share one effect, by Cochran's Q.

    Vaccine efficacy has the Q of the ratio that it is 1 minus.
    """
    measure = measure.one_minus or measure
    formulas, scaled = _FORMULAS[measure.key], np.log if measure.is_ratio else np.asarray
    # A stratum with no events, or with nothing else, is left out. Any other with an empty cell gets 1/2 in each.
    in_sum = strata.have_both_groups & (strata.a + strata.b > 0) & (strata.c + strata.d > 0)
    tables = Counts(*(cell + 0.5 * (strata.smallest() == 0) for cell in strata))
    with np.errstate(all="ignore"):
        common = np.expand_dims(scaled(measure.estimate(strata)), -1)
        terms = ((scaled(formulas.estimate(tables)) - common) / formulas.standard_error(tables)) ** 2
        q, df = np.sum(terms, axis=-1, where=in_sum), np.sum(in_sum, axis=-1) - 1
        mean_group = np.mean((strata.n1 + strata.n2) / 2, axis=-1, where=strata.have_both_groups)
        has_small_strata = (mean_group < LEAST_MEAN_GROUP) & (not measure.is_ratio)
        # About a common ratio of 0 or infinity, Q is infinite whatever the strata say.
        q = np.where((df > 0) & np.isfinite(q) & ~has_small_strata, q, np.nan)
        return Heterogeneity(q, chdtrc(df, q), np.maximum(1 - df / q, 0), df, has_small_strata)


def mantel_haenszel_weights(measure: Measure, strata: Strata) -> Floats:
    """Give each stratum's share of the common effect. The shares are NaN where no stratum has any weight."""
    weight_times_total = _FORMULAS[(measure.one_minus or measure).key].weight_times_total
    with np.errstate(all="ignore"):
        weights = np.where(strata.have_both_groups, weight_times_total(strata) / (strata.n1 + strata.n2), 0.0)
        return weights / weights.sum(axis=-1, keepdims=True)
