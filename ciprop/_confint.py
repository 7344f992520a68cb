"""The public functions for observed counts."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .errors import InputError
from .intervals.counts import Floats, Tables
from .intervals.designs import INDEPENDENT, PAIRED, STRATIFIED, Design
from .intervals.limits import TWO_SIDED, critical_value, limits
from .intervals.methods import DEFAULT_METHOD
from .study.observed_counts import read_design_methods, read_observed, read_pairs, read_strata
from .study.settings import DEFAULT_CONFIDENCE
from .study.study_types import read_study_type
from .typed import choices
from .typed.text import is_blank, shown


class Interval(NamedTuple):
    """Floats for one table, arrays for several. The estimate is NaN where it is 0/0; a limit never is."""

    estimate: Any
    lower: Any
    upper: Any


def confint(
    measure: str,
    x1: Any,
    n1: Any,
    x2: Any,
    n2: Any,
    method: str | None = DEFAULT_METHOD,
    confidence: Any = DEFAULT_CONFIDENCE,
    interval: str | None = TWO_SIDED,
    study_type: str | None = None,
) -> Interval:
    """The interval from x1 events among n1 against x2 among n2. Arrays broadcast.

    >>> round(confint("or", 10, 50, 15, 150, method="fleiss").lower, 2)
    0.86
    """
    return _interval(INDEPENDENT, read_observed, (x1, n1, x2, n2), measure, method, confidence, interval, study_type)


def confint_stratified(
    measure: str,
    x1: Any,
    n1: Any,
    x2: Any,
    n2: Any,
    method: str | None = None,
    confidence: Any = DEFAULT_CONFIDENCE,
    interval: str | None = TWO_SIDED,
    study_type: str | None = None,
) -> Interval:
    """The Mantel-Haenszel estimate of an effect common to the strata, which run along the last axis, and its interval.

    The method is mn, mh or (for rd) wald; by default mh for the odds ratio and mn otherwise. A stratum with no
    subjects in a group is left out.

    >>> [round(value, 2) for value in confint_stratified("or", [16, 12], [27, 28], [5, 7], [25, 26])]
    [3.31, 1.45, 7.59]
    """
    return _interval(STRATIFIED, read_strata, (x1, n1, x2, n2), measure, method, confidence, interval, study_type)


def confint_paired(
    measure: str,
    n11: Any,
    n10: Any,
    n01: Any,
    n00: Any,
    method: str | None = None,
    confidence: Any = DEFAULT_CONFIDENCE,
    interval: str | None = TWO_SIDED,
    study_type: str | None = None,
) -> Interval:
    """The interval from pairs with the event under both conditions, the first only, the second only, and neither.

    The default method is midp for the odds ratio, which is the conditional one, and score otherwise. Arrays broadcast.

    >>> [round(value, 3) for value in confint_paired("rd", 6, 10, 4, 8, confidence=0.9)]
    [0.214, -0.006, 0.414]
    """
    return _interval(PAIRED, read_pairs, (n11, n10, n01, n00), measure, method, confidence, interval, study_type)


def _interval(
    design: Design,
    read: Callable[..., tuple[Tables, Floats]],
    numbers: tuple[Any, ...],
    measure: str,
    method: str | None,
    confidence: Any,
    interval: str | None,
    study_type: str | None,
) -> Interval:
    methods = read_design_methods(design, read_study_type(study_type).measure(choices.read_measure(measure)), method)
    if len(methods) > 1:
        raise InputError(f"method: got {shown(method)}. One method is needed here.", "method")
    interval = choices.INTERVAL.read("interval", TWO_SIDED if is_blank(interval) else interval)
    counts, levels = read(*numbers, DEFAULT_CONFIDENCE if is_blank(confidence) else confidence, interval)
    with np.errstate(all="ignore"):
        estimate = methods[0].measure.estimate(counts)
    found = (estimate, *limits(methods[0], counts, critical_value(levels, interval), interval))
    return Interval(*(found if levels.ndim else map(float, found)))
