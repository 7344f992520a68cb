"""Reading a sheet that has a setting in each row, as Design has."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import NamedTuple

from ciprop.errors import InputError
from ciprop.files.headed_table import Line, Unreadable, column_letters
from ciprop.files.scenario_table import SCENARIOS
from ciprop.study.labelled_values import DesignValues, by_name
from ciprop.study.name_clashes import (
    are_the_users,
    how_it_was_read,
    later_setting,
    may_have_been_the_users,
    repeats_an_older_name,
)
from ciprop.study.near_names import misspelt_setting, unread_remark
from ciprop.study.settings import BY_NAME, find_setting
from ciprop.typed.text import is_blank, shown

from .. import stamp
from .book import Book, Place


class _DesignRows(NamedTuple):
    cells: dict[int, list[object]]  # by row
    labels: dict[int, str]  # of the rows that hold a setting
    label_at: int
    value_at: int


def _columns_of(lines: list[Line]) -> tuple[int, int]:
    """Find the columns of labels and values where no header says: that which names the most settings, and the next."""
    columns = list(zip_longest(*(line.cells for line in lines)))
    label_at = max(range(len(columns)), key=lambda at: SCENARIOS.keys_in(columns[at]))
    return label_at, label_at + 1


def is_design(book: Book) -> bool:
    """Say whether the settings run down a column, as on Design, and not along a row, as in a table."""
    along = max((SCENARIOS.keys_in(line.cells) for line in book.top), default=0)
    return SCENARIOS.keys_in(cell for line in book.top for cell in line.cells) > 3 * along


def design_places(book: Book) -> dict[str, Place]:
    """Find the cell that holds each setting's value."""
    if not (book.home and is_design(book)):
        return {}
    _, labels, _, value_at = _design_rows(book)
    settings = {row: find_setting(label) for row, label in labels.items()}
    return {setting.name: Place(book.home, value_at + 1, row) for row, setting in settings.items() if setting}


def _design_rows(book: Book) -> _DesignRows:
    """Find each setting's row by its label, so that rows may move, or by its cell's name if it was reworded."""
    lines = book.top_of(book.home or "")
    header = next((line.cells for line in lines if "Setting" in line.cells and "Value" in line.cells), None)
    label_at, value_at = (header.index("Setting"), header.index("Value")) if header else _columns_of(lines)
    cells = {line.number: line.cells + [None] * (label_at + value_at + 1) for line in lines}
    labels = {row: str(line[label_at]) for row, line in cells.items() if find_setting(str(line[label_at]))}
    for row in _users_rows(book, {row: (label, cells[row][value_at]) for row, label in labels.items()}):
        del labels[row]
    present = {setting.name for label in labels.values() if (setting := find_setting(label))}
    for name in BY_NAME.keys() - present:
        if (named := book.sheets.named(stamp.NAME_PREFIX + name)) and named[0] == book.home and named[1] in cells:
            labels[named[1]] = name
    return _DesignRows(cells, labels, label_at, value_at)


def design_settings(book: Book, remarks: list[str]) -> DesignValues:
    cells, labels, label_at, value_at = _design_rows(book)
    present = {setting.name for label in labels.values() if (setting := find_setting(label))}
    unread = []
    for row, line in cells.items():
        label, value = line[label_at], line[value_at]
        place = f"{book.home}!{column_letters(value_at)}{row}"
        if (setting := find_setting(labels.get(row, ""))) and isinstance(value, Unreadable):
            raise InputError(f"{place}, {setting.name}: {value.why}")
        if setting or is_blank(value) or any(cell in ("Setting", *stamp.LABELS) for cell in line[:value_at]):
            continue
        # On a live planner the label that shows is to the left of the one that is read.
        label = line[0] if is_blank(label) and book.format >= stamp.FIRST_WITH_A_FORM else label
        if not find_setting(str(label)) and (meant := misspelt_setting(str(label), present)):
            raise InputError(f"{place}: {shown(label)} is not a setting. Did you mean '{BY_NAME[meant].label}'?")
        unread.append(place if is_blank(label) else str(label))
    values = DesignValues(by_name((label, cells[row][value_at]) for row, label in labels.items()))
    remarks += [unread_remark("row", unread, values)] if unread else []
    given = {name: value for name, value in values.items() if not is_blank(value)}
    for label in labels.values():
        setting = find_setting(label)
        # Each row that we wrote has a name.
        if (
            setting
            and not book.sheets.named(stamp.NAME_PREFIX + setting.name)
            and may_have_been_the_users(setting, given)
        ):
            remarks.append(how_it_was_read("row", label, setting))
    return values


def _users_rows(book: Book, rows: Mapping[int, tuple[str, object]]) -> list[int]:
    """Find the rows that a user added, under a name that has since become a setting's."""
    places = (book.sheets.named(stamp.NAME_PREFIX + name) for name in BY_NAME)
    ours = {place[1] for place in places if place and place[0] == book.home}
    filled = {row: (label, value) for row, (label, value) in rows.items() if not is_blank(value)}
    given = {setting.name: value for label, value in filled.values() if (setting := find_setting(label))}
    given_by_us = {find_setting(label) for row, (label, _) in filled.items() if row in ours}
    return [
        row
        for row, (label, value) in filled.items()
        if row not in ours
        and (setting := later_setting(label))
        and (
            setting in given_by_us
            or repeats_an_older_name(label, (other for other, _ in filled.values()))
            or are_the_users(setting, [value])
            or setting.is_superfluous(given)
        )
    ]
