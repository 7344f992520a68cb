"""The form for a finished study, beside the solver and the command."""

import re

import pytest
from openpyxl import load_workbook

from ciprop.wording.digits import typeset
from tests.calc import Calc
from tests.standalone.engines import InCalc, without_working
from tests.standalone.observed_tables import EFFECTS, FIGURES, difference, random_margin, random_table, shown_for
from tests.standalone.test_reading_back import cell_named
from tests.support import DATA, ROOT, needs_calc

pytestmark = pytest.mark.xdist_group("standalone")
FILE = ROOT / "workbook_templates/counts-standalone.xlsx"
STORED = DATA / "format4_counts.xlsx"
OPENING = {"x1": 14, "n1": 60, "x2": 27, "n2": 61}


def table(x1, n1, x2, n2):
    return {"x1": x1, "n1": n1, "x2": x2, "n2": n2}


EDGES = [(0, 30, 0, 40), (30, 30, 40, 40), (0, 30, 5, 40), (5, 30, 0, 40), (30, 30, 35, 40), (1, 1, 0, 1)]
EDGES += [(296, 296, 0, 49), (0, 17, 1849, 1849), (10, 20, 20, 40)]


def test_the_form_shows_the_solvers_numbers(opened):
    form = opened(FILE)
    for typed in [*(table(*counts) for counts in EDGES), *map(random_table, range(12))]:
        assert difference(shown_for(form, typed), typed) == "", typed


def test_a_margin_gets_the_solvers_p_value(opened):
    form = opened(FILE)
    edges = [
        table(*counts) | {"measure": measure, "null": null}
        for counts in EDGES[:4]
        for measure, null in (("rd", -0.1), ("rr", 0.9), ("or", 1.5), ("ve", 0.3))
    ]
    for typed in [*edges, *map(random_margin, range(12))]:
        assert difference(shown_for(form, typed), typed) == "", typed


def test_fishers_p_value_is_the_solvers_in_large_groups_or_gives_way_to_a_message(opened):
    form = opened(FILE)
    for counts in [(14000, 28000, 13900, 28000), (50000, 100000, 48000, 100000), (9, 10**7, 2, 10**7)]:
        assert difference(shown_for(form, table(*counts)), table(*counts)) == ""
    for counts in [(50000, 100000, 49900, 100000), (3, 10**9, 0, 10**9)]:
        shown = shown_for(form, table(*counts))
        assert (shown["fisher_p"], difference(shown, table(*counts))) == ("n/a", None)


def test_fishers_test_comes_forward_only_when_an_expected_count_is_small(opened):
    shown = shown_for(opened(FILE), table(5, 150, 0, 148))
    assert (round(shown["p_value"], 3), round(shown["fisher_p"], 3)) == (0.025, 0.062)
    assert "Fisher's exact test with the smaller tail doubled gives p = 0.062" in shown["message"]
    assert shown_for(opened(FILE), table(10, 150, 0, 150))["message"] == ""


def test_the_first_screen_says_whether_a_margin_is_cleared(opened):
    form = opened(FILE)
    shown_for(form, table(85, 100, 86, 100) | {"measure": "rd", "null": "-12%"})
    assert [line for [line] in form.area("A3:A4")] == [
        "A risk difference of −12 percentage points or lower is ruled out, since the interval lies wholly above it "
        "(one-sided p = 0.016).",
        "The p-value above is two-sided. One-sided, p = 0.016 to show a higher value, and p = 0.98 to show a lower "
        "one.",
    ]
    shown_for(form, table(185, 250, 219, 248) | {"measure": "rd", "null": "-10%"})
    assert "p = 0.89 to show a higher value" in form.area("A3:A4")[1][0]
    assert "is a ratio. For a margin of 10%" in shown_for(form, OPENING | {"measure": "rr", "null": 0.1})["message"]


@pytest.mark.parametrize(
    ("typed", "flags"),
    [
        (OPENING, ""),
        (OPENING | {"measure": "Risk Difference", "confidence": "90%"}, "--measure rd --confidence 0.9"),
        (
            OPENING | {"measure": "or", "study_type": "Cohort", "confidence": 99},
            "--measure or --study-type cohort --confidence 99%",
        ),
        (OPENING | {"study_type": "Case-Control"}, "--study-type case-control"),
        (table(5, 30, 0, 40), ""),
        (table(0, 30, 0, 40) | {"measure": "rr"}, "--measure rr"),
        (table(8, 18198, 162, 18325), ""),
        (table(8, 18198, 162, 18325) | {"measure": "Vaccine Efficacy", "null": "30%"}, "--measure ve --null 30%"),
        (table(5, 30, 0, 40) | {"measure": "ve"}, "--measure ve"),
        (OPENING | {"measure": "ve", "study_type": "Case-Control"}, "--measure ve --study-type case-control"),
        (table(85, 100, 86, 100) | {"measure": "rd", "null": -0.1}, "--measure rd --null -0.1"),
        (OPENING | {"measure": "rr", "null": 0.89}, "--measure rr --null 0.89"),
        (table(2, 30, 1, 40) | {"measure": "or", "null": 1}, "--measure or --null 1"),
    ],
)
def test_the_sentence_is_the_commands(opened, run, typed, flags):
    printed = run("interval {x1}/{n1} {x2}/{n2} ".format(**typed) + flags).out
    assert shown_for(opened(FILE), typed)["statement"] == typeset(" ".join(printed.split("\n\n")[0].split()))


def test_a_case_control_study_gets_the_odds_ratio_alone(opened):
    shown = shown_for(opened(FILE), OPENING | {"study_type": "Case-Control"})
    assert [name for name in (*EFFECTS, "nnt") if shown[name] != ""] == ["or", "or_lower", "or_upper"]


def test_alpha_typed_for_the_level_gets_a_remark(opened, run):
    assert "it is not alpha" in shown_for(opened(FILE), OPENING | {"confidence": "5%"})["message"]
    assert "it is not alpha" in run("interval 14/60 27/61 --confidence 0.05").out


BAD = [
    ({"x1": None}, r"\(X1\)” in C7 is required. For none, type 0"),
    ({"n2": None}, r"\(N2\)” in C10 is required"),
    ({"x2": 62}, r"\(X2\)” in C9 is more than .*\(N2\)” in C10"),
    ({"x1": 23.3}, "a whole number .* not a percentage"),
    ({"x1": -1}, "in C7 must be a whole number"),
    ({"n1": 0}, "in C8 must be"),
    ({"x1": "14/60"}, "in C7 is not a number"),
    ({"confidence": 5}, "“Confidence level” in C11 must be"),
    ({"measure": "hazard"}, "in C13 is not a choice"),
    ({"measure": "rr", "study_type": "case-control"}, "must be the odds ratio"),
    ({"null": -0.1}, "To test a value, pick its measure in “Measure to report” in C13"),
    ({"measure": "rd", "null": -10}, "in C14 must be between -1 and 1"),
    ({"measure": "rr", "null": -0.1}, "in C14 must be a number above 0"),
    ({"measure": "ve", "null": 30}, "in C14 must be below 1"),
    ({"measure": "rd", "null": "ten"}, "in C14 is not a number"),
]


def test_a_slip_is_named_and_gets_no_number(opened):
    form = opened(FILE)
    for typed, message in BAD:
        shown = shown_for(form, OPENING | typed)
        assert re.search(message, shown["message"]), shown["message"]
        assert {shown[name] for name in (*FIGURES, "statement")} == {""}, typed
        assert not isinstance(form, InCalc) or form.calc.errors() == [], typed


@pytest.mark.parametrize("command", ["interval", "plan"])
@pytest.mark.parametrize("stored", [STORED, DATA / "format5_counts.xlsx"], ids=lambda path: path.name)
def test_a_command_says_what_the_file_is(refused, command, stored):
    assert "it is the form for a finished study" in refused(f"{command} {stored}")


@pytest.mark.parametrize(("formula", "is_written"), [("=1+1", True), ("=answer_rr", False)])
def test_writing_over_the_form_loses_no_sheet_of_the_users(run, formula, is_written):
    book = load_workbook(without_working(STORED))
    book.create_sheet("Mine")["A1"] = formula
    book.save("study.xlsx")
    ran = run("interval 14/60 27/61 --measure rr -o study.xlsx --force")
    book = load_workbook("study.xlsx", read_only=True)
    assert (ran.status == 0, "Intervals" in book, book["Mine"]["A1"].value) == (is_written, is_written, formula)
    assert "the form for a finished study" in ran.err


@needs_calc
@pytest.mark.slow
def test_an_input_that_loses_its_style_to_a_paste_can_still_be_typed_in(tmp_path):
    with Calc(tmp_path) as calc:
        calc.open(FILE)
        calc.clear_formats("counts_x1")
        assert [calc.is_locked(cell) for cell in ("counts_x1", "A7", "answer_rr", "D9", "Z60")] == [False, *[True] * 4]


def test_a_difference_is_a_percentage_where_no_rule_of_format_is_applied():
    book = load_workbook(without_working(FILE))
    assert [cell_named(book, f"answer_{name}").number_format for name in ("rd", "rr")] == ["0.0%", "0.000"]
