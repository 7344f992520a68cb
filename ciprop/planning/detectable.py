"""The smallest effect that given sizes can detect: the one nearest the limit whose power is the wanted one.

Power need not rise all the way from the limit, since some intervals fail again as a cell empties. So P1 walks outward
in steps too short to pass over a hump, each hump is climbed to its top, and the first crossing is then narrowed.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .. import facts
from ..intervals.counts import Floats, Indices
from ..intervals.roots import bracketed
from ..typed.caps import MAX_PROPORTION, MIN_PROPORTION
from .batch import Batch
from .evaluation import independent_sizes, sampling_of
from .scenarios import Scenario

# Power is smoothed over the standard deviation of group 1's proportion, so no hump is narrower than that.
_STEP_IN_DEVIATIONS = 0.7
# Far from both the limit and the end of the range it changes more slowly, and a step may be this share of the way.
_STEP_SHARE = 0.25
# The sums are good to about this. The answer's power is just that far above the wanted one, so it holds if fed back.
_SUM_ERROR = 1e-8
_CLIMBING_STEPS = 20
# A dip smaller than this is the sums' own noise, and no hump.
_LEAST_DIP = 1e-6
_GOLDEN = (math.sqrt(5) - 1) / 2


class _BeyondSumsError(Exception):
    pass


class _PowerCurve:
    """Power against the distance of P1 from the limit, on the arcsine scale, where a deviation is constant."""

    def __init__(self, scenario: Scenario, sizes: facts.Pair) -> None:
        limit, [at_limit] = scenario.aim.value, scenario.null_p1s
        self.scenario, self.given_sizes, self.sizes = scenario, sizes, independent_sizes(scenario, sizes)
        self.start = _angle(min(max(at_limit, MIN_PROPORTION), MAX_PROPORTION))
        end = MAX_PROPORTION if scenario.favours_more_events else MIN_PROPORTION
        self.span = _angle(end) - self.start
        self.sampling = replace(sampling_of(scenario, scenario.given["confidence"], limit), effect=scenario.aim.effect)

    def p1(self, distance: float) -> float:
        p1 = math.sin(self.start + math.copysign(distance, self.span)) ** 2
        return min(max(p1, MIN_PROPORTION), MAX_PROPORTION)

    def power(self, distance: float) -> float:
        if self.scenario.study.approximation:
            z, sizes = np.array(self.sampling.z), np.array(self.given_sizes, dtype=float)
            return float(
                Batch.of([self.scenario.with_p1(self.p1(distance))]).power_by_formula(sizes[0], sizes[1], z)[0]
            )
        sampling = self.sampling.with_p1(self.p1(distance))
        if not sampling.summable(*self.sizes):
            raise _BeyondSumsError
        return sampling.assurance(*self.sizes)

    def distances(self) -> Iterator[float]:
        deviation, length, distance = 0.5 / math.sqrt(self.sizes[0]), abs(self.span), 0.0
        while distance < length:
            yield distance
            distance += max(_STEP_IN_DEVIATIONS * deviation, _STEP_SHARE * min(distance, length - distance))
        yield length

    def summit(self, low: float, high: float) -> tuple[float, float]:
        """Find the distance and power of a hump's top, by golden sections."""
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        at_left, at_right = self.power(left), self.power(right)
        for _ in range(_CLIMBING_STEPS):
            if at_left < at_right:
                low, left, at_left = left, right, at_right
                right = low + _GOLDEN * (high - low)
                at_right = self.power(right)
            else:
                high, right, at_right = right, left, at_left
                left = high - _GOLDEN * (high - low)
                at_left = self.power(left)
        return (left, at_left) if at_left > at_right else (right, at_right)

    def crossing(self, wanted: float, short: tuple[float, float], enough: tuple[float, float]) -> float:
        """Find where power is the wanted one, between a (distance, power) that falls short and one that does not."""

        def shortfall(power: float) -> Floats:
            gap = wanted + 2 * _SUM_ERROR - power
            return np.array([0.0 if wanted <= power and gap > -_SUM_ERROR else gap])

        def equation(distances: Floats, _which: Indices) -> Floats:
            return shortfall(self.power(float(distances[0])))

        if shortfall(enough[1]) == 0:
            return enough[0]
        ends = np.array([enough[0]]), np.array([short[0]])
        return float(bracketed(equation, *ends, shortfall(enough[1]), shortfall(short[1]))[0])


def _angle(proportion: float) -> float:
    return math.asin(math.sqrt(proportion))


def detectable_p1(scenario: Scenario, sizes: facts.Pair) -> float | facts.NoAnswer:
    try:
        return _first_crossing(_PowerCurve(scenario, sizes), scenario.given["assurance"])
    except _BeyondSumsError:
        return facts.BeyondSums(None)


def _first_crossing(curve: _PowerCurve, wanted: float) -> float | facts.NoAnswer:
    walked: list[tuple[float, float]] = []
    most = 0.0
    for distance in curve.distances():
        power = curve.power(distance)
        if power >= wanted and not walked:
            return facts.PowerAtTheLimit(power)
        if power >= wanted:
            return curve.p1(curve.crossing(wanted, walked[-1], (distance, power)))
        before = walked[-2:]
        if before and before[0][1] <= before[-1][1] > power + _LEAST_DIP:
            top = curve.summit(before[0][0], distance)
            if top[1] >= wanted:
                return curve.p1(curve.crossing(wanted, before[0], top))
            most = max(most, top[1])
        walked.append((distance, power))
        most = max(most, power)
    return facts.PowerOutOfReach(most)
