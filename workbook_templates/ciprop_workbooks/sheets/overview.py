"""Overview: a report of any design, drawn in at most two pages."""

import datetime

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from ciprop.report.parts import Paragraph, Plot, Report, TableColumn

from ..xlsx.sheet_writer import LINE_HEIGHT, Cell, Sheet, height_for
from ..xlsx.styles import format_of
from .plot_chart import drawn

_CHART_SIZE, _CHART_ROWS = (20.2, 8.6), 17
_GAP = 6
_CHART_HEIGHT = _GAP + _CHART_ROWS * LINE_HEIGHT
_LABEL_WIDTH, _TEXT_WIDTH = 14, 90
# In points at full size: what a Letter or A4 page holds once the sheet is fitted to its width.
_PAGE_HEIGHT, _MOST_PAGES = 705, 2
_HEADER_HEIGHT, _ROW_HEIGHT, _DATE_HEIGHT = 33, 16, 20
_FEW_LINES = 100
# A capital is this much wider than the digits that widths are counted in.
_CAPITAL_EXTRA = 0.6


class Overview:
    """Draws a report. The sheet takes its place in the book at once, and `write` fills it."""

    def __init__(self, book: Workbook, title: str, report: Report) -> None:
        self.report = report
        self.sheet = Sheet(book, title, _widths(report), landscape=False)
        self.page, self.used = 1, 0.0

    def write(self, points: Sheet) -> None:
        """Fill the sheet, and add its curves' points to the hidden sheet `points`."""
        report, today = self.report, datetime.date.today()
        self.sheet.banner(report.title, "title", 32)
        self.sheet.add([Cell(f"{today.day} {today:%B %Y}", "quiet")], _DATE_HEIGHT)
        self.used += self.sheet.worksheet.row_dimensions[1].height + _DATE_HEIGHT
        self._add_paragraphs(Paragraph("Question", report.question), *report.answer)
        if report.table:
            self._add_table()
        self._add_paragraphs(*report.paragraphs)
        sources_height = sum(map(self._height, report.sources))
        for plot in report.curves:
            if self.page < _MOST_PAGES or self.used + _CHART_HEIGHT + sources_height <= _PAGE_HEIGHT:
                self._add_chart(plot, points)
        self._add_paragraphs(*report.sources)
        # A few lines do not get a page to themselves: the others shrink a little to take them.
        pages = min(self.page - 1 if self.page > 1 and self.used < _FEW_LINES else self.page, _MOST_PAGES)
        if pages < self.page:
            self.sheet.worksheet.row_breaks.brk = ()
            self.sheet.worksheet.page_setup.fitToHeight = pages

    def _make_room(self, height: float) -> None:
        if self.used + height > _PAGE_HEIGHT:
            self.sheet.break_page()
            self.page, self.used = self.page + 1, 0
        self.used += height

    def _height(self, paragraph: Paragraph) -> float:
        # Prose has more narrow letters than the digits that widths are counted in.
        letters = sum(self.sheet.widths[1:]) * (1.02 if paragraph.is_prominent else 1.1)
        return max(height_for(paragraph.text, letters), height_for(paragraph.label, _LABEL_WIDTH - 2)) + 4

    def _add_paragraphs(self, *paragraphs: Paragraph) -> None:
        sheet = self.sheet
        for paragraph in paragraphs:
            self._make_room(height := self._height(paragraph))
            words = Cell(paragraph.text, "status" if paragraph.is_prominent else "wrapped")
            sheet.add([Cell(paragraph.label, "label"), words, *(Cell() for _ in sheet.widths[2:])], height, ruled=True)
            if self.report.table:
                sheet.merge(f"B{sheet.row}:{get_column_letter(len(sheet.widths))}{sheet.row}")

    def _add_table(self) -> None:
        columns = self.report.table
        self._make_room(_HEADER_HEIGHT + _ROW_HEIGHT * len(columns[0].cells))
        self.sheet.add(map(_heading, columns), _HEADER_HEIGHT)
        looks = [("number" if column.digits else "text", format_of(column.digits)) for column in columns]
        for row in zip(*(column.cells for column in columns)):
            self.sheet.add((Cell(value, *look) for value, look in zip(row, looks)), _ROW_HEIGHT, ruled=True)

    def _add_chart(self, plot: Plot, points: Sheet) -> None:
        self._make_room(_CHART_HEIGHT)
        # On a page's very first row, a chart's edge would print at the foot of the page before.
        self.sheet.add(height=_GAP)
        self.sheet.worksheet.add_chart(drawn(plot, points, _CHART_SIZE), f"A{self.sheet.row + 1}")
        for _ in range(_CHART_ROWS):
            self.sheet.add(height=LINE_HEIGHT)


def _widths(report: Report) -> list[float]:
    """Share the page among the table's columns. The first stands under the paragraphs' labels."""
    needed = [max(*map(len, _two_lines(one)), *map(_length, one.cells), 6) + 2 for one in report.table[1:]]
    return [_LABEL_WIDTH, *([width * max(_TEXT_WIDTH / sum(needed), 1) for width in needed] or [_TEXT_WIDTH])]


def _length(value: float | str | None) -> float:
    text = f"{value:.3f}" if isinstance(value, float) else str(value or "")
    return len(text) + _CAPITAL_EXTRA * sum(map(str.isupper, text))


def _two_lines(column: TableColumn) -> list[str]:
    """Break a heading, since one that only just fitted on one line would touch its neighbour."""
    return column.heading.rsplit(" ", 1)


def _heading(column: TableColumn) -> Cell:
    return Cell("\n".join(_two_lines(column)), "header" if column.digits else "header_text")
