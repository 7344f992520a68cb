"""Building, installing and checking the add-in for Calc."""

import ast
import re
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

from ciprop import InputError
from ciprop._files import write_whole

from ..checks import Check, currency_check, reinstall
from . import profile as profiles
from .basic import BRIDGE, MODULE, module_file, stamp

BUILD_NAME = f"{MODULE}.xba"
# On Linux, LibreOffice takes the first python3 on the path for its own, and a virtual environment's lacks uno.
AFTER_INSTALL = (
    "Restart LibreOffice from the desktop (not from a shell with a Python environment\n"
    "active), then type this in a cell to see 1138:"
)
_INTERPRETER = re.compile(r"^INTERPRETER = (.*?)  # filled", re.MULTILINE)
_OURS = b"Function CipropCall("


def build() -> bytes:
    return module_file()


def _bridge(interpreter: str) -> bytes:
    source = files(__package__).joinpath("bridge.py").read_text(encoding="utf-8")
    return _INTERPRETER.sub(lambda _: f"INTERPRETER = {interpreter!a}  # filled", source).encode()


def _paths(profile: Path) -> tuple[Path, Path]:
    return profiles.standard_library(profile) / BUILD_NAME, profile / "user/Scripts/python" / BRIDGE


def _is_the_users(module: Path) -> bool:
    return module.exists() and _OURS not in module.read_bytes()


def install(chosen: Path | None) -> list[Path]:
    profile = profiles.find_profile(chosen)
    module, bridge = _paths(profile)
    if _is_the_users(module):
        raise InputError(f"{module} is a macro module of your own. Rename it in LibreOffice, then install again.")
    profiles.prepare(profile)
    bridge.parent.mkdir(parents=True, exist_ok=True)
    write_whole(bridge, _bridge(sys.executable))
    write_whole(module, build())
    profiles.set_listed(profile, MODULE, True)
    return [module, bridge]


def uninstall(chosen: Path | None) -> list[Path]:
    profile = profiles.find_profile(chosen)
    module, bridge = _paths(profile)
    if _is_the_users(module):
        return []
    profiles.set_listed(profile, MODULE, False)
    present = [path for path in (module, bridge) if path.exists()]
    for path in present:
        path.unlink()
    return present


def status(chosen: Path | None) -> list[Check]:
    profile = profiles.find_profile(chosen)
    module, bridge = _paths(profile)
    if not (module.is_file() and bridge.is_file() and profiles.is_listed(profile, MODULE)):
        return [Check("add-in", False, f"not installed in {profile}", reinstall("calc"))]
    found = _INTERPRETER.search(bridge.read_text(encoding="utf-8", errors="replace"))
    interpreter = ast.literal_eval(found[1]) if found else ""
    # LibreOffice re-saves a module in its own way, so look for the stamp and do not compare the bytes.
    same_module = stamp().encode() in module.read_bytes()
    return [
        Check("add-in", True, str(module)),
        currency_check("calc", same_module and bridge.read_bytes() == _bridge(interpreter)),
        _interpreter_check(interpreter),
        *_scripting_check(),
    ]


def _interpreter_check(interpreter: str) -> Check:
    try:
        command = [interpreter, "-E", "-P", "-c", "import ciprop_addin.hosts.calc.worker"]
        works = subprocess.run(command, capture_output=True, timeout=120, check=False).returncode == 0
        finding = interpreter if works else f"{interpreter} cannot import ciprop"
    except (OSError, subprocess.TimeoutExpired):
        works, finding = False, f"{interpreter} is missing or does not start"
    return Check("interpreter", works, finding, reinstall("calc"))


def _scripting_check() -> list[Check]:
    soffice = profiles.find_soffice()
    program = Path(soffice).resolve().parent if soffice else None
    # Only Linux distributions split Python scripting off, and only their layout is known.
    if program is None or sys.platform != "linux" or program.name != "program":
        return []
    present = (program / "pythonscript.py").exists()
    finding = "LibreOffice can run Python scripts" if present else "LibreOffice's Python scripting is not installed"
    return [Check("scripting", present, finding, "Install the package libreoffice-script-provider-python.")]
