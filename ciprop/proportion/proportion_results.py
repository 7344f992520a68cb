"""Solving the scenarios of a plan for one proportion."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..errors import Unattainable
from ..planning.enrolment import ClusterEnrolment, enrolment, in_clusters
from ..study.adjustments import clusters_for
from ..study.targets import Bounds, width
from ..typed.caps import MAX_SIZE
from . import binomial_power
from .binomial_limits import EXACT, WALD
from .binomial_power import FORMULAS, TOO_LARGE, at_least
from .proportion_settings import Design, Scenario
from .survey import Survey, margins_in_a_width, planned_limits, sizes_for, textbook_size


class Rule(NamedTuple):
    """What a test comes to at one size."""

    critical_count: int | None  # None if no count of events succeeds
    power: float
    type1_error: float
    approximate_power: float | None


@dataclass(frozen=True)
class Result:
    scenario: Scenario
    n: int = 0  # 0 if there is none, and `why_none` then says why
    lower: float = math.nan
    upper: float = math.nan
    rule: Rule | None = None
    first_n: int | None = None
    why_none: str = ""

    @property
    def width(self) -> float:
        return float(width(Bounds(self.scenario.interval, self.scenario.given["p"], self.lower, self.upper)))  # type: ignore[arg-type]

    @property
    def half_width(self) -> float:
        return self.width / margins_in_a_width(self.scenario.interval)

    @property
    def clusters(self) -> int | None:
        size = self.scenario.given.get("cluster_size")
        return None if size is None else int(clusters_for(self.n, size))

    @property
    def in_clusters(self) -> ClusterEnrolment | None:
        """Its clusters, which are filled as those of two groups are. The second group is empty."""
        if not self.clusters:
            return None
        given = self.scenario.given
        clustering = given["cluster_size"], given.get("cluster_cv", 0), given.get("dropout", 0)
        return in_clusters((self.clusters, 0), (self.n, 0), ("n" in given, False), *clustering)

    @property
    def n_enrolled(self) -> int | None:
        """The number that leaves n after dropout, or None if the population does not have so many."""
        number: int = enrolment(self.n, self.scenario.given.get("dropout", 0))
        return number if number <= self.scenario.survey.population else None

    @property
    def enrolled(self) -> int | None:
        """The number to enrol, in whole clusters if there are any, as far as the population goes."""
        if self.n_enrolled and (clustered := self.in_clusters):
            return int(min(clustered.subjects[0], self.scenario.survey.population))
        return self.n_enrolled

    @property
    def calculators_size(self) -> int | None:
        """The size by the textbook's formula, where one was sought by another method."""
        scenario = self.scenario
        if scenario.is_test or "n" in scenario.given or scenario.method == WALD or scenario.given["p"] in (0, 1):
            return None
        return int(textbook_size(scenario.survey, scenario.allowed_width / margins_in_a_width(scenario.interval)))


def solve(design: Design, advance: Callable[[int], None] = lambda _: None) -> list[Result]:
    results = []
    for _, alike in groupby(design.scenarios(), lambda scenario: scenario.method):
        for result in map(_tested, alike) if "limit" in design.series else _estimated(list(alike)):
            results.append(result)
            advance(1)
    return results


def _estimated(scenarios: Sequence[Scenario]) -> Iterator[Result]:
    """Solve scenarios that differ only in their numbers, all at once."""
    method, interval = scenarios[0].method, scenarios[0].interval
    surveys = Survey(*np.array([scenario.survey for scenario in scenarios], dtype=float).T)
    if "n" in scenarios[0].given:
        sizes = np.array([scenario.given["n"] for scenario in scenarios], dtype=float)
    else:
        sizes = sizes_for(method, surveys, np.array([scenario.allowed_width for scenario in scenarios]), interval)
    lower, upper = np.broadcast_arrays(*planned_limits(method, surveys, sizes, interval))
    for scenario, n, *ends in zip(scenarios, sizes.tolist(), lower.tolist(), upper.tolist()):
        yield Result(scenario, why_none=TOO_LARGE) if math.isnan(n) else Result(scenario, int(n), *ends)


def _tested(scenario: Scenario) -> Result:
    try:
        n, first_n = _sizes_of_test(scenario)
    except Unattainable as why:
        return Result(scenario, why_none=str(why))
    lower, upper = map(float, planned_limits(scenario.method, scenario.survey, n, scenario.interval))
    return Result(scenario, n, lower, upper, rule_at(scenario, n), first_n)


def _sizes_of_test(scenario: Scenario) -> tuple[int, int | None]:
    """Give the study's size and, for the exact test, the first size that has the power."""
    if "n" in scenario.given:
        return int(scenario.given["n"]), None
    if scenario.approximation:
        if (n := FORMULAS[scenario.approximation].size(scenario.test, scenario.given["power"])) > MAX_SIZE:
            raise Unattainable(TOO_LARGE)
        return int(n), None
    sizes = binomial_power.exact_sizes(scenario.method, scenario.test, scenario.given["power"])
    return sizes.lasting, sizes.first if scenario.method == EXACT else None


def rule_at(scenario: Scenario, n: int) -> Rule:
    test, formula = scenario.test, FORMULAS.get(scenario.approximation or "")
    needed = int(binomial_power.needed(scenario.method, test, n))
    events = needed if scenario.given["p"] > scenario.given["limit"] else n - needed
    return Rule(
        critical_count=events if needed <= n else None,
        power=float(at_least(needed, n, test.planned)),
        type1_error=float(at_least(needed, n, test.null)),
        approximate_power=float(formula.power(test, n)) if formula else None,
    )
