"""The plans whose time is set beside one exact interval: hard ones found before, and seeded draws over every method."""

import random
from collections.abc import Iterator, Sequence
from typing import Any

from tests.planning.plain import ALLOCATIONS, HARD_DESIGNS, random_design

Design = dict[str, Any]
_PROPORTIONS = [0.001, 0.005, 0.02, 0.1, 0.2, 0.3, 0.5, 0.85]


def _drawn(
    count: int, sizes: Sequence[int], extras: Sequence[Design], allocations: Any = ALLOCATIONS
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
# From a search over extreme designs. In the first two, assurance is so flat that thousands of sizes must be summed.
WORST_KNOWN = {
    "the smallest fixed group that reaches the assurance": (
        {"measure": "or", "p1": 0.2, "p2": 0.3, "width": 0.3, "n2": 398, "assurance": 0.9}
    ),
    "99% assurance with two million in a group": (
        {"measure": "rd", "method": "wilson", "p1": 0.02, "p2": 0.003, "confidence": 0.99, "equivalence": 0.0176409}
        | {"r": 0.1529, "assurance": 0.99}
    ),
    "`midp` with a million a group": (
        {"measure": "or", "method": "midp", "p1": 0.85, "p2": 0.02, "confidence": 0.9, "equivalence": 282.767}
        | {"r": 1.5, "assurance": 0.8}
    ),
}
