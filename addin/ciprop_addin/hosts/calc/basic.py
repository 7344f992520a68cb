"""The Basic module that Calc's formulas call."""

from xml.sax.saxutils import escape

from ...functions.declarations import FUNCTIONS, SheetFunction
from ..checks import build_stamp

MODULE = "ciprop"
BRIDGE = "ciprop_bridge.py"

_RUNTIME = f"""' Written by 'ciprop addin install', which replaces this module. Keep your own macros in another.
Option Explicit

Global CipropBridge As Object

Function CipropCall(functionName As String, values, given As Long)
    On Error GoTo Failed
    If IsNull(CipropBridge) Then
        Dim factory As Object
        factory = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory")
        CipropBridge = factory.createScriptProvider("").getScript( _
            "vnd.sun.star.script:{BRIDGE}$call?language=Python&location=user")
    End If
    CipropCall = CipropCells(CipropBridge.invoke(Array(functionName, values, given), Array(), Array()))
    Exit Function
Failed:
    CipropCall = "#CIPROP LibreOffice's own Python did not start. Open LibreOffice from the desktop, not from a " & _
        "shell with a Python environment active; then run 'ciprop addin status'."
End Function

' Python returns an array of arrays, and Calc wants one of two dimensions.
Function CipropCells(result)
    If Not IsArray(result) Then
        CipropCells = result
        Exit Function
    End If
    Dim row As Long, column As Long, values
    Dim cells(UBound(result), UBound(result(0)))
    For row = 0 To UBound(result)
        values = result(row)
        For column = 0 To UBound(values)
            cells(row, column) = values(column)
        Next column
    Next row
    CipropCells = cells
End Function
"""


def _wrapper(function: SheetFunction) -> str:
    # The suffix keeps names such as "width" clear of Basic's keywords.
    names = [f"{argument.name}_" for argument in function.arguments]
    return "\n".join(
        [
            f"' {function.signature}: {function.help}",
            f"Function {function.name}({', '.join(f'Optional {name}' for name in names)})",
            f"    Dim values({len(names)}), given As Long",
            *(
                f"    If Not IsMissing({name}) Then values({at}) = {name} : given = {at + 1}"
                for at, name in enumerate(names)
            ),
            f'    {function.name} = CipropCall("{function.name}", values, given)',
            "End Function\n",
        ]
    )


def basic_source() -> str:
    return "\n".join([_RUNTIME, *map(_wrapper, FUNCTIONS.values())])


def stamp() -> str:
    return build_stamp(basic_source())


def module_file() -> bytes:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">\n'
        f'<script:module xmlns:script="http://openoffice.org/2000/script" script:name="{MODULE}" '
        f'script:language="StarBasic">REM {stamp()}\n{escape(basic_source())}</script:module>\n'
    ).encode()
