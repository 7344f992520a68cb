"""Scenarios: a plan in each row, with its answer beside its main inputs."""

from collections.abc import Mapping
from itertools import permutations
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break

from ciprop.study.settings import BY_NAME
from ciprop.wording.labels import ANSWER_N1, ANSWER_N2, TARGET, TARGET_TYPE, quoted

from ...sheets.design import write_stamp
from ...sheets.first_screen import mark_if_named
from ...sheets.tables import alike_limits
from ...xlsx.sheet_writer import Cell, Formula, Sheet
from ...xlsx.styles import RED, SMALL_FORMAT, WITH_THOUSANDS
from ..engine.expression import Expr
from ..engine.grid import Column, Grid
from ..forms.input_cells import InputRules, keep_shares_plain, scale_format, table_cell
from ..forms.sizing.chosen_study import ChosenStudy
from .inputs import INPUTS, LABELS, ModelSheets
from .model import Model
from .read_back import RESULTS_LABEL, STATEMENT_LABEL
from .settings import Inputs

TABLE_SHEETS = ModelSheets("Checks", "Working", "Answers")
_FIRST_ROW = 6
_MAIN = ("effect", "p2", TARGET_TYPE, TARGET, "confidence", "method")
_OTHERS = ("interval", "r", "dropout", "p1", "n1", "n2", "n", "percent1", "cluster_size", "icc", "cluster_cv", "deff")
_ANSWER = ("n1", "n2", "n", "notes")
_RESULT_LABELS = {
    "n": "In all",
    "notes": "Notes",
    "enrolment": "To enrol",
    "n1_enrolled": "N1 plus dropouts",
    "n2_enrolled": "N2 plus dropouts",
    "n_enrolled": "In all plus dropouts",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "width": "Actual width",
    "deff": "Design effect",
    "clusters1": "Clusters for N1",
    "clusters2": "Clusters for N2",
}
_MORE_RESULTS = tuple(name for name in _RESULT_LABELS if name not in _ANSWER)
_WIDTHS = {
    "input_method": 27.5,
    "input_target_type": 16.5,
    "input_target": 7.5,
    "input_interval": 11.5,
    "input_icc": 11,
    "result_enrolment": 56,
}
_WIDTH, _NUMBERING_WIDTH, _ROW_HEIGHT = 10, 3.5, 26
# The notes take what the columns before them leave of this.
_WIDTH_IN_VIEW = 163
_PRINT_SCALE = 80
_IN_WORDS = ("notes", "enrolment")
_ON_SCALE = ("lower", "upper", "width")
# Inputs and results go by position, so that sorting, moving or inserting rows cannot pair them wrongly.
_POSITION = f"ROW()-ROW($A${_FIRST_ROW - 1})"
_NO_SIZE = "see Notes"
_HOW_TO_USE = (
    "A plan in each row, of the first sheet's study type. Sides, unequal groups, dropout and clusters are to "
    "the right of the answer, and then the numbers to enrol. A blank method, sides, confidence level or target type "
    "means Miettinen & Nurminen, two-sided, 95% and width. With sizes and no target, a row gives the width."
)


class ScenarioTable:
    """The sheet with a plan in each row. Its columns go by their defined names, such as input_p2 and result_n1."""

    def __init__(self, title: str, study: ChosenStudy, inputs: Inputs, lists: Grid) -> None:
        self.title, self.study, self.rows = title, study, inputs.table
        self.labels, [self.measure] = study.labels, study.measures
        main, others = inputs.placed(_MAIN, _OTHERS)
        if any("r" in row for row in self.rows):
            main.append(others.pop(others.index("r")))
        self.groups = {
            "Main inputs": [f"input_{name}" for name in main],
            "Answer": [f"result_{name}" for name in _ANSWER],
            "More inputs": [f"input_{name}" for name in others],
            "More results": [f"result_{name}" for name in _MORE_RESULTS],
        }
        names = [name for group in self.groups.values() for name in group]
        self.letters = {name: get_column_letter(at) for at, name in enumerate(names, 2)}
        self.last_row = _FIRST_ROW + len(self.rows) - 1
        grid = Grid(title, "", len(self.rows), _FIRST_ROW)
        typed = {
            name: Column(grid, "", "", None, [row.get(name, "") for row in self.rows], self.letters[f"input_{name}"])
            for name in INPUTS
        }
        self.model = Model(study, TABLE_SHEETS, typed, lists, self._place)

    def _place(self, name: str, scenario: Expr) -> str:
        return f"{quoted(self.labels[name])} in {self.letters[f'input_{name}']}{scenario + (_FIRST_ROW - 1)}"

    def _cells(self, first: str, last: str = "") -> str:
        return f"{self.letters[first]}{_FIRST_ROW}:{self.letters[last or first]}{self.last_row}"

    def write(self, book: Workbook, rules: InputRules, sheet_names: list[str]) -> Sheet:
        widths = [_NUMBERING_WIDTH, *(_WIDTHS.get(name, _WIDTH) for name in self.letters)]
        notes_at = list(self.letters).index("result_notes") + 1
        widths[notes_at] = _WIDTH_IN_VIEW - sum(widths[:notes_at])
        sheet = Sheet(book, self.title, widths, frozen_rows=_FIRST_ROW - 1, frozen_columns=1)
        self._set_up_pages(sheet)
        keep_shares_plain(sheet, self.letters)
        self._add_header(sheet)
        for at, row in enumerate(self.rows):
            sheet.add([self._number(sheet, at), *(self._cell(name, at, row) for name in self.letters)], _ROW_HEIGHT)
        for name, letter in self.letters.items():
            sheet.name_cells(name, f"{self.title}!${letter}${_FIRST_ROW}:${letter}${self.last_row}")
        sheet.name_cells("result_statement", self.model.results["statement"].address)
        self._add_rules(sheet, rules)
        self._add_statement(sheet)
        sheet.worksheet.print_area = f"A1:{get_column_letter(len(widths))}{sheet.row}"
        sheet.add(height=10)
        fixed = Cell("The formulas were made for this, and do not follow a change here.", "quiet")
        sheet.add(
            [None, Cell(BY_NAME["measure"].label, "quiet"), None, None, Cell(self.measure.label, "quiet"), None, fixed]
        )
        write_stamp(sheet, sheet_names, value_at=4)
        return sheet

    def _set_up_pages(self, sheet: Sheet) -> None:
        # A page for what is first in view, and one for each other group. Excel heeds a break only at a fixed scale.
        setup = sheet.worksheet
        setup.sheet_properties.pageSetUpPr.fitToPage, setup.page_setup.scale = False, _PRINT_SCALE
        sheet.narrow_margins()
        sheet.head_pages(self.measure.name)
        for group in ("More inputs", "More results"):
            setup.col_breaks.append(Break(list(self.letters).index(self.groups[group][0]) + 1))
        setup.print_title_cols, setup.print_title_rows = "A:A", f"3:{_FIRST_ROW - 1}"

    def _across_the_view(self, sheet: Sheet, cell: Cell, height: float) -> None:
        sheet.add([None, cell], height)
        sheet.merge(f"B{sheet.row}:{self.letters['result_notes']}{sheet.row}")

    def _add_header(self, sheet: Sheet) -> None:
        self._across_the_view(sheet, Cell("Many scenarios", "title"), 22)
        self._across_the_view(sheet, Cell(_HOW_TO_USE, "aside"), 28)
        titles = {names[0]: title for title, names in self.groups.items()}
        sheet.add([None, *(Cell(titles.get(name), "strong") for name in self.letters)], 17)
        # The fixed names, by which the columns are read back.
        sheet.worksheet.row_dimensions[sheet.row + 1].hidden = True
        sheet.add([None, *(Cell(LABELS.get(name.removeprefix("input_"), RESULTS_LABEL)) for name in self.letters)])
        results = {**_RESULT_LABELS, "n1": self.study.label(ANSWER_N1), "n2": self.study.label(ANSWER_N2)}
        header = [Cell("#", "header_small")]
        for kind, _, name in (name.partition("_") for name in self.letters):
            if kind == "input":
                header.append(Cell(self.study.label(name), "header_small"))
            else:
                header.append(Cell(results[name], "answer_header_text" if name in _IN_WORDS else "answer_header"))
        sheet.add(header, 41)

    def _number(self, sheet: Sheet, at: int) -> Cell:
        row = sheet.row + 1
        inputs = (names for names in self.groups.values() if names[0].startswith("input_"))
        typed = ",".join(f"{self.letters[names[0]]}{row}:{self.letters[names[-1]]}{row}" for names in inputs)
        return Cell(Formula(f'=IF(COUNTA({typed}),{_POSITION},"")', at + 1 if self.rows[at] else ""), "index")

    def _cell(self, column_name: str, at: int, row: Mapping[str, Any]) -> Cell | None:
        kind, _, name = column_name.partition("_")
        if kind == "input":
            return table_cell(name, row.get(name))
        notes = self.model.results["remarks"]
        column = notes if name == "notes" else self.model.results[name]
        text, value = _pick(column, _POSITION), column.values[at]
        if name == "n1":
            text = f'IF({text}&{_pick(notes, _POSITION)}="","",IF({text}="","{_NO_SIZE}",{text}))'
            value = _NO_SIZE if value == "" and notes.values[at] else value
        if name in _IN_WORDS:
            lost = "This row has lost its working cells. Use another row." if name == "notes" else ""
            return Cell(Formula(f'=IFERROR({text},"{lost}")', value), "low_note" if name == "notes" else "low_words")
        digits = scale_format(self.measure) if name in _ON_SCALE else "0.00" if name == "deff" else WITH_THOUSANDS
        return Cell(Formula(f'=IFERROR({text},"")', value), "low_answer" if name in _ANSWER else "low_number", digits)

    def _add_rules(self, sheet: Sheet, rules: InputRules) -> None:
        size, notes = (f"${self.letters[name]}{_FIRST_ROW}" for name in ("result_n1", "result_notes"))
        no_size = f'{size}="{_NO_SIZE}"'
        for name in INPUTS:
            cells = self._cells(f"input_{name}")
            mark_if_named(sheet, cells, f"{self.letters[f'input_{name}']}${_FIRST_ROW - 1}", notes, no_size)
            rules.add_list_or_hint(sheet, name, cells, with_hint=f"input_{name}" in self.groups["More inputs"])
            rules.dress_column(sheet, name, cells)
        sheet.highlight(self._cells("result_n1", "result_notes"), no_size, font=Font(color=RED))
        # In clusters, these fall short of the number to enrol. Programs may still read them.
        in_clusters = f"ISNUMBER(${self.letters['result_clusters1']}{_FIRST_ROW})"
        sheet.reformat(self._cells("result_n1_enrolled", "result_n_enrolled"), in_clusters, ";;;")
        if not self.measure.one_minus:
            lower = f"{self.letters['result_lower']}{_FIRST_ROW}"
            tiny = f"AND(ISNUMBER({lower}),{lower}<>0,ABS(N({lower}))<0.0001)"
            sheet.reformat(self._cells("result_lower", "result_width"), tiny, SMALL_FORMAT)
            for one, other in permutations(("result_lower", "result_upper")):
                for condition, digits in alike_limits(
                    *(f"{self.letters[name]}{_FIRST_ROW}" for name in (one, other))
                ).items():
                    sheet.reformat(self._cells(one), condition, digits)

    def _add_statement(self, sheet: Sheet) -> None:
        count, statements = len(self.rows), self.model.results["statement"]
        sheet.add(height=10)
        sheet.add([None, Cell(STATEMENT_LABEL, "heading"), None, None, Cell(1, "input")], 22)
        chooser = f"$E${sheet.row}"
        rule = DataValidation("whole", operator="between", formula1="1", formula2=str(count), showErrorMessage=True)
        rule.add(chooser.replace("$", ""))
        sheet.worksheet.data_validations.append(rule)
        sheet.name("statement_row", "E")
        advice = f'"Type a row number from 1 to {count} in the yellow cell."'
        formula = f"=IFERROR(IF(AND({chooser}>=1,{chooser}<={count}),{_pick(statements, chooser)},{advice}),{advice})"
        self._across_the_view(sheet, Cell(Formula(formula, statements.values[0]), "wrapped"), 92)
        sheet.name("protocol_statement", "B")


def _pick(column: Column, row: str) -> str:
    return f"INDEX({column.address},{row})"
