"""The entry point: every failure becomes one line and an exit status."""

import errno
import io
import os
import sys
from collections.abc import Sequence

import click

from .._version import __version__
from ..errors import InputError
from .addin import addin
from .interval_commands import interval, methods
from .options import BAD_INPUT, overridden_flags, remark
from .plan_commands import plan, workbook
from .proportion_commands import proportion

_INTERRUPTED = 130


@click.group(
    commands=[plan, workbook, proportion, interval, methods, addin],
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="""\b
Examples:
  ciprop plan --measure or --effect 1.5 --p2 0.4 --width 0.5
  ciprop workbook --example odds-ratio -o plan.xlsx
  ciprop proportion --p 20% --half-width 5%
  ciprop addin install

Exit status: 0; 1 if no scenario is attainable; 2 for bad input.""",
)
@click.version_option(__version__, message="ciprop %(version)s")
def ciprop() -> None:
    """Plan a study of two proportions, or of one, by its precision or its power."""


def _run(arguments: list[str]) -> int:
    # Not click's own main, which prints a usage block with each error and a blank line on Ctrl-C.
    try:
        with ciprop.make_context("ciprop", list(arguments)) as context:
            status = int(ciprop.invoke(context))
        remark(list(overridden_flags(ciprop, arguments)), [])
        return status
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    finally:
        sys.stdout.flush()


def _fail(message: str, status: int) -> int:
    # Half-written workbook streams complain as they are collected, which would bury the message.
    sys.unraisablehook = lambda _: None
    click.echo(f"ciprop: {' '.join(message.splitlines())}", err=True)
    return status


def _abandon_output() -> None:
    """Keeps the interpreter from failing again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(arguments: Sequence[str] | None = None) -> int:
    # Through lxml, a full disk is not an OSError.
    os.environ["OPENPYXL_LXML"] = "False"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _run(list(sys.argv[1:] if arguments is None else arguments))
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except click.ClickException as error:
        return _fail(error.format_message(), BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted.", _INTERRUPTED)
    except OSError as error:
        try:
            sys.stdout.flush()
        except OSError:
            _abandon_output()
        # Windows reports a closed pipe as an invalid argument.
        if error.errno in (errno.EPIPE, errno.EINVAL) and not error.filename:
            _abandon_output()
            return 0
        return _fail(f"cannot write {error.filename or 'the output'}: {error.strerror or error}.", BAD_INPUT)
