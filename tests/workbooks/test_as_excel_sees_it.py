"""Files as Excel saves them, and every kind that we write against an OOXML validator."""

import re
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.standalone.engines import without_working
from tests.support import INPUTS, ROOT
from tests.workbooks.packages import faults, parts, save
from tests.workbooks.text_fit import misfits, needs_carlito


@pytest.mark.parametrize(
    "command",
    [
        "workbook --example vaccine --method fm,mn -o out.xlsx",
        "workbook --example cluster-trial --live -o out.xlsx",
        f"workbook {INPUTS / 'r_export.csv'} --measure rd -o out.xlsx",
        f"interval {INPUTS / 'counts_meta.csv'} --measure rr -o out.xlsx",
        "proportion --p '0.3 0.4' --limit 0.2 --power '0.8 0.9' -o out.xlsx",
    ],
    ids=["report", "live", "table", "intervals", "proportion"],
)
def test_a_workbook_is_valid_and_its_charts_carry_their_values(run, command):
    assert run(command).status == 0
    assert faults("out.xlsx") == []
    charts = [text for name, text in parts("out.xlsx").items() if name.startswith("xl/charts/chart")]
    assert charts
    for chart in charts:
        assert len(re.findall("<(?:num|str)Ref>", chart)) == len(re.findall("<(?:num|str)Cache>", chart)) > 0
    assert "<pt " in charts[0]


def test_the_validation_workbook_and_the_add_in_are_valid(run):
    run("addin build --host excel")
    assert faults(ROOT / "workbook_templates/validation.xlsx") == faults("ciprop.xlam") == []


@pytest.mark.parametrize("name", ["ratio", "power", "counts", "proportion"])
def test_a_standalone_file_is_valid(tmp_path, name):
    contents = parts(ROOT / f"workbook_templates/{name}-standalone.xlsx")
    # The working repeats itself, and would take the validator minutes. Its first five rows and 52 columns stay.
    for part in (part for part, xml in contents.items() if len(xml) > 150_000 and "<sheetProtection" not in xml):
        xml = re.sub(r'<row r="6">.*</sheetData>', "</sheetData>", contents[part])
        contents[part] = re.sub(r'<c r="(?:[B-Z][A-Z]|[A-Z]{3})\d+"[^>]*?(?:/>|>.*?</c>)', "", xml)
    save(tmp_path / "cut.xlsx", contents)
    assert faults(tmp_path / "cut.xlsx") == []


def test_the_validator_finds_a_dangling_link(tmp_path):
    contents = parts(INPUTS / "excel_links.xlsx")
    name = "xl/externalLinks/_rels/externalLink1.xml.rels"
    save(tmp_path / "cut.xlsx", contents | {name: contents[name].replace('Id="rId1"', 'Id="rId7"')})
    assert any("rId1" in fault for fault in faults(tmp_path / "cut.xlsx"))


@pytest.mark.parametrize(
    ("name", "formula"), [("excel_links.xlsx", "=1+1"), ("excel_own_formula.xlsx", "=[1]!CI_OR_N1(")]
)
def test_a_file_saved_by_excel_is_written_again_with_the_users_sheet(run, name, formula):
    shutil.copy(INPUTS / name, "plan.xlsx")
    for _ in range(2):
        assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    assert faults("plan.xlsx") == []
    book = load_workbook("plan.xlsx")
    cell = book["Mine"]["A1"].value
    assert getattr(cell, "text", cell).startswith(formula)
    assert [link.file_link.Target[-11:] for link in book._external_links] == ["ciprop.xlam"] * ("[1]" in formula)
    assert load_workbook("plan.xlsx", data_only=True)["Mine"]["A1"].value == (1138 if "[1]" in formula else None)


def test_a_formula_that_may_spill_keeps_its_mark(run):
    metadata = '<metadata xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"/>'
    save("plan.xlsx", parts(INPUTS / "excel_own_formula.xlsx") | {"xl/metadata.xml": metadata})
    assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    contents = parts(Path("plan.xlsx"))
    assert (contents["xl/metadata.xml"], sum(' cm="1"' in text for text in contents.values())) == (metadata, 1)
    assert faults("plan.xlsx") == []


@needs_carlito
@pytest.mark.parametrize("path", sorted(ROOT.glob("workbook_templates/*.xlsx")), ids=lambda path: path.name)
def test_every_wrapped_cell_of_a_prebuilt_file_fits_at_excels_line_height(path):
    assert misfits(load_workbook(without_working(path), data_only=True)) == []


@needs_carlito
@pytest.mark.parametrize(
    "command",
    [
        "workbook --example odds-ratio",
        "workbook --example cluster-trial",
        "workbook --example vaccine --method all --live",
        f"interval {INPUTS / 'counts_meta.csv'} --measure rd",
        "proportion --p '0.01 0.3' --relative-precision 0.9 --method wald,exact --population 900 --dropout 0.3",
        "proportion --p 0.4 --limit 0.2 --power 0.8 --dropout 0.1",
    ],
)
def test_every_wrapped_cell_of_a_report_fits_at_excels_line_height(run, command):
    assert run(f"{command} -o out.xlsx").status == 0
    assert misfits(load_workbook("out.xlsx", data_only=True)) == []
