"""What a planner calls each setting. The words follow the measure and the study type."""

from collections.abc import Mapping

from ..errors import ANY_TARGET, InputError, Mention
from ..intervals.measures import Measure
from ..study.settings import BY_NAME
from ..study.study_types import TRIAL, StudyType
from ..study.targets import FOLD, WIDTH
from . import digits
from .vocabulary import group_names

# A standalone planner's two cells for a target, and the captions of the answer's two sizes.
TARGET_TYPE, TARGET = "target_type", "target"
ANSWER_N1, ANSWER_N2 = "answer_n1", "answer_n2"
NO_ANSWER = "No answer yet"
ASSUMES_A_BENEFIT = "assumes a benefit, so fewer subjects are needed. Non-inferiority usually assumes none."


_ALWAYS = {
    TARGET_TYPE: "Target type",
    TARGET: "Target value",
    "interval": "Sides",
    "width": "Target width of the interval",
    "half_width": "Target half-width",
    FOLD.name: "Target fold (upper / lower limit)",
    "limit": "Target limit to clear",
    "relative_precision": "Target relative precision",
    "assurance": "Assurance of meeting the target",
    "power": "Power wanted",
    "alpha": "Alpha",
    "direction": "Better direction",
    "approximation": "Formula for power",
    "evaluate": "Show the chance and coverage",
    "input_type": "Use the effect or P1",
    "n": "Given total (N)",
    "cluster_size": "Cluster size, after dropout",
    "icc": "Intracluster correlation (ICC)",
    "cluster_cv": "Variation in cluster size (CV)",
}


def default_title(measure: Measure | None) -> str:
    if measure is None:
        return "Sample size"
    return f"Sample size for {measure.noun if measure.one_minus else measure.with_article}"


def planner_labels(measure: Measure | None, kind: StudyType) -> dict[str, str]:
    """Give each setting's label, by its name. `measure` is None while its cell holds something unknown."""
    return {name: setting.label.capitalize() for name, setting in BY_NAME.items()} | _ALWAYS | _following(measure, kind)


def _following(measure: Measure | None, kind: StudyType) -> dict[str, str]:
    names = group_names(kind, measure)
    (first, second), proportion = names.in_labels, names.proportion_label
    return {
        "effect": f"Expected {measure.noun if measure else 'effect'}",
        "p1": f"{proportion.format(first)} (P1)",
        "p2": f"{proportion.format(second)} (P2)",
        "n1": f"Given number of {first} (N1)",
        "n2": f"Given number of {second} (N2)",
        "r": f"{second.capitalize()} for each {names.one_of_first} (R)",
        "percent1": f"Percent who are {first}",
        "pilot_n1": f"{first.capitalize()} in the pilot",
        "pilot_n2": f"{second.capitalize()} in the pilot",
        ANSWER_N1: f"{first.capitalize()} (N1)",
        ANSWER_N2: f"{second.capitalize()} (N2)",
    }


def counts_labels(kind: StudyType) -> dict[str, str]:
    """Give the labels of a finished study's form, and the captions of its two proportions."""
    names = group_names(kind)
    labels = {"confidence": "Confidence level", "study_type": "Study type", "measure": "Measure to report"}
    labels["null"] = "Margin or value to test (if any)"
    for at, group in enumerate(names.in_labels, 1):
        labels[f"x{at}"] = f"{names.events_label.format(group)} (X{at})"
        labels[f"n{at}"] = f"Total {group} (N{at})"
        labels[f"p{at}"] = group.capitalize()
    return labels


# The labels that change with the measure or the study type.
FOLLOWING = tuple(_following(None, TRIAL))


# One of these under 1% may be a slip, as when a cell adds a percent sign to a typed 0.3.
SHARES, LEAST_USUAL_SHARE = ("p1", "p2", "dropout", "power"), 0.01


def under_one_percent(cell: str, share: digits.Number) -> str:
    meant = digits.percentage(100 * share)
    return f"{cell} is only {digits.percentage(share)}. If you meant {meant}, type {meant}."


def quoted(label: str) -> str:
    """How a message names a cell. The cell looks for just this in the message, and changes colour."""
    return f"“{label}”"


def slip_in_labels(error: InputError, labels: Mapping[str, str]) -> str:
    """Word an error with each of its settings called by its label."""

    def label_for(one: Mention) -> str:
        if one.setting == ANY_TARGET:
            return f"{quoted(labels[WIDTH.name])}, or another target from those below"
        return quoted(labels[one.setting]) if one.setting in labels else one.words

    words = " ".join(error.worded(label_for).split())
    if error.setting and error.setting in labels and (label := quoted(labels[error.setting])) not in words:
        return f"{label}: {words}"
    return words[:1].upper() + words[1:]
