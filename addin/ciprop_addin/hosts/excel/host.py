"""Installing and checking the add-in for Excel on Windows."""

import contextlib
import csv
import os
import sys
from pathlib import Path

from ciprop import InputError
from ciprop._files import write_whole

from ..checks import Check, currency_check, reinstall
from .xlam import build, read_back, xlwings_version

__all__ = ["AFTER_INSTALL", "BUILD_NAME", "build", "install", "status", "uninstall"]

BUILD_NAME = "ciprop.xlam"
AFTER_INSTALL = "Restart Excel, then type this in a cell to see 1138:"
# VBA reads text files, and starts programs, in the system's ANSI code page.
_ANSI = "mbcs" if sys.platform == "win32" else "cp1252"
_KEY = "INTERPRETER_WIN"


def _paths(profile: Path | None) -> tuple[Path, Path]:
    """The add-in in XLSTART, and the file that names its interpreter."""
    home = profile or os.environ.get("USERPROFILE")
    if not home:
        raise InputError(
            "the Excel add-in needs Windows. Use --host calc here, or --profile for a Windows user's folder."
        )
    roaming = Path((not profile and os.environ.get("APPDATA")) or Path(home, "AppData/Roaming"))
    return roaming / "Microsoft/Excel/XLSTART" / BUILD_NAME, Path(home, ".ciprop/ciprop.conf")


def _interpreter() -> Path:
    """pythonw opens no console window."""
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return windowless if windowless.exists() else Path(sys.executable)


def _other_lines(conf: Path) -> list[bytes]:
    lines = conf.read_bytes().splitlines() if conf.exists() else []
    return [line for line in lines if line.strip() and not line.upper().startswith(f'"{_KEY}"'.encode())]


def _write_conf(conf: Path, lines: list[bytes]) -> None:
    write_whole(conf, b"".join(line + b"\r\n" for line in lines))


def install(profile: Path | None) -> list[Path]:
    addin, conf = _paths(profile)
    try:
        line = f'"{_KEY}","{_interpreter()}"'.encode(_ANSI)
    except UnicodeEncodeError:
        raise InputError(
            f"Excel cannot start {_interpreter()}: its path has letters outside this system's code page. "
            "Install ciprop in a folder with a plainer name, such as C:\\ciprop."
        ) from None
    content = build()
    for path in (addin, conf):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(addin, content)
    _write_conf(conf, [line, *_other_lines(conf)])
    return [addin, conf]


def uninstall(profile: Path | None) -> list[Path]:
    addin, conf = _paths(profile)
    present = [path for path in (addin, conf) if path.exists()]
    addin.unlink(missing_ok=True)
    if kept := _other_lines(conf):
        _write_conf(conf, kept)
        return [path for path in present if path != conf]
    conf.unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        conf.parent.rmdir()
    return present


def status(profile: Path | None) -> list[Check]:
    addin, conf = _paths(profile)
    mend = reinstall("excel")
    if not addin.is_file():
        return [Check("add-in", False, f"not installed: there is no {addin}", mend)]
    try:
        current, needs = read_back(addin)
    except Exception:
        return [Check("add-in", False, f"{addin} is damaged, or is not ciprop's", mend)]
    checks = [
        Check("add-in", True, str(addin)),
        currency_check("excel", current and needs == xlwings_version()),
    ]

    lines = conf.read_text(encoding=_ANSI, errors="replace").splitlines() if conf.is_file() else []
    named = [Path(row[1]) for row in csv.reader(lines) if len(row) == 2 and row[0].upper() == _KEY]
    if not named or not named[0].is_file():
        finding = f"{named[0]} is missing" if named else f"{conf} names no interpreter"
        return [*checks, Check("interpreter", False, finding, mend)]
    interpreter = named[0]
    ours = interpreter.parent == _interpreter().parent
    finding = str(interpreter) if ours else f"{interpreter} is not the Python that runs this ciprop"
    return [
        *checks,
        Check("interpreter", ours, finding, mend),
        _dll_check(interpreter, needs),
        _store_check(interpreter),
    ]


def _dll_check(interpreter: Path, version: str) -> Check:
    folders = interpreter.parents[:2]
    for folder in folders:
        if (dll := folder / f"xlwings64-{version}.dll").is_file():
            return Check("DLL", True, str(dll))
    others = [dll.name for folder in folders for dll in folder.glob("xlwings64-*.dll")]
    finding = f"xlwings64-{version}.dll is not in {folders[0]} or the folder above" + (
        f"; found {others[0]}" if others else ""
    )
    return Check("DLL", False, finding, f"Run 'pip install --force-reinstall --no-deps xlwings=={version}' on Windows.")


def _store_check(interpreter: Path) -> Check:
    # A virtual environment names the Python that it was made from.
    origin = interpreter.parent.parent / "pyvenv.cfg"
    trail = f"{interpreter} {origin.read_text(errors='replace') if origin.is_file() else ''}".lower()
    if "windowsapps" in trail or "pythonsoftwarefoundation.python" in trail:
        remedy = "Install Python from python.org, then install ciprop and its add-in with that one."
        return Check("Store Python", False, "this Python is from the Microsoft Store, which Excel cannot reach", remedy)
    return Check("Store Python", True, "this Python is not from the Microsoft Store")
