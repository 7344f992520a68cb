"""The working for a finished study's counts, with a row for each table: its estimates, limits and p-values."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ciprop.intervals.counts import Counts
from ciprop.intervals.limits import TWO_SIDED, critical_value
from ciprop.intervals.measures import BASE_MEASURES, Measure
from ciprop.intervals.methods import DEFAULT_METHOD, Method
from ciprop.planning.caution_rules import is_small_count

from ..engine.expression import UNBOUNDED, Term, call
from ..engine.grid import Grid
from ..engine.tracer import add_each_methods_limits, allowing_empty_cells, offered
from ..forms.word_cells import WordCells
from .checks import REPORTED
from .p_values import add_fishers_test, n_minus_1_test

UNSETTLED = "The formulas did not converge for these counts."


class Effect(NamedTuple):
    """A measure's cells, with its interval by the default method."""

    estimate: Term
    lower: Term
    upper: Term
    is_defined: Term  # it is not 0/0


def default_method(measure: Measure) -> Method:
    return next(method for method in offered(measure) if method.key == DEFAULT_METHOD)


class CountsModel:
    """A method's limits are worked out only where its measure `is_wanted`."""

    def __init__(
        self,
        cells: WordCells,
        numbers: Mapping[str, Term],
        methods: Sequence[Method],
        is_wanted: Callable[[Measure], Term] = lambda _: True,
    ) -> None:
        self._cells, self._is_wanted = cells, is_wanted
        self.grid: Grid = cells.grid
        self.grid.section = "The table"
        table = Counts.of(numbers["x1"], numbers["n1"], numbers["x2"], numbers["n2"])
        self.counts = Counts(*map(cells.number, Counts._fields, table))
        self.is_small = cells.number("An expected count is small", is_small_count(self.counts.smallest_expected()))
        self.p_value = cells.number("P-value", n_minus_1_test(self.counts))
        z = cells.number("Critical value z", critical_value(numbers["confidence"], TWO_SIDED))
        # These come before the limits, whose cells a later formula would share even where they are left blank.
        estimates = {measure: self._estimate(measure) for measure in BASE_MEASURES}
        self.fisher_p = add_fishers_test(cells, self.counts)
        self.limits = add_each_methods_limits(self.grid, methods, self.counts, z, cells.answered, is_wanted)
        self.grid.section = "The answer"
        self.effects: dict[Measure, Effect] = {}
        for measure, (estimate, is_defined) in estimates.items():
            lower, upper, _ = self.limits[default_method(measure)]
            self.effects[measure] = Effect(estimate, lower, upper, is_defined)
        self.effects |= {measure: self._efficacy(measure.one_minus) for measure in REPORTED if measure.one_minus}
        settled = (self.limits[default_method(measure)].settled for measure in BASE_MEASURES)
        self.answered = self.grid.add("Answered", call("AND", cells.answered, *settled))

    def _estimate(self, measure: Measure) -> tuple[Term, Term]:
        """Add the estimate, and whether it is defined."""
        both_ways = [measure.estimate(table) for table in (self.counts, self.counts.swapped())]
        estimate, mirrored = allowing_empty_cells(both_ways, {})
        estimate = self._cells.number(measure.name, estimate)
        # Only 0/0 is without bound whichever group is on top.
        return estimate, self._cells.number("It is defined", np.minimum(estimate, mirrored) < UNBOUNDED)

    def _efficacy(self, base: Measure) -> Effect:
        estimate, lower, upper, is_defined = self.effects[base]
        ends = (
            self._cells.number(f"1 - {base.noun}: {label}", call("IF", self._is_wanted(base), 1 - value, ""))
            for label, value in (("estimate", estimate), ("lower", upper), ("upper", lower))
        )
        return Effect._make([*ends, is_defined])
