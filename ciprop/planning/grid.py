"""Scenarios in, rows out. Scenarios that differ only in their numbers are solved together."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from ..intervals.counts import Floats
from ..intervals.limits import critical_value
from ..settings import choices
from ..settings.caps import MAX_CONFIDENCE
from . import notes
from .allocation import Allocation, split
from .batch import Batch
from .evaluation import add_evaluation, size_for_assurance
from .precision import Precision, fold
from .rows import Row, add_dropout, add_note, given
from .scenarios import Scenario

# Called with the number of scenarios just finished.
Progress = Callable[[int], None]

_SCENARIOS_AT_ONCE = 1000
_COSTLY_SCENARIOS_AT_ONCE = 50


def solve_scenarios(scenarios: Iterable[Scenario], progress: Progress = lambda _: None) -> list[Row]:
    alike: dict[tuple[object, ...], list[int]] = {}
    ordered = list(scenarios)
    for position, scenario in enumerate(ordered):
        study = scenario.study
        key = (scenario.method, study.interval, study.solve_for, study.allocation, study.target)
        alike.setdefault(key, []).append(position)

    rows: dict[int, Row] = {}
    for positions in alike.values():
        first = ordered[positions[0]]
        step = _SCENARIOS_AT_ONCE if first.method.large_sample else _COSTLY_SCENARIOS_AT_ONCE
        # Sums over tables are done one scenario at a time anyway, and progress should show it.
        step = 1 if "assurance" in first.study.series else 10 if first.study.evaluate else step
        for start in range(0, len(positions), step):
            part = positions[start : start + step]
            rows.update(zip(part, _solve_alike([ordered[position] for position in part])))
            progress(len(part))
    return [rows[position] for position in range(len(ordered))]


def _solve_alike(scenarios: list[Scenario]) -> list[Row]:
    study = scenarios[0].study
    precision = Precision(scenarios[0].method, study.interval, study.target)
    confidence, p2, p1, effect, sizes, parameter, _, _, target = np.array([s[2:] for s in scenarios]).T.copy()
    batch = Batch(precision, Allocation(study.allocation, parameter), p1, p2, effect, target)

    remarks: dict[int, str] = {}
    if study.solve_for == choices.SIZE:
        sizes = _solve_sizes(batch, scenarios, critical_value(confidence, study.interval), remarks)
    elif study.solve_for == choices.CONFIDENCE:
        confidence = batch.solve_confidence(sizes)
        remarks.update(dict.fromkeys(np.flatnonzero(np.isnan(confidence)).tolist(), notes.NO_CONFIDENCE))
        remarks.update(dict.fromkeys(np.flatnonzero(confidence == MAX_CONFIDENCE).tolist(), notes.ANY_CONFIDENCE))

    n1, n2 = split(study.allocation, sizes, parameter)
    solved = ~np.isnan(sizes + confidence)
    lower, upper = np.full((2, len(scenarios)), np.nan)
    z = critical_value(confidence[solved], study.interval)
    lower[solved], upper[solved] = precision.planned_limits(n1[solved], n2[solved], p1[solved], p2[solved], z)
    columns = (
        confidence,
        n1,
        n2,
        precision.allowed_width(effect, target),
        precision.width(effect, lower, upper),
    )
    rows = [
        _row(scenario, remarks.get(index, ""), *numbers)
        for index, (scenario, numbers) in enumerate(zip(scenarios, np.array([*columns, lower, upper]).T.tolist()))
    ]
    if study.target == "fold":
        for row, achieved in zip(rows, fold(lower, upper).tolist()):
            row.update(target_width=None, target_fold=row._scenario.target)
            row["fold"] = None if row["lower"] is None else achieved
    for row in rows:
        if study.target == "limit":
            row["target_limit"] = row._scenario.target
        if row._scenario.study.evaluate:
            add_evaluation(row, precision)
    return rows


def _solve_sizes(batch: Batch, scenarios: list[Scenario], z: Floats, remarks: dict[int, str]) -> Floats:
    sizes, relapses = batch.solve_size(z)
    missed = np.isnan(sizes).nonzero()[0]
    if missed.size:
        fixed = batch.allocation.one_group_fixed
        reasons = notes.floors(batch.take(missed), z[missed]) if fixed else [notes.TOO_LARGE] * missed.size
        remarks.update(zip(missed.tolist(), reasons))
    for index in (~np.isnan(relapses)).nonzero()[0].tolist():
        remarks[index] = notes.widens_again(relapses[index])
    remarks.update(dict.fromkeys((sizes == batch.allocation.size_range()[0]).nonzero()[0].tolist(), notes.ANY_SIZE))
    for index, scenario in enumerate(scenarios):
        if not math.isnan(scenario.assurance):
            sizes[index], reason = size_for_assurance(scenario, batch.precision, sizes[index])
            # Where even the plain target is out of reach, its floor says the most.
            if not math.isnan(sizes[index]) or index not in missed:
                remarks[index] = reason
    return sizes


def _row(
    scenario: Scenario,
    remark: str,
    confidence: float,
    n1: float,
    n2: float,
    target_width: float,
    width: float,
    lower: float,
    upper: float,
) -> Row:
    study = scenario.study
    sized, attained = not math.isnan(n1 + n2), not math.isnan(lower)
    row = Row(
        measure=study.measure.key,
        method=scenario.method.key,
        interval=study.interval,
        confidence=given(confidence),
        n1=int(n1) if sized else None,
        n2=int(n2) if sized else None,
        n=int(n1 + n2) if sized else None,
        target_width=given(target_width),
        width=width if attained else None,
        p1=scenario.p1,
        p2=scenario.p2,
        effect=scenario.effect,
        lower=lower if attained else None,
        upper=upper if attained else None,
        notes=remark,
    )
    row._scenario = scenario
    if attained:
        notes.add_warnings(row, scenario.method.large_sample, study.measure.is_ratio)
    for note in study.notes:
        add_note(row, note)
    if not math.isnan(scenario.dropout):
        add_dropout(row, scenario.dropout)
    return row
