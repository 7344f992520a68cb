"""Summary and About: the sheets that are paragraphs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, repeat

from openpyxl import Workbook

from ciprop.intervals.measures import MEASURES
from ciprop.intervals.methods import methods_of
from ciprop.planning.results import Result
from ciprop.report.about import about
from ciprop.study.adjustments import ADJUSTMENTS
from ciprop.study.checked_study import Study
from ciprop.wording.digits import typeset
from ciprop.wording.statement import statements

from ..live_source import Live
from ..sheet_writer import LINE_HEIGHT, Cell, Sheet, height_for

MOST_STATEMENTS = 200
_TEXT_WIDTH = 100
_LIVE_SUMMARY_WIDTH, _STATEMENT_LINES = 140, 7


def _start(book: Workbook, title: str, headers: tuple[str, object], widths: tuple[int, int]) -> Sheet:
    sheet = Sheet(book, title, widths, frozen_rows=1, landscape=False)
    sheet.add([Cell(header, "header_text") for header in headers], 20 if isinstance(headers[1], str) else 33)
    return sheet


def _fill(sheet: Sheet, paragraphs: Sequence[tuple[object, str]]) -> Sheet:
    for name, paragraph in paragraphs:
        sheet.add([Cell(name, "group"), Cell(paragraph, "wrapped")], _height(paragraph), ruled=True)
    return sheet


def _height(paragraph: str) -> float:
    return height_for(paragraph, _TEXT_WIDTH * 1.15) + 4


def _fill_live(sheet: Sheet, live: Live, heights: Iterable[float]) -> Sheet:
    """Rows do not grow on recalculation, so each is as tall as its longest text."""
    for (label, text), height in zip(live.block(sheet, sheet.title.lower()), heights):
        sheet.add([Cell(label, "group"), Cell(text, "wrapped")], height)
    return sheet


def write_summary(book: Workbook, results: Sequence[Result], live: Live | None) -> Sheet:
    sheet = _start(
        book,
        "Summary",
        ("Scenario", live.heading(f"B{live.printed + 2}") if live else "Summary statement"),
        (11, _LIVE_SUMMARY_WIDTH if live else _TEXT_WIDTH),
    )
    if live:
        sheet.worksheet.page_setup.orientation = "landscape"
        sheet.worksheet.print_area = f"A1:B{live.printed + 1}"
        return _fill_live(sheet, live, repeat(_STATEMENT_LINES * LINE_HEIGHT))
    paragraphs: list[tuple[object, str]] = [*enumerate(map(typeset, statements(results[:MOST_STATEMENTS])), 1)]
    if len(results) > MOST_STATEMENTS:
        paragraphs.insert(
            0,
            (
                None,
                f"Only the first {MOST_STATEMENTS} of {len(results)} statements are shown. Results has every scenario.",
            ),
        )
    return _fill(sheet, paragraphs)


def write_about(book: Workbook, studies: Sequence[Study], live: Live | None) -> Sheet:
    sheet = _start(book, "About", ("About", live.heading() if live else "This report"), (19, _TEXT_WIDTH))
    if not live:
        return _fill(sheet, about(studies))
    sheet.worksheet.page_setup.fitToHeight = 1
    fullest = [
        about([replace(studies[0], methods=methods_of(measure), adjustments=ADJUSTMENTS[:1])])
        for measure in MEASURES.values()
    ]
    heights = (max(_height(text) for _, text in versions) for versions in zip(*fullest))
    return _fill_live(sheet, live, chain(heights, repeat(LINE_HEIGHT + 1)))
