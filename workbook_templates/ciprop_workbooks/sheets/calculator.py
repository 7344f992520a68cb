"""Calculator: one scenario, in plain formulas that can be read and copied."""

import math
from functools import partial
from typing import Any

from openpyxl import Workbook

from ciprop.planning.results import Result
from ciprop.report.columns import TO_ENROL, enrolment_columns, heading_for_people, later_columns, result_columns
from ciprop.study.allocations import N1
from ciprop.study.checked_study import Study
from ciprop.study.declaration import Kind
from ciprop.study.settings import BY_NAME, INPUT_TYPE
from ciprop.study.study_types import TRIAL
from ciprop.study.targets import WIDTH
from ciprop.typed import choices
from ciprop.wording.labels import planner_labels
from ciprop_addin.functions.declarations import FUNCTIONS

from ..xlsx.sheet_writer import Cell, Formula, Sheet
from ..xlsx.styles import ADAPTIVE_FORMAT, UNREAD_LOOK
from .design import setting_cell, unread_when
from .lists import add_dropdown
from .tables import keep_unflattered

CALCULATOR = "Calculator"
_CHANCES = ("Assurance", "Power", "Coverage")
_CHOICES = ("direction", "alpha_sides", "approximation")
_USUAL_POWER = 0.8
_ALLOCATION = ("n2", "r", "percent1")


def _inputs(result: Result) -> dict[str, Any]:
    """The first scenario, as a question of size."""
    scenario, row = result.scenario, result.row
    widths = (row["target_width"], row["width"], 0.1)
    given = [name for name in (*_ALLOCATION, "assurance", "dropout") if name in scenario.study.series]
    return {
        "width": next(width for width in widths if width and 0 < width < math.inf),
        "effect": row["effect"],
        "p2": row["p2"],
        "method": scenario.method.name_and_label,
        "confidence": row["confidence"],
        "interval": choices.INTERVAL.labels[row["interval"]],
        **dict.fromkeys((*_ALLOCATION, "assurance")),
        "dropout": 0,
        **{name: scenario.given[name] for name in given},
    }


def _fits_positional(study: Study) -> bool:
    plain = study.kind is TRIAL and not (study.measure.one_minus or study.adjustments or study.allocation.chooses_ratio)
    return plain and study.target in (None, WIDTH)


def write_calculator(book: Workbook, result: Result) -> Sheet:
    measure = result.scenario.study.measure
    sheet = Sheet(book, CALCULATOR, (35, 30, 92))
    sheet.banner(f"One scenario for the {measure.noun}", "title", 30)
    sheet.banner(
        "This sheet has its own inputs, apart from Design. Its formulas can be copied to any workbook.",
        "note",
    )
    sheet.print_on_one_page()
    sheet.add([Cell(text, "header_text") for text in ("Input", "Value", "Hint")], 20)
    (_add_positional if _fits_positional(result.scenario.study) else _add_by_name)(sheet, result)
    return sheet


def _add_result(sheet: Sheet, label: str, formula: str, value: Any, digits: str = "0") -> tuple[str, Any]:
    text = f"={formula}"
    sheet.add([Cell(label), Cell(Formula(text, value), "output", digits), Cell(text, "quiet")], ruled=True)
    if label.endswith(_CHANCES):
        keep_unflattered(sheet, f"B{sheet.row}")
    return f"B{sheet.row}", value


def _add_by_name(sheet: Sheet, result: Result) -> None:
    scenario, study = result.scenario, result.scenario.study
    inputs: dict[str, Any] = {
        "measure": study.measure.label,
        "study_type": study.kind.option.label,
        "solve_for": study.solve_for.option.label,
        "method": scenario.method.name_and_label,
        "interval": choices.INTERVAL.labels[study.interval],
        **{name: values[0] for name, values in study.as_given.items()},
        **{name: value for name in _CHOICES if (value := scenario.settings()[name])},
    }
    # With these the rows are read as Design's are, so that any choice of what to solve for finds what it needs.
    spare: dict[str, Any] = {
        "allocation": study.allocation.option.label,
        "n1": result.n1 if study.allocation.size is N1 else None,
        **dict.fromkeys(("n2", "n", "r", "percent1")),
        "input_type": INPUT_TYPE.labels["p1" if "p1" in inputs else "effect"],
        **dict.fromkeys(("effect", "p1")),
    }
    if study.is_test:
        spare |= {"power": None if study.solve_for.takes_a_wanted_power else _USUAL_POWER, "direction": None}
    inputs |= {name: value for name, value in spare.items() if name not in inputs}
    block, first = [[BY_NAME[name].label, value] for name, value in inputs.items()], sheet.row + 1
    address = {name: f"$B${row}" for row, name in enumerate(inputs, first)}
    for name, (label, value) in zip(inputs, block):
        setting = BY_NAME[name]
        sheet.add([Cell(label), setting_cell(setting, value), Cell(setting.help, "note")], ruled=True)
        add_dropdown(sheet, f"B{sheet.row}", setting, address["measure"], address["study_type"])
        if unread := unread_when(name, address):
            sheet.highlight(f"B{sheet.row}", unread, **UNREAD_LOOK)
    cells = f"$A${first}:$B${sheet.row}"
    sheet.add()
    sheet.add([Cell(text, "header_text") for text in ("Result", "Value", "Formula")], 20)
    enrolled = enrolment_columns([study])[:2] if "dropout" in inputs else []
    if "cluster_size" in inputs:
        enrolled = [TO_ENROL._replace(key="enrol_in_clusters")]
    for column in [*result_columns([study]), *enrolled, *later_columns([study])]:
        is_found = column.kind in (Kind.COUNT, Kind.COMPUTED) or column.key in (study.solve_for.column, "effect")
        if is_found and (result.row[column.key] is not None or not result.attained):
            # Copied to a plan with no target, "assurance" would give the chance of its own width.
            what = "power" if column.key == "assurance" and study.is_test else column.key
            [[value]] = FUNCTIONS["CI_SOLVE"].call([what, block])
            label = heading_for_people(column, [study]) if what == "power" else column.label
            digits = "0" if column.kind is Kind.COUNT else ADAPTIVE_FORMAT
            _add_result(sheet, label, f'CI_SOLVE("{what}",{cells})', value, digits)


def _add_positional(sheet: Sheet, first: Result) -> None:
    measure = first.scenario.study.measure
    known: dict[str, tuple[str, Any]] = {}
    labels = planner_labels(measure, TRIAL)
    prefix = f"CI_{measure.key.upper()}"
    hints = {argument.name: argument.help for argument in FUNCTIONS[f"{prefix}_N1"].arguments}
    for name, value in _inputs(first).items():
        setting = BY_NAME[name]
        cell = setting_cell(setting, value)
        sheet.add([Cell(labels[name]), cell, Cell(hints.get(name, setting.help), "note")], ruled=True)
        add_dropdown(sheet, f"B{sheet.row}", setting, f'"{measure.label}"')
        known[name] = f"B{sheet.row}", value

    def call(function: str, **renamed: str) -> tuple[str, Any]:
        """The function's arguments are the known cells of the same names; the rest are skipped."""
        names = (renamed.get(argument.name, argument.name) for argument in FUNCTIONS[function].arguments)
        cells, values = zip(*(known.get(name, ("", None)) for name in names))
        return f"{function}({','.join(cells)})", FUNCTIONS[function].call(values)[0][0]

    result = partial(_add_result, sheet)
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
