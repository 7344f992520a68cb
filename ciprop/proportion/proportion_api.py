"""The public functions for one proportion."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._keywords import Name, Numbers
from ..errors import InputError
from ..intervals.limits import TWO_SIDED, tail_of
from ..report.rows import Columns, Plan
from ..study.settings import DEFAULT_CONFIDENCE
from ..typed.choices import INTERVAL
from ..typed.text import is_blank, shown
from .binomial_limits import WILSON, limits
from .observed_proportion import read_counts
from .proportion_columns import record_of
from .proportion_results import Result, solve
from .proportion_settings import read_design, read_methods
from .proportion_words import answer_lines, statement


class ProportionRow(Columns):
    """The result of one scenario for one proportion."""

    __slots__ = ("_result",)
    _result: Result

    @classmethod
    def of(cls, result: Result, columns: Mapping[str, Any]) -> "ProportionRow":
        row = cls(columns)
        row._result = result
        return row

    @property
    def statement(self) -> str:
        """The plan in words, for a protocol."""
        return statement(self._result)

    def __reduce__(self) -> tuple[Any, ...]:
        return ProportionRow.of, (self._result, dict(self))

    def _repr_html_(self) -> str:
        return self._as_html(answer_lines(self._result))


def plan_proportion(**settings: Numbers | Name) -> Plan:
    """Plan a study of one proportion: a prevalence, a sensitivity or a single-arm trial.

    Any number may be a list, or text such as "20%" or "0.1 to 0.5 by 0.1". Every combination is a scenario.

    Parameters
    ----------
    p
        The expected proportion.
    half_width, width, relative_precision
        To estimate it, give one of these: the margin of error, the interval's width, or the margin as a share of p.
    population, deff, cluster_size, icc, cluster_cv
        How a survey is sampled: from a finite population, with a design effect, or in clusters.
    limit, power
        To test it, give the value to beat and the wanted power.
    alpha, alpha_sides
        The test's level, and "two-sided" or "one-sided". By default it is two-sided 5%.
    approximation : {"pooled", "unpooled", "corrected"}
        Plan a test by formula. Left out, the power is exact.
    n
        A given size, to find its interval or its power.
    method : {"wilson", "wilson_cc", "exact", "jeffreys", "agresti_coull", "wald", "wald_cc"}
        It may be a list, or "all". The default is "wilson", and "exact" for a test.
    confidence, interval
        The level, by default 0.95, and "two-sided", "lower" or "upper".
    dropout
        The share of subjects expected to be lost.

    Returns
    -------
    list of ProportionRow
        A row for each scenario. It is a dict whose keys are attributes too: `n`, `n_enrolled`, `width`, `lower`,
        `upper` and `notes`, and for a test `power`, `type1_error`, `critical_count` and `first_n`. Its `statement` is
        the text for a protocol. An unattainable row has no size, and a note.

    Examples
    --------
    >>> [row.n for row in plan_proportion(p="20% 50%", half_width="5%")]
    [245, 381]
    >>> [row] = plan_proportion(p=0.4, limit=0.2, power=0.8, alpha=0.05, alpha_sides="one-sided")
    >>> row.n, row.critical_count, row.first_n
    (38, 13, 35)
    """
    return Plan(ProportionRow.of(result, record_of(result)) for result in solve(read_design(settings)))


class ProportionInterval(NamedTuple):
    estimate: Any
    lower: Any
    upper: Any


def confint_proportion(
    x: Any, n: Any, method: Name = WILSON.key, confidence: Any = DEFAULT_CONFIDENCE, interval: Name = TWO_SIDED
) -> ProportionInterval:
    """Find the confidence interval of one observed proportion.

    Parameters
    ----------
    x, n : number or array_like
        The events and the subjects. Arrays broadcast.
    method : {"wilson", "wilson_cc", "exact", "jeffreys", "agresti_coull", "wald", "wald_cc"}, optional
        The default is Wilson's score method. "exact" is Clopper and Pearson's.
    confidence : float or str, optional
        The level, as 0.95 (the default) or "95%".
    interval : {"two-sided", "lower", "upper"}, optional
        With one limit, the other is 1 or 0.

    Returns
    -------
    ProportionInterval
        A named tuple of `estimate`, `lower` and `upper`: floats for one proportion, and arrays for several.

    Examples
    --------
    >>> [round(value, 3) for value in confint_proportion(14, 60)]
    [0.233, 0.144, 0.354]
    """
    chosen, *others = read_methods(method)
    if others:
        raise InputError(f"method: got {shown(method)}. One method is needed here.", "method")
    interval = INTERVAL.read("interval", TWO_SIDED if is_blank(interval) else interval)
    x, n, levels = read_counts(x, n, DEFAULT_CONFIDENCE if is_blank(confidence) else confidence, interval)
    figures = np.broadcast_arrays(x / n, *limits(chosen, x, n, tail_of(levels, interval), interval))
    return ProportionInterval(*(values.copy() if values.ndim else float(values) for values in figures))
