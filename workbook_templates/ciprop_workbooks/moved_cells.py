"""Keeping a user's formulas pointed at the same settings and results when our sheets are laid out anew."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter, quote_sheetname, range_boundaries

from ciprop import InputError
from ciprop.typed.text import shown

from . import stamp

_END = r"\$?[A-Z]{1,3}\$?\d+"
_SHEET = r"(?:'(?:[^']|'')+'|[\w.]+)"
_TEXT = re.compile(r'("(?:[^"]|"")*")')
_REFERENCE = re.compile(
    rf"(?<![\w.\]'])(?P<sheet>{_SHEET})!"
    rf"(?P<cells>{_END}(?::(?:(?P=sheet)!)?{_END})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+)(?![\w(])"
)
_CORNER = re.compile(r"(\$?)([A-Z]*)(\$?)(\d*)")


class Place(NamedTuple):
    sheet: str
    column: int
    row: int


class Shift(NamedTuple):
    sheet: str
    across: int
    down: int


def named_cells(address: str) -> list[Place]:
    """The cells of one of our names, from the top. None of them spans two columns."""
    title, _, cells = address.rpartition("!")
    if not re.fullmatch(rf"{_END}(:{_END})?", cells):
        return []
    column, first, _, last = (bound or 0 for bound in range_boundaries(cells))
    return [Place(_unquoted(title), column, row) for row in range(first, last + 1)]


def _unquoted(title: str) -> str:
    return title[1:-1].replace("''", "'") if title.startswith("'") else title


class _CannotFollow(Exception):
    pass


class _Moves:
    def __init__(self, before: Mapping[str, list[Place]], now: Mapping[str, list[Place]]) -> None:
        self.shifts: dict[Place, Shift | None] = {}  # None for a cell that is no more
        self.settings: list[Place] = []
        self.block = [cells[0] for name, cells in now.items() if name.startswith(stamp.NAME_PREFIX) and cells]
        self.gone = {name for name in before.keys() - now.keys() if name.startswith(stamp.FIRST_SCREEN_PREFIXES)}
        for name, cells in before.items():
            if cells and now.get(name):
                old, new = cells[0], now[name][0]
                shift = Shift(new.sheet, new.column - old.column, new.row - old.row)
                if name.startswith(stamp.NAME_PREFIX):
                    self.settings.append(old)
                    cells = [old, old._replace(column=old.column - 1)]  # with its label
                self.shifts |= dict.fromkeys(cells, shift)
            elif name in self.gone:
                self.shifts |= dict.fromkeys(cells)

    def in_formula(self, formula: str) -> str:
        bare = _TEXT.sub(" ", formula)
        if lost := self.gone.intersection(re.findall(r"[\w.]+", bare.lower())):
            raise _CannotFollow(f"{min(lost)}, which this kind of workbook does not have")
        pieces = _TEXT.split(formula)
        # Text stays as it is, unless INDIRECT takes it for an address.
        moved = "".join(
            piece if piece.startswith('"') and not before.endswith("INDIRECT(") else _REFERENCE.sub(self._moved, piece)
            for before, piece in pairwise(["", *pieces])
        )
        for title in {old.sheet for old, shift in self.shifts.items() if shift != Shift(old.sheet, 0, 0)}:
            is_built = re.search(rf'INDIRECT\("\'?{re.escape(title)}\'?![^"]*"\s*&', formula, re.IGNORECASE)
            is_offset = re.search(rf"OFFSET\('?{re.escape(title)}'?!", formula, re.IGNORECASE)
            if is_built or (is_offset and len({self.shifts[old] for old in self.shifts if old.sheet == title}) > 1):
                raise _CannotFollow(f"an address on {title} that it works out, and the cells there have moved")
        return moved

    def _moved(self, found: re.Match[str]) -> str:
        cells = found["cells"].replace(f"{found['sheet']}!", "")
        left, top, right, bottom = range_boundaries(cells)
        inside = [
            old
            for old in self.shifts
            if old.sheet.casefold() == _unquoted(found["sheet"]).casefold()
            and (left or old.column) <= old.column <= (right or old.column)
            and (top or old.row) <= old.row <= (bottom or old.row)
        ]
        shifts = {self.shifts[old] for old in inside}
        if None in shifts and len(shifts) == 1:
            raise _CannotFollow(f"{found[0]}, which this kind of workbook does not have")
        # Whole columns need not move down, nor whole rows across.
        needed = {Shift(one.sheet, one.across if left else 0, one.down if top else 0) for one in shifts if one}
        if not needed or needed == {Shift(inside[0].sheet, 0, 0)}:
            return found[0]
        corners = cells.split(":")
        if len(needed) == 1:
            [shift] = needed
            moved = [_shifted(corner, shift.across, shift.down) for corner in corners]
        elif left and top and right and bottom and right > left and self.settings and set(self.settings) <= set(inside):
            # All the settings with their labels, by which they are found in any order.
            shift, rows = min(needed), [cell.row for cell in self.block]
            downs = min(min(rows) - top, 0), max(rows) - bottom
            moved = [_shifted(corner, shift.across, down) for corner, down in zip(corners, downs)]
        else:
            raise _CannotFollow(f"{found[0]}, whose cells no longer stand together")
        title = shift.sheet if shift.sheet.isidentifier() else quote_sheetname(shift.sheet)
        return f"{title}!{':'.join(moved)}"


def _shifted(corner: str, across: int, down: int) -> str:
    found = _CORNER.fullmatch(corner)
    assert found
    before_column, letters, before_row, row = found.groups()
    column = get_column_letter(max(column_index_from_string(letters) + across, 1)) if letters else ""
    return f"{before_column}{column}{before_row}{max(int(row) + down, 1) if row else ''}"


def follow_moves(book: Any, sheets: Iterable[str], names: Iterable[str], before: Mapping[str, list[Place]]) -> None:
    """Rewrites the user's `sheets` and `names`. `before` has the cells that our own names had.

    Raises InputError for a formula that cannot be kept right.
    """
    moves = _Moves(before, {name: named_cells(str(one.attr_text)) for name, one in book.defined_names.items()})
    owner = ""
    try:
        for name in names:
            owner, defined = f"your name {shown(name)}", book.defined_names[name]
            defined.attr_text = moves.in_formula(defined.attr_text)
        for title in sheets:
            owner = f"your sheet {shown(title)}"
            _follow_on_sheet(book[title], moves.in_formula)
    except _CannotFollow as cause:
        advice = "Change that, or write to another file."
        raise InputError(f"nothing was written, because {owner} uses {cause}. {advice}") from None


def _follow_on_sheet(sheet: Any, follow: Callable[[str], str]) -> None:
    for rules in sheet.conditional_formatting:
        for rule in rules.rules:
            rule.formula = list(map(follow, rule.formula))
    for holder, attribute in _formulas_on(sheet):
        if isinstance(formula := getattr(holder, attribute, None), str):
            setattr(holder, attribute, follow(formula))


def _formulas_on(sheet: Any) -> Iterator[tuple[object, str]]:
    """Each object that may hold a formula, and the attribute that it would be in."""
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
