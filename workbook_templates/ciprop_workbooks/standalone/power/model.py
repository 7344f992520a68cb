"""The power planner's working: the plan, its wrong guesses and its other formulas, each searched for a size."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ciprop.intervals.measures import DIFFERENCE, MEASURES
from ciprop.report.target_curve import SIZE_FACTORS
from ciprop.study.power import APPROXIMATIONS
from ciprop.study.study_types import STUDY_TYPES
from ciprop.typed.caps import MAX_SIZE
from ciprop.wording.labels import TARGET_TYPE

from ...sheets.first_screen import VALUE
from ...stamp import PLANNER
from ..engine.expression import Term, call, text
from ..engine.grid import Grid, Reference
from ..forms.sizing.at_size import PlanCopy
from ..forms.sizing.chosen_study import STUDY_SHEET, ChosenStudy
from ..forms.sizing.curve import add_points
from ..forms.sizing.plan import Plan
from ..forms.sizing.power_at_size import PowerAtSize
from ..forms.sizing.search import ROWS_EACH, Reasons, add_search, add_verdict
from ..forms.sizing.sensitivity import GUESSES, add_ways, move_of_effect, other_effect, other_p2
from ..forms.sizing.size_checks import LEAST_DISTANCE_FROM_NULL, is_no_proportion
from ..forms.typed_cells import as_typed
from . import detectable
from .checks import DOUBTED_MARGIN, PowerReader
from .goals import CELLS

# The plan and its guesses come first, and then the plan by each other formula.
OTHER_FORMULAS = len(APPROXIMATIONS) - 1
_PLANS = len(GUESSES) + OTHER_FORMULAS
_ABOUT = {
    "FormInputs": (f"The cells of {PLANNER}, as typed.", 1),
    "FormChecks": ("The inputs as read, and the first thing wrong with them.", 1),
    "FormPlans": ("The plan; the plan with P2 or the effect moved; and the plan by each other formula.", _PLANS),
    "FormWorking": (
        f"{ROWS_EACH} rows for each plan, each trying one size: a search down from the largest size, then larger sizes "
        "that must have the power too, then the answer. The power is NORMSDIST((|D| - c - z S0) / S1).",
        _PLANS * ROWS_EACH,
    ),
    "FormAnswers": ("A size is shown only if it has the power and the size below it does not.", _PLANS),
    "FormGuesses": ("The power of the plan's own size under each guess.", len(GUESSES)),
    "FormCurve": ("The plan's power at larger and smaller sizes, for the plot.", len(SIZE_FACTORS)),
    "FormDetectable": ("The search for the P1 that given sizes can detect: above P2, and then below.", detectable.ROWS),
}
WORKING_SHEETS = (*_ABOUT, STUDY_SHEET)
_OWN_LABELS = {TARGET_TYPE: "Goal", "sides": "Sides of alpha"}
# How far two programs' shares may differ. Equivalence needs the normal distribution, which some have to 10 digits only.
_NOISE, _NOISE_OF_A_CHANCE, _LAST_PLACE = 1e-12, 1e-9, 4e-16
_SAME_IN_EVERY_PLAN = (
    *("base", "null1", "null2", "has_two", "z", "power", "deff"),
    *("allocation", "number", "solving", "size", "low", "high"),
)


def add_sizes(working: Grid, answers: Grid, plan: Plan, reader: PowerReader) -> tuple[dict[str, Term], Reference]:
    """Search for each plan's size. Give what was found, and a message that is empty only if that can be trusted."""
    power, doubted = reader.place("power"), reader.shared(DOUBTED_MARGIN)
    any_size = f"Even the smallest groups reach {power}, and a formula cannot be trusted there. For 80%, type 80%."
    reasons = Reasons(
        too_large=text(f"A group would need more than {MAX_SIZE:,} subjects to reach {power}."),
        any_size=call("IF", doubted.equals(""), text(any_size), doubted),
    )

    def noise(_found: Mapping[str, Term]) -> Term:
        # Subtracting near neighbours magnifies rounding: a proportion from 1, or the effect from a null value.
        nearness = reader.distance_from_null(plan["effect"]) / (np.abs(plan["effect"]) + plan["p2"])
        smallest = call("MIN", 1 - plan["p1"], 1 - plan["p2"], nearness)
        return call("IF", plan["has_two"], _NOISE_OF_A_CHANCE, _NOISE) + 10 * _LAST_PLACE / smallest

    return add_verdict(answers, plan, add_search(working, plan, PowerAtSize), reasons, noise)


class PowerModel:
    def __init__(self, values: Mapping[str, Any], rows: Mapping[str, int], lists: Grid) -> None:
        """Build the working for a form whose cells hold `values`, each in its row of `rows`."""
        self.grids = [Grid(title, about, count) for title, (about, count) in _ABOUT.items()]
        inputs, checks, plans, working, answers, guesses, curve, detecting = self.grids
        cells = as_typed(inputs, values, rows)
        self.typed = typed = {name: cell.column for name, cell in cells.items()}
        inputs.calculate()
        variants = [
            (measure, kind) for kind in STUDY_TYPES.values() for measure in (kind.measures or MEASURES).values()
        ]
        variants.sort(key=lambda variant: variant[0] is not DIFFERENCE)
        self.study = ChosenStudy(variants, typed, rows, lists, _OWN_LABELS)
        self.reader = PowerReader(
            checks, lists, {name: typed[name] for name in CELLS[2:]}, self.study, lambda name: f"in {VALUE}{rows[name]}"
        )
        self.checked = self.reader.read()
        self.plans = self._add_plans(plans)
        self.found, self.message = add_sizes(working, answers, self.plans, self.reader)
        self.answered = answers.add("Answered", call("AND", self.plans.ready, self.message.equals("")))
        self._add_guesses(guesses)
        self._add_curve(curve)
        self.question = detectable.add_question(self.reader)
        self.detectable = detectable.add_detectable(detecting, self.question)
        for grid in self.grids[1:]:
            grid.calculate()
        self.grids.append(self.study.grid)

    def _add_plans(self, grid: Grid) -> Plan:
        study, ready = self.study, self.checked.ready.column.first
        plan: dict[str, Term] = {name: cell.column.first for name, cell in self.checked.cells.items()}
        p2_way, effect_way = add_ways(grid, OTHER_FORMULAS)
        later = grid.given("Formulas further on", [*[0] * len(GUESSES), *range(1, OTHER_FORMULAS + 1)]).cell

        def add(label: str, content: Term) -> Term:
            # A guess that cannot be worked out leaves blanks.
            return grid.add(label, call("IFERROR", call("IF", ready, content, ""), ""))

        move = add(
            "The effect's move",
            study.by_measure(lambda one: move_of_effect(one, plan["effect"], plan["p2"], effect_way)),
        )
        moved = other_effect(
            plan["effect"], move, add("Its distance from the null", self.reader.distance_from_null(plan["effect"]))
        )
        effect = add("Effect", call("IF", effect_way.equals(0), plan["effect"], moved))
        p2 = add("P2", call("IF", p2_way.equals(0), plan["p2"], other_p2(plan["p2"], p2_way)))
        is_as_planned = call("AND", p2_way.equals(0), effect_way.equals(0))
        p1 = add("P1", call("IF", is_as_planned, plan["p1"], study.by_measure(lambda one: one.p1_of(effect, p2))))
        formula = plan["approximation"] + later
        cells = {name: add(self.checked.cells[name].column.label, plan[name]) for name in _SAME_IN_EVERY_PLAN}
        cells |= {"p1": p1, "p2": p2, "effect": effect}
        cells["approximation"] = add(
            "Formula number", formula - call("IF", formula > len(APPROXIMATIONS), len(APPROXIMATIONS), 0)
        )
        is_unfit = call(
            "OR",
            is_no_proportion(p1),
            is_no_proportion(p2),
            self.reader.distance_from_null(effect) < LEAST_DISTANCE_FROM_NULL,
        )
        is_ready = grid.add("Ready", call("IF", ready, call("IFERROR", call("NOT", is_unfit), False), False))
        return Plan(grid.add("In use", True), grid.add("Problem", self.checked.problem.column.first), is_ready, cells)

    def _at_plans_size(self, grid: Grid, plan: PlanCopy, factor: Term) -> tuple[PowerAtSize, Term]:
        """Work out the power at a multiple of the answer, and whether it can be shown."""
        size = call("MEDIAN", plan["low"], np.ceil(self.found["n1"].column.first * factor), plan["high"])
        at = PowerAtSize(
            grid, plan, grid.add("Size", call("IF", call("AND", self.answered.column.first, plan.ready), size, 0))
        )
        return at, grid.add(
            "Shown",
            call("IFERROR", call("IF", at.live, call("AND", at.settled, call("ISNUMBER", at.power)), False), False),
        )

    def _add_guesses(self, grid: Grid) -> None:
        row = grid.given("Plan", range(1, grid.rows + 1)).cell
        plan = PlanCopy(grid, self.plans, row)
        at, is_shown = self._at_plans_size(grid, plan, 1)
        has_size = call("IF", is_shown, self.answered.column.at(row), False)
        content = {
            "p1": call("IF", is_shown, plan["p1"], ""),
            "p2": call("IF", is_shown, plan["p2"], ""),
            "n1": call(
                "IF", has_size, self.found["n1"].column.at(row), call("IF", self.answered.column.first, "no size", "")
            ),
            "n2": call("IF", has_size, self.found["n2"].column.at(row), ""),
            "power": call("IF", is_shown, at.power, ""),
        }
        grid.section = f"For {PLANNER}"
        self.guesses = {name: grid.add(name, value).column for name, value in content.items()}

    def _add_curve(self, grid: Grid) -> None:
        number = grid.given("Point", range(1, grid.rows + 1)).cell
        factor = grid.given("Times the plan's size", SIZE_FACTORS).cell
        at, is_shown = self._at_plans_size(grid, PlanCopy(grid, self.plans, 1), factor)
        self.line, self.mark = add_points(grid, number, is_shown, (at.n1 + at.n2, 100 * at.power))
