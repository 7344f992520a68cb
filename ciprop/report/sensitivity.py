"""Plots for a single scenario: how its answer moves with P2 and the effect, and assurance with the size."""

import contextlib
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from .. import facts
from .._numbers import as_typed
from ..errors import InputError
from ..intervals.counts import Floats
from ..intervals.limits import LOWER, UPPER
from ..planning.grid import solve_scenarios
from ..planning.results import Result
from ..planning.scenarios import Scenario, scenarios_of
from ..study import unknowns
from ..study.allocations import BOTH, SIZE_NAMES
from ..study.checked_study import Study
from ..study.targets import WIDTH
from ..typed.caps import MAX_SIZE, MIN_SIZE
from .columns import CHANCES
from .parts import Plot
from .plots import chance_key, chance_label, is_percentage, label_of, solved_column, with_fixed_group

PLAN = "This plan"
# On the logit scale: about a third either way for a small proportion.
_STEPS = np.linspace(-0.4, 0.4, 9)
_GROWTH = np.linspace(-1, 1.5, 11)


def solved_variants(study: Study, variants: Iterable[Mapping[str, float]]) -> list[Result]:
    """Solve a study for each set of values, and give the results that have an answer."""
    scenarios: list[Scenario] = []
    for values in variants:
        # Points outside what a setting allows are left off the plot.
        with contextlib.suppress(InputError):
            scenarios += scenarios_of(replace(study, series={name: (value,) for name, value in values.items()}))
    return [result for result in solve_scenarios(scenarios) if result.attained]


def _plot(plan: Result, results: Iterable[Result], x: tuple[str, str], y: tuple[str, str], line: str) -> Plot | None:
    def points(results: Iterable[Result]) -> list[tuple[float, float]]:
        pairs = ((result.row[x[0]], result.row.get(y[0])) for result in results)
        return sorted({(at, value) for at, value in pairs if value is not None and math.isfinite(value)})

    curve, marked = points([plan, *results]), points([plan])
    percents = is_percentage(plan.scenario.study, x[0]), is_percentage(plan.scenario.study, y[0])
    if len(curve) < 2 or not marked:
        return None
    return Plot(
        f"{y[1]} by {x[1]}",
        x[1],
        y[1],
        {line: curve, PLAN: marked},
        percents,
        is_chance=y[0] in CHANCES,
        marked=PLAN,
    )


def _alone(plan: Result) -> tuple[Study, dict[str, float]]:
    """The plan's study and values, with group 1 described by the effect."""
    scenario = plan.scenario
    values = {name: value for name, value in scenario.given.items() if name != "p1"}
    needs_a_chance = scenario.study.solve_for is unknowns.POWER or scenario.study.is_sized_in_clusters
    study = replace(scenario.study, methods=(scenario.method,), evaluate=needs_a_chance)
    if study.solve_for is unknowns.EFFECT:
        return study, values
    return study, values | {"effect": scenario.proportions.effect}


def by_p2(plan: Result) -> Plot | None:
    study, values = _alone(plan)
    variants = ({**values, "p2": p2} for p2 in expit(logit(values["p2"]) + _STEPS[_STEPS != 0]).tolist())
    return _plot(
        plan,
        solved_variants(study, variants),
        ("p2", label_of(study, "p2")),
        solved_column(study),
        f"With the same {study.measure.noun}",
    )


def by_effect(plan: Result) -> Plot | None:
    study, values = _alone(plan)
    if study.solve_for is unknowns.EFFECT:
        return None
    first, target = plan.scenario.proportions.p1, study.target

    def effects(steps: Floats) -> list[float]:
        return [
            float(study.measure.effect_of(as_typed(p1), as_typed(values["p2"])))
            for p1 in expit(logit(first) + steps).tolist()
        ]

    steps = _STEPS[_STEPS != 0]
    if target and target.distance_from_null:
        # Close to the value that it must clear, an effect needs a size that would dwarf the rest.
        side = LOWER if plan.scenario.aim.is_lower else UPPER

        def distance_from_null(effect: float) -> float:
            assert target and target.distance_from_null
            return float(target.distance_from_null(study.measure, side, effect, plan.scenario.target))

        while min(map(distance_from_null, effects(steps))) < 0.6 * distance_from_null(values["effect"]):
            steps = steps * 0.8
    variants = ({**values, "effect": effect} for effect in effects(steps))
    x = "effect", label_of(study, "effect")
    return _plot(
        plan, solved_variants(study, variants), x, solved_column(study), "With the other assumptions unchanged"
    )


def at_sizes(plan: Result, pairs: Iterable[tuple[float, float]]) -> list[Result]:
    """The plan's target at other group sizes, evaluated. With no target, its own width stands in."""
    study, values = _alone(plan)
    assert plan.confidence and plan.width is not None
    kept = {name: value for name, value in values.items() if name not in ("assurance", *SIZE_NAMES)}
    target = study.target or WIDTH
    kept = {target.name: plan.width, **kept, "confidence": plan.confidence, "effect": plan.row["effect"]}
    if plan.sample.obstacle() == facts.NotIndependent() or not (study.target or 0 < plan.width < math.inf):
        return []
    study = replace(study, solve_for=unknowns.WIDTH, allocation=BOTH, target=target, evaluate=True)
    return solved_variants(study, ({**kept, "n1": n1, "n2": n2} for n1, n2 in pairs))


def scaled_sizes(plan: Result, factor: float) -> tuple[float, float]:
    """Multiply the plan's group sizes, apart from one that was fixed while the other was solved for."""
    study = plan.scenario.study
    fixed = study.allocation.fixed if study.solve_for is unknowns.SIZE else None
    n1, n2 = (min(plan.row[name] * (1 if fixed and fixed.name == name else factor), MAX_SIZE) for name in ("n1", "n2"))
    return n1, n2


def fixed_group_in_words(study: Study) -> str:
    return with_fixed_group(study.allocation) if study.solve_for is unknowns.SIZE else ""


def _whole_sizes(plan: Result, factor: float) -> tuple[int, int]:
    """Multiply the plan's groups, in whole subjects or, for a test on clusters, in whole clusters."""
    sizes = scaled_sizes(plan, factor)
    if plan.scenario.study.is_cluster_test and plan.clusters:
        each = plan.scenario.given["cluster_size"]
        groups = zip(sizes, (plan.row["n1"], plan.row["n2"]), plan.clusters, plan.evaluable)
        first, second = (
            math.floor(own if size == n else each * round(count * size / n)) for size, n, count, own in groups
        )
        sizes = first, second
    return max(round(sizes[0]), MIN_SIZE), max(round(sizes[1]), MIN_SIZE)


def by_size(plan: Result) -> Plot | None:
    def at(factors: Iterable[float]) -> list[Result]:
        return at_sizes(plan, dict.fromkeys(_whole_sizes(plan, factor) for factor in factors))

    # Assurance may climb from 0 to 1 within a few percent of the size, so the span narrows until it shows the climb.
    span = 2.0
    while span**0.25 > 1 + 4 / plan.row["n"]:
        ends = [result.planned_chance or 0 for result in at([span**-0.5, span**0.5])]
        if len(ends) < 2 or ends[1] - ends[0] < 0.9:
            break
        span **= 0.5
    results = at((span**_GROWTH).tolist())
    own = [result for result in results if (result.n1, result.n2) == _whole_sizes(plan, 1)]
    y = chance_key(plan.scenario.study), chance_label(plan.scenario.study)
    x = "n", "Total Size" + fixed_group_in_words(plan.scenario.study)
    return _plot(own[0], results, x, y, "If the assumptions hold") if own else None


def sensitivity_plots(plan: Result) -> Iterator[Plot]:
    """The one that says the most comes first. Each is computed only when it is asked for."""
    is_about_chance = "assurance" in plan.scenario.given or plan.scenario.study.solve_for is unknowns.POWER
    makers = (by_size, by_p2, by_effect) if is_about_chance else (by_p2, by_effect, by_size)
    return (plot for make in makers if plan.attained and (plot := make(plan)))
