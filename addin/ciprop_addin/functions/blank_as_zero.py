"""For xlwings Lite, where a blank cell can arrive as 0: reading 0 as blank wherever 0 is never valid."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

from ciprop.errors import InputError
from ciprop.intervals.measures import MEASURES, Measure
from ciprop.study.declaration import Setting
from ciprop.study.settings import BY_NAME, find_setting
from ciprop.typed.choices import Choice, read_measure
from ciprop.typed.quantities import Quantity
from ciprop.typed.text import is_blank

from .cells import Grid, as_grid
from .declarations import SheetFunction
from .table_functions import labelled_cells

# A setting's name as it was typed, and its cells.
Pair = tuple[object, Grid]


def _is_zero(cell: object) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool) and cell == 0


def _blanked(grid: Grid) -> Grid:
    return [[None if _is_zero(cell) else cell for cell in row] for row in grid]


def _takes_zero(setting: Setting | None, measures: Collection[Measure]) -> bool:
    if setting is None:
        return False
    if isinstance(setting.kind, Choice):
        return setting.kind.knows("0")
    for measure in measures if isinstance(setting.kind, Quantity) else ():
        with suppress(InputError):
            setting.quantity(measure).read(setting.name, 0)
            return True
    return False


def _measures_in(pairs: Sequence[Pair]) -> Collection[Measure]:
    """Give the measures that a call names, or all of them if that cannot be told."""
    grids = (grid for name, grid in pairs if find_setting(str(name)) is BY_NAME["measure"])
    cells = (cell for grid in grids for row in _blanked(grid) for cell in row if not is_blank(cell))
    try:
        return list(map(read_measure, cells)) or MEASURES.values()
    except InputError:
        return MEASURES.values()


def _block_pairs(block: Grid) -> list[Pair]:
    return [(label, as_grid(values)) for label, values in labelled_cells(block)]


def _named_pairs(grids: Iterator[Grid]) -> Iterator[Pair]:
    """CI_SOLVE's arguments: names with their values, and blocks of both."""
    for grid in grids:
        if len(grid) > 1 or len(grid[0]) > 1:
            yield from _block_pairs(grid)
        elif not is_blank(name := _blanked(grid)[0][0]):
            yield name, next(grids, [[None]])


def _mended_block(block: Grid, measures: Collection[Measure]) -> Grid:
    """Mend a block of settings, and put its labels down the first column, whichever way they ran."""
    rows = [[*_blanked([[label]])[0], *_mended(label, cells, measures)[0]] for label, cells in _block_pairs(block)]
    width = max(map(len, rows))
    return [row + [None] * (width - len(row)) for row in rows]


def _mended(name: object, grid: Grid, measures: Collection[Measure]) -> Grid:
    return grid if _takes_zero(find_setting(str(name)), measures) else _blanked(grid)


def _mended_pairs(grids: Sequence[Grid]) -> Iterator[Grid]:
    measures, name = _measures_in(list(_named_pairs(iter(grids)))), None
    for grid in grids:
        if not is_blank(name):
            yield _mended(name, grid, measures)
            name = None
        elif len(grid) > 1 or len(grid[0]) > 1:
            yield _mended_block(grid, measures)
        else:
            name = _blanked(grid)[0][0]
            yield [[name]]


def with_blanks_restored(function: SheetFunction, values: Sequence[object]) -> list[Grid]:
    grids = [as_grid(value) for value in values]
    measures = [function.measure] if function.measure else MEASURES.values()
    for at, argument in enumerate(function.arguments[: len(grids)]):
        # A range that cannot be read is left for the function itself to refuse.
        with suppress(InputError):
            if argument.name == "pairs":
                grids[at:] = list(_mended_pairs(grids[at:]))
            elif argument.name == "settings":
                grids[at] = _mended_block(grids[at], _measures_in(_block_pairs(grids[at])))
            elif argument.name not in function.may_be_zero:
                grids[at] = _mended(argument.name, grids[at], measures)
    return grids
