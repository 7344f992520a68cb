"""A forest plot's axis, the sizes of its squares, and the digits of the figures beside it."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from ciprop.intervals.designs import STRATIFIED, Design
from ciprop.intervals.measures import Measure
from ciprop.report.interval_records import LIMITS, Entry, Record
from ciprop.report.interval_statement import events_and_sizes

# A limit beyond these is cut off, so that one wide interval does not squeeze the others. An estimate is kept in view
# for as far as the axis can still be labelled.
_FURTHEST_LIMIT, _FURTHEST_ESTIMATE, _LOWEST_EFFICACY = 100.0, 10_000.0, -2.0
# Up to here an axis of doublings has room for each label.
_FURTHEST_DOUBLING, _MOST_DOUBLINGS = 16, 6
# A short axis has long labels, and so room for fewer.
_MOST_STEPS, _MOST_SHORT_STEPS, _SHORT_SPAN = 5, 3, 0.01
_MOST_DECIMALS = 10
# The sides of squares, in points. A chart takes only whole numbers.
_SMALLEST_SIDE, _EQUAL_SIDE, _LARGEST_SIDE = 4, 9, 15


class Axis(NamedTuple):
    low: float
    high: float
    step: float  # between labels; on a log axis, their ratio
    is_log: bool = False

    def share(self, value: float) -> float:
        """How far along a value lies, from 0 to 1. One that is off the axis is at its end."""
        value = min(max(value, self.low), self.high)
        if self.is_log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def value(self, share: float) -> float:
        if not 0 < share < 1:
            return self.low if share <= 0 else self.high
        if self.is_log:
            return float(self.low * (self.high / self.low) ** share)
        return self.low + share * (self.high - self.low)


def axis_for(measure: Measure, records: Sequence[Record]) -> Axis:
    def inside(*keys: str) -> list[float]:
        values = (record[key] for record in records for key in keys)
        return [value for value in values if value is not None and measure.bottom < value < measure.top]

    if not measure.is_ratio:
        return _linear_axis([max(value, _LOWEST_EFFICACY) for value in inside(*LIMITS)], measure.bottom)
    values = [min(max(value, 1 / _FURTHEST_LIMIT), _FURTHEST_LIMIT) for value in inside("lower", "upper")]
    values += (min(max(value, 1 / _FURTHEST_ESTIMATE), _FURTHEST_ESTIMATE) for value in inside("estimate"))
    low, high = min([*values, 0.5]), max([*values, 2.0])
    doublings = math.ceil(math.log2(high)) - math.floor(math.log2(low))
    if low >= 1 / _FURTHEST_DOUBLING and doublings <= _MOST_DOUBLINGS:
        return Axis(2.0 ** math.floor(math.log2(low)), 2.0 ** math.ceil(math.log2(high)), 2, is_log=True)
    return Axis(10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high)), 10, is_log=True)


def _linear_axis(values: Sequence[float], bottom: float) -> Axis:
    low, high = min([0, *values]), max([0, *values])
    span = high - low or 1
    least = span / (_MOST_STEPS if span >= _SHORT_SPAN else _MOST_SHORT_STEPS)
    unit = 10.0 ** math.floor(math.log10(least))
    step = next((unit * times for times in (1, 2, 5) if unit * times >= least), unit * 10)
    # No effect is never at the very edge.
    first, last = min(math.floor(low / step), -1), max(math.ceil(high / step), 1)
    return Axis(max(round(first * step, 15), bottom), min(round(last * step, 15), 1), step)


class Squares:
    """A square's area is in proportion to its stratum's weight, or without strata to its row's subjects or pairs.

    Rows that are not pooled have no weight, and the one that they would have is 0 for a ratio with no control events.
    """

    def __init__(self, design: Design, entries: Sequence[Entry]) -> None:
        self._design = design
        drawn = (entry for entry in entries if not entry.is_common and entry.record["lower"] is not None)
        amounts = set(map(self._amount, drawn))
        self._most, self.differ = max(amounts, default=0), len(amounts) > 1
        self.are_some_enlarged = self.differ and self._true_side(min(amounts)) < _SMALLEST_SIDE

    def _amount(self, entry: Entry) -> float:
        if self._design is STRATIFIED:
            return entry.pooling.mh_weight or 0
        _, n1, _, n2 = events_and_sizes(self._design, entry.row)
        return n1 + n2

    def _true_side(self, amount: float) -> int:
        return round(_LARGEST_SIDE * math.sqrt(amount / self._most))

    def side(self, entry: Entry) -> int:
        return max(self._true_side(self._amount(entry)), _SMALLEST_SIDE) if self.differ else _EQUAL_SIDE


class Digits:
    """Two decimals for a ratio, as journals print it, and more only where the intervals are too narrow for that."""

    def __init__(self, measure: Measure, records: Sequence[Record]) -> None:
        self._is_ratio, self._in_percent = measure.is_ratio, bool(measure.one_minus)
        reaches = [
            reach
            for record in records
            if record["estimate"] is not None
            and 0 < (reach := min(abs(record[key] - record["estimate"]) for key in ("lower", "upper"))) < math.inf
        ]
        # A typical distance from the estimate to a limit shows one digit on a ratio, and two on the other scales.
        first_digit = -math.floor(math.log10(statistics.median(reaches or [1])))
        least = 3 if self._in_percent else 2
        self._decimals = min(max(first_digit if measure.is_ratio else first_digit + 1, least), _MOST_DECIMALS)

    def __call__(self, *figures: float) -> list[str]:
        """Write a row's estimate and limits with the same decimals, and enough that no ratio is rounded to 0."""
        decimals = self._decimals
        if self._is_ratio:
            smallest = min((abs(value) for value in figures if 0 < abs(value) < 1), default=1)
            decimals = min(max(decimals, -math.floor(math.log10(smallest))), _MOST_DECIMALS)

        def written(value: float) -> str:
            if math.isinf(value):
                return "∞" if value > 0 else "-∞"
            return f"{100 * value:,.{decimals - 2}f}%" if self._in_percent else f"{value:,.{decimals}f}"

        return [written(value).replace("-", "−") for value in figures]
