"""The group sizes for scenarios that are solved together, each with what must be said about it."""

import math
from collections.abc import Sequence

import numpy as np

from ..intervals.counts import Floats, Indices
from ..study.allocations import EQUAL, OTHER_FIXED, RATIO
from ..typed.caps import MAX_SIZE
from . import notes
from .batch import Batch
from .cheapest import cheapest_pair, cost_of
from .evaluation import Sized, size_for_assurance
from .results import Result
from .scenarios import Scenario
from .sums.surface import Path


def find_sizes(batch: Batch, z: Floats, results: Sequence[Result]) -> None:
    if batch.split.allocation.chooses_ratio:
        for index, result in enumerate(results):
            _find_cheapest(batch.take([index]), z[[index]], result)
        return
    for result, sized in zip(results, _sized(batch, z, [result.scenario for result in results])):
        _record(result, sized)


def _record(result: Result, sized: Sized) -> None:
    if sized.groups:
        result.n1, result.n2 = sized.groups
    if sized.note:
        result.notes.append(sized.note)


def _sized(batch: Batch, z: Floats, scenarios: Sequence[Scenario]) -> list[Sized]:
    split = batch.split
    sizes, relapses = batch.solve_size(z)
    missed = np.isnan(sizes).nonzero()[0]
    floors = _floors(batch, z, missed, scenarios) if missed.size and split.allocation.fixed else {}
    columns = np.array([sizes, relapses, split.size_range()[0], split.number, *split.groups(sizes)]).T.tolist()
    found = []
    for index, (scenario, (size, relapse, low, number, n1, n2)) in enumerate(zip(scenarios, columns)):
        floor, needed = floors.get(index, ("", None))
        if "assurance" in scenario.given:
            found.append(size_for_assurance(scenario, Path(split.allocation, number), size, floor))
        elif math.isnan(size):
            found.append(Sized(None, notes.fixed_too_small(scenario, floor, needed) if floor else notes.TOO_LARGE))
        else:
            note = notes.widens_again(relapse) if relapse > 0 else notes.ANY_SIZE if size == low else ""
            found.append(Sized((int(n1), int(n2)), note))
    return found


def _floors(
    batch: Batch, z: Floats, which: Indices, scenarios: Sequence[Scenario]
) -> dict[int, tuple[str, float | None]]:
    """Where a fixed group is too small: the best that it can do, and the fixed group that would do."""
    batch, z = batch.take(which), z[which]
    bounds = batch.bounds(*batch.split.groups(np.full_like(z, MAX_SIZE)), z)
    with np.errstate(all="ignore"):
        spreads = batch.precision.target.spread(bounds)
    needed = np.nan_to_num(batch.allocated(OTHER_FIXED[batch.split.allocation], MAX_SIZE).solve_size(z)[0])
    return {
        index: (notes.floor(scenarios[index], lower, upper, spread), size or None)
        for index, lower, upper, spread, size in zip(which.tolist(), bounds.lower, bounds.upper, spreads, needed)
    }


def _find_cheapest(batch: Batch, z: Floats, result: Result) -> None:
    scenario, price = result.scenario, float(batch.split.number[0])
    pair = cheapest_pair(batch, z, price)
    if pair is None:
        result.notes.append(notes.TOO_LARGE)
        return
    [equal] = _sized(batch.allocated(EQUAL, 0), z, [scenario])
    best = Sized((int(pair[0]), int(pair[1])), notes.ANY_SIZE if max(pair) == batch.split.least[0] else "")
    if "assurance" in scenario.given:
        best = equal if pair[0] == pair[1] else _sized(batch.allocated(RATIO, pair[1] / pair[0]), z, [scenario])[0]
        if equal.groups and best.groups and cost_of(*equal.groups, price) < cost_of(*best.groups, price):
            best = Sized(equal.groups, notes.EQUAL_IS_CHEAPER)
    _record(result, best)
    if best.groups:
        result.cost = cost_of(*best.groups, price)
        result.saving = 1 - result.cost / cost_of(*equal.groups, price) if equal.groups else None
