"""The group sizes for a wanted assurance, or why there are none.

With a design effect they are the sizes for independent subjects, each multiplied by it.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from ... import facts
from ..._numbers import as_shown
from ...study.adjustments import CLUSTERS
from ...study.allocations import FIXED_N1, Allocation
from ...typed.caps import MAX_SIZE
from ..evaluation import sampling_of
from ..scenarios import Scenario
from ..split import Split
from ..sums.assurance import Sampling
from ..sums.one_thread import one_thread
from ..sums.surface import Path
from .assurance_curve import AssuranceCurve
from .assured_size import approximate_size, size_beside_fixed_group, size_with_both_growing

# Below this share of the estimate's variance, a larger free group would change nothing that matters.
_NEGLIGIBLE_SHARE = 0.02
# When both groups grow large, the size that meets the target as planned has no more assurance than about this.
_ASSURANCE_AT_PLANNED_SIZE = 0.5
# Where rounding takes a group over what can be summed, the size steps back by one part in this many.
_STEPS_BACK = 10**6
# A range of sizes that ends this close to the largest group allowed was cut short by that, and not by the sums.
_NEARLY_MAX_SIZE = 0.99 * MAX_SIZE
# A normal approximation over this many times the planned size has run to the end of the range that it searches.
_MOST_CREDIBLE = 30


class Sized(NamedTuple):
    groups: facts.Pair | None
    found: tuple[facts.Fact, ...] = ()


def no_size(reason: facts.NoAnswer) -> Sized:
    return Sized(None, (reason,))


def _size_range(path: Path) -> tuple[int, int]:
    low, high = Split.of(path.allocation, path.number).size_range()
    return int(low[0]), int(high[0])


def _summable_range(sampling: Sampling, path: Path) -> tuple[int, int]:
    """Return the first and last size that can be summed. The range may be empty."""
    low, high = _size_range(path)
    for group, share in zip(sampling.groups, path.shares):
        if share:
            high = min(high, int(group.largest_summable / share))
    if path.allocation.fixed:
        return low, high if sampling.summable(*path.groups(low)) else low
    while high > low and not sampling.summable(*path.groups(high)):
        high -= max(1, high // _STEPS_BACK)
    return low, high


@one_thread()
def size_for_assurance(
    scenario: Scenario, path: Path, planned_size: float, floor: facts.Floor | facts.Ceiling | None = None
) -> Sized:
    """Find the groups that have the scenario's assurance, or the reason that there are none.

    `planned_size` meets the target if the sample comes out as planned. Where it is NaN beside a fixed group, `floor`
    says why.
    """
    assert scenario.target is not None
    wanted = scenario.given["assurance"]
    sampling = sampling_of(scenario, scenario.given["confidence"], scenario.target)
    limiting = sampling.limiting_assurance()
    if limiting <= wanted:
        return no_size(facts.LevelsOff(limiting))
    if math.isnan(planned_size) and not path.allocation.fixed:
        return no_size(facts.TooLarge())
    curve = AssuranceCurve(sampling, path, wanted)
    low, high = _summable_range(sampling, path)
    if high <= low:
        return no_size(_beyond_limit(curve, planned_size, limiting))
    if path.allocation.fixed:
        size = size_beside_fixed_group(curve, low, high)
    elif planned_size > high and wanted >= _ASSURANCE_AT_PLANNED_SIZE:
        return no_size(_beyond_limit(curve, planned_size, limiting))
    else:
        size = size_with_both_growing(curve, min(planned_size, high), low, high)
    if size is None:
        return no_size(_cap_on_assurance(curve, high, floor) or _beyond_limit(curve, planned_size, limiting))
    return Sized(path.groups(size), (facts.AnySizeAssured(),) if size == low else ())


def _cap_on_assurance(
    curve: AssuranceCurve, high: int, floor: facts.Floor | facts.Ceiling | None
) -> facts.NoAnswer | None:
    """Say why no size up to `high` will do. Return None if one might, were the sums to go further."""
    groups = curve.path.groups(high)
    if not curve.path.allocation.fixed:
        return facts.TooLarge() if max(groups) > _NEARLY_MAX_SIZE else None
    if floor:
        return facts.FixedTooSmall(floor)
    if _growing_share_of_variance(curve.sampling, curve.path, high) > _NEGLIGIBLE_SHARE or curve.reaches(high):
        return None
    return facts.FixedTooSmall(facts.Ceiling(curve.sampling.assurance(*groups), high))


def _growing_share_of_variance(sampling: Sampling, path: Path, size: int) -> float:
    variance = sampling.criterion.method.measure.unit_variance
    parts = [variance(group.p, group.q) / n for group, n in zip(sampling.groups, path.groups(size))]
    return sum(part for part, share in zip(parts, path.shares) if share) / sum(parts)


def _beyond_limit(curve: AssuranceCurve, planned_size: float, limiting: float) -> facts.BeyondSums:
    sampling, path = curve.sampling, curve.path
    if math.isnan(planned_size):
        return facts.BeyondSums(sampling.pilot_span)
    low, high = _size_range(path)
    approximate = approximate_size(sampling, path, curve.wanted, planned_size, low, high)
    is_credible = not sampling.has_pilot and approximate < min(high, _MOST_CREDIBLE * planned_size)
    approximate_groups = path.groups(approximate) if is_credible else None
    return facts.BeyondSums(sampling.pilot_span, path.groups(int(planned_size)), approximate_groups, limiting)


def without_clusters(scenario: Scenario) -> Scenario:
    clustering = [setting.name for setting in CLUSTERS.settings]
    given = {name: value for name, value in scenario.given.items() if name not in clustering}
    return replace(scenario, study=replace(scenario.study, adjustments=()), given=given)


def with_clusters(independent: Sized, deff: float, allocation: Allocation, number: float) -> Sized:
    """Multiply the groups by the design effect. A fixed group goes back to `number`, its size as it was given."""

    def inflated(groups: facts.Pair) -> facts.Pair:
        n1, n2 = (math.ceil(as_shown(deff * size)) for size in groups)
        if not allocation.fixed:
            return n1, n2
        return (int(number), n2) if allocation is FIXED_N1 else (n1, int(number))

    if independent.groups:
        groups = inflated(independent.groups)
        return Sized(groups, independent.found) if max(groups) <= MAX_SIZE else no_size(facts.TooLarge())
    [reason] = independent.found
    if isinstance(reason, facts.BeyondSums):
        without_assurance, approximate = (
            groups and inflated(groups) for groups in (reason.without_assurance, reason.approximate)
        )
        return no_size(replace(reason, without_assurance=without_assurance, approximate=approximate))
    return independent
