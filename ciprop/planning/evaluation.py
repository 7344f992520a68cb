"""A result's assurance, coverage and real type I error."""

import math
from typing import NamedTuple

from .. import facts
from .._numbers import as_shown
from ..intervals.limits import critical_value, tail_of
from ..study.adjustments import PILOT
from ..study.targets import WIDTH
from ..typed.caps import MAX_PROPORTION, MIN_PROPORTION
from .criterion import Criterion
from .scenarios import Scenario
from .sums.assurance import Sampling
from .sums.groups import MAX_COSTLY_PILOT_SPAN, MAX_PILOT_SPAN, Group


def sampling_of(scenario: Scenario, confidence: float, target: float) -> Sampling:
    study, (p1, q1, p2, q2, effect) = scenario.study, scenario.proportions
    first, second = (scenario.given.get(setting.name) for setting in PILOT.settings)
    span = MAX_COSTLY_PILOT_SPAN if scenario.method.is_costly else MAX_PILOT_SPAN
    return Sampling(
        Criterion(scenario.method, study.interval, study.target or WIDTH),
        float(critical_value(confidence, study.interval)),
        (Group(p1, q1, first, most_span=span), Group(p2, q2, second, most_span=span)),
        effect,
        target,
    )


def effective_size(size: float, deff: float) -> int:
    """Return how many independent subjects carry as much information as this group: n / deff, rounded down."""
    return math.floor(as_shown(size / deff))


def independent_sizes(scenario: Scenario, sizes: facts.Pair) -> facts.Pair:
    return effective_size(sizes[0], scenario.deff), effective_size(sizes[1], scenario.deff)


class Sample(NamedTuple):
    """A scenario with its sizes and level settled, and the width that it has as planned."""

    scenario: Scenario
    sizes: facts.Pair
    confidence: float
    width: float

    @property
    def _sampling(self) -> Sampling:
        # With no target, the question is whether the study will do as well as planned.
        target = self.scenario.target
        return sampling_of(self.scenario, self.confidence, self.width if target is None else target)

    def obstacle(self) -> facts.Fact | None:
        """Say why this sample's assurance is not summed, or return None if it is."""
        sizes = independent_sizes(self.scenario, self.sizes)
        if self.scenario.has_design_effect and not self.scenario.study.is_test:
            return facts.NotIndependent()
        sampling = self._sampling
        if sampling.summable(*sizes):
            return None
        return facts.NotSummed(sampling.pilot_span if sampling.without_pilot().summable(*sizes) else None)

    def assurance(self) -> float | None:
        if self.obstacle() or not (self.scenario.study.target or self.width > 0):
            return None
        return self._sampling.assurance(*independent_sizes(self.scenario, self.sizes))

    def power_without_pilot(self) -> float:
        return self._sampling.without_pilot().assurance(*self.sizes)

    def type1_error(self) -> float | None:
        """Return the chance of success when P2 is as planned and P1 is at the null value, or the worse of two."""
        if self.scenario.has_design_effect or not self.scenario.study.is_test:
            return None
        sampling = self._sampling.without_pilot()
        nulls = [sampling.with_p1(p1) for p1 in self.scenario.null_p1s if MIN_PROPORTION <= p1 <= MAX_PROPORTION]
        if not all(null.summable(*self.sizes) for null in nulls):
            return None
        return max((null.assurance(*self.sizes) for null in nulls), default=None)

    @property
    def nominal_error(self) -> float:
        return tail_of(self.confidence, self.scenario.study.interval)

    def coverage(self) -> float | None:
        sampling = self._sampling.without_pilot()
        if self.scenario.has_design_effect or not sampling.summable(*self.sizes):
            return None
        return sampling.coverage(*self.sizes)
