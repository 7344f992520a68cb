"""Intervals for the rows of a file of counts, as the records that every output is made from."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from .._numbers import fixed, plain
from ..files.counts.counted import Counted, Doubt, Numbers
from ..intervals.counts import Counts, Pairs, Strata, Tables
from ..intervals.designs import INDEPENDENT, PAIRED, STRATIFIED, Design
from ..intervals.limits import TWO_SIDED, critical_value, limits
from ..intervals.measures import DIFFERENCE, Measure
from ..intervals.methods import Method
from ..intervals.p_values import p_values
from ..study.study_types import TRIAL, StudyType
from ..typed.text import folded
from ..wording import findings
from .columns import OURS
from .interval_notes import OVER_HALF, Smallest, warnings_for
from .interval_strata import Pooling, poolings

Record = dict[str, Any]
Case = tuple[Method, float]  # with a confidence level
Figures = list[list[float]]  # the estimate, limits and p-value, for each case
LIMITS = ("estimate", "lower", "upper")
_POOLING_KEYS = ("q", "q_p_value", "i_squared", "mh_weight")
_NOT_POOLED = Pooling()
_TABLES_AT_ONCE = 4000
_NOT_WHOLE = "the counts are not whole numbers: check that they are not percentages, rates or weights"


def giving_way(name: str, own_names: Collection[str], compared: Callable[[str], str] = str) -> str:
    """Name a newer column of ours, so that a file's own column keeps the name that it has always had."""
    while compared(name) in map(compared, own_names):
        name += OURS
    return name


class Entry(NamedTuple):
    row: Counted
    method: Method
    record: Record  # the row of the output
    # These are in the record too, but under names that depend on the file's own columns.
    p_value: float | None
    pooling: Pooling

    @property
    def is_common(self) -> bool:
        return self.row.strata is not None


@dataclass(frozen=True)
class Analysis:
    measures: tuple[Measure, ...]
    methods: tuple[Method, ...]  # of the design, for each measure in turn
    table_methods: tuple[Method, ...]  # for a single table; they differ only where that is one of several strata
    levels: tuple[float, ...]
    interval: str
    with_nnt: bool = False
    design: Design = INDEPENDENT
    deff: float | None = None
    null: float | None = None  # what the p-values test, if that was given
    study_type: StudyType = TRIAL

    @property
    def measure(self) -> Measure:
        """The only measure, for what cannot have several: a null value or a forest plot."""
        [measure] = self.measures
        return measure

    def cases(self, row: Counted) -> list[Case]:
        return list(product(self._methods_for(row), self.levels))

    def _methods_for(self, row: Counted) -> tuple[Method, ...]:
        return self.table_methods if row.strata is None else self.methods

    @cached_property
    def keys(self) -> list[str]:
        keys = ["scope"] if self.design is STRATIFIED else []
        keys += ["measure", "method", "interval", "confidence"]
        if self.deff:
            keys.append("deff")
        keys += LIMITS
        if self.with_nnt:
            keys += ["nnt", "nnt_interval"]
        return [*keys, "notes"]

    @cached_property
    def later_keys(self) -> list[str]:
        """The columns after the notes, which give way to a file's own."""
        keys = ["p_value", *(_POOLING_KEYS if self.design is STRATIFIED else ())]
        return keys if self.null is None else [*keys, "null"]

    def later_values(self, p_value: float | None, pooling: Pooling) -> Record:
        values = {"p_value": p_value, "null": self.null} | pooling._asdict()
        return {key: values[key] for key in self.later_keys}

    def null_of(self, measure: Measure) -> float:
        return measure.no_effect if self.null is None else self.null

    def p_value_in_words(self, entry: Entry) -> str:
        """Give a p-value as a paper does, with the value that it tests unless that is no effect."""
        measure, alpha = entry.method.measure, 1 - entry.record["confidence"]
        return findings.p_value(entry.p_value, alpha, self.interval) + findings.against(measure, self.null_of(measure))

    def is_over_half(self, p_value: float) -> bool:
        """Tell a one-sided p-value of which only that is known."""
        return self.interval != TWO_SIDED and p_value > 0.5

    def carried_names(self, names: Sequence[str]) -> dict[str, str]:
        """A name that the output already uses is marked as the input's."""
        labels = ("Confidence Level", "Lower Limit", "Upper Limit", *(one.label for one in self.measures))
        taken = {*map(folded, (*self.design.counts, *self.keys, *labels))}
        return {name: f"{name} (input)" if folded(name) in taken else name for name in names}

    def checked(self, row: Counted) -> Counted:
        """Note counts that are not whole. As in a plan, each group's effective size must be 1 at least."""
        if not row.fault and any(count and count % 1 for count in row.counts):
            row = row.cautioned([_NOT_WHOLE])
        row = row.cautioned(map(self._both_ways, row.doubts)) if row.doubts else row
        smaller = min(row.counts[1] or 0, row.counts[3] or 0)
        if row.fault or not self.deff or smaller >= self.deff:
            return row
        fault = f"a group of {plain(smaller)} is smaller than the design effect of {plain(self.deff)}."
        return row._replace(fault=fault)

    def _both_ways(self, doubt: Doubt) -> str:
        """Word a doubt about some strata, with each measure's common effect when they are counted and when not."""

        def common(method: Method, strata: Sequence[Numbers]) -> str:
            tables = Strata.of(*np.array(strata, dtype=float).T[:, None])
            with np.errstate(all="ignore"):
                estimate = method.measure.estimate(tables)
            ends = limits(method, tables, critical_value(self.levels[0], self.interval), self.interval)
            figures = (fixed(one.item(), 4, bool(method.measure.one_minus)) for one in (estimate, *ends))
            return "undefined" if np.isnan(estimate) else "{} ({} to {})".format(*figures)

        firsts = {method.measure: method for method in reversed(self.methods)}
        effects = [
            f"The common {measure.noun} is {common(method, doubt.with_them)} with {doubt.names}, and "
            f"{common(method, doubt.without_them)} without"
            for measure, method in reversed(firsts.items())
            if doubt.without_them
        ]
        return ". ".join([doubt.text, *effects])

    def entries(self, rows: Sequence[Counted]) -> Iterator[Entry]:
        """One for each row, measure, method and level, in that order."""
        names = self.carried_names(list(rows[0].carried))
        later_names = [giving_way(key, rows[0].carried) for key in self.later_keys]
        measures = dict.fromkeys(method.measure for method in self.methods)
        pooled = {measure.key: poolings(measure, rows) for measure in measures}
        for start in range(0, len(rows), _TABLES_AT_ONCE):
            part = rows[start : start + _TABLES_AT_ONCE]
            figures = self._figures(part)
            for at, row in enumerate(part):
                lead = {names[name]: value for name, value in row.carried.items()}
                lead |= zip(self.design.counts, row.counts)
                for index, (method, level) in enumerate(self.cases(row)):
                    numbers = figures[at][index] if at in figures else None
                    p_value = numbers[-1] if numbers else None
                    pooling = pooled[method.measure.key].get(start + at, _NOT_POOLED)
                    record = lead | self._record(method, level, row, numbers, pooling.note)
                    record.update(zip(later_names, self.later_values(p_value, pooling).values()))
                    yield Entry(row, method, record, p_value, pooling)

    def _figures(self, rows: Sequence[Counted]) -> dict[int, Figures]:
        """Compute the figures of each row, by its index. Rows with as many strata are computed together."""
        alike: dict[int, list[int]] = {}
        for at, row in enumerate(rows):
            if not row.fault and not row.left_out:
                alike.setdefault(len(row.strata or ()), []).append(at)
        figures: dict[int, Figures] = {}
        for indices in alike.values():
            tables, found = self._tables([rows[at] for at in indices]), []
            for method in self._methods_for(rows[indices[0]]):
                with np.errstate(all="ignore"):
                    estimate = method.measure.estimate(tables)
                p_value = p_values(method, tables, self.null, self.interval)
                for level in self.levels:
                    z = critical_value(level, self.interval)
                    found.append((estimate, *limits(method, tables, z, self.interval), p_value))
            figures |= zip(indices, np.transpose(found, (2, 0, 1)).tolist())
        return figures

    def _tables(self, rows: Sequence[Counted]) -> Tables:
        numbers = np.moveaxis(np.array([row.strata or row.counts for row in rows], dtype=float), -1, 0)
        if self.design is PAIRED:
            return Pairs(*numbers)
        return (Strata if rows[0].strata else Counts).of(*numbers / (self.deff or 1))

    def _smallest(self, row: Counted) -> Smallest:
        counts = [count or 0 for count in row.counts]
        if self.design is PAIRED:
            return Smallest(min(counts[1:3]))
        sizes = (size or 0 for stratum in row.strata or () for size in stratum[1::2])
        x1, n1, x2, n2 = counts
        return Smallest(min(x1, n1 - x1, x2, n2 - x2) / (self.deff or 1), min(sizes, default=math.inf))

    def _record(
        self, method: Method, level: float, row: Counted, numbers: Sequence[float] | None, about_strata: str
    ) -> Record:
        record: Record = dict.fromkeys(self.keys)
        record.update(measure=method.measure.key, method=method.key, interval=self.interval, confidence=level)
        if self.deff:
            record["deff"] = self.deff
        if self.design is STRATIFIED:
            record["scope"] = "stratum" if row.strata is None else "common"
        if row.fault:
            return record | {"notes": f"Not computed: {row.fault}"}
        notes = [*row.cautions, row.note] if row.note else list(row.cautions)
        if numbers is None:
            return record | {"notes": "; ".join([f"left out of the common effect: {row.left_out}", *notes])}
        estimate, lower, upper, p_value = numbers
        record.update(estimate=None if math.isnan(estimate) else estimate, lower=lower, upper=upper)
        if self.with_nnt and method.measure.key == DIFFERENCE.key:
            record.update(
                nnt=1 / abs(estimate) if estimate else math.inf, nnt_interval=findings.nnt_interval(lower, upper)
            )
        notes += warnings_for(method, self.interval, self._smallest(row), estimate, lower, upper)
        if record["confidence"] < 0.5:
            notes.append(findings.LEVEL_IS_NOT_ALPHA)
        if about_strata:
            notes.append(about_strata)
        if self.is_over_half(p_value):
            notes.append(OVER_HALF)
        record["notes"] = "; ".join(notes)
        return record
