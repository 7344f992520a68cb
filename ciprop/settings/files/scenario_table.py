"""A table with one scenario in each row, from any kind of file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple

from ...errors import InputError
from ..caps import MAX_SCENARIOS, MAX_TEXT
from ..series import has_decimal_comma
from ..study import Study, read_study
from ..table import PUBLIC_SETTINGS, find_setting, nearest_setting
from ..text import folded, is_blank, shown, trimmed

HEADER_WITHIN = 100
_LOOKS_MISSPELT = 0.8
# Left as carried columns, these would let a default stand in for what the user meant to set.
_OTHER_WORDS = {"alpha": "confidence", "level": "confidence", "sides": "interval", "sided": "interval"}


class Line(NamedTuple):
    number: int
    cells: list[object]


class Unreadable(NamedTuple):
    """A cell that holds no usable value, and why."""

    why: str


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def settings_in(cells: Iterable[object]) -> int:
    return len({setting.name for cell in cells if isinstance(cell, str) and (setting := find_setting(cell))})


@dataclass(frozen=True)
class ScenarioTable:
    settings: dict[str, int]  # each setting's column
    carried: dict[str, int]
    lines: list[Line]
    decimal_comma: bool
    ragged: bool  # the format leaves out a row's empty last cells

    def values(self, line: Line) -> tuple[dict[str, object], dict[str, object]]:
        """The row's settings, and its other cells."""
        cells = line.cells
        width = max(*self.settings.values(), *self.carried.values(), 0) + 1
        if not all(map(is_blank, cells[width:])):
            raise InputError("it has more cells than the header. If a value holds the separator, put it in quotes.")
        if not self.ragged and len(cells) <= max(self.settings.values()):
            raise InputError(
                f"it has {len(cells)} cells and the header has {width}. A cell is missing, or the file is cut short."
            )
        cells = cells + [None] * (width - len(cells))
        for name, at in (self.settings | self.carried).items():
            if isinstance(cell := cells[at], Unreadable):
                raise InputError(f"{name}: {cell.why}", name)
            if isinstance(cell, str) and len(cell) > MAX_TEXT:
                raise InputError(f"{name}: got {len(cell):,} characters. A cell holds at most {MAX_TEXT:,}.", name)
        given = {name: cells[at] for name, at in self.settings.items() if not is_blank(cells[at])}
        return given, {name: cells[at] for name, at in self.carried.items()}

    def study(self, line: Line, overrides: Mapping[str, object]) -> tuple[Study, dict[str, object]]:
        """The row's study, and the settings that it was read from."""
        given, carried = self.values(line)
        given |= overrides
        return replace(read_study(given, self.decimal_comma), carried=carried), given

    def place(self, line: Line, error: InputError) -> str:
        at = (self.settings | self.carried).get(error.setting or "")
        return f"row {line.number}" + ("" if at is None else f", column {column_letters(at)}")


def read_table(lines: Iterable[Line], decimal_comma: bool, ragged: bool) -> ScenarioTable:
    filled = (line for line in lines if not all(map(is_blank, line.cells)))
    top = list(islice(filled, HEADER_WITHIN))
    header = max(top, key=lambda line: settings_in(line.cells), default=Line(0, []))
    if settings_in(header.cells) < max(1, settings_in(line.cells[0] for line in top) / 2):
        raise InputError("it has no header row naming settings across the top, such as measure, effect, p2 and width.")
    body = list(islice(chain(top[top.index(header) + 1 :], filled), MAX_SCENARIOS + 1))
    if not body:
        raise InputError(f"it has no scenario below the header in row {header.number}.")
    if len(body) > MAX_SCENARIOS:
        raise InputError(f"it has more than {MAX_SCENARIOS:,} scenarios, which is the limit.")
    settings, carried = _columns(header, body)
    in_settings = (line.cells[at] for line in body for at in settings.values() if at < len(line.cells))
    return ScenarioTable(settings, carried, body, decimal_comma or any(map(has_decimal_comma, in_settings)), ragged)


def _columns(header: Line, body: Sequence[Line]) -> tuple[dict[str, int], dict[str, int]]:
    names = ["" if is_blank(cell) else trimmed(str(cell)) for cell in header.cells]
    while not names[-1]:
        names.pop()
    settings: dict[str, int] = {}
    carried: dict[str, int] = {}
    for at, name in enumerate(names):
        place = f"row {header.number}, column {column_letters(at)}"
        if isinstance(cell := header.cells[at], Unreadable):
            raise InputError(f"{place}: {cell.why}")
        if setting := find_setting(name):
            if settings.setdefault(setting.name, at) != at:
                raise InputError(f"{place}: {setting.name} has two columns. Keep one.")
        elif name and name not in carried:
            carried[name] = at
        elif name or any(not is_blank(cell) for line in body for cell in line.cells[at : at + 1]):
            carried[f"{name} (column {column_letters(at)})".strip()] = at
    for name, at in carried.items():
        if meant := misspelt_setting(name, settings):
            raise InputError(
                f"row {header.number}, column {column_letters(at)}: {shown(name)} is not a setting. "
                f"Did you mean '{meant}'? If it is a column of your own, give it another name."
            )
    return settings, carried


def misspelt_setting(name: str, present: Iterable[str]) -> str | None:
    """The setting that an unknown name was probably meant to be."""
    key = folded(name)
    if len(key) > 2 and (close := nearest_setting(name, _LOOKS_MISSPELT)):
        return close.name
    absent = [setting.name for setting in PUBLIC_SETTINGS if setting.name not in present and setting.name != "title"]
    for setting in absent:
        word = folded(setting)
        if _OTHER_WORDS.get(key) == setting or sorted(key) == sorted(word) or (len(word) > 4 and key.startswith(word)):
            return setting
    return None
