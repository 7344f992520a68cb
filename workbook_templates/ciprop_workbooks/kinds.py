"""Every kind of workbook."""

from ciprop.errors import InputError
from ciprop.files.workbook_cells import Sheets

from . import intervals, live, proportion_report, report
from .read.book import Book, Settings
from .read.settings import settings_in
from .standalone import counts, power, precision, proportion

KINDS = (
    report.KIND,
    live.KIND,
    intervals.KIND,
    proportion_report.KIND,
    precision.KIND,
    power.KIND,
    counts.KIND,
    proportion.KIND,
)


def read_settings(sheets: Sheets, chosen: str | None, remarks: list[str]) -> Settings:
    """Read a form of ours, a Design sheet or a table of scenarios. `chosen` is the sheet, if the user named one."""
    book = Book(sheets, chosen)
    for kind in KINDS:
        if (found := kind.read_back(book)) is not None:
            return found
    return settings_in(book, remarks)


def refuse_unreadable_kinds(sheets: Sheets) -> None:
    for kind in KINDS:
        if kind.instead_of_reading and all(sheets.named(mark) or mark in sheets.titles for mark in kind.marks):
            raise InputError(f"it is {kind.noun}. {kind.instead_of_reading}")
