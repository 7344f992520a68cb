"""What a forest plot says: its title, its headings, which side favours which group, and its notes."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ciprop._numbers import percent, plain
from ciprop.files.counts.counted import Reading
from ciprop.intervals.designs import PAIRED, STRATIFIED
from ciprop.intervals.limits import TWO_SIDED
from ciprop.intervals.measures import ODDS_RATIO
from ciprop.intervals.methods import Method
from ciprop.report.interval_records import Analysis, Entry
from ciprop.report.interval_strata import Pooling
from ciprop.study.power import HIGHER_IS_BETTER
from ciprop.study.study_types import CASE_CONTROL
from ciprop.typed.text import one_line
from ciprop.wording.vocabulary import VOCABULARIES

from .scale import Axis, Squares

LONGEST_NAME = 44
_HEADING_WIDTH = 16


class Captions(NamedTuple):
    """What the user asked a plot to say."""

    title: str = ""
    better: str | None = None  # the values of the measure that favour group 1, as a plan's direction names them


def _groups(analysis: Analysis, reading: Reading) -> tuple[str, str]:
    """Give the file's names for the groups, or else those that the sentence about one table uses."""
    usual = VOCABULARIES[analysis.study_type].names
    if analysis.design is PAIRED and analysis.study_type is not CASE_CONTROL:
        usual = "first condition", "second condition"
    first, second = reading.groups or usual
    return one_line(first or usual[0], LONGEST_NAME), one_line(second, LONGEST_NAME)


def usual_title(analysis: Analysis, reading: Reading) -> str:
    first, second = _groups(analysis, reading)
    if reading.groups and not reading.groups[0]:
        first = "each group"
    in_pairs = " in pairs" if analysis.design is PAIRED else ""
    return f"{analysis.measure.noun.capitalize()}{in_pairs}: {first} against {second}"


def headings(analysis: Analysis, reading: Reading) -> tuple[str, ...]:
    """Head the name, both groups' counts, the estimate, the interval and any weight. Lines break between words."""
    names = _groups(analysis, reading)
    # A file's own spelling stays as it is.
    first, second = (name if name in (reading.groups or ()) else name.capitalize() for name in names)
    under = "n/pairs" if analysis.design is PAIRED else "n/N"
    counts = (
        "\n".join([*textwrap.wrap(name, _HEADING_WIDTH, break_long_words=False, break_on_hyphens=False), under])
        for name in (first, second)
    )
    level = f"{percent(analysis.levels[0])} CI" if len(analysis.levels) == 1 else "CI"
    sides = "" if analysis.interval == TWO_SIDED else "\n(one-sided)"
    weight = ["Weight"] if analysis.design is STRATIFIED else []
    return one_line(reading.strata_column, LONGEST_NAME), *counts, "Estimate", level + sides, *weight


def favours(analysis: Analysis, reading: Reading, better: str) -> str:
    """Name the value that parts the two sides, because it is seldom in the middle of the axis."""
    first, second = _groups(analysis, reading)
    if analysis.study_type is CASE_CONTROL:
        # Its groups are outcomes, and what it judges is the exposure.
        first, second = "exposure", "no exposure"
    below, above = (second, first) if better == HIGHER_IS_BETTER else (first, second)
    no_effect = analysis.measure.shown(analysis.measure.no_effect)
    return f"← Below {no_effect} favours {below}        Above {no_effect} favours {above} →"


def heterogeneity(pooling: Pooling) -> Iterator[str]:
    # With no-break spaces, a figure stays on the same line as its name.
    yield re.sub(" ([=<>]) ", "\u00a0\\1\u00a0", f"Heterogeneity: {pooling.in_words()}.")
    if pooling.is_doubtful:
        yield "One common effect is doubtful."


def _test_of_the_common_effect(analysis: Analysis, common: Sequence[Entry]) -> Iterator[str]:
    """Give its p-value, if the plot has just one. Several are left to the table."""
    if len(common) == 1 and common[0].p_value is not None:
        yield f"It has {analysis.p_value_in_words(common[0])}."


def notes(analysis: Analysis, axis: Axis, squares: Squares, entries: Sequence[Entry], total: int) -> Iterator[str]:
    def phrases(methods: Sequence[Method]) -> str:
        if len(methods) == 1:
            return methods[0].phrase
        return "these methods: " + "; ".join(f"{method.key}, {method.name}" for method in methods)

    yield f"Intervals by {phrases(analysis.table_methods)}."
    if analysis.design is STRATIFIED:
        yield f"The diamond is the Mantel-Haenszel common effect, with its interval by {phrases(analysis.methods)}."
        yield from _test_of_the_common_effect(analysis, [entry for entry in entries if entry.is_common])
    elif entries[0].row is not entries[-1].row:
        yield "The rows are not pooled."
    if analysis.design is PAIRED and (analysis.measure.one_minus or analysis.measure).key == ODDS_RATIO.key:
        yield "The odds ratio is that of the discordant pairs."
    if squares.differ:
        amount = {STRATIFIED: "Mantel-Haenszel weight", PAIRED: "number of pairs"}.get(analysis.design)
        exception = ", but the smallest are enlarged to be seen" if squares.are_some_enlarged else ""
        yield f"A square's area is in proportion to the {amount or 'number of subjects'}{exception}."
    untested = (entry.pooling.note for entry in entries if entry.pooling.note and entry.pooling.q is None)
    yield from (f"{note[0].upper()}{note[1:]}." for note in dict.fromkeys(untested))
    if analysis.deff:
        yield f"Counts were divided by a design effect of {plain(analysis.deff)}."
    computed = [entry.record for entry in entries if entry.record["lower"] is not None]
    if any(record["lower"] < axis.low or record["upper"] > axis.high for record in computed):
        yield "An arrow marks an interval that goes on beyond the axis."
    if total > len(entries):
        yield f"Only the first {len(entries)} of {total:,} intervals are shown."
    if any(entry.record["notes"] not in ("", entry.pooling.note) for entry in entries):
        yield "Some rows have a note on the Intervals sheet."
