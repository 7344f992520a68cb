"""Building main.py. Lite keeps it in the workbook, so there is nothing to install."""

import base64
import json
import textwrap
import zlib
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import NoReturn

from ciprop._version import __version__
from ciprop.errors import InputError

from ...functions.declarations import FUNCTIONS, SheetFunction

BUILD_NAME = "main.py"
AFTER_INSTALL = ""
# These read or write files, or bind another host, and need libraries that Lite would have to load.
_LEFT_OUT = ("ciprop.cli", "ciprop.__main__", "ciprop._safe_writing", "ciprop.files", "ciprop.report.interval_")
_LEFT_OUT_OF_ADDIN = ("ciprop_addin.hosts", "ciprop_addin.udfs")

_HEAD = '''"""ciprop {version} for xlwings Lite: the CI_* functions. MIT licence.

Paste this whole file over main.py in Lite's editor, and list numpy and scipy in its requirements.txt.
It was written by 'ciprop addin build --host lite'. The long text below is ciprop's own source, compressed.
"""

import base64
import importlib
import importlib.util
import json
import sys
import zlib

import numpy
import scipy.special
from xlwings import arg, func

_PACKED = """
{packed}
"""


class _CarriedModules:
    is_ciprop = True
    sources = json.loads(zlib.decompress(base64.b64decode(_PACKED)))

    def find_spec(self, name, path=None, target=None):
        if name in self.sources:
            return importlib.util.spec_from_loader(name, self, is_package=self.sources[name][0])

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        exec(compile(self.sources[module.__name__][1], module.__name__, "exec"), module.__dict__)


# Lite runs this file again after each edit, and a newer paste must replace what an older one loaded.
sys.meta_path[:] = [_CarriedModules(), *(one for one in sys.meta_path if not hasattr(one, "is_ciprop"))]
for _name in _CarriedModules.sources:
    sys.modules.pop(_name, None)
_FUNCTIONS = importlib.import_module("ciprop_addin.functions.declarations").FUNCTIONS
_with_blanks_restored = importlib.import_module("ciprop_addin.functions.blank_as_zero").with_blanks_restored


def _answer(name, *values):
    grid = _FUNCTIONS[name].call(_with_blanks_restored(_FUNCTIONS[name], values))
    return grid[0][0] if len(grid) == len(grid[0]) == 1 else grid
'''


def _modules() -> Iterator[tuple[str, tuple[bool, str]]]:
    """Give each bundled module's name, whether it is a package, and its source."""
    for package in ("ciprop", "ciprop_addin"):
        folder = Path(str(resources.files(package)))
        for path in sorted(folder.rglob("*.py")):
            name = ".".join(path.relative_to(folder.parent).with_suffix("").parts).removesuffix(".__init__")
            if not name.startswith((*_LEFT_OUT, *_LEFT_OUT_OF_ADDIN)):
                yield name, (path.name == "__init__.py", path.read_text(encoding="utf-8"))


def _wrapper(function: SheetFunction) -> str:
    names = [argument.name for argument in function.arguments]
    declared = [f"{one.name}=None" if one.optional else one.name for one in function.arguments]
    if function.open_ended:
        declared[-1] = names[-1] = f"*{names[-1]}"
    # Without these options a column arrives like a row, and an error like a blank.
    options = (f"@arg({one.name!r}, ndim=2, err_to_str=True, doc={one.help!r})\n" for one in function.arguments)
    return (
        f"@func\n{''.join(options)}def {function.name}({', '.join(declared)}):\n"
        f'    """{function.help}"""\n'
        f"    return _answer({', '.join([repr(function.name), *names])})\n"
    )


def build() -> bytes:
    packed = base64.b64encode(zlib.compress(json.dumps(dict(_modules())).encode(), 9)).decode()
    head = _HEAD.format(version=__version__, packed="\n".join(textwrap.wrap(packed, 116)))
    return "\n\n".join([head, *map(_wrapper, FUNCTIONS.values())]).encode()


def install(_profile: Path | None) -> NoReturn:
    raise InputError(
        "Lite has nothing to install or check. Run 'ciprop addin build --host lite', and paste main.py in."
    )


uninstall = status = install
