"""Where the cells of our sheets that have no name stand, once the workbook has been written again.

Such a cell is known by its column's heading, or by its row's label. On a sheet that is laid out anew, as in another
kind of workbook, nothing moves with it: a reference holds only if the same thing is still there.
"""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from ciprop.typed.text import shown

from ..xlsx.sheet_writer import Sheet

# Left, top, right and bottom, from 1. Whole columns have no top or bottom, and whole rows no left or right.
Bounds = tuple[int | None, int | None, int | None, int | None]
_FINDS_A_HEADING = re.compile(r"\b(X?MATCH|[HX]LOOKUP)\(", re.IGNORECASE)


class CannotFollow(Exception):
    """A user's reference would point at something else. The text starts with it, as in 'Results!E2, which ...'."""


class OldSheet(NamedTuple):
    contents: Mapping[tuple[int, int], object]  # the value or formula of each filled cell, by row and column
    headings: Mapping[int, str]  # what the first row showed, by column


def contents_of(worksheet: Any) -> dict[tuple[int, int], object]:
    cells = ((place, cell.value) for place, cell in worksheet._cells.items() if cell.value is not None)
    return {place: getattr(value, "text", value) for place, value in cells}


class SheetChange:
    def __init__(self, old: OldSheet, new: Sheet | None, is_laid_out_anew: bool) -> None:
        self._old, self._new, self._is_anew = old, new, is_laid_out_anew
        self.reworded: dict[str, str] = {}  # the new heading of each column that a formula uses, by its old one

    @cached_property
    def _contents(self) -> dict[tuple[int, int], object]:
        return contents_of(self._new.worksheet) if self._new else {}

    @cached_property
    def _headings(self) -> dict[int, str]:
        """Give the new sheet's headings if it is a table, which is a sheet whose first row alone stays in view."""
        if not self._new or not re.fullmatch("[A-Z]+2", self._new.worksheet.freeze_panes or ""):
            return {}
        shown_values = {
            cell.column: self._new.computed.get(cell.coordinate, cell.value) for cell in self._new.worksheet[1]
        }
        return {column: str(value) for column, value in shown_values.items() if value}

    def is_rearranged(self) -> bool:
        if not self._new or self._is_anew:
            return True
        return bool(self._headings) and any(
            heading != self._headings.get(column) and heading in self._headings.values()
            for column, heading in self._old.headings.items()
        )

    def shift(self, bounds: Bounds, formula: str) -> tuple[int, int]:
        """Give how far across and down these cells have moved. Raises CannotFollow."""
        left, top, right, bottom = bounds
        if not self._new:
            raise CannotFollow("whose sheet the new workbook does not have")
        if self._headings:
            known = self._old.headings.keys() | self._headings.keys()
            columns = [column for column in sorted(known) if (left or column) <= column <= (right or column)]
            if self._old.headings.keys() <= set(columns) and _FINDS_A_HEADING.search(formula):
                return 0, 0
            if len(moves := set(map(self._across, columns))) > 1 or (any(moves) and not left):
                raise CannotFollow("whose columns no longer stand together")
            return max(moves, default=0), 0
        if not self._is_anew:
            return 0, self._down(top) if top and top == bottom and left and left > 1 else 0
        for row, column in self._old.contents.keys() | self._contents.keys():
            is_inside = (left or column) <= column <= (right or column) and (top or row) <= row <= (bottom or row)
            if is_inside and self._old.contents.get((row, column)) != self._contents.get((row, column)):
                raise CannotFollow("which would hold something else")
        return 0, 0

    def _across(self, column: int) -> int:
        before, now = self._old.headings.get(column), self._headings.get(column)
        if before == now:
            return 0
        if not self._is_anew:
            places = {heading: at for at, heading in self._headings.items()}
            if before is None or before in places:
                return places[before] - column if before else 0
            # A heading may be reworded, as Odds Ratio is for another measure. It then moves with the one to its left.
            to_the_left = [(at, one) for at, one in self._old.headings.items() if at < column and one in places]
            across = places[to_the_left[-1][1]] - to_the_left[-1][0] if to_the_left else 0
            if (reworded := self._headings.get(column + across)) and reworded not in self._old.headings.values():
                self.reworded[before] = reworded
                return across
        was = f"was under {shown(before)} and " if before else ""
        raise CannotFollow(f"which {was}would be {f'under {shown(now)}' if now else 'empty'}")

    def _down(self, row: int) -> int:
        label = self._old.contents.get((row, 1))
        if not isinstance(label, str):
            return 0
        # An input and a result may share a label, as N1 does on Calculator.
        is_result = _has_a_formula(row, self._old.contents)
        before, now = (
            [one for one in _rows_labelled(label, contents) if _has_a_formula(one, contents) == is_result]
            for contents in (self._old.contents, self._contents)
        )
        # A label that repeats, as a forest plot's common effect does, is known by its turn.
        if len(before) == len(now):
            return now[before.index(row)] - row
        return now[0] - row if len(now) == 1 else 0


def _has_a_formula(row: int, contents: Mapping[tuple[int, int], object]) -> bool:
    return str(contents.get((row, 2))).startswith("=")


def _rows_labelled(label: str, contents: Mapping[tuple[int, int], object]) -> list[int]:
    return sorted(row for (row, column), value in contents.items() if column == 1 and value == label)
