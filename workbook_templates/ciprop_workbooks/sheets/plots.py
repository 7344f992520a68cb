"""Plots: a sheet of charts."""

from collections.abc import Sequence
from typing import Any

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
        sheet.print_on_one_page()
    return [sheet, points]


def live_caption(live: Live, at: int) -> Formula:
    """Give a live plot's title, its x or y axis's, or its remark. Calc does not update a chart's own titles."""
    return from_a_block(f"{POINTS}!{'ABCD'[at]}1", live.values("plot")[0][at])


def live_key(live: Live) -> list[Cell]:
    """Name each line in a cell of its colour, since a legend would list the spare lines too."""
    names = zip((f"{POINTS}!{letter}2" for letter in "ABCDEF"), live.values("plot")[1])
    return [
        Cell(from_a_block(f'IF({cell}="","","● "&{cell})', name and f"● {name}"), f"line{index}")
        for index, (cell, name) in enumerate(names)
    ]


def live_chart(live: Live, size: tuple[float, float]) -> Any:
    chart, points = line_chart(size), live.values("plot")[PLOT_HEAD_ROWS:]
    chart.legend = None
    # Spare lines repeat the first, which must cover them. Calc draws the first series on top, and Excel the last.
    for index in (*range(PLOT_LINES), 0):
        x, y = (
            Cells.down(POINTS, at + 1, PLOT_HEAD_ROWS + 1, [row[at] for row in points])
            for at in (2 * index, 2 * index + 1)
        )
        add_line(chart, f"Line {index + 1}", x, y, LINE_COLOURS[index])
    return chart


def write_live_plots(book: Workbook, live: Live) -> list[Sheet]:
    sheet, keys = Sheet(book, PLOTS, [4, 98, 54]), live_key(live)
    sheet.add([None, Cell(live_caption(live, 0), "heading")], 24)
    for row in range(_LIVE_CHART_ROWS):
        sheet.add([None if row else Cell(live_caption(live, 2), "upright"), None, *keys[row : row + 1]], LINE_HEIGHT)
    sheet.merge(f"A2:A{sheet.row}")
    sheet.add([None, Cell(live_caption(live, 1), "centred")], 20)
    sheet.add([None, Cell(live_caption(live, 3), "note"), Cell(live.heading(), "note")], 45)
    sheet.worksheet.add_chart(live_chart(live, _LIVE_CHART_SIZE), "B2")
    return [sheet, live.hidden_block(book, POINTS, "plot")]
