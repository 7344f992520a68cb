"""A result's assurance and coverage, and the sizes for a wanted assurance."""

import math
from typing import NamedTuple

from ..intervals.limits import critical_value
from ..study.adjustments import CLUSTERS, PILOT
from ..study.allocations import OTHER_FIXED
from ..study.targets import WIDTH
from ..typed.caps import MAX_SIZE
from . import notes
from .assurance import Sampling
from .assured_size import Curve, rough_size
from .precision import Precision
from .results import Result
from .scenarios import Scenario
from .split import Split
from .sums.groups import MAX_COSTLY_PILOT_SPAN, MAX_PILOT_SPAN, Group
from .sums.surface import Path

# Below this share of the estimate's variance, a larger free group would change nothing that matters.
_NEGLIGIBLE_SHARE = 0.02


class Sized(NamedTuple):
    groups: tuple[int, int] | None
    note: str = ""


def _sampling(scenario: Scenario, confidence: float, target: float) -> Sampling:
    study, (p1, q1, p2, q2, effect) = scenario.study, scenario.proportions
    first, second = (scenario.given.get(setting.name) for setting in PILOT.settings)
    span = MAX_COSTLY_PILOT_SPAN if scenario.method.is_costly else MAX_PILOT_SPAN
    return Sampling(
        Precision(scenario.method, study.interval, study.target or WIDTH),
        float(critical_value(confidence, study.interval)),
        (Group(p1, q1, first, most_span=span), Group(p2, q2, second, most_span=span)),
        effect,
        target,
    )


def add_evaluation(result: Result) -> None:
    scenario, n1, n2 = result.scenario, result.n1, result.n2
    assert n1 and n2 and result.confidence and result.width is not None
    if CLUSTERS in scenario.study.adjustments:
        result.notes.append(notes.NOT_INDEPENDENT)
        return
    # With no target, the question is whether the study will do as well as this result says.
    sampling = _sampling(scenario, result.confidence, result.width if scenario.target is None else scenario.target)
    if not sampling.summable(n1, n2):
        result.notes.append(
            notes.not_summed(sampling.pilot_span if sampling.without_pilot().summable(n1, n2) else None)
        )
    elif scenario.study.target or result.width > 0:
        result.assurance = sampling.assurance(n1, n2)
    if sampling.without_pilot().summable(n1, n2):
        result.coverage = sampling.coverage(n1, n2)
        if result.coverage < result.confidence - notes.COVERAGE_SHORTFALL:
            result.notes.append(notes.low_coverage(result.coverage))


def _size_range(path: Path) -> tuple[int, int]:
    low, high = Split.of(path.allocation, path.number).size_range()
    return int(low[0]), int(high[0])


def _curve(sampling: Sampling, path: Path, wanted: float) -> Curve | None:
    """Over the sizes that can be summed; None if there are none."""
    low, high = _size_range(path)
    for group, share in zip(sampling.groups, path.shares):
        if share:
            high = min(high, int(group.largest_summable / share))
    while high > low and not sampling.summable(*path.groups(high)):
        high -= max(1, high // 10**6) if all(path.shares) else high
    return Curve(sampling, path, wanted, low, high) if high > low else None


def size_for_assurance(scenario: Scenario, path: Path, on_paper: float, floor: str = "") -> Sized:
    """`on_paper` meets the target as planned. Where it is NaN beside a fixed group, `floor` says why."""
    assert scenario.target is not None
    wanted = scenario.given["assurance"]
    sampling = _sampling(scenario, scenario.given["confidence"], scenario.target)
    fixed, level = bool(path.allocation.fixed), sampling.final_level()
    if level <= wanted:
        return Sized(None, notes.UNATTAINABLE + notes.levels_off(level))
    if math.isnan(on_paper) and not fixed:
        return Sized(None, notes.TOO_LARGE)
    curve = _curve(sampling, path, wanted)
    if curve is None or (on_paper > curve.high and wanted >= 0.5):
        return Sized(None, _beyond_limit(sampling, path, wanted, on_paper, level))
    near = min(path.number, curve.high) if math.isnan(on_paper) else min(on_paper, curve.high)
    if stretch := curve.last_stretch(near, may_fall=fixed):
        remarks = [notes.ANY_SIZE_ASSURED] * (stretch.first == curve.low)
        remarks += [notes.falls_again(stretch.last)] if stretch.last else []
        return Sized(path.groups(stretch.first), "; ".join(remarks))
    n1, n2 = path.groups(curve.high)
    if max(n1, n2) > 0.99 * MAX_SIZE and not fixed:
        return Sized(None, notes.TOO_LARGE)
    if not floor and _free_share(sampling, path, curve.high) > _NEGLIGIBLE_SHARE:
        return Sized(None, _beyond_limit(sampling, path, wanted, on_paper, level))
    best = floor or f"the assurance is only {sampling.assurance(n1, n2):.3f} even with {curve.high} in the other group"
    needed = _smallest_fixed_group(sampling, path, wanted, curve.high)
    note = notes.fixed_too_small(scenario, best, needed, "the group that would do is beyond ciprop's own limit")
    return Sized(None, note + f"; otherwise {notes.LARGER_PILOT}" * (sampling.has_pilot and not needed))


def _free_share(sampling: Sampling, path: Path, size: int) -> float:
    """The growing groups' share of the estimate's variance."""
    variance = sampling.precision.method.measure.unit_variance
    parts = [variance(group.p, group.q) / n for group, n in zip(sampling.groups, path.groups(size))]
    return sum(part for part, share in zip(parts, path.shares) if share) / sum(parts)


def _smallest_fixed_group(sampling: Sampling, path: Path, wanted: float, free: int) -> int | None:
    curve = _curve(sampling, Path(OTHER_FIXED[path.allocation], free), wanted)
    if curve is None:
        return None
    if sampling.has_pilot:
        # This is only advice, and with both groups at the limit it would take seconds.
        curve.high = max(curve.high // 5, curve.low + 1)
    near = rough_size(sampling, curve.path, 0.5, 4 * path.number, curve.low, curve.high)
    stretch = curve.last_stretch(max(near, min(path.number, curve.high)), may_fall=False)
    return stretch.first if stretch else None


def _beyond_limit(sampling: Sampling, path: Path, wanted: float, on_paper: float, level: float) -> str:
    limit = notes.sum_limit(sampling.pilot_span)
    parts = [f"{notes.NOT_COMPUTED}the size is beyond ciprop's own limit for assurance, which is that {limit}"]
    if math.isnan(on_paper):
        return parts[0]
    parts.append("without assurance, the sizes are N1 = {} and N2 = {}".format(*path.groups(int(on_paper))))
    low, high = _size_range(path)
    rough = rough_size(sampling, path, wanted, on_paper, low, high)
    if level < 1:
        parts.append(notes.levels_off(level))
    elif not sampling.has_pilot and rough < min(high, 30 * on_paper):
        parts.append("a normal approximation gives about N1 = {} and N2 = {} with it".format(*path.groups(rough)))
    return "; ".join(parts)
