"""The form's working, from its yellow cells to the words and figures that it shows."""

from collections.abc import Mapping
from typing import Any

from ciprop.study.checked_study import Study
from ciprop.study.targets import EQUIVALENCE, FOLD, HALF_WIDTH, LIMIT, RELATIVE_PRECISION, WIDTH, Target
from ciprop_addin.functions.planner_labels import NO_ANSWER, planner_labels, quoted
from ciprop_addin.functions.target_curve import SIZE_FACTORS

from ..sheets.first_screen import VALUE
from ..stamp import PLANNER
from .expression import Term, call, choose, text
from .form_curve import add_curve
from .grid import Grid
from .guesses import GUESSES, as_typed, with_guesses
from .inputs import BOTH_LIMITS, TARGET_TYPE, Sheets, targets_of
from .model import Model

_TARGET_HINTS = {
    WIDTH: "The upper limit minus the lower limit is to be at most this.",
    HALF_WIDTH: "Half the width (the margin of error) is to be at most this.",
    FOLD: "The upper limit over the lower limit is to be at most this.",
    RELATIVE_PRECISION: "The limit is to be within this share of the estimate.",
    LIMIT: "The interval is to lie clear of this value.",
    EQUIVALENCE: "The interval is to lie within this margin on both sides.",
}
_ONE_SIDED_HINT = "The limit is to be at most this far from the estimate."
_NO_SIZE = "no size"
FORM_SHEETS = Sheets("FormChecks", "FormWorking", "FormAnswers")
_INPUTS_SHEET, _CURVE_SHEET, _SHOWN_SHEET = "FormInputs", "FormCurve", "FormShown"
FORM_SHEET_NAMES = (_INPUTS_SHEET, *FORM_SHEETS, _CURVE_SHEET, _SHOWN_SHEET)


class FormModel:
    def __init__(self, study: Study, plan: Mapping[str, Any], rows: Mapping[str, int], lists: Grid) -> None:
        """`plan` holds the form's values, and `rows` the row of each."""
        self.study, self.labels = study, planner_labels(study.measure, study.kind)
        about = f"The cells of {PLANNER}, in the first row as typed and in the others with P2 or the effect moved."
        inputs = Grid(_INPUTS_SHEET, about, len(GUESSES))
        typed = with_guesses(inputs, self.labels, study.measure, as_typed(inputs, self.labels, plan, rows))
        inputs.calculate()
        self.model = Model(
            study, FORM_SHEETS, typed, lists, lambda name, _: f"{quoted(self.labels[name])} in {VALUE}{rows[name]}"
        )
        curve = Grid(_CURVE_SHEET, "The plan's interval at larger and smaller sizes, for the plot.", len(SIZE_FACTORS))
        self.curve = add_curve(curve, self.model, study.measure)
        shown = Grid(
            _SHOWN_SHEET, f"What {PLANNER} shows: its words, from the first row, and its guesses.", len(GUESSES)
        )
        self.shown = {name: shown.add(name, content).column for name, content in self._to_show().items()}
        for grid in (curve, shown):
            grid.calculate()
        self.grids = [inputs, *self.model.grids, curve, shown]

    def _to_show(self) -> dict[str, Term]:
        plan = self.model.plan
        result = {name: column.cell for name, column in self.model.results.items()}
        answered, plan_is_answered = result["answered"], self.model.results["answered"].at(1)
        notes = call("IF", result["notes"].equals(""), "", text(f"Note: {result['notes']}."))
        only_checked = text(f"{plan['target_named']} is ignored in finding the size, because the sizes are given.")
        ignored = call(
            "IF", call("AND", plan["has_target"], call("NOT", plan["solving"])), only_checked, result["ignored"]
        )
        slip = call("IF", plan.used, result["notes"], "Fill in the yellow cells.")

        def hint(target: Target) -> Term:
            is_distance = call("AND", target in (WIDTH, HALF_WIDTH), plan["interval"] > BOTH_LIMITS)
            return call("IF", is_distance, _ONE_SIDED_HINT, _TARGET_HINTS[target])

        hints = choose(plan[TARGET_TYPE], list(map(hint, targets_of(self.study.measure))))
        beside_plan = {
            "p2": call("IF", plan.ready, plan["p2"], ""),
            "effect": call("IF", plan.ready, plan["effect"], ""),
            "n1": call("IF", answered, result["n1"], _NO_SIZE),
            "n2": result["n2"],
            "width": result["width"],
        }
        return {
            "headline": call("IF", answered, result["headline"], NO_ANSWER),
            "message": call("IF", answered, call("TRIM", text(f"{ignored} {notes}")), slip),
            "statement": call("IF", answered, result["statement"], ""),
            "hint": call("IF", plan[TARGET_TYPE] > 0, hints, ""),
            **{name: call("IF", plan_is_answered, value, "") for name, value in beside_plan.items()},
        }
