"""A table with the four counts of a set of pairs in each row."""

from ...errors import InputError
from ...intervals.designs import PAIRED
from ...study.observed_counts import NO_PAIRS, STRATUM_GROUP
from ...typed.text import folded, listed
from ..headed_table import Line, NoHeader, Schema, Table, quoted_list
from .count_cells import GroupKeys, read_count, separators_in
from .count_columns import TableOf, remarks_on_totals, unread_settings, unreadable_row
from .counted import Counted, Reading
from .separators import Separators

PAIRS_ADVICE = (
    "With a row for each pair, use --first COLUMN --second COLUMN --event VALUE. "
    "Counts of pairs need the headings n11, n10, n01 and n00."
)
# As our workbooks head them.
PAIR_HEADINGS = {"n11": "Both (n11)", "n10": "First Only (n10)", "n01": "Second Only (n01)", "n00": "Neither (n00)"}
_KEYS = {folded(name): key for key, heading in PAIR_HEADINGS.items() for name in (key, heading)}
_PAIRS = Schema(
    "set of counts",
    lambda heading: _KEYS.get(folded(heading)),
    f"no column is known to hold paired counts. It has {{}}. {PAIRS_ADVICE}",
)


def read_pair_table(table_of: TableOf) -> Reading:
    table = table_of(_PAIRS)
    if missing := [key for key in PAIRED.counts if key not in table.columns]:
        found = f"it has no column {listed(missing)}. It has {quoted_list(table.header.cells)}."
        raise NoHeader(f"{found} {PAIRS_ADVICE}", table.header, table.lines)
    separators = separators_in(table, [GroupKeys("", key, "") for key in PAIRED.counts])
    reading = Reading([_pairs_in(table, line, separators) for line in table.lines], PAIRED)
    remarks = [*unread_settings(table), *remarks_on_totals(table), *separators.remarks]
    return reading.adding(remarks, separators.cautions)


def _pairs_in(table: Table, line: Line, separators: Separators) -> Counted:
    try:
        cells, carried = table.values(line)
        counts = tuple(read_count(table, key, cells.get(key), STRATUM_GROUP, separators) for key in PAIRED.counts)
        if not any(counts):
            raise InputError(NO_PAIRS)
    except InputError as error:
        return unreadable_row(table, line, error)
    return Counted(counts, carried)
