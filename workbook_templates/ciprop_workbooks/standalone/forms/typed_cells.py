"""A form's yellow cells, as the working reads them.

A number may arrive as text: pasted from a document, with a decimal comma, or written by a program as "30%". The
formulas here read it all the same.
"""

from collections.abc import Mapping
from typing import Any

from ciprop.study.declaration import Setting
from ciprop.study.settings import BY_NAME
from ciprop.typed.quantities import Quantity
from ciprop.wording.labels import TARGET

from ...sheets.first_screen import FIRST_INPUT_ROW, KEY, VALUE
from ...stamp import PLANNER
from ..engine.expression import Term, call, text
from ..engine.grid import Column, Grid, Reference
from .cell_reader import BLANK


def _may_be_a_fraction(name: str, settings: Mapping[str, Setting]) -> bool:
    """Say whether an input is a share or a ratio. In a count, 1,000 would be misread as 1."""
    kind = settings[name].kind if name in settings else None
    return name in (TARGET, "effect", "null") or (
        isinstance(kind, Quantity) and bool(kind.percent_divisor or kind.is_allocation_ratio)
    )


def as_typed(
    grid: Grid,
    values: Mapping[str, Any],
    rows: Mapping[str, int],
    sheet: str = PLANNER,
    settings: Mapping[str, Setting] = BY_NAME,
) -> dict[str, Reference]:
    """Fetch each typed value by its key, so that cutting, pasting or inserting on the form cannot mislay it."""
    form = Grid(sheet, "", 0, FIRST_INPUT_ROW - 1)
    name_in = {row: name for name, row in rows.items()}
    names = [name_in.get(row, "") for row in range(form.first_row, max(name_in) + 2)]
    keys = Column(form, "", "", values=names, letter=KEY)
    cells = Column(form, "", "", values=[values.get(name, "") for name in names], letter=VALUE)
    grid.section = "As typed"
    found = {name: cells.at(call("MATCH", name, keys.whole, 0)) for name in rows}
    typed = {name: grid.add(name, call("IF", cell.equals(""), BLANK, cell)) for name, cell in found.items()}
    grid.section = "With text read as a number, where it is one"
    return {
        name: _read(grid, name, cell) if _may_be_a_fraction(name, settings) else cell for name, cell in typed.items()
    }


def _read(grid: Grid, name: str, cell: Reference) -> Reference:
    """Read typed text as a number. VALUE gets only the digits, since its decimal mark depends on the language."""
    words: Term = text(f"{cell}")
    for mark, plain in (("\xa0", " "), ("\N{MINUS SIGN}", "-"), (",", "."), (" %", "%")):
        words = call("SUBSTITUTE", words, mark, plain)
    words = grid.add(f"{name}, tidied", call("IFERROR", call("TRIM", words), ""))
    is_negative = call("MID", words, 1, 1).equals("-")
    is_percent = call("MID", text(f" {words}"), call("LEN", words) + 1, 1).equals("%")
    start, signs = call("IF", is_negative, 2, 1), call("IF", is_negative, 1, 0) + call("IF", is_percent, 1, 0)
    figure = grid.add(f"{name}, without signs", call("MID", words, start, call("MAX", call("LEN", words) - signs, 0)))
    digits = call("SUBSTITUTE", figure, ".", "")
    points = call("LEN", figure) - call("LEN", digits)
    # Behind a 1, digits alone come back from a number as they went in.
    is_plain = text(f"{call('VALUE', text(f'1{digits}'))}").equals(text(f"1{digits}"))
    is_number = call("IFERROR", call("AND", call("LEN", digits) > 0, points < 2, is_plain), False)
    decimals = call("IF", points > 0, call("LEN", figure) - call("FIND", ".", figure), 0) + call("IF", is_percent, 2, 0)
    number = call("IF", is_negative, -1, 1) * call("VALUE", digits) / 10.0**decimals
    return grid.add(f"{name}, as read", call("IF", call("ISNUMBER", cell), cell, call("IF", is_number, number, cell)))
