"""Gathering a command's studies from its file, example and flags."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from ciprop_workbooks.examples import example_settings

from ..errors import InputError
from ..planning.scenarios import Scenario, scenarios_of
from ..study.checked_study import Study, check_scenario_count, read_study
from ..study.labelled_values import DesignValues, applicable, is_design_sheet
from ..study.settings import replaced_by
from ..typed.text import is_blank, listed

if TYPE_CHECKING:
    from ..files.headed_table import Table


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

    def scenarios(self) -> Iterator[Scenario]:
        return chain.from_iterable(self._scenarios)


@contextmanager
def about_file(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def gather(path: Path | None, example: str | None, encoding: str | None, flags: Mapping[str, object]) -> Request:
    if path and example:
        raise InputError("give a file or --example, not both.")
    request = Request()
    saved: dict[str, object] | Table = example_settings(example) if example else {}
    if path:
        from .sources import Source

        source = Source(path, encoding)
        with about_file(path):
            saved = source.settings()
        request.remarks += (f"{path}: {text}" for text in source.remarks)
    if isinstance(saved, dict):
        request.add(*_with_flags(saved, flags))
    else:
        _add_table(request, saved, flags, path)
    return request


def _with_flags(saved: Mapping[str, object], flags: Mapping[str, object]) -> tuple[Study, dict[str, object]]:
    kept = {name: value for name, value in saved.items() if name not in replaced_by(flags)}
    given = {name: value for name, value in {**kept, **flags}.items() if not is_blank(value)}
    # A Design sheet's dropdowns grey out its own cells, never a flag.
    read = applicable(given) if isinstance(saved, DesignValues) or is_design_sheet(saved) else given
    return read_study({**read, **flags}), given


def _add_table(request: Request, table: "Table", flags: Mapping[str, object], path: Path | None) -> None:
    from ..files.scenario_table import study_in

    request.from_table = True
    if overridden := [name for name in table.columns if name in flags or name in replaced_by(flags)]:
        request.remarks.append(f"the flags override the file's {listed(overridden, 'and')}.")
    for line in table.lines:
        try:
            request.add(*study_in(table, line, flags))
        except InputError as error:
            request.bad_rows.append(f"{path}, {table.place(line, error)}: {error}")
        check_scenario_count(request.count)
