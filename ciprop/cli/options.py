"""What several commands share: their options, and how they end."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence

import click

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
sheet_option = click.option("--sheet", metavar="NAME", help="The sheet to read, in a workbook that has several.")


def overridden_flags(command: click.Command, arguments: Sequence[str]) -> Iterator[str]:
    """Name each flag that takes one value and was given several. The last counts, which scripts may rely on."""
    while isinstance(command, click.Group):
        name, *arguments = arguments[1:] if arguments[0] == "--" else arguments
        command = command.commands[name]
    parser = command.make_parser(click.Context(command, **command.context_settings))
    values, _, in_order = parser.parse_args(list(arguments))
    for option, times in Counter(in_order).items():
        is_plain_switch = isinstance(option, click.Option) and option.is_flag and not option.secondary_opts
        if times > 1 and not option.multiple and not is_plain_switch:
            flags = "/".join([option.opts[-1], *option.secondary_opts])
            yield f"{flags} is given more than once, and only the last was used: {shown(values[option.name or ''])}."


def remark(remarks: Sequence[str], bad_rows: Sequence[str]) -> None:
    sys.stdout.flush()
    lines = [*remarks, *bad_rows[:_MOST_BAD_ROWS]]
    if len(bad_rows) > _MOST_BAD_ROWS:
        lines.append(f"and {len(bad_rows) - _MOST_BAD_ROWS} more bad rows.")
    for line in lines:
        click.echo(f"ciprop: {line}", err=True)
