"""Summary and About: the sheets that are paragraphs."""

from collections.abc import Sequence

from openpyxl import Workbook

from ciprop.planning.rows import Row
from ciprop.report.about import about
from ciprop.report.statements import statement
from ciprop.settings.study import Study

from ..live_source import Live
from ..sheet import Cell, Sheet, height_for

MOST_STATEMENTS = 200
_TEXT_WIDTH = 100


def _start(book: Workbook, title: str, headers: tuple[str, str], first_width: int) -> Sheet:
    sheet = Sheet(book, title, (first_width, _TEXT_WIDTH), frozen_rows=1, landscape=False)
    sheet.add([Cell(header, "header_text") for header in headers], 20)
    return sheet


def _fill(sheet: Sheet, paragraphs: Sequence[tuple[object, str]] | Live) -> Sheet:
    if isinstance(paragraphs, Live):
        # With no height set, the spreadsheet fits each row to its text.
        for label, text in paragraphs.block(sheet, sheet.title.lower()):
            sheet.add([Cell(label, "label"), Cell(text, "paragraph")])
        return sheet
    for name, paragraph in paragraphs:
        height = height_for(paragraph, _TEXT_WIDTH * 1.12) + 6
        sheet.add([Cell(name, "label"), Cell(paragraph, "paragraph")], height, ruled=True)
    return sheet


def write_summary(book: Workbook, rows: Sequence[Row], live: Live | None) -> Sheet:
    sheet = _start(book, "Summary", ("Scenario", "Summary statement"), 11)
    paragraphs: list[tuple[object, str]] = [*enumerate(map(statement, rows[:MOST_STATEMENTS]), 1)]
    if len(rows) > MOST_STATEMENTS:
        paragraphs.insert(
            0,
            (
                None,
                f"Only the first {MOST_STATEMENTS} of {len(rows)} statements are shown. Results has every scenario.",
            ),
        )
    return _fill(sheet, live or paragraphs)


def write_about(book: Workbook, studies: Sequence[Study], live: Live | None) -> Sheet:
    return _fill(_start(book, "About", ("About", "This report"), 19), live or about(studies))
