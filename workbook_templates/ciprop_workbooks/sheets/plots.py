"""Plots, and the hidden sheet that holds their points."""

import math
from collections.abc import Sequence
from itertools import zip_longest

from openpyxl import Workbook

from ciprop.planning.rows import Row
from ciprop.report.plots import Plot, plots_of
from ciprop.settings.study import Study
from ciprop_addin.functions.live_tables import PLOT_HEAD_ROWS, PLOT_LINES, PLOT_POINTS

from ..charts import add_line, line_chart
from ..live_source import Live
from ..sheet import LINE_HEIGHT, Cell, Formula, Sheet
from ..styles import LINE_COLOURS

PLOTS, POINTS = "Plots", "PlotData"
MOST_PLOTS, MOST_LINES, MOST_POINTS = 6, len(LINE_COLOURS), 200
_CHART_SIZE = (18.5, 11.3)
_CHART_ROWS = 23
# Beyond this spread, a linear axis flattens all but the largest values.
_LOG_SCALE_FROM = 40


def _points_sheet(book: Workbook) -> Sheet:
    points = Sheet(book, POINTS, [14] * 2 * MOST_LINES)
    points.worksheet.sheet_state = "hidden"
    return points


def write_plots(book: Workbook, studies: Sequence[Study], rows: Sequence[Row], from_table: bool) -> list[Sheet]:
    sheet, points = Sheet(book, PLOTS, [98], landscape=False), _points_sheet(book)
    if from_table:
        plots, remark = _by_scenario(rows)
    else:
        plots, remark = plots_of(studies[0], rows, MOST_PLOTS, MOST_LINES, MOST_POINTS)
    if remark:
        sheet.banner(remark, "note")
    for number, plot in enumerate(plots, 1):
        heights = [y for line in plot.lines.values() for _, y in line]
        logarithmic = max(heights) > _LOG_SCALE_FROM * min(heights) > 0
        chart = line_chart(_CHART_SIZE, plot.title, plot.x_label, plot.y_label + " (log scale)" * logarithmic)
        if logarithmic:
            chart.y_axis.scaling.logBase = 10
            chart.y_axis.scaling.min = 10.0 ** math.floor(math.log10(min(heights)))
        points.add(Cell(text) for name in plot.lines for text in (plot.x_label, name))
        for index, (name, line) in enumerate(plot.lines.items()):
            add_line(chart, points, index, name, points.row + 1, len(line), joined=not from_table)
        for pairs in zip_longest(*plot.lines.values(), fillvalue=(None, None)):
            points.add(Cell(value, "number") for pair in pairs for value in pair)
        sheet.worksheet.add_chart(chart, f"A{sheet.row + 1}")
        for _ in range(_CHART_ROWS):
            sheet.add(height=LINE_HEIGHT)
        if number % 2 == 0 and number < len(plots):
            sheet.break_page()
    return [sheet, points]


def _by_scenario(rows: Sequence[Row]) -> tuple[list[Plot], str]:
    """A table's rows need not vary along any one input."""
    line = [(float(number), row["n"]) for number, row in enumerate(rows[:MOST_POINTS], 1) if row["n"]]
    remark = f"Only the first {MOST_POINTS} of {len(rows)} scenarios are shown." if len(rows) > MOST_POINTS else ""
    if not line:
        return [], "No scenario has a size, so there is nothing to plot."
    return [Plot("Total Size by Scenario", "Scenario", "Total Size", {"N": line})], remark


def write_live_plots(book: Workbook, live: Live) -> list[Sheet]:
    """Titles and the key are cells: Calc does not update a chart's own, and a legend would list spare lines."""
    sheet, points = Sheet(book, PLOTS, [4, 98, 54]), _points_sheet(book)
    block = live.block(points, "plot")
    for cells in block:
        points.add(Cell(cell, "number") for cell in cells)

    def caption(column: int) -> Formula:
        return Formula(f"={POINTS}!{'ABCD'[column]}1", block[0][column].value)

    def key(index: int) -> Cell:
        cell, name = f"{POINTS}!{'ABCDEF'[index]}2", block[1][index].value
        return Cell(Formula(f'=IF({cell}="","","● "&{cell})', name and f"● {name}"), f"line{index}")

    sheet.add([None, Cell(caption(0), "heading")], 24)
    for row in range(_CHART_ROWS - 1):
        sheet.add(
            [None if row else Cell(caption(2), "upright"), None, key(row) if row < PLOT_LINES else None],
            LINE_HEIGHT,
        )
    sheet.merge(f"A2:A{sheet.row}")
    sheet.add([None, Cell(caption(1), "centred")], 20)
    sheet.add([None, Cell(caption(3), "note")], 45)

    chart = line_chart(_CHART_SIZE)
    chart.legend = None
    # Spare lines repeat the first, which must cover them. Calc draws the first series on top, and Excel the last.
    for index in (*range(PLOT_LINES), 0):
        add_line(chart, points, index, f"Line {index + 1}", PLOT_HEAD_ROWS + 1, PLOT_POINTS)
    sheet.worksheet.add_chart(chart, "B2")
    return [sheet, points]
