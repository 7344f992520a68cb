"""Telling what kind of file was given, by its content first and its name second."""

from pathlib import Path

from ..errors import InputError
from ..settings.files.decoding import decode, is_doubtfully_western, read_bytes
from ..settings.files.delimited import read_delimited
from ..settings.files.scenario_table import ScenarioTable
from ..settings.files.toml import looks_like_toml, read_toml

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def read_file(path: Path, remarks: list[str]) -> dict[str, object] | ScenarioTable:
    data, suffix = read_bytes(path), path.suffix.lower()
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data or suffix == ".xlsx":
            raise InputError(
                "it is encrypted with a password, or is an old .xls file renamed. Save a plain .xlsx copy."
            )
        suffix = ".xls"
    if suffix in (".xls", ".xlsb", ".ods", ".numbers"):
        raise InputError(f"{suffix} files cannot be read. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04") or suffix in (".xlsx", ".xlsm"):
        from ciprop_workbooks.reading import read_workbook

        return read_workbook(data)
    text = decode(data)
    if is_doubtfully_western(data, text):
        remarks.append(f"{path} was read as Windows-1252. If its text looks wrong, save it as UTF-8.")
    # Notepad likes to add .txt to a name.
    if ".toml" in map(str.lower, path.suffixes) or (suffix not in (".csv", ".tsv") and looks_like_toml(text)):
        return read_toml(text)
    return read_delimited(text)
