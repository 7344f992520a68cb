"""The add-in's VBA: a standard module with only the CI_* functions, and two classes with all the rest."""

from importlib.metadata import version
from importlib.resources import files

from ...functions.declarations import CATEGORY, FUNCTIONS, SheetFunction

MODULE, HOST, BOOKS = "CipropFunctions", "CipropHost", "CipropBooks"
# -E and -P keep the environment and the current folder, which may be a mailed workbook's, off the import path.
PYTHON_ARGUMENTS = "-E -P -c \"import xlwings; xlwings.serve('$(CLSID)')\""

WORKBOOK_EVENTS = f"""
Option Explicit

Private books As {BOOKS}

Private Sub Workbook_Open()
    Set books = New {BOOKS}
    books.Watch
End Sub
"""


def xlwings_version() -> str:
    return version("xlwings")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _wrapper(function: SheetFunction) -> str:
    fixed = function.arguments[: -1 if function.open_ended else None]
    declared = [f"Optional {argument.name}" if argument.optional else argument.name for argument in fixed]
    values = "Array({})".format(", ".join(f"host.ValuesOf({argument.name})" for argument in fixed))
    lines = []
    if function.open_ended:
        rest = function.arguments[-1].name
        declared.append(f"ParamArray {rest}()")
        lines = [
            "Dim values(), at As Long",
            f"values = {values}",
            f"ReDim Preserve values(0 To {len(fixed)} + UBound({rest}))",
            f"For at = 0 To UBound({rest})",
            f"    values({len(fixed)} + at) = host.ValuesOf({rest}(at))",
            "Next at",
        ]
        values = "values"
    lines.append(f'{function.name} = host.Answer("{function.name}", {values})')
    body = "".join(f"    {line}\n" for line in lines)
    return f"Public Function {function.name}({', '.join(declared)})\n{body}End Function\n"


def _registration(function: SheetFunction) -> str:
    parts = [
        f'Macro:=prefix & "{function.name}"',
        f"Description:={_quoted(function.help)}",
        f'Category:="{CATEGORY}"',
    ]
    if function.arguments:
        helps = ", _\n            ".join(_quoted(argument.help) for argument in function.arguments)
        parts.append(f"ArgumentDescriptions:=Array( _\n            {helps})")
    return "    Application.MacroOptions " + ", _\n        ".join(parts)


def module_source() -> str:
    return "\n".join([f"Option Explicit\n\nPrivate host As New {HOST}\n", *map(_wrapper, FUNCTIONS.values())])


def class_sources() -> dict[str, str]:
    sources = {name: files(__package__).joinpath(f"{name}.cls").read_text(encoding="ascii") for name in (HOST, BOOKS)}
    return {
        HOST: sources[HOST]
        .replace("{{XLWINGS}}", xlwings_version())
        .replace("{{ARGUMENTS}}", _quoted(PYTHON_ARGUMENTS)),
        BOOKS: sources[BOOKS].replace("{{REGISTRATIONS}}", "\n".join(map(_registration, FUNCTIONS.values()))),
    }
