"""The working cells of some scenarios, from their inputs to their results, with their values."""

from collections.abc import Mapping
from functools import partial

from ..engine.grid import Column, Grid
from ..forms.cell_reader import CellName
from ..forms.sizing.chosen_study import ChosenStudy
from ..forms.sizing.search import ROWS_EACH, add_search
from .answers import add_answers
from .checks import PrecisionReader
from .inputs import ModelSheets
from .interval_at_size import IntervalAtSize

_ABOUT = ModelSheets(
    checks="One row for each scenario: its inputs as read, and the first thing wrong with them.",
    working=(
        f"{ROWS_EACH} rows for each scenario, each trying one size: first a search down from the largest size, then "
        "larger sizes that must meet the target too, then the answer. The limits' columns are named after the "
        "functions and variables in ciprop's source."
    ),
    answers="One row for each scenario. A size is shown only if it meets the target and the size below it misses.",
)


class Model:
    def __init__(
        self, study: ChosenStudy, titles: ModelSheets, typed: Mapping[str, Column], lists: Grid, place: CellName
    ) -> None:
        """Build the working for the inputs in `typed`, which have a row for each scenario."""
        count = len(typed["p2"].values)
        self.grids = list(map(Grid, titles, _ABOUT, (count, count * ROWS_EACH, count)))
        checks, working, answers = self.grids
        self.plan = PrecisionReader(checks, lists, typed, study, place).read()
        results = add_answers(
            answers,
            self.plan,
            add_search(working, self.plan, partial(IntervalAtSize, measure=study.measures[0])),
            study,
        )
        self.results: dict[str, Column] = {name: cell.column for name, cell in results.items()}
        for grid in self.grids:
            grid.calculate()
