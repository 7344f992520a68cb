"""Summary and About: the sheets that are paragraphs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, repeat

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from ciprop.intervals.measures import MEASURES
from ciprop.intervals.methods import methods_of
from ciprop.planning.results import Result
from ciprop.report.about import about
from ciprop.study.adjustments import ADJUSTMENTS
from ciprop.study.checked_study import Study
from ciprop.wording.digits import typeset
from ciprop.wording.statement import statements

from ..xlsx.sheet_writer import LINE_HEIGHT, Cell, Sheet, height_for
from .live_source import Live, from_a_block

MOST_STATEMENTS = 200
SUMMARY, ABOUT = "Summary", "About"
_TEXT_WIDTH, _NOTES_WIDTH = 100, 40
_LIVE_SUMMARY_WIDTH, _STATEMENT_LINES = 115, 9


def _start(book: Workbook, title: str, headers: Sequence[object], widths: Sequence[int]) -> Sheet:
    sheet = Sheet(book, title, widths, frozen_rows=1, landscape=len(widths) > 2)
    sheet.add([Cell(header, "header_text") for header in headers], 20 if isinstance(headers[1], str) else 33)
    return sheet


def _height(paragraph: str, width: int = _TEXT_WIDTH) -> float:
    return height_for(paragraph, width * 1.15) + 4


def write_summary(book: Workbook, results: Sequence[Result]) -> Sheet:
    sheet = _start(book, SUMMARY, ("Scenario", "Statement", "Notes"), (11, _TEXT_WIDTH, _NOTES_WIDTH))
    if len(results) > MOST_STATEMENTS:
        only = f"Only the first {MOST_STATEMENTS} of {len(results)} statements are shown. Results has every scenario."
        sheet.add([Cell(), Cell(only, "wrapped")], _height(only), ruled=True)
    for number, (text, notes) in enumerate(statements(results[:MOST_STATEMENTS]), 1):
        cells = [Cell(number, "group"), Cell(typeset(text), "wrapped"), Cell(typeset(notes), "note")]
        sheet.add(cells, max(_height(text), _height(notes, _NOTES_WIDTH)), ruled=True)
    return sheet


def write_live_summary(book: Workbook, live: Live) -> Sheet:
    """Rows do not grow on recalculation, so each is as tall as a long statement. The notes are those of Results."""
    headers = ("Scenario", live.heading(), "Notes")
    sheet = _start(book, SUMMARY, headers, (9, _LIVE_SUMMARY_WIDTH, _NOTES_WIDTH))
    _, *results = live.values("figures")
    letter = get_column_letter(len(results[0]))
    for row, ((number, text), (*_, notes)) in enumerate(zip(live.block(sheet, "summary"), results), 2):
        beside = from_a_block(f'IF(ISNUMBER(A{row}),Results!{letter}{row},"")', notes)
        sheet.add([Cell(number, "group"), Cell(text, "wrapped"), Cell(beside, "note")], _STATEMENT_LINES * LINE_HEIGHT)
    return sheet


def write_about(book: Workbook, studies: Sequence[Study], live: Live | None) -> Sheet:
    sheet = _start(book, ABOUT, ("About", live.heading() if live else "This report"), (19, _TEXT_WIDTH))
    if not live:
        for name, paragraph in about(studies):
            sheet.add([Cell(name, "group"), Cell(paragraph, "wrapped")], _height(paragraph), ruled=True)
        return sheet
    sheet.print_on_one_page()
    fullest = [
        about([replace(studies[0], methods=methods_of(measure), adjustments=ADJUSTMENTS[:1])])
        for measure in MEASURES.values()
    ]
    heights = (max(_height(text) for _, text in versions) for versions in zip(*fullest))
    for (label, text), height in zip(live.block(sheet, "about"), chain(heights, repeat(LINE_HEIGHT + 1))):
        sheet.add([Cell(label, "group"), Cell(text, "wrapped")], height)
    return sheet
