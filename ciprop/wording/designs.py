"""What an allocation or an adjustment adds to a statement."""

from collections.abc import Callable

from .._numbers import plain
from ..study import allocations
from ..study.adjustments import CLUSTERS, PILOT, Values
from ..study.allocations import Allocation
from ..study.study_types import StudyType
from ..typed.text import listed

APPROXIMATION = "The allowance is an approximation, which divides each group's counts by the design effect."

# Each completes "With ...".
ALLOCATION_PHRASES: dict[Allocation, Callable[[float, StudyType], str]] = {
    allocations.EQUAL: lambda _number, _study: "",
    allocations.BOTH: lambda _number, _study: "",
    allocations.FIXED_N1: lambda n1, study: study.fixed_at(0, n1),
    allocations.FIXED_N2: lambda n2, study: study.fixed_at(1, n2),
    allocations.RATIO: lambda r, study: study.ratio.format(plain(r)),
    allocations.PERCENT: lambda percent, study: study.share.format(plain(percent)),
    allocations.CHEAPEST: lambda cost, study: f"{study.one[0]} costing {plain(cost)} times as much as {study.one[1]}",
}


def _cluster_sentence(figures: Values, study: StudyType) -> str:
    opening = f"The sizes allow for a design effect of {plain(figures['deff'])}"
    if "icc" not in figures:
        return f"{opening}. {APPROXIMATION}"
    varying = f" on average (coefficient of variation {plain(cv)})" if (cv := figures.get("cluster_cv")) else ""
    first, second = figures["clusters1"], figures["clusters2"]
    clusters = (
        f"{first} cluster{'s' * (first > 1)} in each group"
        if first == second
        else f"{first} cluster{'s' * (first > 1)} for {study.groups[0]} and {second} for {study.groups[1]}"
    )
    return (
        f"{opening}, from clusters of {plain(figures['cluster_size'])} {'evaluable ' * bool(figures.get('dropout'))}"
        f"subjects{varying} and an intracluster correlation of {plain(figures['icc'])}. That takes {clusters}. "
        f"{APPROXIMATION}"
    )


def _pilot_sentence(figures: Values, study: StudyType) -> str:
    sources = [
        f"{size} subjects for {group}"
        for setting, group in zip(PILOT.settings, study.groups)
        if (size := figures.get(setting.name))
    ]
    return f"The assurance allows for error in the planning values, estimated from a pilot of {listed(sources, 'and')}."


ADJUSTMENT_SENTENCES = {CLUSTERS: _cluster_sentence, PILOT: _pilot_sentence}
