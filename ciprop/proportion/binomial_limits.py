"""Confidence limits for x events among n.

Each method is its lower limit, which is meant to miss with the chance `alpha`. The upper limit is 1 less the lower
limit of the n - x non-events. In a plan x is n p, which need not be whole.

The standalone file runs these functions on formulas, so they choose with `np.where`, and never with `if` on a value.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaincinv, ndtri

from ..intervals.limits import LOWER, UPPER

# A number or an array, or a formula that gives one.
Value = Any


def wilson(x: Value, n: Value, alpha: Value) -> Value:
    """Return [2x + z**2 - z sqrt(z**2 + 4x(n - x)/n)] / [2(n + z**2)] (Wilson 1927).

    It is found from the product of the two roots, since the subtraction would lose a small limit's digits.
    """
    z = -ndtri(alpha)
    return 2 * x * x / (n * (2 * x + z * z + z * np.sqrt(z * z + 4 * x * (n - x) / n)))


def wilson_cc(x: Value, n: Value, alpha: Value) -> Value:
    """Return Wilson's limit for half an event fewer (Newcombe 1998c)."""
    return wilson(np.maximum(x - 0.5, 0), n, alpha)


def clopper_pearson(x: Value, n: Value, alpha: Value) -> Value:
    """Return the proportion at which x or more events have the chance alpha (Clopper and Pearson 1934)."""
    return np.where(x > 0, betaincinv(x, n - x + 1, alpha), 0)


def jeffreys(x: Value, n: Value, alpha: Value) -> Value:
    """Return the alpha quantile of the posterior under Jeffreys' prior (Brown, Cai and DasGupta 2001)."""
    return np.where(x > 0, betaincinv(x + 0.5, n - x + 0.5, alpha), 0)


def wald(x: Value, n: Value, alpha: Value) -> Value:
    """Return p - z sqrt(p q / n)."""
    z, p = -ndtri(alpha), x / n
    return p - z * np.sqrt(p * (1 - p) / n)


def wald_cc(x: Value, n: Value, alpha: Value) -> Value:
    return wald(x, n, alpha) - 1 / (2 * n)


def agresti_coull(x: Value, n: Value, alpha: Value) -> Value:
    """Return Wald's limit with z**2 / 2 more events and as many more non-events (Agresti and Coull 1998)."""
    z = -ndtri(alpha)
    return wald(x + z * z / 2, n + z * z, alpha)


class Method(NamedTuple):
    key: str
    name: str
    phrase: str  # as a sentence names it
    lower: Callable[[Value, Value, Value], Value]
    source: str
    aliases: tuple[str, ...] = ()  # among them PASS's, SAS's and statsmodels' names
    test: str = ""  # the name of the test that it makes, if that has one


# fmt: off
WILSON = Method("wilson", "Wilson", "Wilson's score method", wilson, "Wilson 1927",
                ("score", "Score (Wilson)"), "the score test")
WILSON_CC = Method("wilson_cc", "Wilson, corrected", "Wilson's score method with a continuity correction", wilson_cc,
                   "Newcombe 1998c", ("Score (Continuity Correction)",), "the score test with a continuity correction")
EXACT = Method("exact", "Exact (Clopper-Pearson)", "Clopper and Pearson's exact method", clopper_pearson,
               "Clopper & Pearson 1934", ("Clopper-Pearson", "beta", "binomial"), "the exact binomial test")
JEFFREYS = Method("jeffreys", "Jeffreys", "Jeffreys' method", jeffreys, "Brown, Cai & DasGupta 2001")
AGRESTI_COULL = Method("agresti_coull", "Agresti-Coull", "Agresti and Coull's method", agresti_coull,
                       "Agresti & Coull 1998", ("adjusted Wald",))
WALD = Method("wald", "Wald", "Wald's method", wald, "Newcombe 1998c", ("Simple Asymptotic", "normal"), "the Wald test")
WALD_CC = Method("wald_cc", "Wald, corrected", "Wald's method with a continuity correction", wald_cc, "Newcombe 1998c",
                 ("Simple Asymptotic (Continuity Correction)",), "the Wald test with a continuity correction")
# fmt: on
METHODS = {one.key: one for one in (WILSON, WILSON_CC, EXACT, JEFFREYS, AGRESTI_COULL, WALD, WALD_CC)}
# These are unreliable with few events or few non-events.
WALD_TYPE = (WALD, WALD_CC)


def limits(method: Method, x: Value, n: Value, alpha: Value, interval: str) -> tuple[Value, Value]:
    """Return the lower and upper limits, within 0 and 1. An open side is the end of that range."""
    lower = 0.0 if interval == UPPER else np.maximum(method.lower(x, n, alpha), 0)
    upper = 1.0 if interval == LOWER else 1 - np.maximum(method.lower(n - x, n, alpha), 0)
    return lower, upper
