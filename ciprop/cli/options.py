"""What several commands share: their options, and how they end."""

import sys
from collections.abc import Sequence

import click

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


def remark(remarks: Sequence[str], bad_rows: Sequence[str]) -> None:
    sys.stdout.flush()
    lines = [*remarks, *bad_rows[:_MOST_BAD_ROWS]]
    if len(bad_rows) > _MOST_BAD_ROWS:
        lines.append(f"and {len(bad_rows) - _MOST_BAD_ROWS} more bad rows.")
    for line in lines:
        click.echo(f"ciprop: {line}", err=True)
