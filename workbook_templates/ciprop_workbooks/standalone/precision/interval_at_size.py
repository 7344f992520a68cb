"""The columns that work out a scenario's interval at one size."""

from collections.abc import Callable

from ciprop.intervals.measures import Measure
from ciprop.study.targets import Bounds, Target, width
from ciprop.wording.labels import TARGET, TARGET_TYPE

from ..engine.expression import Expr, Term, choose
from ..engine.grid import Grid, Reference
from ..engine.tracer import add_limits, offered
from ..forms.sizing.at_size import AtSize, PlanCopy
from .inputs import INTERVALS, targets_of


class IntervalAtSize(AtSize):
    def __init__(self, grid: Grid, plan: PlanCopy, size: Expr, measure: Measure) -> None:
        super().__init__(grid, plan, size)
        self.measure = measure
        self.lower, self.upper, self.settled = add_limits(
            grid, offered(measure), plan["method"], self.counts, plan["z"], self.live
        )
        ends: tuple[Term, Term] = self.lower, self.upper
        self._sides = [Bounds(side, plan["effect"], *ends) for side in INTERVALS]
        grid.section = "Against the target"
        self.width = self.add("Width or distance", choose(plan["interval"], list(map(width, self._sides))))

    def share_used(self) -> Term:
        return self.by_target(lambda target, bounds: target.share_used(bounds, self.plan[TARGET]))

    def figures(self) -> dict[str, Reference]:
        return {"n1": self.n1, "n2": self.n2, "lower": self.lower, "upper": self.upper, "width": self.width}

    def by_target(self, content: Callable[[Target, Bounds], Term]) -> Term:
        """Choose the content for the row's own target type and interval type."""
        options = [
            choose(self.plan["interval"], [content(target, bounds) for bounds in self._sides])
            for target in targets_of(self.measure)
        ]
        return choose(self.plan[TARGET_TYPE], options)
