"""The hint beside a setting's cell. It is the setting's own help, unless that is too long or names flags and keys."""

from ..study.declaration import Setting
from ..study.targets import FOLD

_MEASURES = "Ratio is the risk ratio, and Difference the risk difference."
_HINTS = {
    "measure": _MEASURES,
    "solve_for": "What to find.",
    "cost_ratio": "With Group Allocation set to Cheapest: what a subject of group 1 costs, in subjects of group 2.",
    "half_width": "In place of Width, for a difference or vaccine efficacy: the margin of error.",
    "interval": "Both limits, or one alone.",
    "method": "How the interval is computed. For several, type them with commas.",
}
# A live planner has one line for each.
_SHORT_HINTS = {
    "measure": _MEASURES,
    "study_type": "A trial, a cohort study or a case-control study.",
    "input_type": "Which of the two describes the first group.",
    "p1": "As 0.6, 60% or =48/80.",
    "n1": "To solve for the other group, the width, power or effect.",
    "n2": "To solve for the other group, the width, power or effect.",
    "n": "Both groups, to be split by R or the percent.",
    "cost_ratio": "What a subject of group 1 costs, in subjects of group 2.",
    FOLD.name: "For an odds ratio or a risk ratio.",
    "limit": "A value that the interval must lie clear of.",
    "half_width": "The margin of error of a difference or a vaccine efficacy.",
    "relative_precision": "The lower limit is within this share of the estimate.",
    "equivalence": "The interval lies within ± this, or for a ratio 1/this to this.",
    "power": "Such as 0.8. With no target, the test is of superiority.",
    "alpha": "The test's level. Clear the confidence level to use it.",
    "alpha_sides": "The sides that alpha has, whatever the test.",
    "approximation": "To match a calculator. Left blank, the power is exact.",
    "confidence": "In place of alpha. Clear alpha and its sides to use it.",
    "assurance": "The wanted chance of meeting a width. A test takes a power.",
    "width": "Upper limit minus lower limit.",
    "interval": "Both limits of the interval, or one alone.",
    "method": "The interval, and so the test. Farrington and Manning's is Pearson's chi-square.",
    "noninferiority": "How much worse the first group may be. Give the direction.",
    "direction": "Whether higher or lower values favour the first group.",
    "deff": "1 or more, in place of the cluster size and ICC.",
    "pilot_n1": "The chance of success then allows for the error in P1.",
    "pilot_n2": "The chance of success then allows for the error in P2.",
}


def hint_for(setting: Setting) -> str:
    return _HINTS.get(setting.name, setting.help)


def short_hint_for(setting: Setting) -> str:
    return _SHORT_HINTS.get(setting.name, setting.help)
