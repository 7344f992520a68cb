"""Native charts, set up so that Excel and Calc draw them alike."""

from typing import Any

from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from .sheet import Sheet
from .styles import LINE_COLOURS, RULE

_MARKERS = ("circle", "square", "triangle", "diamond")


def _title(text: str, size: int) -> Title | None:
    if not text:
        return None
    font = CharacterProperties(sz=100 * size, b=True)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[RegularTextRun(rPr=font, t=text)])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _dress(chart: Any, size: tuple[float, float], title: str, x_label: str, y_label: str) -> Any:
    chart.width, chart.height = size
    chart.title, chart.varyColors, chart.roundedCorners = _title(title, 12), False, False
    chart.legend.position, chart.legend.overlay = "b", False
    for axis, label in ((chart.x_axis, x_label), (chart.y_axis, y_label)):
        # Excel drops the axes of an openpyxl chart unless told not to.
        axis.title, axis.delete, axis.tickLblPos = _title(label, 10), False, "low"
        axis.number_format = "General"
        axis.numFmt.sourceLinked = False
    chart.x_axis.majorGridlines = None
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=RULE))
    return chart


def line_chart(size: tuple[float, float], title: str = "", x_label: str = "", y_label: str = "") -> Any:
    chart = _dress(ScatterChart(scatterStyle="lineMarker"), size, title, x_label, y_label)
    chart.x_axis.axPos, chart.x_axis.crosses, chart.y_axis.crosses = "b", "min", "min"
    return chart


def add_line(chart: Any, sheet: Sheet, index: int, name: str, first_row: int, points: int, joined: bool = True) -> None:
    """Line `index` has its x and y in a pair of columns."""
    x, y = (
        Reference(sheet.worksheet, column, first_row, column, first_row + points - 1)
        for column in (2 * index + 1, 2 * index + 2)
    )
    line: Any = Series(y, x, title=name)
    colour = LINE_COLOURS[index]
    line.smooth = False
    stroke = LineProperties(solidFill=colour, w=22000) if joined else LineProperties(noFill=True)
    line.graphicalProperties = GraphicalProperties(ln=stroke)
    line.marker.symbol, line.marker.size = _MARKERS[index % len(_MARKERS)] if chart.legend else "circle", 6
    line.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
    chart.series.append(line)


def bar_chart(sheet: Sheet, title: str, y_label: str, header_row: int, rows: int, columns: list[int]) -> Any:
    """A bar for each of `columns`, in each of the rows that column A names."""
    chart = _dress(BarChart(barDir="bar", gapWidth=60), (14.5, 9), title, "Method", y_label)
    for colour, column in zip(LINE_COLOURS, columns):
        chart.add_data(Reference(sheet.worksheet, column, header_row, column, header_row + rows), titles_from_data=True)
        chart.series[-1].graphicalProperties = GraphicalProperties(solidFill=colour)
    chart.set_categories(Reference(sheet.worksheet, 1, header_row + 1, 1, header_row + rows))
    # In the table's order, with the scale still at the foot.
    chart.x_axis.scaling.orientation, chart.y_axis.tickLblPos, chart.y_axis.crosses = (
        "maxMin",
        "nextTo",
        "max",
    )
    chart.y_axis.scaling.min = 0
    return chart
