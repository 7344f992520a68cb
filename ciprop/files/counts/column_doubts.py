"""Cautions about a column that seems to hold something else than its flag says. The answer would look right."""

import re
from collections.abc import Callable, Iterator
from operator import add, sub

from ...typed.text import folded, shown
from ..headed_table import Table
from .count_cells import GroupKeys, as_printed
from .count_columns import labels_in
from .counted import flag

_SOUNDS_LIKE_NON_EVENTS = re.compile(
    r"(?i)non.?(event|resp|case)|no.?event|without|neg(ative)?s?$|^(healthy|well|alive|survived)$"
)
_NAMES_A_SIZE = re.compile(r"(?i)(grand |group |sample )?(total|size)")
_SOUNDS_LIKE_A_SIZE = re.compile(r"(?i)(?<![a-z])(total|size)(?![a-z])")
_SOUNDS_LIKE_A_PERCENTAGE = re.compile(r"(?i)%|percent|\bpct\b")
# A paper heads its counts "n (%)".
_SOUNDS_LIKE_A_COUNT = re.compile(r"(?i)\b(n|no|number|count)\b")
_OPPOSITES = {"y": "n", "yes": "no", "true": "false", "1": "0"}


def doubts_about_columns(table: Table, keys: GroupKeys) -> Iterator[str]:
    events, size, non_events = map(table.heading_of, keys)
    if size and not non_events:
        opposites = {_OPPOSITES.get(folded(events)), *(word + folded(events) for word in ("no", "not", "non", "un"))}
        is_named_so = _SOUNDS_LIKE_NON_EVENTS.search(size) or folded(size) in opposites
        if is_named_so or _another_column_holds(table, keys.size, add, keys.events):
            yield f"{shown(size)} was read as the whole group. If it holds non-events, use {flag(keys.non_events)}"
    if non_events and not size:
        is_named_so = _is_named_as_a_size(non_events, events)
        if is_named_so or _another_column_holds(table, keys.non_events, sub, keys.events):
            yield f"{shown(non_events)} was read as non-events. If it holds the whole group, use {flag(keys.size)}"
    if _SOUNDS_LIKE_A_PERCENTAGE.search(events) and not _SOUNDS_LIKE_A_COUNT.search(events):
        cells = labels_in(table, table.columns[keys.events])
        if all(as_printed(cell).events == cell for cell in cells):
            yield f"{shown(events)} was read as numbers of events, which is wrong if it holds percentages"


def _is_named_as_a_size(heading: str, events: str) -> bool:
    # In Total events beside Total misses, the word says nothing.
    says_nothing = _SOUNDS_LIKE_A_SIZE.search(events) or _SOUNDS_LIKE_NON_EVENTS.search(heading)
    return bool(_NAMES_A_SIZE.fullmatch(heading) or (_SOUNDS_LIKE_A_SIZE.search(heading) and not says_nothing))


def _another_column_holds(table: Table, key: str, operation: Callable[[int, int], int], events_key: str) -> bool:
    """Say whether a column that was not read is, in every row, this column plus or minus the events."""
    counts, events = (labels_in(table, table.columns[one]) for one in (key, events_key))
    if not all(re.fullmatch(r"[0-9]{1,10}", label) for label in counts + events) or not any(map(int, events)):
        return False
    wanted = [str(operation(int(count), int(one))) for count, one in zip(counts, events)]
    return any(labels_in(table, at) == wanted for at in table.carried.values())
