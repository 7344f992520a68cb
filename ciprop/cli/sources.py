"""Telling what kind of file was given, by its content first and its name second."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path

from ..errors import InputError
from ..files.decoding import decode, read_bytes, refuse_statistical_formats
from ..files.delimited import read_delimited
from ..files.headed_table import Line, Schema, Table, read_table
from ..files.scenario_table import SCENARIOS
from ..files.toml import looks_like_toml, read_toml
from ..files.workbook_cells import Sheets, damage_explained

_COMPOUND_FILE, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument"
_LINES_AT_ONCE = 500


def _explained(lines: Iterator[Line]) -> Iterator[Line]:
    """A workbook's damage may show only as its rows are asked for."""
    while True:
        with damage_explained():
            some = list(islice(lines, _LINES_AT_ONCE))
        if not some:
            return
        yield from some


@dataclass
class Source:
    path: Path  # "-" is standard input
    encoding: str | None = None
    sheet: str | None = None
    remarks: list[str] = field(default_factory=list)

    def settings(self) -> dict[str, object] | Table:
        found: dict[str, object] | Table
        content, title = self._content, self._chosen_sheet()
        if isinstance(content, Sheets):
            from ciprop_workbooks.kinds import read_settings

            with damage_explained():
                found = read_settings(content, title, self.remarks)
        # Notepad likes to add .txt to a name.
        elif ".toml" in map(str.lower, self.path.suffixes) or (
            self.path.suffix.lower() not in (".csv", ".tsv") and looks_like_toml(content)
        ):
            found = read_toml(content)
        else:
            found = read_delimited(content, SCENARIOS)
        return found

    def table(self, schema: Schema, preferred_sheet: str) -> Table:
        content, title = self._content, self._chosen_sheet()
        if isinstance(content, str):
            return read_delimited(content, schema)
        with damage_explained():
            title = title or content.table_sheet(schema, preferred_sheet)
            lines, hidden = content.unmerged(title), content.hidden_rows(title)
        return replace(read_table(_explained(lines), schema, decimal_comma=False, ragged=True), hidden_rows=hidden)

    def _chosen_sheet(self) -> str | None:
        if self.sheet is None:
            return None
        if isinstance(self._content, str):
            raise InputError("--sheet is for a workbook, and this file is text. Leave it out.")
        return self._content.titled(self.sheet)

    @cached_property
    def _content(self) -> Sheets | str:
        data = read_bytes(sys.stdin.buffer if str(self.path) == "-" else self.path)
        suffix = self.path.suffix.lower()
        if data.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("it is encrypted with a password. Save a plain .xlsx copy.")
        if suffix in (".xlsb", ".numbers"):
            raise InputError(f"{suffix} files cannot be read. Save it as .xlsx or CSV.")
        refuse_statistical_formats(data, suffix)
        with damage_explained():
            if data.startswith(_COMPOUND_FILE) or (data.startswith(_ZIP) and _OPEN_DOCUMENT in data[:200]):
                from ..files.other_spreadsheets import OtherSheets

                return OtherSheets(data)
            if data.startswith(_ZIP) or suffix in (".xlsx", ".xlsm", ".ods"):
                from ciprop_workbooks.kinds import refuse_unreadable_kinds
                from ciprop_workbooks.read.xlsx_cells import XlsxSheets

                refuse_unreadable_kinds(sheets := XlsxSheets(data))
                return sheets
        text, guessed = decode(data, self.encoding)
        if guessed:
            self.remarks.append(
                "its encoding was a guess: it was read as Windows-1252. "
                "If its text looks wrong, name the right one, as in --encoding shift_jis."
            )
        return text
