"""Between a plan's settings and the cells of the power planner's form."""

from collections.abc import Sequence
from typing import Any

from ciprop._numbers import as_typed
from ciprop.errors import InputError
from ciprop.files.headed_table import Unreadable
from ciprop.intervals.limits import TWO_SIDED, tail_of
from ciprop.intervals.methods import DEFAULT_METHOD
from ciprop.planning.scenarios import Scenario
from ciprop.study import unknowns
from ciprop.study.allocations import EQUAL, RATIO
from ciprop.study.checked_study import Study
from ciprop.study.power import ONE_SIDED, POOLED, SIDES, sides_of_alpha
from ciprop.wording.labels import TARGET, TARGET_TYPE

from ...read.book import Book
from ..forms.filled_form import FilledForm, read_form
from .goals import CELLS, GOAL, GOALS, SUPERIORITY

TITLE = "Sample size and power for two proportions"
NOT_EXACT = (
    "plain formulas cannot sum an exact power, so the planner uses the pooled formula. For exact power, use --live."
)
_OTHERWISE = "Leave it out, or use --live, which needs the add-in."
_AS_THEY_ARE = ("p1", "p2", "effect", "n1", "r", "dropout")


def check_power_planner(studies: Sequence[Study]) -> None:
    study = studies[0]
    if (count := sum(map(len, studies))) > 1:
        raise InputError(
            f"these settings make {count:,} scenarios, and --standalone holds one plan for power. Use --live."
        )
    assert study.target
    for name in study.series.keys() - {*_AS_THEY_ARE, "assurance", "confidence", study.target.name}:
        raise InputError(f"{name} cannot be given to a standalone planner for power. {_OTHERWISE}", name)
    if study.solve_for in (unknowns.EFFECT, unknowns.CONFIDENCE) or study.allocation not in (EQUAL, RATIO):
        raise InputError(
            "a standalone planner for power finds both groups' sizes, or their power. Use --live for this."
        )
    if study.methods[0].key != DEFAULT_METHOD:
        raise InputError(
            f"method: a standalone planner for power uses a formula, named by approximation. {_OTHERWISE}", "method"
        )


def form_values(scenario: Scenario) -> dict[str, Any]:
    study, given = scenario.study, scenario.given
    assert study.target
    goal = next(goal for goal in GOALS[1:] if goal.target is study.target)
    if goal.target is SUPERIORITY.target and scenario.target == study.measure.no_effect:
        goal = SUPERIORITY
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


def read_back(book: Book) -> dict[str, object] | None:
    form = read_form(book.home or "", book.top, CELLS)
    return _settings_on(form) if book.stamp and {TARGET_TYPE, "approximation"} <= form.places.keys() else None


def _settings_on(form: FilledForm) -> dict[str, object]:
    """Give the settings that give the form's own answer. A cell that gives way to another is left out."""
    settings = dict(form.typed)
    for name, value in settings.items():
        if isinstance(value, Unreadable):
            raise InputError(f"{form.places[name]}, {name}: {value.why}")
    key, value = GOAL.read(TARGET_TYPE, settings.pop(TARGET_TYPE, SUPERIORITY.option.key)), settings.pop(TARGET, None)
    if key != SUPERIORITY.option.key:
        if value is None:
            raise InputError(f"{form.places[TARGET]}: the goal {key} needs a value there.")
        settings[key] = value
    if "effect" in settings:
        settings.pop("p1", None)
    if "n1" in settings:
        settings.pop("power", None)
        settings["solve_for"] = unknowns.POWER.key
    settings["alpha_sides"] = settings.pop("sides", TWO_SIDED)
    settings.setdefault("approximation", POOLED.key)
    return settings if form.title in (None, TITLE) else settings | {"title": form.title}
