"""The standalone planner's sheets."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break

from ciprop.intervals.methods import methods_of
from ciprop.report import columns as report
from ciprop.study.checked_study import Study
from ciprop.study.settings import BY_NAME
from ciprop.typed import choices
from ciprop.typed.text import listed

from ..charts import Cells, bar_chart
from ..sheet_writer import Cell, Formula, Sheet
from ..sheets.design import write_stamp
from ..stamp import PLANNER
from ..styles import ADAPTIVE_FORMAT, INPUT_LOOK, PLAIN, RED, RULE, SMALL_FORMAT
from .grid import Column, Grid
from .inputs import INPUTS, LABELS, TARGET, TARGET_TYPE, targets_of
from .model import FIRST_ROW, WORKING_SHEETS, Model
from .reading import RESULTS_LABEL, STATEMENT_LABEL
from .tracer import offered

SHEET_NAMES = [PLANNER, *WORKING_SHEETS]
_INPUT_WIDTHS = {
    "method": 28,
    "interval": 11.5,
    "confidence": 10.5,
    TARGET_TYPE: 17.5,
    "n": 9,
    "r": 9.5,
    "icc": 6,
    "cluster_cv": 7,
}
_RESULTS = {
    **dict.fromkeys(("n1", "n2", "n", "lower", "upper", "width", "n1_enrolled", "n2_enrolled", "n_enrolled"), 11),
    "deff": 7,
    "clusters1": 8,
    "clusters2": 8,
    "notes": 53,
}
_ON_SCALE = ("lower", "upper", "width")
_CHOICES = ("method", "interval", TARGET_TYPE)
_ROW_HEIGHT = 24
_PRINT_SCALE = 50


def _result_labels(study: Study) -> dict[str, str]:
    known = (*report.size_columns([study]), *report.LIMITS, *report.enrolment_columns([study]), report.NOTES)
    others = {"width": "Actual Width", "deff": "Design Effect", "clusters1": "Clusters 1", "clusters2": "Clusters 2"}
    return {column.key: column.label for column in known} | others


def _help(study: Study) -> tuple[str, str]:
    missing = [method.key for method in methods_of(study.measure) if not method.in_formulas]
    first, second = study.kind.groups
    methods = "methods" if len(missing) > 1 else "method"
    return (
        "One scenario in each row: edit the yellow cells, and read the results on the right. No add-in or macro is "
        "needed. Give P2, the effect or P1, and "
        "a target to find the sizes; for unequal groups add one of N1, N2, R and the percent. With sizes and no "
        "target, a row gives the width. A blank method, interval, confidence or target type means Miettinen & "
        f"Nurminen, two-sided, 95% and width. N1 and P1 belong to {first}, and N2 and P2 to {second}.",
        "These sizes take the sample to come out as planned, so the real study meets the target about half the time. "
        f"Assurance, the cheapest allocation and the {methods} {listed(missing, 'and')} need "
        "the ciprop add-in. With a one-sided limit, the width is its distance from the effect. "
        f"To follow the working, unhide the sheets {listed(WORKING_SHEETS[:3], 'and')}.",
    )


def _pick(column: Column, row: str) -> str:
    return f"INDEX({column.address},{row})"


def write_standalone(book: Workbook, study: Study, rows: Sequence[Mapping[str, Any]]) -> list[Sheet]:
    model = Model(study, rows)
    widths = [4, *(_INPUT_WIDTHS.get(name, 8) for name in INPUTS), *_RESULTS.values()]
    sheet = Sheet(book, PLANNER, widths, frozen_rows=FIRST_ROW - 1, landscape=False, frozen_columns=1)
    # The inputs on one page and the results on the next. Excel heeds a page break only at a fixed scale.
    setup = sheet.worksheet
    setup.sheet_properties.pageSetUpPr.fitToPage, setup.page_setup.scale = False, _PRINT_SCALE
    setup.col_breaks.append(Break(len(INPUTS) + 1))
    setup.print_title_cols = "A:A"
    _heading(sheet, study)
    for at, row in enumerate(rows):
        _scenario(sheet, study, model, at, row)
    _rules(sheet, study, model)
    _foot(sheet, study, model)
    return [sheet, *(_working(book, grid) for grid in model.grids)]


def _halves(sheet: Sheet, left: Cell, right: Cell | None, height: float) -> None:
    """A row with one cell over the inputs and one over the results."""
    sheet.add([None, left, *[None] * (len(INPUTS) - 1), right], height)
    for first, last in ((2, len(INPUTS) + 1), (len(INPUTS) + 2, len(sheet.widths))):
        sheet.merge(f"{get_column_letter(first)}{sheet.row}:{get_column_letter(last)}{sheet.row}")


def _heading(sheet: Sheet, study: Study) -> None:
    _halves(sheet, Cell(study.title or f"Sample size for the {study.measure.noun}", "title"), None, 28)
    how, limits = _help(study)
    _halves(sheet, Cell(how, "note"), Cell(limits, "note"), 42)
    sheet.add(height=4)
    _halves(sheet, Cell("Inputs", "heading"), Cell(RESULTS_LABEL, "heading"), 18)
    results = _result_labels(study)
    inputs = [Cell(LABELS[name], "header_words" if name in _CHOICES else "header_small") for name in INPUTS]
    outputs = [Cell(results[name], "header_text" if name == "notes" else "header_small") for name in _RESULTS]
    sheet.add([Cell("#", "header_small"), *inputs, *outputs], 46)


def _scenario(sheet: Sheet, study: Study, model: Model, at: int, row: Mapping[str, Any]) -> None:
    # By position both ways, so that sorting, moving or inserting rows cannot pair inputs with another row's results.
    position = f"ROW()-ROW($A${FIRST_ROW - 1})"
    notes, in_percent = model.results["notes"], bool(study.measure.one_minus)
    used = bool(row)
    cells: list[Cell | None] = [
        Cell(
            Formula(
                f'=IF(COUNTA(B{sheet.row + 1}:{model.typed[INPUTS[-1]].letter}{sheet.row + 1}),{position},"")',
                at + 1 if used else "",
            ),
            "index",
        )
    ]
    # A rule gives inputs their look: openpyxl saves a styled empty cell as a number, which IronCalc reads as 0.
    cells += (Cell(row[name], PLAIN) if name in row else None for name in INPUTS)
    for name in _RESULTS:
        column = model.results[name]
        text, value = _pick(column, position), column.values[at]
        if name == "n1":
            text = f'IF({text}&{_pick(notes, position)}="","",IF({text}="","see Notes",{text}))'
            value = "see Notes" if value == "" and notes.values[at] else value
        lost = '"This row has lost its working cells. Use another row."' if name == "notes" else '""'
        digits = ("0.0%" if in_percent else ADAPTIVE_FORMAT) if name in _ON_SCALE else "0.00" if name == "deff" else "0"
        style = "low_note" if name == "notes" else "low_solved" if name[:2] in ("n1", "n2") else "low_number"
        cells.append(Cell(Formula(f"=IFERROR({text},{lost})", value), style, digits))
    sheet.add(cells, _ROW_HEIGHT)


def _rules(sheet: Sheet, study: Study, model: Model) -> None:
    names = [*(f"input_{name}" for name in INPUTS), *(f"result_{name}" for name in _RESULTS)]
    letters = {name: get_column_letter(at) for at, name in enumerate(names, 2)}
    for name, letter in letters.items():
        address = f"{PLANNER}!${letter}${FIRST_ROW}:${letter}${sheet.row}"
        sheet.book.defined_names[name] = DefinedName(name, attr_text=address)
    sheet.book.defined_names["result_statement"] = DefinedName(
        "result_statement", attr_text=model.results["statement"].address
    )
    lists = {
        "method": [method.label for method in offered(study.measure)],
        "interval": list(choices.INTERVAL.labels.values()),
        TARGET_TYPE: [target.setting.label for target in targets_of(study.measure)],
    }
    for name in INPUTS:
        if name in lists:
            # Keys and other spellings are allowed too: the row itself checks them.
            rule = DataValidation("list", formula1=model.lists.given(f"{LABELS[name]} list", lists[name]).address)
        else:
            rule = DataValidation(
                "decimal", operator="between", formula1="-1E+99", formula2="1E+99", showErrorMessage=True
            )
            rule.errorTitle, rule.error = LABELS[name], "Type one number here, or leave the cell blank."
            rule.prompt, rule.showInputMessage = (
                BY_NAME[name].help.replace(", 60% or 48/80", " or 60%")
                if name in BY_NAME
                else "The value that the target type is to reach.",
                True,
            )
        rule.allow_blank = True
        rule.add(f"{letters[f'input_{name}']}{FIRST_ROW}:{letters[f'input_{name}']}{sheet.row}")
        sheet.worksheet.data_validations.append(rule)
    if study.measure.one_minus:
        for letter in (letters[f"input_{name}"] for name in ("effect", TARGET)):
            sheet.reformat(f"{letter}{FIRST_ROW}:{letter}{sheet.row}", "TRUE", "0.0#%", **INPUT_LOOK)
    sheet.highlight(f"B{FIRST_ROW}:{letters[f'input_{INPUTS[-1]}']}{sheet.row}", "TRUE", **INPUT_LOOK)
    first, lower, width = (f"{letters[f'result_{name}']}{FIRST_ROW}" for name in ("n1", "lower", "width"))
    area = f"{first}:{letters['result_notes']}{sheet.row}"
    sheet.highlight(area, f'${first}="see Notes"', font=Font(color=RED))
    sheet.highlight(area, f'${first}<>""', border=Border(bottom=Side("thin", color=RULE)))
    if not study.measure.one_minus:
        sheet.reformat(
            f"{lower}:{width[: -len(str(FIRST_ROW))]}{sheet.row}",
            f"AND(ISNUMBER({lower}),{lower}<>0,ABS(N({lower}))<0.0001)",
            SMALL_FORMAT,
        )


def _foot(sheet: Sheet, study: Study, model: Model) -> None:
    count, statements = sheet.row - FIRST_ROW + 1, model.results["statement"]
    sheet.add(height=10)
    sheet.add([None, Cell(STATEMENT_LABEL, "heading"), None, Cell(1, "input")], 22)
    chooser, top = f"$D${sheet.row}", sheet.row
    rule = DataValidation("whole", operator="between", formula1="1", formula2=str(count), showErrorMessage=True)
    rule.add(chooser.replace("$", ""))
    sheet.worksheet.data_validations.append(rule)
    sheet.name("statement_row", "D")
    advice = f'"Type a row number from 1 to {count} in the yellow cell."'
    formula = f"=IFERROR(IF(AND({chooser}>=1,{chooser}<={count}),{_pick(statements, chooser)},{advice}),{advice})"
    _halves(sheet, Cell(Formula(formula, statements.values[0]), "status"), None, 112)
    sheet.name("protocol_statement", "B")
    sheet.add(height=10)
    for name, value in (
        ("measure", study.measure.label),
        ("study_type", study.kind.option.label),
        ("title", study.title),
    ):
        sheet.add([None, Cell(BY_NAME[name].label, "quiet"), None, Cell(value, "quiet")])
    write_stamp(sheet, SHEET_NAMES, gap=1)
    for _ in range(4):
        sheet.add()

    def cells(column: Column) -> Cells:
        return Cells(column.address, column.values)

    labels = _result_labels(study)
    sizes = {labels[name]: cells(model.results[f"plotted_{name}"]) for name in ("n1", "n2")}
    chart = bar_chart(
        "Subjects by Scenario", "Scenario", "Subjects", cells(statements.grid.columns[0]), sizes, upright=True
    )
    chart.width, chart.height = 27, 9.2
    sheet.worksheet.add_chart(chart, f"{get_column_letter(len(INPUTS) + 2)}{top}")
    sheet.worksheet.print_area = f"A1:{get_column_letter(len(sheet.widths))}{sheet.row}"


def _working(book: Workbook, grid: Grid) -> Sheet:
    sheet = Sheet(book, grid.title, [14] * len(grid.columns), frozen_rows=grid.first_row - 1)
    # Hidden, or they would print as hundreds of pages.
    sheet.worksheet.sheet_state = "hidden"
    sheet.worksheet.sheet_view.showGridLines = True
    sheet.add([Cell(grid.about, "quiet")])
    sections = ["", *(column.section for column in grid.columns)]
    sheet.add(Cell(section, "group") if section != before else None for before, section in pairwise(sections))
    sheet.add((Cell(column.label, "header_text") for column in grid.columns), 48)
    formulas = [None if column.content is None else grid.formula_in(column, grid.first_row) for column in grid.columns]
    sheet.fill_down(formulas, [column.values for column in grid.columns])
    return sheet
