"""Drives headless Calc. Runs under the Python that can import uno, and answers one JSON line with another."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.sheet.CellFlags import DATETIME, FORMULA, HARDATTR, STRING, VALUE
from com.sun.star.sheet.FormulaResult import ERROR

VALUES_AND_FORMULAS = VALUE | DATETIME | STRING | FORMULA


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Driver:
    def __init__(self, profile):
        pipe = f"pipe,name=driver{uuid.uuid4().hex};urp;"
        self.office = subprocess.Popen(
            [
                "soffice",
                f"-env:UserInstallation={Path(profile).as_uri()}",
                "--headless",
                "--norestore",
                f"--accept={pipe}",
            ],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
        )
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(600):
            try:
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.1)
        self.desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        self.document, self.kept_open = None, {}
        self.copies = tempfile.TemporaryDirectory()

    def process_id(self):
        return self.office.pid

    def open(self, path=None):
        if self.document:
            self.document.close(True)
        # A copy, because Calc locks what it opens.
        url = Path(shutil.copy(path, self.copies.name)).as_uri() if path else "private:factory/scalc"
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))

    def turn_to(self, path):
        """Like `open`, but the file stays open as it was left, to be turned to again."""
        if path not in self.kept_open:
            self.document = None
            self.open(path)
            self.kept_open[path] = self.document
        self.document = self.kept_open[path]

    def cells(self, address):
        if self.document.NamedRanges.hasByName(address):
            return self.document.NamedRanges.getByName(address).ReferredCells
        sheet, _, cells = address.rpartition("!")
        sheets = self.document.Sheets
        return (sheets.getByName(sheet) if sheet else sheets.getByIndex(0)).getCellRangeByName(cells)

    def set(self, values):
        self.document.enableAutomaticCalculation(False)
        for address, value in values.items():
            cells = self.cells(address)
            if isinstance(value, str) and value.startswith("{="):
                cells.setArrayFormula(value[1:-1])
            elif value is None or (isinstance(value, str) and value.startswith("=")):
                cells.getCellByPosition(0, 0).setFormula(value or "")
            else:
                cells.setDataArray(((value,),))
        self.document.enableAutomaticCalculation(True)

    def fill(self, columns):
        """A list of values down each named column. None is a blank."""
        self.document.enableAutomaticCalculation(False)
        for name, values in columns.items():
            cells = self.cells(name)
            cells.clearContents(VALUES_AND_FORMULAS)
            for row, value in enumerate(values):
                if value is not None:
                    cells.getCellRangeByPosition(0, row, 0, row).setDataArray(((value,),))
        self.document.enableAutomaticCalculation(True)

    def errors(self):
        """The addresses of all the cells that show an error value."""
        return [
            found for sheet in self.document.Sheets if (found := sheet.queryFormulaCells(ERROR).RangeAddressesAsString)
        ]

    def recalculate(self):
        start = time.perf_counter()
        self.document.calculateAll()
        return time.perf_counter() - start

    def set_and_recalculate(self, values):
        """The seconds that Calc takes to bring the dependent cells up to date."""
        start = time.perf_counter()
        self.set(values)
        self.document.calculate()
        return time.perf_counter() - start

    def get(self, address):
        return self.cells(address).getDataArray()

    def text(self, address):
        return self.cells(address).getCellByPosition(0, 0).String

    def is_locked(self, address):
        return self.cells(address).CellProtection.IsLocked

    def clear_formats(self, address):
        """Leaves a cell in the Normal style, as a paste from a document does in Excel."""
        self.cells(address).Spreadsheet.unprotect("")
        self.cells(address).clearContents(HARDATTR)

    def sheet(self, name):
        """The used cells. An error cell is None."""
        cursor = self.document.Sheets.getByName(name).createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return cursor.getDataArray()

    def insert_rows(self, sheet, index, count):
        self.document.Sheets.getByName(sheet).Rows.insertByIndex(index, count)

    def add_sheet(self, name):
        self.document.Sheets.insertNewByName(name, self.document.Sheets.Count)

    def save(self, path):
        kind = {"pdf": "calc_pdf_Export", "xlsx": "Calc MS Excel 2007 XML", "xls": "MS Excel 97", "ods": "calc8"}[
            path.rpartition(".")[2]
        ]
        self.document.storeToURL(Path(path).as_uri(), properties(FilterName=kind))

    def save_cells(self, address, path):
        """Writes some cells as a PDF of one page, which is just their size."""
        cells = self.cells(address)
        sheet = cells.Spreadsheet
        sheet.unprotect("")
        sheet.setPrintAreas([cells.RangeAddress])
        sheet.setPrintTitleRows(False)
        page = self.document.StyleFamilies.getByName("PageStyles").getByName(sheet.PageStyle)
        page.HeaderIsOn = page.FooterIsOn = False
        page.LeftMargin = page.RightMargin = page.TopMargin = page.BottomMargin = 100
        page.Width, page.Height = cells.Size.Width + 300, cells.Size.Height + 300
        page.IsLandscape = page.Width > page.Height
        page.ScaleToPages = 1
        only = uno.Any("[]com.sun.star.beans.PropertyValue", properties(Selection=cells))
        self.document.storeToURL(Path(path).as_uri(), properties(FilterName="calc_pdf_Export", FilterData=only))

    def quit(self):
        try:
            for document in self.kept_open.values() or filter(None, [self.document]):
                document.close(True)
            self.desktop.terminate()
            self.office.wait(30)
        finally:
            self.office.kill()


driver = Driver(sys.argv[1])
try:
    for line in sys.stdin:
        name, arguments = json.loads(line)
        print(json.dumps(getattr(driver, name)(*arguments)), flush=True)
finally:
    driver.quit()
