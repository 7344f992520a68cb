"""Reading an .xlsx file: one of ours, or a table of scenarios."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice, pairwise
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from ciprop import InputError
from ciprop.settings.caps import MAX_UNZIPPED_BYTES
from ciprop.settings.design import by_name
from ciprop.settings.files.scenario_table import (
    HEADER_WITHIN,
    Line,
    ScenarioTable,
    Unreadable,
    column_letters,
    misspelt_setting,
    read_table,
    settings_in,
)
from ciprop.settings.table import BY_NAME, find_setting
from ciprop.settings.text import folded, is_blank, listed, shown

from . import stamp

_MOST_CELLS = 20_000_000
_LONGEST_DESIGN = 10_000
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_VALUE = Unreadable("it is a formula with no stored value. Open the file in a spreadsheet and save it again.")


@contextmanager
def damage_explained() -> Iterator[None]:
    """A broken file makes openpyxl raise almost anything, and an unusual one makes it warn."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError("it is damaged or cut short, or is not an .xlsx workbook. Save it again as .xlsx.") from error


class Book:
    """A workbook's cells, as the settings reader takes them. Use it within `damage_explained`."""

    def __init__(self, data: bytes) -> None:
        self.package = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in self.package.infolist()) > MAX_UNZIPPED_BYTES:
            raise InputError(f"it unzips to more than the limit of {MAX_UNZIPPED_BYTES // 10**6} MB.")
        self.values, self.formulas = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=stored, keep_links=False)
            for stored in (True, False)
        )
        self.home = self._home()
        self.stamp = self._stamp()

    def part_of(self, title: str) -> str:
        sheet: Any = self.values[title]
        return str(sheet._worksheet_path)

    def lines(self, title: str) -> Iterator[Line]:
        sheets: list[Any] = [self.values[title], self.formulas[title]]
        for sheet in sheets:
            # Some programs write a wrong size, which would hide rows.
            sheet.reset_dimensions()
        count = 0
        for number, (stored, typed) in enumerate(zip(*(sheet.iter_rows() for sheet in sheets)), 1):
            if (count := count + len(stored)) > _MOST_CELLS:
                raise InputError(f"sheet {shown(title)} spans more than {_MOST_CELLS:,} cells.")
            yield Line(number, list(map(_value, stored, typed)))

    def _named(self, name: str) -> tuple[str, int, int] | None:
        """The sheet, row and column of a named cell."""
        defined = self.values.defined_names.get(name)
        if defined is None or "#REF" in str(defined.attr_text):
            return None
        for title, cells in defined.destinations:
            column, row, _, _ = range_boundaries(cells)
            if title in self.values.sheetnames and row and column:
                return title, row, column
        return None

    def _home(self) -> str | None:
        """The Design or Scenarios sheet, under whatever name, if this workbook may be ours."""
        named = self._named(stamp.FORMAT_NAME) or self._named(stamp.NAME_PREFIX + "measure")
        if named:
            return named[0]
        return next((title for title in (stamp.DESIGN, stamp.SCENARIOS) if title in self.values.sheetnames), None)

    def _stamp(self) -> dict[str, object]:
        lines = self.lines(self.home) if self.home else ()
        found = {str(label): value for _, cells in lines for label, value in pairwise(cells) if label in stamp.LABELS}
        version = found.get(stamp.FORMAT_LABEL) or stamp.FORMAT_VERSION
        if str(version).strip() not in map(str, range(1, stamp.FORMAT_VERSION + 1)):
            raise InputError(
                f"it is in workbook format {shown(version)}, newer than format {stamp.FORMAT_VERSION}, "
                "which this ciprop reads. Upgrade ciprop."
            )
        return found

    def settings(self) -> dict[str, object] | ScenarioTable:
        if self.home:
            top = list(islice(self.lines(self.home), _LONGEST_DESIGN))
            # Design has its settings down a column, and a table has them along a row.
            if settings_in(cell for line in top for cell in line.cells) > 3 * max(
                settings_in(line.cells) for line in top
            ):
                return self._design(top)
        title = self.home if self.home and self.stamp else self._table_sheet()
        lines = (line for line in self._unmerged(title) if not any(label in line.cells for label in stamp.LABELS))
        return read_table(lines, decimal_comma=False, ragged=True)

    def _design(self, lines: list[Line]) -> dict[str, object]:
        """Values are found by their labels, so rows may move; a reworded label is found by its cell's name."""
        header = next((line.cells for line in lines if "Setting" in line.cells and "Value" in line.cells), None)
        label_at, value_at = (header.index("Setting"), header.index("Value")) if header else (1, 2)
        cells = {line.number: line.cells + [None] * (label_at + value_at + 1) for line in lines}
        labelled = {row: setting.name for row in cells if (setting := find_setting(str(cells[row][label_at])))}
        for name in BY_NAME.keys() - labelled.values():
            if (named := self._named(stamp.NAME_PREFIX + name)) and named[0] == self.home and named[1] in cells:
                labelled.setdefault(named[1], name)
        for row, line in cells.items():
            label, value = line[label_at], line[value_at]
            place = f"{self.home}!{column_letters(value_at)}{row}"
            if row in labelled and isinstance(value, Unreadable):
                raise InputError(f"{place}, {labelled[row]}: {value.why}")
            if (
                row not in labelled
                and not is_blank(value)
                and (meant := misspelt_setting(str(label), labelled.values()))
            ):
                raise InputError(f"{place}: {shown(label)} is not a setting. Did you mean '{BY_NAME[meant].label}'?")
        return by_name((name, cells[row][value_at]) for row, name in labelled.items())

    def _table_sheet(self) -> str:
        scores = {
            sheet.title: max(
                (settings_in(line.cells) for line in islice(self.lines(sheet.title), HEADER_WITHIN)),
                default=0,
            )
            for sheet in self.values.worksheets
            if sheet.sheet_state == "visible"
        }
        tables = [title for title, score in scores.items() if score > 1]
        named = [title for title in tables if folded(title) == folded(stamp.SCENARIOS)]
        if len(tables) > 1 and not named:
            raise InputError(
                f"sheets {listed(map(shown, tables), 'and')} each look like a table of scenarios. "
                f"Name the one to use '{stamp.SCENARIOS}'."
            )
        return named[0] if named else max(scores, key=scores.__getitem__)

    def _unmerged(self, title: str) -> Iterator[Line]:
        """A cell merged down several rows belongs to each of them."""
        starts: dict[int, list[tuple[int, int]]] = {}
        for area in _MERGED.findall(self.package.read(self.part_of(title))):
            column, first, _, last = (bound or 0 for bound in range_boundaries(area.decode()))
            starts.setdefault(first, []).append((column - 1, last))
        running: dict[int, tuple[object, int]] = {}
        for number, cells in self.lines(title):
            if not all(map(is_blank, cells)):
                for at, (value, last) in running.items():
                    if number <= last:
                        cells += [None] * (at + 1 - len(cells))
                        cells[at] = value
            running |= {at: (cells[at], last) for at, last in starts.get(number, ()) if at < len(cells)}
            yield Line(number, cells)


def _value(stored: Any, typed: Any) -> object:
    value = stored.value
    if value is None:
        # A formula that gave "" is stored as an empty string.
        return _NO_VALUE if typed.data_type == "f" and stored.data_type != "str" else None
    if isinstance(value, str):
        return re.sub(r"_x005F_(?=x[0-9A-Fa-f]{4}_)", "_", value)
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", stored.number_format or ""):
        return f"{(Decimal(repr(value)) * 100).normalize():f}%"
    return value


def read_workbook(data: bytes) -> dict[str, object] | ScenarioTable:
    with damage_explained():
        return Book(data).settings()
