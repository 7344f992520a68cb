"""What a real design adds to two simple samples. Each is one declaration: its settings, checks and columns."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numbers import FIFTEEN_DIGITS, as_typed
from ..errors import InputError, mention
from ..typed.caps import MAX_SIZE
from ..typed.quantities import Quantity
from ..typed.text import listed
from .declaration import Column, Kind, Setting, column_for

Values = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Adjustment:
    settings: tuple[Setting, ...]
    columns: Callable[[Collection[str]], tuple[Column, ...]]  # from the names of the settings given
    assumption: str
    check: Callable[[Collection[str]], None] = lambda _: None
    figures: Callable[[Values, int | None, int | None], Values] = lambda _values, _n1, _n2: {}

    def is_in(self, given: Collection[str]) -> bool:
        return any(setting.name in given for setting in self.settings)


def _echoes(settings: tuple[Setting, ...], given: Collection[str]) -> tuple[Column, ...]:
    return tuple(column_for(one) for one in settings if one.name in given)


def cluster_effect(size: Any, icc: Any, variation: Any) -> Any:
    return 1 + ((1 + variation * variation) * size - 1) * icc


def design_effect(values: Values) -> float:
    if "icc" not in values:
        return float(values.get("deff", 1.0))
    return float(cluster_effect(*(as_typed(values.get(setting.name, 0.0)) for setting in _CLUSTERING)))


def _check_clusters(given: Collection[str]) -> None:
    described = [setting.name for setting in _CLUSTERING if setting.name in given]
    if "deff" in given and described:
        raise InputError(
            f"deff cannot be given together with {listed(map(mention, described), 'and')}: the clusters decide the "
            f"design effect. Give {mention('deff')} alone, or {mention('cluster_size')} and {mention('icc')}.",
            "deff",
        )
    for name in ("cluster_size", "icc") if described else ():
        if name not in given:
            raise InputError(f"{name} is required with {listed(map(mention, described), 'and')}.", name)
    if PILOT.is_in(given):
        raise InputError(
            "a pilot size cannot be given with a design effect: its sums hold for independent subjects only.", "deff"
        )


def clusters_for(subjects: Any, cluster_size: Any) -> Any:
    return np.ceil(subjects / cluster_size * (1 - FIFTEEN_DIGITS))


def _cluster_figures(values: Values, *sizes: int | None) -> Values:
    figures: dict[str, Any] = {"deff": design_effect(values)}
    for group, size in enumerate(sizes if "cluster_size" in values else (), 1):
        figures[f"clusters{group}"] = size and int(clusters_for(size, values["cluster_size"]))
    return figures


def _cluster_columns(given: Collection[str]) -> tuple[Column, ...]:
    clusters = (
        Column(f"clusters{group}", f"Clusters {group}", Kind.COUNT, f"N{group} / Cluster Size, rounded up.")
        for group in (1, 2)
        if "cluster_size" in given
    )
    deff = Column("deff", "Design Effect", Kind.TYPED, "Counts are divided by this before the interval is computed.")
    return (deff, *clusters, *_echoes(_CLUSTERING, given))


_AT_LEAST_ONE = Quantity(1, 1e6, "at least 1, and at most 1,000,000")
# fmt: off
_CLUSTERING = (
    Setting("cluster_size", "Cluster Size", "Clusters", "Evaluable subjects in a cluster, on average.",
            _AT_LEAST_ONE, ("mean cluster size", "average cluster size"), added_in="0.2"),
    Setting("icc", "ICC", "Clusters", "The intracluster correlation, from 0 to 1.",
            Quantity(0, 1, "from 0 to 1", percent_divisor=100),
            ("intracluster correlation", "intraclass correlation"), added_in="0.2"),
    Setting("cluster_cv", "Cluster CV", "Clusters", "The coefficient of variation of the clusters' sizes.",
            Quantity(0, 10, "from 0 to 10", percent_divisor=100), ("coefficient of variation",), added_in="0.2"),
)
_DEFF = Setting("deff", "Design Effect", "Clusters", "A design effect of 1 or more, in place of cluster size and ICC.",
                _AT_LEAST_ONE, added_in="0.2")
# fmt: on
CLUSTERS = Adjustment(
    settings=(*_CLUSTERING, _DEFF),
    columns=_cluster_columns,
    assumption="Each group's counts are divided by the design effect, which is an approximation.",
    check=_check_clusters,
    figures=_cluster_figures,
)


_PILOT_SIZES = tuple(
    Setting(
        f"pilot_n{group}",
        f"Pilot N{group}",
        "Pilot",
        f"The number of subjects that P{group} was estimated from. The chance of success then allows for its error.",
        Quantity(1, MAX_SIZE, "a whole number from 1 to 1,000,000,000", whole=True),
        added_in="0.2",
    )
    for group in (1, 2)
)
PILOT = Adjustment(
    settings=_PILOT_SIZES,
    columns=lambda given: _echoes(_PILOT_SIZES, given),
    assumption="For the chance of success, a proportion from a pilot has a beta distribution about its planning value.",
)

ADJUSTMENTS = (CLUSTERS, PILOT)
