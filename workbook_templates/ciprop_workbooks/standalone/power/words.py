"""What the power planner says: the solver's own sentences, with formulas for their figures."""

from collections.abc import Callable

import numpy as np

from ciprop.intervals.limits import TWO_SIDED
from ciprop.intervals.measures import Measure
from ciprop.intervals.methods import DEFAULT_METHOD, methods_of
from ciprop.planning import caution_rules as rules
from ciprop.planning.enrolment import enrolment
from ciprop.study.allocations import RATIO
from ciprop.study.power import APPROXIMATIONS, UNPOOLED, Approximation
from ciprop.study.targets import Aim
from ciprop.wording import aims, answer, digits, notes, sentences
from ciprop.wording.digits import either
from ciprop.wording.labels import NO_ANSWER
from ciprop.wording.statement_order import Statement

from ..engine.expression import Term, call, choose, text, when
from ..engine.grid import Column, Grid
from ..forms.sizing.sensitivity import GUESSES
from ..forms.word_cells import WordCells, after_first
from .goals import GOALS, NON_INFERIOR, RULING_OUT, SUPERIORITY
from .model import OTHER_FORMULAS, PowerModel

WORDS_SHEET = "FormWords"
_UNPOOLED = "the unpooled formula is for reproducing a figure, and its power can be several points out"


class PowerWords(WordCells):
    def __init__(self, model: PowerModel) -> None:
        super().__init__(Grid(WORDS_SHEET, "The answer in words.", 1), model.answered.column.first)
        self.model, self.study, self.words, self.reader = model, model.study, model.study.words, model.reader
        self.plan: dict[str, Term] = dict(model.checked.cells)
        self.n1, self.n2, self.power = (
            self.number(name, model.found[name].column.first) for name in ("n1", "n2", "power")
        )
        self.groups = self.sizes("Evaluable", self.n1, self.n2)
        to_enrol = (self.number("To enrol", enrolment(size, self.plan["dropout"])) for size in (self.n1, self.n2))
        self.enrolled = self.sizes("To enrol", *to_enrol)
        self.chance = self.cell("Power", self._chance(self.power))
        self.shown: dict[str, Column] = {
            name: self.grid.add(name, content).column for name, content in self._to_show().items()
        }
        self.grid.calculate()

    def _chance(self, power: Term) -> str:
        return digits.chance(power, call("IF", self.plan["solving"], self.plan["power"], 0))

    def _by_formula(self, number: Term, words: Callable[[Approximation], str]) -> str:
        return f"{choose(number, [text(words(one)) for one in APPROXIMATIONS.values()])}"

    def _by_measure(self, label: str, words: Callable[[Measure], str]) -> str:
        """Choose words by the measure. Each measure's have a cell of their own, which keeps the formulas short."""
        numbered = enumerate(self.study.measures, 1)
        return "".join(
            self.cell(f"{label}: {one.key}", either(self.study.measure.equals(at), words(one))) for at, one in numbered
        )

    def _to_show(self) -> dict[str, Term]:
        plan, answered = self.plan, self.answered
        headline = either(plan["solving"], self.groups.in_brief(self.words), f"Power: {self.chance}")
        cautions = self.cell("Cautions", self._cautions())
        noted = either(text(cautions).equals(""), "", " " + sentences.noted(f"{after_first('; ', cautions)}"))
        return {
            "n1": self.n1,
            "n2": self.n2,
            "power": self.power,
            "headline": call("IF", answered, text(headline), NO_ANSWER),
            "enrolment": call(
                "IF", answered, text(answer.enrolment_line(self.enrolled.in_brief(self.words), plan["dropout"])), ""
            ),
            "formulas": call("IF", answered, text(self._formulas()), ""),
            "message": call(
                "IF", answered, call("TRIM", text(f"{plan['remarks']}{noted}")), self.model.message.column.first
            ),
            "statement": when(
                (call("NOT", answered), ""),
                (plan["unlikely"].equals(""), self.joined(self._sentences())),
                otherwise=text(sentences.no_statement(f"{plan['unlikely']}")),
            ),
        }

    def _formulas(self) -> str:
        model, others = self.model, []
        for row in range(len(GUESSES) + 1, len(GUESSES) + OTHER_FORMULAS + 1):
            is_found = model.answered.column.at(row)
            n1, n2, power = (
                self.number(f"Other {name}", call("IF", is_found, model.found[name].column.at(row), 0))
                for name in ("n1", "n2", "power")
            )
            figure = either(
                self.plan["solving"],
                self.cell("Other sizes", answer.both_sizes(n1, n2)),
                self.cell("Other power", digits.chance(power)),
            )
            name = self._by_formula(model.plans.cells["approximation"].column.at(row), lambda one: one.key)
            others.append(f"{name} {either(is_found, figure, 'no size')}")
        chosen = self._by_formula(self.plan["approximation"], lambda one: one.key)
        return f"By the {chosen} formula. The others give: {'; '.join(others)}"

    def _aim(self, measure: Measure) -> Aim:
        return Aim(measure, TWO_SIDED, self.plan["effect"], self.plan["null"])

    def _cautions(self) -> str:
        """The notes. Each starts with a separator."""
        plan, is_goal = self.plan, self.reader.is_goal
        cells = (n * share for n, p in ((self.n1, plan["p1"]), (self.n2, plan["p2"])) for share in (p, 1 - p))
        fewest = self.number("Smallest expected count", call("MIN", *cells))
        null_p1 = self.number(
            "P1 at the null value", self.study.by_measure(lambda one: one.p1_of(plan["null"], plan["p2"]))
        )
        is_efficacy = self.study.by_measure(lambda one: bool(one.one_minus))
        efficacy = next(one for one in self.study.measures if one.one_minus)
        cases = [
            (call("AND", is_efficacy, call("NOT", plan["is_lower"])), notes.efficacy_shown_low(self._aim(efficacy))),
            (
                call("AND", call("NOT", plan["has_two"]), call("NOT", rules.is_possible_null(null_p1))),
                notes.impossible_null(null_p1, is_goal(NON_INFERIOR)),
            ),
            (call("NOT", plan["on_margin"].equals("")), f"{plan['on_margin']}"),
            (
                rules.is_small_count(fewest),
                f"{notes.small_count(fewest, 1)}; check it with the live power planner",
            ),
            (plan["approximation"].equals(list(APPROXIMATIONS.values()).index(UNPOOLED) + 1), _UNPOOLED),
        ]
        return "".join(self.cell("Caution", either(condition, f"; {note}")) for condition, note in cases)

    def _assumption(self) -> str:
        plan = self.plan
        p1 = self.cell("P1", digits.proportion(plan["p1"], call("NOT", plan["by_effect"])))
        p2 = self.cell("P2", digits.proportion(plan["p2"]))
        effect = self.cell(
            "Effect", self._by_measure("Effect", lambda one: digits.effect(one, plan["effect"], plan["by_effect"]))
        )
        are_alike = np.abs(plan["p1"] - plan["p2"]) < 1e-15
        return self._by_measure(
            "Assumption", lambda one: sentences.assumption(self.words, one, p1, p2, effect, are_alike)
        )

    def _hypothesis(self) -> str:
        plan = self.plan
        confidence = self.number("Confidence level", call("ROUND", 1 - 2 * plan["tail"], 14))
        name = self.cell("Interval", sentences.interval_name(TWO_SIDED, digits.percentage(confidence)))

        def in_full(measure: Measure) -> str:
            method = next(method for method in methods_of(measure) if method.key == DEFAULT_METHOD)
            return sentences.interval_in_full(self.words, measure, name, method.phrase)

        interval = self.cell("The interval", self._by_measure("The interval", in_full))
        context = aims.Context(self.words, interval, confidence, plan["p2"], plan["sides"].equals(2))
        each = []
        for goal in GOALS[1:]:
            is_chosen = call("OR", *map(self.reader.is_goal, (goal, SUPERIORITY) if goal is RULING_OUT else (goal,)))

            def described(measure: Measure, goal=goal, is_chosen=is_chosen) -> str:  # type: ignore[no-untyped-def]
                if goal.target.refusal(measure, TWO_SIDED):
                    return ""
                return either(is_chosen, aims.method_and_target(goal.target, self._aim(measure), context))

            each.append(self._by_measure(goal.option.label, described))
        return "".join(each)

    def _sentences(self) -> Statement:
        plan, words, solving = self.plan, self.words, self.plan["solving"]
        subjects = self.cell("Subjects", self.groups.in_prose(words, sentences.evaluable(plan["dropout"])))
        has_a_margin = call("NOT", self.study.by_measure(lambda one: self._aim(one).is_no_effect))
        in_ratio = call("AND", solving, plan["r"] > 0)
        return Statement(
            assumptions=self._assumption(),
            method_and_target=self._hypothesis(),
            allocation=either(in_ratio, sentences.ALLOCATION_SENTENCES[RATIO](words, plan["r"])),
            size=either(
                solving, sentences.size_for_power(subjects, plan["power"], self.chance), sentences.size_given(subjects)
            ),
            events=self.expected_events(words, self.n1, plan["p1"], self.n2, plan["p2"]),
            chance=either(solving, "", sentences.power_found(self.chance)),
            enrolment=either(plan["dropout"] > 0, sentences.enrolment(self.enrolled.in_prose(words), plan["dropout"])),
            how_it_was_computed=self._by_formula(
                plan["approximation"], lambda one: sentences.by_formula(one, solving, has_a_margin)
            ),
        )
