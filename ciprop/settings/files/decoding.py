"""From a file's bytes to its text."""

import codecs
import re
from pathlib import Path

from ...errors import InputError
from ..caps import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}.") from error
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return data


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows as a zero beside most letters.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return "utf-8", "cp1252"


def decode(data: bytes) -> str:
    for encoding in _encodings(data):
        try:
            # DOS programs end a file with Ctrl-Z.
            text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
        except UnicodeDecodeError:
            continue
        if not text.strip():
            raise InputError("it is empty.")
        if text.count("\0") <= len(text) / 20:
            return text
    raise InputError("it is not text in UTF-8, UTF-16 or Windows-1252, or it is cut short. Save it again as UTF-8.")


def is_doubtfully_western(data: bytes, text: str) -> bool:
    """Other code pages, and damaged UTF-8, decode as Windows-1252 too, but into runs of accented letters."""
    return (
        len(text) == len(data.rstrip(b"\x1a\0"))
        and re.search(rb"[\xc0-\xff][\x80-\xff]{2}|\xc3[\x80-\xbf]", data) is not None
    )
