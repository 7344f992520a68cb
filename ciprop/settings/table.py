"""The table of settings. Flags, file keys, the Design sheet, help and docs all come from it."""

from dataclasses import dataclass

from ..errors import InputError
from ..intervals.limits import TWO_SIDED
from ..intervals.methods import DEFAULT_METHOD
from . import choices, quantities
from .choices import Choice, Option
from .quantities import Quantity
from .text import folded, nearest, shown


@dataclass(frozen=True)
class Setting:
    name: str
    label: str
    group: str
    help: str
    kind: Quantity | Choice | None = None
    aliases: tuple[str, ...] = ()
    default: str = ""
    for_difference: Quantity | None = None  # replaces `kind` when the measure is the difference
    design_only: bool = False  # picks which cells of a Design sheet are read


DEFAULT_CONFIDENCE = 0.95

EQUAL, FIXED_N1, FIXED_N2, BOTH, RATIO, PERCENT = "equal", "n1", "n2", "both", "r", "percent1"
ALLOCATION = Choice(
    Option(EQUAL, "Equal (N1 = N2)", ("equal groups",)),
    Option(FIXED_N1, "Enter N1, solve for N2", ("fixed n1",)),
    Option(FIXED_N2, "Enter N2, solve for N1", ("fixed n2",)),
    Option(BOTH, "Enter N1 and N2", ("n1 and n2", "enter n1 and n2 individually")),
    Option(RATIO, "Ratio (R = N2/N1)", ("ratio",)),
    Option(PERCENT, "Percent in Group 1", ("percent",)),
)
INPUT_TYPE = Choice(
    Option("effect", "Effect", ("odds ratio", "odds ratios", "ratio", "ratios", "difference", "differences")),
    Option("p1", "P1", ("proportion", "proportions")),
)

# fmt: off
SETTINGS = (
    Setting("title", "Title", "Study", "A heading for the report."),
    Setting("measure", "Measure", "Study", "What the interval is for: odds ratio (or), ratio (rr) or difference (rd).",
            choices.MEASURE, ("effect measure",)),
    Setting("solve_for", "Solve For", "Solve For", "What to find: size, width or confidence.", choices.SOLVE_FOR),
    Setting("method", "Method", "Method", "How the interval is computed: one name, several with commas, or all.",
            aliases=("confidence interval formula", "formula"), default=DEFAULT_METHOD),
    Setting("interval", "Interval Type", "Interval Type", "two-sided, or a lower or upper limit alone.",
            choices.INTERVAL, default=TWO_SIDED),
    Setting("confidence", "Confidence Level", "Confidence", "The confidence level, as 0.95 or 95%.",
            quantities.CONFIDENCE, ("conf", "conf level"), default=str(DEFAULT_CONFIDENCE)),
    Setting("allocation", "Group Allocation", "Group Allocation", "How subjects are shared between the groups.",
            ALLOCATION, design_only=True),
    Setting("n1", "N1", "Group Allocation", "Subjects in group 1 (treatment).", quantities.SIZE),
    Setting("n2", "N2", "Group Allocation", "Subjects in group 2 (control).", quantities.SIZE),
    Setting("n", "N (Total)", "Group Allocation", "Subjects in both groups, to be split by the percent in group 1.",
            quantities.TOTAL, ("total n", "total sample size")),
    Setting("r", "R (N2/N1)", "Group Allocation", "The ratio of group sizes: N2 is R times N1, rounded up.",
            quantities.POSITIVE, ("allocation ratio",)),
    Setting("percent1", "Percent in Group 1", "Group Allocation", "Group 1's share of all subjects, between 0 and 100.",
            quantities.PERCENT),
    Setting("width", "Width", "Precision",
            "Target width: upper minus lower limit, or the distance from the effect to a one-sided limit.",
            quantities.POSITIVE,
            ("target width", "distance", "target distance", "ci width", "confidence interval width"),
            for_difference=quantities.DIFFERENCE_WIDTH),
    Setting("fold", "Fold", "Precision", "In place of a width: the target for upper limit over lower limit.",
            quantities.FOLD, ("target fold",)),
    Setting("limit", "Limit", "Precision", "In place of a width: a value that a one-sided limit must clear.",
            quantities.POSITIVE, ("target limit",), for_difference=quantities.DIFFERENCE),
    Setting("assurance", "Assurance", "Precision",
            "The wanted chance that the real study meets the target, such as 0.8. Without it, expect about a half.",
            quantities.ASSURANCE, ("target assurance",)),
    Setting("evaluate", "Evaluate", "Precision", "Add each scenario's assurance and coverage.",
            choices.YES_NO, default="false"),
    Setting("input_type", "Input Type", "Proportions", "Whether group 1 is described by the effect or by P1.",
            INPUT_TYPE, design_only=True),
    Setting("effect", "Effect", "Proportions",
            "The expected odds ratio, ratio or difference of group 1 against group 2.",
            quantities.POSITIVE, for_difference=quantities.DIFFERENCE),
    Setting("p1", "P1", "Proportions", "The expected proportion in group 1, from 0.0001 to 0.9999.",
            quantities.PROPORTION, ("proportion group 1",)),
    Setting("p2", "P2", "Proportions", "The expected proportion in group 2, from 0.0001 to 0.9999.",
            quantities.PROPORTION, ("proportion group 2",)),
    Setting("dropout", "Dropout Rate", "Dropout", "The share of subjects expected to be lost, as 0.2 or 20%.",
            quantities.DROPOUT),
)
# fmt: on
BY_NAME = {setting.name: setting for setting in SETTINGS}
PUBLIC_SETTINGS = tuple(setting for setting in SETTINGS if not setting.design_only)
_BY_ANY_NAME = {name: setting for setting in SETTINGS for name in (setting.name, setting.label, *setting.aliases)}
_BY_FOLDED = {folded(name): setting for name, setting in _BY_ANY_NAME.items()}


def find_setting(name: str) -> Setting | None:
    return _BY_FOLDED.get(folded(name))


def nearest_setting(name: str, cutoff: float = 0.6) -> Setting | None:
    close = nearest(name, _BY_ANY_NAME, cutoff)
    return _BY_ANY_NAME[close] if close else None


def setting_named(name: object) -> Setting:
    if setting := find_setting(str(name)):
        return setting
    close = nearest_setting(str(name))
    names = ", ".join(setting.name for setting in PUBLIC_SETTINGS)
    hint = f"Did you mean '{close.name}'?" if close else f"The settings are {names}."
    raise InputError(f"unknown setting {shown(name)}. {hint}")
