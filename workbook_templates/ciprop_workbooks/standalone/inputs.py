"""The planner's input columns, and what they may hold."""

from dataclasses import dataclass
from typing import Any

from ciprop.intervals.limits import TWO_SIDED
from ciprop.intervals.measures import Measure
from ciprop.study.adjustments import CLUSTERS
from ciprop.study.allocations import ALLOCATIONS
from ciprop.study.settings import BY_NAME
from ciprop.study.targets import TARGETS, Target
from ciprop.typed import choices

from .expression import Expr

SIZES = ("n1", "n2", "n", "r", "percent1")
TARGET_TYPE, TARGET = "target_type", "target"
INPUTS = (
    *("method", "interval", "confidence", "effect", "p1", "p2", TARGET_TYPE, TARGET, *SIZES, "dropout"),
    *(setting.name for setting in CLUSTERS.settings),
)
LABELS = {TARGET_TYPE: "Target Type", TARGET: "Target"} | {
    name: BY_NAME[name].label for name in INPUTS if name in BY_NAME
}
INTERVALS = list(choices.INTERVAL.labels)
SPLITS = [allocation for allocation in ALLOCATIONS.values() if not allocation.chooses_ratio]


def targets_of(measure: Measure) -> list[Target]:
    return [target for target in TARGETS.values() if not target.refusal(measure, TWO_SIDED)]


@dataclass
class Plan:
    """The checked cells of a scenario. All but the first three are blank unless it is `ready`."""

    used: Expr
    problem: Expr
    ready: Expr
    cells: dict[str, Expr]

    def __getitem__(self, name: str) -> Any:
        return self.cells[name]
