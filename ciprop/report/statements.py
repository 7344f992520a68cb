"""Summary statements, written to be pasted into a protocol."""

import math
from collections.abc import Sequence

from ..intervals.limits import LOWER, TWO_SIDED
from ..planning.notes import UNATTAINABLE
from ..planning.rows import Row, is_attained
from ..settings import choices
from ..settings.table import FIXED_N1, FIXED_N2, PERCENT, RATIO
from .numbers import chance, decimals_for, fixed, percent, plain


def statement(row: Row) -> str:
    if not is_attained(row):
        return _unattainable(row)
    sentences = [_finding(row), _assumptions(row), _chances(row), _dropout(row)]
    if row["notes"]:
        sentences.append(f"Note: {row['notes']}.")
    return " ".join(filter(None, sentences))


def tally(rows: Sequence[Row]) -> str:
    missed = sum(not is_attained(row) for row in rows)
    return f"{len(rows)} scenario{'s' * (len(rows) > 1)}" + (f", {missed} unattainable" if missed else "")


def _interval(row: Row, with_level: bool = True) -> str:
    level = f" {percent(row['confidence'])}" if with_level else ""
    noun = row._scenario.study.measure.noun
    if row["interval"] == TWO_SIDED:
        return f"a two-sided{level} confidence interval for the {noun}"
    return f"a one-sided {row['interval']}{level} confidence limit for the {noun}"


def _target(row: Row) -> str:
    """Completes 'an interval that ...'."""
    scenario = row._scenario
    target = plain(scenario.target)
    if scenario.study.target == "fold":
        return f"has an upper limit at most {target} times its lower limit"
    if scenario.study.target == "limit":
        return f"is {'at least' if row['interval'] == LOWER else 'at most'} {target}"
    if row["interval"] == TWO_SIDED:
        return f"is no wider than {target}"
    return f"lies no more than {target} {'below' if row['interval'] == LOWER else 'above'} the estimate"


def _subjects(first: int, second: int) -> str:
    groups = (
        f"{first} subjects in each group" if first == second else f"{first} subjects in group 1 and {second} in group 2"
    )
    return f"{groups} ({first + second} in total)"


def _allocation(row: Row) -> str:
    scenario = row._scenario
    number = plain(scenario.parameter)
    return {
        FIXED_N1: f"group 1 fixed at {number} subjects",
        FIXED_N2: f"group 2 fixed at {number} subjects",
        RATIO: f"an allocation ratio (group 2 to group 1) of {number}",
        PERCENT: f"{number}% of subjects allocated to group 1",
    }.get(scenario.study.allocation, "")


def _finding(row: Row) -> str:
    study = row._scenario.study
    subjects, allocation = _subjects(row["n1"], row["n2"]), _allocation(row)
    if study.solve_for == choices.SIZE:
        opening = f"With {allocation}, the" if allocation else "The"
        wanted = row.get("target_assurance")
        aim = f"to have a probability of at least {percent(wanted)} of obtaining" if wanted else "to obtain"
        return f"{opening} study needs {subjects} {aim} {_interval(row)} that {_target(row)}."
    opening = f"With {subjects}{f', from {allocation}' if allocation else ''}"
    if study.solve_for == choices.CONFIDENCE:
        # Rounded down, so that the sentence stays true.
        places = max(4, 2 - math.floor(math.log10(min(row["confidence"], 1 - row["confidence"]))))
        level = percent(math.floor(row["confidence"] * 10**places) / 10**places)
        return f"{opening}, {_interval(row, with_level=False)} {_target(row)} at a confidence level of {level}."
    if math.isinf(row["width"]):
        return f"{opening}, {_interval(row)} is expected to be unbounded."
    width = fixed(abs(row["width"]), decimals_for([row["width"]], typed=False))
    if row["interval"] == TWO_SIDED:
        return f"{opening}, {_interval(row)} is expected to be {width} wide."
    side = "below" if (row["interval"] == LOWER) == (row["width"] >= 0) else "above"
    return f"{opening}, {_interval(row)} is expected to lie {width} {side} the estimate."


def _design(row: Row) -> str:
    scenario = row._scenario
    noun = scenario.study.measure.noun
    # A size for assurance allows for the sample differing; any other takes it to come out as planned.
    return (
        f"{'true' if 'target_assurance' in row else 'sample'} proportions of {plain(row['p1'])} in group 1 (treatment) "
        f"and {plain(row['p2'])} in group 2 (control), which is {'an' if noun[0] == 'o' else 'a'} {noun} of "
        f"{plain(row['effect'])}, and limits computed by {scenario.method.phrase}"
    )


def _assumptions(row: Row) -> str:
    decimals = decimals_for([row["lower"], row["upper"], row["width"]], typed=False)
    lower, upper = (fixed(row[side], decimals).replace("Inf", "infinity") for side in ("lower", "upper"))
    if row["interval"] == TWO_SIDED:
        outcome = f"an interval from {lower} to {upper}"
    else:
        outcome = f"a lower limit of {lower}" if row["interval"] == LOWER else f"an upper limit of {upper}"
    return f"This assumes {_design(row)}. A sample with these proportions gives {outcome}."


def _chances(row: Row) -> str:
    if row.get("coverage") is None:
        return ""
    study = row._scenario.study
    covers = f"contains the true {study.measure.noun} with probability {chance(row['coverage'])}"
    if row["assurance"] is None:
        return f"As samples vary about these proportions, the study's interval {covers}."
    meets = (
        "meets this target" if study.solve_for != choices.WIDTH else _target(row) if study.target else "is this precise"
    )
    subject = "interval" if row["interval"] == TWO_SIDED else "one-sided interval"
    if study.solve_for == choices.WIDTH and study.target and row["interval"] != TWO_SIDED:
        meets = f"has a limit that {meets}"
    return (
        f"As samples vary about these proportions, the study's {subject} {meets} with probability "
        f"{chance(row['assurance'])} (assurance) and {covers} (coverage)."
    )


def _dropout(row: Row) -> str:
    if not row.get("dropout"):
        return ""
    enrolled = _subjects(row["n1_enrolled"], row["n2_enrolled"])
    return f"To allow for a dropout rate of {percent(row['dropout'])}, {enrolled} should be enrolled."


def _unattainable(row: Row) -> str:
    sized = row["n1"] is not None
    means = f"No confidence level gives {_subjects(row['n1'], row['n2'])}" if sized else "No sample size gives"
    wanted = f" with probability {percent(row['target_assurance'])}" if "target_assurance" in row else ""
    reason = row["notes"].removeprefix(UNATTAINABLE)
    return (
        f"{means} {_interval(row, with_level=not sized)} that {_target(row)}{wanted}, assuming {_design(row)}. "
        f"The target is unattainable: {reason}."
    )
