"""The power planner's table. A blank cell takes the form's value, so that a row holds only what varies."""

from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook

from ciprop.planning.enrolment import enrolment
from ciprop.study.power import APPROXIMATIONS, SIDES
from ciprop.wording.digits import either
from ciprop.wording.labels import ANSWER_N1, ANSWER_N2, TARGET

from ...sheets.tables import keep_unflattered
from ...stamp import PLANNER
from ...xlsx.sheet_writer import Cell, Formula, Sheet
from ...xlsx.styles import PLAIN_NUMBER, WITH_THOUSANDS
from ..engine.expression import Term, call, choose, text
from ..engine.grid import Column, Grid
from ..forms.cell_reader import BLANK
from ..forms.form_sheet import shown
from ..forms.input_cells import InputRules
from ..forms.sizing.search import ROWS_EACH
from ..forms.table_sheet import Result, TableSheet
from ..forms.word_cells import WordCells
from .cautions import cautions
from .checks import TARGET_LABEL, PowerReader
from .goals import CELLS, COLUMNS, GIVES_WAY_TO, TABLE_ROWS
from .model import PowerModel, add_sizes

_ABOUT = {
    "TableInputs": ("Each row's own cells, and the form's where it has none.", TABLE_ROWS),
    "TableChecks": ("Each row's inputs as read, and the first thing wrong with them.", TABLE_ROWS),
    "TableWorking": (f"{ROWS_EACH} rows for each scenario, which search as FormWorking does.", TABLE_ROWS * ROWS_EACH),
    "TableAnswers": ("A size is shown only if it has the power and the size below it does not.", TABLE_ROWS),
    "TableTop": ("What the top of the table says of the form.", 1),
}
TABLE_SHEETS = tuple(_ABOUT)
_FIRST_ROW, _NOTES = 6, "result_notes"
_WIDTHS = {f"input_{name}": 9.5 for name in COLUMNS} | {"input_alpha": 7, "input_dropout": 8}
_WIDTHS |= {"result_n1": 9.3, "result_n2": 9.3, "result_n_enrolled": 8.5, "result_power": 8.5, _NOTES: 48}
_HOW_TO_USE = (
    "Type only what varies: a blank cell takes the form's value, which is in the grey row. An effect takes the place "
    "of P1, and a given N1 that of the power wanted. N1 and N2 are the subjects left after dropout."
)


def _in_every_row(grid: Grid, row: Term, is_used: Term, holds: Term) -> Term:
    """Say whether something holds in every row that is used, of which there is at least one."""
    tally = grid.declare("0 before any row, 1 while it holds, 2 once it does not")
    own = call("IF", is_used, call("IF", holds, 1, 2), 0)
    grid.define(tally, call("IF", row.equals(1), own, call("MAX", own, tally.above)))
    return tally.at(grid.rows).equals(1)


class PowerTable:
    def __init__(self, title: str, form: PowerModel, rows: Sequence[Mapping[str, Any]], lists: Grid) -> None:
        self.form, self.table = form, TableSheet(title, _WIDTHS, rows, _FIRST_ROW)
        self.grids = [Grid(title, about, count) for title, (about, count) in _ABOUT.items()]
        inputs, checks, working, answers, top = self.grids
        typed, is_used = self._add_inputs(inputs)
        inputs.calculate()
        reader = PowerReader(checks, lists, typed, form.study, lambda name: f"{self._where[name]}")
        plan = reader.read(is_used)
        found, message = add_sizes(working, answers, plan, reader)
        answered = answers.add("Answered", call("AND", plan.ready, message.equals("")))

        answers.section = f"For {title}"
        cells = WordCells(answers, answered)
        n1, n2, power = (cells.number(name, found[name]) for name in ("n1", "n2", "power"))
        to_enrol = cells.number("To enrol", enrolment(n1, plan["dropout"]) + enrolment(n2, plan["dropout"]))
        said = cautions(cells, reader, n1, n2)
        stop = either(call("OR", said.equals(""), plan["remarks"].equals("")), "", ".")
        notes = answers.add(
            "Notes", call("IF", answered, call("TRIM", text(f"{said}{stop}{plan['remarks']}")), message)
        )
        self.results = {
            "result_n1": Result(n1.column, form.study.label(ANSWER_N1), WITH_THOUSANDS, is_prominent=True),
            "result_n2": Result(n2.column, form.study.label(ANSWER_N2), WITH_THOUSANDS, is_prominent=True),
            "result_n_enrolled": Result(to_enrol.column, "Total to enrol", WITH_THOUSANDS),
            "result_power": Result(power.column, "Power", "0.0%"),
            _NOTES: Result(notes.column, "Notes"),
        }
        self.long_note = self.table.add_long_note(answers, notes, self.table.room_in(_NOTES))
        self.shared = top.add("Shared by every row", text(self._shared())).column
        self.on_the_form = {name: top.add(name, self._on_the_form(name)).column for name in COLUMNS}
        for grid in self.grids[1:]:
            grid.calculate()

    def _add_inputs(self, grid: Grid) -> tuple[dict[str, Column], Term]:
        row, form = grid.given("Scenario", range(1, grid.rows + 1)).cell, self.form.typed
        grid.section = "The row's own"
        own = {name: self.table.add_own(grid, f"input_{name}", row) for name in COLUMNS}
        has = {name: call("NOT", cell.equals(BLANK)) for name, cell in own.items()}
        is_used = grid.add("Row in use", call("OR", *has.values()))
        grid.section = "How a message says where each is"
        on_the_form = f"on {PLANNER}"
        self._where: dict[str, Term] = dict.fromkeys(CELLS, on_the_form)
        for name in COLUMNS:
            here = text(f"in {self.table.address(f'input_{name}', row)}")
            self._where[name] = grid.add(name, call("IF", has[name], here, on_the_form))

        grid.section = "With the form's in the blanks"
        self._is_overruled: dict[str, Term] = {}
        inherited = {name: column.first for name, column in form.items()}
        for weaker, stronger in GIVES_WAY_TO.items():
            # What a row says itself never gives way to the form.
            is_overruled = has[stronger] | call("NOT", inherited[stronger].equals(BLANK))
            inherited[stronger] = call("IF", has[weaker], BLANK, inherited[stronger])
            inherited[weaker] = call("IF", is_overruled, BLANK, inherited[weaker])
            self._is_overruled[weaker] = _in_every_row(grid, row, is_used, has[stronger] | has[weaker])
        merged = inherited | {name: call("IF", has[name], own[name], inherited[name]) for name in COLUMNS}
        return {name: grid.add(name, merged[name]).column for name in CELLS[2:]}, is_used

    def _shared(self) -> str:
        reader, study = self.form.reader, self.form.study

        def chosen(name: str, words: Sequence[str]) -> str:
            return f"{choose(call('MAX', reader.cells[name], 1), list(words))}"

        goal = reader.by_goal(lambda goal: goal.option.label.capitalize())
        kind = choose(study.kind, [kind.option.label.lower() for kind in study.kinds])
        direction = chosen("direction", ["; higher is better", "; lower is better", ""])
        return (
            f"{goal}, by the {study.by_measure(lambda one: one.noun)}{direction}. Study type: {kind}. "
            f"Alpha is {chosen('sides', list(SIDES.labels))}. "
            f"Power is by the {chosen('approximation', list(APPROXIMATIONS))} formula, a normal approximation."
        )

    def _on_the_form(self, name: str) -> Term:
        """Give what a blank cell takes. A space stands for nothing, since Calc would not update empty text."""
        typed = {name: column.first for name, column in self.form.typed.items()}
        is_unused = typed[name].equals(BLANK)
        if name in GIVES_WAY_TO:
            is_unused |= call("NOT", typed[GIVES_WAY_TO[name]].equals(BLANK)) | self._is_overruled[name]
        return call("IF", is_unused, " ", typed[name])

    def write(self, book: Workbook, title: Formula | str, rules: InputRules) -> Sheet:
        table, study = self.table, self.form.study
        sheet = table.begin(book, shares=[f"input_{name}" for name in COLUMNS if name not in ("n1", "r")])
        sheet.print_on_one_page()
        table.add_across(Cell(title, "title_line"), 22, to=_NOTES)
        table.add_across(Cell(shown(self.shared), "strong"), 16, to=_NOTES)
        table.add_help(_HOW_TO_USE, self.long_note, to=_NOTES)
        labels = {name: study.label(name) for name in COLUMNS} | {TARGET: shown(self.form.checked[TARGET_LABEL].column)}
        table.add_headings({f"input_{name}": label for name, label in labels.items()}, self.results)
        values = (Cell(shown(self.on_the_form[name]), "inherited", PLAIN_NUMBER) for name in COLUMNS)
        sheet.add([Cell("Form", "index"), *values], 16)
        table.add_rows(self.results, rules, first="result_n1", notes=_NOTES)
        keep_unflattered(sheet, table.cells("result_power"), as_percent=True)
        sheet.worksheet.print_area = f"A1:{table.letters[_NOTES]}{sheet.row}"
        return sheet
