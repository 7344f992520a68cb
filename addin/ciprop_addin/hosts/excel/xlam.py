"""Making ciprop.xlam, on any system. It names xlwings' DLL by version, so it is built where it is installed."""

import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from pyopenvba import ExcelFile
from pyopenvba.vba import VBAModuleKind

from ..checks import build_stamp
from . import vba


class Installed(NamedTuple):
    is_current: bool
    is_unsafe: bool  # it holds xlwings' own module, whose functions let a cell run a program
    python_arguments: str


def stamp() -> str:
    return build_stamp(vba.module_source(), vba.WORKBOOK_EVENTS, *vba.class_sources().values())


def _crlf(source: str) -> str:
    return source.replace("\r\n", "\n").replace("\n", "\r\n")


def build() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder) / "ciprop.xlam"
        with ExcelFile.create_new(Path(folder) / "blank.xlam") as addin:
            addin.set_module("ThisWorkbook", _crlf(addin.get_module("ThisWorkbook") + vba.WORKBOOK_EVENTS))
            project = addin.vba_project()
            project.delete_module("Module1")
            project.add_module(vba.MODULE, _crlf(f"' {stamp()}\n{vba.module_source()}"))
            for name, source in vba.class_sources().items():
                project.add_module(name, _crlf(source), kind=VBAModuleKind.other)
            addin.save(built)
        return built.read_bytes()


def read_back(path: Path) -> Installed:
    with ExcelFile(path) as addin:
        names = addin.module_names()
        found = re.search(
            r'PYTHON_ARGUMENTS As String = "(.*)"', addin.get_module(vba.HOST) if vba.HOST in names else ""
        )
        return Installed(
            stamp() in addin.get_module(vba.MODULE), "xlwings" in names, found[1].replace('""', '"') if found else ""
        )
