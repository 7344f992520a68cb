"""The planner's input columns, and what they may hold."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ciprop.intervals.limits import LOWER, TWO_SIDED, UPPER
from ciprop.intervals.measures import MEASURES, Measure
from ciprop.study.adjustments import CLUSTERS
from ciprop.study.allocations import ALLOCATIONS, Allocation
from ciprop.study.checked_study import Study
from ciprop.study.settings import BY_NAME
from ciprop.study.study_types import STUDY_TYPES, StudyType
from ciprop.study.targets import TARGETS, Target
from ciprop.typed import choices
from ciprop.typed.choices import Option
from ciprop.wording.labels import TARGET, TARGET_TYPE

from .engine.expression import Expr, Term, call, choose
from .engine.grid import Reference

SIZES = ("n1", "n2", "n", "r", "percent1")
INPUTS = (
    *("method", "interval", "confidence", "effect", "p1", "p2", TARGET_TYPE, TARGET, *SIZES, "dropout"),
    *(setting.name for setting in CLUSTERS.settings),
)
# The inputs' fixed names, by which a table is read back. Users see planner_labels.
LABELS = {TARGET_TYPE: "Target Type", TARGET: "Target"} | {
    name: BY_NAME[name].label for name in INPUTS if name in BY_NAME
}
# A target type with which the target's value is not read, so that no cell has to be cleared.
NO_TARGET = Option("none", "None (N1 is given)", ("no target", "given size"))
INTERVALS = list(choices.INTERVAL.labels)
# The number that a row gives each interval type.
BOTH_LIMITS, LOWER_ONLY, UPPER_ONLY = (INTERVALS.index(side) + 1 for side in (TWO_SIDED, LOWER, UPPER))
SPLITS = [allocation for allocation in ALLOCATIONS.values() if not allocation.chooses_ratio]


def targets_of(measure: Measure) -> list[Target]:
    """The tests among them are no longer offered, but a stored planner may hold one."""
    return [target for target in TARGETS.values() if not (target.signed or target.refusal(measure, TWO_SIDED))]


def kinds_for(study: Study) -> list[StudyType]:
    """The types of study that share this one's measure, with the default first."""
    return [kind for kind in STUDY_TYPES.values() if study.measure in (kind.measures or MEASURES).values()]


def by_allocation(allocation: Expr, content: Callable[[Allocation], Term]) -> Term:
    """`allocation` is a cell that counts SPLITS from 1."""
    return choose(allocation, [content(one) for one in SPLITS])


def is_allocation(allocation: Expr, has: Callable[[Allocation], object]) -> Expr:
    return call("OR", *(allocation.equals(number) for number, one in enumerate(SPLITS, 1) if has(one)))


class Sheets(NamedTuple):
    """Something of each of the three sheets that work on a set of scenarios, such as its title."""

    checks: str
    working: str
    answers: str


@dataclass
class Plan:
    """The checked cells of a scenario. All but the first three are blank unless it is `ready`."""

    used: Reference
    problem: Reference
    ready: Reference
    cells: dict[str, Reference]

    def __getitem__(self, name: str) -> Term:
        return self.cells[name]
