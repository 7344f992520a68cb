"""`ciprop proportion`, and `ciprop interval` for one fraction."""

import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from .._numbers import fixed
from .._safe_writing import check_workbook_output
from ..errors import InputError
from ..files.counts.count_cells import as_printed
from ..files.counts.separators import GroupCells, Separators
from ..proportion.observed_proportion import Finding, findings_for
from ..proportion.proportion_columns import record_of, table_column
from ..proportion.proportion_report import key_to_table, shared_inputs, table_of
from ..proportion.proportion_results import Result, solve
from ..proportion.proportion_settings import SETTINGS, Design, hint_for, read_design
from ..proportion.proportion_words import answer_lines, notes_of, statement
from ..report.parts import TableColumn
from ..typed.text import shown
from ..wording import digits, sentences
from .export import WRITERS
from .options import UNATTAINED, format_option, remark
from .progress import progress
from .terminal import WIDTH, Printed, notes_by_number, table, wrapped
from .usage_errors import check_lists_are_quoted, flag_of, single_values

_FOR_ONE_FRACTION = ("method", "confidence", "sides", "deff")


class _Sectioned(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        check_lists_are_quoted(args, lambda flag: flag in map(flag_of, SETTINGS))
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            flag = error.option_name
            raise InputError(f"unknown flag {shown(flag)}. {hint_for(flag, flag_of)}") from None

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            if record := option.get_help_record(ctx):
                heading = SETTINGS[option.name].group if option.name in SETTINGS else "Output"
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def _settings_options(command: Callable[..., int]) -> Callable[..., int]:
    for setting in reversed(SETTINGS.values()):
        help_ = setting.help + (f" Default: {setting.default}." if setting.default else "")
        command = click.option(flag_of(setting.name), multiple=True, metavar="VALUE", help=help_)(command)
    return command


@click.command(
    cls=_Sectioned,
    epilog="""\b
Examples:
  ciprop proportion --p 20% --half-width 5%
  ciprop proportion --p 35% --half-width "3% 4% 5%" --population 1500 -o survey.xlsx
  ciprop proportion --p 40% --limit 20% --power 80% --alpha 5% --alpha-sides 1
  ciprop interval 14/60""",
)
@_settings_options
@format_option
@click.option("-o", "--output", type=click.Path(path_type=Path, readable=False), help="Write an .xlsx report.")
@click.option("--force", is_flag=True, help="Replace the output file. Sheets that you added to it are kept.")
def proportion(form: str, output: Path | None, force: bool, **typed: tuple[str, ...]) -> int:
    """Plan for one proportion: a prevalence, a sensitivity or a single-arm trial.

    Any number may be a list ("0.9 0.95") or a series ("0.1 to 0.5 by 0.1").
    """
    design = read_design(single_values(typed))
    if output:
        check_workbook_output(output, force)
    with progress("Solving", len(design)) as advance:
        results = solve(design, advance)
    if output:
        from ciprop_workbooks.proportion_report import SHEETS, proportion_workbook
        from ciprop_workbooks.writing import write_keeping

        remarks = write_keeping(output, SHEETS, lambda kept: proportion_workbook(design, results, kept))
        click.echo(f"Wrote {output}: {len(results):,} scenario{'s' * (len(results) > 1)}.")
        remark(remarks, [])
    elif form in WRITERS:
        WRITERS[form](map(record_of, results), sys.stdout)
    else:
        lines = _lines_for_several(design, results) if len(results) > 1 else _lines_for_one(results[0])
        sys.stdout.writelines(f"{line}\n" for line in (*filter(None, [wrapped(design.title)]), *lines))
    return 0 if any(result.n for result in results) else UNATTAINED


def _lines_for_one(result: Result) -> Iterator[str]:
    yield from (wrapped(line, "  ") for line in answer_lines(result))
    if result.n:
        yield from ("", wrapped(statement(result)))
        if notes := [note for note in notes_of(result) if note.lower() not in statement(result).lower()]:
            yield from ("", wrapped(sentences.noted("; ".join(notes))))


def _lines_for_several(design: Design, results: Sequence[Result]) -> Iterator[str]:
    records = list(map(record_of, results))
    # No-break spaces keep each label with its value while the line is wrapped.
    shared = "; ".join(one.replace(" ", "\xa0") for one in shared_inputs(design, records[0]))
    yield textwrap.fill(shared, WIDTH, break_on_hyphens=False).replace("\xa0", " ")
    numbers, *columns = map(_printed, table_of(design, records))
    yield from table([numbers._replace(label="#"), *columns], repeated=1)
    yield from ("", wrapped(key_to_table(design)))
    yield from notes_by_number(zip(numbers.cells, (record["notes"] for record in records)), "#")


def _printed(column: TableColumn) -> Printed:
    def cell(value: Any) -> str:
        if value is None or column.digits is None:
            return value or "-"
        if column.digits.is_chance and value > digits.NEARLY_CERTAIN:
            return ">99.9%"
        return fixed(value, column.digits.decimals, column.digits.as_percent)

    return Printed(column.heading, list(map(cell, column.cells)), is_text=column.digits is None)


# A finished study


def is_one_fraction(counts: Sequence[str]) -> bool:
    return len(counts) == 1 and bool(as_printed(counts[0]).size) and not Path(counts[0]).exists()


def print_interval(context: click.Context) -> int:
    """Run `ciprop interval` for one fraction."""
    options = context.params
    for option in context.command.params:
        is_given = context.get_parameter_source(option.name or "") is click.core.ParameterSource.COMMANDLINE
        if is_given and option.name not in ("counts", "form", *_FOR_ONE_FRACTION):
            raise InputError(
                f"{option.opts[-1]} is for two groups, as in 14/60 27/61. One proportion takes --method, --confidence, "
                "--interval, --deff and --format."
            )
    fraction = as_printed(options["counts"][0])
    separators = Separators([GroupCells(fraction.events, fraction.size)], decimal_comma=False)
    x, n = (separators.read(name, cell, name == "x") for name, cell in (("x", fraction.events), ("n", fraction.size)))
    findings = findings_for(x, n, *(options[name] for name in _FOR_ONE_FRACTION))
    records = [finding.record() for finding in findings]
    if options["form"] in WRITERS:
        WRITERS[options["form"]](records, sys.stdout)
    else:
        sys.stdout.writelines(f"{line}\n" for line in _lines_for_findings(findings, records))
    remark(separators.cautions, [])
    return 0


def _lines_for_findings(findings: Sequence[Finding], records: Sequence[dict[str, Any]]) -> Iterator[str]:
    yield wrapped(findings[0].sentence())
    if len(findings) > 1:
        yield from table([_printed(table_column(key, records)) for key in ("method", "confidence", "lower", "upper")])
    yield from notes_by_number(((record["method"], record["notes"]) for record in records), "")
