"""CI_SOLVE: one result column, from settings that are named in the call."""

from collections.abc import Iterator, Mapping
from typing import Any

from ciprop.errors import InputError
from ciprop.planning.results import CLUSTER_TEST_KEYS, ROW_KEYS, Result
from ciprop.study import unknowns
from ciprop.study.targets import TARGETS
from ciprop.typed.choices import Choice, Option
from ciprop.typed.text import folded, is_blank, shown
from ciprop.wording.digits import typeset
from ciprop.wording.statement import statement_and_notes

from .cell_functions import Arguments, field_of, in_rows
from .cells import Grid, broadcast, message, single
from .solving import results_for
from .table_functions import labelled_cells, settings_from

_STATEMENT = "statement"
_OTHER_NAMES = {
    "n": ("total",),
    "width": ("actual width", "actual distance", "distance"),
    "lower": ("lower limit",),
    "upper": ("upper limit",),
    "confidence": ("confidence level",),
    "deff": ("design effect",),
    "assurance": ("actual assurance", "power", "actual power"),
    "effect": ("actual effect", "detectable effect"),
    "type1_error": ("type I error",),
    "approximate_power": ("formula power",),
}
_WHAT = Choice(*(Option(key, key, _OTHER_NAMES.get(key, (f"actual {key}",))) for key in (*ROW_KEYS, _STATEMENT)))


def _pairs(grids: Iterator[Grid]) -> Iterator[tuple[Any, Grid]]:
    """A name takes the next argument as its value. A range in a name's place holds names and values itself."""
    for grid in grids:
        if len(grid) > 1 or len(grid[0]) > 1:
            yield from ((label, [[value]]) for label, value in labelled_cells(grid))
        elif not is_blank(name := single("name", grid)):
            value = next(grids, None)
            if value is None:
                raise InputError(f"{shown(name)} has no value after it. Give names and values in pairs.")
            yield name, value


def _request(what: str, asks_for_power: bool, names: list[Any], cell: Mapping[str, Any]) -> dict[str, Any] | str:
    try:
        settings = settings_from(list(zip(names, cell.values())))
    except InputError as error:
        return message(error)
    # What is asked for says what to do, where nothing else does.
    if what in ("assurance", "coverage", "type1_error", *CLUSTER_TEST_KEYS):
        settings.setdefault("evaluate", True)
    has_sizes = "n1" in settings or "n" in settings
    # With no target, a width's assurance would be the chance of the row's own width, which is no power.
    is_open = "solve_for" not in settings or settings.keys().isdisjoint(TARGETS)
    if asks_for_power and has_sizes and is_open and not settings.keys() & {"power", "assurance"}:
        settings["solve_for"] = unknowns.POWER.key
    if what in ("effect", "p1") and not settings.keys() & {"effect", "p1"}:
        settings.setdefault("solve_for", unknowns.EFFECT.key)
    if what == "confidence" and not settings.keys() & {"confidence", "alpha"}:
        settings.setdefault("solve_for", what)
    return settings


def solve(arguments: Arguments, _required: tuple[str, ...]) -> Grid:
    what, *rest = arguments.values()
    key = _WHAT.read("what", word := single("what", what) or "")
    # Under its older name, n1 alone is a fixed group.
    asks_for_power = "power" in folded(word) or key == "type1_error"
    pairs = list(_pairs(iter(rest)))
    width, cells = broadcast({f"{name} (setting {at})": grid for at, (name, grid) in enumerate(pairs, 1)})
    values: list[Any] = [_request(key, asks_for_power, [name for name, _ in pairs], cell) for cell in cells]
    requests = {index: value for index, value in enumerate(values) if isinstance(value, dict)}
    for index, result in zip(requests, results_for(list(requests.values()))):
        value = (
            statement_and_notes(result) if key == _STATEMENT and isinstance(result, Result) else field_of(result, key)
        )
        values[index] = typeset(value) if isinstance(result, Result) and isinstance(value, str) else value
    return in_rows(values, width)
