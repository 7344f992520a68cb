' Written by 'ciprop addin install', which replaces this module. Keep your own macros in another.
Option Explicit

Const CIPROP_INTERPRETER = "{{INTERPRETER}}"
Const CIPROP_SECONDS_REMEMBERED = 20

Global CipropWorker As Object
Global CipropBuffer As Object
Global CipropOut As Object
Global CipropIn As Object
Global CipropFailure As String
Global CipropFailedAt As Date

Function CipropCall(functionName As String, values, given As Long)
    Dim attempt As Long, problem As String, result
    ' A sheet of many cells should fail once, and not once for each.
    If CipropFailure <> "" And Abs(Now - CipropFailedAt) * 86400 < CIPROP_SECONDS_REMEMBERED Then
        CipropCall = CipropFailure
        Exit Function
    End If
    ' A worker that has died is replaced once.
    For attempt = 1 To 2
        If IsNull(CipropWorker) Then problem = CipropStart()
        If IsNull(CipropWorker) Then Exit For
        If CipropAsked(functionName, values, given, result) Then
            CipropFailure = ""
            CipropCall = result
            Exit Function
        End If
        problem = "it stopped while calculating"
        CipropWorker = Nothing
    Next attempt
    CipropFailure = "#CIPROP cannot run the Python interpreter " & ConvertFromURL(CIPROP_INTERPRETER) & ": " & _
        problem & ". Run 'ciprop addin status'."
    CipropFailedAt = Now
    CipropCall = CipropFailure
End Function

' Sets CipropWorker, or says why not. It takes no argument, because a cell can call it.
Function CipropStart() As String
    Dim folder As String, number As String, answerFile As String, answer As String, handle As Integer, words
    On Error GoTo Failed
    If Not FileExists(CIPROP_INTERPRETER) Then
        CipropStart = "it was moved or deleted, or LibreOffice is a Flatpak or Snap and cannot see it"
        Exit Function
    End If
    folder = CreateUnoService("com.sun.star.util.PathSubstitution").getSubstituteVariableValue("$(user)") & "/ciprop/"
    number = CStr(Abs(GetSystemTicks()))
    answerFile = folder & "start-" & number & ".txt"
    If FileExists(answerFile) Then Kill answerFile
    Shell(CIPROP_INTERPRETER, 0, "-E -P """ & ConvertFromURL(folder & "launcher.py") & """ " & number, True)
    answer = "it stopped as it started"
    If FileExists(answerFile) Then
        handle = FreeFile
        Open answerFile For Input As #handle
        Line Input #handle, answer
        Close #handle
        Kill answerFile
    End If
    words = Split(answer, " ")
    If words(0) <> "ready" Then
        CipropStart = answer
        Exit Function
    End If
    CipropBuffer = CreateUnoService("com.sun.star.io.Pipe")
    CipropOut = CreateUnoService("com.sun.star.io.DataOutputStream")
    CipropOut.setOutputStream(CipropBuffer)
    CipropIn = CreateUnoService("com.sun.star.io.DataInputStream")
    CipropIn.setInputStream(CipropBuffer)
    CipropWorker = CreateUnoService("com.sun.star.connection.Connector").connect(words(1))
    CipropOut.writeUTF(words(2))
    CipropSend
    Exit Function
Failed:
    CipropWorker = Nothing
    CipropStart = Error$
End Function

Function CipropAsked(functionName As String, values, given As Long, result) As Boolean
    Dim at As Long, row As Long, column As Long, rows As Long, columns As Long
    On Error GoTo Failed
    CipropOut.writeUTF(functionName)
    CipropOut.writeLong(given)
    For at = 0 To given - 1
        CipropWrite values(at)
    Next at
    CipropSend
    If Not CipropReceived(4) Then Exit Function
    If Not CipropReceived(CipropIn.readLong()) Then Exit Function
    rows = CipropIn.readLong()
    columns = CipropIn.readLong()
    Dim cells(rows - 1, columns - 1)
    For row = 0 To rows - 1
        For column = 0 To columns - 1
            If CipropIn.readByte() = {{TEXT}} Then
                cells(row, column) = CipropIn.readUTF()
            Else
                cells(row, column) = CipropIn.readDouble()
            End If
        Next column
    Next row
    If rows * columns = 1 Then result = cells(0, 0) Else result = cells
    CipropAsked = True
Failed:
End Function

Sub CipropWrite(value)
    Dim row As Long, column As Long
    If IsArray(value) Then
        CipropOut.writeByte({{RANGE}})
        CipropOut.writeLong(UBound(value, 1) - LBound(value, 1) + 1)
        CipropOut.writeLong(UBound(value, 2) - LBound(value, 2) + 1)
        For row = LBound(value, 1) To UBound(value, 1)
            For column = LBound(value, 2) To UBound(value, 2)
                CipropWrite value(row, column)
            Next column
        Next row
    ElseIf IsEmpty(value) Then
        CipropOut.writeByte({{EMPTY}})
    ElseIf VarType(value) = 8 Then
        CipropOut.writeByte({{TEXT}})
        CipropOut.writeUTF(value)
    ElseIf VarType(value) = 11 Then
        CipropOut.writeByte({{BOOLEAN}})
        CipropOut.writeBoolean(value)
    Else
        CipropOut.writeByte({{NUMBER}})
        CipropOut.writeDouble(value)
    End If
End Sub

Sub CipropSend
    Dim bytes()
    CipropBuffer.readBytes(bytes, CipropBuffer.available())
    CipropWorker.write(bytes)
End Sub

Function CipropReceived(count As Long) As Boolean
    Dim bytes()
    CipropReceived = CipropWorker.read(bytes, count) = count
    If CipropReceived Then CipropBuffer.writeBytes(bytes)
End Function
