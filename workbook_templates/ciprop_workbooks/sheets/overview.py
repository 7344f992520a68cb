"""Overview: a report's question and answer, on one page."""

from collections.abc import Sequence

from openpyxl import Workbook

from ciprop.planning.results import Result
from ciprop.report.overview import overview
from ciprop.study.checked_study import Study

from ..sheet_writer import LINE_HEIGHT, Cell, Sheet, height_for
from .design import DEFAULT_TITLE

CHART_SIZE, _CHART_ROWS = (19.6, 8.6), 17
_WIDTHS = (18, 86)
_PROMINENT = ("Answer", "To enrol")


def write_overview(
    book: Workbook, title: str, studies: Sequence[Study], results: Sequence[Result], remarks: Sequence[str]
) -> Sheet:
    """The chart is left to the caller, to go in the row after the last."""
    sheet = Sheet(book, title, _WIDTHS, landscape=False)
    sheet.worksheet.page_setup.fitToHeight = 1
    sheet.banner((len(studies) == 1 and studies[0].title) or DEFAULT_TITLE, "title", 32)
    for label, text in [*overview(studies, results), *(("About the input", remark) for remark in remarks)]:
        strong = label in _PROMINENT
        height = max(height_for(text, _WIDTHS[1] * (1.02 if strong else 1.1)), height_for(label, _WIDTHS[0] - 2)) + 4
        sheet.add([Cell(label, "label"), Cell(text, "status" if strong else "wrapped")], height, ruled=True)
    sheet.add(height=8)
    return sheet


def add_chart(sheet: Sheet, chart: object) -> None:
    sheet.worksheet.add_chart(chart, f"A{sheet.row + 1}")
    for _ in range(_CHART_ROWS):
        sheet.add(height=LINE_HEIGHT)
