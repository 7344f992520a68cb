"""The line that heads a printed page, and says what its figures are of."""

from collections.abc import Iterable, Sequence

from ..intervals.measures import Measure
from ..intervals.methods import Method
from ..study.checked_study import Study
from ..wording import digits, questions
from .columns import ASSURANCE, result_columns

_MOST_NAMED = 3


def heading_of(
    measures: Iterable[Measure], methods: Sequence[Method], levels: Sequence[float], intervals: Iterable[str]
) -> str:
    labels = dict.fromkeys(method.name_and_label for method in methods)
    names = labels if len(labels) <= _MOST_NAMED else dict.fromkeys(method.key for method in methods)
    parts = (
        ", ".join(dict.fromkeys(measure.name for measure in measures)),
        f"method: {', '.join(names)}",
        f"{questions.span(levels, digits.percentage)} confidence" if levels else "confidence level solved for",
        questions.sides(intervals),
    )
    return "; ".join(parts)


def heading(studies: Sequence[Study], explains_columns: bool = False) -> str:
    measures, intervals = zip(*((study.measure, study.interval) for study in studies))
    levels = [level for study in studies for level in study.series.get("confidence", ())]
    said = heading_of(measures, [method for study in studies for method in study.methods], levels, intervals)
    if all(study.is_cluster_test for study in studies):
        said += "; analysed by a t test on the clusters"
    is_power = any(one.label == ASSURANCE.label for one in result_columns(studies)) and all(
        one.is_test for one in studies
    )
    return f"{said}; Assurance is the power" if explains_columns and is_power else said
