"""Planner: the form for one plan."""

from itertools import count

from openpyxl import Workbook

from ciprop.report.target_curve import TITLE, with_key
from ciprop.study.checked_study import Study
from ciprop.wording.labels import ANSWER_N1, ANSWER_N2, TARGET, TARGET_TYPE, default_title

from ...sheets import first_screen as screen
from ...sheets.first_screen import LABEL, LAST_ROW_IN_VIEW, VALUE, Answer, Curve
from ...xlsx.sheet_writer import Cell, Sheet
from ...xlsx.styles import PLAIN, WITH_THOUSANDS
from ..engine.grid import Grid
from ..forms.filled_form import AS_WRITTEN
from ..forms.form_sheet import Form, charted, shown
from ..forms.input_cells import PERCENT_FORMAT, InputRules, scale_format
from ..forms.sizing.curve import PLAN_AT
from ..forms.sizing.sensitivity import PROPORTION_FORMAT, GuessColumn, show_guesses
from .form_model import FormModel
from .inputs import SIZES
from .settings import Inputs

_USUAL = ("effect", "p2", TARGET_TYPE, TARGET, "n1", "confidence", "interval", "method", "r", "dropout")
_RARER = ("p1", "n2", "n", "percent1", "cluster_size", "icc", "cluster_cv", "deff", "study_type")
_HOW_TO_USE = (
    "Change the yellow cells, and the answer follows. No add-in or macro is needed.\n"
    "Type a proportion as 0.4 or 40%.\n"
    "Clusters and fixed groups are further down. To compare many plans, use the next sheet."
)
_CANNOT = (
    "This file plans by the width of an interval. For power, use the power planner (power-standalone.xlsx). "
    "Assurance and the exact methods need the ciprop add-in."
)
_MORE_ROW, _HINT_ROW = LAST_ROW_IN_VIEW + 1, LAST_ROW_IN_VIEW - 1


def _rows(inputs: Inputs) -> dict[str, int]:
    """Give each input's row. A rarer one that the plan uses comes up to the first screen, while there is room."""
    usual, rarer = inputs.placed(_USUAL, _RARER)
    raised = [name for name in rarer if name in inputs.form][: _HINT_ROW - screen.FIRST_INPUT_ROW - len(usual)]
    sizes_at = usual.index("n1") + 1
    usual[sizes_at:sizes_at] = (name for name in raised if name in SIZES)
    usual += (name for name in raised if name not in SIZES)
    below = (name for name in rarer if name not in raised)
    return dict(zip(usual, count(screen.FIRST_INPUT_ROW))) | dict(zip(below, count(_MORE_ROW + 1)))


def write_form(book: Workbook, study: Study, inputs: Inputs, lists: Grid, rules: InputRules) -> tuple[Sheet, FormModel]:
    is_copy = inputs.form in inputs.table
    inputs = inputs._replace(form=inputs.form | {"study_type": study.kind.option.label})
    rows = _rows(inputs)
    working = FormModel(study, inputs.form, rows, lists)
    form = Form(book, rules)
    form.show_answer(study.title or default_title(study.measure), _HOW_TO_USE, _answer(working))
    form.add_heading(screen.HEADINGS_ROW, "Your plan")
    form.add_heading(_MORE_ROW, "More settings")
    form.hide(AS_WRITTEN)
    for name, row in rows.items():
        form.add_input(name, row, working.chosen.label(name), value := inputs.form.get(name))
        if is_copy and value is not None:
            form.put(AS_WRITTEN, row, Cell(value, PLAIN))
        if name in rules.percentages:
            form.sheet.reformat(f"{VALUE}{row}", f"ISNUMBER({VALUE}{row})", PERCENT_FORMAT)
    form.put(LABEL, _HINT_ROW, Cell(shown(working.shown["hint"]), "hint"), to=VALUE)
    form.put(LABEL, LAST_ROW_IN_VIEW, Cell(_CANNOT, "hint"), to=screen.PLOT_LAST)

    points = charted(*working.curve.line), charted(*working.curve.mark, only=PLAN_AT)
    form.show_curve(Curve(with_key(TITLE), shown(working.curve.x_label), *points), LAST_ROW_IN_VIEW - 1)
    guesses = [
        GuessColumn("P2", working.shown["p2"], PROPORTION_FORMAT),
        GuessColumn("Effect", working.shown["effect"], "0.0%" if study.measure.one_minus else "0.0###"),
        *(GuessColumn(name.upper(), working.shown[name], WITH_THOUSANDS, "small_strong") for name in ("n1", "n2")),
        GuessColumn("Width", working.shown["width"], scale_format(study.measure)),
    ]
    show_guesses(form, _MORE_ROW, guesses)
    return form.finish(), working


def _answer(working: FormModel) -> Answer:
    results, words = working.model.results, working.shown
    return Answer(
        n1=shown(results["n1"]),
        n2=shown(results["n2"]),
        n1_caption=working.chosen.label(ANSWER_N1),
        n2_caption=working.chosen.label(ANSWER_N2),
        headline=shown(words["headline"]),
        enrolment=shown(results["enrolment"]),
        expected=shown(results["expected"]),
        message=shown(words["message"]),
        statement=shown(words["statement"]),
    )
