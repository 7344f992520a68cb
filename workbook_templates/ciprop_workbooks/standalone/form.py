"""Planner: the form for one plan."""

from collections.abc import Mapping
from itertools import count

from openpyxl import Workbook

from ciprop.study.checked_study import Study
from ciprop_addin.functions.planner_labels import ANSWER_N1, ANSWER_N2, default_title
from ciprop_addin.functions.target_curve import TITLE, with_key

from ..charts import Cells
from ..sheet_writer import Cell, Formula, Sheet
from ..sheets import first_screen as screen
from ..sheets.first_screen import LABEL, LAST_ROW_IN_VIEW, VALUE, Answer, Curve, FirstScreen
from ..stamp import PLANNER
from ..styles import WITH_THOUSANDS
from .form_curve import PLAN_AT
from .form_model import FormModel
from .grid import Column, Grid
from .guesses import GUESSES
from .input_cells import InputRules, input_cell, scale_format
from .inputs import SIZES, TARGET, TARGET_TYPE
from .reading import AS_WRITTEN
from .rows import Inputs

_USUAL = ("effect", "p2", TARGET_TYPE, TARGET, "confidence", "interval", "method", "r", "dropout")
_RARER = ("p1", "n1", "n2", "n", "percent1", "cluster_size", "icc", "cluster_cv", "deff")
_HOW_TO_USE = (
    "Change the yellow cells, and the answer follows. No add-in or macro is needed.\n"
    "Type a proportion as 0.4 or 40%.\n"
    "Clusters and fixed groups are further down. To compare many plans, use the next sheet."
)
_CANNOT = (
    "This file cannot do power, assurance or the exact methods. "
    "For those, use the ciprop command, or a live planner with the ciprop add-in."
)
_MORE_ROW = LAST_ROW_IN_VIEW + 1


def _rows(inputs: Inputs) -> dict[str, int]:
    """Each input's row. A rarer one that the plan uses comes up to the first screen, while there is room."""
    usual, rarer = inputs.placed(_USUAL, _RARER)
    # Less the line under the target, and the last line.
    room = screen.ROWS_IN_VIEW - 2 - len(usual)
    raised = [name for name in rarer if name in inputs.form][:room]
    sizes_at = usual.index("r") + 1
    usual[sizes_at:sizes_at] = (name for name in raised if name in SIZES)
    usual += (name for name in raised if name not in SIZES)
    hint_row = screen.FIRST_INPUT_ROW + usual.index(TARGET) + 1
    rows = (row for row in count(screen.FIRST_INPUT_ROW) if row != hint_row)
    below = (name for name in rarer if name not in raised)
    return dict(zip(usual, rows)) | dict(zip(below, count(_MORE_ROW + 1)))


def _shown(column: Column, at: int = 0) -> Formula:
    return Formula(f"={column.address_of(at)}", column.values[at])


def write_form(
    book: Workbook, study: Study, inputs: Inputs, lists: Grid, rules: InputRules
) -> tuple[Sheet, list[Grid]]:
    """The sheet, and the grids of its working."""
    rows = _rows(inputs)
    working = FormModel(study, inputs.form, rows, lists)
    form = FirstScreen(book, PLANNER, landscape=True)
    form.show_answer(study.title or default_title(study.measure), _HOW_TO_USE, _answer(working))
    _add_inputs(form, working.labels, inputs, rows, rules)
    form.put(LABEL, rows[TARGET] + 1, Cell(_shown(working.shown["hint"]), "hint"), to=VALUE)
    form.put(LABEL, LAST_ROW_IN_VIEW, Cell(_CANNOT, "quiet"), to=screen.PLOT_LAST)

    x, y = (Cells(column.address, column.values) for column in working.curve.line)
    mark_x, mark_y = (Cells(column.address_of(PLAN_AT), [column.values[PLAN_AT]]) for column in working.curve.mark)
    curve = Curve(with_key(TITLE), _shown(working.curve.x_label), (x, y), (mark_x, mark_y))
    form.show_curve(curve, LAST_ROW_IN_VIEW - 1)
    _add_guesses(form, study, working)
    return form.finish(), working.grids


def _answer(working: FormModel) -> Answer:
    results, shown = working.model.results, working.shown
    return Answer(
        n1=_shown(results["n1"]),
        n2=_shown(results["n2"]),
        n1_caption=working.labels[ANSWER_N1],
        n2_caption=working.labels[ANSWER_N2],
        headline=_shown(shown["headline"]),
        enrolment=_shown(results["enrolment"]),
        expected=_shown(results["expected"]),
        message=_shown(shown["message"]),
        statement=_shown(shown["statement"]),
    )


def _add_inputs(
    form: FirstScreen, labels: Mapping[str, str], inputs: Inputs, rows: Mapping[str, int], rules: InputRules
) -> None:
    form.add_heading(screen.HEADINGS_ROW, "Your plan")
    form.add_heading(_MORE_ROW, "More settings")
    form.hide(AS_WRITTEN)
    is_copy = inputs.form in inputs.table
    for name, row in rows.items():
        form.add_label(row, labels[name], name)
        if cell := input_cell(inputs.form.get(name)):
            form.put(VALUE, row, cell)
            if is_copy:
                form.put(AS_WRITTEN, row, cell)
        form.sheet.name(f"plan_{name}", VALUE, row)
        # On the first screen a hint would pop up over the other inputs.
        rules.apply(form.sheet, name, f"{VALUE}{row}", with_hint=row > _MORE_ROW)


def _add_guesses(form: FirstScreen, study: Study, working: FormModel) -> None:
    columns = {
        # Under General, Calc gives the plan's row the format of what was typed: 30.00% above 0.25.
        "p2": ("P2", "[<0.001]0.0E+00;0.0###"),
        "effect": ("Effect", "0.0%" if study.measure.one_minus else "0.0###"),
        "n1": ("N1", WITH_THOUSANDS),
        "n2": ("N2", WITH_THOUSANDS),
        "width": ("Width", scale_format(study.measure)),
    }
    first, *letters = list(screen.PLOT_COLUMNS)
    form.put(first, _MORE_ROW, Cell("If P2 or the effect was guessed wrong", "section"), to=screen.PLOT_LAST)
    for letter, (label, _) in zip(letters, columns.values()):
        form.put(letter, _MORE_ROW + 1, Cell(label, "small_header"))
    for at, (guess, _, _) in enumerate(GUESSES):
        row = _MORE_ROW + 2 + at
        form.put(first, row, Cell(guess, "text"))
        for letter, (name, (_, digits)) in zip(letters, columns.items()):
            style = "small_strong" if name in ("n1", "n2") else "small_number"
            form.put(letter, row, Cell(_shown(working.shown[name], at), style, digits))
