"""What a finished study's form shows: its figures, their decimals and its sentences."""

import math
from typing import NamedTuple

import numpy as np

from ciprop._numbers import infinity
from ciprop.facts import SMALL_COUNT
from ciprop.intervals.measures import BASE_MEASURES, DIFFERENCE, ODDS_RATIO, RATIO, Measure
from ciprop.intervals.methods import Method
from ciprop.planning.caution_rules import about_a_ratios_margin
from ciprop.wording import digits, findings
from ciprop.wording.digits import either
from ciprop.wording.labels import NO_ANSWER

from ..engine.expression import UNBOUNDED, Term, call, choose, text, when
from ..engine.grid import Column, Grid
from ..forms.word_cells import WordCells
from .checks import REPORTED, CountsReader, by_measure, number_of
from .figures import ENDS, UNDEFINED, add_decimals, in_cells, or_infinity
from .model import UNSETTLED, CountsModel, default_method
from .p_values import TOO_LARGE_FOR_FISHER, add_score_test

_UNRELIABLE = f"Unreliable here: a count is under {SMALL_COUNT}."
_ODDS_ALONE = "A case-control study estimates only the odds ratio."


class Shown(NamedTuple):
    """A row of a table on the form."""

    figures: list[Column]
    places: Column  # the decimals that they share
    note: Column | None = None


class _Reporting(NamedTuple):
    """What depends on which measure is reported."""

    headline: Term
    verdict: Term  # on a margin
    is_above: Term  # the estimate is above the margin
    statement: Term


class CountsWords:
    def __init__(self, reader: CountsReader, model: CountsModel) -> None:
        self._reader, self._model = reader, model
        self._confidence: Term = reader.cells["confidence"]
        self._null, self._alpha = reader.cells["null"], 1 - self._confidence
        is_tested = model.grid.add("A margin is tested", reader.ready & reader.has_margin)
        against_margin, is_settled = add_score_test(
            WordCells(model.grid, is_tested), model.counts, reader.measure, self._null
        )
        self.grid = Grid("Shown", "The figures and words that the form shows.", 1)
        self._answered = self.grid.add("Answered", model.answered & is_settled)
        self._cells = WordCells(self.grid, self._answered)
        self.grid.section = "Figures"
        self._places = {measure: self._decimals(measure) for measure in REPORTED}
        self.effects = {measure: self._effect(measure) for measure in BASE_MEASURES}
        self.methods = {one: self._method(one) for one in model.limits if one is not default_method(one.measure)}
        self.p_value = self._p_value("P-value", call("IF", reader.has_margin, against_margin, model.p_value))
        self.fisher_p = self._p_value("Fisher's p-value", model.fisher_p)
        self.efficacy = self._efficacy()
        self.grid.section = "Words"
        self.shown = {name: self.grid.add(name, content).column for name, content in self._to_show().items()}

    def _decimals(self, measure: Measure) -> Term:
        has_margin = self._reader.has_margin & self._reader.measure.equals(number_of(measure))
        null = self._cells.number("The value tested", call("IF", has_margin, self._null, measure.no_effect))
        return add_decimals(self._cells, measure, self._model.effects[measure], null)

    def _p_value(self, label: str, content: Term) -> Shown:
        p = self._cells.number(label, content)
        places = call("IF", call("ISNUMBER", p), findings.p_value_places(p, self._alpha), 0)
        return Shown([p.column], self._cells.number("Its decimals", places).column)

    def _figure(self, label: str, measure: Measure, value: Term, only_if: Term = True) -> Column:
        is_shown = call("AND", self._reader.can_estimate(measure), only_if)
        return self._cells.number(f"{measure.name}: {label}", call("IF", is_shown, value, "")).column

    def _effect(self, measure: Measure) -> Shown:
        figures = in_cells(self._model.effects[measure])
        return Shown([self._figure(name, measure, one) for name, one in figures.items()], self._places[measure].column)

    def _efficacy(self) -> Shown:
        """Give its figures only if it is the measure to report."""
        measure, effects = self._reader.measure, self._model.effects
        each = [in_cells(effects[one]) if one.one_minus else dict.fromkeys(ENDS, "") for one in REPORTED]
        figures = (self._cells.number(f"Efficacy: {end}", choose(measure, [one[end] for one in each])) for end in ENDS)
        places = self._cells.number("Their decimals", by_measure(measure, self._places.__getitem__))
        return Shown([figure.column for figure in figures], places.column)

    def _method(self, method: Method) -> Shown:
        measure, (lower, upper, settled) = method.measure, self._model.limits[method]
        ends = {"lower": lower, "upper": or_infinity(upper)}
        figures = [self._figure(f"{name} by {method.key}", measure, end, settled) for name, end in ends.items()]
        is_unreliable = method.wald_type and self._model.counts.smallest() < SMALL_COUNT
        note = when((call("NOT", settled), UNSETTLED), (is_unreliable, _UNRELIABLE))
        # One more decimal shows how the methods differ.
        places = self._cells.number("Their decimals", self._places[measure] + 1)
        return Shown(figures, places.column, self._figure(f"note on {method.key}", measure, note))

    def _to_show(self) -> dict[str, Term]:
        reader, cells, answered = self._reader, self._cells, self._answered
        x1, n1, x2, n2 = (reader.cells[name] for name in ("x1", "n1", "x2", "n2"))
        groups = (
            cells.cell("Group 1", findings.events_among(x1, n1)),
            cells.cell("Group 2", findings.events_among(x2, n2)),
        )
        counted = cells.cell("Counted", f"{reader.by_kind(lambda kind: text(findings.outcomes(*groups, kind)))}")
        fishers = cells.cell("Fisher's test", self._fishers_test())
        reported = self._reporting(counted, fishers)
        nnt, nnt_in_words = self._number_needed_to_treat()
        only_if_answered = {
            "p1": x1 / n1,
            "p2": x2 / n2,
            "first_line": call("IF", reader.has_margin, reported.verdict, text(f"{groups[0]} against {groups[1]}")),
            "second_line": call(
                "IF",
                reader.has_margin,
                text(self._one_sided_tests(reported.is_above)),
                f"The p-value is two-sided, by {default_method(RATIO).test}.",
            ),
            "nnt": call("IF", reader.can_estimate(DIFFERENCE), nnt, ""),
            "nnt_in_words": call("IF", reader.can_estimate(DIFFERENCE), text(nnt_in_words), _ODDS_ALONE),
            "statement": reported.statement,
        }
        level = either(answered, f", with {digits.percentage(self._confidence)} confidence intervals")
        unsettled = f"{UNSETTLED} Use the ciprop add-in or command."
        return {
            "efficacy": by_measure(reader.measure, lambda one: one.noun.capitalize() if one.one_minus else " "),
            "p_caption": call("IF", reader.has_margin, "P against the margin", "P-value"),
            "heading": text(f"Results{level}"),
            "headline": call("IF", answered, reported.headline, NO_ANSWER),
            "message": when((answered, self._remarks(fishers)), (reader.ready, unsettled), otherwise=reader.problem),
            **{name: call("IF", answered, content, "") for name, content in only_if_answered.items()},
        }

    def _fishers_test(self) -> str:
        """Give a sentence, with a space before it, where the counts are small and no margin is tested."""
        p = self._model.fisher_p
        is_wanted = call("AND", self._model.is_small, call("ISNUMBER", p), call("NOT", self._reader.has_margin))
        return either(is_wanted, f" {findings.fishers_too(findings.p_value(p, self._alpha))}")

    def _reporting(self, counted: str, fishers: str) -> _Reporting:
        """Report the measure asked for, or else the risk ratio, or the difference where the ratio is not finite."""
        reader, [p] = self._reader, self.p_value.figures
        is_unbounded = reader.measure.equals(number_of(RATIO)) & (self._model.effects[RATIO].estimate >= UNBOUNDED)
        number = call("IF", reader.is_automatic & is_unbounded, number_of(DIFFERENCE), reader.measure)
        number = self._cells.number("The measure to report", number)
        test = self._cells.cell("Test", findings.p_value(p.cell, self._alpha))
        one_sided = self._cells.cell("One-sided test", findings.halved(p.cell, self._alpha))
        each = [self._about(measure, counted, test, one_sided, fishers) for measure in REPORTED]
        return _Reporting._make(call("CHOOSE", number, *words) for words in zip(*each))

    def _about(self, measure: Measure, counted: str, test: str, one_sided: str, fishers: str) -> _Reporting:
        (estimate, lower, upper, is_defined), places = self._model.effects[measure], self._places[measure]
        method, cell, has_margin = default_method(measure), self._cells.cell, self._reader.has_margin
        interval = cell("Interval", findings.confidence_interval(measure, self._confidence, lower, upper, places))
        figure = cell("Estimate", findings.estimate_with_unit(measure, estimate, places))
        against = cell("Against", either(has_margin, findings.against(measure, self._null)))
        found = cell("Effect", findings.effect_found(measure, estimate, places, interval, test + against))
        verdict = cell("Verdict", findings.verdict(measure, lower, upper, self._null, one_sided))
        of_margin = f" {verdict} {findings.how_found(method, '')}"
        how = either(has_margin, of_margin, f" {findings.how_found(method, method.test)}{fishers}")
        headline = f"{measure.noun.capitalize()} {either(is_defined, f'{figure} ({interval})', UNDEFINED)}"
        statement = findings.finding(counted, found, measure, is_defined) + either(is_defined, how)
        return _Reporting(
            text(cell("Headline", headline)), text(verdict), estimate > self._null, text(cell("Statement", statement))
        )

    def _one_sided_tests(self, is_above: Term) -> str:
        """Give both, since only the user knows which side of the margin the study set out to show."""
        half = self.p_value.figures[0].cell / 2
        p = self._cells.number("One-sided p-value, for a value above", np.where(is_above, half, 1 - half))
        above, below = (self._cells.cell("In words", findings.p_value(one, self._alpha / 2)) for one in (p, 1 - p))
        both = f"{above} to show a higher value, and {below} to show a lower one"
        return f"The p-value above is two-sided. One-sided, {both}."

    def _number_needed_to_treat(self) -> tuple[Term, str]:
        estimate, lower, upper, _ = self._model.effects[DIFFERENCE]
        interval = self._cells.cell("Its interval", findings.nnt_interval(lower, upper))
        nnt = call("IF", np.abs(estimate) > 0, 1 / np.abs(estimate), infinity(math.inf))
        return nnt, f"{digits.percentage(self._confidence)} CI {interval}"

    def _remarks(self, fishers: str) -> Term:
        reader = self._reader
        is_ratio = by_measure(reader.measure, lambda measure: measure.is_ratio)
        is_unlikely = call("AND", reader.has_margin, is_ratio, about_a_ratios_margin(self._null).is_unlikely)
        remarks = [
            either(is_unlikely, f"{reader.place('null')} is a ratio. For a margin of 10%, type 0.9 or 1.1."),
            either(self._confidence < 0.5, f"{findings.LEVEL_IS_NOT_ALPHA.capitalize()}. For 95%, type 95%."),
            fishers,
            either(call("ISNUMBER", self._model.fisher_p), "", TOO_LARGE_FOR_FISHER),
        ]
        for measure in (ODDS_RATIO, RATIO):
            is_undefined = call("NOT", self._model.effects[measure].is_defined) & reader.can_estimate(measure)
            remarks.append(
                either(is_undefined, f"The {measure.noun} is undefined (0/0): these counts say nothing about it.")
            )
        return call("TRIM", text(" ".join(remarks)))
