"""`ciprop interval` and `ciprop methods`."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from .._numbers import decimals_for, fixed, percent
from .._safe_writing import write_whole
from ..errors import InputError
from ..files.count_table import COUNTS, Counted, check_columns, count_schema, counts_in
from ..intervals.limits import TWO_SIDED
from ..intervals.measures import BASE_MEASURES, DIFFERENCE
from ..intervals.methods import DEFAULT_METHOD, methods_of
from ..planning.grid import Progress
from ..report.interval_records import LIMITS, Analysis, Record
from ..study.checked_study import check_confidence
from ..study.observed_counts import read_observed
from ..study.settings import BY_NAME, DEFAULT_CONFIDENCE
from ..study.study_types import read_study_type
from ..typed import choices
from ..typed.quantities import CONFIDENCE
from ..typed.text import shown
from .export import WRITERS
from .options import BAD_INPUT, check_workbook_output, encoding_option, format_option, remark
from .progress import progress
from .request import about_file
from .terminal import Printed, notes_by_number, table


@click.command(
    epilog="""\b
Examples:
  ciprop interval 10 50 15 150 --measure or
  ciprop interval 10 50 15 150 --measure rr --method all --confidence 90%
  ciprop interval trials.csv --measure rd --nnt
  ciprop interval trials.csv --measure or -o forest.xlsx""",
    context_settings={"ignore_unknown_options": True},
)
@click.argument("counts", nargs=-1, metavar="X1 N1 X2 N2 | FILE")
@click.option("--measure", help=BY_NAME["measure"].help)
@click.option("--method", default=DEFAULT_METHOD, help=BY_NAME["method"].help)
@click.option("--confidence", default=BY_NAME["confidence"].default, help=BY_NAME["confidence"].help)
@click.option("--interval", "sides", default=BY_NAME["interval"].default, help=BY_NAME["interval"].help)
@click.option("--study-type", help="With case-control, vaccine efficacy is 1 minus the odds ratio.")
@click.option("--nnt", is_flag=True, help="For the difference: add the number needed to treat.")
@click.option("--x1", metavar="COLUMN", help="The file's column of events in group 1.")
@click.option("--n1", metavar="COLUMN", help="Its column of subjects in group 1.")
@click.option("--x2", metavar="COLUMN", help="Its column of events in group 2.")
@click.option("--n2", metavar="COLUMN", help="Its column of subjects in group 2.")
@encoding_option
@format_option
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Write an .xlsx workbook with a forest plot.")
@click.option("--force", is_flag=True, help="Replace the output file.")
def interval(
    counts: tuple[str, ...], encoding: str | None, form: str, output: Path | None, force: bool, **options: Any
) -> int:
    """Confidence limits for observed counts.

    X1 of N1 subjects had the event in group 1, and X2 of N2 in group 2. FILE is a table with those counts in each
    row (CSV, TSV, .xlsx, .ods, .xls, or - for standard input), under the headings x1 n1 x2 n2, Ee Ne Ec Nc, event.e
    n.e event.c n.c, or ai bi ci di.
    """
    for word in counts:
        if word.startswith("--"):
            raise click.NoSuchOption(word.split("=")[0])
    named = {key: heading for key in COUNTS if (heading := options.pop(key)) is not None}
    if len(counts) not in (1, 4) or (named and len(counts) == 4):
        raise InputError("give four counts (X1 N1 X2 N2) or one file. --x1, --n1, --x2 and --n2 name a file's columns.")
    analysis, from_file = _analysis(**options), len(counts) == 1
    if output:
        check_workbook_output(output, force)
        if from_file and output.exists() and Path(counts[0]).exists() and output.samefile(counts[0]):
            raise InputError(f"{output} is the input. Write to another file.")
    rows, remarks = _rows_of_file(Path(counts[0]), encoding, named) if from_file else ([_typed_row(counts)], [])

    with progress("Computing", len(rows) * len(analysis.cases)) as advance:
        records: Iterable[Record] = _counting(analysis.records(rows), advance)
        # A bar and results cannot share the screen.
        if output or not from_file or form not in WRITERS or sys.stdout.isatty():
            records = list(records)
        else:
            WRITERS[form](records, sys.stdout)
    if isinstance(records, list):
        _write(analysis, records, from_file, form, output)
    bad_rows = [f"{counts[0]}, {row.fault}" for row in rows if row.fault]
    remark(remarks, bad_rows)
    return BAD_INPUT if bad_rows else 0


def _analysis(measure: str, method: str, confidence: str, sides: str, study_type: str | None, nnt: bool) -> Analysis:
    chosen = read_study_type(study_type).measure(choices.read_measure(measure))
    sides, levels = choices.INTERVAL.read("interval", sides), CONFIDENCE.read("confidence", confidence)
    check_confidence(min(levels), sides)
    if nnt and chosen is not DIFFERENCE:
        raise InputError("--nnt needs the difference: give --measure rd.")
    return Analysis(chosen, choices.read_methods(chosen, method), levels, sides, nnt)


def _typed_row(words: Sequence[str]) -> Counted:
    x1, n1, x2, n2 = words
    counts, _ = read_observed(x1, n1, x2, n2, DEFAULT_CONFIDENCE, TWO_SIDED)
    numbers = map(float, (counts.a, counts.n1, counts.b, counts.n2))
    return Counted(tuple(int(number) if number.is_integer() else number for number in numbers), {})


def _rows_of_file(path: Path, encoding: str | None, named: Mapping[str, str]) -> tuple[list[Counted], list[str]]:
    from .sources import Source

    source = Source(path, encoding)
    with about_file(path), progress("Reading"):
        found = source.table(count_schema(named), "Counts")
        check_columns(found, named)
        rows = [counts_in(found, line) for line in found.lines]
    # Settings come from the flags here, so a column that looks like one must not pass for read.
    unread = [name for name in found.carried if name.casefold() in ("measure", "method", "confidence", "interval")]
    source.remarks += [
        f"the column {shown(name)} was carried, and not read: use --{name.casefold()}." for name in unread
    ]
    return rows, [f"{path}: {text}" for text in source.remarks]


def _counting(records: Iterable[Record], advance: Progress) -> Iterator[Record]:
    for number, record in enumerate(records, 1):
        if not number % 100:
            advance(100)
        yield record


def _write(analysis: Analysis, records: list[Record], from_file: bool, form: str, output: Path | None) -> None:
    if output:
        from ciprop_workbooks.intervals_report import intervals_workbook

        with progress("Writing"):
            write_whole(output, intervals_workbook(analysis, records))
        click.echo(f"Wrote {output}: {len(records)} interval{'s' * (len(records) > 1)}.")
    elif form not in WRITERS:
        sys.stdout.writelines(f"{line}\n" for line in _lines(analysis, records, from_file))
    elif from_file:
        WRITERS[form](records, sys.stdout)
    else:
        keys = [key for key in analysis.keys if key != "notes" or any(record[key] for record in records)]
        WRITERS[form](({key: record[key] for key in keys} for record in records), sys.stdout)


def _lines(analysis: Analysis, records: Sequence[Record], from_file: bool) -> Iterator[str]:
    decimals = decimals_for((record[key] for record in records for key in LIMITS), typed=False)
    in_percent, labels = bool(analysis.measure.one_minus), {one.key: one.label for one in analysis.methods}

    def texts(key: str) -> list[str]:
        return ["-" if record[key] is None else str(record[key]) for record in records]

    def limit(record: Record, key: str) -> str:
        if record[key] is None:
            return "-" if record["lower"] is None else "undefined"
        return fixed(record[key], decimals and decimals + 1, in_percent)

    title = f"{analysis.measure.label}, {choices.INTERVAL.labels[analysis.interval]}"
    methods = Printed("Method", texts("method") if from_file else [labels[key] for key in texts("method")], True)
    levels = Printed("Confidence", [percent(record["confidence"]) for record in records])
    columns = [methods, levels]
    if from_file:
        own = [Printed(key, texts(key), key not in COUNTS) for key in records[0] if key not in analysis.keys]
        columns = [Printed("#", [str(number) for number in range(1, len(records) + 1)]), *own]
        columns += [methods] * (len(labels) > 1) + [levels] * (len(analysis.levels) > 1)
        shared = [*labels.values()] * (len(labels) == 1) + levels.cells[:1] * (len(analysis.levels) == 1)
        title = ", ".join([title, *shared])
    columns += (Printed(key.title(), [limit(record, key) for record in records]) for key in LIMITS)
    if analysis.with_nnt:
        columns.append(Printed("NNT", ["-" if one["nnt"] is None else fixed(one["nnt"], 1) for one in records]))
        columns.append(Printed("NNT Interval", texts("nnt_interval"), True, longest=72))
    yield title
    yield from table(columns, repeated=1)
    names = columns[0].cells if from_file else texts("method")
    yield from notes_by_number(zip(names, texts("notes")), "#" * from_file)


@click.command(epilog="\b\nExample:\n  ciprop methods --measure rr")
@click.option("--measure", help="Only this measure's methods.")
def methods(measure: str | None) -> int:
    """List the methods, with their authors."""
    for chosen in [choices.read_measure(measure)] if measure else BASE_MEASURES:
        cells = zip(*((one.key, one.label, one.authors) for one in methods_of(chosen)))
        columns = [Printed(label, list(texts), True) for label, texts in zip(("Key", "Name", "Source"), cells)]
        click.echo("\n".join([f"{chosen.label} ({chosen.key})", *table(columns), ""]))
    click.echo("Vaccine efficacy (ve) takes the ratio's methods; in a case-control study, the\nodds ratio's.")
    click.echo(f"The default is {DEFAULT_METHOD}.")
    return 0
