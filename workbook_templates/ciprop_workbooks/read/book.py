"""A workbook that is being read: which sheet holds its inputs, and what its stamp says if it is one of ours."""

from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from ciprop.errors import InputError
from ciprop.files.headed_table import Line, Table
from ciprop.files.workbook_cells import Sheets
from ciprop.typed.text import shown

from .. import stamp

# One plan's settings by name, or a table of scenarios.
Settings = dict[str, object] | Table
_LONGEST_FORM = 10_000


class Place(NamedTuple):
    sheet: str
    column: int
    row: int


class Book:
    """The sheets of any workbook, with our stamp found. Use it within `damage_explained`."""

    def __init__(self, sheets: Sheets, chosen: str | None = None) -> None:
        self.sheets = sheets
        self.chosen = chosen  # the sheet to read, if the user has named one
        # A standalone planner's form is read together with its rows.
        is_our_form = chosen in (stamp.PLANNER, *(sheets.named("input_p2") or ())[:1]) and sheets.named(
            stamp.FORMAT_NAME
        )
        self.home = chosen if chosen and not is_our_form else self._home()
        self.lines = list(sheets.unmerged(self.home)) if self.home else []
        self.top = self.lines[:_LONGEST_FORM]
        self.stamp = self._stamp()
        self.format = int(str(self.stamp.get(stamp.FORMAT_LABEL) or 1))

    def top_of(self, title: str) -> list[Line]:
        """Give as many lines of a sheet as a form can have, or none if there is no such sheet."""
        return list(islice(self.sheets.lines(title), _LONGEST_FORM)) if title in self.sheets.titles else []

    def as_ours(self, table: Table) -> Table:
        """Mark a table with the release that wrote it. Format N came with release 0.N."""
        return replace(table, written_by=(0, self.format))

    def _home(self) -> str | None:
        """Find the sheet that holds the inputs, under whatever name, if this workbook may be ours."""
        named = self.sheets.named(stamp.FORMAT_NAME) or self.sheets.named(stamp.NAME_PREFIX + "measure")
        return named[0] if named else next((title for title in stamp.HOMES if title in self.sheets.titles), None)

    def _stamp(self) -> dict[str, object]:
        pairs = (pair for _, cells in self.lines for pair in pairwise(cell for cell in cells if cell is not None))
        found = {str(label): value for label, value in pairs if label in stamp.LABELS}
        version = found.get(stamp.FORMAT_LABEL) or stamp.FORMAT_VERSION
        if str(version).strip() not in map(str, range(1, stamp.FORMAT_VERSION + 1)):
            raise InputError(
                f"it is in workbook format {shown(version)}, newer than format {stamp.FORMAT_VERSION}, "
                "which this ciprop reads. Upgrade ciprop."
            )
        return found
