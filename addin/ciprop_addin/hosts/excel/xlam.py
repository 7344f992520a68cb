"""Making ciprop.xlam from the installed xlwings' template, on any system.

The template names its DLL by version, so the add-in is built where it is installed and never shipped.
"""

import re
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from pyopenvba import ExcelFile

from ciprop import InputError

from ..checks import build_stamp
from . import vba


def xlwings_version() -> str:
    return distribution("xlwings").version


def stamp() -> str:
    return build_stamp(vba.module_source(), vba.WORKBOOK_EVENTS, vba.GET_CONFIG, vba.COMMAND)


def _crlf(source: str) -> str:
    return source.replace("\r\n", "\n").replace("\n", "\r\n")


def _replace_once(pattern: str, new: str, source: str) -> str:
    changed, count = re.subn(pattern, lambda _: new, source, flags=re.DOTALL | re.MULTILINE)
    if count != 1:
        raise InputError(
            f"xlwings {xlwings_version()} has an add-in template that ciprop does not know. Install xlwings 0.37.8."
        )
    return changed


def _adapted(xlwings_module: str) -> str:
    """Everything else in the module stays, its licence notice included."""
    source = _replace_once(r'PROJECT_NAME As String = "myaddin"', 'PROJECT_NAME As String = "ciprop"', xlwings_module)
    source = _replace_once(r"^Function GetConfig\(.*?^End Function", vba.GET_CONFIG, source)
    return _replace_once(r"^Function XLPyCommand\(.*?^End Function", vba.COMMAND, source)


def build() -> bytes:
    template = Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")))
    with ExcelFile(template) as addin, tempfile.TemporaryDirectory() as folder:
        addin.set_module("xlwings", _crlf(_adapted(addin.get_module("xlwings"))))
        addin.set_module("ThisWorkbook", _crlf(addin.get_module("ThisWorkbook") + vba.WORKBOOK_EVENTS))
        project = addin.vba_project()
        project.delete_module("Module1")
        project.add_module(vba.MODULE, _crlf(f"' {stamp()}\n{vba.module_source()}"))
        built = Path(folder) / "ciprop.xlam"
        addin.save(built)
        return built.read_bytes()


def read_back(path: Path) -> tuple[bool, str]:
    """Whether an add-in is this package's build, and the xlwings version that it needs."""
    with ExcelFile(path) as addin:
        needs = re.findall(r'XLWINGS_VERSION As String = "(.*?)"', addin.get_module("xlwings"))
        return stamp() in addin.get_module(vba.MODULE), needs[0]
