"""Overview: the whole report for a sponsor, in at most two pages."""

import datetime
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from ciprop.planning.results import Result
from ciprop.report import about, overview
from ciprop.report.answer_table import answer_columns
from ciprop.report.columns import decimals_in, value_for_people, value_in
from ciprop.study.checked_study import Study
from ciprop.study.declaration import Column, Kind
from ciprop.typed.text import one_line
from ciprop.wording import questions
from ciprop.wording.digits import typeset

from ..xlsx.sheet_writer import LINE_HEIGHT, Cell, Sheet, height_for
from ..xlsx.styles import cell_format, digits_format, number_format

CHART_SIZE, _CHART_ROWS = (20.2, 8.6), 17
_GAP = 6
_CHART_HEIGHT = _GAP + _CHART_ROWS * LINE_HEIGHT
_LABEL_WIDTH, _TEXT_WIDTH = 14, 90
_PROMINENT = ("Answer", "To enrol")
# In points at full size: what a Letter or A4 page holds once the sheet is fitted to its width.
_PAGE_HEIGHT, _MOST_PAGES = 705, 2
_MOST_ROWS = 24
_HEADER_HEIGHT, _ROW_HEIGHT, _DATE_HEIGHT = 33, 16, 20
_LONGEST_NAME = 28
_FEW_LINES = 100
# A capital is this much wider than the digits that widths are counted in.
_CAPITAL_EXTRA = 0.6


class Overview:
    """Written in three steps, since the charts need a sheet that comes later."""

    def __init__(self, book: Workbook, title: str, studies: Sequence[Study], results: Sequence[Result]) -> None:
        self.studies, self.results, self.shown = studies, results, results[:_MOST_ROWS]
        self.columns = answer_columns(studies, self.shown) if len(results) > 1 else []
        self.sheet = Sheet(book, title, self._widths(), landscape=False)
        self.page, self.used = 1, 0.0

    def write_answer(self, remarks: Sequence[str]) -> None:
        studies, results = self.studies, self.results
        title = questions.title(studies)
        self.sheet.banner(title if title == studies[0].title else typeset(title), "title", 32)
        today = datetime.date.today()
        self.sheet.add([Cell(f"{today.day} {today:%B %Y}", "quiet")], _DATE_HEIGHT)
        self.used += self.sheet.worksheet.row_dimensions[1].height + _DATE_HEIGHT
        self._paragraph("Question", questions.question(studies, results))
        if self.columns:
            self._table()
        for label, text in [] if self.columns else overview.answer_paragraphs(results[0]):
            self._paragraph(label, text)
        for label, text in overview.basis_paragraphs(studies, results):
            self._paragraph(label, text)
        if remarks:
            self._paragraph("About the input", "\n".join(remarks), is_ours=False)

    def has_room_for_a_chart(self) -> bool:
        foot = sum(self._height(*paragraph) for paragraph in self._sources())
        if self.page < _MOST_PAGES:
            return True
        return self.used + _CHART_HEIGHT + foot <= _PAGE_HEIGHT

    def add_chart(self, chart: object) -> None:
        self._make_room(_CHART_HEIGHT)
        # On a page's very first row, a chart's edge would print at the foot of the page before.
        self.sheet.add(height=_GAP)
        self.sheet.worksheet.add_chart(chart, f"A{self.sheet.row + 1}")
        for _ in range(_CHART_ROWS):
            self.sheet.add(height=LINE_HEIGHT)

    def write_foot(self) -> None:
        for label, text in self._sources():
            self._paragraph(label, text)
        # A few lines do not get a page to themselves: the others shrink a little to take them.
        pages = min(self.page - 1 if self.page > 1 and self.used < _FEW_LINES else self.page, _MOST_PAGES)
        if pages < self.page:
            self.sheet.worksheet.row_breaks.brk = ()
            self.sheet.worksheet.page_setup.fitToHeight = pages

    def _sources(self) -> overview.Paragraphs:
        paragraphs = [("Conventions", about.own_rules(self.studies)), ("References", about.references(self.studies))]
        return [(label, text) for label, text in paragraphs if text]

    def _widths(self) -> list[float]:
        if not self.columns:
            return [_LABEL_WIDTH, _TEXT_WIDTH]
        needed = [
            max(*map(len, column.label.rsplit(" ", 1)), *(self._length(column, result) for result in self.shown), 6) + 2
            for column in self.columns[1:]
        ]
        return [_LABEL_WIDTH, *(width * max(_TEXT_WIDTH / sum(needed), 1) for width in needed)]

    def _length(self, column: Column, result: Result) -> float:
        text = self._text(column, result)
        return len(text) + _CAPITAL_EXTRA * sum(map(str.isupper, text))

    def _text(self, column: Column, result: Result) -> str:
        value = value_for_people(column, result)
        return f"{value:.3f}" if isinstance(value, float) else one_line(str(value or ""), _LONGEST_NAME)

    def _make_room(self, height: float) -> None:
        if self.used + height > _PAGE_HEIGHT:
            self.sheet.break_page()
            self.page, self.used = self.page + 1, 0
        self.used += height

    def _height(self, label: str, text: str) -> float:
        # Prose has more narrow letters than the digits that widths are counted in.
        letters = sum(self.sheet.widths[1:]) * (1.02 if label in _PROMINENT else 1.1)
        return max(height_for(text, letters), height_for(label, _LABEL_WIDTH - 2)) + 4

    def _paragraph(self, label: str, text: str, is_ours: bool = True) -> None:
        sheet, height = self.sheet, self._height(label, text)
        self._make_room(height)
        words = Cell(typeset(text) if is_ours else text, "status" if label in _PROMINENT else "wrapped")
        sheet.add([Cell(label, "label"), words, *(Cell() for _ in sheet.widths[2:])], height, ruled=True)
        if self.columns:
            sheet.merge(f"B{sheet.row}:{get_column_letter(len(sheet.widths))}{sheet.row}")

    def _table(self) -> None:
        shown, words = self.shown, (Kind.TEXT, Kind.CARRIED)
        first = (
            f" The first {len(shown)} are below, and Results has them all." if len(self.results) > len(shown) else ""
        )
        self._paragraph("Answer", questions.range_of_answers(self.studies, self.results) + first)
        self._make_room(_HEADER_HEIGHT + _ROW_HEIGHT * len(shown))
        headers = (
            Cell(_in_two_lines(one.label), "header_text" if one.kind in words else "header") for one in self.columns
        )
        self.sheet.add(headers, _HEADER_HEIGHT)
        formats = {column: _digits(column, shown) for column in self.columns if column.kind not in words}
        for result in shown:
            self.sheet.add(
                [
                    Cell(self._text(column, result))
                    if column.kind in words
                    else Cell(_figure(column, result), "number", cell_format(column, result, formats[column]))
                    for column in self.columns
                ],
                _ROW_HEIGHT,
                ruled=True,
            )
        self._paragraph("In the table", questions.key_to_table(self.studies, [one.key for one in self.columns]))


def _figure(column: Column, result: Result) -> object:
    value = value_in(column, result)
    return "none" if value is None and column.key in ("n1", "n2", "n", "effect") else value


def _in_two_lines(label: str) -> str:
    """A heading that only just fitted on one line would touch its neighbour."""
    return "\n".join(label.rsplit(" ", 1))


def _digits(column: Column, results: Sequence[Result]) -> str:
    if column.kind is Kind.COUNT:
        return "#,##0"
    if column.key in ("lower", "upper"):
        # Two digits of the narrowest width are enough here, unless a limit would then read as 0.
        decimals = decimals_in(column, results)
        fewer = decimals and max(decimals - 1, 3 if column.as_percent else 2)
        limits = [result.row[key] for result in results if result.attained for key in ("lower", "upper")]
        would_vanish = fewer and any(limit and not round(limit, fewer) for limit in limits)
        return digits_format(decimals if would_vanish else fewer, column.as_percent)
    return number_format(column, results)
