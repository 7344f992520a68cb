"""What the Excel add-in does to a workbook that is opened. Its VBA runs in an interpreter, on stand-in workbooks."""

from pyopenvba.apps.excel import ExcelApplication

from ciprop_addin.hosts.excel.vba import BOOKS, class_sources

STAND_INS = {
    "Book": """Public Saved, Links, Changed, Marked, Sheet
        Function LinkSources(kind): LinkSources = Links: End Function
        Sub ChangeLink(old, fresh, kind): Changed = Changed & old & ">" & fresh & ";": Saved = False: End Sub
        Function Names(wanted)
            If wanted <> Marked Then Err.Raise 1004
            Set Names = Me
        End Function
        Function Name(): Name = Marked: End Function
        Function Worksheets(): Worksheets = Array(Me): End Function
        Function UsedRange(): Set UsedRange = Me: End Function
        Function SpecialCells(kind): Set SpecialCells = Me: End Function
        Function Cells(): Cells = Sheet: End Function""",
    "OneCell": """Public Text, HasArray, Address, Corner, Entered, SavedAsArray
        Property Get Formula(): Formula = Text: End Property
        Property Let Formula(given): Entered = Entered & "plain": End Property
        Property Get FormulaArray(): FormulaArray = Text: End Property
        Property Let FormulaArray(given): Entered = Entered & "array": End Property
        Function CurrentArray(): Set CurrentArray = Corner: End Function
        Function Cells(r, c): Set Cells = Me: End Function""",
}
DRIVER = f"""Function Made(text, address, isArray, spills)
    Set Made = New OneCell
    Made.Text = text: Made.Address = address: Made.HasArray = isArray: Made.SavedAsArray = spills
    Set Made.Corner = Made
End Function
Function Opened(mark, links)
    Dim book As New Book, watcher As New {BOOKS}, cells, cell
    cells = Array(Made("=CI_OR_N1(1,2,0.4)", "A1", False, False), Made("=1+1", "A2", False, False), _
        Made("=CI_TABLE(x)", "A3", True, False), Made("=CI_TABLE(x)", "A4", True, False), _
        Made("=CI_SERIES(x)", "A5", False, True))
    Set cells(3).Corner = cells(2)
    book.Sheet = cells: book.Marked = mark: book.Saved = True
    If links <> "" Then book.Links = Split(links, "|")
    watcher.Adopt book
    Opened = book.Saved & "|" & book.Changed & "|" & ThisWorkbook.FullName
    For Each cell In cells
        Opened = Opened & "|" & cell.Entered
    Next cell
End Function"""


def opened(mark="", links=()):
    excel = ExcelApplication()
    excel.add_workbook()
    for name, source in {**STAND_INS, BOOKS: class_sources()[BOOKS].replace("WithEvents ", "")}.items():
        excel.add_module(source, name=name, kind="class")
    excel.add_module(DRIVER, name="Driver")
    saved, changed, ours, *entered = str(excel.run("Opened", mark, "|".join(links))).split("|")
    assert saved == "True"
    return changed.replace(f">{ours}", ">ours"), entered


def test_only_links_to_another_copy_of_the_add_in_are_repaired():
    theirs = [r"C:\Users\other\AppData\Roaming\Microsoft\Excel\XLSTART\ciprop.xlam", "/Users/x/CIPROP.XLAM"]
    changed, _ = opened(links=[r"C:\data\budget.xlsx", *theirs, r"C:\not-ciprop.xlam"])
    assert changed == "".join(f"{link}>ours;" for link in theirs)


def test_a_generated_workbooks_calls_are_entered_again():
    assert opened("ciprop_settings") == ("", ["plain", "", "array", "", ""])


def test_any_other_workbook_is_left_alone():
    assert opened("budget") == ("", [""] * 5)
