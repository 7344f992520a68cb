"""`ciprop plan` and `ciprop workbook`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ciprop_workbooks.examples import NAMES

from ..planning.grid import solve_scenarios
from ..planning.request import Request
from ..planning.results import Result
from ..report.columns import records
from ..study.settings import BY_NAME, COMMON_GROUPS, SETTINGS
from ..study.targets import OTHER_TARGETS, TARGETS, TESTS_GROUP
from ..wording.statement import tally
from .export import WRITERS
from .gathering import gather
from .options import BAD_INPUT, UNATTAINED, encoding_option, format_option, remark, sheet_option
from .progress import progress
from .terminal import plan_lines
from .usage_errors import check_lists_are_quoted, flag_of, single_values, unknown_flag

_FIRST = ("measure", "effect", "p1", "p2", "width", "power", "dropout", "method", "confidence", "interval")


def _section(name: str | None) -> tuple[int, str]:
    """Give the place of an option's help, and the heading above it."""
    if name in _FIRST:
        return 0, "Most plans need only these"
    if name not in BY_NAME:
        return 4, "Input and output"
    group = BY_NAME[name].group
    if group == TESTS_GROUP or name in ("solve_for", "evaluate"):
        return 1, "Power"
    if name in (*TARGETS, "assurance"):
        group = OTHER_TARGETS
    if group == BY_NAME["n1"].group:
        return 1, "Unequal or given groups"
    return (3, "Other settings") if group in COMMON_GROUPS else (2, group.capitalize())


class _Sectioned(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        check_lists_are_quoted(args)
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            known = [flag for option in self.get_params(ctx) for flag in (*option.opts, *option.secondary_opts)]
            raise unknown_flag(error.option_name, [flag for flag in known if flag.startswith("--")]) from None

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[tuple[int, str], list[tuple[str, str]]] = {}
        for option in sorted(self.get_params(ctx), key=lambda one: (*_FIRST, one.name).index(one.name)):
            if record := option.get_help_record(ctx):
                sections.setdefault(_section(option.name), []).append(record)
        for (_, heading), records_ in sorted(sections.items(), key=lambda section: section[0][0]):
            with formatter.section(heading):
                formatter.write_dl(records_)


def _settings_options(command: Callable[..., int]) -> Callable[..., int]:
    command = encoding_option(sheet_option(command))
    for setting in reversed(SETTINGS):
        flag = flag_of(setting.name)
        if setting.name == "evaluate":
            option = click.option("--evaluate/--no-evaluate", default=None, help=setting.help)
        else:
            default = f" Default: {setting.default}." if setting.default else ""
            option = click.option(
                flag,
                *setting.other_flags,
                setting.name,
                multiple=True,
                metavar="VALUE",
                help=setting.help + default,
                hidden=setting.picks_inputs,
            )
        command = option(command)
    command = click.option("--example", metavar="NAME", help=f"Start from an example: {', '.join(NAMES)}.")(command)
    return click.argument("file", required=False, type=click.Path(path_type=Path, readable=False))(command)


def _request(
    file: Path | None,
    example: str | None,
    encoding: str | None,
    sheet: str | None,
    evaluate: bool | None,
    **typed: tuple[str, ...],
) -> Request:
    flags: dict[str, object] = {} if evaluate is None else {"evaluate": evaluate}
    return gather(file, example, encoding, sheet, flags | single_values(typed))


def _solve(request: Request) -> list[Result]:
    with progress("Solving", request.count) as advance:
        return solve_scenarios(request.scenarios(), advance)


def _conclude(request: Request, results: list[Result]) -> int:
    remark(request.remarks, request.bad_rows)
    return BAD_INPUT if request.bad_rows else 0 if any(result.attained for result in results) else UNATTAINED


@click.command(
    cls=_Sectioned,
    epilog="""\b
Examples:
  ciprop plan --measure or --effect 1.5 --p2 0.4 --width 0.5
  ciprop plan --measure rr --effect 2 --p2 0.1 --n1 "100 to 500 by 100"
  ciprop plan --measure rd --p1 0.3 --p2 0.15 --power 0.8
  ciprop plan scenarios.csv --measure rd --format csv""",
)
@_settings_options
@format_option
def plan(form: str, **settings: Any) -> int:
    """Find a sample size, or the width, power or effect of given sizes.

    FILE is a TOML file of settings, a ciprop workbook, or a table of scenarios (CSV, TSV, .xlsx, .ods, .xls).
    Flags override it, and an empty flag (--dropout "") clears a setting. Any number may be a list ("0.9 0.95") or a
    series ("0.1 to 0.5 by 0.1").
    """
    request = _request(**settings)
    results = _solve(request)
    if results and form in WRITERS:
        WRITERS[form](records(request.studies, results), sys.stdout)
    elif results:
        sys.stdout.writelines(f"{line}\n" for line in plan_lines(request.studies, results))
    return _conclude(request, results)


@click.command(
    cls=_Sectioned,
    epilog="""\b
Examples:
  ciprop workbook --example odds-ratio -o plan.xlsx
  ciprop workbook --example ratio --live -o planner.xlsx
  ciprop workbook --example difference --standalone -o mail-me.xlsx
  ciprop workbook plan.xlsx -o plan.xlsx --force    (after editing Design)""",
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
@click.option("--standalone", is_flag=True, help="Write a planner in plain formulas, which needs no add-in.")
@click.option("--force", is_flag=True, help="Replace the output file. Sheets that you added to it are kept.")
def workbook(output: Path, live: bool, standalone: bool, force: bool, **settings: Any) -> int:
    """Write a report workbook, or a planner.

    FILE and the settings are as for 'ciprop plan'.
    """
    from ciprop_workbooks.writing import Writing

    writing = Writing(output, live, standalone, force)
    request, source = _request(**settings), settings["file"]
    is_input = bool(source and output.exists() and source.exists() and output.samefile(source))
    if is_input and request.bad_rows:
        request.remarks.append(f"{output} was not changed: its bad rows would have been lost.")
        return _conclude(request, [])
    if not request.studies:
        return _conclude(request, [])
    writing.prepare(request, is_input)
    results = _solve(request)
    with progress("Writing"):
        changes = writing.write(results)
    click.echo(f"Wrote {output}: {tally(results)}.")
    remark(changes, [])
    return _conclude(request, results)
