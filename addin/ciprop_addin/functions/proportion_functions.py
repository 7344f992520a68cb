"""The sheet functions for one proportion."""

from collections.abc import Mapping

from ciprop.errors import InputError
from ciprop.proportion.proportion_api import ProportionInterval, confint_proportion
from ciprop.proportion.proportion_columns import COLUMNS, record_of
from ciprop.proportion.proportion_results import solve
from ciprop.proportion.proportion_settings import read_design
from ciprop.proportion.proportion_words import statement
from ciprop.typed.choices import Choice, Option

from . import cell_functions
from .cell_functions import Arguments, each_cell, in_rows
from .cells import CellValue, Grid

_STATEMENT = "statement"
_LIMITS = Choice(*(option for option in cell_functions.RESULTS.options if option.key in ProportionInterval._fields))
_RESULTS = Choice(*(Option(key, key) for key in (*COLUMNS, _STATEMENT)))


def observed(arguments: Arguments, required: tuple[str, ...]) -> Grid:
    return cell_functions.observed(lambda null, **given: confint_proportion(**given), arguments, required, _LIMITS)


def planned(key: str, usual: Mapping[str, object], arguments: Arguments, required: tuple[str, ...]) -> Grid:
    """Give one result of each cell's plan: the one that is named, or else `key`."""

    def compute(result: object = None, **given: object) -> CellValue:
        design = read_design({**usual, **given})
        if len(design) > 1:
            name = next((name for name, values in design.series.items() if len(values) > 1), "method")
            raise InputError(f"{name}: got several values. One is needed in a cell; give a range for more.", name)
        wanted = "approximate_power" if key == "power" and design.approximation else key
        wanted = wanted if result is None else _RESULTS.read("result", result)
        [found] = solve(design)
        record = record_of(found) | ({_STATEMENT: statement(found)} if wanted == _STATEMENT else {})
        if record.get(wanted) is None:
            lacking = f"result: this plan has no {wanted}. {record['notes']}"
            raise InputError(lacking if found.n else record["notes"])
        return record[wanted]

    width, values = each_cell(compute, arguments, required)
    return in_rows(values, width)
