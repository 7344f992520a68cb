"""The columns of the result tables, with their definitions."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from .._numbers import decimals_for, infinity
from ..intervals.limits import TWO_SIDED
from ..planning.results import DROPOUT_KEYS, ROW_KEYS, Result
from ..study import unknowns
from ..study.adjustments import PILOT
from ..study.checked_study import Study
from ..study.declaration import Column, Kind, column_for
from ..study.settings import REPEATED_LAST
from ..study.study_types import TRIAL, StudyType
from ..study.targets import LIMIT, NONINFERIORITY, TARGETS, WIDTH
from ..typed import choices
from ..typed.text import folded
from ..wording.digits import typeset
from ..wording.notes import notes_of
from ..wording.vocabulary import as_heading, chance_name, group_names
from .rows import columns_of

# Marks a newer column of ours when a table of scenarios has its own of that name, which keeps it.
OURS = " (ciprop)"
# What a table shows that is not a row's own value.
_SHOWN: dict[str, Callable[[Result], object]] = {
    "measure": lambda result: result.scenario.study.measure.label,
    "method": lambda result: result.scenario.method.label,
    "interval": lambda result: choices.INTERVAL.labels[result.scenario.study.interval],
    "study_type": lambda result: result.scenario.study.kind.option.label,
    "notes": lambda result: typeset("; ".join(notes_of(result))),
    "scenario": lambda result: result.number,
    "to_enrol": lambda result: sum(result.enrolled) if result.enrolled and result.attained else None,
}


_OFTEN_WHOLE = ("cost", "cost_ratio", "cluster_size", "enrol_per_cluster")


def value_in(column: Column, result: Result) -> Any:
    """What a cell holds. Infinity is the text Inf."""
    if column.kind is Kind.CARRIED:
        return result.scenario.study.carried.get(column.key)
    if column.key in DROPOUT_KEYS[1:] and "cluster_size" in result.scenario.given:
        return _in_whole_clusters(result).get(column.key)
    if column.key in _SHOWN:
        return _SHOWN[column.key](result)
    value = result.row.get(column.key)
    return infinity(value) if value in (math.inf, -math.inf) else value


def _in_whole_clusters(result: Result) -> dict[str, int]:
    """Give the numbers to enrol, and the losses. A row's own ignore the clusters, and a page has one answer."""
    if not (result.attained and (enrolled := result.enrolled)):
        return {}
    lost = [round(size - left) for size, left in zip(enrolled, result.evaluable)]
    return dict(zip(DROPOUT_KEYS[1:], (*enrolled, sum(enrolled), *lost, sum(lost))))


def value_for_people(column: Column, result: Result) -> Any:
    """Give a measure or method its usual name, in a table that no program reads."""
    if column == MEASURE:
        return result.scenario.study.measure.name
    return result.scenario.method.name if column == METHOD else value_in(column, result)


def heading_for_people(column: Column, studies: Sequence[Study]) -> str:
    """Give the measure and the power their usual names, which Results cannot do without breaking users' formulas."""
    if column.kind is Kind.CARRIED:
        return column.label
    headings = {"effect": studies[0].measure.name} if len({study.measure.key for study in studies}) == 1 else {}
    if all(study.is_test for study in studies):
        headings |= {ASSURANCE.key: _power_heading(studies), TARGET_ASSURANCE.key: "Target Power"}
    return headings.get(column.key, column.label)


def decimals_in(column: Column, results: Sequence[Result]) -> int | None:
    keys: tuple[str, ...] = (column.key,)
    if column.key in ("lower", "upper"):
        # Limits must be fine enough to show the width between them. Only a ratio's need digits of their own near 0.
        has_ratio = any(result.scenario.study.measure.is_ratio for result in results)
        keys = ("lower", "upper", "width") if has_ratio else ("width",)
    decimals = decimals_for((result.row.get(key) for result in results for key in keys), column.kind is Kind.TYPED)
    if column.key in ("confidence", "p1", "p2") and decimals:
        # These must never be rounded up to 1.
        tail = 1 - max(result.row[column.key] or 0 for result in results)
        return max(decimals, math.ceil(-math.log10(tail) - 1e-3))
    if column.key in _OFTEN_WHOLE and not any((one.row.get(column.key) or 0) % 1 for one in results):
        return 0
    return {"saving": 3, "enrol_per_cluster": 2}.get(column.key, decimals)


MEASURE = Column("measure", "Measure", Kind.TEXT, "What the interval is for. Ratio is the risk ratio.")
METHOD = Column(
    "method",
    "Method",
    Kind.TEXT,
    "How the limits are computed, as PASS labels it: Mantel-Haenszel is Woolf's logit, and Chi-Square is Wald's.",
)
INTERVAL = Column("interval", "Interval Type", Kind.TEXT, "Two-sided, or one limit alone.")
STUDY_TYPE = Column("study_type", "Study Type", Kind.TEXT, "How the subjects are chosen.")
CONFIDENCE = Column(
    "confidence", "Confidence Level", Kind.TYPED, "The share of such intervals meant to contain the true value."
)
LIMITS = (
    Column("lower", "Lower Limit", Kind.COMPUTED, "The lower confidence limit if the sample shows P1 and P2.", True),
    Column("upper", "Upper Limit", Kind.COMPUTED, "The upper confidence limit if the sample shows P1 and P2.", True),
)
ASSURANCE = Column(
    "assurance",
    "Assurance",
    Kind.COMPUTED,
    "The chance that the real study meets the target: for a test, its power (with a pilot, its average power).",
)
COVERAGE = Column(
    "coverage", "Coverage", Kind.COMPUTED, "The chance that the real study's interval contains the true value."
)
TARGET_ASSURANCE = Column("target_assurance", "Target Assurance", Kind.TYPED, "The assurance that was asked for.")
AS_POWER = {
    ASSURANCE: ASSURANCE._replace(label="Power", definition="The power: the chance that the real study succeeds."),
    TARGET_ASSURANCE: TARGET_ASSURANCE._replace(label="Target Power", definition="The power that was asked for."),
}
_OF_A_PRECISION = "The chance that the real study meets the target."
_AVERAGED = " With a pilot, it is averaged over the pilot's error."
TYPE1_ERROR = Column(
    "type1_error",
    "Type I Error",
    Kind.COMPUTED,
    "The real chance that the test succeeds when P1 is at its null value. It is one-sided.",
)
BY_FORMULA = (
    Column("approximation", "Approximation", Kind.TEXT, "The formula for power that the plan was made with."),
    Column("approximate_power", "Formula Power", Kind.COMPUTED, "The power by that formula. The other power is exact."),
)
BY_T_TEST = (
    *(
        Column(
            f"clusters{at}_enrolled", f"Clusters {at} to Enrol", Kind.COUNT, f"Clusters in group {at}, for a t test."
        )
        for at in (1, 2)
    ),
    Column("cluster_power", "Cluster Power", Kind.COMPUTED, "The power of a t test on those clusters. Quote this one."),
)
CHANCES = (ASSURANCE.key, COVERAGE.key, "approximate_power", "cluster_power")
NOTES = Column("notes", "Notes", Kind.TEXT, "Cautions, or why a target cannot be met.")
DROPOUT_RATE = Column("dropout", "Dropout Rate", Kind.TYPED, "The share of subjects expected to be lost at random.")
IN_EACH_CLUSTER = Column(
    "enrol_per_cluster",
    "Enrol per Cluster",
    Kind.TYPED,
    "Cluster Size / (1 - rate): an average, unless rounding it up adds under 5%.",
)
TO_ENROL = Column(
    "to_enrol",
    "Total to Enrol",
    Kind.COUNT,
    "Subjects to enrol in both groups, in whole clusters unless the sizes were given.",
)


def number_column(studies: Sequence[Study]) -> Column:
    label = "Scenario No." if "scenario" in map(folded, studies[0].carried) else "Scenario"
    return Column("scenario", label, Kind.COUNT, "The scenario's number, which is the same on every sheet.")


def whole_cluster_columns(studies: Sequence[Study]) -> tuple[Column, ...]:
    """Give the columns of enrolment in whole clusters."""
    return _only(any("cluster_size" in study.series for study in studies), IN_EACH_CLUSTER, TO_ENROL)


def cluster_test_columns(studies: Sequence[Study]) -> tuple[Column, ...]:
    return _only(any(study.evaluate and study.is_cluster_test for study in studies), *BY_T_TEST)


def _only(condition: bool, *columns: Column) -> tuple[Column, ...]:
    return columns if condition else ()


def kind_of(studies: Sequence[Study]) -> StudyType:
    kind, *others = {study.kind for study in studies}
    return TRIAL if others else kind


def _by_group(studies: Sequence[Study]) -> Iterable[tuple[int, str, str]]:
    """Give each group's number, its heading if the study has its own, and its words in a definition."""
    names = group_names(kind_of(studies))
    return zip((1, 2), names.in_headings, names.in_definitions)


def size_columns(studies: Sequence[Study]) -> list[Column]:
    return [
        *(
            Column(f"n{at}", f"{heading} (N{at})" if heading else f"N{at}", Kind.COUNT, f"Evaluable subjects {where}.")
            for at, heading, where in _by_group(studies)
        ),
        Column("n", "N", Kind.COUNT, "Evaluable subjects in both groups."),
    ]


def _proportion_columns(studies: Sequence[Study]) -> list[Column]:
    outcome = group_names(kind_of(studies)).outcome
    return [
        Column(f"p{at}", f"P{at}", Kind.TYPED, f"The assumed {outcome} {where}.") for at, _, where in _by_group(studies)
    ]


def enrolment_columns(studies: Sequence[Study]) -> list[Column]:
    names = [(at, heading or f"N{at}") for at, heading, _ in _by_group(studies)]
    left = "those in its clusters" if whole_cluster_columns(studies) else "N{}"
    return [
        *(
            Column(
                f"n{at}_enrolled",
                f"{name} Enrolled",
                Kind.COUNT,
                f"Subjects to enrol: {left.format(at)} / (1 - rate), rounded up.",
            )
            for at, name in names
        ),
        Column("n_enrolled", "N Enrolled", Kind.COUNT, "Subjects to enrol in both groups."),
        *(
            Column(
                f"dropouts{at}", f"Dropouts {at}", Kind.COUNT, f"Expected losses: {name} Enrolled - {left.format(at)}."
            )
            for at, name in names
        ),
        Column("dropouts", "Dropouts", Kind.COUNT, "Expected losses in both groups."),
    ]


def _scaled(studies: Sequence[Study], columns: Iterable[Column]) -> list[Column]:
    in_percent = all(study.measure.one_minus for study in studies)
    return [column._replace(as_percent=True) if in_percent and column.on_effect_scale else column for column in columns]


def width_columns(studies: Sequence[Study]) -> list[Column]:
    two_sided = {study.interval == TWO_SIDED for study in studies}
    word = "Width" if True in two_sided else "Distance"
    meaning = "Upper limit minus lower limit" if True in two_sided else "From the effect to the limit"
    if len(two_sided) > 1:
        meaning = "Between the limits, or from the effect to a one-sided limit"
    asked = WIDTH.asked._replace(label=f"Target {word}", definition=f"The {word.lower()} that was asked for.")
    actual = Column("width", f"Actual {word}", Kind.COMPUTED, f"{meaning}, if the sample shows P1 and P2.", True)
    return _scaled(studies, [asked, actual])


def effect_column(studies: Sequence[Study]) -> Column:
    (label, noun), *others = {(study.measure.label, study.measure.noun) for study in studies}
    label, noun = ("Effect", "effect") if others else (label, noun)
    column = Column("effect", label, Kind.TYPED, f"The {noun} of group 1 against group 2, from P1 and P2.", True)
    return _scaled(studies, [column])[0]


def precision_columns(studies: Sequence[Study]) -> list[Column]:
    """What was asked for, and what is achieved."""
    present = {study.target or WIDTH for study in studies}
    if NONINFERIORITY in present:
        # Its signed limit shows which way the margin was taken.
        present.add(LIMIT)
    targets = [target for target in TARGETS.values() if target in present]
    asked, actual = width_columns(studies)
    by_width = [asked if target is WIDTH else target.asked for target in targets if not target.achieved]
    others = [column for target in targets if target.achieved for column in (target.asked, target.achieved)]
    return _scaled(studies, [*by_width, *_only(bool(by_width), actual), *others])


def design_columns(studies: Sequence[Study]) -> list[Column]:
    """Give the columns that the studies' adjustments and costs add."""
    found: dict[Column, None] = {}
    for study in studies:
        found |= dict.fromkeys(column for one in study.adjustments for column in one.columns(study.series))
        found |= dict.fromkeys(study.allocation.columns)
    return list(found)


# A carried column with one of these names is always marked, whatever the plan: its name is part of the output.
_ALWAYS_TAKEN = (
    "n, lower, upper, notes, lower limit, upper limit, n1 enrolled, n2 enrolled, n enrolled, dropouts 1, dropouts 2, "
    "dropouts, coverage, actual width, actual distance, actual fold"
)


def carried_columns(studies: Sequence[Study]) -> list[Column]:
    """A name that the output already uses is marked as the input's."""
    if not studies[0].carried:
        return []
    own = (*size_columns(studies), *precision_columns(studies), *design_columns(studies), *enrolment_columns(studies))
    names = (*_ALWAYS_TAKEN.split(","), studies[0].measure.label, *(name for one in own for name in one[:2]))
    taken = set(map(folded, names))
    return [
        Column(name, f"{name} (input)" if folded(name) in taken else name, Kind.CARRIED) for name in studies[0].carried
    ]


def records(studies: Sequence[Study], results: Sequence[Result]) -> Iterator[dict[str, Any]]:
    """Every row with the same keys: a table's own columns, then the results."""
    carried, present = carried_columns(studies), {key for result in results for key in result.row}
    keys = [key for key in ROW_KEYS if key in present]
    for result in results:
        own = {column.label: value_in(column, result) for column in carried}
        row = columns_of(result)
        yield own | {key + OURS if key in own else key: row.get(key) for key in keys}


def _identity_columns(studies: Sequence[Study]) -> tuple[Column, ...]:
    return (
        *carried_columns(studies),
        *_only(len({study.kind for study in studies}) > 1, STUDY_TYPE),
        *_only(len({study.measure.key for study in studies}) > 1, MEASURE),
        *_only(len({method.key for study in studies for method in study.methods}) > 1, METHOD),
        *_only(len({study.interval for study in studies}) > 1, INTERVAL),
        CONFIDENCE,
    )


def has_dropout(studies: Sequence[Study]) -> bool:
    return any("dropout" in study.series for study in studies)


def _asks_for_power(study: Study) -> bool:
    """Say whether a plan names power. One that says assurance keeps that heading, which users' formulas may look up."""
    by_name = "power" in study.as_given or study.solve_for is unknowns.POWER or study.target is NONINFERIORITY
    return by_name and study.is_test and "power" not in map(folded, study.carried)


def headed_as_asked(studies: Sequence[Study], *columns: Column) -> list[Column]:
    """Head a chance as power where the plan itself said power, and define it for the plans at hand."""
    is_asked = all(map(_asks_for_power, studies))
    return [
        (AS_POWER[column] if is_asked else column)._replace(definition=_defined_for(studies, column))
        if column in AS_POWER
        else column
        for column in columns
    ]


def _defined_for(studies: Sequence[Study], chance: Column) -> str:
    if all(study.is_test for study in studies):
        is_averaged = chance == ASSURANCE and any(PILOT in study.adjustments for study in studies)
        if chance == ASSURANCE and cluster_test_columns(studies):
            return "The power by the design effect alone. With clusters, quote Cluster Power."
        return AS_POWER[chance].definition + (_AVERAGED if is_averaged else "")
    if chance == ASSURANCE and not any(study.is_test for study in studies):
        return _OF_A_PRECISION
    return chance.definition


def _power_heading(studies: Sequence[Study]) -> str:
    if cluster_test_columns(studies):
        return "Design-Effect Power"
    if any(study.approximation for study in studies):
        return "Exact Power"
    return as_heading(max(map(chance_name, studies), key=len))


def later_columns(studies: Sequence[Study]) -> list[Column]:
    """The columns that follow all the others. The blocks of CI_TABLE, whose shapes are fixed, leave them out."""
    later = _only(any(study.evaluate and study.is_test for study in studies), TYPE1_ERROR)
    later += _only(any(study.approximation for study in studies), *BY_FORMULA)
    later += cluster_test_columns(studies)
    given = {name for study in studies for name in (*study.series, *study.chosen)}
    later += tuple(column_for(setting) for setting in REPEATED_LAST if setting.name in given)
    own = {folded(name) for name in studies[0].carried}
    return [one._replace(label=one.label + OURS) if folded(one.label) in own else one for one in later]


def result_columns(studies: Sequence[Study]) -> list[Column]:
    return [
        *_identity_columns(studies),
        *size_columns(studies),
        *precision_columns(studies),
        *_proportion_columns(studies),
        effect_column(studies),
        *_scaled(studies, LIMITS),
        *headed_as_asked(studies, *_only(any(study.evaluate for study in studies), ASSURANCE, COVERAGE)),
        *headed_as_asked(studies, *_only(any("assurance" in study.series for study in studies), TARGET_ASSURANCE)),
        *design_columns(studies),
        NOTES,
    ]


def dropout_columns(studies: Sequence[Study]) -> list[Column]:
    """The enrolment table, led by enough of each scenario to tell which it is."""
    lead = [*_identity_columns(studies), precision_columns(studies)[0]]
    return [*lead, DROPOUT_RATE, *size_columns(studies), *enrolment_columns(studies)]
