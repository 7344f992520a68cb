"""The sizes that an allocation allows, and how dropout inflates them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numbers import as_fraction
from ..intervals.counts import Floats, Indices
from ..study.allocations import Allocation
from ..typed.caps import MAX_SIZE, MIN_SIZE


@dataclass(frozen=True)
class Split:
    """An allocation, with its own number and the smallest group allowed for each scenario."""

    allocation: Allocation
    number: Floats
    least: Floats

    @classmethod
    def of(cls, allocation: Allocation, numbers: Any, deff: Any = 1.0) -> "Split":
        """A group must be worth at least one independent subject."""
        number = np.array(numbers, dtype=float, ndmin=1)
        return cls(allocation, number, np.maximum(np.ceil(deff), np.full_like(number, MIN_SIZE)))

    def take(self, which: Indices) -> "Split":
        return Split(self.allocation, self.number[which], self.least[which])

    def groups(self, sizes: Floats) -> tuple[Floats, Floats]:
        return self.allocation.split(sizes, self.number)

    def shares(self) -> tuple[Any, Any]:
        return self.allocation.shares(self.number)

    def size_range(self) -> tuple[Floats, Floats]:
        """The first and last size that keep both groups within bounds. The range may be empty."""
        if self.allocation.rounds_up_from is None:
            return self.least, np.full_like(self.number, MAX_SIZE)
        smaller, larger = np.minimum(*self.shares()), np.maximum(*self.shares())
        rounded_from = self.least - 1 + self.allocation.rounds_up_from
        low = np.maximum(np.floor(rounded_from / np.maximum(smaller, 1e-12)), self.least)
        high = np.floor(MAX_SIZE / larger) + 1
        for _ in range(3):
            low = low + np.where(np.minimum(*self.groups(low)) < self.least, 1, 0)
            high = high - np.where(np.maximum(*self.groups(high)) > MAX_SIZE, 1, 0)
        return low, high

    def most_uneven_after(self, size: Floats) -> Floats:
        """The sizes just after `size` at which rounding leaves the groups most uneven."""
        share = np.minimum(*self.shares())[:, None]
        smaller = np.minimum(*self.groups(size))[:, None]
        step_ends = np.floor((smaller + np.arange(2) + (self.allocation.rounds_up_from or 0)) / share)
        return np.hstack([size[:, None] + np.arange(1, 5), step_ends - 1, step_ends])


def enrolment(size: int, dropout: float) -> int:
    """ceil(size / (1 - dropout)), with the rate taken as the number that was meant."""
    lost, out_of = as_fraction(dropout).as_integer_ratio()
    return -(-size * out_of // (out_of - lost))
