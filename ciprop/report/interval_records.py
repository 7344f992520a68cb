"""Intervals for observed counts, with what a reader must be warned of."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .._numbers import plain
from ..facts import SMALL_COUNT
from ..files.count_table import COUNTS, Counted
from ..intervals.counts import Counts
from ..intervals.limits import LOWER, UPPER, critical_value, limits
from ..intervals.measures import Measure
from ..intervals.methods import DEFAULT_METHOD, Method
from ..typed.text import folded

Record = dict[str, Any]
LIMITS = ("estimate", "lower", "upper")
_TABLES_AT_ONCE = 500


@dataclass(frozen=True)
class Analysis:
    measure: Measure
    methods: tuple[Method, ...]
    levels: tuple[float, ...]
    interval: str
    with_nnt: bool = False

    @property
    def cases(self) -> list[tuple[Method, float]]:
        return list(product(self.methods, self.levels))

    @property
    def keys(self) -> list[str]:
        return [
            "measure",
            "method",
            "interval",
            "confidence",
            *LIMITS,
            *["nnt", "nnt_interval"] * self.with_nnt,
            "notes",
        ]

    def carried_names(self, names: Sequence[str]) -> dict[str, str]:
        """A name that the output already uses is marked as the input's."""
        taken = {
            *map(folded, (*COUNTS, *self.keys, "Confidence Level", "Lower Limit", "Upper Limit", self.measure.label))
        }
        return {name: f"{name} (input)" if folded(name) in taken else name for name in names}

    def records(self, rows: Sequence[Counted]) -> Iterator[Record]:
        """One for each row, method and level, in that order."""
        names = self.carried_names(list(rows[0].carried))
        for start in range(0, len(rows), _TABLES_AT_ONCE):
            part = rows[start : start + _TABLES_AT_ONCE]
            figures = self._figures([row.counts for row in part if not row.fault])
            for row in part:
                lead = {names[name]: value for name, value in row.carried.items()} | dict(zip(COUNTS, row.counts))
                found = [None] * len(self.cases) if row.fault else next(figures)
                for (method, level), numbers in zip(self.cases, found):
                    yield lead | self._record(method, level, row, numbers)

    def _figures(self, tables: Sequence[Any]) -> Iterator[Any]:
        counts = Counts.of(*np.array(tables, dtype=float).reshape(-1, 4).T)
        with np.errstate(all="ignore"):
            estimate = self.measure.estimate(counts)
        found = [
            (estimate, *limits(method, counts, critical_value(level, self.interval), self.interval))
            for method, level in self.cases
        ]
        return iter(np.transpose(found, (2, 0, 1)).tolist())

    def _record(self, method: Method, level: float, row: Counted, numbers: Sequence[float] | None) -> Record:
        record: Record = dict.fromkeys(self.keys)
        record.update(measure=self.measure.key, method=method.key, interval=self.interval, confidence=level)
        if numbers is None:
            return record | {"notes": f"Not computed: {row.fault}"}
        estimate, lower, upper = numbers
        record.update(estimate=None if math.isnan(estimate) else estimate, lower=lower, upper=upper)
        if self.with_nnt:
            record.update(nnt=1 / abs(estimate) if estimate else math.inf, nnt_interval=nnt_interval(lower, upper))
        record["notes"] = "; ".join(_warnings(method, self.interval, Counts.of(*row.counts), *numbers))
        return record


def _warnings(method: Method, interval: str, counts: Any, estimate: float, lower: float, upper: float) -> Iterator[str]:
    measure = method.measure
    better = f"; use {DEFAULT_METHOD} instead" * method.wald_type
    ends = {LOWER: [lower], UPPER: [upper]}.get(interval, [lower, upper])
    collapsed = measure.bottom < estimate < measure.top and all(end == estimate for end in ends)
    if method.wald_type and (collapsed or lower == upper):
        yield f"the interval has no width, which is misleading: the standard error is 0 here{better}"
    elif math.isnan(estimate):
        yield f"the {measure.noun} is undefined (0/0): these counts say nothing about it"
    elif (lower, upper) == (measure.bottom, measure.top) and (method.wald_type or len(ends) == 2):
        yield f"the interval is the whole range, because of an empty cell{better}"
    elif method.wald_type and min(counts) < SMALL_COUNT:
        yield f"a cell count is under {SMALL_COUNT}, where this method is unreliable{better}"
    if lower < measure.bottom or upper > measure.top:
        yield "a limit lies outside the measure's range" + ("" if min(counts) < SMALL_COUNT else better)
    if not math.isnan(estimate) and not lower <= estimate <= upper:
        yield "the interval leaves out the estimate"


def nnt_interval(lower: float, upper: float) -> str:
    """The reciprocals of a difference's limits. Where they span zero, the interval passes through infinity."""

    def needed(difference: float) -> str:
        return plain(float(f"{1 / abs(difference):.3g}")) if difference else "infinity"

    if lower < 0 < upper:
        return f"{needed(lower)} to infinity for one event fewer, or {needed(upper)} to infinity for one more"
    nearer, further = sorted((lower, upper), key=abs)
    direction = " for one event more" if further > 0 else " for one event fewer" if further else ""
    return f"{needed(further)} to {needed(nearer)}{direction}"
