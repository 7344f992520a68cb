"""The planner's input columns, and what they may hold."""

from typing import NamedTuple

from ciprop.intervals.limits import LOWER, TWO_SIDED, UPPER
from ciprop.intervals.measures import MEASURES, Measure
from ciprop.study.adjustments import CLUSTERS
from ciprop.study.checked_study import Study
from ciprop.study.settings import BY_NAME
from ciprop.study.study_types import STUDY_TYPES, StudyType
from ciprop.study.targets import TARGETS, Target
from ciprop.typed import choices
from ciprop.typed.choices import Option
from ciprop.wording.labels import TARGET, TARGET_TYPE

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


def targets_of(measure: Measure) -> list[Target]:
    """List the targets that a planner can read. Its tests are not offered, but a stored file may hold one."""
    return [target for target in TARGETS.values() if not (target.signed or target.refusal(measure, TWO_SIDED))]


def kinds_for(study: Study) -> list[StudyType]:
    """The types of study that share this one's measure, with the default first."""
    return [kind for kind in STUDY_TYPES.values() if study.measure in (kind.measures or MEASURES).values()]


class ModelSheets(NamedTuple):
    """The titles, or the descriptions, of the three sheets that check, search and answer a set of scenarios."""

    checks: str
    working: str
    answers: str
