"""The studies of one command or call: one set of settings, or a table with a study in each row."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain

from ..errors import InputError
from ..files.headed_table import Table
from ..files.scenario_table import remarks_on_columns, remarks_on_later_settings, study_in, without_superfluous
from ..study.checked_study import Study, check_scenario_count
from ..study.settings import replaced_by
from ..typed.text import listed
from .scenarios import Scenario, scenarios_of, with_opposite_rows_marked

# What messages call a table that is not a file.
IN_MEMORY = "the table"


@dataclass
class Request:
    from_table: bool = False
    studies: list[Study] = field(default_factory=list)
    inputs: list[dict[str, object]] = field(default_factory=list)  # each study's settings, as given
    bad_rows: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    count: int = 0
    _scenarios: list[Iterator[Scenario]] = field(default_factory=list)

    def add(self, study: Study, given: dict[str, object]) -> None:
        self._scenarios.append(scenarios_of(study))
        self.studies.append(study)
        self.inputs.append(given)
        self.count += len(study)

    def add_table(self, table: Table, overrides: Mapping[str, object], source: str) -> None:
        """Read a study from each row, with `overrides` applied to all. `source` names the table in messages."""
        self.from_table = True
        table = without_superfluous(table, overrides)
        try:
            self.remarks += (f"{source}: {text}" for text in remarks_on_columns(table))
        except InputError as error:
            raise InputError(f"{source}: {error}") from error
        if overridden := [name for name in table.columns if name in overrides or name in replaced_by(overrides)]:
            by = "the keywords override the table's" if source == IN_MEMORY else "the flags override the file's"
            self.remarks.append(f"{by} {listed(overridden, 'and')}.")
        for line in table.lines:
            try:
                self.add(*study_in(table, line, overrides))
            except InputError as error:
                self.bad_rows.append(f"{source}, {table.place(line, error)}: {error}")
            check_scenario_count(self.count)
        read = [name for name in table.columns if name not in overridden]
        self.remarks += (f"{source}: {text}" for text in remarks_on_later_settings(table, read, self.inputs))

    def scenarios(self) -> Iterator[Scenario]:
        scenarios = chain.from_iterable(self._scenarios)
        return iter(with_opposite_rows_marked(list(scenarios))) if self.from_table else scenarios
