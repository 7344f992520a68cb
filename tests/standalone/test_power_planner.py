"""The standalone planner for power, beside the solver."""

import re
from functools import cache

import pytest
from openpyxl import load_workbook

import ciprop
from ciprop.wording.digits import typeset
from tests.standalone.engines import InCalc, without_working
from tests.standalone.power_plans import difference, is_ordinary, random_plan, settings_for, shown_for
from tests.support import ROOT
from tests.workbooks.text_fit import misfit, needs_carlito

pytestmark = pytest.mark.xdist_group("standalone")
FILE = ROOT / "workbook_templates/power-standalone.xlsx"
OPENING = {"measure": "Difference", "p1": 0.3, "p2": 0.15, "power": 0.8, "alpha": 0.05, "sides": "Two-Sided"}
ALIKE = {"p1": "85%", "p2": "85%", "target": "10%"}
VACCINE = {
    "measure": "Vaccine Efficacy",
    "effect": "70%",
    "p2": "2%",
    "target_type": "Rule Out a Value",
    "target": "30%",
}


@cache
def plans():
    return [random_plan(seed) for seed in range(30)]


def test_the_form_shows_the_solvers_numbers_and_words_or_a_message(opened):
    planner, answered = opened(FILE), 0
    for plan, wanted in plans():
        shown = shown_for(planner, plan)
        fault = difference(shown, plan, wanted)
        assert fault == "" or (fault is None and not is_ordinary(wanted)), plan
        if fault == "" and not re.search("not valid|probably a slip", wanted.notes):
            # These two sentences need the sums and the interval.
            said = re.sub(
                r" Summed over.*| Even a sample that matches the assumptions misses the target\.", "", wanted.statement
            )
            assert shown["statement"] == typeset(said)
            answered += 1
    assert answered >= 25


@pytest.mark.parametrize(
    ("typed", "size", "said"),
    [
        ({}, 121, "121 subjects in each group"),
        (
            ALIKE | {"target_type": "Non-Inferiority", "direction": "Higher", "power": "90", "dropout": "15%"},
            276,
            "enrol 325",
        ),
        (ALIKE | {"target_type": "Equivalence"}, 276, "each at the 2.5% level"),
        (ALIKE | {"target_type": "Equivalence", "alpha": "2.5%", "sides": "One-Sided"}, 276, "each at the 2.5% level"),
        (VACCINE | {"power": 0.9}, 2793, "lies above 30%"),
        ({"measure": "or", "study_type": "Case-Control", "effect": 2, "p2": 0.4}, 133, "133 cases and 133 controls"),
        ({"n1": 100}, 100, "The power is 72.2%."),
    ],
)
def test_the_usual_questions_need_no_cell_cleared(opened, typed, size, said):
    shown = shown_for(opened(FILE), OPENING | typed)
    assert (shown["n1"], said in shown["statement"]) == (size, True)


BAD = [
    ({"p2": 15}, r"“Proportion in controls \(P2\)” in C10 must be .* type 40% or 0.4"),
    ({"p1": None}, r"\(P1\)” in C9 or “Expected risk difference” in C11 is required"),
    ({"p1": 0.15}, "gives no effect"),
    ({"alpha": 5}, "“Alpha” .* For 5%, type 5%"),
    ({"power": None}, "Give “Power wanted”"),
    ({"r": 0}, r"\(R\)” in C19 must be a number above 0"),
    ({"r": "2:1"}, r"\(R\)” in C19 is not a number. Type one number: 0.5"),
    ({"effect": 0.9}, "makes P1 = 1.05"),
    ({"measure": "hazard"}, "“Measure” in C7 is not a choice"),
    ({"study_type": "case-control"}, "must be the odds ratio or vaccine efficacy"),
    ({"direction": "lower"}, "must be below no effect"),
    ({"target_type": "noninferiority"}, "“Non-inferiority margin” in C13 is required"),
    ({"target_type": "noninferiority", "target": 0.1}, "Choose “Better direction”"),
    ({"target_type": "noninferiority", "target": -0.1, "direction": "higher"}, "with no sign"),
    ({"target_type": "noninferiority", "target": 0.1, "direction": "lower"}, "must be below 10 percentage points"),
    ({"target_type": "equivalence", "target": 0.1}, "must lie inside “Equivalence margin”"),
    (VACCINE | {"target_type": "equivalence"}, "takes no margin"),
    (
        {
            "measure": "rr",
            "p1": 0.95,
            "p2": 0.95,
            "target_type": "noninferiority",
            "target": 0.1,
            "direction": "higher",
        },
        "^See “Non-inferiority margin” in C13: .* give 0.9",
    ),
    ({"p1": 0.1500001}, "more than 1,000,000,000"),
]
DOUBTFUL = [
    ({"p2": 0.003}, "is only 0.3%. If you meant 30%"),
    ({"effect": 0.1}, r"\(P1\)” in C9 is not used: the effect makes it 25%"),
    ({"n1": 100, "target_type": "limit", "target": 0.05}, "“Power wanted” in C15 is not used"),
    ({"n1": 150, "dropout": 0.15}, "of 354 enrolled. If you meant to enrol only 300, give 127 as N1"),
    ({"target": 0.1}, "in C13 is not used. For it to count, change the goal in C12"),
    ({"alpha": 0.025}, "Two-sided 2.5% is one-sided 1.25%"),
    ({"target_type": "noninferiority", "target": 0.1, "direction": "higher"}, "assumes a benefit"),
    (VACCINE | {"effect": "20%"}, "efficacy is below 30%"),
    (
        ALIKE | {"measure": "rr", "target_type": "noninferiority", "target": 1.25, "direction": "lower"},
        "P1 would be 106%",
    ),
    (ALIKE | {"measure": "or", "target_type": "noninferiority", "direction": "higher"}, "for 10% worse, give 0.9"),
    ({"p1": 0.8, "p2": 0.1}, "under 5"),
    ({"approximation": "unpooled"}, "for reproducing a figure"),
]


def test_a_slip_or_a_doubt_is_named(opened):
    planner = opened(FILE)
    for typed, message in BAD + DOUBTFUL:
        shown = shown_for(planner, OPENING | typed)
        assert re.search(message, shown["message"]), shown["message"]
        is_blank = {shown[name] for name in ("n1", "n2", "power", "statement")} == {""}
        assert is_blank == ((typed, message) in BAD), typed
        assert not isinstance(planner, InCalc) or planner.calc.errors() == [], typed


def test_an_unlikely_margin_gets_the_reason_in_place_of_a_statement(opened):
    plan = OPENING | ALIKE | {"measure": "or", "target_type": "noninferiority", "direction": "higher"}
    for margin, is_stated in ((0.25, False), (0.26, True), (4.9, True), (5, False)):
        statement = shown_for(opened(FILE), plan | {"target": margin})["statement"]
        assert (statement[:9] == "We assume", "Rule Out a Value" in statement) == (is_stated, not is_stated)


def test_the_other_formulas_stand_beside_the_answer(opened):
    planner = opened(FILE)
    shown_for(planner, OPENING | {"approximation": "corrected", "r": 2})
    sizes = (ciprop.solve(**settings_for(OPENING | {"approximation": one, "r": 2})) for one in ("pooled", "unpooled"))
    assert planner.area("A4:A4")[0][0].endswith("pooled {0.n1} + {0.n2}; unpooled {1.n1} + {1.n2}".format(*sizes))


@pytest.mark.parametrize(
    "flags",
    [
        "--measure rr --p1 0.2 --p2 0.2 --noninferiority 1.5 --better lower --alpha 0.025 --power 0.8 --r 2 --title A",
        "--measure ve --study-type case-control --effect 70% --p2 0.2 --limit 30% --n1 150 --solve-for power",
    ],
)
def test_a_planner_is_written_for_a_plan_and_gives_it_back(run, flags):
    assert run(f"workbook {flags} --standalone -o plan.xlsx").status == 0
    [row] = run(f"plan {flags} --approximation pooled --format json").rows
    assert run("plan plan.xlsx --format json").rows == [row]
    form = load_workbook(without_working("plan.xlsx"), data_only=True)["Planner"]
    assert [form[cell].value for cell in ("E2", "G2", "I2")] == pytest.approx(
        [row[key] for key in ("approximate_power", "n1", "n2")]
    )


def test_a_form_that_was_typed_in_is_read_back_and_written_again_with_the_users_sheet(run):
    book = load_workbook(without_working(FILE))
    form = book["Planner"]
    form["C9"], form["C11"], form["C16"] = "40%", "0.1", 200
    book.create_sheet("Mine")["A1"] = "=answer_n1+plan_p2"
    book.save("plan.xlsx")
    [row] = run("plan plan.xlsx --format json").rows
    assert (row["p1"], row["n1"], row["approximation"]) == (0.25, 200, "pooled")
    assert run("workbook plan.xlsx -o plan.xlsx --force --standalone").status == 0
    assert run("plan plan.xlsx --format json").rows == [row]
    assert load_workbook(without_working("plan.xlsx"))["Mine"]["A1"].value == "=answer_n1+plan_p2"


@pytest.mark.parametrize(
    "flags", ["--deff 2", "--n1 500", "--method wald", "--p2 '0.01 to 0.25 by 0.01'", "--pilot-n1 30"]
)
def test_what_the_form_cannot_hold_is_refused(refused, flags):
    plan = "--measure rd --p1 0.3 --power 0.8" + ("" if "--p2" in flags else " --p2 0.15")
    assert "--live" in refused(f"workbook {plan} {flags} --standalone -o plan.xlsx")


@needs_carlito
def test_a_caution_leads_the_message_and_all_of_it_fits_in_excel(opened):
    form = load_workbook(without_working(FILE))["Planner"]
    rare = {"measure": "ve", "p1": 0.002, "p2": 0.008, "n1": 2000}
    shown = [shown_for(opened(FILE), plan) for plan in (OPENING | rare, *(plan for plan, _ in plans()[:8]))]
    assert shown[0]["message"].startswith("Note: one group is expected to have under 5")
    assert {
        misfit(form[cell], one[name]) for one in shown for cell, name in (("A5", "message"), ("L7", "statement"))
    } == {""}
