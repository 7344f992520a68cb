"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ..errors import InputError
from .headed_table import HEADER_WITHIN, Line, Schema, Table, read_table

# On a tie, the first wins: in a file of one column, a comma is then a decimal comma.
_DELIMITERS = "\t;,|"


def _lines(text: str, delimiter: str, strict: bool) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield Line(number, [cell.rstrip(" ") for cell in cells])
    except csv.Error as error:
        if strict:
            raise InputError(
                f"row {number + 1} cannot be read ({error}). Check its quotes, and that the file is whole."
            ) from error


def read_delimited(text: str, schema: Schema) -> Table:
    def headers_found(delimiter: str) -> tuple[int, int]:
        lines = [line.cells for line in islice(_lines(text, delimiter, strict=False), HEADER_WITHIN)]
        known = max(map(schema.keys_in, lines), default=0)
        # With no known heading, the separator still matters: the message lists the columns.
        return known, 0 if known else sum(len(cells) > 1 for cells in lines)

    text = text.replace("\r\r\n", "\r\n")
    delimiter = max(_DELIMITERS, key=headers_found)
    # Padding after a closing quote is harmless, though strictly an error.
    text = re.sub(rf'(?<=[^"{delimiter} ])" +(?=[{delimiter}\r\n]|$)', '"', text)
    return read_table(_lines(text, delimiter, strict=True), schema, decimal_comma=delimiter == ";", ragged=False)
