"""The table of settings. Flags, file keys, the Design sheet, help and docs all come from it."""

from collections.abc import Collection

from ..intervals.limits import TWO_SIDED
from ..intervals.methods import DEFAULT_METHOD
from ..typed import choices, quantities
from ..typed.choices import Choice, Option
from ..typed.text import folded
from . import allocations, unknowns
from .adjustments import ADJUSTMENTS
from .declaration import Pace, Setting
from .manual_labels import MANUAL_LABELS
from .power import ALPHA, ALPHA_SIDES, APPROXIMATION, DIRECTION, POWER
from .study_types import STUDY_TYPE, TRIAL
from .targets import TARGETS

DEFAULT_CONFIDENCE = 0.95

INPUT_TYPE = Choice(
    Option("effect", "Effect", ("odds ratio", "odds ratios", "ratio", "ratios", "difference", "differences")),
    Option("p1", "P1", ("proportion", "proportions")),
)
# What most people need.
COMMON_GROUPS = (
    *("Study", "Solve For", "Method", "Interval Type", "Confidence"),
    *(allocations.GROUP, "Precision", "Proportions", "Dropout"),
)

# fmt: off
_DECLARED = (
    Setting("title", "Title", "Study", "A heading for the report."),
    Setting("measure", "Measure", "Study",
            "What the interval is for: odds ratio (or), risk ratio or relative risk (rr), risk difference (rd) or "
            "vaccine efficacy (ve).",
            choices.MEASURE, ("effect measure",)),
    Setting("solve_for", "Solve For", "Solve For", "What to find: size, width, confidence, power or effect.",
            unknowns.SOLVE_FOR),
    Setting("method", "Method", "Method", "How the interval is computed: one name, several with commas, or all.",
            aliases=("confidence interval formula", "formula"), default=DEFAULT_METHOD),
    Setting("interval", "Interval Type", "Interval Type", "two-sided, or a lower or upper limit alone.",
            choices.INTERVAL, default=TWO_SIDED),
    Setting("confidence", "Confidence Level", "Confidence", "The confidence level, as 0.95 or 95%.",
            quantities.CONFIDENCE, ("conf", "conf level"), default=str(DEFAULT_CONFIDENCE), pace=Pace.LEVEL),
    Setting("allocation", "Group Allocation", allocations.GROUP, "How subjects are shared between the groups.",
            allocations.ALLOCATION, picks_inputs=True),
    POWER,
    ALPHA,
    *(target.setting for target in TARGETS.values()),
    Setting("assurance", "Assurance", "Precision",
            "For a width or other precision: the wanted chance that the real study meets it, such as 0.8.",
            quantities.ASSURANCE, ("target assurance",), pace=Pace.CHANCE),
    Setting("evaluate", "Evaluate", "Precision", "Add each scenario's chance of success, and its coverage.",
            choices.YES_NO, default="false"),
    Setting("input_type", "Input Type", "Proportions", "Whether group 1 is described by the effect or by P1.",
            INPUT_TYPE, picks_inputs=True),
    Setting("effect", "Effect", "Proportions",
            "The expected odds ratio, ratio, difference or efficacy of group 1 against group 2.",
            quantities.POSITIVE, by_measure={"rd": quantities.DIFFERENCE, "ve": quantities.EFFICACY},
            pace=Pace.GROUP_1),
    Setting("p1", "P1", "Proportions", "The expected proportion in group 1, as 0.6, 60% or 48/80.",
            quantities.PROPORTION, ("proportion group 1",), pace=Pace.GROUP_1),
    Setting("p2", "P2", "Proportions", "The expected proportion in group 2, as 0.6, 60% or 48/80.",
            quantities.PROPORTION, ("proportion group 2",), pace=Pace.GROUP_2),
    Setting("dropout", "Dropout Rate", "Dropout", "The share of subjects expected to be lost, as 0.2 or 20%.",
            quantities.DROPOUT, pace=Pace.DROPOUT),
    Setting("study_type", "Study Type", "Study Type",
            "trial, cohort or case-control. In the last, group 1 is the cases and P2 the exposed share of controls.",
            STUDY_TYPE, default=TRIAL.option.key, added_in="0.2"),
    *(setting for adjustment in ADJUSTMENTS for setting in adjustment.settings),
    *allocations.SIZE_SETTINGS,
    DIRECTION,
    ALPHA_SIDES,
    APPROXIMATION,
)
# fmt: on
_GROUPS = list(dict.fromkeys([*COMMON_GROUPS, *(setting.group for setting in _DECLARED)]))
# A release's settings follow all earlier ones, whose rows of Design users' formulas may point at.
SETTINGS = tuple(sorted(_DECLARED, key=lambda setting: (setting.release, _GROUPS.index(setting.group))))
BY_NAME = {setting.name: setting for setting in SETTINGS}
_NUMERIC = (setting for setting in SETTINGS if isinstance(setting.kind, quantities.Quantity))
SERIES_ORDER = tuple(setting.name for setting in sorted(_NUMERIC, key=lambda setting: setting.pace))
# The columns for the settings up to this release are laid out in planning/results.py. A later setting needs no more
# than its declaration: a row that was given it repeats it, last.
_LAID_OUT_UP_TO = (0, 4)
REPEATED_LAST = tuple(setting for setting in SETTINGS if setting.release > _LAID_OUT_UP_TO)
PUBLIC_SETTINGS = tuple(setting for setting in SETTINGS if not setting.picks_inputs)
SETTING_NAMES = ", ".join(setting.name for setting in PUBLIC_SETTINGS)
NAMES = {name: setting for setting in SETTINGS for name in (setting.name, setting.label, *setting.aliases)}
_BY_FOLDED = {key: BY_NAME[label.setting] for key, label in MANUAL_LABELS.items()} | {
    folded(name): setting for name, setting in NAMES.items()
}


def find_setting(name: str) -> Setting | None:
    return _BY_FOLDED.get(folded(name))


def replaced_by(names: Collection[str]) -> set[str]:
    """The other ways to give the same settings, which a flag overrides too."""
    pairs = [{setting.name, setting.stands_for} for setting in SETTINGS if setting.stands_for]
    return {other for pair in pairs if not pair.isdisjoint(names) for other in pair.difference(names)}
