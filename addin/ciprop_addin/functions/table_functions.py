"""The sheet functions that take a whole range of settings."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import Any

from ciprop.errors import InputError
from ciprop.planning.grid import solve_scenarios
from ciprop.planning.scenarios import scenarios_of
from ciprop.study.checked_study import read_study
from ciprop.study.dates_and_times import refuse_date_or_time
from ciprop.study.labelled_values import applicable, by_name, is_design_sheet
from ciprop.study.settings import find_setting
from ciprop.typed.caps import MAX_SCENARIOS
from ciprop.typed.choices import Choice, Option
from ciprop.typed.quantities import Quantity
from ciprop.typed.text import is_blank, shown
from ciprop.wording.digits import typeset
from ciprop.wording.statement import statement_and_notes

from .cell_functions import Arguments
from .cells import Grid, message, refuse_error, single
from .first_screen_parts import FIRST_SCREEN_PARTS
from .live_tables import PARTS, Solved, whole_table
from .report_parts import REPORT_PARTS

_BLOCKS = PARTS | REPORT_PARTS
PART_NAMES = (*_BLOCKS, *FIRST_SCREEN_PARTS)
_PART = Choice(*(Option(name, name) for name in PART_NAMES))
_ROW = Quantity(1, MAX_SCENARIOS, f"a whole number from 1 to {MAX_SCENARIOS:,}", whole=True)
DEFAULT_ROWS = 100


def labelled_cells(grid: Grid) -> list[tuple[Any, Any]]:
    """Labels run down the first column or across the first row; the cells beside a label are its values."""

    def labels_in(cells: list[Any]) -> int:
        return sum(isinstance(cell, str) and find_setting(cell) is not None for cell in cells)

    if labels_in(grid[0]) > labels_in([row[0] for row in grid]):
        grid = [list(column) for column in zip(*grid)]
    if len(grid[0]) < 2:
        raise InputError(f"settings: got {shown(grid[0][0])}. It must be a range of labels with values beside them.")
    pairs = []
    for label, *cells in grid:
        refuse_error("settings", label)
        values = tuple(cell for cell in cells if not is_blank(cell))
        if values and is_blank(label):
            raise InputError(f"settings: the value {shown(values[0])} has no label beside it.")
        pairs.append((label, values if len(values) > 1 else next(iter(values), None)))
    return pairs


def _readable_cells(grid: Grid) -> list[tuple[Any, Any]]:
    """Give a range's labelled cells, or none. The labels are wanted even when solving finds fault with the range."""
    try:
        return labelled_cells(grid)
    except InputError:
        return []


def settings_from(pairs: Sequence[tuple[Any, Any]], from_design: bool = False) -> dict[str, Any]:
    settings = by_name(pairs)
    if from_design or is_design_sheet({found.name for label, _ in pairs if (found := find_setting(str(label)))}):
        settings = applicable(settings)
    # A title bears on no result, so it may be anything, and editing it need not solve again.
    settings.pop("title", None)
    for name, value in settings.items():
        for cell in value if isinstance(value, tuple) else [value]:
            refuse_error(name, cell)
            refuse_date_or_time(name, cell)
    return settings


def _so_far(grid: Grid, from_design: bool = False) -> Solved:
    """Read the settings, and give those of their first scenarios that another block has already solved."""
    settings = settings_from(labelled_cells(grid), from_design)
    # The repr keeps TRUE apart from 1.
    return _remembered(tuple(settings.items()), repr(settings))


@lru_cache(maxsize=4)
def _remembered(settings: tuple[tuple[str, Any], ...], _exactly: str) -> Solved:
    return Solved(read_study(dict(settings)), [])


def _solved(grid: Grid, count: int, from_design: bool = False) -> Solved:
    study, results = _so_far(grid, from_design)
    if (known := len(results)) < min(count, len(study)):
        further = solve_scenarios(islice(scenarios_of(study), known, count))
        for result in further:
            result.number += known
        results[known:] = further
    return Solved(study, results[:count])


def _count(name: str, arguments: Arguments, default: int) -> int:
    raw = single(name, arguments[name])
    return default if is_blank(raw) else int(_ROW.read_one(name, raw))


def table(arguments: Arguments, _required: tuple[str, ...]) -> Grid:
    raw_part = single("part", arguments["part"])
    if is_blank(raw_part):
        if not is_blank(single("rows", arguments["rows"])):
            raise InputError("rows: it applies to a named part. Give part too, such as results.")
        return whole_table(_solved(arguments["settings"], MAX_SCENARIOS))
    part, rows = _PART.read("part", raw_part), _count("rows", arguments, DEFAULT_ROWS)
    solve = partial(_solved, arguments["settings"], rows, from_design=True)
    if part in FIRST_SCREEN_PARTS:
        return FIRST_SCREEN_PARTS[part](_readable_cells(arguments["settings"]), solve)
    try:
        return _BLOCKS[part].fill(solve(), rows)
    except InputError as error:
        return _BLOCKS[part].refusal(message(error), rows)


def summary(arguments: Arguments, _required: tuple[str, ...]) -> Grid:
    row = _count("row", arguments, 1)
    study, results = _so_far(arguments["settings"])
    if row > len(study):
        raise InputError(f"row: got {row}. It must be from 1 to {len(study)}, the number of scenarios.")
    [result] = results[row - 1 : row] or solve_scenarios(islice(scenarios_of(study), row - 1, row))
    return [[typeset(statement_and_notes(result))]]
