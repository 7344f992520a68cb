"""Saving a workbook with each formula's value beside it, which openpyxl does not do."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any
from xml.sax.saxutils import escape

from openpyxl import Workbook

from .sheet import Sheet, storable

_CELL = re.compile(r'<c r="([A-Z]+\d+)"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
# The number of Excel's current calculation engine. With an older one, Excel recalculates on opening,
# and a reader without the add-in would lose the stored values.
_CALCULATION_ENGINE = 191029


def new_workbook() -> Workbook:
    return Workbook(write_only=True)


def to_bytes(book: Workbook, sheets: Sequence[Sheet], recalculate_on_opening: bool = False) -> bytes:
    book.properties.creator = "ciprop"
    book.calculation.calcId = _CALCULATION_ENGINE
    book.calculation.fullCalcOnLoad = recalculate_on_opening
    plain = io.BytesIO()
    book.save(plain)
    computed = {sheet.worksheet.path.lstrip("/"): sheet.computed for sheet in sheets if sheet.computed}
    if not computed:
        return plain.getvalue()
    filled = io.BytesIO()
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, _with_values(part.decode(), computed[name]) if name in computed else part)
    return filled.getvalue()


def _with_values(xml: str, values: Mapping[str, Any]) -> str:
    def fill(cell: re.Match[str]) -> str:
        if cell[1] not in values:
            return cell[0]
        value = values[cell[1]]
        if isinstance(value, str):
            kind, text = "str", escape(storable(value))
        else:
            kind, text = ("b", str(int(value))) if isinstance(value, bool) else ("n", repr(value))
        style = "".join(re.findall(r' s="\d+"', cell[2]))
        formula = "".join(re.findall(r"<f[ >].*</f>", cell[3] or "", re.DOTALL))
        return f'<c r="{cell[1]}"{style} t="{kind}">{formula}<v>{text}</v></c>'

    return _CELL.sub(fill, xml)
