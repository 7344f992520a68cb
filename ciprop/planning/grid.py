"""Scenarios in, results out. Scenarios that differ only in their numbers are solved together."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import starmap

import numpy as np

from .. import facts
from ..errors import InputError
from ..intervals.counts import Floats
from ..intervals.limits import critical_value
from ..study import unknowns
from ..study.adjustments import clusters_for
from ..study.checked_study import read_study
from ..study.power import APPROXIMATIONS
from ..study.targets import width
from ..typed.caps import MAX_CONFIDENCE
from .batch import Batch
from .cautions import cautions, valid_design
from .cluster_test import cluster_power, clusters_for_power, power_to_ask_for
from .detectable import detectable_p1
from .results import Result
from .scenarios import Scenario, scenarios_of
from .sizes import find_sizes

# Called with the number of scenarios just finished.
Progress = Callable[[int], None]

# Keeps a power that is just reached from being shown as just missed.
_ROUNDING = 1e-7
_SCENARIOS_AT_ONCE = 1000
_COSTLY_SCENARIOS_AT_ONCE = 50
_EVALUATED_AT_ONCE = 10


def solve_scenarios(scenarios: Iterable[Scenario], progress: Progress = lambda _: None) -> list[Result]:
    results = [_unsolved(scenario, number) for number, scenario in enumerate(scenarios, 1)]
    alike: dict[tuple[object, ...], list[Result]] = {}
    for result in results:
        study = result.scenario.study
        if result.scenario.is_on_the_wrong_side:
            result.facts.append(facts.WrongSide())
            progress(1)
            continue
        key = (
            result.scenario.method,
            study.interval,
            study.solve_for,
            study.allocation,
            study.target,
            study.approximation,
        )
        alike.setdefault(key, []).append(result)
    for group in alike.values():
        step = _scenarios_at_once(group[0].scenario)
        for start in range(0, len(group), step):
            _solve_alike(part := group[start : start + step])
            for result in part:
                _judge_level(result)
            progress(len(part))
    return results


def evaluated(result: Result) -> Result:
    """Return the result with its chance of success, which is summed now if its scenario did not ask for it."""
    if result.scenario.study.evaluate or not result.attained:
        return result
    if result.with_chance is None:
        copy = replace(result, facts=[*result.facts], _row=None)
        _add_chances(copy)
        _judge_level(copy)
        result.with_chance = copy
    return result.with_chance


def by_each_formula(result: Result) -> list[Result]:
    """Answer the same question by each approximation, if this size or power was found exactly. Else return []."""
    scenario, study = result.scenario, result.scenario.study
    is_exact = result.attained and study.asks_for_power and not (study.approximation or scenario.has_pilot)
    if not is_exact or study.solve_for is unknowns.EFFECT or study.is_cluster_test:
        return []
    studies = (replace(study, approximation=one, evaluate=False) for one in APPROXIMATIONS.values())
    return [_solved_alone(replace(scenario, study=one)) for one in studies]


def power_of(result: Result) -> float | None:
    """Return a target's assurance. With no target, return the power of a test of superiority."""
    scenario = result.scenario
    if scenario.study.target:
        return result.assurance
    try:
        [test] = scenarios_of(read_study(scenario.settings() | {"solve_for": unknowns.POWER.key}))
    except InputError:
        return None
    return _solved_alone(test).assurance


def _unsolved(scenario: Scenario, number: int = 1) -> Result:
    return Result(scenario, number, scenario.given.get("confidence"))


def _solved_alone(scenario: Scenario) -> Result:
    _solve_alike([result := _unsolved(scenario)])
    return result


def _scenarios_at_once(scenario: Scenario) -> int:
    """Slow ones go a few at a time, so that progress shows."""
    if scenario.study.allocation.chooses_ratio:
        return 1
    if scenario.study.evaluate:
        return _EVALUATED_AT_ONCE
    return _SCENARIOS_AT_ONCE if scenario.method.large_sample else _COSTLY_SCENARIOS_AT_ONCE


def _solve_alike(results: Sequence[Result]) -> None:
    study = results[0].scenario.study
    batch = Batch.of([result.scenario for result in results])
    if study.solve_for.sizes_are_given:
        for result, n1, n2 in zip(results, *(group.tolist() for group in batch.split.groups(_given_sizes(results)))):
            result.n1, result.n2 = int(n1), int(n2)
    if find := _FINDERS.get(study.solve_for):
        batch = find(batch, results)
    _add_limits(batch, results)
    for result in results:
        if result.n1 and result.n2 and "cluster_size" in result.scenario.given:
            result.clusters = _clusters_to_enrol(result.scenario, (result.n1, result.n2))
        if result.attained:
            result.facts += cautions(result)
        result.facts += starmap(facts.Doubt, result.scenario.study.doubts.items())
        if result.attained and result.scenario.study.evaluate:
            _evaluate(result)


def _clusters_to_enrol(scenario: Scenario, sizes: facts.Pair) -> facts.Pair | None:
    first, second = (int(clusters_for(size, scenario.given["cluster_size"])) for size in sizes)
    if scenario.study.is_sized_in_clusters:
        return clusters_for_power(scenario, sizes, (first, second))
    return first, second


def _evaluate(result: Result) -> None:
    sample = result.sample
    _add_chances(result)
    result.coverage = sample.coverage()
    if obstacle := sample.obstacle():
        result.facts.append(obstacle)
    elif result.scenario.has_design_effect and not result.scenario.study.is_cluster_test:
        result.facts.append(facts.PowerIsApproximate())
    promised = result.approximate_power and result.scenario.given.get("assurance", result.approximate_power)
    if promised and result.assurance is not None and result.assurance < promised - facts.SHORTFALL:
        result.facts.append(facts.ExactPowerIsLess(result.assurance))
    if result.coverage is not None and result.coverage < sample.confidence - facts.SHORTFALL:
        result.facts.append(facts.LowCoverage(result.coverage))


def _add_chances(result: Result) -> None:
    sample = result.sample
    result.assurance = sample.assurance()
    result.type1_error = sample.type1_error()
    if result.scenario.study.is_cluster_test and result.clusters:
        _add_cluster_power(result, result.clusters)
    if result.assurance is not None and result.scenario.study.is_test and result.scenario.has_pilot:
        result.facts.append(facts.PowerIsAveraged(sample.power_without_pilot()))


def _add_cluster_power(result: Result, clusters: facts.Pair) -> None:
    scenario = result.scenario
    if result.assurance is not None or scenario.study.approximation:
        result.cluster_power = cluster_power(scenario, result.sample.confidence, clusters, result.evaluable)
    if result.cluster_power is None or not result.enrolled:
        return
    result.facts.insert(0, facts.ByTTest(clusters, sum(result.enrolled), result.cluster_power))
    if (
        scenario.study.solve_for is unknowns.EFFECT
        and result.cluster_power < scenario.given["assurance"] - facts.SHORTFALL
    ):
        result.for_the_t_test = other = _detectable_by_t_test(result, clusters)
        result.facts.append(facts.EffectLacksPower(other.scenario.proportions.effect if other else None))


def _detectable_by_t_test(result: Result, clusters: facts.Pair) -> Result | None:
    scenario, sizes = result.scenario, result.sample.sizes
    if (power := power_to_ask_for(scenario, clusters)) is None:
        return None
    p1 = detectable_p1(replace(scenario, given={**scenario.given, "assurance": power + _ROUNDING}), sizes)
    if isinstance(p1, facts.NoAnswer):
        return None
    other = Result(scenario.with_p1(p1), result.number, result.confidence, *sizes, clusters=clusters)
    _add_limits(Batch.of([other.scenario]), [other])
    other.facts += cautions(other)
    _evaluate(other)
    return other


def _judge_level(result: Result) -> None:
    if result.type1_error is None:
        return
    real, nominal = result.type1_error, result.sample.nominal_error
    if real > facts.INVALID_ABOVE * nominal:
        result.facts.insert(0, facts.InvalidTest(real, nominal, valid_design(result, _solved_alone)))
    elif real > facts.LIBERAL_ABOVE * nominal:
        result.facts.append(facts.LiberalTest(real, nominal))


def _given_sizes(results: Sequence[Result]) -> Floats:
    name = results[0].scenario.study.allocation.size.name
    return np.array([result.scenario.given[name] for result in results], dtype=float)


def _find_sizes(batch: Batch, results: Sequence[Result]) -> Batch:
    levels = np.array([result.confidence for result in results])
    find_sizes(batch, critical_value(levels, batch.criterion.interval), results)
    return batch


def _find_effects(_batch: Batch, results: Sequence[Result]) -> Batch:
    for result in results:
        assert result.n1 and result.n2
        found = detectable_p1(result.scenario, (result.n1, result.n2))
        if isinstance(found, facts.NoAnswer):
            result.facts.append(found)
        else:
            result.scenario = result.scenario.with_p1(found)
    return Batch.of([result.scenario for result in results])


def _find_levels(batch: Batch, results: Sequence[Result]) -> Batch:
    for result, level in zip(results, batch.solve_confidence(_given_sizes(results)).tolist()):
        if math.isnan(level):
            result.facts.append(facts.NoConfidence())
        else:
            result.confidence = level
        if level == MAX_CONFIDENCE:
            result.facts.append(facts.AnyConfidence())
    return batch


# Each fills in its unknown, and returns the batch as it then stands. A width or a power takes no search.
_FINDERS = {unknowns.SIZE: _find_sizes, unknowns.EFFECT: _find_effects, unknowns.CONFIDENCE: _find_levels}


def _add_limits(batch: Batch, results: Sequence[Result]) -> None:
    which = [
        index
        for index, result in enumerate(results)
        if not any(isinstance(fact, facts.NoAnswer) for fact in result.facts)
    ]
    if not which:
        return
    n1, n2, confidence = np.array([(results[at].n1, results[at].n2, results[at].confidence) for at in which]).T
    solved = batch if len(which) == len(results) else batch.take(which)
    z = critical_value(confidence, batch.criterion.interval)
    bounds = solved.bounds(n1, n2, z)
    with np.errstate(all="ignore"):
        figures = np.array([bounds.lower, bounds.upper, width(bounds), batch.criterion.target.spread(bounds)])
    for at, numbers in zip(which, figures.T.tolist()):
        result = results[at]
        result.lower, result.upper, result.width, result.spread = numbers
    if batch.criterion.approximation:
        for at, power in zip(which, solved.power_by_formula(n1, n2, z).tolist()):
            results[at].approximate_power = power
