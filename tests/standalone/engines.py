"""A standalone planner in two spreadsheet engines, filled and read through its defined names as a program would."""

import ironcalc
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from ciprop_workbooks.standalone.inputs import INPUTS
from tests.standalone.scenarios import RESULTS

SHOWN = (*RESULTS, "deff", "clusters1", "clusters2", "statement")


class InCalc:
    def __init__(self, calc, path):
        self.calc = calc
        calc.open(path)

    def answers(self, rows):
        self.calc.fill({f"input_{name}": [row.get(name) for row in rows] for name in INPUTS})
        self.calc.recalculate()
        columns = [[cell for [cell] in self.calc.get(f"result_{name}")] for name in SHOWN]
        return [dict(zip(SHOWN, cells)) for cells in zip(*columns)]


class InIronCalc:
    def __init__(self, path):
        book = load_workbook(path, read_only=True)
        self.columns = {}
        for name, defined in book.defined_names.items():
            [(title, cells)] = defined.destinations
            column, first, _, last = range_boundaries(cells)
            self.columns[name] = [(book.sheetnames.index(title), row, column) for row in range(first, last + 1)]
        self.model = ironcalc.load_from_xlsx(str(path), "en", "UTC")

    def answers(self, rows):
        for name in INPUTS:
            for at, cell in enumerate(self.columns[f"input_{name}"]):
                value = rows[at].get(name) if at < len(rows) else None
                if value is None:
                    self.model.clear_cell_contents(*cell)
                else:
                    self.model.set_user_input(*cell, f"'{value}" if isinstance(value, str) else repr(value))
        self.model.evaluate()
        columns = [[self.model.get_cell_value(*cell) for cell in self.columns[f"result_{name}"]] for name in SHOWN]
        return [dict(zip(SHOWN, cells)) for cells in zip(*columns)]
