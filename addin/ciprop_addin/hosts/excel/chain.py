"""A call as the add-in makes it: through xlwings' DLL to its COM server. Windows only.

As a program it takes the DLL and the server's command line, and prints the example's answer. It runs apart from
`ciprop addin status` so that it can be timed out, and so that the server ends with it.
"""

import ctypes
import sys
from typing import Any

EXAMPLE = ("CI_OR_N1", (0.5, 1.5, 0.4, "log"))
_START, _TEXT = 1, 8


class _Variant(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("spare", ctypes.c_void_p),
    )


def connect(dll: str, command: str) -> Any:
    """The server. Raises OSError with the DLL's own words if it does not start."""
    import pythoncom
    from win32com.client import dynamic

    pythoncom.CoInitialize()
    found = _Variant()
    activate = ctypes.WinDLL(dll).XLPyDLLActivateAuto  # type: ignore[attr-defined, unused-ignore]
    if activate(ctypes.byref(found), command.encode("mbcs"), _START):
        raise OSError(" ".join(ctypes.wstring_at(found.pointer).split()) if found.kind == _TEXT else "no reason given")
    return dynamic.Dispatch(pythoncom.ObjectFromAddress(found.pointer, pythoncom.IID_IDispatch))


def call(server: Any, name: str, values: Any) -> Any:
    return server.CallUDF("ciprop_addin.udfs", name, values)


if __name__ == "__main__":
    try:
        print(call(connect(*sys.argv[1:3]), *EXAMPLE))
    except Exception as error:
        # A COM error carries the server's traceback, whose last line is the cause.
        details = getattr(error, "excepinfo", None)
        sys.exit((details[2] if details and details[2] else str(error)).strip().splitlines()[-1])
