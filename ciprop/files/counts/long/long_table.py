"""A table with a column that says which group each row belongs to: a row for each subject, or for each arm."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ....errors import InputError
from ....typed.text import shown
from ...headed_table import NoHeader, Schema, Table, quoted_list
from ..common_effect import Stratification
from ..count_columns import TableOf, absent, by_heading, comparable, unread_settings
from ..counted import Named, Reading
from ..spellings import Spellings, label_of, loosely
from .comparisons import Arm, Doubts, Layout, Place, compared

# Its --by, --strata and --group cells, and then any outcome.
Labels = tuple[str, ...]


class LongTable:
    def __init__(self, table_of: TableOf, named: Named, counts: dict[str, str], streamed: bool) -> None:
        """Find the table's columns. `counts` has the headings of those that say what happened, by key."""
        self._named, self._by, self._strata = named, numbered("by", named.by), numbered("strata", named.strata)
        self.table = named_table(table_of, named.given("group") | counts | self._by | self._strata, streamed)
        self.columns_found = f"It has {quoted_list(self.table.header.cells)}."
        if named.group is None:
            raise InputError(f"add --group COLUMN, for the column of each row's group. {self.columns_found}")
        self.heading = self.table.heading_of
        self.keys = [*self._by, *self._strata, "group"]
        self._spellings = [Spellings() for _ in self.keys]

    def place(self, labels: Labels) -> Place:
        *others, group = (spelt(label) for spelt, label in zip(self._spellings, labels))
        return Place(tuple(others[: len(self._by)]), tuple(others[len(self._by) :]), group)

    def blank_in(self, labels: Labels) -> str | None:
        """Give the heading of a column that leaves it unknown where the row belongs."""
        return next((self.heading(key) for key, label in zip(self.keys, labels) if not label), None)

    def asking_for_control(self, groups: Collection[str]) -> str:
        heading = shown(self.heading("group"))
        return f"{heading} holds {quoted_list(groups)}: say which is the control with --control VALUE."

    def control_among(self, groups: Collection[str]) -> str:
        if self._named.control is None:
            raise InputError(self.asking_for_control(groups))
        wanted = label_of(self._named.control)
        alike = [wanted] if wanted in groups else [one for one in groups if loosely(one) == loosely(wanted)]
        if len(alike) != 1:
            raise InputError(
                f"--control: got {shown(self._named.control)}, but {shown(self.heading('group'))} holds "
                f"{quoted_list(groups)}."
            )
        return alike[0]

    def reading(self, arms: dict[Place, Arm], control: str, counted: str, doubts: Doubts = lambda _: ()) -> Reading:
        by, strata = (list(map(self.heading, keys)) for keys in (self._by, self._strata))
        of_subjects = self._named.outcome is not None and self._named.frequency is None
        layout = Layout(by, self.heading("group"), Stratification(strata, self._named.where, of_subjects), control)
        reading = replace(compared(arms, layout, doubts), counted=counted)
        respelt = (remark for column in self._spellings for remark in column.remarks())
        return reading.adding([*respelt, *unread_settings(self.table)])


def numbered(name: str, headings: Sequence[str]) -> dict[str, str]:
    """Give a key to each of the headings of a flag that may be repeated."""
    return {f"{name} {at}": heading for at, heading in enumerate(headings)}


def named_table(table_of: TableOf, columns: dict[str, str], streamed: bool) -> Table:
    """Find the table that has these headings, which are given by key."""
    keys = by_heading(columns)
    try:
        table = table_of(Schema("row of data", lambda heading: keys.get(comparable(heading)), "", streamed=streamed))
    except NoHeader as error:
        raise absent(columns, error.header.cells) from error
    if missing := {key: heading for key, heading in columns.items() if key not in table.columns}:
        raise absent(missing, table.header.cells)
    return table
