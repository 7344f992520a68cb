"""A standalone planner in two spreadsheet engines, filled and read through its defined names as a program would."""

import io
import re
import zipfile

import ironcalc
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from ciprop_workbooks.standalone.inputs import INPUTS
from tests.standalone.scenarios import RESULTS

SHOWN = (*RESULTS, "deff", "clusters1", "clusters2", "statement")
ON_THE_FORM = ("n1", "n2", "message", "statement")
# The form's table of guesses, which has no name: P2, the effect, N1, N2 and the width in each row.
GUESSES = "F23:J27"


def without_working(path):
    """A workbook with its sheets of working emptied, which openpyxl would take many seconds over."""
    light = io.BytesIO()
    with zipfile.ZipFile(path) as whole, zipfile.ZipFile(light, "w") as package:
        for name in whole.namelist():
            part = whole.read(name)
            package.writestr(name, re.sub(rb'<row r="4">.*</row>', b"", part) if b't="shared"' in part else part)
    return light


class InCalc:
    def __init__(self, calc, path):
        self.calc = calc
        calc.open(path)

    def answers(self, rows):
        self.calc.fill({f"input_{name}": [row.get(name) for row in rows] for name in INPUTS})
        self.calc.recalculate()
        columns = [[cell for [cell] in self.calc.get(f"result_{name}")] for name in SHOWN]
        return [dict(zip(SHOWN, cells)) for cells in zip(*columns)]

    def form(self, plan):
        self.calc.fill({f"plan_{name}": [plan.get(name)] for name in INPUTS})
        self.calc.set_and_recalculate({})
        shown = {name: self.calc.get(f"answer_{name}")[0][0] for name in ON_THE_FORM}
        return shown | {"guesses": self.calc.get(f"Planner!{GUESSES}")}


class InIronCalc:
    def __init__(self, path):
        book = load_workbook(path, read_only=True)
        self.columns = {}
        for name, defined in book.defined_names.items():
            [(title, cells)] = defined.destinations
            column, first, _, last = range_boundaries(cells)
            self.columns[name] = [(book.sheetnames.index(title), row, column) for row in range(first, last + 1)]
        self.model = ironcalc.load_from_xlsx(str(path), "en", "UTC")

    def _fill(self, prefix, rows):
        for name in INPUTS:
            for at, cell in enumerate(self.columns[prefix + name]):
                value = rows[at].get(name) if at < len(rows) else None
                if value is None:
                    self.model.clear_cell_contents(*cell)
                else:
                    self.model.set_user_input(*cell, f"'{value}" if isinstance(value, str) else repr(value))
        self.model.evaluate()

    def answers(self, rows):
        self._fill("input_", rows)
        columns = [[self.model.get_cell_value(*cell) for cell in self.columns[f"result_{name}"]] for name in SHOWN]
        return [dict(zip(SHOWN, cells)) for cells in zip(*columns)]

    def form(self, plan):
        self._fill("plan_", [plan])
        shown = {name: self.model.get_cell_value(*self.columns[f"answer_{name}"][0]) for name in ON_THE_FORM}
        left, top, right, bottom = range_boundaries(GUESSES)
        guesses = [
            [self.model.get_cell_value(0, row, at) for at in range(left, right + 1)] for row in range(top, bottom + 1)
        ]
        return shown | {"guesses": guesses}
