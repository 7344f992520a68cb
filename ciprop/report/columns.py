"""The columns of the result tables, with their definitions."""

import math
from collections.abc import Sequence
from enum import Enum
from typing import Any, NamedTuple

from ..intervals.limits import TWO_SIDED
from ..planning.rows import ROW_KEYS, Row
from ..settings import choices
from ..settings.study import Study
from ..settings.text import folded
from .numbers import decimals_for


class Kind(Enum):
    TEXT = "text"
    COUNT = "count"
    TYPED = "typed"  # usually a number that the user gave
    COMPUTED = "computed"
    CARRIED = "carried"  # one of a scenario table's own columns


class Column(NamedTuple):
    key: str
    label: str
    kind: Kind
    definition: str = ""

    def value(self, row: Row) -> Any:
        """What a cell of this column holds. Infinity is the text Inf."""
        scenario = row._scenario
        if self.kind is Kind.CARRIED:
            return scenario.study.carried.get(self.key)
        if self.key in _NAMES:
            return _NAMES[self.key](row)
        value = row.get(self.key)
        return "Inf" if value == math.inf else value

    def decimals(self, rows: Sequence[Row]) -> int | None:
        # Limits must be fine enough to show the width between them.
        keys = ("lower", "upper", "width") if self.key in ("lower", "upper") else (self.key,)
        decimals = decimals_for((row.get(key) for row in rows for key in keys), self.kind is Kind.TYPED)
        if self.key == "confidence" and decimals:
            # A level must never be rounded up to 1.
            tail = 1 - max(row["confidence"] or 0 for row in rows)
            return max(decimals, math.ceil(-math.log10(tail) - 1e-3))
        return decimals


_NAMES = {
    "measure": lambda row: row._scenario.study.measure.label,
    "method": lambda row: row._scenario.method.label,
    "interval": lambda row: choices.INTERVAL.labels[row["interval"]],
}

MEASURE = Column("measure", "Measure", Kind.TEXT, "What the interval is for.")
METHOD = Column("method", "Method", Kind.TEXT, "How the limits are computed.")
INTERVAL = Column("interval", "Interval Type", Kind.TEXT, "Two-sided, or one limit alone.")
CONFIDENCE = Column(
    "confidence",
    "Confidence Level",
    Kind.TYPED,
    "The share of such intervals meant to contain the true value.",
)
SIZES = (
    Column("n1", "N1", Kind.COUNT, "Evaluable subjects in group 1 (treatment)."),
    Column("n2", "N2", Kind.COUNT, "Evaluable subjects in group 2 (control)."),
    Column("n", "N", Kind.COUNT, "Evaluable subjects in both groups."),
)
PROPORTIONS = (
    Column("p1", "P1", Kind.TYPED, "The sample proportion assumed in group 1."),
    Column("p2", "P2", Kind.TYPED, "The sample proportion assumed in group 2."),
)
LIMITS = (
    Column("lower", "Lower Limit", Kind.COMPUTED, "The lower confidence limit if the sample shows P1 and P2."),
    Column("upper", "Upper Limit", Kind.COMPUTED, "The upper confidence limit if the sample shows P1 and P2."),
)
FOLDS = (
    Column("target_fold", "Target Fold", Kind.TYPED, "The wanted upper limit over lower limit."),
    Column("fold", "Actual Fold", Kind.COMPUTED, "Upper limit over lower limit if the sample shows P1 and P2."),
)
TARGET_LIMIT = Column("target_limit", "Target Limit", Kind.TYPED, "The value that the one-sided limit must clear.")
ASSURANCE = Column(
    "assurance", "Assurance", Kind.COMPUTED, "The chance that the real study's interval meets the target."
)
COVERAGE = Column(
    "coverage",
    "Coverage",
    Kind.COMPUTED,
    "The chance that the real study's interval contains the true value.",
)
TARGET_ASSURANCE = Column("target_assurance", "Target Assurance", Kind.TYPED, "The assurance that was asked for.")
NOTES = Column("notes", "Notes", Kind.TEXT, "Cautions, or why a target cannot be met.")
DROPOUT_RATE = Column("dropout", "Dropout Rate", Kind.TYPED, "The share of subjects expected to be lost at random.")
ENROLMENT = (
    Column("n1_enrolled", "N1 Enrolled", Kind.COUNT, "Subjects to enrol in group 1: N1 / (1 - rate), rounded up."),
    Column("n2_enrolled", "N2 Enrolled", Kind.COUNT, "Subjects to enrol in group 2: N2 / (1 - rate), rounded up."),
    Column("n_enrolled", "N Enrolled", Kind.COUNT, "Subjects to enrol in both groups."),
    Column("dropouts1", "Dropouts 1", Kind.COUNT, "Expected losses in group 1: N1 Enrolled - N1."),
    Column("dropouts2", "Dropouts 2", Kind.COUNT, "Expected losses in group 2: N2 Enrolled - N2."),
    Column("dropouts", "Dropouts", Kind.COUNT, "Expected losses in both groups."),
)


def _only(condition: bool, *columns: Column) -> tuple[Column, ...]:
    return columns if condition else ()


def width_columns(studies: Sequence[Study]) -> tuple[Column, Column]:
    two_sided = {study.interval == TWO_SIDED for study in studies}
    word = "Width" if True in two_sided else "Distance"
    meaning = "Upper limit minus lower limit" if True in two_sided else "From the effect to the limit"
    if len(two_sided) > 1:
        meaning = "Between the limits, or from the effect to a one-sided limit"
    return (
        Column("target_width", f"Target {word}", Kind.TYPED, f"The {word.lower()} that was asked for."),
        Column("width", f"Actual {word}", Kind.COMPUTED, f"{meaning}, if the sample shows P1 and P2."),
    )


def effect_column(studies: Sequence[Study]) -> Column:
    measure, *others = {study.measure for study in studies}
    label, noun = ("Effect", "effect") if others else (measure.label, measure.noun)
    return Column("effect", label, Kind.TYPED, f"The {noun} of group 1 against group 2, from P1 and P2.")


def _precision_columns(studies: Sequence[Study]) -> tuple[Column, ...]:
    targets = {study.target for study in studies}
    target_width, width = width_columns(studies)
    return (
        *_only(bool(targets - {"fold", "limit"}), target_width),
        *_only("limit" in targets, TARGET_LIMIT),
        *_only(targets != {"fold"}, width),
        *_only("fold" in targets, *FOLDS),
    )


def carried_columns(studies: Sequence[Study]) -> list[Column]:
    """A name that the output already uses is marked as the input's."""
    taken = {folded(name) for name in (*ROW_KEYS, *(column.label for column in (*LIMITS, *ENROLMENT)))}
    taken |= {
        "actualwidth",
        "actualdistance",
        "actualfold",
        folded(studies[0].measure.label),
    }
    return [
        Column(name, f"{name} (input)" if folded(name) in taken else name, Kind.CARRIED) for name in studies[0].carried
    ]


def _identity_columns(studies: Sequence[Study]) -> tuple[Column, ...]:
    return (
        *carried_columns(studies),
        *_only(len({study.measure for study in studies}) > 1, MEASURE),
        *_only(len({method.key for study in studies for method in study.methods}) > 1, METHOD),
        *_only(len({study.interval for study in studies}) > 1, INTERVAL),
        CONFIDENCE,
    )


def has_dropout(studies: Sequence[Study]) -> bool:
    return any("dropout" in study.series for study in studies)


def result_columns(studies: Sequence[Study]) -> list[Column]:
    return [
        *_identity_columns(studies),
        *SIZES,
        *_precision_columns(studies),
        *PROPORTIONS,
        effect_column(studies),
        *LIMITS,
        *_only(any(study.evaluate for study in studies), ASSURANCE, COVERAGE),
        *_only(any("assurance" in study.series for study in studies), TARGET_ASSURANCE),
        NOTES,
    ]


def dropout_columns(studies: Sequence[Study]) -> list[Column]:
    """The enrolment table, led by enough of each scenario to tell which it is."""
    return [*_identity_columns(studies), _precision_columns(studies)[0], DROPOUT_RATE, *SIZES, *ENROLMENT]
