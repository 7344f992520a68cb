"""Finding xlwings' DLLs, wherever pip put them."""

import platform
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

from .vba import xlwings_version

ARM_REFUSAL = (
    "xlwings has no DLL for Python on ARM64, so the Excel add-in cannot work with it. "
    "Use a standalone planner, or xlwings Lite ('ciprop addin build --host lite')."
)


def dll_name(bits: int) -> str:
    return f"xlwings{bits}-{xlwings_version()}.dll"


def dll_folder() -> Path | None:
    """The folder with the DLL for 64-bit Office. The one for 32-bit Office lies beside it."""
    xlwings = distribution("xlwings")
    listed = [Path(str(file.locate())).parent for file in xlwings.files or () if file.name == dll_name(64)]
    # pip's --target, and conda, put them elsewhere than the distribution says.
    usual = [Path(str(xlwings.locate_file(""))), *Path(sys.executable).parents[:2]]
    return next((folder.resolve() for folder in [*listed, *usual] if (folder / dll_name(64)).is_file()), None)


def is_arm() -> bool:
    """An x64 Python on an ARM computer does have the DLLs."""
    return sysconfig.get_platform() == "win-arm64" or (not dll_folder() and platform.machine() == "ARM64")


def missing_dll_remedy() -> str:
    command = f"pip install --force-reinstall --no-deps xlwings=={xlwings_version()}"
    return f"Run '{command}' on Windows, then 'ciprop addin install'."
