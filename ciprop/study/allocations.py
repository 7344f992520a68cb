"""The allocations. Each is one declaration: its own number, and how it splits a size into two groups.

"The size" is the one number that is searched for or given: N1, or N2 when N1 is fixed, or the total for a percent.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._numbers import FIFTEEN_DIGITS
from ..typed import quantities
from ..typed.choices import Choice, Option
from .declaration import Column, Kind, Pace, Setting

GROUP = "Group Allocation"
_size_setting = partial(Setting, pace=Pace.SIZES)
N1 = _size_setting("n1", "N1", GROUP, "Subjects in group 1 (treatment).", quantities.SIZE)
N2 = _size_setting("n2", "N2", GROUP, "Subjects in group 2 (control).", quantities.SIZE)
TOTAL = _size_setting(
    "n",
    "N (Total)",
    GROUP,
    "Subjects in both groups: split equally, by R, or by the percent in group 1.",
    quantities.TOTAL,
    ("total n", "total sample size"),
)


@dataclass(frozen=True, eq=False)
class Allocation:
    option: Option
    number: Setting | None
    split: Callable[[Any, Any], tuple[Any, Any]]  # (N1, N2) from the size and the number
    shares: Callable[[Any], tuple[Any, Any]]  # how much each group grows with the size; 0 for a fixed group
    size: Setting = N1
    fixed: Setting | None = None
    # Where a group is rounded: the fraction of a subject that is rounded up to one, and what N1 loses when N2 gains.
    rounds_up_from: float | None = None
    trade: float = 0.0
    finds_sizes: bool = True
    takes_sizes: bool = True
    chooses_ratio: bool = False  # the number is a cost, and the solver finds the ratio
    columns: tuple[Column, ...] = ()

    @property
    def key(self) -> str:
        return self.option.key

    def inputs(self, sizes_given: bool) -> tuple[str, ...] | None:
        """The settings that it reads, or None if it cannot be used that way."""
        if not (self.takes_sizes if sizes_given else self.finds_sizes):
            return None
        numbers = (self.number.name,) if self.number else ()
        return (self.size.name, *numbers) if sizes_given else numbers


def _by_ratio(size: Any, r: Any) -> tuple[Any, Any]:
    return size, np.ceil(size * r * (1 - FIFTEEN_DIGITS))


def _by_percent(total: Any, percent: Any) -> tuple[Any, Any]:
    n1 = np.floor(total * percent / 100 * (1 + FIFTEEN_DIGITS) + 0.5)
    return n1, total - n1


EQUAL = Allocation(
    Option("equal", "Equal (N1 = N2)", ("equal groups",)),
    number=None,
    split=lambda size, _: (size, size),
    shares=lambda _: (1.0, 1.0),
)
BOTH = Allocation(
    Option("both", "Enter N1 and N2", ("n1 and n2", "enter n1 and n2 individually")),
    number=N2,
    split=lambda size, n2: (size, n2),
    shares=lambda _: (1.0, 0.0),
    finds_sizes=False,
)
FIXED_N1 = Allocation(
    Option("n1", "Enter N1, solve for N2", ("fixed n1",)),
    number=N1,
    split=lambda size, n1: (n1, size),
    shares=lambda _: (0.0, 1.0),
    size=N2,
    fixed=N1,
)
FIXED_N2 = Allocation(
    Option("n2", "Enter N2, solve for N1", ("fixed n2",)),
    number=N2,
    split=BOTH.split,
    shares=BOTH.shares,
    fixed=N2,
)
RATIO = Allocation(
    Option(
        "r",
        "Ratio (R = N2/N1)",
        ("ratio", "Enter R = N2/N1, solve for N1 and N2", "Enter N1 and R, where N2 = R * N1"),
    ),
    number=_size_setting(
        "r",
        "R (N2/N1)",
        GROUP,
        "The ratio of group sizes: N2 is R times N1, rounded up.",
        quantities.ALLOCATION_RATIO,
        ("allocation ratio",),
    ),
    split=_by_ratio,
    shares=lambda r: (1.0, r),
    rounds_up_from=0.0,
)
PERCENT = Allocation(
    Option(
        "percent1",
        "Percent in Group 1",
        (
            "percent",
            "Enter percentage in Group 1, solve for N1 and N2",
            "Enter total sample size and percentage in Group 1",
        ),
    ),
    number=_size_setting(
        "percent1",
        "Percent in Group 1",
        GROUP,
        "Group 1's share of all subjects, between 0 and 100.",
        quantities.PERCENT,
    ),
    split=_by_percent,
    shares=lambda percent: (percent / 100, 1 - percent / 100),
    size=TOTAL,
    rounds_up_from=0.5,
    trade=1.0,
)
TOTAL_IN_RATIO = Allocation(
    Option("n_and_r", "Enter total N and R"),
    number=RATIO.number,
    split=lambda total, r: _by_percent(total, 100 / (1 + r)),
    shares=lambda r: (1 / (1 + r), r / (1 + r)),
    size=TOTAL,
    rounds_up_from=0.5,
    trade=1.0,
    finds_sizes=False,
)
CHEAPEST = Allocation(
    Option("cost_ratio", "Cheapest (Cost Ratio)", ("cheapest",)),
    number=_size_setting(
        "cost_ratio",
        "Cost Ratio",
        "Costs",
        "Find the cheapest groups, when a subject of group 1 costs this many subjects of group 2.",
        quantities.Quantity(1e-6, 1e6, "from 0.000001 to 1,000,000"),
        added_in="0.2",
    ),
    split=EQUAL.split,  # until the solver has chosen a ratio
    shares=EQUAL.shares,
    size=TOTAL,
    takes_sizes=False,
    chooses_ratio=True,
    columns=(
        Column("cost_ratio", "Cost Ratio", Kind.TYPED, "What a subject of group 1 costs, in subjects of group 2."),
        Column("cost", "Cost", Kind.TYPED, "Cost Ratio × N1 + N2, in subjects of group 2."),
        Column("saving", "Saving", Kind.COMPUTED, "The share of equal groups' cost that is saved.", as_percent=True),
    ),
)

# These take a total in place of N1.
SPLIT_A_TOTAL = (EQUAL, RATIO)
OTHER_FIXED = {FIXED_N1: FIXED_N2, FIXED_N2: FIXED_N1}
# When two read the same settings, the first is meant.
ALLOCATIONS = {one.key: one for one in (EQUAL, BOTH, FIXED_N1, FIXED_N2, RATIO, PERCENT, CHEAPEST, TOTAL_IN_RATIO)}
ALLOCATION = Choice(*(allocation.option for allocation in ALLOCATIONS.values()))
SIZE_SETTINGS = tuple(
    dict.fromkeys([N1, N2, TOTAL, *(allocation.number for allocation in ALLOCATIONS.values() if allocation.number)])
)
SIZE_NAMES = tuple(setting.name for setting in SIZE_SETTINGS)
