"""The 2x2 tables that every method works on."""

from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


class Counts(NamedTuple):
    """Group 1 has `a` events and `c` non-events, group 2 `b` and `d`. A plan's counts are fractional."""

    a: Floats
    c: Floats
    b: Floats
    d: Floats

    @classmethod
    def of(cls, x1: Any, n1: Any, x2: Any, n2: Any) -> Self:
        """Make the table of x1 events among n1 and x2 among n2."""
        return cls(x1, n1 - x1, x2, n2 - x2)

    @property
    def n1(self) -> Floats:
        return self.a + self.c

    @property
    def n2(self) -> Floats:
        return self.b + self.d

    def swapped(self) -> Self:
        """Exchange the two groups."""
        return type(self)(self.b, self.d, self.a, self.c)

    def plus(self, extra: float) -> "Counts":
        return Counts(*(cell + extra for cell in self))

    def take(self, which: Indices | Flags | slice) -> Self:
        return type(self)(*(cell[which] for cell in self))

    def smallest(self) -> Floats:
        return np.minimum(np.minimum(self.a, self.b), np.minimum(self.c, self.d))

    def smallest_expected(self) -> Floats:
        """Give the smallest count that a cell expects, from the table's margins, if there is no effect."""
        return np.minimum(self.n1, self.n2) * np.minimum(self.a + self.b, self.c + self.d) / (self.n1 + self.n2)


class Strata(Counts):
    """Tables that share one effect, along each cell's last axis."""

    @cached_property
    def have_both_groups(self) -> Flags:
        """Mark the strata with subjects in both groups. The others say nothing of the effect, and are left out."""
        return (self.n1 > 0) & (self.n2 > 0)


class Pairs(NamedTuple):
    """A table of paired outcomes.

    `a` pairs have the event under both conditions, `b` under the first only, `c` the second only, and `d` neither.
    """

    a: Floats
    b: Floats
    c: Floats
    d: Floats

    @property
    def n(self) -> Floats:
        return self.a + self.b + self.c + self.d

    @property
    def x1(self) -> Floats:
        return self.a + self.b

    @property
    def x2(self) -> Floats:
        return self.a + self.c

    def swapped(self) -> "Pairs":
        return Pairs(self.a, self.c, self.b, self.d)

    def take(self, which: Indices | Flags | slice) -> "Pairs":
        return Pairs(*(cell[which] for cell in self))


Tables = Counts | Pairs


def miettinen_nurminen_z(counts: Counts, z: Floats) -> Floats:
    """Return z sqrt(N / (N - 1)), where N = n1 + n2.

    Miettinen and Nurminen (1985) multiply a score's variance by N / (N - 1). Scaling z instead gives the same limit.
    """
    total = counts.n1 + counts.n2
    return z * np.sqrt(total / (total - 1))
