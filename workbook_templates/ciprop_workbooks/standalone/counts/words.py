"""What a finished study's form shows: its figures, their decimals and its sentences."""

import math
from typing import NamedTuple

import numpy as np

from ciprop._numbers import infinity
from ciprop.facts import SMALL_COUNT
from ciprop.intervals.measures import BASE_MEASURES, DIFFERENCE, ODDS_RATIO, RATIO, Measure
from ciprop.intervals.methods import Method
from ciprop.wording import digits, findings
from ciprop.wording.digits import either
from ciprop.wording.labels import NO_ANSWER

from ..engine.expression import UNBOUNDED, Term, call, choose, text, when
from ..engine.grid import Column, Grid
from ..forms.word_cells import WordCells
from .checks import CountsReader
from .model import CountsModel, default_method

_UNSETTLED = "The formulas did not converge for these counts."
_UNRELIABLE = f"Unreliable here: a count is under {SMALL_COUNT}."
_ODDS_ALONE = "A case-control study estimates only the odds ratio."


class Shown(NamedTuple):
    """A row of a table on the form."""

    figures: list[Column]
    places: Column  # the decimals that they share
    note: Column | None = None


class CountsWords:
    def __init__(self, reader: CountsReader, model: CountsModel) -> None:
        self._reader, self._model = reader, model
        self.grid = Grid("Shown", "The figures and words that the form shows.", 1)
        self._cells = WordCells(self.grid, model.answered)
        self._confidence: Term = reader.cells["confidence"]
        self.grid.section = "Figures"
        self._places = {measure: self._decimals(measure) for measure in BASE_MEASURES}
        self.effects = {measure: self._effect(measure) for measure in BASE_MEASURES}
        self.methods = {one: self._method(one) for one in model.limits if one is not default_method(one.measure)}
        p_places = self._cells.number("Its decimals", findings.p_value_places(model.p_value, 1 - self._confidence))
        self.p_value = Shown([self._cells.number("P-value", model.p_value).column], p_places.column)
        self.grid.section = "Words"
        self.shown = {name: self.grid.add(name, content).column for name, content in self._to_show().items()}

    def _decimals(self, measure: Measure) -> Term:
        estimate, lower, upper, is_defined = self._model.effects[measure]
        estimate = self._cells.number(f"{measure.name}, or 0", np.where(is_defined, estimate, 0))
        places = findings.interval_places(measure, estimate, lower, upper, measure.no_effect)
        # In one cell, this formula would be longer than Excel allows.
        self.grid.spread([places], needed=lambda _: self._model.answered, label=lambda _: "intermediate")
        return self._cells.number("Its decimals", places)

    def _figure(self, label: str, measure: Measure, value: Term, only_if: Term = True) -> Column:
        is_shown = call("AND", self._reader.can_estimate(measure), only_if)
        return self._cells.number(f"{measure.name}: {label}", call("IF", is_shown, value, "")).column

    def _effect(self, measure: Measure) -> Shown:
        estimate, lower, upper, is_defined = self._model.effects[measure]
        figures = {
            "estimate": call("IF", is_defined, _or_infinity(estimate), "undefined"),
            "lower": lower,
            "upper": _or_infinity(upper),
        }
        return Shown([self._figure(name, measure, one) for name, one in figures.items()], self._places[measure].column)

    def _method(self, method: Method) -> Shown:
        measure, (lower, upper, settled) = method.measure, self._model.limits[method]
        ends = {"lower": lower, "upper": _or_infinity(upper)}
        figures = [self._figure(f"{name} by {method.key}", measure, end, settled) for name, end in ends.items()]
        is_unreliable = method.wald_type and self._model.counts.smallest() < SMALL_COUNT
        note = when((call("NOT", settled), _UNSETTLED), (is_unreliable, _UNRELIABLE))
        # One more decimal shows how the methods differ.
        places = self._cells.number("Their decimals", self._places[measure] + 1)
        return Shown(figures, places.column, self._figure(f"note on {method.key}", measure, note))

    def _to_show(self) -> dict[str, Term]:
        reader, cells, answered = self._reader, self._cells, self._model.answered
        x1, n1, x2, n2 = (reader.cells[name] for name in ("x1", "n1", "x2", "n2"))
        groups = (
            cells.cell("Group 1", findings.events_among(x1, n1)),
            cells.cell("Group 2", findings.events_among(x2, n2)),
        )
        counted = cells.cell("Counted", f"{reader.by_kind(lambda kind: text(findings.outcomes(*groups, kind)))}")
        test = cells.cell("Test", findings.p_value(self._model.p_value, 1 - self._confidence))
        headlines, statements = zip(*(self._about(measure, counted, test) for measure in BASE_MEASURES))
        reported = cells.number("The measure to report", self._measure_number())
        nnt, nnt_in_words = self._number_needed_to_treat()
        only_if_answered = {
            "p1": x1 / n1,
            "p2": x2 / n2,
            "counted": text(f"{groups[0]} against {groups[1]}"),
            "test": text(f"The p-value is two-sided, by {default_method(RATIO).test}."),
            "nnt": call("IF", reader.can_estimate(DIFFERENCE), nnt, ""),
            "nnt_in_words": call("IF", reader.can_estimate(DIFFERENCE), text(nnt_in_words), _ODDS_ALONE),
            "statement": choose(reported, list(statements)),
        }
        level = either(answered, f", with {digits.percentage(self._confidence)} confidence intervals")
        unsettled = f"{_UNSETTLED} Use the ciprop add-in or command."
        return {
            "heading": text(f"Results{level}"),
            "headline": call("IF", answered, choose(reported, list(headlines)), NO_ANSWER),
            "message": when((answered, self._remarks()), (reader.ready, unsettled), otherwise=reader.problem),
            **{name: call("IF", answered, content, "") for name, content in only_if_answered.items()},
        }

    def _about(self, measure: Measure, counted: str, test: str) -> tuple[Term, Term]:
        """Give the headline and the statement that report one measure."""
        (estimate, lower, upper, is_defined), places = self._model.effects[measure], self._places[measure]
        method, cell = default_method(measure), self._cells.cell
        interval = cell("Interval", findings.confidence_interval(measure, self._confidence, lower, upper, places))
        figure = cell("Estimate", f"{digits.limit(measure, estimate, places)}{digits.limit_unit(measure)}")
        found = cell("Effect", findings.effect_found(measure, estimate, places, interval, test))
        how = either(is_defined, f" {findings.how_found(method, method.test)}")
        headline = f"{measure.noun.capitalize()} {either(is_defined, f'{figure} ({interval})', 'undefined')}"
        return text(headline), text(findings.finding(counted, found, measure, is_defined) + how)

    def _measure_number(self) -> Term:
        """Pick the measure asked for, or else the risk ratio, or the difference where the ratio is not finite."""
        number = {measure: at for at, measure in enumerate(BASE_MEASURES, 1)}
        return when(
            *((self._reader.is_asked_for(measure), number[measure]) for measure in BASE_MEASURES),
            (call("NOT", self._reader.can_estimate(RATIO)), number[ODDS_RATIO]),
            (self._model.effects[RATIO].estimate < UNBOUNDED, number[RATIO]),
            otherwise=number[DIFFERENCE],
        )

    def _number_needed_to_treat(self) -> tuple[Term, str]:
        estimate, lower, upper, _ = self._model.effects[DIFFERENCE]
        interval = self._cells.cell("Its interval", findings.nnt_interval(lower, upper))
        nnt = call("IF", np.abs(estimate) > 0, 1 / np.abs(estimate), infinity(math.inf))
        return nnt, f"{digits.percentage(self._confidence)} CI {interval}"

    def _remarks(self) -> Term:
        remarks = (
            either(
                call("AND", self._reader.can_estimate(measure), call("NOT", self._model.effects[measure].is_defined)),
                f"The {measure.noun} is undefined (0/0): these counts say nothing about it. ",
            )
            for measure in (ODDS_RATIO, RATIO)
        )
        level = either(self._confidence < 0.5, f"{findings.LEVEL_IS_NOT_ALPHA.capitalize()}. For 95%, type 95%.")
        return call("TRIM", text("".join(remarks) + level))


def _or_infinity(value: Term) -> Term:
    return call("IF", value < UNBOUNDED, value, infinity(math.inf))
