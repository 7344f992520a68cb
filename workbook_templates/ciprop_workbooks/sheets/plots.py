"""Plots: a sheet of charts."""

from collections.abc import Sequence

from openpyxl import Workbook

from ciprop.report.parts import Plot
from ciprop_addin.functions.live_tables import PLOT_HEAD_ROWS, PLOT_LINES

from ..xlsx.charts import Cells, add_line, line_chart
from ..xlsx.sheet_writer import LINE_HEIGHT, Cell, Formula, Sheet
from ..xlsx.styles import LINE_COLOURS
from .live_source import Live, from_a_block
from .plot_chart import POINTS, drawn, points_sheet

PLOTS = "Plots"
_CHART_SIZE, _CHART_ROWS = (18.5, 11.3), 23
# With its titles and its remark, this one is in view on a small screen.
_LIVE_CHART_SIZE, _LIVE_CHART_ROWS = (18.5, 8.9), 17
# Three of these fit on a page.
_LOW_CHART_SIZE, _LOW_CHART_ROWS = (18.5, 7.4), 15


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
