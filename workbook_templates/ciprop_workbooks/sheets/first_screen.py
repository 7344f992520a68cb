"""The sheet that either kind of planner opens on: the answer on top, and under it the inputs, a plot and a statement.

The answer's rows are frozen. They and the next `ROWS_IN_VIEW` fit in 1,200 by 460 pixels, as on a small laptop.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Font
from openpyxl.utils import column_index_from_string

from ciprop.wording.labels import quoted

from ..xlsx.charts import Cells, curve_with_mark
from ..xlsx.sheet_writer import Cell, Formula, Sheet
from ..xlsx.styles import AMBER, DOUBT_LOOK, RED, SLIP_LOOK, WITH_THOUSANDS
from .tables import keep_unflattered

# KEY is hidden. It holds each setting's fixed name, by which the value beside it is read whatever its label says.
LABEL, KEY, VALUE, PLOT_FIRST, PLOT_LAST, STATEMENT = "ABCEJL"
PLOT_COLUMNS = "EFGHIJ"
_WIDTHS = (35, 20, 27, 2, 14, 7.5, 7.5, 9, 9, 7.5, 2, 41)
_TITLE_ROW, HEADLINE_ROW, *_LINE_ROWS, _MESSAGE_ROW, HEADINGS_ROW, FIRST_INPUT_ROW = range(1, 8)
_FIGURE_COLUMNS = (("E", "F"), ("G", "H"), ("I", "J"))
FIRST_OF_THREE_FIGURES = f"E{HEADLINE_ROW}"
ROWS_IN_VIEW = 14
LAST_ROW_IN_VIEW = HEADINGS_ROW + ROWS_IN_VIEW
_HEIGHTS = {_TITLE_ROW: 19.5, HEADLINE_ROW: 26.25, _MESSAGE_ROW: 38.25}
# The message has three lines as Excel sets them, which is looser than Calc does.
_ROW_HEIGHT, _HEIGHT_OF_INPUTS, _PIXEL = 15, 216, 0.75
# Room for the longest statement, with its notes. A usual one ends within the first screen.
LAST_STATEMENT_ROW = 30
ANSWER_NAMES = ("answer_n1", "answer_n2", "answer_power", "answer_message", "answer_statement")
_NO_ANSWER, _MESSAGE = f'$G${HEADLINE_ROW}=""', f"${LABEL}${_MESSAGE_ROW}"


class Figure(NamedTuple):
    """A large number beside the headline."""

    name: str
    caption: Formula | str
    value: Formula
    number_format: str


class Answer(NamedTuple):
    """The cells of a planner's answer. `n1` is empty text when there is none."""

    n1: Formula
    n2: Formula
    n1_caption: Formula | str
    n2_caption: Formula | str
    headline: Formula
    enrolment: Formula
    expected: Formula
    message: Formula
    statement: Formula
    power: Formula | None = None


class Curve(NamedTuple):
    title: Formula | str
    x_label: Formula | str
    line: tuple[Cells, Cells]
    mark: tuple[Cells, Cells]
    is_chance: bool = False  # in percent, so that its axis ends at 100


def mark_if_named(sheet: Sheet, cells: str, label: str, message: str, has_no_answer: str) -> None:
    """Cells that a message names turn red if there is no answer, and otherwise amber. All but `cells` are formulas."""
    is_named = 'ISNUMBER(FIND("{}",{}))'.format(quoted(f'"&{label}&"'), message)
    sheet.highlight(cells, f"AND({has_no_answer},{is_named})", **SLIP_LOOK)
    sheet.highlight(cells, is_named, **DOUBT_LOOK)


class FirstScreen:
    """Cells may be put in any order. `finish` writes them."""

    # Goes before the names of the answer's cells, in a workbook with several forms.
    prefix = ""

    def __init__(self, book: Workbook, title: str, landscape: bool, inputs_in_view: int = ROWS_IN_VIEW) -> None:
        """Begin the sheet. More than `ROWS_IN_VIEW` inputs are brought into view by making their rows lower."""
        self.sheet = Sheet(book, title, _WIDTHS, frozen_rows=_MESSAGE_ROW, landscape=landscape)
        self.last_row_in_view = HEADINGS_ROW + inputs_in_view
        height = _PIXEL * (_HEIGHT_OF_INPUTS / inputs_in_view // _PIXEL)
        self.heights = _HEIGHTS | dict.fromkeys(range(FIRST_INPUT_ROW, self.last_row_in_view + 1), height)
        self._rows: dict[int, dict[int, Cell]] = defaultdict(dict)
        self.hide(KEY)
        self.sheet.print_on_one_page()
        self.sheet.narrow_margins()
        for selection in self.sheet.worksheet.sheet_view.selection:
            selection.activeCell = selection.sqref = f"{VALUE}{FIRST_INPUT_ROW}"

    def hide(self, column: str) -> None:
        self.sheet.worksheet.column_dimensions[column].hidden = True

    def put(self, column: str, row: int, cell: Cell, to: str = "", down_to: int = 0, name: str = "") -> None:
        """Place a cell. `to` and `down_to` are the last column and row, if it is merged."""
        self._rows[row][column_index_from_string(column)] = cell
        if to or down_to:
            self.sheet.merge(f"{column}{row}:{to or column}{down_to or row}")
        if name:
            self.sheet.name(self.prefix + name, column, row)

    def show_answer(
        self, title: Formula | str, how_to_use: str, answer: Answer, last_row: int = LAST_STATEMENT_ROW
    ) -> None:
        figures = [
            Figure("answer_n1", answer.n1_caption, answer.n1, WITH_THOUSANDS),
            Figure("answer_n2", answer.n2_caption, answer.n2, WITH_THOUSANDS),
        ]
        if answer.power:
            figures.insert(0, Figure("answer_power", "Power", answer.power, "0.0%"))
            keep_unflattered(self.sheet, FIRST_OF_THREE_FIGURES, as_percent=True)
        self.show_panel(
            title, how_to_use, answer.headline, figures, (answer.enrolment, answer.expected), answer.message
        )
        self.show_statement("For the protocol", answer.statement, last_row)

    def show_panel(
        self,
        title: Formula | str,
        how_to_use: str,
        headline: Formula,
        figures: Sequence[Figure],
        lines: tuple[Formula, Formula],
        message: Formula,
    ) -> None:
        """Fill the frozen rows. The last two `figures` are the groups', and are empty text when there is no answer."""
        places = _FIGURE_COLUMNS[-len(figures) :]
        end = chr(ord(places[0][0]) - 1)
        self.put(LABEL, _TITLE_ROW, Cell(title, "band"), to=end)
        self.put(LABEL, HEADLINE_ROW, Cell(headline, "headline"), to=end)
        for (first, last), (name, caption, value, number_format) in zip(places, figures):
            self.put(first, _TITLE_ROW, Cell(caption, "band_caption"), to=last)
            self.put(first, HEADLINE_ROW, Cell(value, "large_number", number_format), to=last, name=name)
        for row, line, style in zip(_LINE_ROWS, lines, ("panel_strong", "panel")):
            self.put(LABEL, row, Cell(line, style), to=PLOT_LAST)
        self.put(LABEL, _MESSAGE_ROW, Cell(message, "message"), to=PLOT_LAST, name="answer_message")
        self.put(STATEMENT, _TITLE_ROW, Cell(how_to_use, "aside"), down_to=_MESSAGE_ROW)
        self.sheet.highlight(f"{LABEL}{HEADLINE_ROW}", _NO_ANSWER, font=Font(color=RED))
        self.sheet.highlight(f"{LABEL}{_MESSAGE_ROW}", _NO_ANSWER, font=Font(color=RED), fill=SLIP_LOOK["fill"])
        self.sheet.highlight(f"{LABEL}{_MESSAGE_ROW}", f'{_MESSAGE}<>""', font=Font(color=AMBER))

    def show_statement(self, heading: str, statement: Formula, last_row: int) -> None:
        self.put(STATEMENT, HEADINGS_ROW, Cell(heading, "section"))
        self.put(STATEMENT, FIRST_INPUT_ROW, Cell(statement, "paragraph"), down_to=last_row, name="answer_statement")

    def show_curve(self, curve: Curve, last_row: int) -> None:
        """Draw the plot. Its titles are cells, because Calc does not update a chart's own."""
        self.put(PLOT_FIRST, HEADINGS_ROW, Cell(curve.title, "section"), to=PLOT_LAST)
        self.put(PLOT_FIRST, last_row, Cell(curve.x_label, "axis_title"), to=PLOT_LAST)
        chart = curve_with_mark(curve.line, curve.mark)
        chart.y_axis.scaling.max = 100 if curve.is_chance else None
        first, last = map(column_index_from_string, (PLOT_FIRST, PLOT_LAST))
        chart.anchor = TwoCellAnchor(
            _from=AnchorMarker(col=first - 1, row=HEADINGS_ROW), to=AnchorMarker(col=last, row=last_row - 1)
        )
        self.sheet.worksheet.add_chart(chart)

    def add_heading(self, row: int, words: str, to: str = VALUE) -> None:
        # Not merged: a live planner passes these rows to the add-in, and a merged cell is read in each of its columns.
        for column in range(1, column_index_from_string(to) + 1):
            self._rows[row][column] = Cell(words if column == 1 else None, "section")

    def add_label(self, row: int, label: Formula | str, key: str) -> None:
        """Label an input's row.

        Call it before adding other rules to the row's value: the first rule that holds decides a cell's look.
        """
        self.put(LABEL, row, Cell(label, "input_label"))
        self.put(KEY, row, Cell(key, "quiet"))
        mark_if_named(self.sheet, f"{VALUE}{row}", f"${LABEL}${row}", _MESSAGE, _NO_ANSWER)

    def finish(self) -> Sheet:
        for row in range(1, max(*self._rows, LAST_STATEMENT_ROW) + 1):
            cells = self._rows[row]
            self.sheet.add(map(cells.get, range(1, max(cells, default=0) + 1)), self.heights.get(row, _ROW_HEIGHT))
        return self.sheet
