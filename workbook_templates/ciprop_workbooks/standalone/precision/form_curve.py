"""The points of the form's plot: the plan's interval at larger and smaller sizes."""

from typing import NamedTuple

import numpy as np

from ciprop.intervals.measures import Measure
from ciprop.report.plots import with_fixed_group
from ciprop.report.target_curve import AXES, SIZE_FACTORS, axis_scale
from ciprop.study.allocations import BOTH
from ciprop.study.targets import WIDTH, Bounds, Target
from ciprop.wording.labels import TARGET, TARGET_TYPE

from ..engine.expression import UNBOUNDED, Term, call, choose, text
from ..engine.grid import Column, Grid
from ..forms.sizing.at_size import PlanCopy
from ..forms.sizing.curve import Points, add_points
from ..forms.sizing.plan import by_allocation, is_allocation
from .inputs import INTERVALS, targets_of
from .interval_at_size import IntervalAtSize
from .model import Model


class CurveColumns(NamedTuple):
    line: Points
    mark: Points  # the same, to be read in the row PLAN_AT
    x_label: Column


def add_curve(grid: Grid, model: Model, measure: Measure) -> CurveColumns:
    checked, results = model.plan, model.results
    number = grid.given("Point", range(1, grid.rows + 1)).cell
    factor = grid.given("Times the plan's size", SIZE_FACTORS)
    plan = PlanCopy(grid, checked, 1)
    has_target = grid.add("Has a target", checked.cells["has_target"].column.at(1))
    # A group that is fixed stays so. Two sizes that were both given grow together.
    grown = call("MEDIAN", plan["low"], np.ceil(plan["number"] * factor.cell), plan["high"])
    are_both_given = is_allocation(plan["allocation"], lambda one: one is BOTH)
    plan["number"] = grid.add(
        "N2, if given", call("IF", plan.ready, call("IF", are_both_given, grown, plan["number"]), "")
    )
    scaled = call("MEDIAN", plan["low"], np.ceil(results["size"].at(1) * factor.cell), plan["high"])
    at = IntervalAtSize(grid, plan, grid.add("Size", call("IF", results["answered"].at(1), scaled, 0)), measure)

    def reached(target: Target, bounds: Bounds) -> Term:
        return AXES[target].reached(measure, bounds, plan[TARGET])

    value = at.add("The target that it meets", call("IF", has_target, at.by_target(reached), at.width))
    sound = call("AND", at.settled, np.abs(value) < UNBOUNDED)
    plotted = grid.add("Plotted", call("IFERROR", call("IF", at.live, sound, False), False))

    line, mark = add_points(grid, number, plotted, (axis_scale(measure) * value, at.n1 + at.n2))

    def axis_label(target: Target) -> Term:
        return choose(plan["interval"], [AXES[target].label_for(measure, side) for side in INTERVALS])

    by_type = choose(plan[TARGET_TYPE], list(map(axis_label, targets_of(measure))))
    held = by_allocation(plan["allocation"], with_fixed_group)
    label = text(f"{call('IF', has_target, by_type, axis_label(WIDTH))}{held}")
    x_label = grid.add("Axis", call("IF", at.live, label, "")).column
    return CurveColumns(line, mark, x_label)
