"""Saving a workbook with each formula's value beside it, which openpyxl does not do."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any
from xml.sax.saxutils import escape

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from .keeping import METADATA, Kept
from .sheet_writer import FilledDown, Sheet, storable

_CELL = re.compile(r'<c r="([A-Z]+\d+)"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
# The number of Excel's current calculation engine. With an older one, Excel recalculates on opening,
# and a reader without the add-in would lose the stored values.
_CALCULATION_ENGINE = 191029
_METADATA_TYPE = (
    f'<Override PartName="/{METADATA}" '
    'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml"/></Types>'
)
_METADATA_LINK = (
    '<Relationship Id="rIdMetadata" Target="metadata.xml" '
    'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/sheetMetadata"/></Relationships>'
)


def new_workbook() -> Workbook:
    return Workbook(write_only=True)


def to_bytes(
    book: Workbook, sheets: Sequence[Sheet], recalculate_on_opening: bool = False, kept: Kept | None = None
) -> bytes:
    book.properties.creator = "ciprop"
    book.calculation.calcId = _CALCULATION_ENGINE
    book.calculation.fullCalcOnLoad = recalculate_on_opening
    plain = io.BytesIO()
    book.save(plain)
    edits = dict(_edits(sheets, kept))
    if not edits:
        return plain.getvalue()
    filled = io.BytesIO()
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, edits[name](source.read(name).decode()) if name in edits else source.read(name))
        if kept and kept.metadata:
            target.writestr(METADATA, kept.metadata)
    return filled.getvalue()


def _edits(sheets: Sequence[Sheet], kept: Kept | None) -> Iterator[tuple[str, Callable[[str], str]]]:
    for sheet in sheets:
        if sheet.filled_down:
            yield sheet.worksheet.path.lstrip("/"), partial(_with_rows, sheet.filled_down)
        elif sheet.computed:
            yield sheet.worksheet.path.lstrip("/"), partial(_with_values, sheet.computed, {})
    for title, values in kept.values.items() if kept else ():
        assert kept
        yield kept.book[title].path.lstrip("/"), partial(_with_values, values, kept.spilling[title])
    if kept and kept.metadata:
        yield "[Content_Types].xml", lambda xml: xml.replace("</Types>", _METADATA_TYPE)
        yield "xl/_rels/workbook.xml.rels", lambda xml: xml.replace("</Relationships>", _METADATA_LINK)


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
    """Each column's formula is stored once and shared, as a spreadsheet stores one that was filled down."""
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
