' Everything but the CI_ functions is in this class, because a cell can call any Function of a standard module.
' What starts Python comes from the user's own ciprop.conf, and never from a workbook or its folder.
Option Explicit

Private Declare PtrSafe Function LoadLibrary Lib "kernel32" Alias "LoadLibraryA" (ByVal path As String) As LongPtr
#If Win64 Then
Private Declare PtrSafe Function ActivateServer Lib "xlwings64-{{XLWINGS}}.dll" Alias "XLPyDLLActivateAuto" _
    (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
Private Const DLL_NAME As String = "xlwings64-{{XLWINGS}}.dll"
#Else
Private Declare PtrSafe Function ActivateServer Lib "xlwings32-{{XLWINGS}}.dll" Alias "XLPyDLLActivateAuto" _
    (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
Private Const DLL_NAME As String = "xlwings32-{{XLWINGS}}.dll"
#End If

Private Const PYTHON_ARGUMENTS As String = {{ARGUMENTS}}
Private Const SECONDS_REMEMBERED As Long = 20
Private Const LONGEST_TEXT As Long = 255
Private Const INSTALL As String = "Run 'ciprop addin install'."
Private Const DIAGNOSE As String = "Run 'ciprop addin status'."

Private server As Object
Private failure As String
Private failedAt As Date

' Values go to Python, not ranges: each read of a range would be another call between the processes.
Public Function ValuesOf(Optional argument)
    If IsMissing(argument) Then
        ValuesOf = Empty
    ElseIf Not IsObject(argument) Then
        ValuesOf = argument
    ElseIf argument.Areas.Count > 1 Then
        ValuesOf = CVErr(2015)
    Else
        ValuesOf = WithDates(argument)
    End If
End Function

' Value rounds a currency-formatted cell to four decimals, and Value2 gives a date as a plain number.
Private Function WithDates(area)
    Dim exact, typed, r As Long, c As Long
    exact = area.Value2
    On Error Resume Next
    typed = area.Value
    On Error GoTo 0
    If IsArray(typed) Then
        For r = 1 To UBound(typed, 1)
            For c = 1 To UBound(typed, 2)
                If VarType(typed(r, c)) = vbDate Then exact(r, c) = typed(r, c)
            Next c
        Next r
    ElseIf VarType(typed) = vbDate Then
        exact = typed
    End If
    WithDates = exact
End Function

Public Function Answer(functionName As String, values)
    Dim attempt As Long, problem As String, result
    ' A sheet of many cells should fail once, and not once for each.
    If failure <> "" And Abs(DateDiff("s", failedAt, Now)) < SECONDS_REMEMBERED Then
        Answer = failure
        Exit Function
    End If
    ' A server that has died is replaced once.
    For attempt = 1 To 2
        If server Is Nothing Then problem = Start()
        If server Is Nothing Then Exit For
        On Error Resume Next
        result = server.CallUDF("ciprop_addin.udfs", functionName, values)
        If Err.Number = 0 Then
            On Error GoTo 0
            failure = ""
            Answer = Showable(functionName, result)
            Exit Function
        End If
        problem = "Python did not answer: " & Cut(LastLine(Err.Description), 150) & " " & DIAGNOSE
        On Error GoTo 0
        Set server = Nothing
    Next attempt
    failure = "#CIPROP " & problem
    failedAt = Now
    Answer = failure
End Function

' Sets server, or says why not. Python is started directly: through a shell, a failure takes two minutes to show.
Private Function Start() As String
    Dim interpreter As String, folder As String, found
    On Error GoTo Failed
    interpreter = Configured("INTERPRETER_WIN")
    folder = Configured("DLL_FOLDER")
    If interpreter = "" Or folder = "" Then
        Start = "the add-in is not set up for this Windows user. " & INSTALL
    ElseIf Not Exists(interpreter) Then
        Start = "Python was moved or deleted: it is no longer at " & Cut(interpreter, 110) & _
            ". Install ciprop again, and then its add-in: 'ciprop addin install'."
    ElseIf LoadLibrary(folder & "\" & DLL_NAME) = 0 Then
        Start = DLL_NAME & " cannot be loaded: xlwings was changed or removed, or the file is blocked. " & INSTALL
    ElseIf ActivateServer(found, """" & interpreter & """ " & PYTHON_ARGUMENTS, 1) <> 0 Then
        Start = Explained(CStr(found))
    Else
        Set server = found
    End If
    Exit Function
Failed:
    Start = Explained(Err.Description)
End Function

Private Function Explained(report As String) As String
    If InStr(1, report, "denied", vbTextCompare) > 0 Then
        Explained = "Windows would not let Excel start Python (Access is denied). Ask IT to exempt ciprop from " & _
            "Defender's rule on Office child processes, or use a standalone planner."
    ElseIf InStr(1, report, "process exited", vbTextCompare) > 0 Then
        Explained = "Python stopped as it started: its environment was moved, or is damaged. " & DIAGNOSE
    Else
        Explained = "Python could not be started: " & Cut(OneLine(report), 150) & " " & DIAGNOSE
    End If
End Function

Private Function Configured(key As String) As String
    Dim path As String, handle As Integer, entry As String, opening As String
    path = Environ("USERPROFILE") & "\.ciprop\ciprop.conf"
    If Environ("USERPROFILE") = "" Or Not Exists(path) Then Exit Function
    opening = """" & key & ""","""
    handle = FreeFile
    Open path For Input Access Read Shared As #handle
    Do While Not EOF(handle) And Configured = ""
        Line Input #handle, entry
        If Left(entry, Len(opening)) = opening Then Configured = Replace(Mid(entry, Len(opening) + 1), """", "")
    Loop
    Close #handle
End Function

' Not Dir, which would disturb a user's own macro in the middle of listing a folder.
Private Function Exists(path As String) As Boolean
    On Error Resume Next
    Exists = FileLen(path) >= 0
    Err.Clear
End Function

Private Function OneLine(words As String) As String
    OneLine = Trim(Replace(Replace(words, vbCr, ""), vbLf, " "))
End Function

' A Python traceback ends with its cause.
Private Function LastLine(words As String) As String
    Dim part
    For Each part In Split(words, vbLf)
        If OneLine(CStr(part)) <> "" Then LastLine = OneLine(CStr(part))
    Next part
End Function

Private Function Cut(words, longest As Long)
    Cut = words
    If Len(words) > longest Then Cut = Left(words, longest - 3) & "..."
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
                result(r) = Cut(result(r), LONGEST_TEXT)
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
                    result(r, c) = Cut(result(r, c), LONGEST_TEXT)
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
