"""What goes into a workbook of any kind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ciprop.planning.results import Result
from ciprop.study.checked_study import Study


@dataclass
class Contents:
    studies: Sequence[Study]
    inputs: Sequence[Mapping[str, object]]  # the studies' settings, as they were given
    from_table: bool = False
    results: Sequence[Result] = ()
    remarks: Sequence[str] = ()  # on how the input was read
    opens_on: int = 0  # the scenario that a standalone planner's form shows, from 0
