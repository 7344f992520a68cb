"""An .xlsx file's cells, as the readers of tables take them."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any, cast

from openpyxl import Workbook, load_workbook
from openpyxl.utils import range_boundaries

from ciprop.errors import InputError
from ciprop.files.headed_table import Line, Unreadable
from ciprop.files.workbook_cells import Sheets, as_percentage, check_unzipped_size
from ciprop.typed.caps import MAX_CELLS
from ciprop.typed.text import shown

Area = tuple[int, int, int, int]  # left, top, right and bottom, from 1

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ARRAY_FORMULA = re.compile(rb'<(?:\w+:)?f (?=[^>]*\bt="array")[^>]*\bref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_VALUE = Unreadable(
    "it is a formula with no stored value. Open the file in a spreadsheet, recalculate it "
    "(Excel: Ctrl+Alt+F9; Calc: Ctrl+Shift+F9) and save it again."
)
# The numbers by which Excel's calculation engines since 2007, and ciprop, sign the values that they store.
# Libraries that cannot calculate give 124519 or 999999, or no number.
_CALCULATING_ENGINES = range(124_520, 999_999)
# "Strict Open XML" is the usual format under other namespaces, which openpyxl does not know.
_STRICT = re.compile(rb'="http://purl\.oclc\.org/ooxml/(\w+)/')
_USUAL = rb'="http://schemas.openxmlformats.org/\1/2006/'


def _in_usual_namespaces(data: bytes) -> bytes:
    package = zipfile.ZipFile(io.BytesIO(data))
    check_unzipped_size(package)
    if not _STRICT.search(package.read("_rels/.rels") if "_rels/.rels" in package.namelist() else b""):
        return data
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as target:
        for name in package.namelist():
            part = package.read(name)
            target.writestr(name, _STRICT.sub(_USUAL, part) if name.endswith((".xml", ".rels")) else part)
    return rewritten.getvalue()


def _was_never_calculated(package: zipfile.ZipFile) -> bool:
    """Say whether a file has 0 for each formula's value and asks to be calculated, as XlsxWriter's do."""
    workbook = package.read("xl/workbook.xml") if "xl/workbook.xml" in package.namelist() else b""
    engine = re.search(rb'\bcalcId="(\d{1,9})"', workbook)
    is_signed = engine is not None and int(engine[1]) in _CALCULATING_ENGINES
    return not is_signed and re.search(rb'\bfullCalcOnLoad="(1|true)"', workbook) is not None


class XlsxSheets(Sheets):
    def __init__(self, data: bytes) -> None:
        self.data = _in_usual_namespaces(data)
        self.package = zipfile.ZipFile(io.BytesIO(self.data))
        self._has_placeholders = _was_never_calculated(self.package)
        self.values = self._loaded(stored_values=True)
        self.titles = self.values.sheetnames
        self.visible = [sheet.title for sheet in self.values.worksheets if sheet.sheet_state == "visible"]

    def _loaded(self, stored_values: bool) -> Workbook:
        return load_workbook(io.BytesIO(self.data), read_only=True, data_only=stored_values, keep_links=False)

    @cached_property
    def formulas(self) -> Workbook:
        # Loading goes through every row of a sheet that does not state its size.
        return self._loaded(stored_values=False)

    def part_of(self, title: str) -> str:
        sheet: Any = self.values[title]
        return str(sheet._worksheet_path)

    def lines(self, title: str) -> Iterator[Line]:
        # A second reading, for the formulas, doubles the time.
        has_formulas = _FORMULA.search(self.package.read(self.part_of(title)))
        arrays = self._areas(title, _ARRAY_FORMULA) if self._has_placeholders else []
        sheets: list[Any] = [self.values[title], self.formulas[title]] if has_formulas else [self.values[title]]
        for sheet in sheets:
            # Some programs write a wrong size, which would hide rows.
            sheet.reset_dimensions()
        count = 0
        for number, rows in enumerate(zip(*(sheet.iter_rows() for sheet in sheets)), 1):
            if (count := count + len(rows[0])) > MAX_CELLS:
                raise InputError(f"sheet {shown(title)} spans more than {MAX_CELLS:,} cells.")
            cells = list(map(_value, rows[0], rows[-1]))
            if self._has_placeholders:
                for at, (stored, typed) in enumerate(zip(rows[0], rows[-1])):
                    if stored.value == 0 and (typed.data_type == "f" or _is_within(arrays, at + 1, number)):
                        cells[at] = _NO_VALUE
            yield Line(number, cells)

    def merged_down(self, title: str) -> list[tuple[int, int, int]]:
        return [(left - 1, top, bottom) for left, top, _, bottom in self._areas(title, _MERGED)]

    def hidden_rows(self, title: str) -> set[int]:
        return set(map(int, _HIDDEN_ROW.findall(self.package.read(self.part_of(title)))))

    def _areas(self, title: str, pattern: re.Pattern[bytes]) -> list[Area]:
        found = pattern.findall(self.package.read(self.part_of(title)))
        return [cast(Area, range_boundaries(area.decode())) for area in found]

    def named(self, name: str) -> tuple[str, int, int] | None:
        defined = self.values.defined_names.get(name)
        if defined is None or "#REF" in str(defined.attr_text):
            return None
        for title, cells in defined.destinations:
            column, row, _, _ = range_boundaries(cells)
            if title in self.titles and row and column:
                return title, row, column
        return None


def _is_within(areas: list[Area], column: int, row: int) -> bool:
    return any(left <= column <= right and top <= row <= bottom for left, top, right, bottom in areas)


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
