"""A plot as a chart, and the hidden sheet that holds its points."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from openpyxl import Workbook

from ciprop.report.parts import MOST_LINES, Plot

from ..xlsx.charts import MARKERS, Cells, add_line, line_chart, set_format
from ..xlsx.sheet_writer import Cell, Sheet
from ..xlsx.styles import LINE_COLOURS

POINTS = "PlotData"
# Beyond this spread, a linear axis flattens all but the largest values.
_LOG_SCALE_FROM = 40
# Within so few subjects or clusters, a chart would put its ticks at fractions of one.
_FEW_STEPS = 8


def points_sheet(book: Workbook) -> Sheet:
    points = Sheet(book, POINTS, [14] * 2 * MOST_LINES)
    points.worksheet.sheet_state = "hidden"
    return points


def _percent_format(values: Sequence[float]) -> str:
    """Give a format that tells an axis's ticks apart, which are at least a tenth of its span from one another."""
    step = 100 * (max(values) - min(values)) / 10
    decimals = max(0, -math.floor(math.log10(step))) if step else 0
    return f"{0:.{decimals}f}%"


def drawn(plot: Plot, points: Sheet, size: tuple[float, float]) -> Any:
    """The plot's chart. Its points are added to `points`."""
    heights = [y for line in plot.lines.values() for _, y in line]
    logarithmic = max(heights) > _LOG_SCALE_FROM * min(heights) > 0 and not plot.in_percent[1]
    chart = line_chart(size, plot.title, plot.x_label, f"{plot.y_label} (log scale)" if logarithmic else plot.y_label)
    if logarithmic:
        chart.y_axis.scaling.logBase = 10
        chart.y_axis.scaling.min = 10.0 ** math.floor(math.log10(min(heights)))
    across = [x for line in plot.lines.values() for x, _ in line]
    for axis, in_percent, values in zip((chart.x_axis, chart.y_axis), plot.in_percent, (across, heights)):
        set_format(axis, _percent_format(values) if in_percent else "General")
    if all(isinstance(height, int) for height in heights) and max(heights) - min(heights) < _FEW_STEPS:
        chart.y_axis.majorUnit = 1
    if plot.is_chance:
        set_format(chart.y_axis, "0%")
        chart.y_axis.scaling.min, chart.y_axis.scaling.max = 0, 1
    points.add(Cell(text) for name in plot.lines for text in (plot.x_label, name))
    for index, (name, line) in enumerate(plot.lines.items()):
        x, y = (
            Cells.down(points.title, 2 * index + at, points.row + 1, values) for at, values in enumerate(zip(*line), 1)
        )
        marker, marker_size = ("diamond", 13) if name == plot.marked else (MARKERS[index % len(MARKERS)], 6)
        add_line(chart, name, x, y, LINE_COLOURS[index], marker, marker_size, plot.joined and name != plot.marked)
    for pairs in zip_longest(*plot.lines.values(), fillvalue=(None, None)):
        points.add(Cell(value, "number") for pair in pairs for value in pair)
    return chart
