"""The group sizes for a wanted assurance, or why there are none."""

import math
from typing import NamedTuple

from .. import facts
from ..typed.caps import MAX_SIZE
from .assurance import Sampling
from .assured_size import Curve, rough_size
from .evaluation import sampling_of
from .scenarios import Scenario
from .split import Split
from .sums.surface import Path

# Below this share of the estimate's variance, a larger free group would change nothing that matters.
_NEGLIGIBLE_SHARE = 0.02


class Sized(NamedTuple):
    groups: facts.Pair | None
    found: tuple[facts.Fact, ...] = ()


def no_size(reason: facts.NoAnswer) -> Sized:
    return Sized(None, (reason,))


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


def size_for_assurance(scenario: Scenario, path: Path, on_paper: float, floor: facts.Floor | None = None) -> Sized:
    """`on_paper` meets the target as planned. Where it is NaN beside a fixed group, `floor` says why."""
    assert scenario.target is not None
    wanted = scenario.given["assurance"]
    sampling = sampling_of(scenario, scenario.given["confidence"], scenario.target)
    fixed, level = bool(path.allocation.fixed), sampling.final_level()
    if level <= wanted:
        return no_size(facts.LevelsOff(level))
    if math.isnan(on_paper) and not fixed:
        return no_size(facts.TooLarge())
    curve = _curve(sampling, path, wanted)
    if curve is None or (on_paper > curve.high and wanted >= 0.5):
        return no_size(_beyond_limit(sampling, path, wanted, on_paper, level))
    near = min(path.number, curve.high) if math.isnan(on_paper) else min(on_paper, curve.high)
    if stretch := curve.last_stretch(near, may_fall=fixed):
        found: list[facts.Fact] = []
        if stretch.first == curve.low:
            found.append(facts.AnySizeAssured())
        if stretch.last:
            found.append(facts.FallsAgain(stretch.last))
        return Sized(path.groups(stretch.first), tuple(found))
    n1, n2 = path.groups(curve.high)
    if max(n1, n2) > 0.99 * MAX_SIZE and not fixed:
        return no_size(facts.TooLarge())
    if not floor and _free_share(sampling, path, curve.high) > _NEGLIGIBLE_SHARE:
        return no_size(_beyond_limit(sampling, path, wanted, on_paper, level))
    best = floor or facts.Ceiling(sampling.assurance(n1, n2), curve.high)
    return no_size(facts.FixedTooSmall(best))


def _free_share(sampling: Sampling, path: Path, size: int) -> float:
    """The growing groups' share of the estimate's variance."""
    variance = sampling.precision.method.measure.unit_variance
    parts = [variance(group.p, group.q) / n for group, n in zip(sampling.groups, path.groups(size))]
    return sum(part for part, share in zip(parts, path.shares) if share) / sum(parts)


def _beyond_limit(sampling: Sampling, path: Path, wanted: float, on_paper: float, level: float) -> facts.BeyondSums:
    if math.isnan(on_paper):
        return facts.BeyondSums(sampling.pilot_span)
    low, high = _size_range(path)
    rough = rough_size(sampling, path, wanted, on_paper, low, high)
    is_credible = not sampling.has_pilot and rough < min(high, 30 * on_paper)
    rough_groups = path.groups(rough) if is_credible else None
    return facts.BeyondSums(sampling.pilot_span, path.groups(int(on_paper)), rough_groups, level)
