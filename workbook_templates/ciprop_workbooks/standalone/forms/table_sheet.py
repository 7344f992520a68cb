"""A sheet with a case in each row: yellow inputs, and beside them the results of the row's working."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import column_index_from_string, get_column_letter

from ...sheets.first_screen import mark_if_named
from ...xlsx.sheet_writer import Cell, Formula, Sheet
from ...xlsx.styles import AMBER, PLAIN, RED, STYLES
from ..engine.expression import Expr, Term, call, text, when
from ..engine.grid import Column, Grid
from .cell_reader import BLANK
from .form_sheet import shown
from .input_cells import InputRules

_NUMBERING_WIDTH = 4.5
# Two lines of a note, as Excel sets them.
_ROW_HEIGHT, _NOTE_LINES, _LETTERS_TO_A_DIGIT = 24, 2, 1.1
_HEADER_HEIGHT = 49
# Unlike General, this is not given up for the format of a percentage that is typed in the cell.
_SHARE_FORMAT = "0.0#######"
_NO_ANSWER, _NO_WORKING = "see Notes", "This row has lost its working cells. Use another row."


class Result(NamedTuple):
    column: Column  # of the working, with a row for each case
    heading: Formula | str
    number_format: str = ""  # empty for words
    is_prominent: bool = False
    style: str = ""  # for words that are not small print


class TableSheet:
    """Its columns go by their defined names, such as input_p2. An input's own name is what follows the prefix."""

    def __init__(
        self, title: str, widths: Mapping[str, float], rows: Sequence[Mapping[str, Any]], first_row: int
    ) -> None:
        self.title, self.widths, self.rows, self.first_row = title, widths, rows, first_row
        self.letters = {name: get_column_letter(at) for at, name in enumerate(widths, 2)}
        self.last_row = first_row + len(rows) - 1
        self._grid = Grid(title, "", len(rows), first_row)
        # Inputs and results go by position, so that sorting, moving or inserting rows cannot pair them wrongly.
        self._position = f"ROW()-ROW($A${first_row - 1})"

    def typed(self, name: str) -> Column:
        """Give an input's cells, for the working to read."""
        return Column(self._grid, "", "", None, [row.get(_own(name), "") for row in self.rows], self.letters[name])

    def add_own(self, grid: Grid, name: str, case: Expr) -> Term:
        """Add a column of working that holds what was typed in an input, or BLANK."""
        cell = self.typed(name).at(case)
        is_blank = call("TRIM", text(f"{cell}")).equals("")
        return grid.add(_own(name), call("IFERROR", call("IF", is_blank, BLANK, cell), "#"))

    def address(self, name: str, case: Expr) -> str:
        return f"{self.letters[name]}{case + (self.first_row - 1)}"

    def cells(self, first: str, last: str = "") -> str:
        return f"{self.letters[first]}{self.first_row}:{self.letters[last or first]}{self.last_row}"

    def room_in(self, name: str) -> int:
        """Give the number of letters that a column of notes can show."""
        return int(_NOTE_LINES * _LETTERS_TO_A_DIGIT * self.widths[name])

    def add_long_note(self, grid: Grid, notes: Term, room: int) -> Column:
        """Add a column of working whose last row quotes the first note of more than `room` letters, if there is one."""
        row, first = grid.given("Row", range(1, grid.rows + 1)).cell, grid.declare("The first note that is too long")
        own = call("IF", call("LEN", notes) > room, text(f"Row {row}: {notes}"), BLANK)
        grid.define(first, when((row.equals(1), own), (first.above.equals(BLANK), own), otherwise=first.above))
        return first

    def begin(self, book: Workbook, shares: Collection[str], words: Collection[str] = ()) -> Sheet:
        """Start the sheet. The inputs in `shares` may be typed as percentages, and those in `words` shrink to fit."""
        widths = [_NUMBERING_WIDTH, *self.widths.values()]
        self.sheet = Sheet(book, self.title, widths, frozen_rows=self.first_row - 1, frozen_columns=1)
        self.sheet.narrow_margins()
        self._formats = dict.fromkeys(words, "General") | dict.fromkeys(shares, _SHARE_FORMAT)
        # An empty cell takes its column's look: openpyxl saves a styled one as a number, which IronCalc reads as 0.
        for name, digits in self._formats.items():
            column = self.sheet.worksheet.column_dimensions[self.letters[name]]
            column.number_format, column.alignment = digits, STYLES["table_input"]["alignment"]
        return self.sheet

    def add_across(self, cell: Cell, height: float, to: str, start: str = "") -> None:
        """Add a row with one merged cell, which by default starts at the first input."""
        first = self.letters.get(start, "B")
        self.sheet.add([*[None] * (column_index_from_string(first) - 1), cell], height)
        self.sheet.merge(f"{first}{self.sheet.row}:{self.letters[to]}{self.sheet.row}")

    def add_help(self, how_to_use: str, long_note: Column, to: str) -> None:
        """Say how to use the table, unless a row's note needs this room."""
        note = shown(long_note, len(self.rows) - 1)
        cell = str(note.text)[1:]
        pieces = "&".join(f'"{how_to_use[at : at + 250]}"' for at in range(0, len(how_to_use), 250))
        self.add_across(
            Cell(Formula(f'=IF({cell}="{BLANK}",{pieces},{cell})', note.value.replace(BLANK, how_to_use)), "aside"),
            27,
            to,
        )
        self.sheet.highlight(f"B{self.sheet.row}", f'LEFT(B{self.sheet.row},4)="Row "', font=Font(color=AMBER))

    def add_headings(self, inputs: Mapping[str, Formula | str], results: Mapping[str, Result]) -> None:
        def heading(name: str) -> Cell:
            if name in inputs:
                return Cell(inputs[name], "header_small")
            return Cell(results[name].heading, "answer_header" if results[name].number_format else "answer_header_text")

        self.sheet.add([Cell("#", "header_small"), *map(heading, self.letters)], _HEADER_HEIGHT)
        self._headings_row = self.sheet.row

    def add_rows(self, results: Mapping[str, Result], rules: InputRules, first: str, notes: str) -> None:
        """Write the cases. Where a row has a note and no answer, its `first` result points to the `notes`."""
        sheet = self.sheet
        for at, row in enumerate(self.rows):
            cells = [
                self._result(results[name], at, results[notes] if name == first else None, name == notes)
                if name in results
                else self._input(name, row.get(_own(name)))
                for name in self.letters
            ]
            sheet.add([self._number(at, results), *cells], _ROW_HEIGHT)
        for name, letter in self.letters.items():
            sheet.name_cells(name, f"{self.title}!${letter}${self.first_row}:${letter}${self.last_row}")
        has_no_answer = f'${self.letters[first]}{self.first_row}="{_NO_ANSWER}"'
        for name in (name for name in self.letters if name not in results):
            label, message = f"{self.letters[name]}${self._headings_row}", f"${self.letters[notes]}{self.first_row}"
            mark_if_named(sheet, self.cells(name), label, message, has_no_answer)
            # Before the answer, a hint would pop up over it.
            is_after = list(self.letters).index(name) > list(self.letters).index(first)
            rules.add_list_or_hint(sheet, _own(name), self.cells(name), with_hint=is_after)
            rules.dress_column(sheet, _own(name), self.cells(name))
        for name in (first, notes):
            sheet.highlight(self.cells(name), has_no_answer, font=Font(color=RED))

    def _number(self, at: int, results: Collection[str]) -> Cell:
        row = self.sheet.row + 1
        runs = ([*names] for is_result, names in groupby(self.letters, results.__contains__) if not is_result)
        typed = ",".join(f"{self.letters[run[0]]}{row}:{self.letters[run[-1]]}{row}" for run in runs)
        return Cell(Formula(f'=IF(COUNTA({typed}),{self._position},"")', at + 1 if self.rows[at] else ""), "index")

    def _input(self, name: str, value: Any) -> Cell | None:
        if value is None:
            return None
        return Cell(value, "table_input", self._formats[name]) if name in self._formats else Cell(value, PLAIN)

    def _result(self, result: Result, at: int, notes: Result | None, is_the_notes: bool) -> Cell:
        formula, value = picked(result.column, self._position), result.column.values[at]
        if notes:
            formula = (
                f'IF({formula}&{picked(notes.column, self._position)}="","",IF({formula}="","{_NO_ANSWER}",{formula}))'
            )
            value = _NO_ANSWER if value == "" and notes.column.values[at] else value
        content = Formula(f'=IFERROR({formula},"{_NO_WORKING if is_the_notes else ""}")', value)
        if not result.number_format:
            return Cell(content, "low_note" if is_the_notes else result.style or "low_words")
        return Cell(content, "low_answer" if result.is_prominent else "low_number", result.number_format)


def _own(name: str) -> str:
    return name.partition("_")[2]


def picked(column: Column, row: str) -> str:
    return f"INDEX({column.address},{row})"
