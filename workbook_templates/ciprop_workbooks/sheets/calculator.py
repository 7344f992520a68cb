"""Calculator: one scenario, in plain formulas that can be read and copied."""

import math
from typing import Any

from openpyxl import Workbook

from ciprop.planning.rows import Row
from ciprop.settings import choices
from ciprop.settings.table import BY_NAME
from ciprop_addin.functions.declarations import FUNCTIONS

from ..sheet import Cell, Formula, Sheet
from ..styles import ADAPTIVE_FORMAT
from .lists import add_dropdown

CALCULATOR = "Calculator"
_ALLOCATION = ("n2", "r", "percent1")


def _inputs(row: Row) -> dict[str, Any]:
    """The first scenario, as a question of size."""
    scenario = row._scenario
    widths = (row["target_width"], row["width"], 0.1)
    given = [name for name in (*_ALLOCATION, "assurance", "dropout") if name in scenario.study.series]
    return {
        "width": next(width for width in widths if width and 0 < width < math.inf),
        "effect": row["effect"],
        "p2": row["p2"],
        "method": scenario.method.label,
        "confidence": row["confidence"],
        "interval": choices.INTERVAL.labels[row["interval"]],
        **dict.fromkeys((*_ALLOCATION, "assurance")),
        "dropout": 0,
        **{name: scenario.value_of(name) for name in given},
    }


def write_calculator(book: Workbook, row: Row) -> Sheet:
    measure = row._scenario.study.measure
    sheet = Sheet(book, CALCULATOR, (22, 33, 92))
    sheet.banner(f"One scenario for the {measure.noun}", "title", 30)
    sheet.banner(
        "This sheet has its own inputs, apart from Design. Its formulas can be copied to any workbook.",
        "note",
    )
    known: dict[str, tuple[str, Any]] = {}

    sheet.add([Cell(text, "header_text") for text in ("Input", "Value", "Hint")], 20)
    prefix = f"CI_{measure.key.upper()}"
    hints = {argument.name: argument.help for argument in FUNCTIONS[f"{prefix}_N1"].arguments}
    for name, value in _inputs(row).items():
        setting = BY_NAME[name]
        label = {"effect": measure.label, "n2": "Fixed N2"}.get(name, setting.label)
        cell = Cell(value, "input", "@" if name == "percent1" else "General")
        sheet.add([Cell(label), cell, Cell(hints.get(name, setting.help), "note")], ruled=True)
        add_dropdown(sheet, f"B{sheet.row}", setting, f'"{measure.label}"')
        known[name] = f"B{sheet.row}", value

    def call(function: str, **renamed: str) -> tuple[str, Any]:
        """The function's arguments are the known cells of the same names; the rest are skipped."""
        names = (renamed.get(argument.name, argument.name) for argument in FUNCTIONS[function].arguments)
        cells, values = zip(*(known.get(name, ("", None)) for name in names))
        return f"{function}({','.join(cells)})", FUNCTIONS[function].call(values)[0][0]

    def result(label: str, formula: str, value: Any, digits: str = "0") -> tuple[str, Any]:
        text = f"={formula}"
        sheet.add([Cell(label), Cell(Formula(text, value), "output", digits), Cell(text, "quiet")], ruled=True)
        return f"B{sheet.row}", value

    sheet.add()
    sheet.add([Cell(text, "header_text") for text in ("Result", "Value", "Formula")], 20)
    (fixed_cell, fixed), (formula, solved) = known["n2"], call(f"{prefix}_N2")
    known["n1"] = result("N1", *call(f"{prefix}_N1"))
    known["n2"] = result("N2", f'IF({fixed_cell}="",{formula},{fixed_cell})', fixed or solved)
    for label in ("Width", "Lower", "Upper", "Assurance", "Coverage"):
        shown = {"Width": "Actual Width", "Lower": "Lower Limit", "Upper": "Upper Limit"}.get(label, label)
        result(shown, *call(f"{prefix}_{label.upper()}"), ADAPTIVE_FORMAT)
    for group in ("n1", "n2"):
        result(f"{group.upper()} Enrolled", *call("CI_ENROLL", n=group))
    size_cell, size = known["n1"]
    sheet.banner(
        Formula(f'=IF(ISTEXT({size_cell}),{size_cell},"")', size if isinstance(size, str) else ""), "warning", 34
    )
    return sheet
