"""A table with a row for each arm of a trial."""

from ....errors import InputError
from ....study.observed_counts import STRATUM_GROUP
from ....typed.text import shown
from ...headed_table import Line, Table, quoted_list
from ..column_doubts import doubts_about_columns
from ..count_cells import GroupKeys, holds_fractions, read_group, separators_in
from ..count_columns import TableOf, rows_named
from ..counted import Named, Reading
from ..separators import Separators
from ..totals import Evidence, Row, added, find_totals
from .columns_of_cells import Columns
from .comparisons import Arm, Place
from .long_table import LongTable

ARM_FLAGS = GroupKeys("events", "size", "non_events")


def read_arms(table_of: TableOf, named: Named) -> Reading:
    rows = LongTable(table_of, named, named.given(*ARM_FLAGS), streamed=False)
    table = rows.table
    if not named.given("size", "non_events") and not holds_fractions(table, "events"):
        raise InputError(f"add --size COLUMN, or --non-events COLUMN. {rows.columns_found}")
    names, separators = Columns(table).labels(rows.keys), separators_in(table, [ARM_FLAGS])
    arms = [(labels, line, _arm(table, line, separators)) for labels, line in zip(names, table.lines)]
    placed = [(rows.place(labels), line, arm) for labels, line, arm in arms if all(labels)]
    # A pivot table writes 'Grand Total' or 'North Total', and leaves the row's other names blank.
    unplaced = {line.number: labels for labels, line, _ in arms if not all(labels)}
    found = find_totals([[Row(labels, added([arm[:2]])) for labels, _, arm in arms]]) if unplaced else {}
    for number, labels in unplaced.items():
        if found.get(labels) is not Evidence.NAME_AND_SUMS:
            raise InputError(f"row {number} has a blank {shown(rows.blank_in(labels))}. Fill it in on every row.")
    control = rows.control_among(dict.fromkeys(place.group for place, _, _ in placed))
    lines: dict[Place, Line] = {}
    for place, line, _ in placed:
        if (first := lines.setdefault(place, line)) is not line:
            raise InputError(
                f"rows {first.number} and {line.number} are both the arm {shown(place.group)}, and nothing is pooled "
                "unless asked. Name the column that tells them apart: with --by for an interval each, or with "
                f"--strata for a common effect. Its other columns are {quoted_list(table.carried)}."
            )
    reading = rows.reading(
        {place: arm for place, _, arm in placed}, control, f"{shown(rows.heading('events'))} was recorded"
    )
    remarks = [f"left out, as a total of other rows: {rows_named(list(unplaced))}."] if unplaced else []
    return reading.adding(remarks + separators.remarks, [*doubts_about_columns(table, ARM_FLAGS), *separators.cautions])


def _arm(table: Table, line: Line, separators: Separators) -> Arm:
    try:
        events, size, error, note = read_group(table, table.values(line)[0], ARM_FLAGS, STRATUM_GROUP, separators)
    except InputError as unreadable:
        events, size, error, note = None, None, unreadable, ""
    return Arm(events, size, f"{table.place(line, error)}: {error}" if error else "", note)
