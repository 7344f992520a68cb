"""What every standalone form has: protected yellow cells, and cells that show its working."""

from typing import Any

from openpyxl import Workbook

from ...sheets import first_screen as screen
from ...sheets.first_screen import VALUE, FirstScreen
from ...stamp import FORM_PREFIX, PLANNER
from ...xlsx.charts import Cells
from ...xlsx.sheet_writer import Cell, Formula, Sheet
from ...xlsx.styles import PLAIN_NUMBER
from ..engine.grid import Column
from .input_cells import InputRules


def shown(column: Column, at: int = 0) -> Formula:
    return Formula(f"={column.address_of(at)}", column.values[at])


def charted(x: Column, y: Column, only: int | None = None) -> tuple[Cells, Cells]:
    """Two columns as a chart's points, or one row of them as its mark."""
    if only is None:
        return Cells(x.address, x.values), Cells(y.address, y.values)
    return Cells(x.address_of(only), [x.values[only]]), Cells(y.address_of(only), [y.values[only]])


class Form(FirstScreen):
    def __init__(
        self, book: Workbook, rules: InputRules, inputs_in_view: int = screen.ROWS_IN_VIEW, title: str = PLANNER
    ) -> None:
        super().__init__(book, title, landscape=True, inputs_in_view=inputs_in_view)
        self.rules = rules

    def finish(self) -> Sheet:
        self.sheet.protect()
        return super().finish()

    def add_input(self, name: str, row: int, label: Formula | str, value: Any, prefix: str = FORM_PREFIX) -> None:
        self.add_label(row, label, name)
        self.put(VALUE, row, Cell(value, "form_input", PLAIN_NUMBER), name=prefix + name)
        # On the first screen a hint would pop up over the other inputs.
        self.rules.add_list_or_hint(self.sheet, name, f"{VALUE}{row}", with_hint=row > self.last_row_in_view)
