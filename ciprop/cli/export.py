"""Results as CSV or JSON, at full precision."""

import csv
import json
import math
import re
from collections.abc import Iterable
from typing import Any, TextIO

from .._numbers import infinity
from ..report.interval_records import Record

_FORMULA_START = re.compile(r"[\t\r]|[\s\0]*[=+@-]")
_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str) and _FORMULA_START.match(value) and not _PLAIN_NUMBER.fullmatch(value):
        # The apostrophe keeps a spreadsheet from running the text as a formula.
        value = "'" + value
    if isinstance(value, str):
        return value.replace("\0", "\u2400")
    return infinity(value) if value in (math.inf, -math.inf) else value


class _Lines:
    """The csv module quotes a carriage return only if lines end with one; the stream adds its own."""

    def __init__(self, out: TextIO) -> None:
        self.out = out

    def write(self, line: str) -> None:
        self.out.write(line.removesuffix("\r\n") + "\n")


def write_csv(found: Iterable[Record], out: TextIO) -> None:
    writer = csv.writer(_Lines(out))
    for index, record in enumerate(found):
        if not index:
            writer.writerow(map(_csv_cell, record))
        writer.writerow(map(_csv_cell, record.values()))


def write_json(found: Iterable[Record], out: TextIO) -> None:
    out.write("[")
    for index, record in enumerate(found):
        finite = {
            key: None if isinstance(value, float) and not math.isfinite(value) else value
            for key, value in record.items()
        }
        out.write(("," if index else "") + "\n  " + json.dumps(finite, default=str))
    out.write("\n]\n")


WRITERS = {"csv": write_csv, "json": write_json}
