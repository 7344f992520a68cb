"""Assurance and coverage for a scenario's row."""

import math

import numpy as np

from ..intervals.limits import critical_value
from ..settings.table import FIXED_N1
from . import notes
from .allocation import Allocation, split
from .assurance import Sampling, largest_summable
from .assured_size import RUN, assured_size
from .precision import Precision
from .rows import Row, add_note, given, is_attained
from .scenarios import Scenario


def _sampling(scenario: Scenario, precision: Precision, confidence: float, target: float) -> Sampling:
    z = float(critical_value(confidence, precision.interval))
    return Sampling(precision, z, scenario.p1, scenario.p2, scenario.effect, target)


def add_evaluation(row: Row, precision: Precision) -> None:
    scenario = row._scenario
    if not math.isnan(scenario.assurance):
        row["target_assurance"] = scenario.assurance
    row.update(assurance=None, coverage=None)
    if not is_attained(row):
        return
    # With no target, the question is whether the study will do as well as this row says.
    target = row["width"] if given(scenario.target) is None else scenario.target
    sampling = _sampling(scenario, precision, row["confidence"], target)
    n1, n2 = row["n1"], row["n2"]
    if not sampling.summable(n1, n2):
        add_note(row, notes.NOT_SUMMED)
        return
    if scenario.study.target or target > 0:
        row["assurance"] = sampling.assurance(n1, n2)
    row["coverage"] = sampling.coverage(n1, n2)
    if row["coverage"] < row["confidence"] - notes.COVERAGE_SHORTFALL:
        add_note(row, notes.low_coverage(row["coverage"]))


def size_for_assurance(scenario: Scenario, precision: Precision, plain_size: float) -> tuple[float, str]:
    """The searched size; or NaN, and why. The search starts from the size that meets the target on paper."""
    kind, parameter = scenario.study.allocation, scenario.parameter
    allocation = Allocation(kind, np.array([parameter]))
    sampling = _sampling(scenario, precision, scenario.confidence, scenario.target)
    low, high = (int(end[0]) for end in allocation.size_range())
    room1, room2 = largest_summable(scenario.p1), largest_summable(scenario.p2)
    if allocation.one_group_fixed:
        high = int(min(high, room2 if kind == FIXED_N1 else room1))
    else:
        share1, share2 = allocation.shares()
        high = int(min(high, np.min(np.minimum((room1 - 1) / share1, (room2 - 1) / share2))))
    out_of_reach = not plain_size <= high and not allocation.one_group_fixed
    if out_of_reach or high < low + RUN or not sampling.summable(*split(kind, low, parameter)):
        return math.nan, notes.NOT_ASSURED

    start = high if math.isnan(plain_size) else int(plain_size)
    size = assured_size(sampling, kind, parameter, scenario.assurance, start, low, high)
    if size is not None:
        return size, notes.ANY_SIZE_ASSURED if size == low else ""
    if not allocation.one_group_fixed:
        return math.nan, notes.NOT_ASSURED
    n1, n2 = split(kind, high, int(parameter))
    return math.nan, notes.assurance_ceiling(kind, parameter, sampling.assurance(n1, n2), high)
