"""What the power planner says: the solver's own sentences, with formulas for their figures."""

from collections.abc import Callable

import numpy as np

from ciprop.intervals.limits import TWO_SIDED
from ciprop.intervals.measures import Measure
from ciprop.intervals.methods import DEFAULT_METHOD, methods_of
from ciprop.planning.enrolment import enrolment
from ciprop.study.allocations import RATIO
from ciprop.study.power import APPROXIMATIONS, Approximation
from ciprop.study.targets import Aim
from ciprop.typed.caps import MIN_SIZE
from ciprop.wording import aims, answer, digits, sentences
from ciprop.wording.digits import either
from ciprop.wording.labels import NO_ANSWER
from ciprop.wording.statement_order import Statement

from ..engine.expression import Term, call, choose, text, when
from ..engine.grid import Column, Grid
from ..forms.sizing.sensitivity import GUESSES
from ..forms.word_cells import WordCells
from .cautions import cautions
from .goals import GOALS, RULING_OUT, SUPERIORITY
from .model import OTHER_FORMULAS, PowerModel

WORDS_SHEET = "FormWords"
_NOISE = 1e-9
_FOR_A_POWER = "For the power of this size, and text for a protocol, give a P1 that differs from P2."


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
        said = cautions(self, self.reader, self.n1, self.n2)
        noted, question = either(said.equals(""), "", sentences.noted(f"{said}")), self.model.question
        to_enrol = answer.enrolment_line(self.enrolled.in_brief(self.words), plan["dropout"])
        (brief, in_full), only_detects = self._detectable(), question["lacks_effect"]
        n1, n2 = (
            self.grid.add(label, call("IF", only_detects, given, found))
            for label, given, found in (("N1", question["n1"], self.n1), ("N2", question["n2"], self.n2))
        )
        left = self._left_at_the_end(WordCells(self.grid, answered | only_detects), n1, n2)
        return {
            "n1": n1,
            "n2": n2,
            "power": self.power,
            "headline": when((answered, text(headline)), (only_detects, text(brief)), otherwise=NO_ANSWER),
            "enrolment": when((question.ready, text(in_full)), (answered, text(to_enrol))),
            "formulas": call("IF", answered, text(self._formulas()), ""),
            "message": when(
                (answered, call("TRIM", text(f"{noted}{plan['remarks']}{left}"))),
                (only_detects, call("TRIM", text(f"{_FOR_A_POWER}{left}"))),
                otherwise=self.model.message.column.first,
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

    def _detectable(self) -> tuple[str, str]:
        """Say what the given size can detect, as a headline and in full."""
        cells, p2 = WordCells(self.grid, self.model.question.ready), self.plan["p2"]
        brief, in_full = [], []
        for side, one in zip(("higher", "lower"), self.model.detectable):
            p1 = cells.number(f"Detectable P1, {side}", call("IF", one.is_found, one.p1, p2))
            effects = (digits.effect(by, by.effect_of(p1, p2), False) for by in self.study.measures)
            said = [text(cells.cell(by.name, f"{by.noun} {its}")) for by, its in zip(self.study.measures, effects)]
            figure = cells.cell("In words", digits.proportion(p1, False))
            brief.append(either(one.is_found, figure, f"none {side}"))
            in_full.append(
                either(one.is_found, f"a P1 of {figure} ({choose(self.study.measure, said)})", f"no {side} P1 tried")
            )
        wanted = digits.percentage(self.plan["power"])
        return (
            cells.cell("Headline", f"Detectable P1: {' or '.join(brief)}"),
            cells.cell("In full", f"With {wanted} power it detects {', or '.join(in_full)}"),
        )

    def _left_at_the_end(self, cells: WordCells, n1: Term, n2: Term) -> str:
        """Say that a given N1 is what is left after dropout, and what to give if it is all that can be enrolled."""
        dropout, r = self.plan["dropout"], self.plan["r"]
        size = cells.number("N1 less its dropouts", call("INT", n1 * (1 - dropout) + _NOISE))
        # Rounding each group up can take the enrolment a subject or two over.
        for _ in range(2):
            other = call("IF", r > 0, RATIO.split(size, r)[1], size)
            is_over = enrolment(size, dropout) + enrolment(other, dropout) > n1 + n2
            size = cells.number("Or one fewer", call("IF", is_over, size - 1, size))
        needed = cells.number("To enrol", enrolment(n1, dropout) + enrolment(n2, dropout))
        offer = answer.if_that_is_all(cells.cell("In all", digits.count(n1 + n2)), f"{size} as N1")
        said = f" {answer.those_left(dropout, needed)} {either(size >= MIN_SIZE, offer)}"
        return cells.cell("Left at the end", either(call("NOT", self.plan["solving"]) & (dropout > 0), said))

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
