"""A standalone planner in two spreadsheet engines, filled and read through its defined names as a program would."""

import io
import re
import zipfile

import ironcalc
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from ciprop_workbooks.standalone.precision.inputs import INPUTS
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


class Engine:
    """`fill` takes a list of values for each name, `column` gives a name's values, and `area` the first sheet's."""

    def answers(self, rows):
        self.fill({f"input_{name}": [row.get(name) for row in rows] for name in INPUTS}, whole=True)
        return [dict(zip(SHOWN, cells)) for cells in zip(*(self.column(f"result_{name}") for name in SHOWN))]

    def form(self, plan, names=INPUTS, shown=ON_THE_FORM, guesses=GUESSES, prefix="plan_"):
        self.fill({prefix + name: [plan.get(name)] for name in names})
        return {name: self.column(f"answer_{name}")[0] for name in shown} | {"guesses": self.area(guesses)}


class InCalc(Engine):
    def __init__(self, calc, path):
        self.calc = calc
        calc.turn_to(path)

    def fill(self, columns, whole=False):
        self.calc.fill(columns)
        self.calc.recalculate() if whole else self.calc.set_and_recalculate({})

    def column(self, name):
        return [cell for [cell] in self.calc.get(name)]

    def area(self, cells):
        return self.calc.get(cells)


class InIronCalc(Engine):
    def __init__(self, path):
        book = load_workbook(without_working(path), read_only=True)
        self.columns = {}
        for name, defined in book.defined_names.items():
            [(title, cells)] = defined.destinations
            column, first, _, last = range_boundaries(cells)
            self.columns[name] = [(book.sheetnames.index(title), row, column) for row in range(first, last + 1)]
        self.model = ironcalc.load_from_xlsx(str(path), "en", "UTC")

    def fill(self, columns, whole=True):
        for name, values in columns.items():
            for at, cell in enumerate(self.columns[name]):
                value = values[at] if at < len(values) else None
                if value is None:
                    self.model.clear_cell_contents(*cell)
                else:
                    self.model.set_user_input(*cell, f"'{value}" if isinstance(value, str) else repr(value))
        self.model.evaluate()

    def column(self, name):
        return [self.model.get_cell_value(*cell) for cell in self.columns[name]]

    def area(self, cells):
        left, top, right, bottom = range_boundaries(cells)
        return [
            [self.model.get_cell_value(0, row, at) for at in range(left, right + 1)] for row in range(top, bottom + 1)
        ]
