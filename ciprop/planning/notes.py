"""What a statistician would warn of, and why a row has no answer."""

import math

import numpy as np

from ..intervals.counts import Floats
from ..intervals.limits import TWO_SIDED
from ..settings.caps import MAX_SIZE
from ..settings.table import FIXED_N1
from .allocation import split
from .assurance import MAX_VARIANCE
from .batch import Batch
from .precision import fold
from .rows import Row, add_note

SMALL_COUNT = 5
COVERAGE_SHORTFALL = 0.01
UNATTAINABLE = "Unattainable: "
TOO_LARGE = f"{UNATTAINABLE}a group would need more than {MAX_SIZE:,} subjects"
NO_CONFIDENCE = f"{UNATTAINABLE}at these sizes the target is missed at every confidence level"
ANY_CONFIDENCE = "the target is met at every confidence level; the highest allowed is shown"
ANY_SIZE = "every size meets the target"
ANY_SIZE_ASSURED = "even the smallest size reaches the assurance, often through samples with an empty cell"
_SUM_LIMIT = f"np(1-p) is at most {MAX_VARIANCE:,} in each group"
NOT_SUMMED = f"assurance and coverage are computed only while {_SUM_LIMIT}"
NOT_ASSURED = f"{UNATTAINABLE}the assurance is not reached while {_SUM_LIMIT}, the most that is computed"


def add_warnings(row: Row, large_sample: bool, is_ratio: bool) -> None:
    n1, n2, p1, p2 = row["n1"], row["n2"], row["p1"], row["p2"]
    if large_sample and (count := min(n1 * p1, n1 * (1 - p1), n2 * p2, n2 * (1 - p2))) < SMALL_COUNT - 1e-9:
        add_note(row, f"an expected cell count is under 5 ({count:.3g}), few for a large-sample method")
    if is_ratio and row["lower"] < 0:
        add_note(row, "the lower limit is negative")
    if not row["lower"] <= row["effect"] <= row["upper"]:
        add_note(row, "the interval leaves out the planned effect")


def widens_again(size: float) -> str:
    return f"the interval widens again as the free group grows, and misses the target at {size:.0f}"


def low_coverage(coverage: float) -> str:
    return f"coverage is {coverage:.1%}, more than a point below the confidence level"


def assurance_ceiling(fixed: str, size: float, reached: float, other: int) -> str:
    return (
        f"{UNATTAINABLE}with {fixed.upper()} = {size:.0f} the assurance is only {reached:.3f} even with "
        f"{other} in the other group; enlarge {fixed.upper()}"
    )


def floors(batch: Batch, z: Floats) -> list[str]:
    """For scenarios that a fixed group makes unattainable: the best it can do, and the group that would do."""
    precision, allocation = batch.precision, batch.allocation
    n1, n2 = split(allocation.kind, np.full_like(z, MAX_SIZE), allocation.parameter)
    lower, upper = precision.planned_limits(n1, n2, batch.p1, batch.p2, z)
    if precision.target == "fold":
        spread, best = "fold", fold(lower, upper)
    else:
        spread = "width" if precision.interval == TWO_SIDED else "distance"
        best = precision.width(batch.effect, lower, upper)
    fixed = "N1" if allocation.kind == FIXED_N1 else "N2"
    return [
        f"{UNATTAINABLE}with {fixed} = {size:.0f} the {spread} has a floor of {floor:.4g}; "
        + (
            f"no {fixed} up to {MAX_SIZE:,} would do"
            if math.isnan(needed)
            else f"{fixed} must be at least {needed:.0f}"
        )
        for size, floor, needed in zip(allocation.parameter, best, batch.smallest_fixed_group(z))
    ]
