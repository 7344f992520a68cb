"""Counting a table that has a row for each pair, with its two outcomes side by side."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from ....errors import InputError
from ....intervals.designs import PAIRED
from ....typed.text import listed, shown
from ..count_columns import TableOf, unread_settings
from ..counted import Counted, Named, Reading, flag
from ..spellings import Spellings, loosely
from .columns_of_cells import Columns
from .frequencies import tally_rows
from .identifiers import doubted_identifier, identifier_column, identifiers_by, repeats
from .long_table import Labels, named_table, numbered
from .outcomes import Outcomes, how_many

_SIDES = ("first", "second")
# Whether each side has the event, in the order n11, n10, n01, n00.
_CELLS = ((True, True), (True, False), (False, True), (False, False))


def read_pair_rows(table_of: TableOf, named: Named) -> Reading:
    if lacking := [f"{flag(side)} COLUMN" for side in _SIDES if not named.given(side)]:
        raise InputError(f"a row for each pair needs {listed(lacking, 'and')}.")
    by = numbered("by", named.by)
    table = named_table(table_of, by | named.given(*_SIDES, "frequency"), streamed=True)
    columns, keys = Columns(table), [*by, *_SIDES]
    *by_headings, first, second = map(table.heading_of, keys)
    identifier = identifier_column(columns, of_pairs=True)
    tally = tally_rows(columns, keys, named.where, has_identifier=identifier is not None)
    placed = {labels: count for labels, count in tally.subjects.items() if all(labels[:-2])}
    if not placed:
        raise InputError(f"every row has a blank {listed(map(shown, by_headings))}.")
    outcomes = Outcomes([first, second], ((label, n) for labels, n in placed.items() for label in labels[-2:]))
    if not named.event:
        raise InputError(outcomes.question())
    outcomes.sort(named)

    spellings = [Spellings() for _ in by]
    pairs: dict[Labels, dict[tuple[bool | None, ...], float]] = defaultdict(lambda: defaultdict(int))
    counted_in: dict[Labels, Labels] = {}
    for labels, count in placed.items():
        section = tuple(spelt(label) for spelt, label in zip(spellings, labels))
        pairs[section][cell := tuple(map(outcomes.is_event, labels[-2:]))] += count
        if cell in _CELLS:
            counted_in[labels] = section
    rows = {section: _counted(dict(zip(by_headings, section)), cells) for section, cells in pairs.items()}
    identifiers = identifiers_by(columns, keys, identifier, counted_in)
    for section, row in rows.items():
        if identifier is not None and repeats(identifiers[section]):
            rows[section] = row.cautioned([doubted_identifier(table.heading(identifier), "pair")])

    remarks = [*outcomes.remarks(), *tally.remarks, *(text for spelt in spellings for text in spelt.remarks())]
    if unplaced := sum(count for labels, count in tally.subjects.items() if labels not in placed):
        remarks.append(f"left out because {listed(map(shown, by_headings))} is blank: {how_many(unplaced)}.")
    return Reading(list(rows.values()), PAIRED, groups=(first, second)).adding(
        [*remarks, *unread_settings(table)],
        [*tally.cautions, *outcomes.cautions(), *_doubted_codes(placed, outcomes, (first, second))],
    )


def _counted(section: dict[str, str], cells: Mapping[tuple[bool | None, ...], float]) -> Counted:
    counts, name = tuple(cells.get(cell, 0) for cell in _CELLS), ", ".join(section.values())
    incomplete = sum(count for cell, count in cells.items() if None in cell)
    return Counted(
        counts,
        dict(section),
        "" if any(counts) else f"{name}: no pair has both outcomes.".removeprefix(": "),
        note=f"{how_many(incomplete)} left out with an outcome missing" if incomplete else "",
        name=name,
    )


def _doubted_codes(pairs: Mapping[Labels, float], outcomes: Outcomes, headings: tuple[str, str]) -> Iterator[str]:
    """A column with values of its own, and no event among them, may call the event something else."""
    sides = [{loosely(labels[at]) for labels in pairs if outcomes.is_event(labels[at]) is not None} for at in (-2, -1)]
    for heading, values, others in zip(headings, sides, reversed(sides)):
        if values - others and not any(map(outcomes.is_event, values)):
            yield f"{shown(heading)} holds no event. If it has another word for it, repeat --event for that"
