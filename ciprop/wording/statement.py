"""Summary statements, written to be pasted into a protocol."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .. import facts
from .._numbers import as_shown, chance, decimals_for, fixed, percent, plain
from ..intervals.limits import LOWER, TWO_SIDED
from ..intervals.measures import Measure
from ..study.adjustments import PILOT
from ..typed import choices
from ..typed.caps import MAX_SIZE
from .aims import PHRASES
from .designs import ADJUSTMENT_SENTENCES, ALLOCATION_PHRASES
from .notes import NOT_COMPUTED, UNATTAINABLE

if TYPE_CHECKING:
    from ..planning.results import Result


def statement(result: Result) -> str:
    if not result.attained:
        return _no_answer(result)
    study, row = result.scenario.study, result.row
    sentences = [
        _finding(result),
        _dropout(result),
        _cost(result),
        _assumptions(result),
        *(
            ADJUSTMENT_SENTENCES[one](row, study.kind)
            for one in study.adjustments
            if one is not PILOT or result.assurance is not None
        ),
        _chances(result),
        f"Note: {row['notes']}." if result.notes else "",
    ]
    return " ".join(filter(None, sentences))


def tally(results: Sequence[Result]) -> str:
    verdicts = [result.notes[0].startswith(NOT_COMPUTED) for result in results if not result.attained]
    counts = {"unattainable": verdicts.count(False), "not computed": verdicts.count(True)}
    missed = "".join(f", {count} {words}" for words, count in counts.items() if count)
    return f"{len(results)} scenario{'s' * (len(results) > 1)}{missed}"


def interval_words(measure: Measure, interval: str, level: str = "") -> str:
    level = level and f" {level}"
    if interval == TWO_SIDED:
        return f"a two-sided{level} confidence interval for the {measure.noun}"
    return f"a one-sided {interval}{level} confidence limit for the {measure.noun}"


def _interval(result: Result, with_level: bool = True) -> str:
    study, level = result.scenario.study, percent(result.confidence) if with_level and result.confidence else ""
    return interval_words(study.measure, study.interval, level)


def target_words(result: Result) -> str:
    """Completes 'an interval that ...'."""
    assert result.scenario.study.target
    return PHRASES[result.scenario.study.target](result.scenario.aim)


def subjects(result: Result) -> str:
    row = result.row
    return result.scenario.study.kind.subjects(row["n1"], row["n2"], evaluable=bool(row.get("dropout")))


def _finding(result: Result) -> str:
    scenario, row = result.scenario, result.row
    study, number = scenario.study, scenario.allocation_number
    allocation = "" if number is None else ALLOCATION_PHRASES[study.allocation](number, study.kind)
    if study.solve_for == choices.SIZE:
        opening = f"With {allocation}, the" if allocation else "The"
        wanted = row.get("target_assurance")
        aim = f"to have a probability of at least {percent(wanted)} of obtaining" if wanted else "to obtain"
        return f"{opening} study needs {subjects(result)} {aim} {_interval(result)} that {target_words(result)}."
    opening = f"With {subjects(result)}{f', from {allocation}' if allocation else ''}"
    if study.solve_for == choices.CONFIDENCE:
        interval = _interval(result, with_level=False)
        return f"{opening}, {interval} {target_words(result)} at a confidence level of {level_found(result)}."
    if math.isinf(row["width"]):
        return f"{opening}, {_interval(result)} is expected to be unbounded."
    width = on_scale(result, abs(row["width"]), decimals_for([row["width"]], typed=False))
    width = width.replace("%", " percentage points")
    if study.interval == TWO_SIDED:
        return f"{opening}, {_interval(result)} is expected to be {width} wide."
    side = "below" if (study.interval == LOWER) == (row["width"] >= 0) else "above"
    return f"{opening}, {_interval(result)} is expected to lie {width} {side} the estimate."


def level_found(result: Result) -> str:
    """Rounded down, so that a sentence with it stays true."""
    level = result.row["confidence"]
    places = max(4, 2 - math.floor(math.log10(min(level, 1 - level))))
    return percent(math.floor(as_shown(level * 10**places)) / 10**places, 15)


def on_scale(result: Result, value: float, decimals: int | None) -> str:
    text = fixed(value, decimals, as_percent=bool(result.scenario.study.measure.one_minus))
    return text.replace("-Inf", "minus infinity").replace("Inf", "infinity")


def _proportion(value: float, rest: float) -> str:
    return f"{value:.12g}" if rest < 1e-4 else plain(value)


def _design(result: Result) -> str:
    scenario = result.scenario
    measure, (p1, q1, p2, q2, effect) = scenario.study.measure, scenario.proportions
    # A size for assurance allows for the sample differing; any other takes it to come out as planned.
    status = "sample" if "assurance" not in scenario.given else "planning" if PILOT.is_in(scenario.given) else "true"
    base = measure.one_minus
    return (
        f"{status} {scenario.study.kind.proportions.format(_proportion(p1, q1), _proportion(p2, q2))}, which is "
        f"{measure.article} {measure.noun} of {measure.shown(effect)}"
        f"{f' (1 minus the {base.noun})' if base else ''}, and limits computed by {scenario.method.phrase}"
    )


def planned_interval(result: Result) -> str:
    row = result.row
    decimals = decimals_for([row["lower"], row["upper"], row["width"]], typed=False)
    lower, upper = (on_scale(result, row[side], decimals) for side in ("lower", "upper"))
    if row["interval"] == TWO_SIDED:
        return f"an interval from {lower} to {upper}"
    return f"a lower limit of {lower}" if row["interval"] == LOWER else f"an upper limit of {upper}"


def _assumptions(result: Result) -> str:
    return f"This assumes {_design(result)}. A sample with these proportions gives {planned_interval(result)}."


def _chances(result: Result) -> str:
    if result.coverage is None:
        return ""
    study = result.scenario.study
    covers = f"contains the true {study.measure.noun} with probability {chance(result.coverage)}"
    if result.assurance is None:
        return f"As samples vary about these proportions, the study's interval {covers}."
    two_sided = study.interval == TWO_SIDED
    if study.solve_for != choices.WIDTH:
        meets = "meets this target"
    elif study.target:
        meets = f"{'' if two_sided else 'has a limit that '}{target_words(result)}"
    else:
        meets = "is this precise"
    return (
        f"As samples vary about these proportions, the study's {'interval' if two_sided else 'one-sided interval'} "
        f"{meets} with probability {chance(result.assurance)} (assurance) and {covers} (coverage)."
    )


def _dropout(result: Result) -> str:
    row = result.row
    if not row.get("dropout"):
        return ""
    enrolled = result.scenario.study.kind.subjects(row["n1_enrolled"], row["n2_enrolled"])
    return f"To allow for a dropout rate of {percent(row['dropout'], 6)}, {enrolled} should be enrolled."


def _cost(result: Result) -> str:
    if result.cost is None:
        return ""
    cost = f"The cost is that of {plain(result.cost)} {result.scenario.study.kind.units}"
    saving = f", {result.saving:.1%} less than with equal groups" if result.saving else ""
    if "assurance" not in result.scenario.given:
        return f"No cheaper sizes meet the target. {cost}{saving}."
    return "The groups keep the ratio that is cheapest without assurance. " * bool(saving) + f"{cost}{saving}."


def _no_answer(result: Result) -> str:
    scenario, notes = result.scenario, result.row["notes"]
    wanted = f" with probability {percent(level)}" if (level := scenario.given.get("assurance")) else ""
    sought = f"{_interval(result, with_level=not result.n1)} that {target_words(result)}{wanted}"
    if notes.startswith(NOT_COMPUTED):
        return (
            f"ciprop did not compute the size that gives {sought}, assuming {_design(result)}. "
            f"That does not mean that there is none: {notes.removeprefix(NOT_COMPUTED)}."
        )
    fixed_group, number = scenario.study.allocation.fixed, scenario.allocation_number
    if result.n1:
        means = f"No confidence level gives {subjects(result)}"
    elif isinstance(result.facts[0], facts.TooLarge):
        means = f"No study of up to {MAX_SIZE:,} subjects a group gives"
    elif fixed_group and number:
        means = (
            f"No sample size gives, with {ALLOCATION_PHRASES[scenario.study.allocation](number, scenario.study.kind)},"
        )
    else:
        means = "No sample size gives"
    return (
        f"{means} {sought}, assuming {_design(result)}. The target is unattainable: {notes.removeprefix(UNATTAINABLE)}."
    )
