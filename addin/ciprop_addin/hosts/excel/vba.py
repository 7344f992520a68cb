"""The VBA that ciprop adds to xlwings' add-in template."""

from ...functions.declarations import CATEGORY, FUNCTIONS, SheetFunction

MODULE = "CipropFunctions"

_RUNTIME = """Option Explicit

Private server As Object
Private helpRegistered As Boolean

' Values go to Python, not ranges: each read of a range would be another call between the processes.
Private Function CellValues(Optional argument)
    If IsMissing(argument) Then
        CellValues = Empty
    ElseIf IsObject(argument) Then
        CellValues = argument.Value
    Else
        CellValues = argument
    End If
End Function

' Excel shows #VALUE! for a whole Variant array if one of its texts is over 255 characters. An array of String
' has no such limit, so the two-column blocks of prose become one. Elsewhere numbers must stay numbers, and the
' text is cut.
Private Function Showable(functionName As String, result)
    Dim r As Long, c As Long, lastColumn As Long, prose() As String
    If IsArray(result) Then
        lastColumn = LastColumnOf(result)
        If lastColumn < 0 Then
            For r = 0 To UBound(result)
                If Len(result(r)) > 255 Then result(r) = Left(result(r), 252) & "..."
            Next r
        ElseIf functionName = "CI_TABLE" And lastColumn = 1 Then
            ReDim prose(0 To UBound(result, 1), 0 To 1)
            For r = 0 To UBound(result, 1)
                prose(r, 0) = result(r, 0)
                prose(r, 1) = result(r, 1)
            Next r
            Showable = prose
            Exit Function
        Else
            For r = 0 To UBound(result, 1)
                For c = 0 To lastColumn
                    If Len(result(r, c)) > 255 Then result(r, c) = Left(result(r, c), 252) & "..."
                Next c
            Next r
        End If
    End If
    Showable = result
End Function

' -1 for a single row, which xlwings returns with one dimension.
Private Function LastColumnOf(result) As Long
    LastColumnOf = -1
    On Error Resume Next
    LastColumnOf = UBound(result, 2)
    Err.Clear
End Function

' Finding the server reads the configuration, so it is kept between calls. One that has died is replaced once.
Private Function CipropCall(functionName As String, values)
    Dim attempt As Long, problem As String, result
    For attempt = 1 To 2
        On Error Resume Next
        If server Is Nothing Then Set server = XLPy()
        If Err.Number = 0 Then result = server.CallUDF("ciprop_addin.udfs", functionName, values)
        If Err.Number = 0 Then
            On Error GoTo 0
            CipropCall = Showable(functionName, result)
            Exit Function
        End If
        problem = Err.Description
        On Error GoTo 0
        Set server = Nothing
    Next attempt
    problem = Replace(Replace(Right(problem, 150), vbCr, ""), vbLf, " ")
    CipropCall = "#CIPROP cannot reach Python: " & problem & " Run 'ciprop addin status'."
End Function
"""

# Excel refuses MacroOptions while no workbook is visible, so each activation tries until it works.
WORKBOOK_EVENTS = """
Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Set host = Application
    CipropRegisterHelp
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    CipropRegisterHelp
End Sub
"""

# xlwings' own version asks the active workbook, and a file beside it, first.
GET_CONFIG = """Function GetConfig(configKey As String, Optional default As String = "", _
        Optional source As String = "") As Variant
    ' Changed by ciprop: only the user's own file is read, never a workbook or its folder.
    Dim configValue As String
    If GetConfigFromFile(GetConfigFilePath(), configKey, configValue) Then
        GetConfig = configValue
    Else
        GetConfig = default
    End If
End Function"""

# xlwings' own version puts the active workbook's path on the command line, and its folder on sys.path.
COMMAND = '''Function XLPyCommand()
    ' Changed by ciprop: nothing of a workbook enters the command, and -P keeps the current folder off sys.path.
    Dim interpreter As String
    interpreter = GetConfig("INTERPRETER_WIN")
    If interpreter = "" Then Err.Raise 1000, Description:="No interpreter is set."
    XLPyCommand = "cmd.exe  /K """"" & interpreter & """ -B -E -P -c ""import xlwings; xlwings.serve('$(CLSID)')"""""
End Function'''


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _wrapper(function: SheetFunction) -> str:
    declared = ", ".join("Optional " * argument.optional + argument.name for argument in function.arguments)
    values = ", ".join(f"CellValues({argument.name})" for argument in function.arguments)
    return (
        f"Public Function {function.name}({declared})\n"
        f'    {function.name} = CipropCall("{function.name}", Array({values}))\n'
        "End Function\n"
    )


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
    registration = [
        "Public Sub CipropRegisterHelp()",
        "    If helpRegistered Then Exit Sub",
        "    On Error GoTo NotYet",
        "    Dim prefix As String",
        '''    prefix = "'" & ThisWorkbook.Name & "'!"''',
        *map(_registration, FUNCTIONS.values()),
        "    helpRegistered = True",
        "    ThisWorkbook.Saved = True",
        "NotYet:",
        "End Sub\n",
    ]
    return "\n".join([_RUNTIME, *map(_wrapper, FUNCTIONS.values()), *registration])
