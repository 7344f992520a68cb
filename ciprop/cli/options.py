"""What several commands share: their options, and how they end."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from .._safe_writing import check_output
from ..errors import InputError
from ..typed.text import shown
from .export import WRITERS

UNATTAINED, BAD_INPUT = 1, 2
_MOST_BAD_ROWS = 200

format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["table", *WRITERS], case_sensitive=False),
    default="table",
    help="Default: table.",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="A text file's encoding, such as shift_jis or cp1251."
)


def check_workbook_output(output: Path, force: bool) -> None:
    if output.suffix.lower() != ".xlsx":
        raise InputError(f"output: got {shown(str(output))}. The name must end in .xlsx.")
    check_output(output, force)


def remark(remarks: Sequence[str], bad_rows: Sequence[str]) -> None:
    sys.stdout.flush()
    more = len(bad_rows) - _MOST_BAD_ROWS
    for line in [*remarks, *bad_rows[:_MOST_BAD_ROWS], *[f"and {more} more bad rows."] * (more > 0)]:
        click.echo(f"ciprop: {line}", err=True)
