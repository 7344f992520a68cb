"""The cross product of a study's series."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from .._numbers import as_typed, plain
from ..errors import InputError
from ..intervals.methods import Method
from ..study.adjustments import CLUSTERS, PILOT, design_effect
from ..study.checked_study import Study
from ..study.targets import Aim
from ..typed import choices
from ..typed.caps import MAX_PROPORTION, MAX_SIZE, MIN_PROPORTION, PROPORTION_RANGE
from ..typed.text import shown
from .split import Split


class Proportions(NamedTuple):
    """Each q is 1 - p worked in decimal, which keeps its digits when p is close to 1."""

    p1: float
    q1: float
    p2: float
    q2: float
    effect: float


@dataclass(frozen=True, slots=True)
class Scenario:
    study: Study
    method: Method
    proportions: Proportions
    given: Mapping[str, float]  # one value of each of the study's series

    @property
    def target(self) -> float | None:
        return self.given[self.study.target.name] if self.study.target else None

    @property
    def allocation_number(self) -> float | None:
        number = self.study.allocation.number
        return self.given[number.name] if number else None

    @property
    def deff(self) -> float:
        return design_effect(self.given)

    @property
    def has_design_effect(self) -> bool:
        return CLUSTERS in self.study.adjustments

    @property
    def has_pilot(self) -> bool:
        return PILOT in self.study.adjustments

    @property
    def dropout(self) -> float:
        return self.given.get("dropout", 0.0)

    @property
    def aim(self) -> Aim:
        assert self.study.target
        study = self.study
        return Aim(study.measure, study.interval, self.proportions.effect, self.given[self.study.target.name])


def scenarios_of(study: Study) -> Iterator[Scenario]:
    """Raises InputError at once if any combination is impossible."""
    name = "p1" if "p1" in study.series else "effect"
    pairs = product(study.series["p2"], study.series[name])
    proportions = {(p2, given): _proportions(study, p2, name, given) for p2, given in pairs}
    _check_groups(study)
    _check_room(study, {one.effect for one in proportions.values()})
    return (
        Scenario(study, method, proportions[given["p2"], given[name]], given)
        for method in study.methods
        for given in (dict(zip(study.series, values)) for values in product(*study.series.values()))
    )


def _proportions(study: Study, p2: float, name: str, given: float) -> Proportions:
    """The derived one is worked in decimal, so that 1.2 x 0.6 is 0.72."""
    second, typed = as_typed(p2), as_typed(given)
    first = typed if name == "p1" else study.measure.p1_of(typed, second)
    if not MIN_PROPORTION <= round(float(first), 15) <= MAX_PROPORTION:
        raise InputError(
            f"effect: got {shown(given)}, which with p2 = {shown(p2)} makes P1 = {float(first):.6g}. "
            f"P1 must be {PROPORTION_RANGE}.",
            "effect",
        )
    effect = float(study.measure.effect_of(first, second)) if name == "p1" else given
    return Proportions(float(first), float(1 - first), p2, float(1 - second), effect)


def _check_groups(study: Study) -> None:
    allocation, number = study.allocation, study.allocation.number
    if allocation.rounds_up_from is None and not study.adjustments:
        return
    deff = design_effect({name: max(values) for name, values in study.series.items()})
    split = Split.of(allocation, study.series[number.name] if number else 0, deff)
    least = split.least[0]
    reason = f", with a design effect of {plain(deff)}" * int(least > 2)
    bounds = f"Each group must be from {least:.0f} to {MAX_SIZE:,}{reason}."
    name = (number or allocation.size).name
    if study.solve_for == choices.SIZE:
        low, high = split.size_range()
        for at in np.flatnonzero((low > high) | (np.minimum(*split.groups(low)) < least))[:1]:
            raise InputError(f"{name}: got {shown(float(split.number[at]))}. {bounds}", name)
        return
    for size in study.series[allocation.size.name]:
        n1, n2 = split.groups(np.full_like(split.number, size))
        for at in np.flatnonzero((np.minimum(n1, n2) < least) | (np.maximum(n1, n2) > MAX_SIZE))[:1]:
            got = f"{shown(float(split.number[at]))}, which with {allocation.size.name} = {size}" if number else size
            raise InputError(f"{name}: got {got} makes groups of {n1[at]:.12g} and {n2[at]:.12g}. {bounds}", name)


def _check_room(study: Study, effects: set[float]) -> None:
    target = study.target
    if not (target and target.room):
        return
    values = np.array(study.series[target.name])
    for effect in sorted(effects):
        for value in values[target.room(study.measure, study.interval, effect, values) <= 0][:1].tolist():
            why = target.no_room(Aim(study.measure, study.interval, effect, value))
            raise InputError(f"{target.name}: got {shown(value)}. {why}", target.name)


def first_scenarios(study: Study) -> Iterator[Scenario]:
    """The first scenario under each of the study's methods."""
    return scenarios_of(replace(study, series={name: values[:1] for name, values in study.series.items()}))
