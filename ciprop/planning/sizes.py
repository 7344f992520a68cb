"""The group sizes for scenarios that are solved together, each with what must be said about it."""

import math
from collections.abc import Sequence

import numpy as np

from .. import facts
from ..intervals.counts import Floats, Indices
from ..study.allocations import EQUAL, FIXED_N1, OTHER_FIXED, RATIO, Allocation
from ..typed.caps import MAX_SIZE
from .assured.assured_groups import Sized, no_size, size_for_assurance, with_clusters, without_clusters
from .batch import Batch
from .cheapest import cheapest_pair, cost_of, with_cells_filled
from .evaluation import Sample, effective_size
from .results import Result
from .scenarios import Scenario
from .sums.surface import Path

# A free group over this many times the fixed one is an answer that nobody would use.
_HUGE_PARTNER = 10


def find_sizes(batch: Batch, z: Floats, results: Sequence[Result]) -> None:
    if batch.split.allocation.chooses_ratio:
        for index, result in enumerate(results):
            _find_cheapest(batch.take([index]), z[[index]], result)
        return
    for result, sized in zip(results, _sized(batch, z, [result.scenario for result in results])):
        _record(result, sized)
    if batch.split.allocation.fixed and (which := [at for at, result in enumerate(results) if _needs_advice(result)]):
        _advise(batch.take(which), z[which], [results[at] for at in which])


def _needs_advice(result: Result) -> bool:
    if result.scenario.has_pilot and result.scenario.method.is_costly and "assurance" in result.scenario.given:
        # Two more such searches would hold a cell for seconds, and for advice alone.
        return False
    if result.n1 is None or result.n2 is None:
        reason = result.facts[0]
        return isinstance(reason, facts.FixedTooSmall | facts.BeyondSums)
    return max(result.n1, result.n2) > _HUGE_PARTNER * (result.scenario.allocation_number or math.inf)


def _advise(batch: Batch, z: Floats, results: Sequence[Result]) -> None:
    scenarios = [result.scenario for result in results]
    ratio = facts.USABLE_RATIO if batch.split.allocation is FIXED_N1 else 1 / facts.USABLE_RATIO
    designs = (_sized(other, z, scenarios) for other in (batch.allocated(EQUAL, 0), batch.allocated(RATIO, ratio)))
    for result, equal, unequal in zip(results, *designs):
        usable = [sized.groups if _is_valid(result.scenario, sized.groups) else None for sized in (equal, unequal)]
        if any(usable):
            result.facts.append(facts.UsableDesigns(*usable))


def _is_valid(scenario: Scenario, groups: facts.Pair | None) -> bool:
    """Whether the groups exist and, if they were sized for a test's power, the test is valid with them."""
    if groups is None or "assurance" not in scenario.given:
        return groups is not None
    sample = Sample(scenario, groups, scenario.given["confidence"], math.nan)
    return (sample.type1_error() or 0) <= facts.INVALID_ABOVE * sample.nominal_error


def _record(result: Result, sized: Sized) -> None:
    if sized.groups:
        result.n1, result.n2 = sized.groups
    result.facts += sized.found


def _sized(batch: Batch, z: Floats, scenarios: Sequence[Scenario]) -> list[Sized]:
    split = batch.split
    sizes, relapses = batch.solve_size(z)
    missed = np.isnan(sizes).nonzero()[0]
    floors = _floors(batch, z, missed) if split.allocation.fixed else {}
    needed = _least_fixed_groups(batch, z, [index for index in floors if not scenarios[index].is_sized_by_sums])
    columns = np.array([sizes, relapses, split.size_range()[0], split.number, *split.groups(sizes)]).T.tolist()
    found = []
    for index, (scenario, (size, relapse, low, number, n1, n2)) in enumerate(zip(scenarios, columns)):
        if scenario.is_sized_by_sums and scenario.has_design_effect:
            found.append(_sized_with_clusters(scenario, split.allocation, number, z[[index]]))
        elif scenario.is_sized_by_sums:
            found.append(size_for_assurance(scenario, Path(split.allocation, number), size, floors.get(index)))
        elif index in floors:
            found.append(no_size(facts.FixedTooSmall(floors[index], needed[index])))
        elif math.isnan(size):
            found.append(no_size(facts.TooLarge()))
        elif relapse > 0:
            found.append(Sized((int(n1), int(n2)), (facts.WidensAgain(int(relapse)),)))
        else:
            found.append(Sized((int(n1), int(n2)), (facts.AnySize(),) if size == low else ()))
    return found


def _sized_with_clusters(scenario: Scenario, allocation: Allocation, number: float, z: Floats) -> Sized:
    independent = without_clusters(scenario)
    batch = Batch.of([independent]).allocated(
        allocation, effective_size(number, scenario.deff) if allocation.fixed else number
    )
    return with_clusters(_sized(batch, z, [independent])[0], scenario.deff, allocation, number)


def _floors(batch: Batch, z: Floats, which: Indices) -> dict[int, facts.Floor | facts.Ceiling]:
    """Return the best interval or power that each fixed group can give, however large the other is."""
    if not which.size:
        return {}
    batch, z = batch.take(which), z[which]
    largest = batch.split.groups(np.full_like(z, MAX_SIZE))
    if batch.criterion.approximation:
        powers = batch.power_by_formula(*largest, z).tolist()
        return {index: facts.Ceiling(power, MAX_SIZE) for index, power in zip(which.tolist(), powers)}
    bounds = batch.bounds(*largest, z)
    with np.errstate(all="ignore"):
        figures = np.array([bounds.lower, bounds.upper, batch.criterion.target.spread(bounds)]).T.tolist()
    return {index: facts.Floor(*numbers) for index, numbers in zip(which.tolist(), figures)}


def _least_fixed_groups(batch: Batch, z: Floats, which: list[int]) -> dict[int, int | None]:
    """Return the smallest fixed groups that meet the target as planned, beside the largest other group."""
    if not which:
        return {}
    swapped = batch.take(which).allocated(OTHER_FIXED[batch.split.allocation], MAX_SIZE)
    sizes = swapped.solve_size(z[which])[0].tolist()
    return {index: None if math.isnan(size) else int(size) for index, size in zip(which, sizes)}


def _find_cheapest(batch: Batch, z: Floats, result: Result) -> None:
    scenario, price = result.scenario, float(batch.split.number[0])
    pair = cheapest_pair(batch, z, price)
    if pair is None:
        result.facts.append(facts.TooLarge())
        return
    [equal] = _sized(batch.allocated(EQUAL, 0), z, [scenario])
    best = Sized(pair, (facts.AnySize(),) if max(pair) == batch.split.least[0] else ())
    if scenario.is_sized_by_sums:
        best = equal if pair[0] == pair[1] else _sized(batch.allocated(RATIO, pair[1] / pair[0]), z, [scenario])[0]
        best = with_cells_filled(batch, pair[1] / pair[0], best, equal.groups)
        if equal.groups and best.groups and cost_of(*equal.groups, price) < cost_of(*best.groups, price):
            best = Sized(equal.groups, (facts.EqualIsCheaper(),))
    _record(result, best)
    if best.groups:
        result.cost = cost_of(*best.groups, price)
        result.saving = 1 - result.cost / cost_of(*equal.groups, price) if equal.groups else None
