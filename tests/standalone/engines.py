"""A standalone planner in each spreadsheet engine, filled and read through its defined names as a program would."""

import io
import re
import zipfile
from itertools import chain, repeat

import formulon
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


class _CellByCell(Engine):
    """An engine that has `put`, `get` and `recalculate`. A cell is its sheet from 0, and its row and column from 1."""

    def __init__(self, path):
        book = load_workbook(without_working(path), read_only=True)
        self.titles, self.columns = book.sheetnames, {}
        for name, defined in book.defined_names.items():
            [(title, cells)] = defined.destinations
            column, first, _, last = range_boundaries(cells)
            self.columns[name] = [(book.sheetnames.index(title), row, column) for row in range(first, last + 1)]

    def fill(self, columns, whole=True):
        for name, values in columns.items():
            for cell, value in zip(self.columns[name], chain(values, repeat(None))):
                self.put(*cell, value)
        self.recalculate()

    def column(self, name):
        return [self.get(*cell) for cell in self.columns[name]]

    def area(self, cells):
        title, _, cells = cells.rpartition("!")
        sheet, (left, top, right, bottom) = self.titles.index(title) if title else 0, range_boundaries(cells)
        return [[self.get(sheet, row, at) for at in range(left, right + 1)] for row in range(top, bottom + 1)]


class InIronCalc(_CellByCell):
    def __init__(self, path):
        super().__init__(path)
        self.model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
        self.get, self.recalculate = self.model.get_cell_value, self.model.evaluate

    def put(self, sheet, row, column, value):
        if value is None:
            self.model.clear_cell_contents(sheet, row, column)
        else:
            self.model.set_user_input(sheet, row, column, f"'{value}" if isinstance(value, str) else repr(value))


class InFormulon(_CellByCell):
    def __init__(self, path):
        super().__init__(path)
        self.model = formulon.Workbook.load(path.read_bytes())
        self.recalculate = self.model.recalc

    def in_each_locale(self):
        for locale, half in (("en_US", "0.5"), ("de_DE", "0,5")):
            self.model.set_excel_profile_id(f"win-365-{locale}")
            self.model.set_formula(0, 99, 0, '=0.5&""')
            yield locale
            assert self.get(0, 100, 1) == half

    def put(self, sheet, row, column, value):
        if value is None:
            self.model.set_blank(sheet, row - 1, column - 1)
        else:
            (self.model.set_text if isinstance(value, str) else self.model.set_number)(
                sheet, row - 1, column - 1, value
            )

    def get(self, sheet, row, column):
        return self.model.get_value(sheet, row - 1, column - 1).to_python()
