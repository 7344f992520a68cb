"""Plots, and the hidden sheet that holds their points."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from openpyxl import Workbook

from ciprop.planning.results import Result
from ciprop.report.plots import Plot, plots_of, varied_inputs
from ciprop.report.sensitivity import sensitivity_plots
from ciprop.study.checked_study import Study
from ciprop_addin.functions.live_tables import PLOT_HEAD_ROWS, PLOT_LINES

from ..xlsx.charts import MARKERS, Cells, add_line, line_chart, set_format
from ..xlsx.sheet_writer import LINE_HEIGHT, Cell, Formula, Sheet
from ..xlsx.styles import LINE_COLOURS
from .live_source import Live, from_a_block

PLOTS, POINTS = "Plots", "PlotData"
MOST_PLOTS, MOST_LINES, MOST_POINTS = 6, len(LINE_COLOURS), 200
_CHART_SIZE, _CHART_ROWS = (18.5, 11.3), 23
# With its titles and its remark, this one is in view on a small screen.
_LIVE_CHART_SIZE, _LIVE_CHART_ROWS = (18.5, 8.9), 17
# Three of these fit on a page.
_LOW_CHART_SIZE, _LOW_CHART_ROWS = (18.5, 7.4), 15
# Beyond this spread, a linear axis flattens all but the largest values.
_LOG_SCALE_FROM = 40
# Within so few subjects or clusters, a chart would put its ticks at fractions of one.
_FEW_STEPS = 8


def points_sheet(book: Workbook) -> Sheet:
    points = Sheet(book, POINTS, [14] * 2 * MOST_LINES)
    points.worksheet.sheet_state = "hidden"
    return points


def report_plots(studies: Sequence[Study], results: Sequence[Result]) -> tuple[list[Plot], str]:
    """The plots, and a sentence about them."""
    if len(studies) > 1:
        return _by_scenario(results)
    if varied_inputs(studies[0]):
        return plots_of(studies[0], results, MOST_PLOTS, MOST_LINES, MOST_POINTS)
    plan = next((result for result in results if result.attained), results[0])
    if not (plots := list(sensitivity_plots(plan))):
        return [], "This scenario has no finite answer, so there is nothing to plot."
    several = len(studies[0].methods) > 1
    return plots, f"These plots are for one method: {plan.scenario.method.name}." if several else ""


def _by_scenario(results: Sequence[Result]) -> tuple[list[Plot], str]:
    """A table's rows need not vary along any one input."""
    line = [(float(number), result.row["n"]) for number, result in enumerate(results[:MOST_POINTS], 1) if result.n1]
    remark = (
        f"Only the first {MOST_POINTS} of {len(results)} scenarios are shown." if len(results) > MOST_POINTS else ""
    )
    if not line:
        return [], "No scenario has a size, so there is nothing to plot."
    return [Plot("Total Size by Scenario", "Scenario", "Total Size", {"N": line}, joined=False)], remark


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
        x, y = (Cells.down(points, 2 * index + at, points.row + 1, values) for at, values in enumerate(zip(*line), 1))
        marker, marker_size = ("diamond", 13) if name == plot.marked else (MARKERS[index % len(MARKERS)], 6)
        add_line(chart, name, x, y, LINE_COLOURS[index], marker, marker_size, plot.joined and name != plot.marked)
    for pairs in zip_longest(*plot.lines.values(), fillvalue=(None, None)):
        points.add(Cell(value, "number") for pair in pairs for value in pair)
    return chart


def write_plots(book: Workbook, plots: Sequence[Plot], remark: str) -> list[Sheet]:
    sheet, points = Sheet(book, PLOTS, [98], landscape=False), points_sheet(book)
    if remark:
        sheet.banner(remark, "note")
    for number, plot in enumerate(plots, 1):
        size, rows = (_LOW_CHART_SIZE, _LOW_CHART_ROWS) if plot.marked else (_CHART_SIZE, _CHART_ROWS)
        sheet.worksheet.add_chart(drawn(plot, points, size), f"A{sheet.row + 1}")
        for _ in range(rows):
            sheet.add(height=LINE_HEIGHT)
        if number % 2 == 0 and number < len(plots) and not plot.marked:
            sheet.break_page()
    if len(plots) <= 2 or plots[0].marked:
        sheet.worksheet.page_setup.fitToHeight = 1
    return [sheet, points]


def write_live_plots(book: Workbook, live: Live) -> list[Sheet]:
    """Titles and the key are cells: Calc does not update a chart's own, and a legend would list spare lines."""
    sheet, points = Sheet(book, PLOTS, [4, 98, 54]), points_sheet(book)
    block = live.block(points, "plot")
    for cells in block:
        points.add(Cell(cell, "number") for cell in cells)

    def caption(column: int) -> Formula:
        return from_a_block(f"{POINTS}!{'ABCD'[column]}1", block[0][column].value)

    def key(index: int) -> Cell:
        cell, name = f"{POINTS}!{'ABCDEF'[index]}2", block[1][index].value
        return Cell(from_a_block(f'IF({cell}="","","● "&{cell})', name and f"● {name}"), f"line{index}")

    sheet.add([None, Cell(caption(0), "heading")], 24)
    for row in range(_LIVE_CHART_ROWS):
        sheet.add(
            [None if row else Cell(caption(2), "upright"), None, key(row) if row < PLOT_LINES else None],
            LINE_HEIGHT,
        )
    sheet.merge(f"A2:A{sheet.row}")
    sheet.add([None, Cell(caption(1), "centred")], 20)
    sheet.add([None, Cell(caption(3), "note"), Cell(live.heading(), "note")], 45)

    chart = line_chart(_LIVE_CHART_SIZE)
    chart.legend = None
    # Spare lines repeat the first, which must cover them. Calc draws the first series on top, and Excel the last.
    for index in (*range(PLOT_LINES), 0):
        x, y = (
            Cells.down(points, at + 1, PLOT_HEAD_ROWS + 1, [row[at].value for row in block[PLOT_HEAD_ROWS:]])
            for at in (2 * index, 2 * index + 1)
        )
        add_line(chart, f"Line {index + 1}", x, y, LINE_COLOURS[index])
    sheet.worksheet.add_chart(chart, "B2")
    return [sheet, points]
