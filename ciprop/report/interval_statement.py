"""The sentences for a paper about one 2x2 table: which of its intervals they report, and in what order."""

import math
from collections.abc import Sequence

import numpy as np

from ..files.counts.counted import Counted, Reading
from ..intervals.counts import Counts
from ..intervals.designs import PAIRED, STRATIFIED, Design
from ..intervals.limits import OPPOSITE, TWO_SIDED
from ..intervals.measures import DIFFERENCE, ODDS_RATIO, RATIO
from ..intervals.methods import FISHER, FISHERS_METHOD
from ..intervals.p_values import p_values
from ..planning.caution_rules import is_small_count
from ..study.study_types import CASE_CONTROL
from ..wording import findings
from ..wording.statement_order import joined
from .interval_records import LIMITS, Analysis, Entry


def statement(analysis: Analysis, reading: Reading, entries: Sequence[Entry]) -> str:
    """Give nothing unless the counts are one table that could be read."""
    if len(reading.rows) > 1 or analysis.design is STRATIFIED or entries[0].row.fault:
        return ""
    entry = min(entries, key=lambda one: _preference(analysis.design, one))
    measure, interval, confidence = entry.method.measure, analysis.interval, entry.record["confidence"]
    estimate, lower, upper = (entry.record[key] for key in LIMITS)
    is_defined, estimate = estimate is not None, estimate or 0.0
    null = analysis.null_of(measure)

    places = findings.interval_places(measure, estimate, lower, upper, null, interval)
    limits = findings.confidence_interval(measure, confidence, lower, upper, places, interval)
    effect = findings.effect_found(measure, estimate, places, limits, analysis.p_value_in_words(entry))
    found = findings.finding(_outcomes(analysis, reading), effect, measure, is_defined)
    if not is_defined:
        return found
    if analysis.design is PAIRED and (measure.one_minus or measure).key == ODDS_RATIO.key:
        found += f" {findings.discordant_pairs(*entry.row.counts[1:3])}"
    if null != measure.no_effect:
        one_sided = findings.halved(entry.p_value, 1 - confidence) if interval == TWO_SIDED else ""
        verdict = findings.verdict(measure, lower, upper, null, one_sided)
        return joined(found, verdict, findings.how_found(entry.method, "", analysis.deff))
    how = findings.how_found(entry.method, findings.name_of_test(entry.method, interval), analysis.deff)
    return joined(found, how, _fishers_test(analysis, entry))


def _fishers_test(analysis: Analysis, entry: Entry) -> str:
    """Add Fisher's test for a small table that it suits: whole counts of independent subjects."""
    numbers = np.array(entry.row.counts, dtype=float)
    if analysis.design is PAIRED or analysis.deff or (numbers % 1).any() or entry.method.test == FISHER:
        return ""
    if not is_small_count((counts := Counts.of(*numbers)).smallest_expected()):
        return ""
    interval = analysis.interval
    side = OPPOSITE[interval] if entry.method.measure.one_minus else interval
    p_value = float(p_values(FISHERS_METHOD, counts, None, side))
    return findings.fishers_too(findings.p_value(p_value, 1 - entry.record["confidence"], interval), interval)


def _preference(design: Design, entry: Entry) -> tuple[bool, bool, bool, bool]:
    """Put first the risk ratio, or the difference if the ratio is not finite, and then the default method."""
    measure, estimate = entry.method.measure, entry.record["estimate"]
    return (
        estimate is None or math.isinf(estimate),
        measure.key != RATIO.key,
        measure.key != DIFFERENCE.key,
        entry.method.key != design.default_method(measure),
    )


def events_and_sizes(design: Design, row: Counted) -> tuple[float, float, float, float]:
    """Give x1, n1, x2 and n2. For pairs, these are the two conditions' events among all the pairs."""
    first, second, third, fourth = numbers = [count or 0 for count in row.counts]
    if design is PAIRED:
        return first + second, sum(numbers), first + third, sum(numbers)
    return first, second, third, fourth


def _outcomes(analysis: Analysis, reading: Reading) -> str:
    x1, n1, x2, n2 = events_and_sizes(analysis.design, reading.rows[0])
    counted = findings.events_among(x1, n1), findings.events_among(x2, n2)
    if analysis.design is PAIRED:
        return findings.paired_outcomes(*counted, analysis.study_type, reading.groups)
    groups = reading.groups and (findings.in_group(reading.groups[0]), findings.in_group(reading.groups[1]))
    # A case-control study's file may be grouped by status or by exposure, and only its own words fit both.
    is_unsure = groups and analysis.study_type is CASE_CONTROL
    what = (reading.counted or "The event was recorded") if is_unsure else ""
    return findings.outcomes(*counted, analysis.study_type, groups, what)
