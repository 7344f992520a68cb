"""Scenarios as the rows of a standalone planner."""

from collections.abc import Sequence
from typing import Any

from ciprop import InputError
from ciprop.planning.scenarios import Scenario
from ciprop.study.checked_study import Study
from ciprop.typed import choices

from .inputs import INPUTS, TARGET, TARGET_TYPE, targets_of

LEAST_ROWS, SPARE_ROWS, MOST_SCENARIOS = 24, 4, 100
_OTHERWISE = "Leave it out, or use --live, which needs the add-in."


def check_standalone(studies: Sequence[Study]) -> None:
    if (count := sum(map(len, studies))) > MOST_SCENARIOS:
        raise InputError(
            f"these settings make {count:,} scenarios, and --standalone holds {MOST_SCENARIOS}. Use fewer values."
        )
    if len({(study.measure, study.kind) for study in studies}) > 1:
        raise InputError("--standalone needs one measure and one study type for all its scenarios.")
    for study in studies:
        formulas_take = (*INPUTS, "alpha", *(target.name for target in targets_of(study.measure)))
        for name in study.as_given:
            if name not in formulas_take:
                raise InputError(f"{name} cannot be done in plain formulas. {_OTHERWISE}", name)
        if study.solve_for not in (choices.SIZE, choices.WIDTH):
            raise InputError(
                f"solving for {study.solve_for} cannot be done in plain formulas. {_OTHERWISE}", "solve_for"
            )
        if min(study.series.get("percent1", [1])) < 1:
            raise InputError("percent1: --standalone takes 1 or more, since 40% in a cell would be 0.4.", "percent1")


def _row(scenario: Scenario) -> dict[str, Any]:
    study = scenario.study
    row: dict[str, Any] = {"method": scenario.method.label, "interval": choices.INTERVAL.labels[study.interval]}
    row |= {name: value for name, value in scenario.given.items() if name in INPUTS}
    if study.target and study.solve_for == choices.SIZE:
        row |= {TARGET_TYPE: study.target.setting.label, TARGET: scenario.target}
    return row


def rows_of(scenarios: Sequence[Scenario]) -> list[dict[str, Any]]:
    return [*map(_row, scenarios), *({} for _ in range(max(LEAST_ROWS - len(scenarios), SPARE_ROWS)))]
