"""Results and Dropout: one row for each scenario, under one header row."""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Border, Font, Side
from openpyxl.utils import get_column_letter

from ciprop.planning.rows import Row
from ciprop.report.columns import NOTES, Column, Kind

from ..live_source import Live
from ..sheet import Cell, Formula, Sheet, height_for
from ..styles import ADAPTIVE_FORMAT, RED, RULE, number_format

_HEADER_HEIGHT = 33
_NOTES_WIDTH, _LIVE_NOTES_WIDTH, _LIVE_ROW_HEIGHT = 46, 68, 27
_FITS_UPRIGHT = 150
_STRONG = ("n1", "n2", "n1_enrolled", "n2_enrolled")


def _style(column: Column | None) -> str:
    if column is NOTES:
        return "note"
    if column and column.kind in (Kind.TEXT, Kind.CARRIED):
        return "text"
    return "solved" if column and column.key in _STRONG else "number"


def _header_style(column: Column | None) -> str:
    return "header_text" if _style(column) in ("note", "text") else "header"


def fitted_widths(columns: Sequence[Column], rows: Sequence[Row]) -> list[float]:
    def longest(column: Column) -> int:
        values = [value for row in rows if (value := column.value(row)) is not None]
        if column.kind in (Kind.TYPED, Kind.COMPUTED):
            largest = max((abs(value) for value in values if isinstance(value, float)), default=0)
            return min(len(f"{largest:.0f}"), 9) + len(number_format(column, rows))
        return min(max((len(str(value)) for value in values), default=0), _NOTES_WIDTH)

    def width(column: Column) -> float:
        needed = max(longest(column), *map(len, column.label.split()), 4) + 3
        # A label that only just fits on one line would touch its neighbour.
        return max(needed, len(column.label) + 2) if len(column.label) <= needed + 1 else needed

    return list(map(width, columns))


def add_table(sheet: Sheet, columns: Sequence[Column], rows: Sequence[Row]) -> None:
    sheet.add([Cell(column.label, _header_style(column)) for column in columns], _HEADER_HEIGHT)
    looks = [(column, _style(column), number_format(column, rows)) for column in columns]
    for row in rows:
        height = height_for(row["notes"], _NOTES_WIDTH * 1.1, 13.5) if row["notes"] and columns[-1] is NOTES else None
        sheet.add([Cell(column.value(row), style, digits) for column, style, digits in looks], height, ruled=True)


def add_definitions(sheet: Sheet, columns: Sequence[Column]) -> None:
    sheet.add([Cell()] * len(columns), ruled=True)
    # The terms overflow into as many empty cells as they need.
    spare = next(count for count in range(1, len(columns)) if sum(sheet.widths[:count]) >= 17)
    for column in columns:
        if column.definition:
            sheet.add([Cell(column.label, "term"), *[None] * (spare - 1), Cell(column.definition, "quiet")], 13)


def write_table(book: Workbook, title: str, columns: Sequence[Column], rows: Sequence[Row]) -> Sheet:
    widths = fitted_widths(columns, rows)
    sheet = Sheet(book, title, widths, frozen_rows=1, landscape=sum(widths) > _FITS_UPRIGHT)
    add_table(sheet, columns, rows)
    add_definitions(sheet, columns)
    return sheet


def live_widths(columns: Sequence[Column | None]) -> list[float]:
    widths = {"method": 31, "notes": _LIVE_NOTES_WIDTH, "confidence": 13}
    return [widths.get(column.key if column else "", 12) for column in columns]


def add_live_table(sheet: Sheet, columns: Sequence[Column | None], block: Sequence[Sequence[Formula]]) -> None:
    header, *body = block
    sheet.add([Cell(cell, _header_style(column)) for cell, column in zip(header, columns)], _HEADER_HEIGHT)
    first = sheet.row + 1
    looks = [(_style(column), number_format(column, None) if column else ADAPTIVE_FORMAT) for column in columns]
    # Rows do not grow on recalculation, so each has room for two lines of notes.
    height = _LIVE_ROW_HEIGHT if columns[-1] is NOTES else None
    for cells in body:
        sheet.add([Cell(cell, *look) for cell, look in zip(cells, looks)], height)
    area = f"A{first}:{get_column_letter(len(columns))}{sheet.row}"
    sheet.highlight(area, f'AND($A{first}<>"",$B{first}&$E{first}&$F{first}="")', font=Font(color=RED))
    sheet.highlight(area, f'$A{first}<>""', border=Border(bottom=Side("thin", color=RULE)))


def write_live_table(book: Workbook, title: str, columns: Sequence[Column | None], live: Live) -> Sheet:
    sheet = Sheet(book, title, live_widths(columns), frozen_rows=1)
    add_live_table(sheet, columns, live.block(sheet, title.lower()))
    return sheet
