"""A finished study with one proportion: its interval by each method that is asked for, and a sentence for a paper."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from ..errors import InputError
from ..intervals.counts import Floats
from ..intervals.limits import tail_of
from ..planning.caution_rules import is_small_count
from ..study.observed_counts import EVENTS, GROUP, broadcast_together, read_array, read_levels
from ..study.targets import Bounds, width
from ..typed.choices import INTERVAL
from ..typed.quantities import CONFIDENCE
from ..wording import digits
from ..wording.findings import LEVEL_IS_NOT_ALPHA
from . import proportion_sentences as said
from .binomial_limits import WALD_TYPE, Method, limits
from .proportion_settings import QUANTITIES, read_methods

_NOT_WHOLE = "the events are not a whole number: check that they are not a percentage"


def read_counts(x: object, n: object, confidence: object, interval: str) -> tuple[Floats, Floats, Floats]:
    """Check the events, the sizes and the confidence levels, and broadcast them to one shape."""
    arrays = {"x": read_array("x", EVENTS, x), "n": read_array("n", GROUP, n)}
    events, sizes, levels = broadcast_together(arrays | {"confidence": read_levels(confidence, interval)})
    if (over := events > sizes).any():
        raise InputError(f"x: got {events[over][0]:.15g}. It must be from 0 to n, which is {sizes[over][0]:.15g}.", "x")
    return events, sizes, levels


class Finding(NamedTuple):
    x: float
    n: int
    method: Method
    interval: str
    confidence: float
    deff: float | None

    @property
    def bounds(self) -> Bounds:
        x, n = self.x / (self.deff or 1), self.n / (self.deff or 1)
        ends = limits(self.method, x, n, tail_of(self.confidence, self.interval), self.interval)
        return Bounds(self.interval, self.x / self.n, *ends)

    def record(self) -> dict[str, Any]:
        _, estimate, lower, upper = bounds = self.bounds
        found = self._asdict() | {"method": self.method.key, "estimate": estimate}
        found |= {"lower": float(lower), "upper": float(upper), "width": float(width(bounds))}
        found["notes"] = "; ".join(self._notes())
        return {key: value for key, value in found.items() if value is not None}

    def sentence(self) -> str:
        _, estimate, lower, upper = bounds = self.bounds
        places = said.places_for(lower, upper, width(bounds))
        ends = said.Ends(said.percent(lower, places), said.percent(upper, places))
        interval = said.confidence_interval(self.interval, digits.percentage(self.confidence), ends)
        divided = f", on counts divided by a design effect of {digits.typed(self.deff)}" if self.deff else ""
        return said.finding(self.x, self.n, said.percent(estimate, places), interval, self.method.phrase + divided)

    def _notes(self) -> Iterator[str]:
        _, estimate, lower, upper = self.bounds
        if self.x % 1:
            yield _NOT_WHOLE
        if self.method in WALD_TYPE and is_small_count(min(self.x, self.n - self.x) / (self.deff or 1)):
            yield said.FEW_FOR_WALD
        if not lower <= estimate <= upper:
            yield said.LEFT_OUT
        if self.confidence < 0.5:
            yield LEVEL_IS_NOT_ALPHA


def findings_for(
    x: object, n: object, method: object, confidence: object, sides: object, deff: object
) -> list[Finding]:
    """Read what was typed, in which the method and the confidence may be lists."""
    interval, levels = INTERVAL.read("interval", sides), CONFIDENCE.read("confidence", confidence)
    [events, *_], [size, *_], _ = (values.tolist() for values in read_counts(x, n, levels, interval))
    effect = None if deff is None else QUANTITIES["deff"].read_one("deff", deff)
    counts = int(events) if events.is_integer() else events, int(size)
    return [Finding(*counts, one, interval, level, effect) for one, level in product(read_methods(method), levels)]
