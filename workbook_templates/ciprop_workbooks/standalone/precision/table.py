"""Scenarios: a plan in each row, with its answer beside its main inputs."""

from itertools import permutations

from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break

from ciprop.study.settings import BY_NAME
from ciprop.wording.labels import ANSWER_N1, ANSWER_N2, TARGET, TARGET_TYPE, quoted

from ...sheets.design import write_stamp
from ...sheets.tables import alike_limits
from ...xlsx.sheet_writer import Cell, Formula, Sheet
from ...xlsx.styles import SMALL_FORMAT, WITH_THOUSANDS
from ..engine.expression import Expr
from ..engine.grid import Grid
from ..forms.input_cells import InputRules, scale_format
from ..forms.sizing.chosen_study import ChosenStudy
from ..forms.table_sheet import Result, TableSheet, picked
from .inputs import INPUTS, LABELS, ModelSheets
from .model import Model
from .read_back import RESULTS_LABEL, STATEMENT_LABEL
from .settings import Inputs

TABLE_SHEETS, LONG_NOTE_SHEET = ModelSheets("Checks", "Working", "Answers"), "LongNote"
_FIRST_ROW = 6
_MAIN = ("effect", "p2", TARGET_TYPE, TARGET, "confidence", "method", "dropout")
_OTHERS = ("interval", "r", "p1", "n1", "n2", "n", "percent1", "cluster_size", "icc", "cluster_cv", "deff")
_ANSWER = ("n1", "n2", "n1_enrolled", "n2_enrolled", "width", "lower", "upper", "notes")
_HEADINGS = {
    "n1_enrolled": "N1 plus dropouts",
    "n2_enrolled": "N2 plus dropouts",
    "width": "Actual width",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "notes": "Notes",
    "n": "In all",
    "n_enrolled": "In all plus dropouts",
    "enrolment": "To enrol",
    "deff": "Design effect",
    "clusters1": "Clusters for N1",
    "clusters2": "Clusters for N2",
}
_WIDTHS = {
    **dict.fromkeys(("input_target", "result_width", "result_lower", "result_upper"), 7),
    **dict.fromkeys(("input_dropout", "input_n", "input_deff", "result_n", "result_deff"), 8),
    **{f"result_{name}": 8 for name in ("n1_enrolled", "n2_enrolled", "n_enrolled", "clusters1", "clusters2")},
    **dict.fromkeys(("input_target_type", "input_interval", "input_icc"), 10.5),
    "input_method": 21,
    "result_enrolment": 35,
}
_WIDTH = 9.3
# The notes take what the columns before them leave of this, which is in view on a small screen and fills a page.
_WIDTH_IN_VIEW, _PRINT_SCALE = 166, 74
_HOW_TO_USE = (
    "A plan in each row, of the first sheet's study type. Sides, unequal groups and clusters are to the right of the "
    "notes. A blank method, sides, confidence level or target type means Miettinen & Nurminen, two-sided, 95% and "
    "width. With sizes and no target, a row gives the width."
)


class ScenarioTable:
    """The sheet with a plan in each row, and its working."""

    def __init__(self, title: str, study: ChosenStudy, inputs: Inputs, lists: Grid) -> None:
        self.study, [self.measure] = study, study.measures
        main, others = inputs.placed(_MAIN, _OTHERS)
        if any("r" in row for row in inputs.table):
            main.append(others.pop(others.index("r")))
        self.groups = {
            "Main inputs": [f"input_{name}" for name in main],
            "Answer": [f"result_{name}" for name in _ANSWER],
            "More inputs": [f"input_{name}" for name in others],
            "More results": [f"result_{name}" for name in _HEADINGS if name not in _ANSWER],
        }
        widths = {name: _WIDTHS.get(name, _WIDTH) for group in self.groups.values() for name in group}
        widths["result_notes"] = _WIDTH_IN_VIEW - sum(list(widths.values())[: list(widths).index("result_notes")])
        self.table = TableSheet(title, widths, inputs.table, _FIRST_ROW)
        typed = {name: self.table.typed(f"input_{name}") for name in INPUTS}
        self.model = Model(study, TABLE_SHEETS, typed, lists, self._place)
        grid = Grid(LONG_NOTE_SHEET, "The note that the top of the table shows in full.", len(inputs.table))
        notes, room = self.model.results["remarks"].cell, self.table.room_in("result_notes")
        self.long_note = self.table.add_long_note(grid, notes, room)
        grid.calculate()
        self.grids = [*self.model.grids, grid]

    def _place(self, name: str, scenario: Expr) -> str:
        return f"{quoted(self.study.labels[name])} in {self.table.address(f'input_{name}', scenario)}"

    def write(self, book: Workbook, title: Formula, rules: InputRules, sheet_names: list[str]) -> Sheet:
        table, results = self.table, self._results()
        shares, words = (
            ("input_p1", "input_p2", "input_dropout"),
            ("input_method", "input_interval", "input_target_type"),
        )
        sheet = table.begin(book, shares, words)
        self._set_up_pages(sheet)
        table.add_across(Cell(title, "title_line"), 22, to="result_notes")
        table.add_help(_HOW_TO_USE, self.long_note, to="result_notes")
        titles = {names[0]: title for title, names in self.groups.items()}
        sheet.add([None, *(Cell(titles.get(name), "strong") for name in table.letters)], 15)
        # The fixed names, by which the columns are read back.
        sheet.worksheet.row_dimensions[sheet.row + 1].hidden = True
        sheet.add([None, *(Cell(LABELS.get(name.removeprefix("input_"), RESULTS_LABEL)) for name in table.letters)])
        table.add_headings({f"input_{name}": self.study.label(name) for name in INPUTS}, results)
        table.add_rows(results, rules, first="result_n1", notes="result_notes")
        sheet.worksheet.print_area = f"A1:{get_column_letter(len(sheet.widths))}{sheet.row}"
        sheet.name_cells("result_statement", self.model.results["statement"].address)
        self._add_formats(sheet)
        self._add_statement(sheet)
        sheet.add(height=10)
        fixed = Cell("The formulas were made for this, and do not follow a change here.", "quiet")
        sheet.add(
            [None, Cell(BY_NAME["measure"].label, "quiet"), None, None, Cell(self.measure.label, "quiet"), None, fixed]
        )
        write_stamp(sheet, sheet_names, value_at=4)
        return sheet

    def _results(self) -> dict[str, Result]:
        headings = {"n1": self.study.label(ANSWER_N1), "n2": self.study.label(ANSWER_N2), **_HEADINGS}
        formats = {"notes": "", "enrolment": "", "deff": "0.00"}
        formats |= dict.fromkeys(("lower", "upper", "width"), scale_format(self.measure))
        return {
            f"result_{name}": Result(
                self.model.results["remarks" if name == "notes" else name],
                heading,
                formats.get(name, WITH_THOUSANDS),
                is_prominent=name in ("n1", "n2"),
            )
            for name, heading in headings.items()
        }

    def _set_up_pages(self, sheet: Sheet) -> None:
        # A page for what is first in view, and one for the rest. Excel heeds a break only at a fixed scale.
        setup = sheet.worksheet
        setup.sheet_properties.pageSetUpPr.fitToPage, setup.page_setup.scale = False, _PRINT_SCALE
        sheet.head_pages(self.measure.name)
        setup.col_breaks.append(Break(list(self.table.letters).index(self.groups["More inputs"][0]) + 1))
        setup.print_title_cols, setup.print_title_rows = "A:A", f"3:{_FIRST_ROW - 1}"

    def _add_formats(self, sheet: Sheet) -> None:
        cells, first = self.table.cells, {name: f"{letter}{_FIRST_ROW}" for name, letter in self.table.letters.items()}
        # In clusters, these fall short of the number to enrol. Programs may still read them.
        for area in (cells("result_n1_enrolled", "result_n2_enrolled"), cells("result_n_enrolled")):
            sheet.reformat(area, f"ISNUMBER(${first['result_clusters1']})", '"see To enrol"')
        if self.measure.one_minus:
            return
        start = first["result_width"]
        tiny = f"AND(ISNUMBER({start}),{start}<>0,ABS(N({start}))<0.0001)"
        sheet.reformat(cells("result_width", "result_upper"), tiny, SMALL_FORMAT)
        for one, other in permutations(("result_lower", "result_upper")):
            for condition, digits in alike_limits(first[one], first[other]).items():
                sheet.reformat(cells(one), condition, digits)

    def _add_statement(self, sheet: Sheet) -> None:
        count, statements = len(self.table.rows), self.model.results["statement"]
        sheet.add(height=10)
        sheet.add([None, Cell(STATEMENT_LABEL, "heading"), None, None, Cell(1, "input")], 22)
        chooser = f"$E${sheet.row}"
        rule = DataValidation("whole", operator="between", formula1="1", formula2=str(count), showErrorMessage=True)
        rule.add(chooser.replace("$", ""))
        sheet.worksheet.data_validations.append(rule)
        sheet.name("statement_row", "E")
        advice = f'"Type a row number from 1 to {count} in the yellow cell."'
        formula = f"=IFERROR(IF(AND({chooser}>=1,{chooser}<={count}),{picked(statements, chooser)},{advice}),{advice})"
        self.table.add_across(Cell(Formula(formula, statements.values[0]), "top_wrapped"), 120, to="result_notes")
        sheet.name("protocol_statement", "B")
