"""The public functions for planning."""

from typing import Any

from .errors import InputError, Unattainable
from .planning.grid import solve_scenarios
from .planning.results import Row
from .planning.scenarios import scenarios_of
from .study.checked_study import first_varied, read_study


def plan(measure: str, **settings: Any) -> list[Row]:
    """One row for each combination of the settings' values. An unattainable row has no sizes, and a note.

    >>> [row.n1 for row in plan("or", width="0.4 0.5", effect=1.5, p2=0.4, method="log")]
    [1774, 1138]
    """
    return [result.row for result in solve_scenarios(scenarios_of(read_study({"measure": measure, **settings})))]


def solve(measure: str, **settings: Any) -> Row:
    """The row of a single scenario. Raises InputError or Unattainable.

    >>> solve("or", width=0.5, effect=1.5, p2=0.4, method="log").n1
    1138
    """
    study = read_study({"measure": measure, **settings})
    if len(study) > 1:
        name = first_varied(study)
        raise InputError(f"{name}: got several values. One is needed here; a plan takes series.", name)
    [result] = solve_scenarios(scenarios_of(study))
    if not result.attained:
        raise Unattainable(result.row["notes"])
    return result.row
