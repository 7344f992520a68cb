"""Runs xlwings' real Windows call path on any system, with stand-ins for pywin32. It needs its own process.

Reads {"route": ..., "calls": [[name, arguments], ...]} and prints the results. The route is `call_udf`, or the
path of an .xlam whose functions are run by pyOpenVBA's interpreter into xlwings' COM server object.
"""

import atexit
import ctypes
import datetime
import json
import re
import sys
from unittest.mock import MagicMock

import xlwings
from pyopenvba import ExcelFile
from pyopenvba import interpreter as vba
from pyopenvba.apps.excel import ExcelApplication

OMITTED, ERROR_BASE = -2147352572, -2146828288
MODULE = "ciprop_addin.udfs"
PYWIN32 = "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com"
WIN32COM = "client server server.dispatcher server.policy server.util"


def load_windows_engine():
    for name in [*PYWIN32.split(), *(f"win32com.{part}" for part in WIN32COM.split())]:
        sys.modules[name] = MagicMock(name=name, __file__=name)
    sys.modules["pywintypes"].TimeType = type("TimeType", (), {})
    sys.modules["win32com"].server.util.unwrap.side_effect = ValueError
    ctypes.oledll = ctypes.windll = ctypes.PyDLL = MagicMock()
    from xlwings import _xlwindows, com_server, udfs

    # This clean-up would end Excel processes.
    atexit.unregister(_xlwindows.cleanup)
    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    return udfs, com_server


udfs, com_server = load_windows_engine()


def through_call_udf(name, arguments):
    if name == "help":
        function = getattr(udfs.get_udf_module(MODULE, None), arguments[0]).__xlfunc__
        return [function["category"], function["ret"]["doc"], {arg["name"]: arg["doc"] for arg in function["args"]}]
    count = sum(not arg["vararg"] for arg in getattr(udfs.get_udf_module(MODULE, None), name).__xlfunc__["args"])
    return udfs.call_udf(MODULE, name, [*arguments, *[OMITTED] * (count - len(arguments))])


def as_com_passes(value):
    if isinstance(value, vba.VBAArray) and len(value.bounds) == 2:
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return tuple(tuple(as_com_passes(value.get([row, column])) for column in columns) for row in rows)
    if isinstance(value, vba.VBAArray):
        return tuple(map(as_com_passes, value.elements()))
    if isinstance(value, vba.VBADate):
        return datetime.datetime(1899, 12, 30) + datetime.timedelta(value.serial)
    if isinstance(value, vba.VBAErrorValue):
        return ERROR_BASE + value.number
    return None if value is vba.EMPTY else OMITTED if value is vba.MISSING else value


def as_com_returns(value):
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return vba.VBAArray([(0, len(value) - 1)], items=value)
    array = vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)])
    for row, cells in enumerate(value):
        for column, cell in enumerate(cells):
            array.set([row, column], cell)
    return array


def as_excel_shows(value):
    """With the limit that xlwings' users report for a Variant array."""
    is_variants = isinstance(value, vba.VBAArray) and value.element_type == "Variant"
    return "#VALUE!" if is_variants and any(len(str(cell)) > 255 for cell in value.elements()) else as_com_passes(value)


class Windows(vba.VBAObject):
    """What the VBA interpreter lacks: the DLL, the COM server and the user's files."""

    def __init__(self):
        self.commands, self.libraries = [], []
        self.failures, self.refusal = 0, ""
        self.files = {
            r"C:\Users\Zoë\.ciprop\ciprop.conf": [
                '"OTHER","x"',
                r'"INTERPRETER_WIN","C:\Zoë R&D, 1\pythonw.exe"',
                r'"DLL_FOLDER","C:\Users\Zoë\AppData\Roaming\Python"',
            ],
            r"C:\Zoë R&D, 1\pythonw.exe": [],
        }

    @vba.method
    def Activate(self, command):
        self.commands.append(command)
        return self.refusal

    @vba.method
    def Load(self, path):
        self.libraries.append(path)
        return 1

    @vba.method
    def Length(self, path):
        if path not in self.files:
            raise vba.VBARuntimeError(53, "File not found")
        return 1

    @vba.method
    def OpenFile(self, path):
        self.unread = list(self.files[path])

    @vba.method
    def NextLine(self):
        return self.unread.pop(0)

    @vba.method
    def AtEnd(self):
        return not self.unread

    @vba.method
    def Show(self, value):
        self.shown = as_excel_shows(value)

    @vba.method
    def CallUDF(self, module, name, values):
        if self.failures:
            self.failures -= 1
            raise vba.VBARuntimeError(462, "Traceback:\nThe server is unavailable.\n")
        return as_com_returns(com_server.XLPython().CallUDF(module, name, as_com_passes(values)))


STAND_INS = """Public system As Object
Sub Lend(given)
    Set system = given
End Sub
Function LoadLibrary(path)
    LoadLibrary = system.Load(path)
End Function
Function ActivateServer(ByRef result, commandLine, mode)
    result = system.Activate(commandLine)
    If result = "" Then Set result = system Else ActivateServer = 1
End Function
"""
REPLACED = {
    r"Private Declare (?:.*_\r?\n)?.*": "",
    r'Environ\("USERPROFILE"\)': r'"C:\\Users\\Zoë"',
    r"FileLen\(": "system.Length(",
    r"handle = FreeFile|Close #handle": "",
    r"Open path For Input .*": "system.OpenFile path",
    r"Line Input #handle, entry": "entry = system.NextLine()",
    r"EOF\(handle\)": "system.AtEnd()",
}


def through_wrappers(xlam, calls):
    """Here a call is a VBA expression."""
    excel, system = ExcelApplication(), Windows()
    excel.add_workbook()
    excel.add_module(STAND_INS, name="StandIns")
    with ExcelFile(xlam) as addin:
        host = addin.get_module("CipropHost")
        for pattern, stand_in in REPLACED.items():
            host, count = re.subn(pattern, stand_in, host)
            assert count, pattern
        excel.add_module(host, name="CipropHost", kind="class")
        excel.add_module(addin.get_module("CipropFunctions"), name="CipropFunctions")
    excel.run("Lend", system)
    for number, (kind, detail) in enumerate([["clock", 0], *calls]):
        if kind == "cells":
            for address, value in detail.items():
                excel.sheet(1).set_value(address, value)
        elif kind == "clock":
            excel.freeze_clock(datetime.datetime(2026, 1, 1) + datetime.timedelta(seconds=detail))
        elif kind == "set":
            vars(system).update(detail)
        elif kind == "get":
            yield list(getattr(system, detail))
        else:
            statement = f"system.Show {detail}" if kind == "call" else detail
            excel.add_module(f"Sub Call{number}()\n{statement}\nEnd Sub\n", name=f"Formula{number}")
            excel.run(f"Call{number}")
            yield from [system.shown] if kind == "call" else []


request = json.load(sys.stdin)
if request["route"] == "call_udf":
    print(json.dumps([through_call_udf(*call) for call in request["calls"]]))
else:
    print(json.dumps(list(through_wrappers(request["route"], request["calls"]))))
