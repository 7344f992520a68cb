"""Saving a workbook with each formula's value beside it, which openpyxl does not do."""

import io
import re
import shutil
import zipfile
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any
from xml.sax.saxutils import escape

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from .kind import Write
from .rewrite.user_content import Kept, UsersWork
from .stamp import CREATOR
from .xlsx.sheet_writer import FilledDown, Sheet, storable

_CELL = re.compile(r'<c r="([A-Z]+\d+)"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
_NUMBERS_MAY_BE_TEXT = (
    '<ignoredErrors><ignoredError sqref="A1:XFD1048576" twoDigitTextYear="1" numberStoredAsText="1"/></ignoredErrors>'
)
_AFTER_IGNORED_ERRORS = re.compile(r"(?=<drawing |<legacyDrawing |<tableParts|<extLst|</worksheet>)")
# The number of Excel's current calculation engine. With an older one, Excel recalculates on opening,
# and a reader without the add-in would lose the stored values.
_CALCULATION_ENGINE = 191029


def new_workbook() -> Workbook:
    return Workbook(write_only=True)


def assembled(write: Write, kept: Kept | None = None, opens_on: int = 0) -> bytes:
    """Make a file of the sheets that `write` adds to a workbook, followed by what is kept of the user's."""
    book = kept.work.book if kept and kept.work else new_workbook()
    users_sheets = book.sheetnames
    sheets = write(book)
    for sheet in sheets if users_sheets else ():
        book.move_sheet(sheet.title, -len(users_sheets))
    if kept:
        kept.fit_to(book, sheets)
    book.active = opens_on
    return to_bytes(book, sheets, recalculate_on_opening=bool(users_sheets), kept=kept)


def to_bytes(
    book: Workbook, sheets: Sequence[Sheet], recalculate_on_opening: bool = False, kept: Kept | None = None
) -> bytes:
    book.properties.creator = CREATOR
    book.calculation.calcId = _CALCULATION_ENGINE
    book.calculation.fullCalcOnLoad = recalculate_on_opening
    plain = io.BytesIO()
    book.save(plain)
    unfinished = (sheet for sheet in sheets if sheet.filled_down or sheet.computed or sheet.has_numbers_as_text)
    edits = {sheet.worksheet.path.lstrip("/"): partial(_finished, sheet) for sheet in unfinished}
    users_parts = {}
    if kept and kept.work:
        users_parts = {title: kept.work.book[title].path.lstrip("/") for title in kept.work.values}
        edits |= {part: partial(_restored, kept.work, title) for title, part in users_parts.items()}
    with zipfile.ZipFile(plain) as source:
        parts = kept.parts.changes_to(source, users_parts) if kept else {}
        parts |= {name: _with_spaces_kept(edit(source.read(name).decode())).encode() for name, edit in edits.items()}
        if not parts:
            return plain.getvalue()
        filled = io.BytesIO()
        with zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED) as target:
            for name in dict.fromkeys([*source.namelist(), *parts]):
                # A piece at a time, since a long table's sheet can run to hundreds of megabytes.
                part = io.BytesIO(parts[name]) if name in parts else source.open(name)
                with part, target.open(name, "w") as copy:
                    shutil.copyfileobj(part, copy)
    return filled.getvalue()


def _finished(sheet: Sheet, xml: str) -> str:
    if sheet.filled_down:
        xml = _with_rows(sheet.filled_down, xml)
    elif sheet.computed:
        xml = _with_values(sheet.computed, {}, xml)
    if sheet.has_numbers_as_text:
        xml = _AFTER_IGNORED_ERRORS.sub(_NUMBERS_MAY_BE_TEXT, xml, count=1)
    return xml


def _restored(work: UsersWork, title: str, xml: str) -> str:
    return work.extensions[title].put_into(_with_values(work.values[title], work.spilling[title], xml))


def _with_spaces_kept(xml: str) -> str:
    """Without this mark, Excel trims text that starts or ends with a space, or repairs a file where it is only one."""
    return re.sub(r"<([tv])>(?=\s|[^<]*\s<)", r'<\1 xml:space="preserve">', xml)


def _stored(value: Any) -> tuple[str, str]:
    """A cell's type attribute, and the text of its value."""
    if isinstance(value, str):
        return ' t="str"', value and escape(storable(value))
    return (' t="b"', str(int(value))) if isinstance(value, bool) else ("", repr(value))


def _with_values(values: Mapping[str, Any], marks: Mapping[str, str], xml: str) -> str:
    def fill(cell: re.Match[str]) -> str:
        mark = f' cm="{marks[cell[1]]}"' if cell[1] in marks else ""
        if cell[1] not in values:
            return cell[0].replace(f'r="{cell[1]}"', f'r="{cell[1]}"{mark}', 1)
        kind, text = _stored(values[cell[1]])
        style = "".join(re.findall(r' s="\d+"', cell[2]))
        formula = "".join(re.findall(r"<f[ >].*</f>", cell[3] or "", re.DOTALL))
        return f'<c r="{cell[1]}"{style}{kind}{mark}>{formula}<v>{text}</v></c>'

    return _CELL.sub(fill, xml)


def _with_rows(block: FilledDown, xml: str) -> str:
    """Write a block's rows, with each column's formula stored once, as a spreadsheet stores one filled down."""
    letters = [get_column_letter(at) for at in range(1, len(block.columns) + 1)]
    last = block.first_row + max(map(len, block.columns)) - 1
    rows = []
    for row, values in enumerate(zip_longest(*block.columns), block.first_row):
        cells = []
        for index, (letter, formula, value) in enumerate(zip(letters, block.formulas, values)):
            kind, text = _stored(value)
            if formula is None and isinstance(value, str):
                cells.append(f'<c r="{letter}{row}" t="inlineStr"><is><t>{text}</t></is></c>')
            elif value is not None:
                shared = f'<f t="shared" si="{index}"/>' if formula else ""
                if row == block.first_row and formula:
                    shared = f'<f t="shared" ref="{letter}{row}:{letter}{last}" si="{index}">{escape(formula)}</f>'
                cells.append(f'<c r="{letter}{row}"{kind}>{shared}<v>{text}</v></c>')
        rows.append(f'<row r="{row}">{"".join(cells)}</row>')
    # Without the sheet's size, openpyxl parses all of it just to open the workbook.
    size = f'<dimension ref="A1:{letters[-1]}{last}"/>'
    xml = re.sub(r"(<dimension [^>]*>)?(?=<sheetViews>)", size, xml, count=1)
    return xml.replace("</sheetData>", "".join(rows) + "</sheetData>")
