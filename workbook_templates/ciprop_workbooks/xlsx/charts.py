"""Native charts, set up so that Excel and Calc draw them alike."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumRef, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.utils import get_column_letter, quote_sheetname

from .sheet_writer import storable
from .styles import LINE_COLOURS, RULE, WITH_THOUSANDS

MARKERS = ("circle", "square", "triangle", "diamond")


class Cells(NamedTuple):
    """A range, and its values. The chart keeps a copy of them: Protected View and previews draw only that."""

    address: str
    values: Sequence[Any]

    @classmethod
    def down(cls, sheet: str, column: int, first_row: int, values: Sequence[Any]) -> "Cells":
        letter = get_column_letter(column)
        return cls(f"{quote_sheetname(sheet)}!${letter}${first_row}:${letter}${first_row + len(values) - 1}", values)

    def numbers(self) -> NumRef:
        points = [NumVal(at, v=repr(value)) for at, value in enumerate(self.values) if isinstance(value, int | float)]
        return NumRef(self.address, NumData("General", len(self.values), points))

    def texts(self) -> StrRef:
        points = [StrVal(at, storable(str(value))) for at, value in enumerate(self.values) if value not in (None, "")]
        return StrRef(self.address, StrData(len(self.values), points))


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
        set_format(axis, "General")
    chart.x_axis.majorGridlines = None
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=RULE))
    return chart


def set_format(axis: Any, digits: str) -> None:
    axis.number_format = digits
    axis.numFmt.sourceLinked = False


def line_chart(size: tuple[float, float], title: str = "", x_label: str = "", y_label: str = "") -> Any:
    chart = _dress(ScatterChart(scatterStyle="lineMarker"), size, title, x_label, y_label)
    chart.x_axis.axPos, chart.x_axis.crosses, chart.y_axis.crosses = "b", "min", "min"
    return chart


def add_line(
    chart: Any, name: str, x: Cells, y: Cells, colour: str, marker: str = "circle", size: int = 6, joined: bool = True
) -> None:
    line: Any = XYSeries(tx=SeriesLabel(v=name), xVal=AxDataSource(x.numbers()), yVal=NumDataSource(y.numbers()))
    line.smooth = False
    stroke = LineProperties(solidFill=colour, w=22000) if joined else LineProperties(noFill=True)
    line.graphicalProperties = GraphicalProperties(ln=stroke)
    line.marker.symbol, line.marker.size = marker, size
    line.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
    chart.series.append(line)


def curve_with_mark(line: tuple[Cells, Cells], mark: tuple[Cells, Cells]) -> Any:
    """A plain curve, with one point of it marked. Its anchor decides its size."""
    chart = line_chart((10, 7))
    chart.legend, chart.y_axis.scaling.min = None, 0
    chart.graphical_properties = GraphicalProperties(ln=LineProperties(noFill=True))
    for axis in (chart.x_axis, chart.y_axis):
        set_format(axis, f"[>=1000]{WITH_THOUSANDS};[<0]-General;General")
    # Calc draws the first series on top, and Excel the last.
    add_line(chart, "This plan", *mark, LINE_COLOURS[1], "diamond", 11, joined=False)
    add_line(chart, "Other plans", *line, LINE_COLOURS[0], "none")
    add_line(chart, "This plan", *mark, LINE_COLOURS[1], "diamond", 11, joined=False)
    return chart


def bar_chart(title: str, x_label: str, y_label: str, names: Cells, bars: Mapping[str, Cells]) -> Any:
    chart = _dress(BarChart(gapWidth=60, barDir="bar"), (14.5, 9), title, x_label, y_label)
    for colour, (name, cells) in zip(LINE_COLOURS, bars.items()):
        series: Any = Series(
            tx=SeriesLabel(v=name), cat=AxDataSource(strRef=names.texts()), val=NumDataSource(cells.numbers())
        )
        series.graphicalProperties = GraphicalProperties(solidFill=colour)
        chart.series.append(series)
    # In the table's order, with the scale still at the foot.
    chart.x_axis.scaling.orientation, chart.y_axis.tickLblPos, chart.y_axis.crosses = "maxMin", "nextTo", "max"
    chart.y_axis.scaling.min = 0
    return chart
