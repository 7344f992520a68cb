"""The compact table of a report's first page: what differs between scenarios, and each one's answer."""

from collections.abc import Iterator, Sequence

from ..planning.results import Result
from ..study.checked_study import Study
from ..study.declaration import Column, Kind
from ..study.targets import TARGETS
from ..typed.text import one_line
from ..wording.questions import key_to_table
from ..wording.vocabulary import VOCABULARIES
from . import columns
from .columns import value_for_people, value_in
from .parts import Digits, TableColumn
from .rounding import digits_of

# More would not be legible across an upright page. The last is only for `_if_there_is_room`.
MOST_COLUMNS, _USUAL_COLUMNS = 12, 11
# What gives way, in this order, when there is not room for every column.
_SPARED_FIRST = (("lower", "upper"), ("n",), ("target_assurance",))
_LONGEST_NAME = 28
_PERCENTAGES = ("confidence", "p1", "p2", "dropout", "target_assurance", *columns.CHANCES)


def answer_table(studies: Sequence[Study], results: Sequence[Result]) -> tuple[list[TableColumn], str]:
    """Give the table, and the sentences that explain it."""
    shown = _columns(studies, results)
    table = [TableColumn(column.label, _cells(column, results), _digits(column, results)) for column in shown]
    return table, key_to_table(studies, [column.key for column in shown])


def _cells(column: Column, results: Sequence[Result]) -> list[float | str | None]:
    values = (value_for_people(column, result) for result in results)
    if column.kind in (Kind.TEXT, Kind.CARRIED):
        return [f"{one:.3f}" if isinstance(one, float) else one_line(str(one or ""), _LONGEST_NAME) for one in values]
    return ["none" if one is None and column.key in ("n1", "n2", "n", "effect") else one for one in values]


def _digits(column: Column, results: Sequence[Result]) -> Digits | None:
    digits = digits_of(column, results)
    if digits and column.kind is Kind.COUNT:
        return digits._replace(with_thousands=True)
    if not (digits and digits.decimals and column.key in ("lower", "upper")):
        return digits
    # Two digits of the narrowest width are enough here, unless a limit would then read as 0.
    fewer = max(digits.decimals - 1, 3 if column.as_percent else 2)
    limits = (result.row[key] for result in results if result.attained for key in ("lower", "upper"))
    return digits if any(limit and not round(limit, fewer) for limit in limits) else digits._replace(decimals=fewer)


def _columns(studies: Sequence[Study], results: Sequence[Result]) -> list[Column]:
    every = [*columns.result_columns(studies), *columns.later_columns(studies)]
    if columns.has_dropout(studies):
        every.append(columns.DROPOUT_RATE)
    answers = {"n1", "n2", "n", "lower", "upper", "assurance", "approximate_power"}
    answers |= {study.solve_for.column for study in studies}
    if all(study.is_cluster_test and study.asks_for_power for study in studies):
        answers -= {"lower", "upper", "assurance", "approximate_power"}
    if all(study.is_sized_in_clusters for study in studies):
        answers -= {"n1", "n2", "n"}
    answers |= {column.key for column in columns.BY_T_TEST}
    found = [column for column in every if column.key in answers and column.kind is not Kind.CARRIED]
    if any(result.enrolled and result.enrolled != (result.n1, result.n2) for result in results) or "n" not in answers:
        after = "n" if "n" in answers else "clusters2_enrolled"
        found.insert([column.key for column in found].index(after) + 1, columns.TO_ENROL)
    asked = [column for column in every if column not in found and _is_input(column, studies)]
    asked = [column for column in asked if len({str(value_in(column, result)) for result in results}) > 1]
    # The inputs come before a table's own columns, of which the first is most often its name.
    own = [column for column in asked if column.kind is Kind.CARRIED]
    asked = [*own[:1], *(column for column in asked if column not in own)]
    for spare in _SPARED_FIRST:
        if len(asked) + len(found) >= _USUAL_COLUMNS:
            asked, found = ([column for column in part if column.key not in spare] for part in (asked, found))
    shown = [columns.number_column(studies), *asked[: _USUAL_COLUMNS - 1 - len(found)], *found]
    shown += (column for column in _if_there_is_room(studies, results) if column not in shown)
    return [_in_words(column, studies) for column in shown[:MOST_COLUMNS]]


def _if_there_is_room(studies: Sequence[Study], results: Sequence[Result]) -> Iterator[Column]:
    """Yield the number to enrol in each of two equal groups, and the precision that is achieved."""
    are_equal = all(len(set(result.enrolled or ())) < 2 for result in results)
    if are_equal and all(result.scenario.dropout for result in results):
        yield columns.enrolment_columns(studies)[0]._replace(label="Enrol per Group")
    if not any(study.is_test for study in studies):
        yield from (column for column in columns.precision_columns(studies) if column.kind is Kind.COMPUTED)


def _is_input(column: Column, studies: Sequence[Study]) -> bool:
    if column.kind in (Kind.TEXT, Kind.CARRIED):
        return column is not columns.NOTES
    asked = {target.asked.key for target in TARGETS.values()} | {"target_assurance"}
    return column.key in asked or any(
        column.key in study.series for study in studies if column.kind is not Kind.COMPUTED
    )


def _in_words(column: Column, studies: Sequence[Study]) -> Column:
    """Head a column in words, since a sponsor has not been told what N1 and P2 are."""
    if column.kind is Kind.CARRIED:
        return column
    first, second = (name.title() for name in VOCABULARIES[columns.kind_of(studies)].names)
    if len({study.kind for study in studies}) > 1:
        first, second = "Group 1", "Group 2"
    labels = {"n1": f"{first} Size", "n2": f"{second} Size", "n": "Total Size"}
    labels |= {"p1": f"{first} Proportion", "p2": f"{second} Proportion"}
    labels |= {"clusters1_enrolled": f"{first} Clusters", "clusters2_enrolled": f"{second} Clusters"}
    if not all(study.is_test for study in studies):
        labels["assurance"] = "Chance of Target"
    label = labels.get(column.key) or columns.heading_for_people(column, studies)
    is_points = column.on_effect_scale and not any(study.measure.is_ratio for study in studies)
    as_percent = column.as_percent or is_points or column.key in _PERCENTAGES
    return column._replace(label=label, as_percent=as_percent)
