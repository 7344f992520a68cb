"""The probability of the tables on which a function is at least zero, without computing it on all of them.

Away from empty cells the function is very smooth. On a tile of tables it is computed at a few nodes and
interpolated between them; a coarser interpolation, checked at the other nodes, bounds the error. Only tables
within that bound of zero, along the region's edge, are computed one by one. Tiles that are too rough are split.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..intervals.counts import Flags, Floats, Indices

Margin = Callable[[Floats, Floats], Floats]

# Each of the four tails that are left out holds less than this.
_TAIL = 1e-9
_NEGLIGIBLE_TILE = 1e-13
_NODES = 9
# Splitting a tile costs about as much as computing this many of its tables.
_WORTH_SPLITTING = 500
_LARGEST_TILE = 1 << 19
_ERROR_SAFETY = 4


@dataclass(frozen=True)
class Binomial:
    """A run of consecutive counts, and their probabilities."""

    counts: Floats
    probabilities: Floats

    @classmethod
    def likely(cls, n: int, p: float) -> "Binomial":
        reach = 8 * np.sqrt(n * p * (1 - p)) + 20
        counts = np.arange(max(0, np.floor(n * p - reach)), min(n, np.ceil(n * p + reach)) + 1, dtype=float)
        # Ratios of neighbours keep the digits that log-gamma of a large n would lose.
        ratios = (n - counts[:-1]) / counts[1:] * (p / (1 - p))
        logs = np.concatenate([[0], np.cumsum(np.log(ratios))])
        weights = np.exp(logs - logs.max())
        weights /= weights.sum()
        kept = (np.cumsum(weights) > _TAIL) & (np.cumsum(weights[::-1])[::-1] > _TAIL)
        return cls(counts[kept], weights[kept])

    def __len__(self) -> int:
        return self.counts.size

    def halves(self) -> list["Binomial"]:
        if len(self) <= _NODES:
            return [self]
        parts = slice(len(self) // 2), slice(len(self) // 2, None)
        return [Binomial(self.counts[part], self.probabilities[part]) for part in parts]


def probability(margin: Margin, first: Binomial, second: Binomial) -> float:
    """P(margin(X1, X2) >= 0). A NaN margin counts as negative."""
    total = 0.0
    tiles = [(first, second)]
    while tiles:
        rows, columns = tiles.pop()
        if rows.probabilities.sum() * columns.probabilities.sum() < _NEGLIGIBLE_TILE:
            continue
        inside = _classify(margin, rows, columns)
        if inside is None:
            tiles += [(top, side) for top in rows.halves() for side in columns.halves()]
        else:
            total += float(rows.probabilities @ inside @ columns.probabilities)
    return min(total, 1.0)


def _classify(margin: Margin, rows: Binomial, columns: Binomial) -> Flags | None:
    """Which tables of a tile have margin >= 0, or None if the tile should be split."""
    size = len(rows) * len(columns)
    if size <= _WORTH_SPLITTING:
        return margin(rows.counts[:, None], columns.counts) >= 0
    if size > _LARGEST_TILE:
        return None
    row_nodes, row_weights, row_check = _interpolation(len(rows))
    column_nodes, column_weights, column_check = _interpolation(len(columns))
    known = margin(rows.counts[row_nodes, None], columns.counts[column_nodes])
    if not np.isfinite(known).all():
        return None
    error = np.abs(row_check @ known - known).max() + np.abs(known @ column_check.T - known).max()
    bound = _ERROR_SAFETY * error + 1e-12
    estimate = row_weights @ known @ column_weights.T
    unsure = (np.abs(estimate) <= bound).nonzero()
    if unsure[0].size > _WORTH_SPLITTING:
        return None
    if unsure[0].size:
        estimate[unsure] = margin(rows.counts[unsure[0]], columns.counts[unsure[1]])
    return estimate >= 0


@lru_cache(maxsize=256)
def _interpolation(length: int) -> tuple[Indices, Floats, Floats]:
    """Nodes among `length` points; weights from them to every point; and from every other node to all nodes."""
    if length <= 2 * _NODES:
        return np.arange(length), np.eye(length), np.eye(length)
    chebyshev = (1 - np.cos(np.linspace(0, np.pi, _NODES))) / 2
    nodes = np.rint(chebyshev * (length - 1)).astype(np.intp)
    check = np.zeros((_NODES, _NODES))
    check[:, ::2] = _lagrange(nodes[::2], nodes)
    return nodes, _lagrange(nodes, np.arange(length)), check


def _lagrange(nodes: Indices, points: Indices) -> Floats:
    others = ~np.eye(nodes.size, dtype=bool)
    gaps = np.where(others, nodes[:, None] - nodes, 1)
    return np.where(others, (points[:, None, None] - nodes) / gaps, 1.0).prod(axis=2)
