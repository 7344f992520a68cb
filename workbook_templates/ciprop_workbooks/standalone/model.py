"""A planner's cells, from its inputs to its results, with their values."""

from collections.abc import Mapping, Sequence
from typing import Any

from ciprop.study.checked_study import Study

from ..stamp import PLANNER
from .answers import add_answers
from .checks import Reader
from .grid import Column, Grid
from .inputs import INPUTS, LABELS
from .search import ROWS_EACH, add_search

FIRST_ROW = 6
_ABOUT = {
    "Checks": "One row for each row of Planner: its inputs as read, and the first thing wrong with them.",
    "Working": (
        f"{ROWS_EACH} rows for each scenario, each trying one size: first a search down from the largest size, then "
        "larger sizes that must meet the target too, then the answer. The limits' columns are named after the "
        "functions and variables in ciprop's source."
    ),
    "Answers": "One row for each scenario. A size is shown only if it meets the target and the size below it misses.",
    "Lists": "The names that the choices may be typed as, and the entries of their lists.",
}
WORKING_SHEETS = tuple(_ABOUT)


class Model:
    def __init__(self, study: Study, rows: Sequence[Mapping[str, Any]]) -> None:
        """`study` gives the measure and the kind of study, and `rows` each row's inputs."""
        planner = Grid(PLANNER, "", len(rows), FIRST_ROW)
        planner.given("#", range(1, len(rows) + 1))
        self.typed = {name: planner.given(LABELS[name], (row.get(name, "") for row in rows)) for name in INPUTS}
        heights = (len(rows), len(rows) * ROWS_EACH, len(rows), 0)
        self.grids = [Grid(title, about, height) for (title, about), height in zip(_ABOUT.items(), heights)]
        checks, working, answers, self.lists = self.grids
        plan = Reader(checks, self.lists, self.typed, study.measure).read()
        results = add_answers(answers, plan, add_search(working, plan, study.measure), study)
        self.results: dict[str, Column] = {name: cell.column for name, cell in results.items()}
        for grid in self.grids:
            grid.calculate()
