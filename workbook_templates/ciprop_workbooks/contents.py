"""The plans that go into a workbook, and their results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ciprop.planning.grid import solve_scenarios
from ciprop.planning.results import Result
from ciprop.planning.scenarios import scenarios_of
from ciprop.study.checked_study import Study, read_study


@dataclass
class Contents:
    studies: Sequence[Study]
    inputs: Sequence[Mapping[str, object]]  # the studies' settings, as they were given
    from_table: bool = False
    results: Sequence[Result] = ()
    remarks: Sequence[str] = ()  # on how the input was read
    opens_on: int = 0  # the scenario that a standalone planner's form shows, from 0

    @classmethod
    def of(cls, settings: Mapping[str, object]) -> "Contents":
        study = read_study(settings)
        return cls([study], [settings], results=solve_scenarios(scenarios_of(study)))
