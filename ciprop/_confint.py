"""The public functions for observed counts."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from ._docstrings import describes_interval
from .errors import InputError
from .intervals.counts import Floats, Strata, Tables
from .intervals.designs import DESIGNS, INDEPENDENT, PAIRED, STRATIFIED, Design
from .intervals.heterogeneity import Heterogeneity, heterogeneity, mantel_haenszel_weights
from .intervals.limits import TWO_SIDED, critical_value, limits
from .intervals.methods import DEFAULT_METHOD, Method
from .intervals.p_values import p_values
from .study.observed_counts import read_design_methods, read_null, read_observed, read_pairs, read_strata
from .study.settings import DEFAULT_CONFIDENCE
from .study.study_types import read_study_type
from .typed import choices
from .typed.text import is_blank, shown


class _Limits(NamedTuple):
    estimate: Any
    lower: Any
    upper: Any


class _Question(NamedTuple):
    """What an interval was asked for. It holds names in place of functions, so that a result can be pickled."""

    design: str
    measure: str
    study_type: str | None
    method: str
    interval: str
    null: float | None
    counts: Tables

    def chosen_method(self) -> Method:
        return _read_method(DESIGNS[self.design], self.measure, self.study_type, self.method)


class Interval(_Limits):
    """The estimate, lower and upper limits: floats for one table, arrays for several.

    The estimate is NaN where it is 0/0; a limit never is. Further results are attributes, worked out when first used.
    """

    _question: _Question

    def _replace(self, /, **figures: Any) -> Self:
        """Give a copy with other figures. Its p-value is still that of the counts."""
        copy = type(self)(**self._asdict() | figures)
        vars(copy).update(vars(self))
        return copy

    __replace__ = _replace

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, p_value={self.p_value!r})"

    @cached_property
    def p_value(self) -> Any:
        """The alpha at which a limit meets the null value. For a one-sided limit, 1 means over 0.5."""
        asked = self._question
        return _plain(p_values(asked.chosen_method(), asked.counts, asked.null, asked.interval))


class StratifiedInterval(Interval):
    """A common effect, which also tells how far its strata disagree. Where there is no Q, its three figures are NaN."""

    @cached_property
    def _heterogeneity(self) -> Heterogeneity:
        return heterogeneity(self._question.chosen_method().measure, Strata(*self._question.counts))

    @property
    def q(self) -> Any:
        """Cochran's Q about the Mantel-Haenszel estimate."""
        return _plain(self._heterogeneity.q)

    @property
    def q_p_value(self) -> Any:
        return _plain(self._heterogeneity.q_p_value)

    @property
    def i_squared(self) -> Any:
        """The share of Q that is beyond chance, as a fraction."""
        return _plain(self._heterogeneity.i_squared)

    @property
    def mh_weight(self) -> Floats:
        """Give each stratum's share of the common effect, along the last axis."""
        return mantel_haenszel_weights(self._question.chosen_method().measure, Strata(*self._question.counts))


_Result = TypeVar("_Result", bound=Interval)


def _plain(values: Floats) -> Any:
    return values if np.ndim(values) else float(values)


@describes_interval(INDEPENDENT)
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
    null: float | str | None = None,
) -> Interval:
    """Find the confidence interval and the p-value for x1 events among n1 against x2 among n2.

    Parameters
    ----------
    measure : {"or", "rr", "rd", "ve"}
        The odds ratio, risk ratio, risk difference or vaccine efficacy, of group 1 against group 2.
    x1, n1, x2, n2 : number or array_like
        Each group's events and size. Group 2 is the control. Arrays broadcast.
    method : str, optional
        By default "mn", Miettinen and Nurminen's score method. The choices are:

        {methods}

        "ve" has those of "rr", or of "or" in a case-control study. `ciprop methods` gives their full names.
    {options}

    Returns
    -------
    {result}

    Examples
    --------
    >>> found = confint("rr", 14, 60, 27, 61)
    >>> [round(value, 2) for value in found], round(found.p_value, 3)
    ([0.53, 0.3, 0.89], 0.015)

    Non-inferiority within 10 points, by a one-sided test:

    >>> round(confint("rd", 85, 100, 86, 100, interval="lower", null=-0.1).p_value, 3)
    0.039
    """
    counts = (x1, n1, x2, n2)
    return _interval(
        Interval, INDEPENDENT, read_observed, counts, measure, method, confidence, interval, study_type, null
    )


@describes_interval(STRATIFIED)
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
    null: float | str | None = None,
) -> StratifiedInterval:
    """Find the Mantel-Haenszel estimate of an effect that is common to several strata, and its confidence interval.

    Parameters
    ----------
    measure : {"or", "rr", "rd", "ve"}
        The odds ratio, risk ratio, risk difference or vaccine efficacy, of group 1 against group 2.
    x1, n1, x2, n2 : array_like
        Each group's events and size, with the strata along the last axis. A stratum with an empty group is left out.
    method : str, optional
        "mh" is the Mantel-Haenszel variance, and "mn" the stratified score. The first of each is its default:

        {methods}

    {options}

    Returns
    -------
    {result}
        It also has Cochran's `q`, its `q_p_value`, `i_squared`, and each stratum's share in `mh_weight`.

    Examples
    --------
    >>> [round(value, 2) for value in confint_stratified("or", [16, 12], [27, 28], [5, 7], [25, 26])]
    [3.31, 1.45, 7.59]
    """
    counts = (x1, n1, x2, n2)
    return _interval(
        StratifiedInterval, STRATIFIED, read_strata, counts, measure, method, confidence, interval, study_type, null
    )


@describes_interval(PAIRED)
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
    null: float | str | None = None,
) -> Interval:
    """Find the confidence interval and the p-value for two conditions on the same subjects, or for matched pairs.

    Parameters
    ----------
    measure : {"or", "rr", "rd", "ve"}
        The conditional odds ratio, risk ratio, risk difference or vaccine efficacy, of the first condition against
        the second.
    n11, n10, n01, n00 : number or array_like
        The pairs with the event under both conditions, the first only, the second only, and neither. Arrays broadcast.
    method : str, optional
        The first of each is its default:

        {methods}

    {options}

    Returns
    -------
    {result}

    Examples
    --------
    >>> [round(value, 3) for value in confint_paired("rd", 6, 10, 4, 8, confidence=0.9)]
    [0.214, -0.006, 0.414]
    """
    counts = (n11, n10, n01, n00)
    return _interval(Interval, PAIRED, read_pairs, counts, measure, method, confidence, interval, study_type, null)


def _interval(
    kind: type[_Result],
    design: Design,
    read: Callable[..., tuple[Tables, Floats]],
    numbers: tuple[Any, ...],
    measure: str,
    method: str | None,
    confidence: Any,
    interval: str | None,
    study_type: str | None,
    null: float | str | None,
) -> _Result:
    chosen = _read_method(design, measure, study_type, method)
    interval = choices.INTERVAL.read("interval", TWO_SIDED if is_blank(interval) else interval)
    counts, levels = read(*numbers, DEFAULT_CONFIDENCE if is_blank(confidence) else confidence, interval)
    question = _Question(design.key, measure, study_type, chosen.key, interval, read_null(chosen.measure, null), counts)
    with np.errstate(all="ignore"):
        estimate = chosen.measure.estimate(counts)
    found = kind(*map(_plain, (estimate, *limits(chosen, counts, critical_value(levels, interval), interval))))
    found._question = question
    return found


def _read_method(design: Design, measure: str, study_type: str | None, method: str | None) -> Method:
    methods = read_design_methods(design, read_study_type(study_type).measure(choices.read_measure(measure)), method)
    if len(methods) > 1:
        raise InputError(f"method: got {shown(method)}. One method is needed here.", "method")
    return methods[0]
