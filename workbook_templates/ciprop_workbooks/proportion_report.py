"""A report on a plan for one proportion: the page that a sponsor reads, and a table of every figure."""

from collections.abc import Sequence

from openpyxl import Workbook

from ciprop.proportion.proportion_columns import numbers_of, record_of, table_column
from ciprop.proportion.proportion_report import report_of, title_of
from ciprop.proportion.proportion_results import Result
from ciprop.proportion.proportion_settings import Design
from ciprop.report.parts import TableColumn

from . import stamp
from .kind import Kind
from .rewrite.user_content import Kept
from .saving import assembled
from .sheets.design import write_stamp
from .sheets.overview import Overview
from .sheets.plot_chart import POINTS, points_sheet
from .sheets.tables import RESULTS
from .xlsx.sheet_writer import Cell, Sheet, height_for, width_of
from .xlsx.styles import format_of

# A hidden sheet, which holds only the stamp.
_MARK = "OneProportion"
SHEETS = (stamp.OVERVIEW, RESULTS, POINTS, _MARK)
_NOTES_WIDTH, _HEADER_HEIGHT = 30, 48

KIND = Kind(
    "a report on one proportion",
    marks=(stamp.FORMAT_NAME, _MARK),
    instead_of_reading="To change its plan, run ciprop proportion again.",
)


def proportion_workbook(design: Design, results: Sequence[Result], kept: Kept | None) -> bytes:
    return assembled(lambda book: _write_report(book, design, results), kept)


def _write_report(book: Workbook, design: Design, results: Sequence[Result]) -> list[Sheet]:
    overview = Overview(book, stamp.OVERVIEW, report_of(design, results))
    table, points = _write_results(book, design, results), points_sheet(book)
    overview.write(points)
    mark = Sheet(book, _MARK, [30, 40])
    mark.worksheet.sheet_state = "hidden"
    write_stamp(mark, SHEETS, label_at=0, value_at=1)
    return [overview.sheet, table, points, mark]


def _width(column: TableColumn) -> float:
    """Fit the cells and the heading's longest word, so that the page prints as large as it can."""
    digits = f",.{column.digits.decimals or 0}f" if column.digits else ""
    cells = (format(cell, digits) for cell in column.cells if cell is not None)
    return max(map(width_of, (*column.heading.split(), *cells))) + (2 if column.digits else 3)


def _write_results(book: Workbook, design: Design, results: Sequence[Result]) -> Sheet:
    records = list(map(record_of, results))
    # A workbook gives one number to enrol.
    apart = ("notes", "n_enrolled") if "cluster_size" in design.series else ("notes",)
    keys = (key for key in records[0] if key not in apart and any(record[key] is not None for record in records))
    columns = [numbers_of(records), *(table_column(key, records, rounded=False) for key in keys)]
    sheet = Sheet(book, RESULTS, [*map(_width, columns), _NOTES_WIDTH], frozen_rows=1)
    sheet.head_pages(title_of(design))
    headings = (Cell(column.heading, "header" if column.digits else "header_text") for column in columns)
    sheet.add([*headings, Cell("Notes", "header_text")], _HEADER_HEIGHT)
    looks = [("number" if column.digits else "text", format_of(column.digits)) for column in columns]
    for record, *row in zip(records, *(column.cells for column in columns)):
        cells = [*(Cell(value, *look) for value, look in zip(row, looks)), Cell(record["notes"], "note")]
        sheet.add(cells, height_for(record["notes"], _NOTES_WIDTH), ruled=True)
    return sheet
