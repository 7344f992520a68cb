"""The drawing of a forest plot: a native chart with a line for each row of the table beside it."""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from itertools import groupby
from typing import Any

from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RichTextProperties

from ciprop.intervals.measures import Measure
from ciprop.report.interval_records import Entry, Record

from ...xlsx.charts import Cells, add_line, line_chart, set_format
from ...xlsx.sheet_writer import Cell, Sheet
from ...xlsx.styles import GREY, LINE_COLOURS, NAVY, digits_format
from .scale import Axis

AXIS_ROWS = 3
# How far along the axis, from 0 to 1, and how many rows up.
Point = tuple[float, float]

# A square is paler than its line, which may be shorter than the square is wide.
_SQUARE_COLOUR = LINE_COLOURS[5]
_ARROW_LENGTH, _ARROW_HALF_HEIGHT = 0.025, 0.17
# A chart cannot fill a shape, so a diamond is drawn at each of these half-heights, one inside the other.
_DIAMOND_HALF_HEIGHTS = (0.28, 0.21, 0.14, 0.07, 0.0)
_THIN_LINE, _INTERVAL_LINE = 9525, 15875


def forest_chart(
    measure: Measure, rows: Sequence[Entry | None], axis: Axis, side_of: Callable[[Entry], int], points: Sheet
) -> Any:
    """Draw a page's rows, of which None is one of text. `side_of` sizes a square, and `points` takes the data."""
    count = len(rows)
    chart = _frame(measure, axis, count)

    def draw(name: str, path: Sequence[Point], colour: str, **marker: Any) -> Any:
        pairs = [(axis.value(share), height) for share, height in path]
        x, y = (Cells.down(points.title, at, points.row + 1, values) for at, values in enumerate(zip(*pairs), 1))
        add_line(chart, name, x, y, colour, **{"marker": "none", **marker})
        for pair in pairs:
            points.add(Cell(value, "number") for value in pair)
        return chart.series[-1]

    no_effect = axis.share(measure.no_effect)
    for top, bottom in _stretches(rows):
        draw("No effect", [(no_effect, bottom), (no_effect, top)], GREY).graphicalProperties.ln.w = _THIN_LINE
    squares: dict[int, list[Point]] = {}  # by their side, since a series has one size of marker
    intervals = []
    for at, entry in enumerate(rows):
        if entry is None or entry.record["lower"] is None:
            continue
        record, height = entry.record, count - at - 0.5
        in_view = record["estimate"] is not None and axis.low <= record["estimate"] <= axis.high
        if entry.is_common and in_view:
            draw(f"Common effect {at + 1}", _diamond(record, axis, height), NAVY)
        elif in_view:
            squares.setdefault(side_of(entry), []).append((axis.share(record["estimate"]), height))
        intervals.append((f"Interval {at + 1}", _line(record, axis, height)))
    lines = [draw(name, path, NAVY) for name, path in intervals]
    for line in lines:
        line.graphicalProperties.ln.w = _INTERVAL_LINE
    for side, centres in squares.items():
        series = draw(f"Estimates of size {side}", centres, _SQUARE_COLOUR, marker="square", size=side, joined=False)
        # An outline would add to the area.
        series.marker.graphicalProperties.ln = LineProperties(noFill=True)
    # No square may hide its line. Calc draws the first series on top, and Excel the last.
    chart.series.extend(map(copy, lines))
    return chart


def _stretches(rows: Sequence[Entry | None]) -> Iterator[tuple[int, int]]:
    """Give the top and bottom of each run of intervals, so that the line of no effect crosses no text."""
    top = len(rows)
    for is_text, run in groupby(rows, lambda entry: entry is None):
        bottom = top - len(list(run))
        if not is_text:
            yield top, bottom
        top = bottom


def _frame(measure: Measure, axis: Axis, count: int) -> Any:
    label = measure.noun.capitalize()
    chart = line_chart((11, 8), x_label=f"{label} (log scale)" if axis.is_log else label)
    chart.legend, chart.y_axis.delete, chart.y_axis.majorGridlines = None, True, None
    chart.y_axis.scaling.min, chart.y_axis.scaling.max = 0, count
    chart.x_axis.scaling.min, chart.x_axis.scaling.max = axis.low, axis.high
    chart.x_axis.scaling.logBase = axis.step if axis.is_log else None
    chart.x_axis.majorUnit, chart.x_axis.majorTickMark = axis.step, "out"
    if not axis.is_log:
        # Under the General format, Calc labels 0 with its own rounding error, 5.55E-17.
        decimals = max(-math.floor(math.log10(axis.step)), 0)
        set_format(chart.x_axis, digits_format(decimals, as_percent=bool(measure.one_minus)))
    # Labels that turned aslant would push the lines out of their rows.
    level_text = Paragraph(pPr=ParagraphProperties(defRPr=CharacterProperties(sz=1000)))
    chart.x_axis.txPr = RichText(bodyPr=RichTextProperties(rot=0, vert="horz"), p=[level_text])
    chart.graphical_properties = GraphicalProperties(noFill=True, ln=LineProperties(noFill=True))
    chart.plot_area.graphicalProperties = GraphicalProperties(noFill=True)
    # The plot area spans just the table's rows, so that each line lies beside its text.
    height = count / (count + AXIS_ROWS)
    chart.layout = Layout(ManualLayout(layoutTarget="inner", xMode="edge", yMode="edge", x=0.08, y=0, w=0.84, h=height))
    return chart


def _line(record: Record, axis: Axis, height: float) -> list[Point]:
    """Calc draws no arrowheads on a chart's lines, so they are part of the path."""

    def arrow(tip: float, back: float) -> list[Point]:
        barbs = [(back, height + _ARROW_HALF_HEIGHT), (tip, height), (back, height - _ARROW_HALF_HEIGHT)]
        return [(tip, height), *barbs, (tip, height)]

    lower, upper = record["lower"], record["upper"]
    left = arrow(0, _ARROW_LENGTH) if lower < axis.low else [(axis.share(lower), height)]
    right = arrow(1, 1 - _ARROW_LENGTH) if upper > axis.high else [(axis.share(upper), height)]
    return [*left, *right]


def _diamond(record: Record, axis: Axis, height: float) -> list[Point]:
    middle, left, right = (axis.share(record[key]) for key in ("estimate", "lower", "upper"))
    path = []
    for half in _DIAMOND_HALF_HEIGHTS:
        path += [(left, height), (middle, height + half), (right, height), (middle, height - half)]
    return path
