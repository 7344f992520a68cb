"""Users' formulas that point at our cells, when a workbook is written again in another layout."""

from pathlib import Path

import pytest
from openpyxl import load_workbook
from openpyxl.formatting.rule import FormulaRule
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula

from tests.standalone.engines import without_working
from tests.support import DATA, ROOT

LIVE = ROOT / "workbook_templates/ratio-planner.xlsx"


def with_my_sheet(source, fill):
    book = load_workbook(without_working(source))
    fill(book, book.create_sheet("Mine"))
    book.save("plan.xlsx")


def addresses(book, prefixes):
    return {name: one.attr_text for name, one in book.defined_names.items() if name.startswith(prefixes)}


@pytest.mark.parametrize(
    ("source", "live"),
    [
        *((path, "") for path in (*sorted(DATA.glob("format*_report.xlsx")), DATA / "format3_live.xlsx")),
        *((path, "--live") for path in (*sorted(DATA.glob("format*_live.xlsx")), DATA / "format1_report.xlsx")),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_a_formula_still_points_at_its_setting(run, source, live):
    before = addresses(load_workbook(source), "design_")
    with_my_sheet(source, lambda _, sheet: [sheet.append([name, f"={cell}"]) for name, cell in before.items()])
    assert run(f"workbook plan.xlsx -o plan.xlsx --force {live}").status == 0
    book = load_workbook("plan.xlsx")
    now = addresses(book, "design_")
    assert dict(book["Mine"].values) == {name: f"={now[name]}" for name in before}


# In a format 2 report: P2 is in row 26, N1 and N2 in rows 13 and 14, and the last setting in row 38.
FORMULAS = [
    ("=Design!C26*2+design!$C26", "=Design!C8*2+Design!$C8"),
    ("='Design'!B26&\" Design!C26\"", '=Design!B8&" Design!C26"'),
    ('=INDIRECT("Design!C26")', '=INDIRECT("Design!C8")'),
    ("=SUM(Design!C13:Design!C14)", "=SUM(Design!C{n1}:C{n2})"),
    ('=VLOOKUP("P2",Design!B:C,2,FALSE)', '=VLOOKUP("P2",Design!B:C,2,FALSE)'),
    ('=VLOOKUP("P2",Design!$B$6:$C$38,2,FALSE)', '=VLOOKUP("P2",Design!$B$6:$C${last},2,FALSE)'),
    ("=Lists!Z26+C26+'Old Design'!C26+OldDesign!C26", "=Lists!Z26+C26+'Old Design'!C26+OldDesign!C26"),
    ("=design_p2", "=design_p2"),
]


def test_every_kind_of_reference_follows(run):
    def fill(book, sheet):
        for formula, _ in FORMULAS:
            sheet.append([formula])
        sheet["B1"] = ArrayFormula("B1:B2", "=Design!C26*{1;2}")
        sheet["C1"] = "Design!C26"
        sheet.conditional_formatting.add("D1", FormulaRule(["Design!$C$26>0.5"]))
        sheet.add_data_validation(DataValidation("decimal", operator="lessThan", formula1="Design!$C$26", sqref="D1"))
        book.defined_names["baseline"] = DefinedName("baseline", attr_text="Design!$C$26")
        book.defined_names["answer_n1"] = DefinedName("answer_n1", attr_text="Mine!$A$1")

    with_my_sheet(DATA / "format2_report.xlsx", fill)
    assert run("workbook --example ratio -o plan.xlsx --force --live").status == 0
    book = load_workbook("plan.xlsx")
    sheet, rows = book["Mine"], {name[7:]: int(cell.split("$")[2]) for name, cell in addresses(book, "design_").items()}
    wanted = [formula.format(**rows, last=max(rows.values())) for _, formula in FORMULAS]
    assert [cell.value for cell in sheet["A"]] == wanted
    assert (sheet["B1"].value.text, sheet["C1"].value) == ("=Design!C8*{1;2}", "Design!C26")
    [rules], [validation] = sheet.conditional_formatting, sheet.data_validations.dataValidation
    assert (rules.rules[0].formula, validation.formula1) == (["Design!$C$8>0.5"], "Design!$C$8")
    assert addresses(book, ("baseline", "answer_n1")) == {"baseline": "Design!$C$8", "answer_n1": "Mine!$A$1"}


@pytest.mark.parametrize(
    ("source", "formula", "live", "cause"),
    [
        (DATA / "format2_report.xlsx", "=INDEX(Design!C6:C38,21)", "--live", "no longer stand together"),
        (DATA / "format2_report.xlsx", "=OFFSET(Design!C25,1,0)", "--live", "that it works out"),
        (DATA / "format2_live.xlsx", '=INDIRECT("Design!C"&27)', "", "that it works out"),
        (LIVE, "=answer_n1*100", "", "answer_n1, which this kind of workbook does not have"),
        (LIVE, "=Design!G2*100", "", "Design!G2, which this kind of workbook does not have"),
    ],
)
def test_a_formula_that_cannot_follow_stops_the_write(refused, source, formula, live, cause):
    with_my_sheet(source, lambda _, sheet: sheet.append([formula]))
    before = Path("plan.xlsx").read_bytes()
    assert cause in refused(f"workbook plan.xlsx -o plan.xlsx --force {live}")
    assert Path("plan.xlsx").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "live", "formula", "wanted"),
    [
        ("report", "", '=SUM(Design!C6:C99)+OFFSET(Design!C25,1,0)+INDIRECT("Design!C"&26)', None),
        ("live", "", "=SUM(Design!C7:C99)+OFFSET(Design!C26,1,0)", "=SUM(Design!C6:C98)+OFFSET(Design!C25,1,0)"),
        ("live", "--live", "=Design!B27&Design!C27", "=Design!B9&Design!C9"),
    ],
)
def test_ranges_and_labels_follow_where_they_can(run, name, live, formula, wanted):
    with_my_sheet(DATA / f"format2_{name}.xlsx", lambda _, sheet: sheet.append([formula]))
    assert run(f"workbook plan.xlsx -o plan.xlsx --force {live}").status == 0
    assert load_workbook("plan.xlsx", read_only=True)["Mine"]["A1"].value == (wanted or formula)


def test_formulas_follow_the_table_of_a_format_2_standalone_planner(run):
    Path("old.xlsx").write_bytes(without_working(DATA / "format2_standalone.xlsx").getvalue())
    prefixes = ("input_", "result_", "statement_", "protocol_")
    before = addresses(load_workbook("old.xlsx", read_only=True), prefixes)

    def fill(book, sheet):
        book.create_sheet("Scenarios").append(["my own"])
        for name, cells in before.items():
            sheet.append([name, f"=COUNTA({cells})"])

    with_my_sheet("old.xlsx", fill)
    assert run("workbook plan.xlsx -o plan.xlsx --force --standalone").status == 0
    book = load_workbook("plan.xlsx", read_only=True)
    now = addresses(book, prefixes)
    assert dict(book["Mine"].values) == {name: f"=COUNTA({now[name]})" for name in before}
    assert list(book["Scenarios"].values) == [("my own",)]
    assert run("plan plan.xlsx --format json").rows == run("plan old.xlsx --format json").rows


@pytest.mark.parametrize("name", ["result_n1", "input_p2", "answer_n1", "Answers"])
def test_a_users_name_on_a_report_stays_though_a_form_has_the_like(run, name):
    def fill(book, _):
        book.defined_names[name] = DefinedName(name, attr_text="Results!$B$2")

    with_my_sheet(DATA / "format4_report.xlsx", fill)
    ran = run("workbook plan.xlsx -o plan.xlsx --force")
    assert (ran.status, ran.err, addresses(load_workbook("plan.xlsx"), name)) == (0, "", {name: "Results!$B$2"})
