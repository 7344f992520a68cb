"""Our workbooks as input, and as output over themselves."""

import shutil
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.chart import BarChart
from openpyxl.comments import Comment
from openpyxl.styles import Font

from tests.support import DATA, edit_design, sheet_table

PLANS = [
    "--example vaccine",
    "--example case-control --r '' --cost-ratio 5 --pilot-n2 50",
    "--example cluster-trial --cluster-cv 0.4 --p1 12/40",
    "--example difference --method all --width 0.2",
    "--measure or --p1 0.3 --p2 '10% 20%' --n1 '200, 300' --fold 4 --dropout '0 20'",
    "--measure rr --effect 1,5 --p2 0,2 --limit 1,1 --interval lower --r 0,5 --assurance 80%",
    "--measure rd --effect -0.1 --p2 0.3 --n 4000 --percent1 0.5%",
    "--measure or --effect 2 --p2 0.3 --n 4000 --percent1 0.5",
    "--measure or --effect 2 --p2 0.3 --n1 80 --n2 90 --width 3 --solve-for confidence --method exact,midp",
]


def change(path, edit):
    book = load_workbook(path)
    edit(book)
    book.save(path)


def sizes(run, path="plan.xlsx"):
    return [row["n1"] for row in run("plan --format json", path).rows]


@pytest.fixture
def plan(run):
    run("workbook --example odds-ratio --width 0.5 --confidence 0.95 -o plan.xlsx")
    return Path("plan.xlsx")


@pytest.mark.parametrize("live", ["", "--live"])
@pytest.mark.parametrize("flags", PLANS)
def test_a_workbook_gives_back_its_plan(run, flags, live):
    assert run(f"workbook {flags} -o plan.xlsx {live}").status == 0
    assert run("plan plan.xlsx --format json").rows == run(f"plan {flags} --format json").rows


@pytest.mark.parametrize("name", ["format1_report.xlsx", "format1_live.xlsx"])
def test_format_1_still_opens_whole(run, name):
    shutil.copy(DATA / name, "plan.xlsx")
    assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    assert run("plan plan.xlsx").out == run("plan --example odds-ratio").out


def test_a_newer_format_is_refused(refused, plan):
    def restamp(book):
        [(title, address)] = book.defined_names["ciprop_format"].destinations
        book[title][address] = 6

    change(plan, restamp)
    assert "format 6, newer than format 5" in refused("plan plan.xlsx")
    assert "newer" in refused("workbook --example ratio -o plan.xlsx --force")


def test_dropdowns_decide_what_is_read_and_the_rest_is_kept(run, refused, plan):
    edit_design(plan, r=2, p1="not used")
    assert sizes(run) == [1138]
    assert [row["n2"] for row in run("plan plan.xlsx --n2 900 --format json").rows] == [900]
    assert "effect and p1" in refused("plan plan.xlsx --p1 0.5")
    run("workbook plan.xlsx -o plan.xlsx --force")
    edit_design(plan, allocation="Ratio (R = N2/N1)")
    assert sizes(run) == [848]
    edit_design(plan, r=None)
    assert "r is required when Group Allocation" in refused("plan plan.xlsx")


def test_inserted_rows_and_reworded_labels(run, plan):
    def reword(book):
        book["Design"]["B11"] = "Our level"
        book["Design"]["C11"] = 0.99

    def insert(book):
        book["Design"].insert_rows(14, 2)
        book["Design"]["B14"], book["Design"]["C14"] = "Sponsor", "undecided"

    change(plan, reword)
    change(plan, insert)
    assert sizes(run) == [1967]


def test_a_formula_with_no_value_is_not_a_blank(refused, plan):
    edit_design(plan, confidence="=1-0.01")
    assert "Design!C11, confidence: it is a formula with no stored value" in refused("plan plan.xlsx")


@pytest.mark.parametrize("source", ["plan.xlsx", "plan.xlsx --live", "--example ratio"])
def test_added_sheets_are_kept(run, plan, source):
    def add(book):
        sheet = book.create_sheet("Budget", 0)
        sheet.append(["Cost", "=design_p2*100"])
        sheet["A1"].font, sheet["A1"].comment = Font(italic=True), Comment("check", "")

    change(plan, add)
    for _ in range(2):
        assert run(f"workbook {source} -o plan.xlsx --force").status == 0
    book = load_workbook(plan)
    sheet = book["Budget"]
    assert (sheet["B1"].value, sheet["A1"].font.italic, sheet["A1"].comment.text) == ("=design_p2*100", True, "check")
    assert (book.sheetnames[0], book.sheetnames[-1]) == ("Design" if "--live" in source else "Overview", "Budget")
    assert sheet_table(plan, "Results")[0]["N1"] == (2337 if "ratio" in source else 1138)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda book: book.create_sheet("Mine").add_chart(BarChart()), "would be lost"),
        (lambda book: book.create_sheet("calculator"), "a name that ciprop needs"),
    ],
)
def test_a_sheet_that_cannot_be_kept_stops_the_write(refused, plan, edit, cause):
    change(plan, edit)
    before = plan.read_bytes()
    assert cause in refused("workbook plan.xlsx -o plan.xlsx --force --live")
    assert plan.read_bytes() == before


def test_a_users_own_table_is_never_written_over(refused):
    book = Workbook()
    for row in (["measure", "effect", "p2", "width"], ["or", 2, 0.2, 1]):
        book.active.append(row)
    book.save("mine.xlsx")
    assert "it is the input" in refused("workbook mine.xlsx -o mine.xlsx --force")


def test_a_scenario_typed_below_the_stamp_is_read_and_kept(run):
    Path("in.csv").write_text("measure,method,width,effect,p2\nor,log,0.5,1.5,0.4\n")
    run("workbook in.csv -o plan.xlsx")
    change("plan.xlsx", lambda book: book["Scenarios"].append(["or", "log", 1, 1.5, 0.4]))
    assert sizes(run) == [1138, 291]
    assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    assert sizes(run) == [1138, 291]


def test_without_its_list_of_sheets_a_workbook_keeps_any_that_may_be_the_users(run):
    def edit(book):
        book["Design"].delete_rows(book["Design"].max_row)
        book.create_sheet("Methods")["A1"] = "mine"

    run("workbook --example ratio --dropout '' -o plan.xlsx")
    change("plan.xlsx", edit)
    assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    assert load_workbook("plan.xlsx")["Methods"]["A1"].value == "mine"


CLUSTER_TRIAL = "--example cluster-trial"
NONINFERIORITY = (
    "--measure rd --p1 0.85 --p2 0.85 --noninferiority 0.1 --direction higher --power 0.8 --alpha 0.025 --dropout 0.1"
)
BY_FORMULA = f"{NONINFERIORITY} --alpha-sides one-sided --approximation corrected --r 2"
TWO_DROPOUTS = BY_FORMULA.replace("--dropout 0.1", "--dropout '0 0.1'")


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("format2_report.xlsx", CLUSTER_TRIAL),
        ("format2_live.xlsx", CLUSTER_TRIAL),
        ("format2_standalone.xlsx", CLUSTER_TRIAL),
        ("format3_report.xlsx", NONINFERIORITY),
        ("format3_live.xlsx", NONINFERIORITY),
        ("format3_standalone.xlsx", CLUSTER_TRIAL),
        ("format4_report.xlsx", BY_FORMULA),
        ("format4_live.xlsx", BY_FORMULA),
        ("format4_power_standalone.xlsx", BY_FORMULA),
        ("format4_standalone.xlsx", "--example case-control --no-evaluate"),
        ("format5_report.xlsx", TWO_DROPOUTS),
        ("format5_live.xlsx", TWO_DROPOUTS),
        ("format5_power_standalone.xlsx", TWO_DROPOUTS),
        ("format5_standalone.xlsx", "--example case-control --no-evaluate"),
    ],
)
def test_a_released_format_still_opens_whole(run, name, settings):
    shutil.copy(DATA / name, "plan.xlsx")
    assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    assert run("plan plan.xlsx --format json").rows == run(f"plan {settings} --format json").rows


def test_format_1_keeps_its_cells_in_place_and_a_users_sheet_called_overview(run):
    shutil.copy(DATA / "format1_report.xlsx", "plan.xlsx")
    change("plan.xlsx", lambda book: book.create_sheet("Overview").append(["mine"]))
    before = {
        name: cell.attr_text for name, cell in load_workbook("plan.xlsx").defined_names.items() if "design" in name
    }
    for _ in range(2):
        assert run("workbook plan.xlsx -o plan.xlsx --force").status == 0
    book = load_workbook("plan.xlsx")
    assert (book.sheetnames[0], book["Overview"]["A1"].value) == ("ciprop Overview", "mine")
    assert {name: book.defined_names[name].attr_text for name in before} == before


def test_a_row_of_design_that_is_no_setting_is_named(run, plan):
    change(plan, lambda book: book["Design"].append([None, "Group ratio", 3]))
    assert "'Group ratio' (did you mean 'r'?)" in run("plan plan.xlsx").err
