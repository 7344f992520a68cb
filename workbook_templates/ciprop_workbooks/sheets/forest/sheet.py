"""The Forest Plot sheet: each row's name and counts, its line, and its figures, across the width of a page."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import get_column_letter

from ciprop._numbers import percent
from ciprop.files.counts.counted import Reading
from ciprop.files.counts.spellings import label_of
from ciprop.intervals.designs import STRATIFIED
from ciprop.report.interval_records import Analysis, Entry
from ciprop.report.interval_statement import events_and_sizes
from ciprop.typed.text import folded, one_line, shown

from ...xlsx.sheet_writer import LINE_HEIGHT, Cell, Sheet, width_of
from ..plot_chart import points_sheet
from . import words
from .chart import AXIS_ROWS, forest_chart
from .scale import Digits, Squares, axis_for
from .words import LONGEST_NAME, Captions

_MOST_SHOWN = 300
_ROW_HEIGHT = 18
_PLOT_COLUMN, _NARROWEST_PLOT = 3, 32
_NAMING_HEADINGS = ("study", "trial", "name", "author", "studlab", "site")


class _Page(NamedTuple):
    width: int  # in characters. Printing shrinks a sheet to fit the paper, but never enlarges it
    rows: int  # beside the title, the headings, the axis and the notes, on A4 or Letter
    landscape: bool


_UPRIGHT, _ON_ITS_SIDE = _Page(100, 28, landscape=False), _Page(140, 17, landscape=True)


class _Line(NamedTuple):
    """A line of the plot: an interval, or without an entry a section's heading or a gap."""

    texts: tuple[str, ...] = ()  # the name, both groups' counts, the estimate, the interval and any weight
    entry: Entry | None = None

    @property
    def is_common(self) -> bool:
        return self.entry is not None and self.entry.is_common


def forest_sheets(
    book: Workbook, analysis: Analysis, reading: Reading, entries: Sequence[Entry], captions: Captions
) -> list[Sheet]:
    # The common effect's own row gives the totals.
    entries = [entry for entry in entries if not entry.row.is_total]
    shown_entries = entries[:_MOST_SHOWN]
    records = [entry.record for entry in shown_entries]
    axis, squares = axis_for(analysis.measure, records), Squares(analysis.design, shown_entries)
    headings = words.headings(analysis, reading)
    lines = list(_lines(analysis, shown_entries, Digits(analysis.measure, records)))
    page, widths = _page_and_widths(headings, lines)
    sheet, points = Sheet(book, "Forest Plot", widths, landscape=page.landscape), points_sheet(book)
    sheet.worksheet.sheet_view.tabSelected = True
    # Counts such as 6/30 would be marked too, as dates.
    sheet.has_numbers_as_text = True
    sheet.banner(captions.title or words.usual_title(analysis, reading), "title", 28)
    sheet.worksheet.print_title_rows = "1:1"
    heading_lines = max(heading.count("\n") for heading in headings) + 1
    for number, some in enumerate(_pages(lines, page.rows)):
        if number:
            sheet.break_page()
        sheet.add(_cells(headings, "header_text", "header"), heading_lines * LINE_HEIGHT + 4)
        chart = forest_chart(analysis.measure, [line.entry for line in some], axis, squares.side, points)
        top, bottom = sheet.row, sheet.row + len(some) + AXIS_ROWS
        corners = AnchorMarker(_PLOT_COLUMN, 0, top, 0), AnchorMarker(_PLOT_COLUMN + 1, 0, bottom, 0)
        chart.anchor = TwoCellAnchor("twoCell", *corners)
        sheet.worksheet.add_chart(chart)
        _add_lines(sheet, some)
        if captions.better:
            sides = Cell(words.favours(analysis, reading, captions.better), "axis_title")
            sheet.add([*[None] * _PLOT_COLUMN, sides], _ROW_HEIGHT)
    sheet.banner(" ".join(words.notes(analysis, axis, squares, shown_entries, len(entries))), "note")
    sheet.worksheet.print_area = f"A1:{get_column_letter(len(widths))}{sheet.row}"
    return [sheet, points]


def _page_and_widths(headings: Sequence[str], lines: Sequence[_Line]) -> tuple[_Page, list[int]]:
    """Choose the page and the columns' widths. Only long names turn a page on its side, where it holds fewer rows."""
    needed = [max(map(width_of, column)) + 2 for column in zip(*(line.texts for line in lines if line.entry))]
    page = _UPRIGHT if sum(needed[:5]) + _NARROWEST_PLOT < _UPRIGHT.width else _ON_ITS_SIDE
    widths = [max(width, *(width_of(part) + 2 for part in one.split("\n"))) for width, one in zip(needed, headings)]
    if any(line.is_common for line in lines):
        # Its row is in bold.
        widths[1:] = (width + 1 for width in widths[1:])
    widths.insert(_PLOT_COLUMN, max(page.width - sum(widths), _NARROWEST_PLOT))
    return page, widths


def _naming_column(entries: Sequence[Entry]) -> str | None:
    """Choose the file's own column that best tells its rows apart."""
    rows = [entry.row.carried for entry in entries]

    def merit(column: str) -> tuple[bool, bool, int]:
        labels = {label_of(row[column]) for row in rows} - {""}
        is_words = any(char.isalpha() for label in labels for char in label)
        return bool(labels) and folded(column) in _NAMING_HEADINGS, is_words, len(labels)

    return max(rows[0], key=merit, default=None)


def _lines(analysis: Analysis, entries: Sequence[Entry], digits: Digits) -> Iterator[_Line]:
    column, number, section = _naming_column(entries), 0, ""
    weighted = {entry.row.section for entry in entries if entry.pooling.mh_weight is not None}
    for _, same_row in groupby(entries, lambda entry: id(entry.row)):
        cases, number = list(same_row), number + 1
        row = cases[0].row
        if row.section != section:
            yield from [_Line(), _Line((row.section,))] if number > 1 else [_Line((row.section,))]
            section = row.section
        name = row.name or (column and label_of(row.carried[column])) or (f"Row {number}" if row.carried else "")
        for entry in cases:
            parts = [one_line(name, LONGEST_NAME)] if name else []
            if len({one.method for one in cases}) > 1 or not name:
                parts.append(entry.method.key if name else entry.method.name)
            if len(analysis.levels) > 1:
                parts.append(percent(entry.record["confidence"]))
            weight = [_weight(entry) if section in weighted else ""] if analysis.design is STRATIFIED else []
            yield _Line((", ".join(parts), *_counts(analysis, entry), *_figures(entry, digits), *weight), entry)


def _counts(analysis: Analysis, entry: Entry) -> tuple[str, str]:
    if None in entry.row.counts:
        return "", ""
    x1, n1, x2, n2 = map(shown, events_and_sizes(analysis.design, entry.row))
    return f"{x1}/{n1}", f"{x2}/{n2}"


def _weight(entry: Entry) -> str:
    weight = 1 if entry.is_common else entry.pooling.mh_weight
    if weight is None:
        return ""
    return "<0.1%" if 0 < weight < 0.0005 else f"{weight:.1%}"


def _figures(entry: Entry, digits: Digits) -> tuple[str, str]:
    estimate, lower, upper = (entry.record[key] for key in ("estimate", "lower", "upper"))
    if lower is None:
        return "", "left out" if entry.row.left_out else "not computed"
    middle, low, high = digits(estimate or 0, lower, upper)
    return "undefined" if estimate is None else middle, f"{low} to {high}"


def _pages(lines: Sequence[_Line], rows: int) -> Iterator[Sequence[_Line]]:
    """A page ends between sections where it can. Otherwise a common effect keeps a stratum with it."""
    while len(lines) > rows:
        if gaps := [at for at, line in enumerate(lines[: rows + 1]) if not line.texts]:
            end, start = gaps[-1], gaps[-1] + 1
        else:
            end = start = max((at for at in range(1, rows + 1) if not lines[at].is_common), default=rows)
        yield lines[:end]
        lines = lines[start:]
    yield lines


def _cells(texts: Sequence[str], name_style: str, number_style: str) -> list[Cell]:
    name, *numbers = texts
    cells = [Cell(name, name_style), *(Cell(text, number_style) for text in numbers)]
    cells.insert(_PLOT_COLUMN, Cell(None, number_style))
    return cells


def _add_lines(sheet: Sheet, lines: Sequence[_Line]) -> None:
    """Add a page's lines, and the rows of its axis. Heterogeneity takes the gap under a common effect."""
    above = _Line()
    for line in lines:
        if line.is_common:
            sheet.add(_cells(line.texts, "group", "solved"), _ROW_HEIGHT, ruled=not above.is_common)
        elif line.entry:
            sheet.add(_cells(line.texts, "text", "number"), _ROW_HEIGHT)
        elif line.texts:
            sheet.add([Cell(one_line(text, 2 * LONGEST_NAME), "heading") for text in line.texts], _ROW_HEIGHT)
        else:
            sheet.add(_heterogeneity(above, " ", "quiet", "doubt"), _ROW_HEIGHT)
        above = line
    # At the foot of a page, that gap is beside the axis.
    sheet.add(beside_axis := _heterogeneity(above, "\n", "top_note", "top_doubt"), _ROW_HEIGHT)
    if beside_axis:
        sheet.merge(f"A{sheet.row}:{get_column_letter(_PLOT_COLUMN)}{sheet.row + AXIS_ROWS - 1}")
    for _ in range(AXIS_ROWS - 1):
        sheet.add(height=_ROW_HEIGHT)


def _heterogeneity(line: _Line, separator: str, style: str, style_of_a_doubt: str) -> list[Cell]:
    """Give the cell that follows a common effect, and none after any other line."""
    if not line.entry or not line.is_common or line.entry.row.fault:
        return []
    pooling = line.entry.pooling
    return [Cell(separator.join(words.heterogeneity(pooling)), style_of_a_doubt if pooling.is_doubtful else style)]
