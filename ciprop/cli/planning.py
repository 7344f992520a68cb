"""`ciprop plan` and `ciprop workbook`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ciprop_workbooks.examples import NAMES

from .._files import check_output, write_whole
from ..errors import InputError
from ..planning.grid import solve_scenarios
from ..planning.rows import Row, is_attained
from ..report.statements import tally
from ..settings.table import PUBLIC_SETTINGS
from ..settings.text import shown
from .export import WRITERS, records
from .progress import progress
from .request import Request, about_file, gather
from .terminal import plan_lines

UNATTAINED, BAD_INPUT = 1, 2
_MOST_BAD_ROWS = 200

format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["table", *WRITERS], case_sensitive=False),
    default="table",
    help="Default: table.",
)


def _settings_options(command: Callable[..., int]) -> Callable[..., int]:
    for setting in reversed(PUBLIC_SETTINGS):
        flag = "--" + setting.name.replace("_", "-")
        if setting.name == "evaluate":
            option = click.option("--evaluate/--no-evaluate", default=None, help=setting.help)
        else:
            default = f" Default: {setting.default}." if setting.default else ""
            option = click.option(flag, multiple=True, metavar="VALUE", help=setting.help + default)
        command = option(command)
    command = click.option("--example", metavar="NAME", help=f"Start from an example: {', '.join(NAMES)}.")(command)
    return click.argument("file", required=False, type=click.Path(path_type=Path, readable=False))(command)


def _request(file: Path | None, example: str | None, evaluate: bool | None, **typed: tuple[str, ...]) -> Request:
    flags: dict[str, object] = {} if evaluate is None else {"evaluate": evaluate}
    for name, values in typed.items():
        if len(set(values)) > 1:
            raise InputError(
                f"{name} is given twice: {shown(values[0])} and {shown(values[-1])}. Quote a list as one value."
            )
        flags.update((name, value) for value in values)
    return gather(file, example, flags)


def _solve(request: Request) -> list[Row]:
    with progress("Solving", request.count) as advance:
        return solve_scenarios(request.scenarios(), advance)


def _conclude(request: Request, rows: list[Row]) -> int:
    sys.stdout.flush()
    more = len(request.bad_rows) - _MOST_BAD_ROWS
    for line in [
        *request.remarks,
        *request.bad_rows[:_MOST_BAD_ROWS],
        *[f"and {more} more bad rows."] * (more > 0),
    ]:
        click.echo(f"ciprop: {line}", err=True)
    return BAD_INPUT if request.bad_rows else 0 if any(map(is_attained, rows)) else UNATTAINED


@click.command(
    epilog="""\b
Examples:
  ciprop plan --measure or --effect 1.5 --p2 0.4 --width 0.5
  ciprop plan --measure rr --effect 2 --p2 0.1 --n1 "100 to 500 by 100"
  ciprop plan --example odds-ratio --assurance 0.8 --width 0.5
  ciprop plan scenarios.csv --measure rd --format csv"""
)
@_settings_options
@format_option
def plan(form: str, **settings: Any) -> int:
    """Solve for size, width or confidence level.

    FILE is a TOML file of settings, a ciprop workbook, or a table of scenarios (CSV, TSV, .xlsx). Flags override
    it, and an empty flag (--dropout "") clears a setting. Any number may be a list ("0.9 0.95") or a series
    ("0.1 to 0.5 by 0.1").
    """
    request = _request(**settings)
    rows = _solve(request)
    if rows and form in WRITERS:
        WRITERS[form](records(request.studies, rows), sys.stdout)
    elif rows:
        sys.stdout.writelines(f"{line}\n" for line in plan_lines(request.studies, rows))
    return _conclude(request, rows)


@click.command(
    epilog="""\b
Examples:
  ciprop workbook --example odds-ratio -o plan.xlsx
  ciprop workbook --example ratio --live -o planner.xlsx
  ciprop workbook plan.xlsx -o plan.xlsx --force    (after editing Design)"""
)
@_settings_options
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(path_type=Path, readable=False),
    help="The .xlsx file to write.",
)
@click.option("--live", is_flag=True, help="Write formulas that follow the Design sheet. They need the add-in.")
@click.option("--force", is_flag=True, help="Replace the output file. Sheets that you added to it are kept.")
def workbook(output: Path, live: bool, force: bool, **settings: Any) -> int:
    """Write a report workbook, or a live planner.

    FILE and the settings are as for 'ciprop plan'.
    """
    from ciprop_workbooks.builder import check_live, live_workbook, report_workbook, sheet_names
    from ciprop_workbooks.keeping import users_sheets

    if output.suffix.lower() != ".xlsx":
        raise InputError(f"output: got {shown(str(output))}. The name must end in .xlsx.")
    check_output(output, force)
    request = _request(**settings)
    if not request.studies:
        return _conclude(request, [])
    if live and request.from_table:
        raise InputError("--live needs one set of settings, and this file is a table of scenarios. Leave out --live.")
    if live:
        check_live(request.studies[0])
    is_input = bool(settings["file"] and output.exists() and output.samefile(settings["file"]))
    if is_input and request.bad_rows:
        request.remarks.append(f"{output} was not changed: its bad rows would have been lost.")
        return _conclude(request, [])
    with about_file(output):
        kept = users_sheets(output, sheet_names(request.studies, request.from_table, live), is_input)

    rows = _solve(request)
    with progress("Writing"):
        if live:
            content = live_workbook(request.studies[0], request.inputs[0], rows, kept)
        else:
            content = report_workbook(request.studies, request.inputs, rows, request.from_table, kept)
    check_output(output, force)
    write_whole(output, content)
    click.echo(f"Wrote {output}: {tally(rows)}.")
    return _conclude(request, rows)
