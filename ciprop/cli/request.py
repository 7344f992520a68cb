"""Gathering a command's studies from its file, example and flags."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from ciprop_workbooks.examples import example_settings

from ..errors import InputError
from ..planning.scenarios import Scenario, scenarios_of
from ..settings.design import SIZE_SETTINGS
from ..settings.files.decoding import decode, read_bytes
from ..settings.files.delimited import read_delimited
from ..settings.files.scenario_table import ScenarioTable
from ..settings.files.toml import looks_like_toml, read_toml
from ..settings.study import Study, check_scenario_count, read_study
from ..settings.text import is_blank, listed

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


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


def _read_file(path: Path) -> dict[str, object] | ScenarioTable:
    data, suffix = read_bytes(path), path.suffix.lower()
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data or suffix == ".xlsx":
            raise InputError(
                "it is encrypted with a password, or is an old .xls file renamed. Save a plain .xlsx copy."
            )
        suffix = ".xls"
    if suffix in (".xls", ".xlsb", ".ods", ".numbers"):
        raise InputError(f"{suffix} files cannot be read. Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04") or suffix in (".xlsx", ".xlsm"):
        from ciprop_workbooks.reading import read_workbook

        return read_workbook(data)
    text = decode(data)
    # Notepad likes to add .txt to a name.
    if ".toml" in map(str.lower, path.suffixes) or (suffix not in (".csv", ".tsv") and looks_like_toml(text)):
        return read_toml(text)
    return read_delimited(text)


def gather(path: Path | None, example: str | None, flags: Mapping[str, object]) -> Request:
    if path and example:
        raise InputError("give a file or --example, not both.")
    saved: dict[str, object] | ScenarioTable = example_settings(example) if example else {}
    if path:
        with about_file(path):
            saved = _read_file(path)
    if isinstance(saved, ScenarioTable):
        return _from_table(saved, flags, path)
    request = Request()
    study, given = _with_flags(saved, flags)
    request.add(study, given)
    return request


def _with_flags(saved: Mapping[str, object], flags: Mapping[str, object]) -> tuple[Study, dict[str, object]]:
    """A flag is never greyed out: one that a Design sheet's dropdowns would leave unread is refused."""
    given = {name: value for name, value in {**saved, **flags}.items() if not is_blank(value)}
    study = read_study(given)
    for name in (*SIZE_SETTINGS, "effect", "p1", "confidence", "assurance"):
        if not is_blank(flags.get(name)) and name not in study.series:
            raise InputError(
                f"--{name} does not apply under the Design sheet's Solve For, Group Allocation and Input Type. "
                "Change those first."
            )
    return study, given


def _from_table(table: ScenarioTable, flags: Mapping[str, object], path: Path | None) -> Request:
    request = Request(from_table=True)
    if overridden := [name for name in flags if name in table.settings]:
        request.remarks.append(f"the flags override the file's {listed(overridden, 'and')}.")
    for line in table.lines:
        try:
            request.add(*table.study(line, flags))
        except InputError as error:
            request.bad_rows.append(f"{path}, {table.place(line, error)}: {error}")
        check_scenario_count(request.count)
    return request
