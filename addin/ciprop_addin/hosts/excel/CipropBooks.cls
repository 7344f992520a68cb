' Ties each workbook that is opened to this copy of the add-in, and registers the functions' help.
Option Explicit

Private WithEvents app As Application
Private helpRegistered As Boolean

Public Sub Watch()
    Dim book As Workbook
    Set app = Application
    RegisterHelp
    For Each book In Application.Workbooks
        Adopt book
    Next book
End Sub

Private Sub app_WorkbookOpen(ByVal Wb As Workbook)
    Adopt Wb
End Sub

' Excel refuses MacroOptions while no workbook is visible, so each activation tries until it works.
Private Sub app_WorkbookActivate(ByVal Wb As Workbook)
    RegisterHelp
End Sub

' A protected sheet refuses these changes, and is then left as it is.
Public Sub Adopt(book)
    Dim wasSaved As Boolean
    On Error Resume Next
    wasSaved = book.Saved
    RepairLinks book
    If HasName(book, "ciprop_settings") Or HasName(book, "validation_result") Then BindNames book
    book.Saved = wasSaved
End Sub

' Excel saves a call with the add-in's path, which on another computer leads nowhere.
Private Sub RepairLinks(book)
    Dim links, link, path As String
    links = book.LinkSources(1)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        path = "\" & LCase(Replace(link, "/", "\"))
        If Right(path, 12) = "\ciprop.xlam" And LCase(link) <> LCase(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, 1
        End If
    Next link
End Sub

Private Function HasName(book, wanted As String) As Boolean
    On Error Resume Next
    HasName = book.Names(wanted).Name <> ""
    Err.Clear
End Function

' A generated workbook holds bare CI_ names. Entering a formula again binds them to the add-in.
Private Sub BindNames(book)
    Dim sheet, cell, formulas As Object
    On Error Resume Next
    For Each sheet In book.Worksheets
        Set formulas = Nothing
        Set formulas = sheet.UsedRange.SpecialCells(-4123)
        If Not formulas Is Nothing Then
            For Each cell In formulas.Cells
                If InStr(cell.Formula, "CI_") > 0 Then EnterAgain cell
            Next cell
        End If
    Next sheet
End Sub

Private Sub EnterAgain(cell)
    If cell.HasArray Then
        If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then cell.CurrentArray.FormulaArray = cell.FormulaArray
    ElseIf Not MaySpill(cell) Then
        cell.Formula = cell.Formula
    End If
End Sub

' Such a formula was typed in Excel, so it is bound already, and Formula would stop it from spilling.
Private Function MaySpill(cell) As Boolean
    On Error Resume Next
    MaySpill = cell.SavedAsArray
    Err.Clear
End Function

Private Sub RegisterHelp()
    If helpRegistered Then Exit Sub
    On Error GoTo NotYet
    Dim prefix As String
    prefix = "'" & ThisWorkbook.Name & "'!"
{{REGISTRATIONS}}
    helpRegistered = True
    ThisWorkbook.Saved = True
NotYet:
End Sub
