"""A table with the counts of one 2x2 table in each row."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from ...errors import InputError
from ...intervals.designs import INDEPENDENT, STRATIFIED
from ...study.observed_counts import GROUP, STRATUM_GROUP
from ...typed.quantities import Quantity
from ...typed.text import folded, listed, shown
from ..headed_table import HEADER_WITHIN, Line, NoHeader, Schema, Table, quoted_list
from .column_doubts import doubts_about_columns
from .common_effect import Stratification, totals_left_out, with_common_effects
from .count_cells import GroupKeys, holds_fractions, read_group, separators_in
from .count_columns import (
    TableOf,
    absent,
    by_heading,
    comparable,
    remarks_on_totals,
    rows_named,
    unread_settings,
    unreadable_row,
)
from .counted import Counted, Named, Reading, flag
from .review_exports import REVIEW_HEADINGS, ReviewExport
from .separators import Separators
from .shape_advice import advice_for
from .spellings import Spellings, label_of

Headings = Mapping[str, tuple[str, ...]]

GROUPS = (GroupKeys("x1", "n1", "non_events1"), GroupKeys("x2", "n2", "non_events2"))
TABLE_FLAGS = tuple(key for group in GROUPS for key in group)
# Ours, those of R's meta package, those of its data sets, and metafor's. A file that has a whole set of these is read
# by them alone, and its other columns are its own whatever they are called.
_FIRST_HEADINGS: Headings = {
    "x1": ("x1", "event.e", "Ee", "ai"),
    "n1": ("n1", "n.e", "Ne", "n1i"),
    "x2": ("x2", "event.c", "Ec", "ci"),
    "n2": ("n2", "n.c", "Nc", "n2i"),
    "non_events1": ("bi",),
    "non_events2": ("di",),
}
_POSITIVE_AND_NEGATIVE = {"x1": ("tpos",), "non_events1": ("tneg",), "x2": ("cpos",), "non_events2": ("cneg",)}
_ALL_HEADINGS: Headings = {
    key: (*first, *_POSITIVE_AND_NEGATIVE.get(key, ()), *REVIEW_HEADINGS.get(key, ()))
    for key, first in _FIRST_HEADINGS.items()
}
# As our workbooks head them. These are RevMan 5's too, and so can be read back.
COUNT_HEADINGS = {"x1": "Events 1", "n1": "Total 1", "x2": "Events 2", "n2": "Total 2"}
# Columns that would be taken for counts beside those, though not beside x1, n1, x2 and n2.
RIVAL_HEADINGS = {folded(name) for name in chain(*_POSITIVE_AND_NEGATIVE.values(), *REVIEW_HEADINGS.values())}


def _schema(headings: Headings, named: Mapping[str, str]) -> Schema:
    chosen, taken = by_heading(named), set(named)
    for group in GROUPS:
        if named.keys() & {group.size, group.non_events}:
            taken |= {group.size, group.non_events}
    keys = {folded(name): key for key, names in headings.items() if key not in taken for name in names} | chosen

    def confidence_intervals(names: Sequence[str]) -> Iterator[str]:
        # CI means events only beside ai.
        if "ai" not in map(folded, names) and "ci" not in chosen:
            yield from (name for name in names if folded(name) == "ci")

    no_header = "no column is known to hold counts. It has {}."
    return Schema("set of counts", lambda name: keys.get(comparable(name)), no_header, confidence_intervals)


def _missing(table: Table, named: Mapping[str, str]) -> list[str]:
    missing = [key for key in named if key not in table.columns]
    for group in GROUPS:
        if group.events not in table.columns:
            missing.append(group.events)
        if not table.columns.keys() & {group.size, group.non_events} and not holds_fractions(table, group.events):
            missing.append(group.non_events if group.non_events in named else group.size)
    return sorted(set(missing), key=TABLE_FLAGS.index)


def _table_of_groups(table_of: TableOf, named: Mapping[str, str]) -> Table:
    with suppress(InputError):
        if not _missing(table := table_of(_schema(_FIRST_HEADINGS, named)), named):
            return table
    try:
        table = table_of(_schema(_ALL_HEADINGS, named))
    except NoHeader as error:
        cause = absent(named, error.header.cells) if named else error
        raise InputError(f"{cause} {advice_for(error.header, error.below)}") from error
    if missing := _missing(table, named):
        wanted = listed(f"{key} ({shown(named[key])})" if key in named else key for key in missing)
        advice = advice_for(table.header, table.lines[:HEADER_WITHIN])
        if set(missing) <= {"n1", "n2"}:
            advice = "Name the sizes with --n1 and --n2, or the non-events with --non-events1 and --non-events2."
        raise InputError(f"it has no column for {wanted}. It has {quoted_list(table.header.cells)}. {advice}")
    return table


def read_tables(table_of: TableOf, named: Named) -> Reading:
    columns = named.given(*TABLE_FLAGS)
    table = _table_of_groups(table_of, columns)
    _refuse_non_events_as_sizes(columns)
    remarks = list(unread_settings(table))
    table = replace(table, lines=_studies(table, remarks))
    by, strata = ([_own_column(table, name, heading) for heading in getattr(named, name)] for name in ("by", "strata"))
    unused = export.columns_of_other_outcomes() if (export := ReviewExport.of(table)) else ()
    separators = separators_in(table, GROUPS)
    rows = [_groups_in(table, line, STRATUM_GROUP if strata else GROUP, separators) for line in table.lines]
    if strata:
        rows = _stratified(table, rows, by, Stratification(strata, named.where), remarks)
    elif by:
        # Each row has its own interval already, so --by only says what to call it, or its part of a forest plot.
        names = [_name(row, by) for row in rows]
        each_differs = len(set(names)) == len(names)
        rows = [row._replace(name=one) if each_differs else row._replace(section=one) for row, one in zip(rows, names)]
    remarks += () if strata else remarks_on_totals(table)
    design = STRATIFIED if strata else INDEPENDENT
    headings = ([table.heading_of(key) for key in keys if key in table.columns] for keys in GROUPS)
    groups = group_names(*headings) if columns or export else None
    reading = Reading(rows, design, remarks, groups, strata_column=next(iter(strata), ""), unshown=unused)
    doubts = [doubt for keys in GROUPS for doubt in doubts_about_columns(table, keys)]
    return reading.adding(separators.remarks, [*doubts, *separators.cautions])


def _refuse_non_events_as_sizes(named: Mapping[str, str]) -> None:
    known = {folded(name) for group in GROUPS for name in _ALL_HEADINGS[group.non_events]}
    for group in GROUPS:
        if folded(heading := named.get(group.size, "")) in known:
            raise InputError(
                f"{flag(group.size)} is the size of a group, and {shown(heading)} holds its non-events. "
                f"Name it with {flag(group.non_events)}."
            )


def _studies(table: Table, remarks: list[str]) -> list[Line]:
    if not (export := ReviewExport.of(table)):
        return table.lines
    by_reason: dict[str, list[Line]] = {}
    for line in table.lines:
        by_reason.setdefault(export.why_skipped(line), []).append(line)
    studies = by_reason.pop("", [])
    skipped = [f"{rows_named([line.number for line in lines])}: {why}." for why, lines in by_reason.items()]
    if not studies:
        raise InputError(f"no row holds counts of events. Skipped {' Skipped '.join(skipped)}")
    remarks += (f"skipped {text}" for text in skipped)
    return studies


def _own_column(table: Table, name: str, heading: str) -> str:
    if alike := [own for own in table.carried if comparable(own) == comparable(heading)]:
        return heading if heading in alike else alike[0]
    raise InputError(f"{flag(name)}: beside the counts it has {quoted_list(table.carried)}, and no {shown(heading)}.")


def _name(row: Counted, columns: Sequence[str]) -> str:
    return ", ".join(filter(None, (label_of(row.carried[column]) for column in columns)))


def _stratified(
    table: Table, tables: list[Counted], by: list[str], stratification: Stratification, remarks: list[str]
) -> list[Counted]:
    strata = stratification.columns
    if len({*by, *strata}) < len(by) + len(strata):
        raise InputError("--by and --strata name the same column twice.")
    sections: dict[str, list[Counted]] = {}
    lines_of: dict[str, list[Line]] = {}
    spelt = Spellings()
    for line, row in zip(table.lines, tables):
        row = row._replace(name=_name(row, strata), section=spelt(_name(row, by)))
        sections.setdefault(row.section, []).append(row)
        lines_of.setdefault(row.section, []).append(line)
    export, rows = ReviewExport.of(table), []
    for lines, pooled in zip(lines_of.values(), with_common_effects(list(sections.values()), by, stratification)):
        _check_names(lines, pooled, [*by, *strata])
        if export:
            export.check_one_analysis(lines)
        rows += pooled
    remarks += [*spelt.remarks(), *totals_left_out(rows)]
    return rows


def _check_names(lines: Sequence[Line], strata: Sequence[Counted], columns: Sequence[str]) -> None:
    """Refuse a stratum with no name of its own. A total needs none, and often has blanks beside it."""
    first_lines: dict[str, Line] = {}
    for line, row in zip(lines, strata):
        if row.is_total:
            continue
        if blank := [column for column in columns if not label_of(row.carried[column])]:
            raise InputError(row.fault or f"row {line.number} has a blank {shown(blank[0])}. Fill it in on every row.")
        if (first := first_lines.setdefault(row.name, line)) is not line:
            raise InputError(
                f"rows {first.number} and {line.number} are both the stratum {shown(row.name)}. Name the column that "
                "tells them apart: with --by for separate effects, or with a second --strata for one."
            )


def _groups_in(table: Table, line: Line, sizes: Quantity, separators: Separators) -> Counted:
    try:
        cells, carried = table.values(line)
    except InputError as error:
        return unreadable_row(table, line, error)
    first, second = (read_group(table, cells, keys, sizes, separators) for keys in GROUPS)
    fault = first.error or second.error
    return Counted(
        (first.events, first.size, second.events, second.size),
        carried,
        f"{table.place(line, fault)}: {fault}" if fault else "",
        "; ".join(filter(None, (first.note, second.note))),
    )


# A point parts words, as in R's deaths.placebo, unless it is in a number.
_BETWEEN_WORDS = re.compile(r"[\s_]+|\.(?!\d)")
_ABOUT_COUNTS = ("", "n", "nn", "number", "event", "events", "total", "eventstotal")


def group_names(first: Sequence[str], second: Sequence[str]) -> tuple[str, str] | None:
    """Name each group by the words that all its headings share: deaths_placebo and n_placebo give placebo.

    A mere letter or number, as in event.e or Events 1, is no name. Unless both groups have one, neither has.
    """
    names = _shared_words(first), _shared_words(second)
    are_words = all(sum(map(str.isalpha, name)) > 1 for name in names)
    return names if are_words and folded(names[0]) != folded(names[1]) else None


def _shared_words(headings: Sequence[str]) -> str:
    words, *others = map(_BETWEEN_WORDS.split, headings)
    shared = (word for word in words if all(folded(word) in map(folded, other) for other in others))
    return " ".join(word for word in shared if word == "+" or folded(word) not in _ABOUT_COUNTS)
