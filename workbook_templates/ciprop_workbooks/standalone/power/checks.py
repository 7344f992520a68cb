"""The cells that check a plan for power, and work out its null values."""

from collections.abc import Callable, Mapping

import numpy as np

from ciprop.intervals.limits import LOWER, TWO_SIDED, UPPER
from ciprop.intervals.measures import BASE_MEASURES, Measure
from ciprop.planning.caution_rules import about_a_ratios_margin
from ciprop.study.allocations import EQUAL, RATIO
from ciprop.study.power import DIRECTIONS, FORMULAS, SIDES
from ciprop.study.settings import BY_NAME
from ciprop.study.targets import EQUIVALENCE, LIMIT
from ciprop.typed.caps import MIN_SIZE
from ciprop.wording import digits, notes
from ciprop.wording.digits import either
from ciprop.wording.labels import ASSUMES_A_BENEFIT, TARGET, TARGET_TYPE, quoted

from ..engine.expression import Expr, Term, call, choose, text
from ..engine.grid import Column, Grid, Reference
from ..forms.cell_reader import CellReader
from ..forms.sizing.chosen_study import ChosenStudy
from ..forms.sizing.plan import SPLITS, Plan
from ..forms.sizing.size_checks import LEAST_DISTANCE_FROM_NULL, check_sizes, is_no_proportion, p1_out_of_range
from .goals import EQUIVALENT, GOALS, NON_INFERIOR, RULING_OUT, SUPERIORITY, Goal

TARGET_LABEL, DOUBTED_MARGIN = "target_label", "doubted_margin"
# The numbers of the two directions, and of none.
_HIGHER, _LOWER, _NO_DIRECTION = 1, 2, 3
_USUAL_ONE_SIDED_ALPHA = 0.025


class PowerReader(CellReader):
    def __init__(
        self, checks: Grid, lists: Grid, typed: Mapping[str, Column], study: ChosenStudy, where: Callable[[str], str]
    ) -> None:
        """Begin to read the form, or the table's rows. `where` places an input for a message, as "in C9" does."""
        super().__init__(checks, lists, typed, study.place)
        self.study, self.where, self.is_the_form = study, where, checks.rows == 1
        self.problems.append(study.problem)

    def is_goal(self, goal: Goal) -> Expr:
        return self.cells[TARGET_TYPE].equals(GOALS.index(goal) + 1)

    def by_goal(self, content: Callable[[Goal], Term]) -> Term:
        return choose(call("MAX", self.cells[TARGET_TYPE], 1), [content(goal) for goal in GOALS])

    def place(self, name: str) -> str:
        label = f"{self.cells[TARGET_LABEL]}" if name == TARGET else self.study.labels[name]
        return f"{quoted(label)} {self.where(name)}"

    def shared(self, name: str) -> Reference:
        """Refer to a checked cell from a sheet of plans. The form's one row serves all its guesses."""
        return self.cells[name].column.first if self.is_the_form else self.cells[name]

    def distance_from_null(self, effect: Term) -> Term:
        """How far an effect lies on the right side of the null values, whose cells are already there."""
        null, direction = self.shared("null"), self.shared("direction")

        def of(measure: Measure) -> Term:
            assert LIMIT.distance_from_null and EQUIVALENCE.distance_from_null
            by_side = [LIMIT.distance_from_null(measure, side, effect, null) for side in (LOWER, UPPER, TWO_SIDED)]
            inside = EQUIVALENCE.distance_from_null(measure, TWO_SIDED, effect, null)
            return call("IF", self.shared("has_two"), inside, choose(direction, by_side))

        return self.study.by_measure(of)

    def read(self, is_used: Term = True) -> Plan:
        self._each_input()
        self._proportions()
        self._null_values()
        self._sizes()
        problem = self.first_problem()
        ready = self.checks.add("Ready", call("AND", is_used, problem.equals("")))
        self._doubt_the_margin(ready)
        self._remarks(ready)
        return Plan(self.checks.add("In use", is_used), problem, ready, self.cells)

    def _add(self, name: str, label: str, content: Term, only_if: Term = True) -> Reference:
        self.cells[name] = self.checks.add(label, call("IF", only_if, content, ""))
        return self.cells[name]

    def _each_input(self) -> None:
        study, has, place = self.study, self.has, self.place
        self.choice(TARGET_TYPE, [goal.option for goal in GOALS], 1)
        self._add(TARGET_LABEL, "Label of the target", self.by_goal(lambda goal: goal.value_label))
        self.choice("direction", DIRECTIONS.options, _NO_DIRECTION)
        self.choice("sides", SIDES.options, 1)
        self.choice("approximation", FORMULAS.options, 1)
        solving = self._add("solving", "Solving for size", call("NOT", has("n1")))
        has_value = self._add("has_value", "The goal takes a value", call("NOT", self.is_goal(SUPERIORITY)))
        is_margin = call("OR", self.is_goal(NON_INFERIOR), self.is_goal(EQUIVALENT))
        no_margin = f"{place(TARGET_TYPE)}: vaccine efficacy takes no margin. Choose {RULING_OUT.option.label}."
        self.check("Goal", (call("AND", is_margin, study.by_measure(lambda one: bool(one.one_minus))), no_margin))

        # A cell that gives way to another is not checked.
        detects = call("AND", self.is_the_form, has("n1"), has("power"), self.is_goal(SUPERIORITY))
        self._add("detects", "The detectable effect is wanted", detects)
        self.is_used = {"p1": call("NOT", has("effect")), "power": solving | self.cells["detects"]}
        for name in ("p1", "p2", "power", "n1", "alpha", "r", "dropout"):
            self.number(name, [BY_NAME[name].quantity(study.measures[0])], only_if=self.is_used.get(name, True))
        self.number("effect", [BY_NAME["effect"].quantity(one) for one in study.measures], study.measure)
        quantities = [goal.target.setting.quantity(one) for goal in GOALS for one in study.measures]
        which = (call("MAX", self.cells[TARGET_TYPE], 1) - 1) * len(study.measures) + study.measure
        self.number(TARGET, quantities, which, only_if=has_value)
        self.refuse_dates_and_times(("effect", TARGET, "r"))
        self._add("are_valid", "Each input is valid", self.first_problem().equals(""))
        self.check(
            "Missing",
            *((call("NOT", has(name)), f"{place(name)} is required.") for name in ("p2", "alpha")),
            (call("NOT", call("OR", has("p1"), has("effect"))), f"{place('p1')} or {place('effect')} is required."),
            (call("AND", has_value, call("NOT", has(TARGET))), f"{place(TARGET)} is required for this goal."),
            (
                call("AND", self.is_goal(NON_INFERIOR), call("NOT", has("direction"))),
                f"Choose {place('direction')}: Higher for a good outcome, such as a cure, or Lower for a harm.",
            ),
            (
                call("AND", solving, call("NOT", has("power"))),
                f"Give {place('power')}, or {place('n1')} for its power.",
            ),
        )

    def _proportions(self) -> None:
        self.checks.section = "The inputs together"
        valid, cells, study, by_effect = self.all_is_well("All given"), self.cells, self.study, self.has("effect")
        effect: Term = cells["effect"]
        p1: Term = cells["p1"]
        p2: Term = cells["p2"]
        self._add("by_effect", "The effect is given", by_effect)
        self._add("p1", "P1", call("IF", by_effect, study.by_measure(lambda one: one.p1_of(effect, p2)), p1), valid)
        self._add(
            "effect",
            "Effect",
            call("IF", by_effect, effect, study.by_measure(lambda one: one.effect_of(p1, p2))),
            valid,
        )
        self.check("P1", (is_no_proportion(cells["p1"]), p1_out_of_range(self)), only_if=valid)

    def _null_values(self) -> None:
        valid, cells, study, place = self.all_is_well("P1 exists"), self.cells, self.study, self.place
        value, effect, is_higher = cells[TARGET], cells["effect"], cells["direction"].equals(_HIGHER)

        def null_of(goal: Goal, measure: Measure) -> Term:
            if goal is SUPERIORITY:
                return measure.no_effect
            return goal.target.signed(measure, is_higher, value) if goal.target.signed else value

        null = self._add(
            "null", "Null value", study.by_measure(lambda one: self.by_goal(lambda goal: null_of(goal, one))), valid
        )
        has_two = self._add("has_two", "It has a mirror image", self.is_goal(EQUIVALENT))
        self._add(
            "base",
            "Measure for the formulas",
            study.by_measure(lambda one: BASE_MEASURES.index(one.one_minus or one) + 1),
        )
        self._add(
            "null1", "Its first null value", study.by_measure(lambda one: 1 - null if one.one_minus else null), valid
        )
        self._add("null2", "Its second", call("IF", has_two, study.by_measure(lambda one: one.mirror(null)), 0), valid)  # type: ignore[arg-type]
        self._add("is_lower", "The lower limit must clear it", null < effect, valid)
        named = self._add(
            "group1_named", "Group 1's cell", text(either(self.has("effect"), place("effect"), place("p1")))
        )
        side = self._add("side", "The side wanted", call("IF", is_higher, "above", "below"))
        null_shown = self._add(
            "null_shown",
            "The null value, in words",
            study.by_measure(lambda one: text(digits.effect(one, null, False))),
            valid,
        )
        cannot_succeed = call("IF", valid, self.distance_from_null(effect) < LEAST_DISTANCE_FROM_NULL, False)
        is_superiority = self.is_goal(SUPERIORITY)
        self.check(
            "Effect and goal",
            (call("NOT", cannot_succeed), ""),
            (has_two, f"The effect from {named} must lie inside {place(TARGET)}, on both sides."),
            (
                call("AND", is_superiority, np.abs(effect - null) < LEAST_DISTANCE_FROM_NULL),
                f"{named} gives no effect, so there is nothing to detect. Change it or {place(TARGET_TYPE)}.",
            ),
            (
                is_superiority,
                f"With this {place('direction')}, the effect from {named} must be {side} no effect. "
                f"If that is the effect that you hope for, choose {either(is_higher, 'Lower', 'Higher')}.",
            ),
            (cells["direction"].equals(_NO_DIRECTION), f"The effect from {named} must differ from {place(TARGET)}."),
            (
                True,
                f"With this {place('direction')}, the effect from {named} must be {side} {null_shown}. "
                f"See {place(TARGET)}.",
            ),
            only_if=valid,
        )

    def _sizes(self) -> None:
        valid, cells, has = self.all_is_well("Settings agree"), self.cells, self.has
        self.checks.section = "For the search"
        tail = self._add("tail", "One-sided alpha", cells["alpha"] / call("IF", cells["sides"].equals(1), 2, 1), valid)
        self._add("z", "Critical value z", -call("NORM.S.INV", tail), valid)
        self._add(
            "allocation", "Allocation number", call("IF", has("r"), *(SPLITS.index(one) + 1 for one in (RATIO, EQUAL)))
        )
        self._add("deff", "Design effect", 1)
        self._add("least", "Smallest group", MIN_SIZE)
        self._add("sizes_named", "Their names", text(either(has("r"), self.place("r"))))
        cells["number"], cells["size"] = cells["r"], cells["n1"]
        check_sizes(self, valid, (EQUAL, RATIO))

    def _doubt_the_margin(self, ready: Expr) -> None:
        """Add the remarks on a ratio's margin that is far from 1, and was probably meant as a percentage."""
        self.checks.section = "A doubtful margin"
        cells, doubts = self.cells, about_a_ratios_margin(self.cells[TARGET])
        has_margin = call("AND", ready, call("OR", self.is_goal(NON_INFERIOR), self.is_goal(EQUIVALENT)))
        applies = self.checks.add(
            "Of a ratio", call("AND", has_margin, self.study.by_measure(lambda one: one.is_ratio))
        )
        share = self.checks.add("As a share", call("IF", applies, doubts.share, ""))
        may_be_a_share = call("IF", applies, doubts.may_be_a_share, False)
        is_unlikely = call("IF", applies, self.is_goal(NON_INFERIOR) & doubts.is_unlikely, False)
        as_ratio = notes.margin_is_a_ratio(share, cells["has_two"], cells["is_lower"])
        unlikely = notes.unlikely_margin(cells["null"], f"a limit, with the goal {RULING_OUT.option.label}")
        self._add("unlikely", "Why it gets no statement", text(either(is_unlikely, unlikely)))
        on_margin = self._add("on_margin", "A note on it", text(either(may_be_a_share, as_ratio)))
        why = either(may_be_a_share, f"{on_margin}", f"{cells['unlikely']}")
        blamed = either(may_be_a_share | is_unlikely, f"See {self.place(TARGET)}: {why}.")
        self._add(DOUBTED_MARGIN, "As the cause of no answer", text(blamed))

    def _remarks(self, ready: Expr) -> None:
        self.checks.section = "Remarks"
        cells, has, place = self.cells, self.has, self.place
        p1 = call("IF", ready, cells["p1"], 0)
        gain = call("IF", cells["direction"].equals(_LOWER), cells["p2"] - p1, p1 - cells["p2"])
        goal_cell = f"the goal {self.where(TARGET_TYPE)}"
        remarks = [
            (
                call("AND", has(TARGET), self.is_goal(SUPERIORITY)),
                f"{place(TARGET)} is not used. For it to count, change {goal_cell}.",
            ),
            (
                call("AND", has("p1"), has("effect")),
                f"{place('p1')} is not used: the effect makes it {digits.proportion(p1, False)}.",
            ),
            (
                call("AND", has("n1"), has("power"), call("NOT", cells["detects"])),
                f"{place('power')} is not used, because N1 is given. Clear N1 to find a size.",
            ),
            (
                call("AND", cells["sides"].equals(1), np.abs(cells["alpha"] - _USUAL_ONE_SIDED_ALPHA) < 1e-12),
                f"Two-sided 2.5% is one-sided 1.25%. If you meant one-sided 2.5%, change {place('sides')}.",
            ),
            (
                call("AND", self.is_goal(NON_INFERIOR), gain > LEAST_DISTANCE_FROM_NULL),
                f"{cells['group1_named']} {ASSUMES_A_BENEFIT}",
            ),
        ]
        said = [
            self.checks.add("Remark", call("IF", ready, text(either(holds, f" {words}")), ""))
            for holds, words in remarks
        ]
        self._add(
            "remarks", "Remarks", text("".join(f"{one}" for one in said) + self.remarks_on_small_shares(self.is_used))
        )
