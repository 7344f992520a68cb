"""Counting a table that has a row for each subject, or for each kind of subject with its frequency."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from ....errors import InputError
from ....typed.text import folded, listed, shown
from ...headed_table import quoted_list
from ..count_columns import TableOf
from ..counted import Named, Reading
from ..picked_rows import is_asked_for
from ..spellings import MISSING, label_of, loosely
from .columns_of_cells import Columns
from .comparisons import Arm, Place
from .frequencies import tally_rows
from .identifiers import doubts_about_repeats, identifier_column, identifiers_by
from .long_table import Labels, LongTable
from .outcomes import Outcomes, how_many

# How R and spreadsheets write a missing group. A region may be called NA too, so this is never done in silence.
_NO_GROUP = ("NA", "#N/A")
_OCCASIONS = re.compile("before|after|pre|post")


def read_subjects(table_of: TableOf, named: Named) -> Reading:
    rows = LongTable(table_of, named, named.given("outcome", "frequency"), streamed=True)
    columns, keys = Columns(rows.table), [*rows.keys, "outcome"]
    identifier = identifier_column(columns)
    tally = tally_rows(columns, keys, named.where, has_identifier=identifier is not None)
    places, remarks, cautions = _places(rows, named, tally.subjects)
    groups = dict.fromkeys(place.group for place in places.values())
    outcomes = Outcomes([rows.heading("outcome")], ((labels[-1], tally.subjects[labels]) for labels in places))
    if not named.event:
        asked = [rows.asking_for_control(groups)] if named.control is None else []
        raise InputError(" ".join([*asked, outcomes.question()]))
    control = rows.control_among(groups)
    outcomes.sort(named)

    # Each arm's subjects, by whether they had the event. None is for a missing outcome.
    arms: dict[Place, dict[bool | None, float]] = defaultdict(lambda: defaultdict(int))
    for labels, place in places.items():
        arms[place][outcomes.is_event(labels[-1])] += tally.subjects[labels]
    counted_in = {labels: place for labels, place in places.items() if outcomes.is_event(labels[-1]) is not None}
    identifiers = identifiers_by(columns, keys, identifier, counted_in)

    def doubts(compared: Sequence[Place]) -> Iterator[str]:
        if identifier is not None:
            yield from doubts_about_repeats(rows.table.heading(identifier), [identifiers[one] for one in compared])
        # One endpoint among several may be a flag that is Y or blank.
        some = [arms[place] for place in compared if place in arms]
        if not named.strata and any(arm[None] for arm in some) and not any(arm[False] for arm in some):
            yield "this comparison has no non-events. If the outcomes left out mean no event, use --non-event"

    counted = f"{outcomes.heading} was {listed(map(shown, named.event))}"
    reading = rows.reading({place: _arm(arm, place.group) for place, arm in arms.items()}, control, counted, doubts)
    return reading.adding(
        [*outcomes.remarks(), *remarks, *tally.remarks],
        [*tally.cautions, *outcomes.cautions(), *cautions, *_doubted_independence(rows)],
    )


def _arm(subjects: Mapping[bool | None, float], group: str) -> Arm:
    note = f"{how_many(subjects[None])} left out of {shown(group)} with no outcome" if subjects[None] else ""
    return Arm(subjects[True], subjects[True] + subjects[False], note=note)


def _places(
    rows: LongTable, named: Named, subjects: Mapping[Labels, float]
) -> tuple[dict[Labels, Place], list[str], list[str]]:
    """Find the arm of each kind of row. The remarks and cautions account for the rows that have none."""
    group, outcome = rows.heading("group"), rows.heading("outcome")
    no_group = [
        name for name in _NO_GROUP if name != label_of(named.control) and not is_asked_for(named.where, group, name)
    ]
    places: dict[Labels, Place] = {}
    blank: dict[str, float] = defaultdict(int)  # subjects, by the heading of the blank
    ungrouped: dict[str, float] = defaultdict(int)  # subjects, by what stands for their group
    with_outcomes: dict[str | None, float] = defaultdict(int)  # by the heading that leaves them out, if any
    values: dict[bool, dict[str, str]] = {True: {}, False: {}}  # the outcomes of the rows with an arm, and without
    for labels, count in subjects.items():
        if heading := rows.blank_in(labels):
            blank[heading] += count
        elif labels[-2] in no_group:
            heading = group
            ungrouped[labels[-2]] += count
        else:
            places[labels] = rows.place(labels)
        if count and loosely(labels[-1]) not in MISSING:
            with_outcomes[heading] += count
            values[heading is None][loosely(labels[-1])] = labels[-1]

    placed = with_outcomes.pop(None, 0)
    lacking = max(with_outcomes, key=with_outcomes.__getitem__, default=next(iter(blank), group))
    # A form's export has the group on another row, and a pivot table names it only on the row of the first outcome.
    lost = [label for value, label in values[False].items() if value not in values[True]]
    if not places or (lost and len(values[True]) < 2):
        raise InputError(
            f"the rows with {quoted_list(lost) if placed else 'an outcome'} in {shown(outcome)} have no "
            f"{'group' if lacking == group else 'value'} in {shown(lacking)}. Fill it in on every row."
        )
    remarks = [f"left out because {shown(name)} is blank or missing: {how_many(n)}." for name, n in blank.items() if n]
    cautions = [
        f"{how_many(count)} left out because {shown(group)} is {shown(name)}. If that is a group, name it and the "
        "others with --where"
        for name, count in ungrouped.items()
        if count
    ]
    if lacking in blank and with_outcomes[lacking] > placed / 2:
        cautions.append(
            f"{how_many(with_outcomes[lacking])} with an outcome were left out, as {shown(lacking)} is blank"
        )
    return places, remarks, cautions


def _doubted_independence(rows: LongTable) -> Iterator[str]:
    """Columns such as pain_before and pain_after are two outcomes of a pair, and not a group and its outcome."""
    group, outcome = rows.heading("group"), rows.heading("outcome")
    if _OCCASIONS.sub("*", folded(group)) == _OCCASIONS.sub("*", folded(outcome)) != "":
        yield (
            f"{shown(group)} was read as two groups of subjects. To compare it with {shown(outcome)} in the same "
            "subjects, use --paired --first COLUMN --second COLUMN"
        )
