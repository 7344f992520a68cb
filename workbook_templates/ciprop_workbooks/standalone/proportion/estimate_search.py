"""The working of the form for an estimate: its checks, and the search for its size."""

import numpy as np
from scipy.special import ndtri

from ciprop.intervals.limits import LOWER, TWO_SIDED, UPPER
from ciprop.proportion.binomial_limits import EXACT, JEFFREYS, METHODS, WALD, WILSON, WILSON_CC
from ciprop.proportion.binomial_power import TOO_LARGE
from ciprop.proportion.survey import (
    ENDLESS,
    Survey,
    effective_size,
    margins_in_a_width,
    planned_limits,
    size_with_effective_size,
)
from ciprop.report.target_curve import SIZE_FACTORS
from ciprop.study.targets import MET, Bounds, width
from ciprop.typed.caps import MAX_SIZE, MIN_SIZE

from ..engine.expression import HUGE, UNBOUNDED, Term, call, choose, when
from ..engine.grid import Column, Grid
from ..forms.sizing.curve import PLAN_AT, add_points
from .question import (
    BY_BETA,
    ELSEWHERE,
    MOST_FOR_BETA,
    Reader,
    is_among,
    number_of,
)

# Each halves the sizes that are left, of a billion at most.
_HALVINGS = 31
# A margin that is nearer to the target than this share could be on either side of it.
_ERROR_OF_BETA = 2e-7
# The curve has the size one below the answer too, which must miss the target.
_FACTORS = (*SIZE_FACTORS[: PLAN_AT + 1], *SIZE_FACTORS[PLAN_AT:])
_PLAN_ROW, _ONE_FEWER_ROW = PLAN_AT + 1, PLAN_AT + 2


def _read(reader: Reader) -> None:
    place, is_solving = reader.place, reader.keep("solving", call("NOT", reader.has("n")))
    p = reader.setting("p", is_required=True)
    reader.setting("half_width", is_required=is_solving)
    reader.read_interval()
    population = reader.setting("population", ENDLESS)
    for name, default in (("deff", 1), ("dropout", 0), ("n", 0)):
        reader.setting(name, default)
    reader.check("The sample fits", (reader["n"] > population, f"{place('n')} is more than {place('population')}."))
    reader.check(
        "A proportion of 0 or 1",
        (is_among(reader["method"], [WALD]), f"{place('method')}: Wald's interval has no width at 0% or 100%."),
        (
            call("IF", p > 0, reader.is_interval(UPPER), reader.is_interval(LOWER)),
            f"{place('interval')}: that limit is the proportion itself. Pick the other.",
        ),
        only_if=call("NOT", p * (1 - p) > 0),
    )


class EstimateSearch:
    """Finds the size by bisection. Its curve then checks that the size meets the target, and one fewer does not."""

    def __init__(self, reader: Reader) -> None:
        _read(reader)
        self.reader, self.ready = reader, reader.finish()
        self.survey = Survey(*(reader[name] for name in ("p", "alpha", "deff", "population")))
        self.largest = call("MIN", self.survey.population, MAX_SIZE)
        self._choose_method()
        self.search = Grid("EstimateSearch", "A bisection for the size. Each row halves the sizes left.", _HALVINGS)
        self.curve = Grid("EstimateCurve", "The interval at the plan's size, and at others.", len(_FACTORS))
        self._add_curve(call("IF", reader["solving"], self._bisect().at(_HALVINGS), reader["n"]))

    def _if_ready(self, name: str, content: Term) -> Term:
        return self.reader.keep(name, call("IF", self.ready, content, 0))

    def _choose_method(self) -> None:
        reader, (p, alpha, _, _) = self.reader, self.survey
        z, margin = -ndtri(alpha), reader["half_width"]
        # No method's limit is further from p than z sqrt(p q / m) + (z**2 + 2) / m, at an effective size of m.
        enough = (z * np.sqrt(p * (1 - p)) / margin + np.sqrt((z * z + 2) / margin)) ** 2
        given = effective_size(self.survey, reader["n"])
        size = self._if_ready("Effective size", call("IF", reader["solving"], enough, given))
        subjects = np.ceil(size_with_effective_size(self.survey, size))
        self.enough = self._if_ready("Enough", call("MEDIAN", MIN_SIZE, subjects, self.largest))
        is_beyond = is_among(reader["method"], BY_BETA) & (size > MOST_FOR_BETA)
        self.is_beyond = reader.keep("Too many for BETA.INV", is_beyond)
        nearest = call("IF", is_among(reader["method"], [EXACT]), number_of(WILSON_CC), number_of(WILSON))
        self.method = reader.keep("Method in use", call("IF", self.is_beyond, nearest, reader["method"]))

    def _add_interval(self, grid: Grid, n: Term, live: Term) -> tuple[Term, Term, Term]:
        """Add the limits and the margin of error at a size. Where a spreadsheet fails, the margin is huge."""
        by_each = zip(*(planned_limits(method, self.survey, n, TWO_SIDED) for method in METHODS.values()))
        ends = [choose(self.method, list(one)) for one in by_each]
        grid.spread(ends, needed=lambda _: live, label=lambda _: "intermediate")
        low, high = self.reader.with_open_side(call("IFERROR", ends[0], -HUGE), call("IFERROR", ends[1], HUGE))
        lower: Term = grid.add("Lower limit", call("IF", live, low, ""))
        upper: Term = grid.add("Upper limit", call("IF", live, high, ""))
        margin = self.reader.by_interval(
            lambda side: width(Bounds(side, self.survey.p, lower, upper)) / margins_in_a_width(side)
        )
        return lower, upper, grid.add("Margin of error", call("IF", live, margin, ""))

    def meets(self, margin: Term) -> Term:
        return margin / self.reader["half_width"] <= MET

    def _bisect(self) -> Column:
        grid = self.search
        is_first = grid.given("Step", range(1, _HALVINGS + 1)).cell.equals(1)
        too_few, enough = grid.declare("Too few, after this step"), grid.declare("Enough, after this step")
        low = grid.add("Too few", call("IF", is_first, MIN_SIZE - 1, too_few.above))
        high = grid.add("Enough", call("IF", is_first, self.enough, enough.above))
        live = grid.add("Is needed", call("AND", self.ready, self.reader["solving"], high - low > 1))
        middle = grid.add("Size tried", np.floor((low + high) / 2))
        *_, margin = self._add_interval(grid, middle, live)
        is_met = grid.add("It is enough", call("IF", live, self.meets(margin), False))
        grid.define(too_few, call("IF", live & call("NOT", is_met), middle, low))
        grid.define(enough, call("IF", is_met, middle, high))
        return enough

    def _add_curve(self, n: Term) -> None:
        grid = self.curve
        row = grid.given("Point", range(1, grid.rows + 1)).cell
        factor = grid.given("Times the plan's size", _FACTORS).cell
        scaled = np.ceil(n * factor) - call("IF", row.equals(_ONE_FEWER_ROW), 1, 0)
        size = grid.add("Size", call("IF", self.ready, call("MEDIAN", MIN_SIZE, scaled, self.largest), 0))
        columns = size, *self._add_interval(grid, size, self.ready)
        self.n, self.lower, self.upper, self.margin = (cell.column.at(_PLAN_ROW) for cell in columns)
        margin = columns[-1]
        self.margin_with_one_fewer = margin.column.at(_ONE_FEWER_ROW)
        plotted = grid.add("Plotted", call("IF", self.ready, margin < UNBOUNDED, False))
        self.line, self.mark = add_points(grid, row, plotted, (100 * margin, size))

    def why_no_answer(self) -> Term:
        reader, is_least = self.reader, self.n.equals(MIN_SIZE)
        unsure = f"This spreadsheet cannot be sure of the answer for this plan. Use {ELSEWHERE}."
        # This limit first moves away from p as the sample grows, so a bisection may miss the sizes that fail.
        may_rise = is_among(self.method, [JEFFREYS]) & call("NOT", reader.is_interval(TWO_SIDED))
        fewer = self.margin_with_one_fewer
        is_close = (np.abs(margin / reader["half_width"] - 1) < _ERROR_OF_BETA for margin in (self.margin, fewer))
        return when(
            (call("NOT", self.ready), reader["problem"]),
            (self.margin > UNBOUNDED, unsure),
            (call("NOT", reader["solving"]), ""),
            (call("NOT", self.meets(self.margin)), call("IF", self.n < MAX_SIZE, unsure, f"{TOO_LARGE.capitalize()}.")),
            (is_among(self.method, BY_BETA) & call("OR", *is_close), unsure),
            (call("IF", is_least, may_rise, (fewer > UNBOUNDED) | self.meets(fewer)), unsure),
        )
