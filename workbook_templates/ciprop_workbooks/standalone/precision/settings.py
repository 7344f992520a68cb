"""Scenarios as the form and the rows of a standalone planner."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ciprop.errors import InputError
from ciprop.planning.scenarios import Scenario
from ciprop.study import unknowns
from ciprop.study.checked_study import Study
from ciprop.typed import choices
from ciprop.wording.labels import TARGET, TARGET_TYPE

from .inputs import INPUTS, targets_of
from .read_back import OnTheForm

LEAST_ROWS, SPARE_ROWS, MOST_SCENARIOS = 24, 4, 100
_OTHERWISE = "Leave it out, or use --live, which needs the add-in."


def check_standalone(studies: Sequence[Study]) -> None:
    has_own_form = any(isinstance(one.carried, OnTheForm) and not one.carried.in_the_table_too for one in studies)
    if (count := sum(map(len, studies))) > (MOST_SCENARIOS + 1 if has_own_form else MOST_SCENARIOS):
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
        if study.solve_for not in (unknowns.SIZE, unknowns.WIDTH):
            raise InputError(
                f"solving for {study.solve_for.key} cannot be done in plain formulas. {_OTHERWISE}", "solve_for"
            )
        if min(study.series.get("percent1", [1])) < 1:
            raise InputError("percent1: --standalone takes 1 or more, since 40% in a cell would be 0.4.", "percent1")


class Inputs(NamedTuple):
    """What the planner's yellow cells hold, by the input's name."""

    form: dict[str, Any]
    table: list[dict[str, Any]]

    def placed(self, usual: Sequence[str], rarer: Sequence[str]) -> tuple[list[str], list[str]]:
        """Order the usual inputs and the rarer. P1 and the effect change places if the form's plan is given by P1."""
        swap = {"effect": "p1", "p1": "effect"} if "p1" in self.form else {}
        return [swap.get(name, name) for name in usual], [swap.get(name, name) for name in rarer]


def _row(scenario: Scenario) -> dict[str, Any]:
    study = scenario.study
    row: dict[str, Any] = {
        "method": scenario.method.name_and_label,
        "interval": choices.INTERVAL.labels[study.interval],
    }
    row |= {name: value for name, value in scenario.given.items() if name in INPUTS}
    if study.target:
        row |= {TARGET_TYPE: study.target.setting.label, TARGET: scenario.target}
    return row


def inputs_of(scenarios: Sequence[Scenario], opens_on: int = 0) -> Inputs:
    """Share scenarios between the form and the table.

    A plan that was read from a form goes back there. Otherwise the form shows the scenario `opens_on`.
    """
    rows = list(map(_row, scenarios))
    marks = (scenario.study.carried for scenario in scenarios)
    at, mark = next(((at, mark) for at, mark in enumerate(marks) if isinstance(mark, OnTheForm)), (opens_on, None))
    form = dict(rows[at])
    if mark is not None and not mark.in_the_table_too:
        del rows[at]
        form = {**mark.target, **form}
    spare = max(LEAST_ROWS - len(rows), SPARE_ROWS)
    return Inputs(form, [*rows, *({} for _ in range(spare))])
