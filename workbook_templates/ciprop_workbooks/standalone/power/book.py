"""The power planner's form, and its hidden sheets."""

from itertools import count

from openpyxl import Workbook

from ciprop.intervals.measures import MEASURES
from ciprop.report.target_curve import TOTAL_SIZE, with_key
from ciprop.study.power import DIRECTIONS, FORMULAS, SIDES
from ciprop.study.study_types import STUDY_TYPE
from ciprop.wording.labels import ANSWER_N1, ANSWER_N2, TARGET, TARGET_TYPE

from ...contents import Contents
from ...sheets import first_screen as screen
from ...sheets.design import write_stamp
from ...sheets.first_screen import LABEL, VALUE, Answer, Curve
from ...sheets.lists import LISTS
from ...sheets.tables import keep_unflattered
from ...stamp import PLANNER, SCENARIOS
from ...xlsx.sheet_writer import Cell, Formula, Sheet, title_beside_users
from ...xlsx.styles import WITH_THOUSANDS
from ..engine.expression import compiling
from ..forms.form_sheet import Form, charted, shown
from ..forms.input_cells import InputRules
from ..forms.sizing.curve import PLAN_AT
from ..forms.sizing.sensitivity import GUESSES, PROPORTION_FORMAT, GuessColumn, show_guesses
from ..forms.working_sheet import lists_grid, working_sheet
from .checks import TARGET_LABEL
from .goals import CELLS, GOAL
from .model import WORKING_SHEETS, PowerModel
from .read_back import TITLE
from .settings import planner_cells
from .table import TABLE_SHEETS, PowerTable
from .words import WORDS_SHEET, PowerWords

# Apart from the table's, which gives way to a user's own sheet.
SHEET_NAMES = [PLANNER, *WORKING_SHEETS, WORDS_SHEET, *TABLE_SHEETS, LISTS]
_DROPDOWNS = {
    "study_type": STUDY_TYPE,
    TARGET_TYPE: GOAL,
    "direction": DIRECTIONS,
    "sides": SIDES,
    "approximation": FORMULAS,
}
_HOW_TO_USE = (
    "Change the yellow cells, and the answer follows. No add-in or macro is needed.\n"
    "Type a proportion as 0.3 or 30%. An effect takes the place of P1.\n"
    "For what a size can do, type it as N1. To compare plans, use the next sheet."
)
_FORMULAS = (
    "Pooled is the chi-square formula, as in R and Stata, or with a margin Farrington and Manning's. Corrected adds a "
    "continuity correction, for Fisher's or Yates's test. Unpooled is the Wald formula.\n"
    "These are normal approximations. For exact power, clusters or a fixed group, use the live power planner "
    "(power-planner.xlsx) or the ciprop command."
)


@compiling()
def write_power_planner(book: Workbook, contents: Contents) -> list[Sheet]:
    (values, table_rows), title = planner_cells(contents), contents.studies[0].title or TITLE
    lists = lists_grid()
    entries = {name: list(choice.labels.values()) for name, choice in _DROPDOWNS.items()}
    rules = InputRules(entries | {"measure": [measure.name for measure in MEASURES.values()]}, lists)
    rows = dict(zip(CELLS, count(screen.FIRST_INPUT_ROW)))
    model = PowerModel(values, rows, lists)
    words, table = PowerWords(model), PowerTable(title_beside_users(book, SCENARIOS), model, table_rows, lists)

    form = Form(book, rules, inputs_in_view=len(CELLS))
    form.show_answer(title, _HOW_TO_USE, _answer(model, words))
    form.add_heading(screen.HEADINGS_ROW, "Your plan")
    for name, row in rows.items():
        label = shown(model.checked.cells[TARGET_LABEL].column) if name == TARGET else model.study.label(name)
        form.add_input(name, row, label, values.get(name))
    points = charted(*model.line), charted(*model.mark, only=PLAN_AT)
    form.show_curve(Curve(with_key("Power, %"), TOTAL_SIZE, *points, is_chance=True), form.last_row_in_view)
    _add_below(form, model)

    sheet = form.finish()
    sheet.worksheet.print_area = f"A1:{screen.STATEMENT}{sheet.row}"
    sheet.add()
    second = table.write(book, Formula(f"={PLANNER}!$A$1", title), rules)
    write_stamp(sheet, [PLANNER, second.title, *SHEET_NAMES[1:]], label_at=0, value_at=2)
    return [sheet, second, *(working_sheet(book, grid) for grid in (*model.grids, words.grid, *table.grids, lists))]


def _answer(model: PowerModel, words: PowerWords) -> Answer:
    cells = {name: shown(column) for name, column in words.shown.items()}
    return Answer(
        n1_caption=model.study.label(ANSWER_N1),
        n2_caption=model.study.label(ANSWER_N2),
        expected=cells.pop("formulas"),
        **cells,
    )


def _add_below(form: Form, model: PowerModel) -> None:
    row, guesses = form.last_row_in_view + 1, model.guesses
    last = row + 1 + len(GUESSES)
    form.add_heading(row, "The formulas")
    form.put(LABEL, row + 1, Cell(_FORMULAS, "paragraph"), to=VALUE, down_to=last)
    columns = [
        *(GuessColumn(name.upper(), guesses[name], PROPORTION_FORMAT) for name in ("p1", "p2")),
        *(GuessColumn(name.upper(), guesses[name], WITH_THOUSANDS, "small_strong") for name in ("n1", "n2")),
        GuessColumn("Power", guesses["power"], "0.0%"),
    ]
    show_guesses(form, row, columns)
    keep_unflattered(form.sheet, f"{screen.PLOT_LAST}{row + 2}:{screen.PLOT_LAST}{last}", as_percent=True)
