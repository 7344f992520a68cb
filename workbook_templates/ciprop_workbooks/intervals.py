"""A workbook of observed intervals: the table, and a forest plot."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break

from ciprop._numbers import decimals_for, infinity
from ciprop.files.counts.count_table import COUNT_HEADINGS, RIVAL_HEADINGS
from ciprop.files.counts.counted import Reading
from ciprop.files.counts.pair_table import PAIR_HEADINGS
from ciprop.report.interval_records import LIMITS, Analysis, Entry, giving_way
from ciprop.report.page_heading import heading_of
from ciprop.typed.text import folded

from .kind import Kind
from .rewrite.user_content import Kept
from .saving import assembled
from .sheets.forest.sheet import forest_sheets
from .sheets.forest.words import Captions
from .stamp import INTERVALS
from .xlsx.sheet_writer import Cell, Sheet, height_for, width_of
from .xlsx.styles import digits_format

KIND = Kind("a workbook of intervals", marks=(INTERVALS,))

_TEXT_WIDTH, _NUMBER_WIDTH = 44, 9
_BOLD = {"number": "solved", "text": "group"}
_LABELS = {
    "scope": "Scope",
    "method": "Method",
    "confidence": "Confidence Level",
    "deff": "Design Effect",
    "lower": "Lower Limit",
    "upper": "Upper Limit",
    "nnt": "NNT",
    "nnt_interval": "NNT Interval",
    "notes": "Notes",
    "p_value": "P-Value",
    "q": "Q",
    "q_p_value": "Q P-Value",
    "i_squared": "I-Squared",
    "mh_weight": "MH Weight",
    "null": "Null Value",
}
_WIDEST_PAGE, _SCALE_FOR_8_POINTS = 185, 73  # in characters, and in percent
_P_VALUE_FORMAT = '[<0.0001]"<0.0001";0.0000'


class _Column(NamedTuple):
    heading: str
    values: list[object]
    style: str
    number_format: str = "General"

    def width(self) -> float:
        is_rounded = self.number_format != "General"
        longest = _NUMBER_WIDTH if is_rounded else max(len(str(value or "")) for value in self.values[:1000])
        return min(max([longest, *map(width_of, self.heading.split())]) + 4, _TEXT_WIDTH)


def intervals_workbook(
    analysis: Analysis, reading: Reading, entries: Sequence[Entry], captions: Captions, kept: Kept | None
) -> bytes:
    def write(book: Workbook) -> list[Sheet]:
        table = _table(book, analysis, entries, _count_headings(entries, kept))
        plot, points = forest_sheets(book, analysis, reading, entries, captions)
        caption = heading_of([analysis.measure], analysis.methods, analysis.levels, [analysis.interval])
        table.head_pages(caption, captions.title)
        plot.head_pages(caption)
        return [table, plot, points]

    # The table stays the first sheet, which is the one that other programs read.
    return assembled(write, kept, opens_on=1)


def _count_headings(entries: Sequence[Entry], kept: Kept | None) -> Mapping[str, str]:
    """Give the counts headings in words, unless they must keep their keys, such as x1.

    They must where the user's formulas may look them up by those, or where the file has such words of its own.
    """
    old = kept.work.layout.sheets.get(INTERVALS) if kept and kept.work else None
    in_words = COUNT_HEADINGS | PAIR_HEADINGS
    had_keys = old is not None and not in_words.keys().isdisjoint(old.headings.values())
    return {} if had_keys or RIVAL_HEADINGS.intersection(map(folded, entries[0].row.carried)) else in_words


def _table(book: Workbook, analysis: Analysis, entries: Sequence[Entry], counts: Mapping[str, str]) -> Sheet:
    columns = list(_columns(analysis, entries, counts))
    sheet = Sheet(book, INTERVALS, [column.width() for column in columns], frozen_rows=1)
    if sum(sheet.widths) > _WIDEST_PAGE:
        _print_across_pages(sheet, max(at for at, one in enumerate(columns) if one.style == "note"))
    height = max(33, *(height_for(one.heading, width - 2) for one, width in zip(columns, sheet.widths)))
    sheet.add([Cell(one.heading, "header" if one.style == "number" else "header_text") for one in columns], height)
    for at, entry in enumerate(entries):
        longest = max((str(one.values[at] or "") for one in columns if one.style == "note"), key=len)
        cells = [
            Cell(one.values[at], _BOLD.get(one.style, one.style) if entry.is_common else one.style, one.number_format)
            for one in columns
        ]
        sheet.add(cells, height_for(longest, _TEXT_WIDTH, 13.5) if len(longest) > _TEXT_WIDTH else None, ruled=True)
    return sheet


def _print_across_pages(sheet: Sheet, columns_before_notes: int) -> None:
    """Start a second page at the notes, so that an estimate keeps its limits and the type stays legible."""
    worksheet = sheet.worksheet
    worksheet.sheet_properties.pageSetUpPr.fitToPage = False
    worksheet.page_setup.scale, worksheet.print_title_cols = _SCALE_FOR_8_POINTS, "A:A"
    worksheet.col_breaks.append(Break(id=columns_before_notes))


def _columns(analysis: Analysis, entries: Sequence[Entry], counts: Mapping[str, str]) -> Iterator[_Column]:
    carried = analysis.carried_names(list(entries[0].row.carried)).values()
    yield from (_Column(name, [entry.record[name] for entry in entries], "text") for name in carried)

    decimals = decimals_for((entry.record[key] for entry in entries for key in LIMITS), typed=False)
    formats = dict.fromkeys(LIMITS, digits_format(decimals, bool(analysis.measure.one_minus)))
    formats |= {"nnt": "0.0", "q": "0.00", "i_squared": "0%", "mh_weight": "0.0%"}
    formats |= dict.fromkeys(("p_value", "q_p_value"), _P_VALUE_FORMAT)
    styles = {"scope": "text", "method": "text", "nnt_interval": "note", "notes": "note"}
    labels = {**_LABELS, **counts, "estimate": analysis.measure.label}
    for key in (*analysis.design.counts, *analysis.keys, *analysis.later_keys):
        if key not in ("measure", "interval"):
            heading = labels.get(key, key)
            yield _Column(
                giving_way(heading, carried, folded) if key in analysis.later_keys else heading,
                [_value(analysis, entry, key) for entry in entries],
                styles.get(key, "number"),
                formats.get(key, "General"),
            )


def _value(analysis: Analysis, entry: Entry, key: str) -> object:
    if key == "method":
        return entry.method.label
    found = (analysis.later_values(entry.p_value, entry.pooling) if key in analysis.later_keys else entry.record)[key]
    if found is None:
        return "undefined" if key == "estimate" and entry.record["lower"] is not None else None
    if key == "p_value" and analysis.is_over_half(found):
        return ">0.5"
    return infinity(found) if found in (math.inf, -math.inf) else found
