"""The columns that work out a test's power by formula, at one size."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ciprop.intervals import formula_power
from ciprop.intervals.counts import Counts
from ciprop.intervals.formula_power import Statistic
from ciprop.intervals.measures import BASE_MEASURES
from ciprop.study.power import APPROXIMATIONS

from ...engine.expression import SETTLED_STEP, Expr, Term, call, choose
from ...engine.grid import Grid, Reference
from ...engine.tracer import Part, lay_out, names_noted
from .at_size import AtSize, PlanCopy

_LABELS = ("Distance |D|", "Correction c", "Null error S0", "Planned error S1")


class Chosen(NamedTuple):
    """Some options, and a cell that says which of them a row has, counted from 1."""

    options: Sequence[Any]
    number: Term = 1


class Tests:
    """The statistic at each of two null values. The second is worked out only `if_two`, as for equivalence."""

    def __init__(
        self,
        grid: Grid,
        counts: Counts,
        nulls: Sequence[Term],
        if_two: Term,
        live: Expr,
        measure: Chosen,
        formula: Chosen,
    ) -> None:
        self.if_two = if_two
        names: dict[Expr, str] = {}
        parts = []
        for at, null in enumerate(nulls, 1):
            for number, one in enumerate(measure.options, 1):
                with names_noted(names):
                    statistics = [approximation.formula(one, counts, null) for approximation in formula.options]
                terms = {label: choose(formula.number, list(each)) for label, each in zip(_LABELS, zip(*statistics))}
                is_measure = measure.number.equals(number) if len(measure.options) > 1 else True
                parts.append(Part(f"Null value {at}: {one.key}", call("AND", is_measure, at == 1 or if_two), terms))
        laid_out, count = lay_out(grid, parts, names, live), len(measure.options)
        grid.section = "The chosen measure"
        found = [
            [
                grid.add(label, call("IF", live, call("IF", is_used, choose(measure.number, list(cells)), 0), ""))
                for label, cells in zip((*_LABELS, "Last Newton step"), zip(*part))
            ]
            for is_used, part in ((True, laid_out[:count]), (if_two, laid_out[count:]))
        ]
        self.statistics = [Statistic._make(cells[:-1]) for cells in found]
        self.settled = grid.add(
            "Converged", call("IF", live, call("MAX", found[0][-1], found[1][-1]) < SETTLED_STEP, True)
        )

    def power(self, z: Term) -> Term:
        return call("IF", self.if_two, *(formula_power.power(self.statistics[:count], z) for count in (2, 1)))

    def share_needed(self, z: Term, wanted: Term) -> Term:
        return call(
            "IF", self.if_two, *(formula_power.share_needed(self.statistics[:count], z, wanted) for count in (2, 1))
        )


class PowerAtSize(AtSize):
    """A test's power at one size. For an efficacy, the plan's null values are those of the ratio that it is 1 minus."""

    def __init__(self, grid: Grid, plan: PlanCopy, size: Expr) -> None:
        super().__init__(grid, plan, size)
        measure, formula = (
            Chosen(BASE_MEASURES, plan["base"]),
            Chosen([*APPROXIMATIONS.values()], plan["approximation"]),
        )
        self.tests = Tests(
            grid, self.counts, (plan["null1"], plan["null2"]), plan["has_two"], self.live, measure, formula
        )
        self.settled = self.tests.settled
        self.power = self.add("Power", self.tests.power(plan["z"]))

    def share_used(self) -> Term:
        return self.tests.share_needed(self.plan["z"], self.plan["power"])

    def figures(self) -> dict[str, Reference]:
        return {"n1": self.n1, "n2": self.n2, "power": self.power}
