"""A table with one scenario in each row."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ..errors import InputError
from ..study.checked_study import Study, read_study
from ..study.labelled_values import under_label
from ..study.name_clashes import (
    are_the_users,
    how_it_was_read,
    later_setting,
    may_have_been_the_users,
    repeats_an_older_name,
)
from ..study.near_names import misspelt_setting, unread_remark
from ..study.settings import BY_NAME, SETTING_NAMES, find_setting, replaced_by
from ..typed.text import shown
from .headed_table import Line, Schema, Table, column_letters


def _key_of(heading: str) -> str | None:
    setting = find_setting(heading)
    return setting.name if setting else None


def _own_columns(headings: Sequence[str], body: Sequence[Line]) -> Iterator[int]:
    for at, heading in enumerate(headings):
        if setting := later_setting(heading):
            values = [cell for line in body for cell in line.cells[at : at + 1]]
            if repeats_an_older_name(heading, headings) or are_the_users(setting, values):
                yield at


SCENARIOS = Schema(
    "scenario",
    _key_of,
    f"no column is a setting, so it has no header row. It has {{}}, and the settings are {SETTING_NAMES}.",
    own_columns=_own_columns,
)


def without_superfluous(table: Table, overrides: Mapping[str, object]) -> Table:
    """A later setting's column is the user's own if no row has a use for it, as with Power beside Assurance."""
    rows = []
    for line in table.lines:
        # A bad row is reported when it is read.
        with suppress(InputError):
            rows.append(table.values(line)[0])
    columns, carried = dict(table.columns), dict(table.carried)
    for name, at in table.columns.items():
        setting = later_setting(heading := table.heading(at))
        filled = [row | dict(overrides) for row in rows if name in row] if setting else []
        if setting and filled and all(map(setting.is_superfluous, filled)):
            carried[heading] = columns.pop(name)
    return replace(table, columns=columns, carried=dict(sorted(carried.items(), key=lambda column: column[1])))


def remarks_on_columns(table: Table) -> list[str]:
    """Raises InputError for a column that looks like a slip of the keys."""
    named = {name: at for name, at in table.carried.items() if table.heading(at)}
    for name, at in named.items():
        if not _key_of(name) and (meant := misspelt_setting(name, table.columns)):
            raise InputError(
                f"row {table.header.number}, column {column_letters(at)}: {shown(name)} is not a setting. "
                f"Did you mean '{meant}'? If it is a column of your own, give it another name."
            )
    return [unread_remark("column", named, table.columns)] if named else []


def remarks_on_later_settings(
    table: Table, read: Sequence[str], inputs: Sequence[Mapping[str, object]]
) -> Iterator[str]:
    """Name each column that was read, and that an earlier release carried. `inputs` has each row's settings."""
    for setting in map(BY_NAME.__getitem__, read):
        if setting.release > table.written_by and any(may_have_been_the_users(setting, given) for given in inputs):
            yield how_it_was_read("column", table.heading_of(setting.name), setting)


def study_in(table: Table, line: Line, overrides: Mapping[str, object]) -> tuple[Study, dict[str, object]]:
    """The row's study, and the settings that it was read from."""
    cells, carried = table.values(line)
    given = {name: under_label(table.heading(table.columns[name]), value) for name, value in cells.items()}
    given = {name: value for name, value in given.items() if name not in replaced_by(overrides)} | dict(overrides)
    return replace(read_study(given, table.decimal_comma), carried=carried), given
