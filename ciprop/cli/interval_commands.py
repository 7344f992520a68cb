"""`ciprop interval` and `ciprop methods`."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from .._safe_writing import check_workbook_output
from ..errors import InputError
from ..files.counts.count_cells import as_printed
from ..files.counts.counted import Counted, Named, Reading, flag
from ..files.counts.separators import GroupCells, Separators
from ..intervals.designs import INDEPENDENT, PAIRED, STRATIFIED, Design
from ..intervals.limits import TWO_SIDED
from ..intervals.measures import BASE_MEASURES, DIFFERENCE, Measure
from ..intervals.methods import DEFAULT_METHOD, Method, methods_of
from ..planning.grid import Progress
from ..report.interval_records import Analysis, Entry
from ..report.interval_statement import statement
from ..study.checked_study import check_confidence
from ..study.observed_counts import read_design_methods, read_measures, read_null, read_observed, read_pairs
from ..study.power import DIRECTIONS, LOWER_IS_BETTER
from ..study.settings import BY_NAME, DEFAULT_CONFIDENCE
from ..study.study_types import StudyType, read_study_type
from ..typed import choices
from ..typed.caps import MAX_TEXT
from ..typed.quantities import CONFIDENCE
from ..typed.text import listed, one_line, shown
from .export import WRITERS
from .gathering import about_file
from .interval_lines import counts_in_words, file_lines, typed_lines
from .options import BAD_INPUT, encoding_option, format_option, remark, sheet_option
from .progress import progress
from .proportion_commands import is_one_fraction, print_interval
from .terminal import Printed, table, wrapped

_PROGRESS_STEP = 100
_FLAGS_FOR_A_MARGIN = ("--noninferiority", "--non-inferiority", "--equivalence", "--margin", "--limit")
_NAMED_HELP = {
    "x1": "The column of events in group 1, or of cells such as 7/22.",
    "n1": "The column of subjects in group 1.",
    "non_events1": "In place of --n1: its subjects without the event.",
    "x2": "The same for group 2, the control.",
    "n2": "The column of subjects in group 2.",
    "non_events2": "In place of --n2.",
    "group": "With a row for each subject or arm: the column of groups.",
    "control": "The group that each other one is compared with.",
    "outcome": "With a row for each subject: the column of outcomes.",
    "event": "The outcome that is an event. Repeat it for several.",
    "non_event": "An outcome that is no event, or 'blank'. May be repeated. Any other outcome is then missing.",
    "frequency": "The column that says how many subjects, or pairs, each row stands for.",
    "first": "With a row for each pair: the column of the first outcome.",
    "second": "The column of the second.",
    "events": "With a row for each arm: the column of events.",
    "size": "The column of each arm's subjects.",
    "non_events": "In place of --size: its subjects without the event.",
    "by": "An interval for each trial or endpoint in this column. May be repeated.",
    "strata": "Show each stratum in this column, then their common effect. May be repeated.",
    "where": "Count only the rows with this value, or with COLUMN!=VALUE only those without it. May be repeated.",
}
_METAVARS = {"control": "VALUE", "event": "VALUE", "non_event": "VALUE", "where": "COLUMN=VALUE"}


def _named_options(command: Callable[..., int]) -> Callable[..., int]:
    for field in reversed(fields(Named)):
        metavar, help_ = _METAVARS.get(field.name, "COLUMN"), _NAMED_HELP[field.name]
        command = click.option(flag(field.name), metavar=metavar, multiple=True, help=help_)(command)
    return command


def _named(options: dict[str, Any]) -> Named:
    """Take the flags that describe the file out of the options. One that names a single thing is not repeated."""
    given: dict[str, Any] = {}
    for field in fields(Named):
        values = tuple(dict.fromkeys(options.pop(field.name)))
        if field.default == ():
            given[field.name] = values
        elif len(values) > 1:
            raise InputError(
                f"{flag(field.name)} takes one value, and got {listed(map(shown, values), 'and')}. "
                "Run the command once for each."
            )
        elif values:
            given[field.name] = values[0]
    return Named(**given)


@click.command(
    epilog="""\b
The flags for a file with a row for each:
  table    --x1 sick_a --n1 all_a --x2 sick_b --n2 all_b
  arm      --group arm --control placebo --events deaths --size n --by trial
  subject  --group arm --control placebo --outcome died --event Yes
  pair     --paired --first before --second after --event Yes

\b
Examples:
  ciprop interval 14/60 27/61
  ciprop interval 14/60 --method exact
  ciprop interval 14/60 27/61 --measure rr --method all --confidence 90%
  ciprop interval --paired 59 6 16 80 --measure or
  ciprop interval trials.csv --measure rd --nnt
  ciprop interval trials.csv --measure or --better lower -o forest.xlsx""",
    context_settings={"ignore_unknown_options": True},
)
@click.argument("counts", nargs=-1, metavar="X1 N1 X2 N2 | X1/N1 X2/N2 | X/N | FILE")
@click.option("--measure", help=f"{BY_NAME['measure'].help} Default: all, which is or, rr and rd.")
@click.option("--method", help=f"{BY_NAME['method'].help} 'ciprop methods' lists them, with the defaults.")
@click.option("--confidence", default=BY_NAME["confidence"].default, help=BY_NAME["confidence"].help)
@click.option("--interval", "sides", default=BY_NAME["interval"].default, help=BY_NAME["interval"].help)
@click.option("--null", metavar="VALUE", help="The value that the p-value tests, such as a margin. Default: no effect.")
@click.option("--study-type", help="With case-control, vaccine efficacy is 1 minus the odds ratio.")
@click.option("--nnt", is_flag=True, help="For the difference: add the number needed to treat.")
@click.option("--deff", help="A design effect of 1 or more, by which each group's counts are divided.")
@click.option(
    "--paired",
    is_flag=True,
    help="The counts are N11 N10 N01 N00: pairs with the event in both, the first only, the second only, and neither.",
)
@_named_options
@encoding_option
@sheet_option
@format_option
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write an .xlsx workbook with a forest plot.")
@click.option("--title", help="The forest plot's title.")
@click.option(
    "--better",
    "--direction",
    metavar="higher|lower",
    help="Label the plot's sides. Say which values of the measure favour group 1: higher for a cure or for vaccine "
    "efficacy, lower for a harm.",
)
@click.option("--force", is_flag=True, help="Replace the output file. Sheets that you added to it are kept.")
def interval(
    counts: tuple[str, ...],
    paired: bool,
    encoding: str | None,
    sheet: str | None,
    form: str,
    output: Path | None,
    title: str | None,
    better: str | None,
    force: bool,
    **options: Any,
) -> int:
    """Confidence limits and p-values for observed counts.

    X1 of N1 subjects had the event in group 1, and X2 of N2 in group 2. X/N is one proportion. FILE is a table (CSV,
    TSV, .xlsx, .ods, .xls, or - for standard input) with a row for each 2x2 table, for each arm, for each subject
    or for each pair.

    These headings need no flags: x1 n1 x2 n2; Ee Ne Ec Nc; event.e n.e event.c n.c; ai bi ci di; tpos tneg cpos cneg;
    those of Cochrane's and RevMan's exports; and for pairs, n11 n10 n01 n00.
    """
    for word in counts:
        if word.startswith("--"):
            if (name := word.split("=")[0]) in _FLAGS_FOR_A_MARGIN:
                raise InputError(
                    f"{name} is for a plan. To test observed counts against a margin, give the measure's value there "
                    "as --null, and for a one-sided test --interval lower or upper."
                )
            raise click.NoSuchOption(name)
    if is_one_fraction(counts):
        return print_interval(click.get_current_context())
    named, from_file = _named(options), len(counts) == 1
    study_type = read_study_type(options.pop("study_type"))
    measures = read_measures(study_type, options.pop("measure"))
    for name, value in (("title", title), ("better", better)):
        if value is not None and not output:
            raise InputError(f"{flag(name)} is for the forest plot: add -o FILE.xlsx.")
    if output:
        if len(measures) > 1:
            raise InputError("a workbook's forest plot shows one measure: give --measure or, rr, rd or ve.")
        better = _read_better(measures[0], better)
        check_workbook_output(output, force)
        if from_file and output.exists() and Path(counts[0]).exists() and output.samefile(counts[0]):
            raise InputError(f"{output} is the input. Write to another file.")
    if sheet is not None and not from_file:
        raise InputError("give four counts or one file: --sheet can only go with a file.")
    reading = (
        _read_file(Path(counts[0]), encoding, sheet, named, paired) if from_file else _typed(counts, named, paired)
    )
    analysis = _analysis(reading.design, study_type, measures, **options)
    rows = list(map(analysis.checked, reading.rows))
    if not from_file and rows[0].fault:
        raise InputError(rows[0].fault)

    with progress("Computing", sum(len(analysis.cases(row)) for row in rows)) as advance:
        entries: Iterable[Entry] = _counting(analysis.entries(rows), advance)
        # A bar and results cannot share the screen.
        if output or not from_file or form not in WRITERS or sys.stdout.isatty():
            entries = list(entries)
        else:
            WRITERS[form]((entry.record for entry in entries), sys.stdout)
    if isinstance(entries, list) and output:
        _write_workbook(analysis, reading, entries, from_file, output, title, better)
    elif isinstance(entries, list):
        _print(analysis, reading, entries, from_file, form)
    # A control's fault is in each of its comparisons.
    bad_rows = list(dict.fromkeys(f"{counts[0]}, {row.fault}" for row in rows if row.fault))
    cautions = dict.fromkeys(f"caution: {text}." for row in rows for text in row.cautions) if from_file else {}
    remark([f"{counts[0]}: {text}" for text in (*reading.remarks, *cautions)], bad_rows)
    return BAD_INPUT if bad_rows else 0


def _read_better(measure: Measure, raw: str | None) -> str | None:
    better = None if raw is None else DIRECTIONS.read("better", raw)
    if measure.one_minus and better == LOWER_IS_BETTER:
        raise InputError(
            "--better is about the measure, and fewer events make vaccine efficacy higher: give --better higher."
        )
    return better


def _analysis(
    design: Design,
    study_type: StudyType,
    measures: tuple[Measure, ...],
    method: str | None,
    confidence: str,
    sides: str,
    nnt: bool,
    deff: str | None,
    null: str | None,
) -> Analysis:
    sides, levels = choices.INTERVAL.read("interval", sides), CONFIDENCE.read("confidence", confidence)
    check_confidence(min(levels), sides)
    if nnt and DIFFERENCE not in measures:
        raise InputError("--nnt needs the difference: give --measure rd.")
    if deff is not None and design is not INDEPENDENT:
        raise InputError(f"--deff is for two independent groups, and these counts are {design.key}.")
    if null is not None and len(measures) > 1:
        raise InputError("--null is a value of one measure: give --measure or, rr, rd or ve.")
    effect = None if deff is None else BY_NAME["deff"].quantity(measures[0]).read_one("deff", deff)
    methods: tuple[Method, ...] = ()
    table_methods: tuple[Method, ...] = ()
    for measure in measures:
        chosen = alone = _methods(design, measure, method, is_one_of_several=len(measures) > 1)
        if design is STRATIFIED:
            # A stratum takes the usual default, or else what the chosen method comes to on a single table.
            alone = read_design_methods(INDEPENDENT, measure, method and [one.alone for one in chosen])
        methods, table_methods = methods + chosen, table_methods + alone
    tested = read_null(measures[0], null)
    return Analysis(measures, methods, table_methods, levels, sides, nnt, design, effect, tested, study_type)


def _methods(design: Design, measure: Measure, names: str | None, is_one_of_several: bool) -> tuple[Method, ...]:
    try:
        return read_design_methods(design, measure, names)
    except InputError as error:
        if not is_one_of_several:
            raise
        raise InputError(f"for the {measure.noun}, {error} For one measure alone, give --measure.") from None


def _typed(words: Sequence[str], named: Named, paired: bool) -> Reading:
    numbers: Sequence[object] = words
    fractions = list(map(as_printed, words))
    if len(words) == 2 and not paired and all(fraction.size for fraction in fractions):
        numbers = [number for fraction in fractions for number in (fraction.events, fraction.size)]
    if len(numbers) != 4:
        forms = "(N11 N10 N01 N00)" if paired else "(X1 N1 X2 N2), two fractions (X1/N1 X2/N2), one proportion (X/N)"
        raise InputError(f"give four counts {forms} or one file.")
    if named.given():
        raise InputError(
            f"give four counts or one file: {listed(map(flag, named.given()), 'and')} can only go with a file."
        )
    design = PAIRED if paired else INDEPENDENT
    # On the command line, a number of pairs may be fractional, as events may.
    groups = list(map(GroupCells, numbers)) if paired else [GroupCells(*numbers[:2]), GroupCells(*numbers[2:])]
    separators = Separators(groups, decimal_comma=False)
    first, second, third, fourth = (
        separators.read(name, number, is_events=paired or name in ("x1", "x2"))
        for name, number in zip(design.counts, numbers)
    )
    if paired:
        values = tuple(read_pairs(first, second, third, fourth, DEFAULT_CONFIDENCE, TWO_SIDED)[0])
    else:
        table, _ = read_observed(first, second, third, fourth, DEFAULT_CONFIDENCE, TWO_SIDED)
        values = (table.a, table.n1, table.b, table.n2)
    counts = tuple(int(value) if value.is_integer() else value for value in map(float, values))
    return Reading([Counted(counts, {})], design).adding(cautions=separators.cautions)


def _read_file(path: Path, encoding: str | None, sheet: str | None, named: Named, paired: bool) -> Reading:
    from ..files.counts.count_shapes import read_counts
    from .sources import Source

    source = Source(path, encoding, sheet)
    with about_file(path), progress("Reading"):
        reading = read_counts(lambda schema: source.table(schema, "Counts"), named, paired)
    reading.remarks[:0] = source.remarks
    return reading


def _counting(entries: Iterable[Entry], advance: Progress) -> Iterator[Entry]:
    for number, entry in enumerate(entries, 1):
        if not number % _PROGRESS_STEP:
            advance(_PROGRESS_STEP)
        yield entry


def _write_workbook(
    analysis: Analysis,
    reading: Reading,
    entries: list[Entry],
    from_file: bool,
    output: Path,
    title: str | None,
    better: str | None,
) -> None:
    from ciprop_workbooks.intervals import intervals_workbook
    from ciprop_workbooks.sheets.forest.words import Captions
    from ciprop_workbooks.stamp import INTERVAL_SHEETS
    from ciprop_workbooks.writing import write_keeping

    captions = Captions(one_line(title or "", MAX_TEXT).strip(), better)
    with progress("Writing"):
        remarks = write_keeping(
            output, INTERVAL_SHEETS, lambda kept: intervals_workbook(analysis, reading, entries, captions, kept)
        )
    count = "1 interval" if len(entries) == 1 else f"{len(entries)} intervals"
    source = "" if from_file else f", from {counts_in_words(analysis, entries[0].row)}"
    click.echo(f"Wrote {output}: {count}{source}.")
    remark(remarks, [])


def _print(analysis: Analysis, reading: Reading, entries: list[Entry], from_file: bool, form: str) -> None:
    records = [entry.record for entry in entries]
    if form not in WRITERS:
        lines = file_lines(analysis, reading, entries) if from_file else typed_lines(analysis, entries)
        if sentences := statement(analysis, reading, entries):
            click.echo(f"{wrapped(sentences)}\n")
        sys.stdout.writelines(f"{line}\n" for line in lines)
    elif from_file:
        WRITERS[form](records, sys.stdout)
    else:
        keys = [key for key in analysis.keys if key != "notes" or any(record[key] for record in records)]
        keys += analysis.later_keys
        WRITERS[form](({key: record[key] for key in keys} for record in records), sys.stdout)


@click.command(epilog="\b\nExample:\n  ciprop methods --measure rr")
@click.option("--measure", help="Only this measure's methods.")
@click.option("--paired", is_flag=True, help="Those for paired counts.")
@click.option("--stratified", is_flag=True, help="Those for an effect that is common to strata.")
def methods(measure: str | None, paired: bool, stratified: bool) -> int:
    """List the methods, with their authors."""
    designs = [design for design, asked in ((PAIRED, paired), (STRATIFIED, stratified)) if asked]
    for design in designs or [INDEPENDENT]:
        for chosen in [choices.read_measure(measure)] if measure else BASE_MEASURES:
            offered = methods_of(design.measure(chosen))
            cells = zip(*((one.key, one.name, one.authors) for one in offered))
            columns = [Printed(label, list(texts), True) for label, texts in zip(("Key", "Name", "Source"), cells)]
            kind = f", {design.key}. The default is {design.default_method(chosen)}." if designs else ""
            in_pass = (f"PASS calls {one.key} {one.label}." for one in offered if one.usual_name)
            click.echo("\n".join([f"{chosen.name} ({chosen.key}){kind}", *table(columns), *in_pass, ""]))
    click.echo("Vaccine efficacy (ve) takes the risk ratio's methods; in a case-control study,\nthe odds ratio's.")
    if not designs:
        click.echo(f"The default is {DEFAULT_METHOD}. Add --paired or --stratified for those designs' methods.")
    return 0
