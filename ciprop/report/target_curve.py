"""The plot on a planner's first screen: the total size against the target that it meets.

Each point is the interval at one size, so the curve needs no search, and passes through the plan itself.
The arithmetic is also traced into the standalone planners' formulas.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..intervals.limits import LOWER, TWO_SIDED
from ..intervals.measures import Measure
from ..planning.results import Result
from ..study import unknowns
from ..study.allocations import BOTH, SIZE_NAMES
from ..study.targets import EQUIVALENCE, FOLD, HALF_WIDTH, LIMIT, RELATIVE_PRECISION, WIDTH, Bounds, Target
from ..typed.caps import MIN_SIZE
from .parts import Plot
from .sensitivity import PLAN, fixed_group_in_words, scaled_sizes, sensitivity_plots, solved_variants

# Multiples of the plan's size, from the largest: a little more than double, to a little less than half.
SIZE_FACTORS = tuple(2 ** (step / 4) for step in range(5, -6, -1))
TOTAL_SIZE = "Total size"
TITLE = f"{TOTAL_SIZE} against the target"
# Where a point goes when there is none to show: below the y axis. A chart would draw a blank formula as 0.
OFF_THE_CHART = (0, -1)
_HIGHEST_CHANCE = 0.95


def with_key(title: str) -> str:
    return f"{title} (◆ this plan)"


class Axis(NamedTuple):
    label: str
    # The tightest value of the target that an interval meets, from the measure, the interval and the value asked for.
    reached: Callable[[Measure, Bounds, Any], Any]
    one_sided_label: str = ""

    def label_for(self, measure: Measure, interval: str) -> str:
        label = self.label if interval == TWO_SIDED else self.one_sided_label or self.label
        return f"{label} (%)" if measure.one_minus else label


def _spread_of(target: Target) -> Callable[[Measure, Bounds, Any], Any]:
    return lambda _measure, bounds, _value: target.spread(bounds)


def _end_that_must_clear(_measure: Measure, bounds: Bounds, value: Any) -> Any:
    if bounds.interval == TWO_SIDED:
        return np.where(value < bounds.effect, bounds.lower, bounds.upper)
    return bounds.lower if bounds.interval == LOWER else bounds.upper


def _margin_that_holds(measure: Measure, bounds: Bounds, _value: Any) -> Any:
    return np.maximum(bounds.upper, measure.mirror(bounds.lower))


_DISTANCE = "Distance from the estimate to the limit"
AXES = {
    WIDTH: Axis("Width of the interval", _spread_of(WIDTH), _DISTANCE),
    HALF_WIDTH: Axis("Half-width (margin of error)", _spread_of(HALF_WIDTH), _DISTANCE),
    FOLD: Axis("Upper limit over lower limit", _spread_of(FOLD)),
    RELATIVE_PRECISION: Axis("Relative precision", _spread_of(RELATIVE_PRECISION)),
    LIMIT: Axis("Limit that the interval clears", _end_that_must_clear),
    EQUIVALENCE: Axis("Equivalence margin", _margin_that_holds),
}


def axis_scale(measure: Measure) -> int:
    return 100 if measure.one_minus else 1


def first_plot(plan: Result) -> Plot | None:
    """Choose the plot for a planner's first screen. Where a chance decides the answer, it is of that chance."""
    study = plan.scenario.study
    if not plan.attained:
        return None
    by_interval_alone = not study.solve_for.is_about_power
    target = study.target or WIDTH
    if by_interval_alone and target in AXES and "target_assurance" not in plan.row:
        return _size_against_target(plan, AXES[target])
    return next(filter(None, map(below_the_top, sensitivity_plots(plan))), None)


def below_the_top(plot: Plot) -> Plot | None:
    """Drop the chances near 100%: a live chart's axis also serves sizes, and would run on to 120% for them."""
    if not plot.is_chance:
        return plot
    lines = {name: [point for point in line if point[1] <= _HIGHEST_CHANCE] for name, line in plot.lines.items()}
    return replace(plot, lines=lines) if all(lines.values()) else None


def _size_against_target(plan: Result, axis: Axis) -> Plot | None:
    scenario, study = plan.scenario, plan.scenario.study

    def point(result: Result) -> tuple[float, float]:
        lower, upper = np.array([result.lower, result.upper])
        with np.errstate(all="ignore"):
            bounds = Bounds(study.interval, scenario.proportions.effect, lower, upper)
            reached = float(axis.reached(study.measure, bounds, scenario.target))
        return axis_scale(study.measure) * reached, result.row["n"]

    if not math.isfinite(point(plan)[0]):
        return None
    curve = [(x, y) for x, y in map(point, _at_other_sizes(plan)) if math.isfinite(x)]
    lines = {TOTAL_SIZE: curve, PLAN: [point(plan)]}
    x_label = axis.label_for(study.measure, study.interval) + fixed_group_in_words(study)
    return Plot(TITLE, x_label, TOTAL_SIZE, lines, marked=PLAN)


def _at_other_sizes(plan: Result) -> list[Result]:
    scenario, study = plan.scenario, plan.scenario.study
    kept = {name: value for name, value in scenario.given.items() if name not in SIZE_NAMES}
    kept["confidence"] = plan.row["confidence"]
    given_sizes = replace(study, methods=(scenario.method,), solve_for=unknowns.WIDTH, allocation=BOTH, evaluate=False)
    pairs = (map(math.ceil, scaled_sizes(plan, factor)) for factor in SIZE_FACTORS)
    return solved_variants(given_sizes, ({**kept, "n1": n1, "n2": n2} for n1, n2 in pairs if min(n1, n2) >= MIN_SIZE))
