"""The table of outcomes, beside the solver."""

import pytest
from openpyxl import load_workbook

from tests.standalone.engines import InCalc, without_working
from tests.standalone.observed_tables import TABLE_FIGURES, TABLE_WORDS, random_table, row_difference, rows_shown
from tests.standalone.test_counts_form import FILE, OPENING

pytestmark = pytest.mark.xdist_group("standalone")


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"measure": "or", "confidence": 0.9},
        {"measure": "rd"},
        {"measure": "ve", "confidence": 0.99},
        {"measure": "ve", "study_type": "case-control"},
    ],
    ids=str,
)
def test_thirty_rows_show_the_solvers_numbers(opened, settings):
    rows = [random_table(seed) for seed in range(30)]
    for row, shown in zip(rows, rows_shown(opened(FILE), settings, rows), strict=True):
        assert row_difference(shown, row | {"confidence": None} | settings) == "", row


def test_a_row_reads_as_in_a_journal_and_takes_the_forms_totals_but_not_its_margin(opened):
    rows = [{"name": "Nausea", "x1": 14, "x2": 27}, {"name": "Infections"}, {"x1": 5, "n1": 150, "x2": 0, "n2": 148}]
    shown = rows_shown(opened(FILE), {"n1": 60, "n2": 61, "measure": "rr", "null": 1.5}, rows)
    assert [[row[name] for name in TABLE_WORDS] for row in shown] == [
        ["Nausea", "14/60 (23.3%)", "27/61 (44.3%)", "0.53 (0.30 to 0.89)", "0.015", "0.024", ""],
        ["Infections", "", "", "", "", "", ""],
        ["", "5/150 (3.3%)", "0/148 (0.0%)", "infinity (1.30 to infinity)", "0.025", "0.062†", ""],
    ]


@pytest.mark.parametrize(
    ("form_has", "row", "note"),
    [
        ({}, {"x1": 70, "x2": 3}, "“Events in treated (X1)” in C7 is more than “Total treated (N1)” on Counts"),
        ({}, {"x1": 3}, "“Events in controls (X2)” in E7 is required"),
        ({}, {"x1": "3/60", "x2": 3}, "in C7 is not a number"),
        ({"n2": None}, {"x1": 3, "x2": 3}, "“Total controls (N2)” in F7 is required"),
    ],
)
def test_a_slip_is_named_and_stops_only_its_row(opened, form_has, row, note):
    form = opened(FILE)
    good, bad = rows_shown(form, OPENING | form_has, [OPENING, row])
    assert (row_difference(good, OPENING), bad["effect"], note in bad["notes"]) == ("", "see Notes", True), bad
    assert {bad[name] for name in TABLE_FIGURES} == {""}
    assert not isinstance(form, InCalc) or form.calc.errors() == []


def test_one_total_beside_a_blank_one_gets_a_caution_and_its_numbers(opened):
    [shown] = rows_shown(opened(FILE), OPENING, [{"x1": 4, "n1": 70, "x2": 1}])
    assert (shown["group2"], shown["notes"].partition(",")[0]) == ("1/61 (1.6%)", "Only one total is typed")


def test_a_slip_in_the_forms_settings_stops_every_row(opened):
    [shown] = rows_shown(opened(FILE), OPENING | {"confidence": 5}, [OPENING])
    assert (shown["estimate"], shown["notes"].partition(" must")[0]) == ("", "On Counts: “Confidence level” in C11")


def test_the_finished_table_prints_on_one_page_and_says_that_nothing_is_adjusted():
    sheet = load_workbook(without_working(FILE))["Outcomes"]
    assert (sheet.print_area, sheet.print_titles, sheet.page_setup.fitToHeight) == ("'Outcomes'!$G$2:$L$35", "", 1)
    assert "Nothing is adjusted for the number of outcomes." in sheet["G3"].value
