"""Files as other programs write them: R, Stata, SAS, SPSS, XlsxWriter, and Excel in its strict format."""

import re
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

import ciprop
from ciprop_workbooks.read.xlsx_cells import XlsxSheets
from tests.support import INPUTS

PLACEHOLDER = INPUTS / "formula_placeholder.xlsx"
NEVER_CALCULATED = '<calcPr calcId="124519" fullCalcOnLoad="1"/>'


def rewrite(source, *changes, name="in.xlsx"):
    with zipfile.ZipFile(source) as old:
        parts = {part: old.read(part).decode() for part in old.namelist()}
    for before, after in changes:
        assert any(before in text for text in parts.values()), before
        parts = {part: text.replace(before, after) for part, text in parts.items()}
    with zipfile.ZipFile(name, "w") as new:
        for part, text in parts.items():
            new.writestr(part, text)
    return name


def test_a_formula_that_was_never_calculated_is_refused(refused):
    assert "row 2, column E: dropout: it is a formula with no stored value" in refused("plan", PLACEHOLDER)


def test_so_is_the_rest_of_an_array_formula(refused):
    array = ('<c r="D2"><v>0.5</v>', '<c r="D2"><f t="array" ref="D2:E2">{0.5,0.2}</f><v>0.5</v>')
    path = rewrite(PLACEHOLDER, ("<f>1/5</f>", ""), array)
    assert "column E: dropout: it is a formula with no stored value" in refused("plan", path)


@pytest.mark.parametrize(
    ("changes", "dropout"),
    [
        ([(NEVER_CALCULATED, '<calcPr calcId="191029"/>')], 0),
        ([(NEVER_CALCULATED, '<calcPr calcId="124519"/>')], 0),
        ([(NEVER_CALCULATED, '<calcPr calcId="191029" fullCalcOnLoad="1"/>')], 0),
        ([(NEVER_CALCULATED, '<calcPr iterateCount="100" refMode="A1" iterate="false"/>')], 0),
        ([("<f>1/5</f>", "")], 0),
        ([("</f><v>0</v>", "</f><v>0.2</v>")], 0.2),
    ],
    ids=["Excel", "Excel 2007", "ciprop", "Calc", "a typed 0", "a value given to the library"],
)
def test_a_true_value_is_read(run, changes, dropout):
    ran = run("plan --format json", rewrite(PLACEHOLDER, *changes))
    assert (ran.status, ran.rows[0].get("dropout", 0)) == (0, dropout)


def test_a_zero_on_a_kept_sheet_of_our_own_workbook_is_read(run):
    assert run("workbook --example ratio -o plan.xlsx").status == 0
    book = load_workbook("plan.xlsx")
    sheet = book.create_sheet("Counts")
    sheet.append(["x1", "n1", "x2", "n2"])
    sheet.append(["=2-2", 20, 3, 20])
    book.save("plan.xlsx")
    xml = zipfile.ZipFile("plan.xlsx").read(sheet.path.lstrip("/")).decode()
    rewrite("plan.xlsx", (re.search(r"<f>2-2</f><v ?/?>(</v>)?", xml)[0], "<f>2-2</f><v>0</v>"), name="plan.xlsx")
    assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    assert b'fullCalcOnLoad="1"' in zipfile.ZipFile("plan.xlsx").read("xl/workbook.xml")
    assert run("interval plan.xlsx --measure rd --format json").rows[0]["x1"] == 0


def test_strict_open_xml_is_read(run):
    wanted = [ciprop.solve("or", effect=effect, p2=0.4, width=0.5).n1 for effect in (1.5, 2)]
    assert [row["n1"] for row in run("plan --format json", INPUTS / "strict.xlsx").rows] == wanted


def test_our_workbook_saved_as_strict_is_written_again_with_the_users_sheet(run):
    assert run("workbook --example ratio -o plan.xlsx").status == 0
    wanted = run("plan plan.xlsx --format json").rows
    book = load_workbook("plan.xlsx")
    book.create_sheet("Budget").append(["Cost of a subject", 250, "=B1*2"])
    book.save("plan.xlsx")
    namespaces = [
        (f'="http://schemas.openxmlformats.org/{part}/2006/', f'="http://purl.oclc.org/ooxml/{part}/')
        for part in ("spreadsheetml", "officeDocument", "drawingml")
    ]
    rewrite("plan.xlsx", *namespaces, name="plan.xlsx")
    assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    assert list(load_workbook("plan.xlsx")["Budget"].values) == [("Cost of a subject", 250, "=B1*2")]
    assert run("plan plan.xlsx --format json").rows == wanted


def test_an_error_in_a_strict_file_is_no_blank(run):
    path = rewrite(INPUTS / "strict.xlsx", ('<c r="B3"><v>2</v>', '<c r="B3" t="e"><v>#DIV/0!</v>'))
    assert list(XlsxSheets(Path(path).read_bytes()).lines("Sheet1"))[2].cells[1] == "#DIV/0!"


@pytest.mark.parametrize(
    "text",
    [
        (INPUTS / "r_row_names.csv").read_text(),
        '"site","sick_a","all_a","sick_b","all_b"\n"1","North",4,123,11,139\n"2","South",6,306,29,303\n',
        "Our sites\n,site,sick_a,all_a,sick_b,all_b\nfirst,North,4,123,11,139\n",
        "site,sick_a,all_a,sick_b,all_b\nNC,4,123,11,139\nTX,6,306,29,303\n",
    ],
)
@pytest.mark.parametrize("command", ["plan", "interval --measure rr"])
def test_a_row_of_data_is_not_taken_for_the_headings(refused, command, text):
    Path("in.csv").write_text(text)
    assert "It has 'site', 'sick_a', 'all_a', 'sick_b' and 'all_b'" in refused(command, "in.csv")


def test_row_names_are_carried(run):
    flags = "--x1 sick_a --n1 all_a --x2 sick_b --n2 all_b --measure rr --format json"
    rows = run(f"interval {flags}", INPUTS / "r_row_names.csv").rows
    assert [(row["site"], row["x1"], row["n2"]) for row in rows] == [("North", 4, 139), ("South", 6, 303)]


@pytest.mark.parametrize("command", ["plan", "interval --measure rr"])
@pytest.mark.parametrize(
    ("name", "start", "kind"),
    [
        ("subjects.dta", (INPUTS / "subjects.dta").read_bytes(), "a Stata file"),
        ("renamed.csv", (INPUTS / "subjects.dta").read_bytes(), "a Stata file"),
        ("new.dta", b"<stata_dta><header><release>118</release>", "a Stata file"),
        ("adsl.xpt", b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!", "a SAS transport file"),
        ("adsl", bytes(12) + b"\xc2\xea\x81\x60", "a SAS file"),
        ("adsl.sas7bdat", bytes(40), "a SAS file"),
        ("survey.sav", b"$FL2@(#) IBM SPSS STATISTICS", "an SPSS file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_statistical_packages_file_is_named_as_one(refused, command, name, start, kind):
    Path(name).write_bytes(start)
    assert f"it is {kind}; export it as CSV" in refused(command, name)


def test_text_under_such_a_name_is_read(run):
    Path("counts.dta").write_text("x1,n1,x2,n2\n1,9,2,8\n")
    assert run("interval counts.dta --measure rr --format json").rows[0]["n2"] == 8
