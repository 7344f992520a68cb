"""The Basic module that Calc's formulas call. It needs no Python of LibreOffice's own."""

from importlib.resources import files
from pathlib import Path
from xml.sax.saxutils import escape

from ...functions.declarations import FUNCTIONS, SheetFunction
from ..checks import build_stamp
from . import wire

MODULE = "ciprop"
# Room for every setting. Basic drops further arguments in silence, so the last place is only a guard.
_MOST_REPEATED = 72


def _wrapper(function: SheetFunction) -> str:
    # The suffix keeps names such as "width" clear of Basic's keywords.
    names = [f"{argument.name}_" for argument in function.arguments]
    guard = []
    if function.open_ended:
        names += [f"more{number}" for number in range(_MOST_REPEATED)]
        too_many = "#CIPROP too many arguments. Put the settings in a two-column range."
        guard = [f'    If given = {len(names)} Then {function.name} = "{too_many}" : Exit Function']
    return "\n".join(
        [
            f"' {function.signature}: {function.help}",
            f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})",
            # Otherwise Calc repaints in the middle of a call and calls in again, which leaves stale cells or freezes.
            "    EnableReschedule(False)",
            f"    Dim values({len(names)}), given As Long",
            *(
                f"    If Not IsMissing({name}) Then values({at}) = {name} : given = {at + 1}"
                for at, name in enumerate(names)
            ),
            *guard,
            f'    {function.name} = CipropCall("{function.name}", values, given)',
            "End Function\n",
        ]
    )


def _source() -> str:
    runtime = files(__package__).joinpath("runtime.bas").read_text(encoding="utf-8")
    for name in ("EMPTY", "NUMBER", "TEXT", "RANGE", "BOOLEAN"):
        runtime = runtime.replace(f"{{{{{name}}}}}", str(getattr(wire, name)))
    return "\n".join([runtime, *map(_wrapper, FUNCTIONS.values())])


def stamp() -> str:
    return build_stamp(_source())


def module_file(interpreter: Path) -> bytes:
    source = _source().replace("{{INTERPRETER}}", interpreter.as_uri())
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{MODULE}" '
        f'script:language="StarBasic">REM {stamp()}\n{escape(source)}</script:module>\n'
    ).encode()
