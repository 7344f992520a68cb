"""The cross product of a study's series."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..intervals.limits import LOWER
from ..intervals.methods import Method
from ..settings import choices
from ..settings.caps import MAX_PROPORTION, MAX_SIZE, MIN_PROPORTION, MIN_SIZE
from ..settings.design import ALLOCATION_INPUTS
from ..settings.study import Study
from ..settings.text import shown
from .allocation import Allocation, split

_NOT_GIVEN = (float("nan"),)


class Scenario(NamedTuple):
    """One row's inputs. A number that was not given is NaN."""

    study: Study
    method: Method
    confidence: float
    p2: float
    p1: float
    effect: float
    size: float  # N1, or N when split by percent
    parameter: float  # the allocation's own number: the other or fixed group, R, or the percent
    dropout: float
    assurance: float
    target: float

    def value_of(self, name: str) -> float:
        """The value that one of the study's series has here."""
        size, parameter = _size_settings(self.study)
        field = {size: "size", parameter: "parameter", self.study.target: "target"}.get(name, name)
        return float(getattr(self, field))


def _size_settings(study: Study) -> tuple[str | None, str | None]:
    sizes_given = study.solve_for != choices.SIZE
    names = [
        *([] if sizes_given else [None]),
        *(ALLOCATION_INPUTS[study.allocation][sizes_given] or ()),
        None,
    ]
    return names[0], names[1]


def scenarios_of(study: Study) -> Iterator[Scenario]:
    """Raises InputError at once if any combination is impossible."""

    def series(name: str | None) -> tuple[float, ...]:
        return study.series.get(name or "", _NOT_GIVEN)

    proportions = _proportions(study)
    size, parameter = _size_settings(study)
    _check_groups(study, size, parameter)
    if study.target == "limit":
        _check_limits(study, [effect for _, _, effect in proportions])
    rest = [series(name) for name in (size, parameter, "dropout", "assurance", study.target)]
    return (
        Scenario(study, method, confidence, *group, *others)
        for method, confidence, group in product(study.methods, series("confidence"), proportions)
        for others in product(*rest)
    )


def _proportions(study: Study) -> list[tuple[float, float, float]]:
    """(P2, P1, effect), the derived one worked in decimal so that 1.2 x 0.6 is 0.72."""
    measure = study.measure
    name = "p1" if "p1" in study.series else "effect"
    p2s, givens = ([(value, Decimal(repr(value))) for value in study.series[key]] for key in ("p2", name))
    found = []
    for (p2, exact_p2), (given, exact) in product(p2s, givens):
        if name == "p1":
            found.append((p2, given, float(measure.effect_of(exact, exact_p2))))
            continue
        p1 = float(measure.p1_of(exact, exact_p2))
        if not MIN_PROPORTION <= round(p1, 15) <= MAX_PROPORTION:
            raise InputError(
                f"effect: got {shown(given)}, which with p2 = {shown(p2)} makes P1 = {p1:.6g}. "
                "P1 must be from 0.0001 to 0.9999.",
                "effect",
            )
        found.append((p2, p1, given))
    return found


def _check_groups(study: Study, size: str | None, parameter: str | None) -> None:
    if parameter not in ("r", "percent1"):
        return
    values = np.array(study.series[parameter])
    bounds = "Each group must be from 2 to 1,000,000,000."
    if size is None:
        low, high = Allocation(study.allocation, values).size_range()
        if (low > high).any():
            raise InputError(f"{parameter}: got {shown(float(values[low > high][0]))}. {bounds}", parameter)
        return
    for given in study.series[size]:
        n1, n2 = split(study.allocation, np.full_like(values, given), values)
        for at in np.flatnonzero((np.minimum(n1, n2) < MIN_SIZE) | (np.maximum(n1, n2) > MAX_SIZE))[:1]:
            raise InputError(
                f"{parameter}: got {shown(float(values[at]))}, which with {size} = {given} makes groups of "
                f"{n1[at]:.12g} and {n2[at]:.12g}. {bounds}",
                parameter,
            )


def _check_limits(study: Study, effects: list[float]) -> None:
    lower = study.interval == LOWER
    limits = study.series["limit"]
    limit, effect = (max(limits), min(effects)) if lower else (min(limits), max(effects))
    if limit >= effect if lower else limit <= effect:
        raise InputError(
            f"limit: got {shown(limit)}. With interval {study.interval} it must be "
            f"{'below' if lower else 'above'} the effect, {effect:.6g}.",
            "limit",
        )


def first_scenarios(study: Study) -> Iterator[Scenario]:
    """The first scenario under each of the study's methods."""
    return scenarios_of(replace(study, series={name: values[:1] for name, values in study.series.items()}))
