"""The plans whose time is set beside one exact interval: hard ones found before, and seeded draws over every method."""

import random
from collections.abc import Iterator, Sequence
from typing import Any

from tests.planning.plain import ALLOCATIONS, HARD_DESIGNS, random_design

Design = dict[str, Any]
_PROPORTIONS = [0.001, 0.005, 0.02, 0.1, 0.2, 0.3, 0.5, 0.85]


def _drawn(
    count: int, sizes: Sequence[int], extras: Sequence[Design], allocations: Sequence[Design] = ALLOCATIONS
) -> Iterator[Design]:
    for seed in range(count):
        if design := random_design(seed, _PROPORTIONS, sizes, allocations=allocations):
            yield design | random.Random(seed).choice(extras)


_SIZES = [50, 100, 300, 1000, 3000, 10_000, 30_000]
ASSURED = [
    *HARD_DESIGNS,
    *_drawn(150, _SIZES, [{"assurance": 0.8}, {"assurance": 0.9}]),
]
CLUSTERS_AND_COSTS = list(
    _drawn(
        60,
        _SIZES,
        [
            {"deff": 2.5},
            {"cost_ratio": 4},
            {"cost_ratio": 0.3, "cluster_size": 20, "icc": 0.05},
            {"cost_ratio": 5, "assurance": 0.8},
        ],
        [{}],
    )
)
PILOTS = [
    {
        "measure": "rr",
        "method": "katz",
        "p1": 0.3,
        "p2": 0.2,
        "width": 0.2,
        "assurance": 0.8,
        "pilot_n1": 40,
        "pilot_n2": 40,
    },
    *_drawn(
        40,
        _SIZES[:-1],
        [{"assurance": 0.8, "pilot_n1": 50, "pilot_n2": 50}, {"assurance": 0.8, "pilot_n2": 200}],
    ),
]
ASSURED_GRID = {
    "measure": "or",
    "method": "all",
    "effect": "1.1 to 1.5 by 0.05",
    "p2": "0.1 to 0.5 by 0.1",
    "limit": 1,
    "assurance": "0.8 0.9",
}
# From searches over extreme designs. In most, assurance is so flat that thousands of sizes lie within a tooth of it.
WORST_KNOWN = {
    "the smallest fixed group that reaches the assurance": (
        {"measure": "or", "p1": 0.2, "p2": 0.3, "width": 0.3, "n2": 398, "assurance": 0.9}
    ),
    "a vaccine trial whose fixed group is only just large enough": (
        {"measure": "ve", "effect": 0.7, "p2": 0.02, "limit": 0.3, "n1": 1760, "assurance": 0.9}
    ),
    "a partner 600 times the fixed group": (
        {"measure": "rr", "method": "walter", "p1": 0.3, "p2": 0.3, "interval": "upper", "limit": 1.09751}
        | {"n2": 1500, "assurance": 0.7548}
    ),
    "a fixed group that can never reach the assurance": (
        {"measure": "or", "method": "midp", "p1": 0.1, "p2": 0.005, "equivalence": 653.276, "n2": 150, "assurance": 0.9}
    ),
    "a pilot of one subject": (
        {"measure": "rr", "method": "walter", "p1": 0.005, "p2": 0.005, "interval": "lower", "confidence": 0.99}
        | {"limit": 0.181088, "n1": 60, "pilot_n2": 1, "assurance": 0.9}
    ),
    "99% assurance with two million in a group": (
        {"measure": "rd", "method": "wilson", "p1": 0.02, "p2": 0.003, "confidence": 0.99, "equivalence": 0.0176409}
        | {"r": 0.1529, "assurance": 0.99}
    ),
    "`midp` with a million a group": (
        {"measure": "or", "method": "midp", "p1": 0.85, "p2": 0.02, "confidence": 0.9, "equivalence": 282.767}
        | {"r": 1.5, "assurance": 0.8}
    ),
    "`midp` with two pilots, rare events and a fixed group": (
        {"measure": "or", "method": "midp", "p1": 0.005, "p2": 0.005, "confidence": 0.99, "fold": 675098}
        | {"n2": 150, "pilot_n1": 50, "pilot_n2": 80, "assurance": 0.2}
    ),
}
# The slowest that those searches found. It misses the target.
STILL_SLOW = {
    "`gart_nam` with a partner over 100 times the fixed group": (
        {"measure": "rd", "method": "gart_nam", "p1": 0.5, "p2": 0.5, "confidence": 0.99, "equivalence": 0.0235434}
        | {"n2": 6000, "assurance": 0.7113}
    ),
}

# Each has a planned proportion that needs about this many subjects, with 80% power at two-sided 5%.
SINGLE_ARMS = [
    {"limit": limit, "p": limit + sign * 2.8 * (limit * (1 - limit) / n) ** 0.5, "power": 0.8, "method": method}
    for limit, sizes in ((0.5, (50, 1e4, 1e6)), (0.1, (200, 1e6)), (0.01, (1e4, 1e6)), (0.0001, (1e6,)))
    for n in sizes
    for sign in (1, -1)
    for method in ("exact", "wilson", "jeffreys")
]
