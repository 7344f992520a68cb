"""A user's own columns and rows, under names that later became settings."""

import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

import ciprop
from ciprop.study.settings import SETTINGS
from tests.support import DATA, INPUTS, edit_design

FIRST_RELEASE = (
    "title measure solve_for method interval confidence allocation n1 n2 n r percent1 width fold limit assurance "
    "evaluate input_type effect p1 p2 dropout"
)
LATER = [setting for setting in SETTINGS if setting.added_in]
PLAN = "--measure or --effect 1.5 --p2 0.4 --format json"


def ran(run, heading, values, more=PLAN):
    Path("in.csv").write_text(f"width,{heading}\n" + "".join(f"0.5,{value}\n" for value in values))
    return run(f"plan in.csv {more}")


def test_every_setting_since_the_first_release_says_so():
    assert " ".join(setting.name for setting in SETTINGS if not setting.added_in) == FIRST_RELEASE


def test_a_table_that_ran_in_the_first_release_still_does(run):
    status, _, err = done = run("plan --format json", INPUTS / "own_columns.csv")
    assert [(row["Study Type"], row["ICC"]) for row in done.rows] == [("phase III", "good"), ("registry", "fair")]
    assert done.rows[0]["n1"] == ciprop.solve("or", effect=1.5, p2=0.4, width=0.5).n1
    assert (status, "'Study Type' (taken for your own" in err, "'ICC' (taken" in err) == (0, True, True)
    assert run("workbook -o plan.xlsx", INPUTS / "own_columns.csv").status == 0
    assert run("plan plan.xlsx --format json").rows == done.rows


@pytest.mark.parametrize("heading", [*(setting.label for setting in LATER), "Formula", "Total N", "Better"])
@pytest.mark.parametrize("values", [["see protocol"], ["phase III", "", "not known"]], ids=["one", "three"])
def test_words_under_any_later_name_are_carried(run, heading, values):
    done = ran(run, heading, values)
    assert (done.status, [row[heading] for row in done.rows], heading in done.err) == (0, values, True)


@pytest.mark.parametrize(
    ("heading", "values", "more"),
    [
        ("ICC", ["85", "92"], ""),
        ("Study Type", ["registry", "cohort", "phase II"], ""),
        ("Power", ["high", "low"], ""),
        ("Power", ["0.8", "0.9"], "--assurance 0.7"),
        ("Power", ["0.8", "0.9"], "--n1 100 --n2 100"),
        ("Alpha", ["0.05", "0.01"], "--confidence 0.9"),
        ("Direction", ["higher", "lower"], ""),
        ("Direction", ["north", "south"], ""),
    ],
)
def test_a_column_that_cannot_be_the_setting_changes_no_answer(run, heading, values, more):
    done = ran(run, heading, values, f"{PLAN} {more}")
    [alone] = run(f"plan --width 0.5 {PLAN} {more}").rows
    assert (done.status, done.rows) == (0, [{heading: value} | alone for value in values])


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Study Type", ["cohort", "trial", "registry"]),
        ("Study Type", ["cohort", "registry"]),
        ("Study Type", ["cohrt"]),
        ("deff", ["1.5", "high", "2"]),
        ("deff", ["0.5"]),
        ("deff", ["1.5x"]),
        ("deff", ["#N/A"]),
        ("Power", ["0.8", "8"]),
        ("Alpha", ["5", "5"]),
        ("dropout", ["some", "many"]),
    ],
)
def test_a_slip_in_a_true_setting_is_still_an_error(run, heading, values):
    done = ran(run, heading, values)
    assert (done.status, "column B" in done.err) == (2, True)


def test_a_flag_can_give_a_column_its_use(run):
    Path("in.csv").write_text("Direction\nhigher\nlower\n")
    done = run("plan in.csv --measure rd --p1 0.85 --p2 0.8 --power 0.9 --noninferiority 0.1 --format json")
    assert ([row["n1"] for row in done.rows], done.err) == ([136, 1214], "")


@pytest.mark.parametrize("name", ["format1_report.xlsx", "format2_report.xlsx"])
@pytest.mark.parametrize(
    "row", [("ICC", "good"), ("Study Type", "phase III"), ("Power", "high"), ("Odds Ratio", 3), ("Alpha", 0.01)]
)
def test_a_users_own_row_on_design_is_named_and_not_read(run, name, row):
    book = load_workbook(DATA / name)
    book["Design"].append([None, *row])
    book.save("plan.xlsx")
    done = run("plan plan.xlsx --format json")
    assert (done.status, f"'{row[0]}' (taken for your own" in done.err) == (0, True)
    assert done.rows == run("plan --format json", DATA / name).rows


def test_a_slip_in_our_own_row_of_design_is_an_error(refused):
    shutil.copy(DATA / "format2_report.xlsx", "plan.xlsx")
    edit_design("plan.xlsx", icc="good")
    assert "icc: got 'good'" in refused("plan plan.xlsx")


def test_a_column_of_power_beside_a_width_is_read_and_that_is_said(run):
    done = run("plan --format json", INPUTS / "own_power_column.csv")
    assert (done.status, done.rows[0]["n1"]) == (0, 1307)
    assert "the column 'Power' was read as the setting power" in done.err and "such as 'My Power'" in done.err
    Path("in.csv").write_text((INPUTS / "own_power_column.csv").read_text().replace("Power", "My Power"))
    carried = run("plan in.csv --format json").rows[0]
    assert (carried["n1"], carried["My Power"]) == (1140, "0.8")


@pytest.mark.parametrize(
    ("text", "flags", "is_said"),
    [
        ("width,Significance level\n0.2,0.01", "", True),
        ("n1,Alpha\n100,0.01", "", True),
        ("width,deff\n0.2,2", "", True),
        ("width,cluster_size,icc\n0.2,20,0.01", "", True),
        ("n1,Study Type\n100,cohort", "", True),
        ("n1,half_width\n100,0.1", "", True),
        ("power,Approximation\n0.8,pooled", "", True),
        ("half_width,deff\n0.2,2", "", False),
        ("power,deff\n0.8,2", "", False),
        ("n1,solve_for,Alpha\n100,power,0.01", "", False),
        ("width,Power\n0.2,0.8", "--power 0.9", False),
        ("Power,Alpha\n0.8,0.01", "", False),
        ("Power,noninferiority,direction\n0.8,0.1,higher", "", False),
    ],
)
def test_it_is_said_only_of_a_table_that_was_whole_without_the_column(run, text, flags, is_said):
    Path("in.csv").write_text(text)
    done = run(f"plan in.csv --measure rd --p1 0.6 --p2 0.3 --method wald {flags}")
    assert (done.status, "was read as the setting" in done.err) == (0, is_said)


def test_a_column_of_sides_is_read_and_that_is_said_but_not_of_our_own_workbook(run):
    done = run("plan --format json", INPUTS / "own_sides_column.csv")
    assert (done.rows[0]["n1"], "the column 'Sides of Alpha' was read as the setting" in done.err) == (93, True)
    run("workbook -o plan.xlsx", INPUTS / "own_sides_column.csv")
    assert run("plan plan.xlsx --format json") == (0, done.out, "")


def test_so_is_a_row_of_power_that_was_added_to_design(run):
    book = load_workbook(DATA / "format1_report.xlsx")
    book["Design"].append([None, "Power", 0.8])
    book.save("plan.xlsx")
    assert "the row 'Power' was read as the setting power" in run("plan plan.xlsx").err
    assert run("plan", DATA / "format3_report.xlsx").err == ""
