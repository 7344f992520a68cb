"""The working of a finished study's form: its estimates, every method's limits, and the p-value."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ciprop.intervals.counts import Counts
from ciprop.intervals.limits import TWO_SIDED, critical_value
from ciprop.intervals.measures import BASE_MEASURES, Measure
from ciprop.intervals.methods import DEFAULT_METHOD, Method

from ..engine.expression import UNBOUNDED, Term, call
from ..engine.grid import Grid
from ..engine.tracer import add_each_methods_limits, allowing_empty_cells, offered
from .checks import CountsReader


class Effect(NamedTuple):
    """A measure's cells, with its interval by the default method."""

    estimate: Term
    lower: Term
    upper: Term
    is_defined: Term  # it is not 0/0


def default_method(measure: Measure) -> Method:
    return next(method for method in offered(measure) if method.key == DEFAULT_METHOD)


class CountsModel:
    def __init__(self, reader: CountsReader) -> None:
        self.grid = Grid("Working", "The table, and the limits by every method.", 1)
        self._ready, cells = reader.ready, reader.cells
        self.grid.section = "The table"
        table = Counts.of(cells["x1"], cells["n1"], cells["x2"], cells["n2"])
        self.counts = Counts(*map(self._add, Counts._fields, table))
        z = self._add("Critical value z", critical_value(cells["confidence"], TWO_SIDED))  # type: ignore[arg-type]
        self.p_value = self._add("P-value", self._n_minus_1_test())
        methods = [method for measure in BASE_MEASURES for method in offered(measure)]
        self.limits = add_each_methods_limits(self.grid, methods, self.counts, z, self._ready)
        self.grid.section = "The answer"
        self.effects = {measure: self._effect(measure) for measure in BASE_MEASURES}
        settled = (self.limits[default_method(measure)].settled for measure in BASE_MEASURES)
        self.answered = self.grid.add("Answered", call("AND", self._ready, *settled))

    def _add(self, label: str, content: Term) -> Term:
        return self.grid.add(label, call("IF", self._ready, content, ""))

    def _n_minus_1_test(self) -> Term:
        """Give the p-value at which Miettinen and Nurminen's limits meet no effect, which has a closed form.

        Their score there is the root of (N - 1)(ad - bc)**2 / (n1 n2 (a + b)(c + d)), for all three measures.
        """
        a, c, b, d = counts = self.counts
        # If a margin is empty, ad - bc is 0 too, and the p-value is 1.
        product = np.maximum(counts.n1 * counts.n2 * (a + b) * (c + d), 1)
        return 2 * ndtr(-np.abs(a * d - b * c) * np.sqrt((counts.n1 + counts.n2 - 1) / product))

    def _effect(self, measure: Measure) -> Effect:
        both_ways = [measure.estimate(table) for table in (self.counts, self.counts.swapped())]
        estimate, mirrored = allowing_empty_cells(both_ways, {})
        estimate = self._add(measure.name, estimate)
        # Only 0/0 is without bound whichever group is on top.
        is_defined = self._add("It is defined", np.minimum(estimate, mirrored) < UNBOUNDED)
        lower, upper, _ = self.limits[default_method(measure)]
        return Effect(estimate, lower, upper, is_defined)
