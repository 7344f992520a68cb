"""From a file's bytes to its text."""

import codecs
from contextlib import nullcontext
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from ..typed.caps import MAX_FILE_BYTES
from ..typed.text import shown

_GUESS = "cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(source: Path | BinaryIO) -> bytes:
    try:
        with source.open("rb") if isinstance(source, Path) else nullcontext(source) as file:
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
    return "utf-8", _GUESS


def decode(data: bytes, named: str | None = None) -> tuple[str, bool]:
    """The text, and whether its encoding was a guess. One code page cannot be told from another."""
    for encoding in [named] if named else _encodings(data):
        try:
            # DOS programs end a file with Ctrl-Z.
            text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"--encoding {shown(named)} is not known. Try utf-8, shift_jis, gbk or cp1251.") from None
        if not text.strip():
            raise InputError("it is empty.")
        if text.count("\0") <= len(text) / 20:
            return text, not named and encoding == _GUESS
    raise InputError(
        f"it is not text in {named or 'UTF-8, UTF-16 or Windows-1252'}, or it is cut short. "
        "Name its encoding with --encoding, or save it again as UTF-8."
    )
