"""A table with one scenario in each row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..errors import InputError
from ..study.checked_study import Study, read_study
from ..study.labelled_values import under_label
from ..study.manual_labels import MANUAL_LABELS
from ..study.near_names import misspelt_setting, unread_remark
from ..study.settings import SETTING_NAMES, find_setting, replaced_by
from ..typed.text import folded, shown
from .headed_table import Line, Schema, Table, column_letters


def _key_of(heading: str) -> str | None:
    setting = find_setting(heading)
    return setting.name if setting else None


def _repeats_the_effect(headings: Sequence[str]) -> Iterator[str]:
    """A column headed Odds Ratio beside one for the effect or P1 is a result, and not another input."""
    for heading in headings:
        if folded(heading) in MANUAL_LABELS and _key_of(heading) == "effect":
            others = {_key_of(other) for other in headings if other != heading}
            yield from [heading] if others & {"effect", "p1"} else []


SCENARIOS = Schema(
    "scenario",
    _key_of,
    f"no column is a setting, so it has no header row. It has {{}}, and the settings are {SETTING_NAMES}.",
    _repeats_the_effect,
)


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


def study_in(table: Table, line: Line, overrides: Mapping[str, object]) -> tuple[Study, dict[str, object]]:
    """The row's study, and the settings that it was read from."""
    cells, carried = table.values(line)
    given = {name: under_label(table.heading(table.columns[name]), value) for name, value in cells.items()}
    given = {name: value for name, value in given.items() if name not in replaced_by(overrides)} | dict(overrides)
    return replace(read_study(given, table.decimal_comma), carried=carried), given
