"""The settings in a workbook: a Design sheet of ours, or a table of scenarios."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

from ciprop.errors import InputError
from ciprop.files.headed_table import HEADER_WITHIN, Line, Table, Unreadable, column_letters, read_table
from ciprop.files.scenario_table import SCENARIOS
from ciprop.files.workbook_cells import Sheets
from ciprop.study.labelled_values import DesignValues, by_name
from ciprop.study.near_names import misspelt_setting, unread_remark
from ciprop.study.own_names import (
    are_the_users,
    how_it_was_read,
    later_setting,
    may_have_been_the_users,
    repeats_an_older_name,
)
from ciprop.study.settings import BY_NAME, find_setting
from ciprop.typed.text import is_blank, shown
from ciprop.wording.labels import TARGET_TYPE

from .. import stamp
from ..rewrite.moved_cells import Place
from ..standalone.forms.filled_form import FilledForm, read_form
from ..standalone.power.goals import CELLS as POWER_CELLS
from ..standalone.power.settings import settings_on
from ..standalone.precision.inputs import INPUTS
from ..standalone.precision.read_back import is_standalone, standalone_table

_LONGEST_DESIGN = 10_000
_FIRST_WITH_A_FORM = 3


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


def _without_numbers(lines: list[Line]) -> Iterator[Line]:
    at = None
    for number, cells in lines:
        if at is None and stamp.NUMBERS_LABEL in cells:
            at = cells.index(stamp.NUMBERS_LABEL)
        is_stamp = any(label in cells for label in stamp.LABELS)
        yield Line(number, [None if column == at and not is_stamp else cell for column, cell in enumerate(cells)])


class Book:
    """Use it within `damage_explained`."""

    def __init__(self, sheets: Sheets, chosen: str | None = None) -> None:
        """`chosen` is the sheet to read, if the user has named one."""
        self.sheets, self._chosen = sheets, chosen
        # A standalone planner's form is read together with its rows.
        is_our_form = chosen == stamp.PLANNER and sheets.named(stamp.FORMAT_NAME)
        self.home = chosen if chosen and not is_our_form else self._home()
        self._lines = list(sheets.unmerged(self.home)) if self.home else []
        self.stamp = self._stamp()

    def _home(self) -> str | None:
        """The sheet that holds the inputs, under whatever name, if this workbook may be ours."""
        named = self.sheets.named(stamp.FORMAT_NAME) or self.sheets.named(stamp.NAME_PREFIX + "measure")
        return named[0] if named else next((title for title in stamp.HOMES if title in self.sheets.titles), None)

    def _stamp(self) -> dict[str, object]:
        pairs = (pair for _, cells in self._lines for pair in pairwise(cell for cell in cells if cell is not None))
        found = {str(label): value for label, value in pairs if label in stamp.LABELS}
        version = found.get(stamp.FORMAT_LABEL) or stamp.FORMAT_VERSION
        if str(version).strip() not in map(str, range(1, stamp.FORMAT_VERSION + 1)):
            raise InputError(
                f"it is in workbook format {shown(version)}, newer than format {stamp.FORMAT_VERSION}, "
                "which this ciprop reads. Upgrade ciprop."
            )
        return found

    def settings(self, remarks: list[str]) -> dict[str, object] | Table:
        top = self._lines[:_LONGEST_DESIGN]
        if self.stamp and is_standalone(top[:HEADER_WITHIN]):
            return self._as_ours(standalone_table(top, self._form()))
        if form := self._power_form():
            return settings_on(form)
        if self._is_design():
            return self._design(remarks)
        lines = (
            _without_numbers(self._lines)
            if self.stamp
            else self.sheets.unmerged(self._chosen or self.sheets.table_sheet(SCENARIOS, stamp.SCENARIOS))
        )
        unstamped = (line for line in lines if not any(label in line.cells for label in stamp.LABELS))
        table = read_table(unstamped, SCENARIOS, decimal_comma=False, ragged=True)
        return self._as_ours(table) if self.stamp else table

    def _as_ours(self, table: Table) -> Table:
        """Format N came with release 0.N."""
        return replace(table, written_by=(0, self._format()))

    def _format(self) -> int:
        return int(str(self.stamp.get(stamp.FORMAT_LABEL) or 1))

    def _form(self) -> FilledForm | None:
        named = self.sheets.named(stamp.FORM_PREFIX + "p2")
        if self._format() < _FIRST_WITH_A_FORM and (stamp.FORMAT_LABEL in self.stamp or not named):
            return None
        title = named[0] if named else stamp.PLANNER
        lines = islice(self.sheets.lines(title), _LONGEST_DESIGN) if title in self.sheets.titles else ()
        return read_form(title, lines, (*INPUTS, "study_type"))

    def _power_form(self) -> FilledForm | None:
        form = read_form(self.home or "", self._lines[:_LONGEST_DESIGN], POWER_CELLS)
        return form if self.stamp and {TARGET_TYPE, "approximation"} <= form.places.keys() else None

    def _is_design(self) -> bool:
        """Design has its settings down a column, and a table has them along a row."""
        top = self._lines[:_LONGEST_DESIGN]
        along = max((SCENARIOS.keys_in(line.cells) for line in top), default=0)
        return SCENARIOS.keys_in(cell for line in top for cell in line.cells) > 3 * along

    def design_places(self) -> dict[str, Place]:
        """The cell that each setting's value is in."""
        if not (self.home and self._is_design()) or self._power_form():
            return {}
        _, labels, _, value_at = self._design_rows()
        settings = {row: find_setting(label) for row, label in labels.items()}
        return {setting.name: Place(self.home, value_at + 1, row) for row, setting in settings.items() if setting}

    def _design_rows(self) -> _DesignRows:
        """Values are found by their labels, so rows may move; a reworded label is found by its cell's name."""
        lines = list(islice(self.sheets.lines(self.home or ""), _LONGEST_DESIGN))
        header = next((line.cells for line in lines if "Setting" in line.cells and "Value" in line.cells), None)
        label_at, value_at = (header.index("Setting"), header.index("Value")) if header else _columns_of(lines)
        cells = {line.number: line.cells + [None] * (label_at + value_at + 1) for line in lines}
        labels = {row: str(line[label_at]) for row, line in cells.items() if find_setting(str(line[label_at]))}
        for row in self._own_rows({row: (label, cells[row][value_at]) for row, label in labels.items()}):
            del labels[row]
        present = {setting.name for label in labels.values() if (setting := find_setting(label))}
        for name in BY_NAME.keys() - present:
            if (named := self.sheets.named(stamp.NAME_PREFIX + name)) and named[0] == self.home and named[1] in cells:
                labels[named[1]] = name
        return _DesignRows(cells, labels, label_at, value_at)

    def _design(self, remarks: list[str]) -> DesignValues:
        cells, labels, label_at, value_at = self._design_rows()
        present = {setting.name for label in labels.values() if (setting := find_setting(label))}
        unread = []
        for row, line in cells.items():
            label, value = line[label_at], line[value_at]
            place = f"{self.home}!{column_letters(value_at)}{row}"
            if (setting := find_setting(labels.get(row, ""))) and isinstance(value, Unreadable):
                raise InputError(f"{place}, {setting.name}: {value.why}")
            if setting or is_blank(value) or any(cell in ("Setting", *stamp.LABELS) for cell in line[:value_at]):
                continue
            # On a live planner the label that shows is to the left of the one that is read.
            label = line[0] if is_blank(label) and self._format() >= _FIRST_WITH_A_FORM else label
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
                and not self.sheets.named(stamp.NAME_PREFIX + setting.name)
                and may_have_been_the_users(setting, given)
            ):
                remarks.append(how_it_was_read("row", label, setting))
        return values

    def _own_rows(self, rows: Mapping[int, tuple[str, object]]) -> list[int]:
        """Find the rows that a user added, under a name that has since become a setting's."""
        places = (self.sheets.named(stamp.NAME_PREFIX + name) for name in BY_NAME)
        ours = {place[1] for place in places if place and place[0] == self.home}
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
