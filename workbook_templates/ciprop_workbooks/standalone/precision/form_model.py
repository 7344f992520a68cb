"""The form's working, from its yellow cells to the words and figures that it shows."""

from collections.abc import Mapping
from typing import Any

from ciprop.report.target_curve import SIZE_FACTORS
from ciprop.study.checked_study import Study
from ciprop.study.targets import EQUIVALENCE, FOLD, HALF_WIDTH, LIMIT, RELATIVE_PRECISION, WIDTH, Target
from ciprop.wording.digits import either
from ciprop.wording.labels import NO_ANSWER, TARGET_TYPE

from ...stamp import PLANNER
from ..engine.expression import UNBOUNDED, Term, call, choose, text, when
from ..engine.grid import Grid
from ..forms.sizing.at_size import PlanCopy
from ..forms.sizing.chosen_study import STUDY_SHEET, ChosenStudy
from ..forms.sizing.sensitivity import GUESSES
from ..forms.typed_cells import as_typed
from .form_curve import add_curve
from .inputs import BOTH_LIMITS, INPUTS, ModelSheets, kinds_for, targets_of
from .interval_at_size import IntervalAtSize
from .model import Model
from .other_guesses import with_guesses

_TARGET_HINTS = {
    WIDTH: "The target is for the upper limit minus the lower limit.",
    HALF_WIDTH: "The target is for half the width: the margin of error.",
    FOLD: "The target is for the upper limit over the lower limit.",
    RELATIVE_PRECISION: "The limit is to be within the target's share of the estimate.",
    LIMIT: "The interval is to lie clear of the target.",
    EQUIVALENCE: "The interval is to lie within the target on both sides.",
}
_ONE_SIDED_HINT = "The target is for the limit's distance from the estimate."
_NO_TARGET_HINT = "The target value is not used. N1 is the size of each group."
_NO_SIZE = "no size"
FORM_SHEETS = ModelSheets("FormChecks", "FormWorking", "FormAnswers")
_INPUTS_SHEET, _CURVE_SHEET, _SHOWN_SHEET = "FormInputs", "FormCurve", "FormShown"
FORM_SHEET_NAMES = (_INPUTS_SHEET, STUDY_SHEET, *FORM_SHEETS, _CURVE_SHEET, _SHOWN_SHEET)


class FormModel:
    def __init__(self, study: Study, plan: Mapping[str, Any], rows: Mapping[str, int], lists: Grid) -> None:
        """Build the working for a form whose cells hold `plan`, each value in its row of `rows`."""
        self.study = study
        about = f"The cells of {PLANNER}, in the first row as typed and in the others with P2 or the effect moved."
        inputs = Grid(_INPUTS_SHEET, about, len(GUESSES))
        typed = with_guesses(inputs, study.measure, as_typed(inputs, plan, rows))
        inputs.calculate()
        self.chosen = ChosenStudy([(study.measure, kind) for kind in kinds_for(study)], typed, rows, lists)
        self.model = Model(self.chosen, FORM_SHEETS, {name: typed[name] for name in INPUTS}, lists, self.chosen.place)
        curve = Grid(_CURVE_SHEET, "The plan's interval at larger and smaller sizes, for the plot.", len(SIZE_FACTORS))
        self.curve = add_curve(curve, self.model, study.measure)
        shown = Grid(
            _SHOWN_SHEET, f"What {PLANNER} shows: its words, from the first row, and its guesses.", len(GUESSES)
        )
        width = self._width_at_plans_sizes(shown)
        shown.section = f"For {PLANNER}"
        self.shown = {name: shown.add(name, content).column for name, content in self._to_show(width).items()}
        for grid in (curve, shown):
            grid.calculate()
        self.grids = [inputs, self.chosen.grid, *self.model.grids, curve, shown]

    def _width_at_plans_sizes(self, grid: Grid) -> Term:
        results = self.model.results
        guess = PlanCopy(grid, self.model.plan, grid.given("Guess", range(1, grid.rows + 1)).cell)
        size = grid.add(
            "Size", call("IF", call("AND", results["answered"].at(1), guess.ready), results["size"].at(1), 0)
        )
        at = IntervalAtSize(grid, guess, size, self.study.measure)
        width = call("IF", at.width > UNBOUNDED, "Inf", at.width)
        return call("IFERROR", call("IF", at.live, call("IF", at.settled, width, ""), ""), "")

    def _to_show(self, width: Term) -> dict[str, Term]:
        plan = self.model.plan
        result = {name: column.cell for name, column in self.model.results.items()}
        answered, plan_is_answered = result["answered"], self.model.results["answered"].at(1)
        notes = call("IF", result["notes"].equals(""), "", text(f"Note: {result['notes']}."))
        only_checked = f"{plan['target_named']} is ignored in finding the size, because the sizes are given. "
        ignored = either(call("AND", plan["has_target"], call("NOT", plan["solving"])), only_checked)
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
            "width": width,
        }
        return {
            "headline": call("IF", answered, result["headline"], NO_ANSWER),
            "message": call("IF", answered, call("TRIM", text(f"{notes} {ignored}{result['on_inputs']}")), slip),
            "statement": call("IF", answered, result["statement"], ""),
            "hint": when((plan["is_untargeted"], _NO_TARGET_HINT), (plan[TARGET_TYPE] > 0, hints)),
            **{name: call("IF", plan_is_answered, value, "") for name, value in beside_plan.items()},
        }
