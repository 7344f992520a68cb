"""A scenario's result, and its figures as the columns of a row."""

import math
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .._numbers import as_shown
from ..facts import BeyondSums, Fact, Pair
from ..study.adjustments import ADJUSTMENTS
from ..study.allocations import ALLOCATIONS, N1, N2
from ..study.settings import BY_NAME, REPEATED_LAST
from ..study.study_types import TRIAL
from ..study.targets import LIMIT, TARGETS
from .enrolment import ClusterEnrolment, enrolment, in_clusters
from .evaluation import Sample
from .scenarios import Scenario

DROPOUT_KEYS = ("dropout", "n1_enrolled", "n2_enrolled", "n_enrolled", "dropouts1", "dropouts2", "dropouts")
CLUSTER_TEST_KEYS = ("clusters1_enrolled", "clusters2_enrolled", "cluster_power")
_KEYS = (
    *("measure", "method", "interval", "confidence", "n1", "n2", "n", "target_width", "width"),
    *("p1", "p2", "effect", "lower", "upper", "notes"),
    *DROPOUT_KEYS,
    *(column.key for target in TARGETS.values() for column in (target.asked, target.achieved) if column),
    *("target_assurance", "assurance", "coverage", "study_type", "direction"),
    *(column.key for adjustment in ADJUSTMENTS for column in adjustment.columns(BY_NAME)),
    *(column.key for allocation in ALLOCATIONS.values() for column in allocation.columns),
    *("enrol_per_cluster", "enrol_in_clusters", "type1_error", "approximation", "approximate_power"),
    *CLUSTER_TEST_KEYS,
    *(setting.name for setting in REPEATED_LAST),
)
ROW_KEYS = tuple(dict.fromkeys(_KEYS))
Found = TypeVar("Found", bound=Fact)


@dataclass(slots=True)
class Result:
    """A number is None where it is unattainable, or was not computed."""

    scenario: Scenario
    number: int  # among the scenarios that were solved with it, from 1
    confidence: float | None
    n1: int | None = None
    n2: int | None = None
    lower: float | None = None
    upper: float | None = None
    width: float | None = None
    spread: float | None = None  # in the target's own terms
    assurance: float | None = None
    coverage: float | None = None
    type1_error: float | None = None
    approximate_power: float | None = None
    clusters: Pair | None = None  # to enrol
    cluster_power: float | None = None
    cost: float | None = None
    saving: float | None = None
    facts: list[Fact] = field(default_factory=list)
    with_chance: "Result | None" = None  # kept by `grid.evaluated`
    for_the_t_test: "Result | None" = None  # the same plan at the effect that a t test on its clusters can detect
    _row: dict[str, Any] | None = None

    @property
    def attained(self) -> bool:
        return self.lower is not None

    @property
    def is_unattainable(self) -> bool:
        """Say whether no answer exists, as opposed to one that lies beyond what ciprop can sum."""
        return not self.attained and not isinstance(self.facts[0], BeyondSums)

    @property
    def as_quoted(self) -> "Result":
        """Return the result that a person is told. It differs only for the detectable effect of a cluster trial."""
        return self.for_the_t_test or self

    @property
    def sample(self) -> Sample:
        assert self.n1 and self.n2 and self.confidence and self.width is not None
        return Sample(self.scenario, (self.n1, self.n2), self.confidence, self.width)

    @property
    def planned_chance(self) -> float | None:
        """Return the chance that the plan rests on: a t test's on its clusters, a formula's, or else the assurance."""
        if self.scenario.study.is_cluster_test:
            return self.cluster_power
        return self.assurance if self.approximate_power is None else self.approximate_power

    def fact(self, kind: type[Found]) -> Found | None:
        return next((fact for fact in self.facts if isinstance(fact, kind)), None)

    @property
    def in_clusters(self) -> ClusterEnrolment | None:
        scenario, given = self.scenario, self.scenario.given
        if not (self.n1 and self.n2 and self.clusters):
            return None
        fixed = scenario.study.allocation.fixed
        first, second = (scenario.study.solve_for.sizes_are_given or fixed is group for group in (N1, N2))
        clustering = given["cluster_size"], given.get("cluster_cv", 0.0), scenario.dropout
        return in_clusters(self.clusters, (self.n1, self.n2), (first, second), *clustering)

    @property
    def evaluable(self) -> tuple[float, float]:
        """Return the subjects who will be analysed in each group, which whole clusters may make more than N1 and N2."""
        assert self.n1 and self.n2
        first, second = clustered.evaluable if (clustered := self.in_clusters) else (self.n1, self.n2)
        return float(first), float(second)

    @property
    def enrolled(self) -> Pair | None:
        """Return the subjects to enrol in each group."""
        if "cluster_size" in self.scenario.given:
            return (clustered := self.in_clusters) and (int(clustered.subjects[0]), int(clustered.subjects[1]))
        dropout = self.scenario.dropout
        return (enrolment(self.n1, dropout), enrolment(self.n2, dropout)) if self.n1 and self.n2 else None

    @property
    def row(self) -> dict[str, Any]:
        """The figure of every output column. It is made once, so read it only when the result is complete."""
        if self._row is None:
            self._row = self._columns()
        return self._row

    def _columns(self) -> dict[str, Any]:
        scenario, n1, n2 = self.scenario, self.n1, self.n2
        study, given, proportions, target = scenario.study, scenario.given, scenario.proportions, scenario.study.target
        has_effect = not math.isnan(proportions.effect)
        row: dict[str, Any] = {
            "measure": study.measure.key,
            "method": scenario.method.key,
            "interval": study.interval,
            "confidence": self.confidence,
            "n1": n1,
            "n2": n2,
            "n": n1 and n2 and n1 + n2,
            "target_width": target.allowed_width(scenario.aim)
            if target and math.isfinite(scenario.aim.effect)
            else None,
            "width": self.width,
            "p1": proportions.p1 if has_effect else None,
            "p2": proportions.p2,
            "effect": proportions.effect if has_effect else None,
            "lower": self.lower,
            "upper": self.upper,
            "notes": None,  # holds the place of the facts in words
        }
        if "dropout" in given:
            row.update(_enrolment(given["dropout"], n1, n2))
        if target:
            row[target.asked.key] = given[target.name]
        if target and target.signed:
            row[LIMIT.asked.key] = scenario.target
        if target and target.achieved:
            row[target.achieved.key] = self.spread
        if "assurance" in given:
            row["target_assurance"] = given["assurance"]
        if study.evaluate:
            row.update(assurance=self.assurance, coverage=self.coverage)
        if study.kind is not TRIAL:
            row["study_type"] = study.kind.option.key
        if study.direction:
            row["direction"] = study.direction
        for adjustment in study.adjustments:
            figures = {**given, **adjustment.figures(given, n1, n2)}
            row.update((column.key, figures[column.key]) for column in adjustment.columns(given))
        for column in study.allocation.columns:
            row[column.key] = given[column.key] if column.key in given else getattr(self, column.key)
        if "cluster_size" in given:
            in_each = self.in_clusters and as_shown(float(self.in_clusters.in_each))
            row["enrol_per_cluster"] = int(in_each) if in_each and in_each.is_integer() else in_each
            row["enrol_in_clusters"] = self.enrolled and sum(self.enrolled)
        if study.evaluate and study.is_test:
            row["type1_error"] = self.type1_error
        if study.approximation:
            row.update(approximation=study.approximation.key, approximate_power=self.approximate_power)
        if study.evaluate and study.is_cluster_test:
            row.update(zip(CLUSTER_TEST_KEYS, (*(self.clusters or (None, None)), self.cluster_power)))
        for setting in REPEATED_LAST:
            if (value := given.get(setting.name, study.chosen.get(setting.name))) is not None:
                row[setting.name] = value
        return row


def _enrolment(rate: float, n1: int | None, n2: int | None) -> dict[str, Any]:
    if n1 is None or n2 is None:
        return {**dict.fromkeys(DROPOUT_KEYS), "dropout": rate}
    first, second = enrolment(n1, rate), enrolment(n2, rate)
    total = first + second
    return dict(zip(DROPOUT_KEYS, (rate, first, second, total, first - n1, second - n2, total - n1 - n2)))
