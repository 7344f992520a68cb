"""The settings in a workbook that is no standalone form: a Design sheet, or a table of scenarios."""

from collections.abc import Iterator

from ciprop.files.headed_table import Line, read_table
from ciprop.files.scenario_table import SCENARIOS

from .. import stamp
from .book import Book, Settings
from .design_sheet import design_settings, is_design


def settings_in(book: Book, remarks: list[str]) -> Settings:
    if is_design(book):
        return design_settings(book, remarks)
    lines = (
        _without_numbers(book.lines)
        if book.stamp
        else book.sheets.unmerged(book.chosen or book.sheets.table_sheet(SCENARIOS, stamp.SCENARIOS))
    )
    unstamped = (line for line in lines if not any(label in line.cells for label in stamp.LABELS))
    table = read_table(unstamped, SCENARIOS, decimal_comma=False, ragged=True)
    return book.as_ours(table) if book.stamp else table


def _without_numbers(lines: list[Line]) -> Iterator[Line]:
    at = None
    for number, cells in lines:
        if at is None and stamp.NUMBERS_LABEL in cells:
            at = cells.index(stamp.NUMBERS_LABEL)
        is_stamp = any(label in cells for label in stamp.LABELS)
        yield Line(number, [None if column == at and not is_stamp else cell for column, cell in enumerate(cells)])
