"""How one searched number becomes two group sizes, and how dropout inflates them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from ..intervals.counts import Floats
from ..settings.caps import MAX_SIZE, MIN_SIZE
from ..settings.table import BOTH, EQUAL, FIXED_N1, FIXED_N2, PERCENT, RATIO

# A product that is whole in decimal, such as 1.1 x 50, is this close to whole in binary.
_ROUNDING = 1e-15


def split(kind: str, size: Any, parameter: Any) -> tuple[Any, Any]:
    """(N1, N2) from the size (N1; N2 when N1 is fixed; N for a percent) and the allocation's own number."""
    if kind == EQUAL:
        return size, size
    if kind == FIXED_N1:
        return parameter, size
    if kind in (FIXED_N2, BOTH):
        return size, parameter
    if kind == RATIO:
        return size, np.ceil(size * parameter * (1 - _ROUNDING))
    n1 = np.floor(size * parameter / 100 * (1 + _ROUNDING) + 0.5)
    return n1, size - n1


@dataclass(frozen=True)
class Allocation:
    """One rule, with its own number (the fixed size, R or the percent) for each scenario."""

    kind: str
    parameter: Floats

    @property
    def one_group_fixed(self) -> bool:
        return self.kind in (FIXED_N1, FIXED_N2)

    @property
    def rounds(self) -> bool:
        return self.kind in (RATIO, PERCENT)

    def shares(self) -> tuple[Any, Any]:
        """Each group's subjects per unit of the searched size, when both grow."""
        if self.kind == PERCENT:
            return self.parameter / 100, 1 - self.parameter / 100
        return 1.0, self.parameter if self.kind == RATIO else 1.0

    def size_range(self) -> tuple[Floats, Floats]:
        """The first and last size that keep both groups within bounds. The range may be empty."""
        if not self.rounds:
            return np.full_like(self.parameter, MIN_SIZE), np.full_like(self.parameter, MAX_SIZE)
        smaller, larger = np.minimum(*self.shares()), np.maximum(*self.shares())
        rounded_from = MIN_SIZE - (0.5 if self.kind == PERCENT else 1)
        low = np.maximum(np.floor(rounded_from / np.maximum(smaller, 1e-12)), MIN_SIZE)
        high = np.floor(MAX_SIZE / larger) + 1
        for _ in range(3):
            low += np.minimum(*split(self.kind, low, self.parameter)) < MIN_SIZE
            high -= np.maximum(*split(self.kind, high, self.parameter)) > MAX_SIZE
        return low, high

    def next_risks(self, size: Floats) -> Floats:
        """The sizes just after `size` at which rounding leaves the groups most uneven."""
        share = np.minimum(*self.shares())[:, None]
        smaller = np.minimum(*split(self.kind, size, self.parameter))[:, None]
        step_ends = np.floor((smaller + np.arange(2) + (0.5 if self.kind == PERCENT else 0)) / share)
        return np.hstack([size[:, None] + np.arange(1, 5), step_ends - 1, step_ends])


@lru_cache(maxsize=256)
def _retained(rate: float) -> tuple[int, int]:
    return (1 - Fraction(repr(rate))).as_integer_ratio()


def enrolment(size: int, dropout: float) -> int:
    """ceil(size / (1 - dropout)), with the rate taken as the decimal that was typed."""
    kept, out_of = _retained(dropout)
    return -(-size * out_of // kept)
