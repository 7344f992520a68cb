"""The hidden sheets that hold a form's working."""

from itertools import pairwise

from openpyxl import Workbook

from ...sheets.lists import LISTS
from ...xlsx.sheet_writer import Cell, Sheet
from ..engine.grid import Grid

_WORKING_WIDTH, _WORKING_HEADER_HEIGHT = 14, 48


def lists_grid() -> Grid:
    return Grid(LISTS, "The names that the choices may be typed as, and the entries of their lists.", 0)


def working_sheet(book: Workbook, grid: Grid) -> Sheet:
    sheet = Sheet(book, grid.title, [_WORKING_WIDTH] * len(grid.columns), frozen_rows=grid.first_row - 1)
    # Hidden, or they would print as hundreds of pages.
    sheet.worksheet.sheet_state = "hidden"
    sheet.worksheet.sheet_view.showGridLines = True
    sheet.add([Cell(grid.about, "quiet")])
    sections = ["", *(column.section for column in grid.columns)]
    sheet.add(Cell(section, "group") if section != before else None for before, section in pairwise(sections))
    sheet.add((Cell(column.label, "header_text") for column in grid.columns), _WORKING_HEADER_HEIGHT)
    formulas = [None if column.content is None else grid.formula_in(column, grid.first_row) for column in grid.columns]
    sheet.fill_down(formulas, [column.values for column in grid.columns])
    return sheet
