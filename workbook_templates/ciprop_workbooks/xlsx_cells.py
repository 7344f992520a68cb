"""An .xlsx file's cells, as the readers of tables take them."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from ciprop import InputError
from ciprop.files.headed_table import Line, Unreadable
from ciprop.files.workbook_cells import Sheets, as_percentage, check_unzipped_size
from ciprop.typed.caps import MAX_CELLS
from ciprop.typed.text import shown

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NO_VALUE = Unreadable("it is a formula with no stored value. Open the file in a spreadsheet and save it again.")


class XlsxSheets(Sheets):
    def __init__(self, data: bytes) -> None:
        self.package = zipfile.ZipFile(io.BytesIO(data))
        check_unzipped_size(self.package)
        self.values, self.formulas = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=stored, keep_links=False)
            for stored in (True, False)
        )
        self.titles = self.values.sheetnames
        self.visible = [sheet.title for sheet in self.values.worksheets if sheet.sheet_state == "visible"]

    def part_of(self, title: str) -> str:
        sheet: Any = self.values[title]
        return str(sheet._worksheet_path)

    def lines(self, title: str) -> Iterator[Line]:
        # A second reading, for the formulas, doubles the time.
        has_formulas = _FORMULA.search(self.package.read(self.part_of(title)))
        sheets: list[Any] = [self.values[title], self.formulas[title]] if has_formulas else [self.values[title]]
        for sheet in sheets:
            # Some programs write a wrong size, which would hide rows.
            sheet.reset_dimensions()
        count = 0
        for number, rows in enumerate(zip(*(sheet.iter_rows() for sheet in sheets)), 1):
            if (count := count + len(rows[0])) > MAX_CELLS:
                raise InputError(f"sheet {shown(title)} spans more than {MAX_CELLS:,} cells.")
            yield Line(number, list(map(_value, rows[0], rows[-1])))

    def merged_down(self, title: str) -> list[tuple[int, int, int]]:
        areas = (range_boundaries(area.decode()) for area in _MERGED.findall(self.package.read(self.part_of(title))))
        return [((column or 1) - 1, first or 0, last or 0) for column, first, _, last in areas]

    def named(self, name: str) -> tuple[str, int, int] | None:
        defined = self.values.defined_names.get(name)
        if defined is None or "#REF" in str(defined.attr_text):
            return None
        for title, cells in defined.destinations:
            column, row, _, _ = range_boundaries(cells)
            if title in self.titles and row and column:
                return title, row, column
        return None


def _value(stored: Any, typed: Any) -> object:
    value = stored.value
    if value is None:
        # A formula that gave "" is stored as an empty string.
        return _NO_VALUE if typed.data_type == "f" and stored.data_type != "str" else None
    if isinstance(value, str):
        return re.sub(r"_x005F_(?=x[0-9A-Fa-f]{4}_)", "_", value)
    digits = stored.number_format or ""
    if "%" in digits and type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", digits):
        return as_percentage(value)
    return value
