"""The points of a form's plot, which runs through the plan at larger and smaller sizes."""

from ciprop.report.target_curve import OFF_THE_CHART, SIZE_FACTORS

from ...engine.expression import Term, call, when
from ...engine.grid import Column, Grid

Points = tuple[Column, Column]  # x and y
# Chosen the points, from 0.
PLAN_AT = SIZE_FACTORS.index(1)


def add_points(grid: Grid, number: Term, plotted: Term, point: tuple[Term, Term]) -> tuple[Points, Points]:
    """Add the columns of a plot's line, and of its mark.

    A chart cannot skip a point, so one that is not plotted repeats the last.
    """
    grid.section = "For the chart"
    line = grid.declare("x"), grid.declare("y")
    for column, place, nowhere in zip(line, point, OFF_THE_CHART):
        grid.define(column, when((plotted, place), (number.equals(1), nowhere), otherwise=column.above))
    x, y = (grid.add("If this is the plan", call("IF", plotted, *pair)).column for pair in zip(point, OFF_THE_CHART))
    return line, (x, y)
