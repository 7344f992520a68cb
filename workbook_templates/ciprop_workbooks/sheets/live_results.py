"""A live planner's Results: every figure of every scenario, each in a column of its own."""

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from ciprop.report.columns import NOTES

from ..xlsx.sheet_writer import Cell, Formula, Sheet
from ..xlsx.styles import RED
from .live_digits import ROW_LINE, follow_digits, formats_now
from .live_source import Live, from_a_block, unless_a_slip
from .tables import RESULTS

# Method, the confidence level and the three sizes are always first. Any other place has room for "Equivalence".
_FIRST_WIDTHS, _WIDTH, _NOTES_WIDTH, _NUMBER_WIDTH = (16, 9.5, 9, 9, 8), 9.5, 32, 7.5
_HEADER_HEIGHT, _LINE_HEIGHT, _LEAST_LINES = 50, 12, 2
_LETTERS_IN_A_LINE, _NOTE_GOES_ON = 38, "… (pick it on Report)"
_PRINT_SCALE, _ROWS_ON_A_PAGE = 71, 20


def write_live_results(book: Workbook, live: Live, scenarios: int) -> Sheet:
    """Write two blocks, and between them the notes and the scenario's number, which end the first printed page.

    The first block's own notes are hidden. Those that show are cut to fit, under a heading that names the method.
    """
    count, further = (len(live.values(part)[0]) for part in ("figures", "more_figures"))
    widths = [*_FIRST_WIDTHS, *[_WIDTH] * (count - len(_FIRST_WIDTHS)), _NOTES_WIDTH, _NUMBER_WIDTH]
    sheet = Sheet(book, RESULTS, [*widths, *[_WIDTH] * further], frozen_rows=1)
    hidden, number, start, end = map(get_column_letter, (count, len(widths), len(widths) + 1, len(sheet.widths)))
    sheet.worksheet.column_dimensions[hidden].hidden = True
    # The spare rows would print as blank pages, so the print area takes in only those that the first page holds.
    last = 1 + max(scenarios, _ROWS_ON_A_PAGE)
    _set_up_pages(sheet, f"A1:{end}{last}", len(widths))

    (header, *rows), (more_header, *more_rows) = (
        live.block(sheet, "figures"),
        live.block(sheet, "more_figures", at=start),
    )
    heading, unprinted = live.heading(), f'IF(A{last + 1}="","",". Only the first {last - 1} rows print.")'
    notes_heading = Formula(
        f'="{NOTES.label}. "&{str(heading.text)[1:]}&{unprinted}', f"{NOTES.label}. {heading.value}"
    )
    between = [Cell(notes_heading, "header_aside"), Cell("Scenario", "header_small")]
    styles = ["header_aside", *["header_small"] * (count - 1)]
    sheet.add(
        [*map(Cell, header, styles), *between, *(Cell(one, "header_small") for one in more_header)], _HEADER_HEIGHT
    )
    styles = ["live_text", "live_number", "live_solved", "live_solved", *["live_number"] * (count - 5), "live_text"]
    formats, more_formats = (formats_now(live, part) for part in ("figures", "more_figures"))
    for row, (cells, more) in enumerate(zip(rows, more_rows), 2):
        notes = _notes_that_fit(f"{hidden}{row}", cells[-1])
        numbered = from_a_block(f'IF(ISNUMBER(B{row})+ISNUMBER(C{row}),ROW()-1,"")', row - 1 if cells[0].value else "")
        sheet.add(
            [
                *map(Cell, cells, styles, formats),
                *(Cell(notes, "live_text"), Cell(numbered, "live_number")),
                *(Cell(cell, "live_number", digits) for cell, digits in zip(more, more_formats)),
            ],
            _lines_for(cells[-1].value) * _LINE_HEIGHT + 2,
        )
    follow_digits(sheet, f"A2:{hidden}{sheet.row}", "figures")
    follow_digits(sheet, f"{start}2:{end}{sheet.row}", "more_figures")
    for area in (
        f"A2:{hidden}{sheet.row}",
        f"{get_column_letter(count + 1)}2:{number}{sheet.row}",
        f"{start}2:{end}{sheet.row}",
    ):
        sheet.highlight(area, 'AND($A2<>"",$B2&$E2&$F2="")', font=Font(color=RED))
        sheet.highlight(area, '$A2<>""', border=ROW_LINE)
    return sheet


def _set_up_pages(sheet: Sheet, area: str, number_at: int) -> None:
    """Break the page after the scenario's number, and repeat that. Excel heeds a break only at a fixed scale."""
    setup, number = sheet.worksheet, get_column_letter(number_at)
    sheet.narrow_margins()
    setup.sheet_properties.pageSetUpPr.fitToPage, setup.page_setup.scale = False, _PRINT_SCALE
    setup.col_breaks.append(Break(number_at))
    setup.print_area, setup.print_title_cols = area, f"{number}:{number}"


def _lines_for(notes: object) -> int:
    """Give a row two lines, or room for the notes that it starts with, since it does not grow on recalculation."""
    return max(_LEAST_LINES, -(-len(str(notes)) // _LETTERS_IN_A_LINE))


def _notes_that_fit(cell: str, notes: Formula) -> Formula:
    """Cut a note that outgrows its row, and say where the rest of it is."""
    room = _LETTERS_IN_A_LINE * _lines_for(notes.value)
    cut = f'IF(LEN({cell})>{room},LEFT({cell},{room - len(_NOTE_GOES_ON)})&"{_NOTE_GOES_ON}",{cell})'
    return from_a_block(unless_a_slip(cell, cut), notes.value)
