"""Writing a sheet row by row, which lets a large table stream instead of sitting in memory."""

import datetime
import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell as OpenpyxlCell
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Protection
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE, NumberFormat
from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from ciprop._version import __version__
from ciprop.typed.text import one_line

from .styles import OVERLINED, PLAIN, STYLES, TEXT_FORMAT

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"[-+]?[\d.,]+%?")
_CONTROL_PICTURES = 0x2400
# openpyxl leaves out a protection that equals the default, and the cell would then follow the Normal style.
_LOCKED = Protection(locked=True)
vars(_LOCKED)["hidden"] = None
_LAST_COLUMN, _USUAL_WIDTH = 16_384, 9.14
LINE_HEIGHT = 15
_TALLEST_ROW = 409
_LONGEST_CAPTION, _LONGEST_TITLE = 210, 70


class Formula(NamedTuple):
    """The only way to write a formula: a plain string is always text."""

    text: str | None  # None in all but the first cell of an array formula
    value: Any
    array: str = ""


class Cell(NamedTuple):
    value: Any = None
    style: str = "text"
    number_format: str = "General"


class FilledDown(NamedTuple):
    first_row: int
    formulas: Sequence[str | None]  # each column's, as in the first row; None where it holds plain values
    columns: Sequence[Sequence[Any]]


def storable(text: str) -> str:
    """Make text safe for the file. XML cannot hold control characters, so they become their visible symbols."""
    text = _NOT_IN_XML.sub(lambda found: chr(_CONTROL_PICTURES + ord(found[0])) if found[0] < " " else "\ufffd", text)
    # Spreadsheets would decode _x0041_ as a character.
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)


def height_for(text: object, width: float, line: float = LINE_HEIGHT) -> float:
    """A row height that shows wrapped text, with some air; spreadsheets do not fit merged cells themselves."""
    lines = sum(len(textwrap.wrap(part, int(width))) or 1 for part in str(text or "").split("\n"))
    return min(lines * line + 4, _TALLEST_ROW)


def width_of(text: str) -> int:
    """Give the text's width in digits, which are a column's unit. A capital is wider than one."""
    capitals = sum(map(str.isupper, text))
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + capitals // 4 + wide


def title_beside_users(book: Workbook, title: str) -> str:
    """Name a sheet that older files lacked, so that a user may have given its name to one of their own."""
    return f"ciprop_{title}" if title.casefold() in map(str.casefold, book.sheetnames) else title


class Sheet:
    def __init__(
        self,
        book: Workbook,
        title: str,
        widths: Sequence[float],
        frozen_rows: int = 0,
        landscape: bool = True,
        frozen_columns: int = 0,
    ) -> None:
        self.book, self.title, self.widths = book, title, widths
        self.worksheet: Any = book.create_sheet(title)
        self.row = 0
        self.computed: dict[str, Any] = {}  # each formula cell's value, by address
        self.filled_down: FilledDown | None = None
        self.has_numbers_as_text = False  # which Excel would mark with green triangles
        self._is_protected = False
        self._looks: dict[tuple[str, str, bool, bool], Any] = {}
        sheet = self.worksheet
        for index, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(index)].width = width
        sheet.sheet_view.showGridLines = False
        if frozen_rows:
            sheet.freeze_panes = f"{get_column_letter(frozen_columns + 1)}{frozen_rows + 1}"
            sheet.print_title_rows = f"1:{frozen_rows}"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
        sheet.page_margins = PageMargins(left=0.5, right=0.5, top=0.75, bottom=0.7, header=0.35, footer=0.35)
        sheet.oddHeader.left.text = "&A"
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = f"ciprop {__version__}", "Page &P of &N"

    def add(self, cells: Iterable[Cell | None] = (), height: float | None = None, ruled: bool = False) -> None:
        """Write the next row, with a line above it if it is `ruled`."""
        self.row += 1
        if height:
            self.worksheet.row_dimensions[self.row].height = height
        self.worksheet.append([cell and self._cell(cell, column, ruled) for column, cell in enumerate(cells, 1)])

    def banner(self, value: Any, style: str, least_height: float = 0) -> None:
        """One cell across the whole sheet."""
        text = value.value if isinstance(value, Formula) else value
        scale = STYLES[style]["font"].size / 11
        self.add(
            [Cell(value, style)],
            max(height_for(text, sum(self.widths) / scale, LINE_HEIGHT * scale), least_height),
        )
        self.merge(f"A{self.row}:{get_column_letter(len(self.widths))}{self.row}")

    def fill_down(self, formulas: Sequence[str | None], columns: Sequence[Sequence[Any]]) -> None:
        """End the sheet with rows that have the same formula all down each column."""
        self.filled_down = FilledDown(self.row + 1, formulas, columns)

    def head_pages(self, caption: str, title: str = "") -> None:
        # A header holds 255 characters, and & starts a code in it.
        title = one_line(storable(title), _LONGEST_TITLE).replace("&", "&&")
        caption = caption[: _LONGEST_CAPTION - len(title)].replace("&", "&&")
        header = self.worksheet.oddHeader.left
        header.text, header.size = f"&A: {caption}", 9
        if title:
            header.text, header.size = f"&B&A: {title}&B&09   {caption}", 13
            self.worksheet.page_margins.top = 0.95

    def print_on_one_page(self) -> None:
        self.worksheet.page_setup.fitToHeight = 1
        # Repeated rows would print even from outside the print area, and openpyxl's setter cannot clear them.
        self.worksheet._print_rows = None

    def narrow_margins(self) -> None:
        self.worksheet.page_margins = PageMargins(left=0.3, right=0.3, top=0.55, bottom=0.55, header=0.3, footer=0.3)

    def protect(self) -> None:
        """Let only the inputs be typed in. There is no password, and every cell can still be copied.

        A paste from Word or a browser gives a cell the Normal style, so that is unlocked, and the rest is locked
        itself. In a workbook with the user's own sheets Normal stays, since their protection may rest on it.
        Call this before any row is written.
        """
        book: Any = self.book
        if book.write_only:
            book._named_styles["Normal"].protection = Protection(locked=False)
        self._is_protected = True
        columns = self.worksheet.column_dimensions
        rest = columns[get_column_letter(first := len(columns) + 1)]
        rest.min, rest.max, rest.width = first, _LAST_COLUMN, _USUAL_WIDTH
        for column in columns.values():
            column.protection = _LOCKED
        protection = self.worksheet.protection
        protection.sheet = True
        protection.formatColumns = protection.formatRows = False

    def merge(self, cells: str) -> None:
        self.worksheet.merged_cells.add(cells)

    def break_page(self) -> None:
        self.worksheet.row_breaks.append(Break(self.row))

    def name(self, name: str, column: str, row: int = 0) -> None:
        """Name a cell, by default of the last row."""
        self.name_cells(name, f"{self.title}!${column}${row or self.row}")

    def name_cells(self, name: str, address: str) -> None:
        """Define a name. Our old names are gone by now, so one that is there already is the user's, and stays."""
        if name.casefold() not in map(str.casefold, self.book.defined_names):
            self.book.defined_names[name] = DefinedName(name, attr_text=address)

    def highlight(self, cells: str, condition: str, **look: Any) -> None:
        rule = Rule("expression", formula=[condition], dxf=DifferentialStyle(**look))
        self.worksheet.conditional_formatting.add(cells, rule)

    def reformat(self, cells: str, condition: str, digits: str, **look: Any) -> None:
        book: Any = self.book
        number = BUILTIN_FORMATS_MAX_SIZE + book._number_formats.add(digits)
        self.highlight(cells, condition, numFmt=NumberFormat(number, digits), **look)

    def array(self, formula: str, values: list[list[Any]], column: str) -> list[list[Formula]]:
        """Give the cells of an array formula that starts in this column of the next row."""
        last = get_column_letter(column_index_from_string(column) + len(values[0]) - 1)
        cells = [[Formula(None, value) for value in row] for row in values]
        area = f"{column}{self.row + 1}:{last}{self.row + len(values)}"
        cells[0][0] = Formula(formula, values[0][0], area)
        return cells

    def _cell(self, cell: Cell, column: int, ruled: bool) -> OpenpyxlCell:
        value, style, number_format = cell
        if isinstance(value, datetime.date | datetime.time) and number_format == "General":
            number_format = "hh:mm" if isinstance(value, datetime.time) else "yyyy-mm-dd"
        # The quote prefix keeps such text from turning into a formula when it is edited.
        look = self._look(style, number_format, isinstance(value, str) and value[:1] in tuple("=+-@"), ruled)
        made = OpenpyxlCell(self.worksheet, self.row, column, style_array=look)
        self.has_numbers_as_text |= number_format == TEXT_FORMAT or bool(
            isinstance(value, str) and _NUMBER.fullmatch(value)
        )
        if isinstance(value, Formula):
            self.computed[made.coordinate] = value.value
            made.value = ArrayFormula(value.array, value.text) if value.array else value.text
        elif isinstance(value, str) or (isinstance(value, float) and not math.isfinite(value)):
            made.value = storable(str(value)) or None
            made.data_type = "s" if made.value else "n"
        elif value is None and style == "form_input":
            # Saved as an empty number, the cell would be 0 to IronCalc.
            made.data_type = "s"
        else:
            made.value = value
        return made

    def _look(self, style: str, number_format: str, quoted: bool, ruled: bool) -> Any:
        key = style, number_format, quoted, ruled
        if style == PLAIN:
            return None
        if key not in self._looks:
            sample: Any = OpenpyxlCell(self.worksheet, 1, 1)
            parts = ({"border": OVERLINED} if ruled else {}) | STYLES[style]
            if self._is_protected:
                parts.setdefault("protection", _LOCKED)
            for name, part in {**parts, "number_format": number_format, "quotePrefix": quoted}.items():
                setattr(sample, name, part)
            self._looks[key] = sample._style
        return self._looks[key]
