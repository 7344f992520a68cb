"""The public functions for observed counts."""

from typing import Any, NamedTuple

import numpy as np

from .errors import InputError
from .intervals.limits import TWO_SIDED, critical_value, limits
from .intervals.methods import DEFAULT_METHOD
from .study.observed_counts import read_observed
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
    chosen = read_study_type(study_type).measure(choices.read_measure(measure))
    methods = choices.read_methods(chosen, DEFAULT_METHOD if is_blank(method) else method)
    if len(methods) > 1:
        raise InputError(f"method: got {shown(method)}. One method is needed here.", "method")
    interval = choices.INTERVAL.read("interval", TWO_SIDED if is_blank(interval) else interval)
    counts, levels = read_observed(x1, n1, x2, n2, DEFAULT_CONFIDENCE if is_blank(confidence) else confidence, interval)
    with np.errstate(all="ignore"):
        estimate = methods[0].measure.estimate(counts)
    found = (estimate, *limits(methods[0], counts, critical_value(levels, interval), interval))
    return Interval(*(found if levels.ndim else map(float, found)))
