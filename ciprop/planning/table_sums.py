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
# An error this large means a jump or a pole, near which the bound cannot be trusted.
_ROUGH = 0.02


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
        parts = slice(len(self) // 2), slice(len(self) // 2, None)
        return [Binomial(self.counts[part], self.probabilities[part]) for part in parts]


def probability(margin: Margin, first: Binomial, second: Binomial) -> float:
    """P(margin(X1, X2) >= 0). A margin may be infinite, but not NaN."""
    total = 0.0
    tiles = [(first, second)]
    while tiles:
        rows, columns = tiles.pop()
        if rows.probabilities.sum() * columns.probabilities.sum() < _NEGLIGIBLE_TILE:
            continue
        found = _classify(margin, rows, columns)
        if isinstance(found, list):
            tiles += found
        else:
            total += float(rows.probabilities @ found @ columns.probabilities)
    return min(total, 1.0)


def _classify(margin: Margin, rows: Binomial, columns: Binomial) -> Flags | list[tuple[Binomial, Binomial]]:
    """Which tables of a tile have margin >= 0; or smaller tiles to take in its place."""
    size = len(rows) * len(columns)
    if size <= _WORTH_SPLITTING:
        return margin(rows.counts[:, None], columns.counts) >= 0
    if size > _LARGEST_TILE:
        return _split(rows, columns, across_rows=len(rows) > len(columns))
    row_nodes, row_weights, row_check = _interpolation(len(rows))
    column_nodes, column_weights, column_check = _interpolation(len(columns))
    # The arctangent keeps the sign, and makes an infinite margin just another value.
    known = np.arctan(margin(rows.counts[row_nodes, None], columns.counts[column_nodes]))
    row_error, column_error = np.abs(row_check @ known - known).max(), np.abs(known @ column_check.T - known).max()
    estimate = row_weights @ known @ column_weights.T
    unsure = (np.abs(estimate) <= _ERROR_SAFETY * (row_error + column_error) + 1e-12).nonzero()
    if unsure[0].size > _WORTH_SPLITTING or max(row_error, column_error) > _ROUGH:
        return _split(rows, columns, across_rows=(row_error, len(rows)) > (column_error, len(columns)))
    if unsure[0].size:
        estimate[unsure] = margin(rows.counts[unsure[0]], columns.counts[unsure[1]])
    return estimate >= 0


def _split(rows: Binomial, columns: Binomial, across_rows: bool) -> list[tuple[Binomial, Binomial]]:
    return [(half, columns) for half in rows.halves()] if across_rows else [(rows, half) for half in columns.halves()]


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
