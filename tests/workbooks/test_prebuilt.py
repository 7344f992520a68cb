import io
import re
import zipfile
from xml.etree.ElementTree import canonicalize

import pytest
from openpyxl import load_workbook

from ciprop_workbooks.prebuilt import prebuilt_workbooks
from tests.support import ROOT

TEMPLATES = ROOT / "workbook_templates"
STALE = "stale: run python -m ciprop_workbooks.prebuilt workbook_templates"


def first_filled_row(xml):
    """Of a standalone planner's working, the formulas alone: its first row has them all, and its values are noisy."""
    if 't="shared"' not in xml:
        return xml
    return re.sub("<v>[^<]*</v>", "", re.sub('<row r="5".*(?=</sheetData>)', "", xml, flags=re.DOTALL))


def parts(data):
    """The package, apart from its dates."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        names = [name for name in package.namelist() if name != "docProps/core.xml"]
        return {name: first_filled_row(package.read(name).decode()) for name in names}


def meaning(xml):
    """A part, without its XML writer's spelling and the last digits that vary by processor."""
    return re.sub(r"\d+\.\d{10,}", lambda number: f"{float(number[0]):.7g}", canonicalize(xml))


def test_the_prebuilt_workbooks_are_current():
    built = prebuilt_workbooks()
    assert set(built) == {path.name for path in TEMPLATES.glob("*.xlsx")}, STALE
    for name, content in built.items():
        stored, fresh = parts((TEMPLATES / name).read_bytes()), parts(content)
        assert stored.keys() == fresh.keys(), f"{name} is {STALE}"
        changed = (part for part in stored if stored[part] != fresh[part])
        assert [part for part in changed if meaning(stored[part]) != meaning(fresh[part])] == [], f"{name} is {STALE}"


@pytest.mark.parametrize(
    "path", [*sorted(TEMPLATES.glob("*-planner.xlsx")), TEMPLATES / "validation.xlsx"], ids=lambda path: path.name
)
def test_every_formula_carries_its_value(path):
    formulas, values = load_workbook(path), load_workbook(path, data_only=True)
    cells = [
        values[sheet.title][cell.coordinate]
        for sheet in formulas
        for row in sheet
        for cell in row
        if cell.data_type == "f"
    ]
    assert len(cells) > 20
    assert all(cell.value is not None or cell.data_type == "str" for cell in cells)
    assert not any(str(cell.value).startswith("#") for cell in cells)
    assert any("#NAME?" in str(cell.value) for row in formulas.worksheets[0]["A1:A5"] for cell in row)


def test_each_live_table_is_one_array_call():
    book = load_workbook(TEMPLATES / "ratio-planner.xlsx")
    for title in ("Report", "Results", "Dropout", "Summary", "PlotData"):
        formulas = [cell.value for row in book[title] for cell in row if cell.data_type == "f"]
        blocks = [one.text[:10] for one in formulas if not isinstance(one, str)]
        assert blocks == ["=CI_TABLE("] * (2 if title == "Results" else 1)
