"""A table with the counts of one 2x2 table in each row."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..study.observed_counts import EVENTS, GROUP
from ..typed.text import folded, listed, shown, trimmed
from .headed_table import Line, Schema, Table, quoted_list

COUNTS = ("x1", "n1", "x2", "n2")
# Each count's usual headings: ours, those of R's meta package, and those of its data sets and of metafor.
_HEADINGS = {
    "x1": ("x1", "event.e", "Ee", "ai"),
    "n1": ("n1", "n.e", "Ne", "n1i"),
    "x2": ("x2", "event.c", "Ec", "ci"),
    "n2": ("n2", "n.c", "Nc", "n2i"),
    "bi": ("bi",),
    "di": ("di",),
}
_KEYS = {folded(heading): key for key, headings in _HEADINGS.items() for heading in headings}
# Without a column for a group's size, the one for its non-events serves.
_NON_EVENTS = {"n1": "bi", "n2": "di"}
_ADVICE = "Name the columns with --x1 and --n1 (events and size of group 1), and --x2 and --n2."


class Counted(NamedTuple):
    counts: tuple[float | None, ...]  # as COUNTS; None where one could not be read
    carried: dict[str, object]
    fault: str = ""  # says where, and what


def count_schema(named: Mapping[str, str]) -> Schema:
    """`named` gives the heading of some of COUNTS."""
    chosen = {folded(heading) or heading: key for key, heading in named.items()}
    if len(chosen) < len(named):
        raise InputError("two of --x1, --n1, --x2 and --n2 name the same column.")
    taken = {*named, *(_NON_EVENTS.get(key) for key in named)}
    usual = {heading: key for heading, key in _KEYS.items() if key not in taken}

    def key_of(heading: str) -> str | None:
        name = folded(heading) or trimmed(heading)
        return chosen.get(name) or usual.get(name)

    def confidence_intervals(headings: Sequence[str]) -> Iterator[str]:
        # CI means events only beside ai.
        if "ai" not in map(folded, headings) and "ci" not in chosen:
            yield from (heading for heading in headings if folded(heading) == "ci")

    no_header = f"no column is known to hold counts. It has {{}}. {_ADVICE}"
    return Schema("set of counts", key_of, no_header, confidence_intervals)


def check_columns(table: Table, named: Mapping[str, str]) -> None:
    found = table.columns.keys()
    missing = [key for key in COUNTS if key not in found and _NON_EVENTS.get(key) not in found]
    if missing:
        wanted = listed((f"{key} ({shown(named[key])})" if key in named else key for key in missing), "or")
        raise InputError(f"it has no column for {wanted}. It has {quoted_list(table.header.cells)}. {_ADVICE}")


def counts_in(table: Table, line: Line) -> Counted:
    numbers: dict[str, float] = {}
    carried = {name: line.cells[at] if at < len(line.cells) else None for name, at in table.carried.items()}
    faults: list[InputError] = []
    try:
        cells, _ = table.values(line)
    except InputError as error:
        readable = {name: value for name, value in carried.items() if not isinstance(value, tuple)}
        return Counted((None,) * 4, dict.fromkeys(carried) | readable, f"{table.place(line, error)}: {error}")
    for key, at in table.columns.items():
        try:
            numbers[key] = _count(key, table.heading(at), cells.get(key), table.decimal_comma)
        except InputError as error:
            faults.append(InputError(str(error), key))
    for events, size in (COUNTS[:2], COUNTS[2:]):
        if events in numbers and (fault := _complete_group(numbers, events, size, table)):
            faults.append(fault)
    first_fault = f"{table.place(line, faults[0])}: {faults[0]}" if faults else ""
    return Counted(tuple(numbers.get(key) for key in COUNTS), carried, first_fault)


def _count(key: str, heading: str, raw: object, decimal_comma: bool) -> float:
    if raw is None:
        raise InputError(f"{heading}: got a blank, and a count is required.")
    if isinstance(raw, str) and raw.isascii() and raw.isdigit() and len(raw) < 10:
        raw = int(raw)
    # With four cells there is no group size whose 1.234 would give the thousands away.
    value = (GROUP if key in _NON_EVENTS else EVENTS).read_one(heading, raw, decimal_comma or key not in COUNTS)
    return int(value) if value == int(value) else value


def _complete_group(numbers: dict[str, float], events: str, size: str, table: Table) -> InputError | None:
    heading, others = table.heading(table.columns[events]), _NON_EVENTS[size]
    if others in numbers:
        total = numbers[events] + numbers[others]
        if numbers.setdefault(size, total) != total:
            return InputError(f"{heading} and {others} add up to {shown(total)}, not {shown(numbers[size])}.", others)
        if total < 1 or total % 1 or total > GROUP.high:
            return InputError(f"{heading} and {others} add up to {shown(total)}. That must be {GROUP.allowed}.", others)
    if numbers[events] > numbers.get(size, numbers[events]):
        return InputError(
            f"{heading}: got {shown(numbers[events])} events, more than the group's size, {shown(numbers[size])}.",
            events,
        )
    return None
