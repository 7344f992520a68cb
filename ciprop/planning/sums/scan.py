"""A lower bound on assurance at every size of a stretch, for the cost of a few sums.

Over a short stretch most tables meet the target throughout, or miss it throughout. Only those along the edge are
followed from size to size. A table within the interpolation's error of the edge is counted as a miss.
"""

import numpy as np

from ...intervals.counts import Flags, Floats
from .surface import Surface

# Between the nodes, a margin's bend is taken to be at most this many times the largest at them.
_BEND_SAFETY = 2


class Scan:
    """Of the sizes from `first` to `last`, which the surface must serve."""

    def __init__(self, surface: Surface, first: int, last: int) -> None:
        self._surface = surface
        self._sizes = np.arange(first, last + 1.0)
        known = surface.known_at(self._sizes)
        # A margin lies between its values at the two ends, but for its bend away from a straight line.
        straight = np.linspace(known[0], known[-1], self._sizes.size)
        bend = surface.in_pieces(np.abs(known - straight).max(axis=0))
        slack = surface.at_nodes(surface.error + _BEND_SAFETY * bend)
        self._always = (self._is_positive(known[0] - slack) & self._is_positive(known[-1] - slack)).all(axis=0)
        at_times = (self._is_positive(known[0] + slack) | self._is_positive(known[-1] + slack)).all(axis=0)
        self._edge = np.divmod(np.flatnonzero(at_times & ~self._always), at_times.shape[1])

    @property
    def work(self) -> int:
        """How many margins `least_chances` will look at."""
        return self._sizes.size * self._edge[0].size

    def least_chances(self) -> Floats:
        row, column = self._edge
        first, second = self._surface.probabilities(self._sizes)
        of_always = ((first @ self._always.astype(float)) * second).sum(axis=1)
        return of_always + np.einsum("ts,ts,ts->s", first.T[row], second.T[column], self._edge_meets())

    def _is_positive(self, at_nodes: Floats) -> Flags:
        rows, columns = self._surface.axes
        return rows.count_weights @ at_nodes @ columns.count_weights.T > 0

    def _edge_meets(self) -> Flags:
        """By table and size."""
        surface, (row, column) = self._surface, self._edge
        rows, columns = surface.axes
        terms = surface.terms.copy()
        terms[0] -= surface.at_nodes(surface.error)
        # By condition, table and term.
        terms = np.einsum("fctn,tn->ctf", (rows.count_weights @ terms)[:, :, row], columns.count_weights[column])
        return (terms @ surface.factors(self._sizes).T > 0).all(axis=0)
