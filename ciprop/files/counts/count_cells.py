"""One group's events and size, from the cells that hold them."""

import datetime
import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from ...errors import InputError
from ...study.observed_counts import EVENTS, SUBJECTS
from ...typed.quantities import Quantity
from ...typed.text import shown, trimmed
from ..headed_table import Table
from .separators import GroupCells, Separators

_COUNT = r"-?\d(?:[\d., '’]*\d)?"
_FRACTION = rf"(?P<events>{_COUNT}) ?(?:[/⁄∕]|of) ?(?P<size>{_COUNT})"
_PERCENT = r"(?:[<>] ?[\d.,]+|(?P<percent>\d+(?:[.,]\d+)?))"
# As papers print them: 7/22, 7/22 (31.8%), 31.8% (7/22) and 7 (31.8%).
_PRINTED = tuple(
    re.compile(form)
    for form in (
        rf"{_FRACTION}(?: ?[(\[] ?{_PERCENT} ?%? ?[)\]])?",
        rf"{_PERCENT} ?%? ?[(\[] ?{_FRACTION} ?[)\]]",
        rf"(?P<events>{_COUNT}) ?[(\[] ?{_PERCENT} ?% ?[)\]]",
    )
)
_LONGEST_PRINTED = 60


class Printed(NamedTuple):
    events: object
    size: str | None = None
    percent: str | None = None


class GroupKeys(NamedTuple):
    """The keys of the columns that may describe a group."""

    events: str
    size: str
    non_events: str


class Group(NamedTuple):
    events: float | None
    size: float | None
    error: InputError | None = None  # its setting is the key of the column at fault
    note: str = ""


def as_printed(cell: object) -> Printed:
    """A cell's parts, which are still to be read as numbers. A plain count has only the first."""
    if isinstance(cell, str) and len(cell) <= _LONGEST_PRINTED and not cell.isdigit():
        text = " ".join(unicodedata.normalize("NFKC", trimmed(cell)).lower().split())
        for form in _PRINTED:
            if found := form.fullmatch(text):
                return Printed(**found.groupdict())
    return Printed(cell)


def holds_fractions(table: Table, key: str) -> bool:
    at = table.columns.get(key)
    return at is not None and any(as_printed(line.at(at)).size for line in table.lines)


def separators_in(table: Table, groups: Sequence[GroupKeys]) -> Separators:
    """Learn from a table's counts what their points and commas are. Any other column may be written another way."""
    found = []
    for line, keys in product(table.lines, groups):
        events, size, non_events = (line.at(table.columns[key]) if key in table.columns else None for key in keys)
        printed = as_printed(events)
        found += [GroupCells(printed.events, printed.size or size, non_events), GroupCells(printed.percent)]
    return Separators(found, table.decimal_comma)


def read_count(table: Table, key: str, raw: object, quantity: Quantity, separators: Separators) -> float:
    """An error's setting is the column's key, from which its place is found."""
    heading = table.heading_of(key)
    if raw is None:
        raise InputError(f"{heading}: got a blank, and a count is required.", key)
    if isinstance(raw, datetime.date):
        raise InputError(f"{heading}: got a date. A spreadsheet turns 7/22 into one unless the cell is Text.", key)
    if isinstance(raw, str) and raw.isascii() and raw.isdigit() and len(raw) < 10:
        raw = int(raw)
    try:
        value = quantity.read_one(heading, separators.read(heading, raw, is_events=quantity is EVENTS))
    except InputError as error:
        raise InputError(str(error), key) from error
    return int(value) if value == int(value) else value


def read_group(
    table: Table, cells: Mapping[str, object], keys: GroupKeys, sizes: Quantity, separators: Separators
) -> Group:
    """Read as much of a group's counts as can be read, and name the first thing that is wrong."""
    errors: list[InputError] = []
    heading = table.heading_of

    def count(quantity: Quantity, key: str, raw: object) -> float | None:
        try:
            return read_count(table, key, raw, quantity, separators)
        except InputError as error:
            errors.append(error)
            return None

    def fail(key: str, why: str) -> None:
        errors.append(InputError(why, key))

    printed, name = as_printed(cells.get(keys.events)), heading(keys.events)
    events = count(EVENTS, keys.events, printed.events)
    size = None if printed.size is None else count(sizes, keys.events, printed.size)
    if keys.size in table.columns:
        in_cell, size = size, count(sizes, keys.size, cells.get(keys.size))
        if in_cell not in (None, size):
            fail(keys.size, f"{name} has a size of {shown(in_cell)}, and {heading(keys.size)} has {shown(size)}.")
    if keys.non_events in table.columns:
        others = count(SUBJECTS, keys.non_events, cells.get(keys.non_events))
        if events is not None and others is not None:
            total = events + others
            size, added = total if size is None else size, f"{name} and {heading(keys.non_events)} add up to"
            if size != total:
                fail(keys.non_events, f"{added} {shown(total)}, not {shown(size)}.")
            if total % 1 or not sizes.low <= total <= sizes.high:
                fail(keys.non_events, f"{added} {shown(total)}. That must be {sizes.allowed}.")
    if size is None and not errors:
        fail(keys.events, f"{name}: got {shown(cells[keys.events])}. With no column of sizes, it must be like 7/22.")
    if events is None or size is None:
        return Group(events, size, errors[0])
    if events > size:
        fail(keys.events, f"{name}: got {shown(events)} events, more than the group's size, {shown(size)}.")
    return Group(events, size, next(iter(errors), None), _doubted_percent(printed.percent, events, size))


def _doubted_percent(percent: str | None, events: float, size: float) -> str:
    """A printed percentage is not used, but one that disagrees may show a slip in the counts."""
    if percent is None or not size:
        return ""
    number = percent.replace(",", ".")
    last_digit = 10.0 ** -len(number.partition(".")[2])
    if abs(float(number) - 100 * events / size) < last_digit:
        return ""
    return f"{shown(events)}/{shown(size)} is {100 * events / size:.1f}%, and its cell says {percent}%"
