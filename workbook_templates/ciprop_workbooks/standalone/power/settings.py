"""Plans as the cells of the power planner's form and table."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ciprop._numbers import as_typed
from ciprop.errors import InputError
from ciprop.intervals.limits import tail_of
from ciprop.intervals.methods import DEFAULT_METHOD
from ciprop.planning.scenarios import Scenario, scenarios_of
from ciprop.study import unknowns
from ciprop.study.allocations import EQUAL, RATIO
from ciprop.study.checked_study import Study
from ciprop.study.power import ONE_SIDED, POOLED, SIDES, sides_of_alpha
from ciprop.typed import quantities
from ciprop.wording.labels import TARGET, TARGET_TYPE

from ...contents import Contents
from .goals import COLUMNS, GOALS, SUPERIORITY, TABLE_ROWS
from .read_back import FromTheTable

NOT_EXACT = (
    "plain formulas cannot sum an exact power, so the planner uses the pooled formula. For exact power, use --live."
)
_OTHERWISE = "Leave it out, or use --live, which needs the add-in."
# What a row must say to undo the form's value.
_NEUTRAL = {"r": 1, "dropout": 0}
_AS_THEY_ARE = ("p1", "p2", "effect", "n1", "r", "dropout")


def check_power_planner(studies: Sequence[Study]) -> None:
    if (count := sum(map(len, studies))) > TABLE_ROWS:
        raise InputError(
            f"these settings make {count:,} scenarios, and --standalone holds {TABLE_ROWS} for power. Use --live."
        )
    for study in studies:
        _check_study(study)
    first, *others = map(_shared, _plans([scenario for study in studies for scenario in scenarios_of(study)]))
    if any(other != first for other in others):
        raise InputError(
            "a standalone planner for power needs one measure, study type, goal, direction, formula and sides of alpha "
            "for all its scenarios. Leave out --standalone."
        )


def _check_study(study: Study) -> None:
    if not study.asks_for_power:
        raise InputError("--standalone needs every scenario to be about a test's power, or none. Leave it out.")
    assert study.target
    for name in study.series.keys() - {*_AS_THEY_ARE, "assurance", "confidence", study.target.name}:
        raise InputError(f"{name} cannot be given to a standalone planner for power. {_OTHERWISE}", name)
    if study.solve_for in (unknowns.EFFECT, unknowns.CONFIDENCE) or study.allocation not in (EQUAL, RATIO):
        raise InputError(
            "a standalone planner for power finds both groups' sizes, or their power. Use --live for this."
        )
    if [method.key for method in study.methods] != [DEFAULT_METHOD]:
        raise InputError(
            f"method: a standalone planner for power uses a formula, named by approximation. {_OTHERWISE}", "method"
        )


def _plans(scenarios: Sequence[Scenario]) -> list[dict[str, Any]]:
    is_superiority = all(one.study.target is SUPERIORITY.target and one.aim.is_no_effect for one in scenarios)
    return [_cells(scenario, is_superiority) for scenario in scenarios]


def _shared(cells: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in cells.items() if name not in COLUMNS}


def _cells(scenario: Scenario, is_superiority: bool) -> dict[str, Any]:
    study, given = scenario.study, scenario.given
    assert study.target
    goal = SUPERIORITY if is_superiority else next(goal for goal in GOALS[1:] if goal.target is study.target)
    sides = study.alpha_sides or sides_of_alpha({}, study.target if "alpha" in study.as_given else None, study.interval)
    tail = tail_of(as_typed(given["confidence"]), study.interval)
    values = {
        "measure": study.measure.name,
        "study_type": study.kind.option.label,
        TARGET_TYPE: goal.option.label,
        TARGET: None if goal is SUPERIORITY else given[study.target.name],
        "direction": study.direction and study.direction.title(),
        "power": given.get("assurance"),
        "alpha": float(tail if sides == ONE_SIDED else 2 * tail),
        "sides": SIDES.labels[sides],
        "approximation": (study.approximation or POOLED).option.label,
        **{name: given.get(name) for name in _AS_THEY_ARE},
    }
    return {name: value for name, value in values.items() if value is not None}


def planner_cells(contents: Contents) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """Give the form's cells, and those of each row. One plan is on the form alone, and several also fill the table."""
    scenarios = [result.scenario for result in contents.results]
    plans, marks = _plans(scenarios), [scenario.study.carried for scenario in scenarios]
    if isinstance(marks[0], FromTheTable):
        form = {name: value for name, value in marks[0].form.items() if name in COLUMNS} | _shared(plans[0])
        own = [set(mark.row) if isinstance(mark, FromTheTable) else set() for mark in marks]
    elif len(plans) > 1:
        form, own = plans[0], [{name for name in COLUMNS if len({plan.get(name) for plan in plans}) > 1}] * len(plans)
    else:
        # Beside N1 a power is no setting, but the form says what can be detected with it.
        power = contents.inputs[0].get("power")
        return {"power": power} | plans[0] if power else plans[0], [{}] * TABLE_ROWS
    rows = [_row(plan, form, names) for plan, names in zip(plans, own)]
    return form, rows + [{}] * (TABLE_ROWS - len(rows))


def _row(plan: Mapping[str, Any], form: Mapping[str, Any], own: Collection[str]) -> dict[str, Any]:
    """Keep the values that are the row's `own`, or that the form would not give it. An empty row would be no plan."""
    plan = {name: value for name, value in _NEUTRAL.items() if name in form} | dict(plan)
    row = {
        name: plan[name] for name in COLUMNS if name in plan and (name in own or plan[name] != _number(form.get(name)))
    }
    return row or {"p2": plan["p2"]}


def _number(typed: object) -> float | None:
    try:
        return quantities.ANY.read_one("", typed)
    except InputError:
        return None
