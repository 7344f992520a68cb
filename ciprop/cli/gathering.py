"""Gathering a command's studies from its file, example and flags."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ciprop_workbooks.examples import example_settings

from ..errors import InputError
from ..planning.request import Request
from ..study.checked_study import Study, read_study
from ..study.labelled_values import DesignValues, applicable, has_another_measures_method, is_design_sheet
from ..study.settings import replaced_by
from ..typed.text import is_blank

if TYPE_CHECKING:
    from ..files.headed_table import Table


@contextmanager
def about_file(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def gather(
    path: Path | None, example: str | None, encoding: str | None, sheet: str | None, flags: Mapping[str, object]
) -> Request:
    if path and example:
        raise InputError("give a file or --example, not both.")
    if sheet is not None and not path:
        raise InputError("--sheet needs a workbook to read. Give its file too.")
    request = Request()
    saved: dict[str, object] | Table = example_settings(example) if example else {}
    if path:
        from .sources import Source

        source = Source(path, encoding, sheet)
        with about_file(path):
            saved = source.settings()
        request.remarks += (f"{path}: {text}" for text in source.remarks)
    if isinstance(saved, dict):
        if (
            isinstance(saved, DesignValues)
            and has_another_measures_method({**saved, **flags})
            and "method" not in flags
        ):
            request.remarks.append(f"{path}: its method is for another measure, so the default, mn, is used.")
        request.add(*_with_flags(saved, flags))
    else:
        request.add_table(saved, flags, str(path))
    return request


def _with_flags(saved: Mapping[str, object], flags: Mapping[str, object]) -> tuple[Study, dict[str, object]]:
    kept = {name: value for name, value in saved.items() if name not in replaced_by(flags)}
    given = {name: value for name, value in {**kept, **flags}.items() if not is_blank(value)}
    # A Design sheet's dropdowns grey out its own cells, never a flag.
    read = applicable(given) if isinstance(saved, DesignValues) or is_design_sheet(saved) else given
    return read_study({**read, **flags}), given
