"""Solving for cells: a range is solved as one batch, and recent answers are remembered."""

from collections import OrderedDict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ciprop import InputError
from ciprop.planning.grid import solve_scenarios
from ciprop.planning.rows import Row, is_attained
from ciprop.planning.scenarios import Scenario, scenarios_of
from ciprop.settings.study import first_varied, read_study
from ciprop.settings.text import shown

_REMEMBERED = 8192
_rows: OrderedDict[Hashable, Row] = OrderedDict()
_SAME_INTERVAL = ("measure", "effect", "p2", "method", "confidence", "interval")


def _key(settings: Mapping[str, Any]) -> Hashable:
    # TRUE equals 1 in Python, but only one of them is a number here.
    return frozenset((name, value, isinstance(value, bool)) for name, value in settings.items())


def _remember(settings: Mapping[str, Any], row: Row) -> None:
    _rows[_key(settings)] = row
    if len(_rows) > _REMEMBERED:
        _rows.popitem(last=False)


def _scenario(settings: Mapping[str, Any]) -> Scenario:
    study = read_study(settings)
    if len(study) > 1:
        name = first_varied(study)
        raise InputError(f"{name}: got {shown(settings[name])}. Give one value or a range; CI_SERIES makes one.", name)
    # A cell has no room for a note, and this slip changes the answer many times over.
    if any(note.startswith("percent1") for note in study.notes):
        value = study.series["percent1"][0]
        raise InputError(
            f'percent1: got {value:g}. For {100 * value:g}% write {100 * value:g}; otherwise "{value:g}%".'
        )
    return next(scenarios_of(study))


def rows_for(requests: Sequence[Mapping[str, Any]]) -> list[Row | InputError]:
    """One row for each set of settings, or what is wrong with it."""
    answers: dict[int, Row | InputError] = {}
    fresh: dict[int, Scenario] = {}
    for index, settings in enumerate(requests):
        if (key := _key(settings)) in _rows:
            _rows.move_to_end(key)
            answers[index] = _rows[key]
            continue
        try:
            fresh[index] = _scenario(settings)
        except InputError as error:
            answers[index] = error
    for index, row in zip(fresh, solve_scenarios(fresh.values())):
        settings = requests[index]
        answers[index] = row
        _remember(settings, row)
        if settings["solve_for"] == "size" and is_attained(row):
            # The width and limit cells beside a size ask for this very interval.
            same = {name: settings[name] for name in _SAME_INTERVAL if name in settings}
            _remember({**same, "solve_for": "width", "n1": row["n1"], "n2": row["n2"]}, row)
    return [answers[index] for index in range(len(requests))]
