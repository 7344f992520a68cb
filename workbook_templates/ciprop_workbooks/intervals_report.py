"""A workbook of observed intervals: the table, and a forest plot. It pools nothing."""

import math
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor

from ciprop._numbers import decimals_for, fixed, infinity, percent
from ciprop.files.count_table import COUNTS
from ciprop.report.interval_records import LIMITS, Analysis, Record
from ciprop.report.overview import heading_of
from ciprop.typed.text import is_blank, one_line

from .charts import Cells, add_line, line_chart, set_format
from .saving import new_workbook, to_bytes
from .sheet_writer import Cell, Sheet, height_for
from .sheets.plots import points_sheet
from .styles import GREY, LINE_COLOURS, digits_format

_ROWS_ON_A_PAGE, _MOST_PAGES = 30, 10
_ROW_HEIGHT, _AXIS_ROWS = 19, 3
_TEXT_WIDTH = 44
# How far the axis goes for an extreme limit: on the log scale, and below zero for vaccine efficacy.
_FURTHEST_POWER, _LOWEST_EFFICACY = 4, -2.0


def intervals_workbook(analysis: Analysis, records: Sequence[Record]) -> bytes:
    book = new_workbook()
    decimals = decimals_for((record[key] for record in records for key in LIMITS), typed=False)
    sheets = [_table(book, analysis, records, decimals), *_forest(book, analysis, records, decimals)]
    for sheet in sheets:
        sheet.head_pages(heading_of([analysis.measure], analysis.methods, analysis.levels, [analysis.interval]))
    return to_bytes(book, sheets)


def _table(book: Workbook, analysis: Analysis, records: Sequence[Record], decimals: int | None) -> Sheet:
    keys = [key for key in records[0] if key not in ("measure", "interval")]
    labels = {
        "method": "Method",
        "confidence": "Confidence Level",
        "estimate": analysis.measure.label,
        "notes": "Notes",
    }
    labels |= {"lower": "Lower Limit", "upper": "Upper Limit", "nnt": "NNT", "nnt_interval": "NNT Interval"}
    formats = dict.fromkeys(LIMITS, digits_format(decimals, bool(analysis.measure.one_minus))) | {"nnt": "0.0"}
    numeric = {*COUNTS, "confidence", *formats}
    methods = {method.key: method.label for method in analysis.methods}

    def value(record: Record, key: str) -> Any:
        found = methods[record[key]] if key == "method" else record[key]
        if key == "estimate" and found is None and record["lower"] is not None:
            return "undefined"
        return infinity(found) if key in formats and found in (math.inf, -math.inf) else found

    def width(key: str) -> float:
        longest = 9 if key in formats else max(len(str(value(record, key) or "")) for record in records[:1000])
        return min(max(longest, *map(len, labels.get(key, key).split())) + 4, _TEXT_WIDTH)

    sheet = Sheet(book, "Intervals", list(map(width, keys)), frozen_rows=1)
    sheet.add([Cell(labels.get(key, key), "header" if key in numeric else "header_text") for key in keys], 33)
    styles = ["number" if key in numeric else "note" if key in ("notes", "nnt_interval") else "text" for key in keys]
    for record in records:
        longest = max(record["notes"], record.get("nnt_interval") or "", key=len)
        cells = [Cell(value(record, key), style, formats.get(key, "General")) for key, style in zip(keys, styles)]
        sheet.add(cells, height_for(longest, _TEXT_WIDTH, 13.5) if len(longest) > _TEXT_WIDTH else None, ruled=True)
    return sheet


def _axis_range(analysis: Analysis, records: Sequence[Record]) -> tuple[float, float]:
    measure = analysis.measure
    values = [record[key] for record in records for key in LIMITS if record[key] is not None]
    if measure.is_ratio:
        powers = [math.log10(value) for value in values if 0 < value < math.inf]
        estimates = [math.log10(one["estimate"]) for one in records if 0 < (one["estimate"] or 0) < math.inf]
        low = min(max(min(powers, default=0), -_FURTHEST_POWER), *estimates, -0.01)
        high = max(min(max(powers, default=0), _FURTHEST_POWER), *estimates, 0.01)
        return 10.0 ** math.floor(low), 10.0 ** math.ceil(high)
    inside = [0, *(max(value, _LOWEST_EFFICACY) for value in values if measure.bottom < value < measure.top)]
    step = 10.0 ** math.floor(math.log10((max(inside) - min(inside)) or 1) - 0.3)
    return round((math.floor(min(inside) / step) - 1) * step, 12), min(
        round((math.ceil(max(inside) / step) + 1) * step, 12), 1
    )


def _forest(book: Workbook, analysis: Analysis, records: Sequence[Record], decimals: int | None) -> list[Sheet]:
    shown, measure = records[: _ROWS_ON_A_PAGE * _MOST_PAGES], analysis.measure
    sheet, points = Sheet(book, "Forest Plot", (30, 13, 13, 30, 56), landscape=False), points_sheet(book)
    ends, in_percent = _axis_range(analysis, shown), bool(measure.one_minus)
    sheet.banner(f"{measure.label}: group 1 against group 2", "title", 28)
    left_out = f" Only the first {len(shown)} of {len(records):,} intervals are shown." * (len(records) > len(shown))
    sheet.banner(f"A line that reaches the edge goes on beyond it. The rows are not pooled.{left_out}", "note")
    own = [key for key in records[0] if key not in (*COUNTS, *analysis.keys)]

    def cells(number: int, record: Record) -> list[Cell]:
        name = next((one_line(str(record[key]), 24) for key in own if not is_blank(record[key])), f"Row {number}")
        cases = [record["method"]] * (len(analysis.methods) > 1) + [percent(record["confidence"])] * (
            len(analysis.levels) > 1
        )
        if record["lower"] is None:
            return [Cell(", ".join([name, *cases])), Cell(), Cell(), Cell("not computed")]
        estimate, lower, upper = (
            "undefined" if record[key] is None else fixed(record[key], decimals, in_percent) for key in LIMITS
        )
        counts = (Cell(f"{record[x]}/{record[n]}", "number") for x, n in (COUNTS[:2], COUNTS[2:]))
        return [Cell(", ".join([name, *cases])), *counts, Cell(f"{estimate} ({lower} to {upper})")]

    for start in range(0, len(shown), _ROWS_ON_A_PAGE):
        page = shown[start : start + _ROWS_ON_A_PAGE]
        if start:
            sheet.break_page()
        headers = (
            ("", "header_text"),
            ("Group 1", "header"),
            ("Group 2", "header"),
            ("Estimate (interval)", "header_text"),
            ("", "header"),
        )
        sheet.add([Cell(*header) for header in headers], 20)
        chart = _forest_chart(analysis, page, points, ends)
        corners = AnchorMarker(4, 0, sheet.row, 0), AnchorMarker(5, 0, sheet.row + len(page) + _AXIS_ROWS, 0)
        chart.anchor = TwoCellAnchor("twoCell", *corners)
        sheet.worksheet.add_chart(chart)
        for at, record in enumerate(page, start):
            sheet.add(cells(at // len(analysis.cases) + 1, record), _ROW_HEIGHT, ruled=True)
        for _ in range(_AXIS_ROWS):
            sheet.add(height=_ROW_HEIGHT)
    sheet.worksheet.print_area = f"A1:E{sheet.row}"
    return [sheet, points]


def _forest_chart(analysis: Analysis, records: Sequence[Record], points: Sheet, ends: tuple[float, float]) -> Any:
    measure, count = analysis.measure, len(records)
    chart = line_chart((11, 8), x_label=measure.label + " (log scale)" * measure.is_ratio)
    chart.legend, chart.y_axis.delete, chart.y_axis.majorGridlines = None, True, None
    chart.y_axis.scaling.min, chart.y_axis.scaling.max = 0, count
    chart.x_axis.scaling.min, chart.x_axis.scaling.max = ends
    chart.x_axis.scaling.logBase = 10 if measure.is_ratio else None
    set_format(chart.x_axis, "0%" if measure.one_minus else "General")
    # The plot area spans just the table's rows, so that each line lies beside its text.
    area = ManualLayout(
        layoutTarget="inner", xMode="edge", yMode="edge", x=0.06, y=0, w=0.88, h=count / (count + _AXIS_ROWS)
    )
    chart.layout = Layout(area)

    def add(name: str, pairs: Sequence[tuple[float, float]], *look: Any) -> None:
        x, y = (Cells.down(points, at, points.row + 1, values) for at, values in enumerate(zip(*pairs), 1))
        add_line(chart, name, x, y, *look)
        for pair in pairs:
            points.add(Cell(value, "number") for value in pair)

    none = 1 if measure.is_ratio else 0
    add("No effect", [(none, 0), (none, count)], GREY, "none")
    estimates = []
    for at, record in enumerate(records):
        height = count - at - 0.5
        if record["lower"] is not None:
            line = [(min(max(record[key], ends[0]), ends[1]), height) for key in ("lower", "upper")]
            add(f"Interval {at + 1}", line, LINE_COLOURS[0], "none")
        if record["estimate"] is not None and ends[0] <= record["estimate"] <= ends[1]:
            estimates.append((record["estimate"], height))
    if estimates:
        add("Estimate", estimates, LINE_COLOURS[0], "square", 7, False)
    return chart
