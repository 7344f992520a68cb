"""A standalone planner's form and table as input, and written again."""

import pytest
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from ciprop_workbooks.standalone.precision.inputs import INPUTS
from tests.standalone.engines import without_working
from tests.support import ROOT

REWRITE = "workbook plan.xlsx -o plan.xlsx --force --standalone"
EXAMPLE = "plan --example odds-ratio --no-evaluate --format json"


@pytest.fixture
def typed(run):
    def type_in(title=None, **values):
        """A value goes in the first cell of its name."""
        book = load_workbook(without_working(ROOT / "workbook_templates/odds-ratio-standalone.xlsx"))
        for name, value in values.items():
            cell_named(book, name).value = value
        book["Planner"]["A1"] = title or book["Planner"]["A1"].value
        book.save("plan.xlsx")

    return type_in


def cell_named(book, name):
    [(title, cells)] = book.defined_names[name].destinations
    column, row, _, _ = range_boundaries(cells)
    return book[title].cell(row, column)


def form_of(path):
    book = load_workbook(path, read_only=True)
    return {name: value for name in INPUTS if (value := cell_named(book, f"plan_{name}").value) is not None}


def rows(run):
    return run("plan plan.xlsx --format json").rows


def test_a_form_that_was_not_touched_is_no_further_scenario(run, typed):
    typed()
    assert rows(run) == run(EXAMPLE).rows
    # Not even when its own row is gone, as it is when a program fills the table.
    book = load_workbook("plan.xlsx")
    cell_named(book, "input_target").offset(row=4).value = 0.55
    book.save("plan.xlsx")
    assert [row["target_width"] for row in rows(run)[3:6]] + [len(rows(run))] == [0.4, 0.55, 0.6, 20]


def test_an_edited_form_comes_first_and_goes_back_to_the_form(run, typed):
    typed("My study", plan_p2=0.3, plan_n1=400, plan_n2=500, plan_target_type="Fold", plan_target=2, input_effect=3)
    form, before = form_of("plan.xlsx"), rows(run)
    assert (len(before), before[0]["target_fold"], before[0]["n2"], before[1]["effect"]) == (21, 2, 500, 3)
    assert run(REWRITE).status == 0
    assert (form_of("plan.xlsx"), rows(run)) == (form, before)
    book = load_workbook("plan.xlsx", read_only=True)
    assert (book["Planner"]["A1"].value, cell_named(book, "input_effect").value) == ("My study", 3)


def test_a_form_that_repeats_a_row_is_read_once_and_stays(run, typed):
    typed(plan_target=0.8)
    assert rows(run) == run(EXAMPLE).rows
    assert run(REWRITE).status == 0
    assert (form_of("plan.xlsx")["target"], rows(run)) == (0.8, run(EXAMPLE).rows)


def test_a_slip_on_the_form_is_named_and_stops_a_rewrite(run, typed, tmp_path):
    typed(plan_p2=40)
    before = (tmp_path / "plan.xlsx").read_bytes()
    ran = run(REWRITE)
    assert ran.status != 0 and "Planner!C8: p2: got 40" in ran.err
    assert (tmp_path / "plan.xlsx").read_bytes() == before
