"""Keeping a user's formulas pointed at the same settings and results when our sheets are laid out anew."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter, quote_sheetname, range_boundaries

from .. import stamp
from ..read.book import Place
from ..xlsx.sheet_writer import Sheet
from .moved_columns import CannotFollow, OldSheet, SheetChange

_END = r"\$?[A-Z]{1,3}\$?\d+"
_SHEET = r"(?:'(?:[^']|'')+'|[\w.]+)"
_TEXT = re.compile(r'("(?:[^"]|"")*")')
_REFERENCE = re.compile(
    rf"(?<![\w.\]'])(?P<sheet>{_SHEET})!"
    rf"(?P<cells>{_END}(?::(?:(?P=sheet)!)?{_END})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+)(?![\w(])"
)
_CORNER = re.compile(r"(\$?)([A-Z]*)(\$?)(\d*)")
_NO_MORE = "which this kind of workbook does not have"


class Shift(NamedTuple):
    sheet: str
    across: int
    down: int


def named_cells(address: str) -> list[Place]:
    """List the cells of one of our names, from the top. None of them spans two columns."""
    title, _, cells = address.rpartition("!")
    if not re.fullmatch(rf"{_END}(:{_END})?", cells):
        return []
    column, first, _, last = (bound or 0 for bound in range_boundaries(cells))
    return [Place(_unquoted(title), column, row) for row in range(first, last + 1)]


def _unquoted(title: str) -> str:
    return title[1:-1].replace("''", "'") if title.startswith("'") else title


class Layout(NamedTuple):
    """Our part of a workbook, as it was before it was written again."""

    places: Mapping[str, list[Place]]  # the cells of each of our names
    sheets: Mapping[str, OldSheet]


class Moves:
    def __init__(self, before: Layout, book: Any, sheets: Sequence[Sheet], is_another_kind: bool) -> None:
        """Compare the old layout with that of `sheets`, which are our new ones in `book`."""
        now = {name: named_cells(str(one.attr_text)) for name, one in book.defined_names.items()}
        self.shifts: dict[Place, Shift | None] = {}  # None for a cell that is no more
        self.settings: list[Place] = []
        self.block = [cells[0] for name, cells in now.items() if name.startswith(stamp.NAME_PREFIX) and cells]
        self.gone = before.places.keys() - now.keys()
        for name, cells in before.places.items():
            shift = None
            if cells and now.get(name):
                old, new = cells[0], now[name][0]
                shift = Shift(new.sheet, new.column - old.column, new.row - old.row)
            elif name not in self.gone:
                continue
            if cells and name.startswith(stamp.NAME_PREFIX):
                self.settings.append(old := cells[0])
                cells = [old, old._replace(column=old.column - 1)]  # with its label
            self.shifts |= dict.fromkeys(cells, shift)
        self.with_moved_names = {old.sheet for old, shift in self.shifts.items() if shift != Shift(old.sheet, 0, 0)}
        new_sheets = {sheet.title.casefold(): sheet for sheet in sheets}
        self.changes = {
            title: SheetChange(old, new_sheets.get(title.casefold()), is_another_kind or title in self.with_moved_names)
            for title, old in before.sheets.items()
        }

    def in_formula(self, formula: str) -> str:
        """Rewrite a formula's references to our cells. Raises CannotFollow, with the reference and the reason."""
        # Text stays as it is, unless INDIRECT takes it for an address.
        pieces = _TEXT.split(formula)
        is_text = [
            piece.startswith('"') and not before.endswith("INDIRECT(") for before, piece in pairwise(["", *pieces])
        ]
        bare = " ".join(piece for piece, skipped in zip(pieces, is_text) if not skipped)
        if lost := self.gone.intersection(re.findall(r"[\w.]+(?![\w.'!])", bare.lower())):
            raise CannotFollow(f"{min(lost)}, {_NO_MORE}")
        moved = "".join(
            piece if skipped else _REFERENCE.sub(lambda found: self._moved(found, bare), piece)
            for piece, skipped in zip(pieces, is_text)
        )
        for title, change in self.changes.items():
            is_built = re.search(rf'INDIRECT\("\'?{re.escape(title)}\'?![^"]*"\s*&', formula, re.IGNORECASE)
            is_offset = re.search(rf"OFFSET\('?{re.escape(title)}'?!", formula, re.IGNORECASE)
            if is_built or is_offset:
                # Where the named cells all move alike, an offset from one of them still finds the others.
                shifts = {shift for old, shift in self.shifts.items() if old.sheet == title}
                has_moved = title in self.with_moved_names if shifts else change.is_rearranged()
                if has_moved and (is_built or len(shifts - {None}) != 1):
                    raise CannotFollow(f"an address on {title} that it works out, and the cells there have moved")
        return moved

    def _moved(self, found: re.Match[str], formula: str) -> str:
        cells, title = found["cells"].replace(f"{found['sheet']}!", ""), _unquoted(found["sheet"]).casefold()
        left, top, right, bottom = bounds = range_boundaries(cells)
        inside = [
            old
            for old in self.shifts
            if old.sheet.casefold() == title
            and (left or old.column) <= old.column <= (right or old.column)
            and (top or old.row) <= old.row <= (bottom or old.row)
        ]
        if not inside:
            change = next((one for name, one in self.changes.items() if name.casefold() == title), None)
            try:
                across, down = change.shift(bounds, formula) if change else (0, 0)
            except CannotFollow as why:
                raise CannotFollow(f"{found[0]}, {why}") from None
            corners = [_shifted(corner, across, down) for corner in cells.split(":")]
            return f"{found['sheet']}!{':'.join(corners)}" if across or down else found[0]
        shifts = {self.shifts[old] for old in inside}
        has_all_settings = self.settings and set(self.settings) <= set(inside)
        # Whole columns or rows may take in a cell that is gone without being about it.
        if shifts == {None} or (None in shifts and left and top and not has_all_settings):
            raise CannotFollow(f"{found[0]}, {_NO_MORE}")
        # Whole columns need not move down, nor whole rows across.
        needed = {Shift(one.sheet, one.across if left else 0, one.down if top else 0) for one in shifts if one}
        if not needed or needed == {Shift(inside[0].sheet, 0, 0)}:
            return found[0]
        corners = cells.split(":")
        if len(needed) == 1:
            [shift] = needed
            moved = [_shifted(corner, shift.across, shift.down) for corner in corners]
        elif left and top and right and bottom and right > left and has_all_settings:
            # All the settings with their labels, by which they are found in any order.
            shift, rows = min(needed), [cell.row for cell in self.block]
            downs = min(min(rows) - top, 0), max(rows) - bottom
            moved = [_shifted(corner, shift.across, down) for corner, down in zip(corners, downs)]
        else:
            raise CannotFollow(f"{found[0]}, whose cells no longer stand together")
        title = shift.sheet if shift.sheet.isidentifier() else quote_sheetname(shift.sheet)
        return f"{title}!{':'.join(moved)}"


def _shifted(corner: str, across: int, down: int) -> str:
    found = _CORNER.fullmatch(corner)
    assert found
    before_column, letters, before_row, row = found.groups()
    column = get_column_letter(max(column_index_from_string(letters) + across, 1)) if letters else ""
    return f"{before_column}{column}{before_row}{max(int(row) + down, 1) if row else ''}"


def follow_on_sheet(sheet: Any, follow: Callable[[str], str]) -> None:
    for rules in sheet.conditional_formatting:
        for rule in rules.rules:
            rule.formula = list(map(follow, rule.formula))
    for holder, attribute in _formulas_on(sheet):
        if isinstance(formula := getattr(holder, attribute, None), str):
            setattr(holder, attribute, follow(formula))


def _formulas_on(sheet: Any) -> Iterator[tuple[object, str]]:
    """Give each object on a sheet that may hold a formula, and the attribute that it would be in."""
    for cell in sheet._cells.values():
        if cell.data_type == "f":
            yield (cell, "value") if isinstance(cell.value, str) else (cell.value, "text")
        yield getattr(cell, "hyperlink", None), "location"
    for rule in sheet.data_validations.dataValidation:
        yield from ((rule, "formula1"), (rule, "formula2"))
    for name in sheet.defined_names.values():
        yield name, "attr_text"
    for table in sheet.tables.values():
        yield from ((column.calculatedColumnFormula, "attr_text") for column in table.tableColumns)
