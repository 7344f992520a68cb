"""The three forms for one proportion, beside the solver."""

import re

import pytest

from tests.standalone.engines import InCalc
from tests.standalone.proportion_plans import FIGURES, FORMS, RANDOM, difference, shown_for
from tests.support import DATA, ROOT, reference_rows

pytestmark = pytest.mark.xdist_group("standalone")
FILE = ROOT / "workbook_templates/proportion-standalone.xlsx"


def edited(book, sheet, **typed):
    return shown_for(book, sheet, FORMS[sheet].example | typed)


@pytest.mark.parametrize("sheet", FORMS)
def test_a_form_shows_the_solvers_numbers_and_words_or_a_message(opened, sheet):
    book = opened(FILE)
    verdicts = [difference(sheet, shown_for(book, sheet, typed), typed) for typed in map(RANDOM[sheet], range(30))]
    assert set(verdicts) <= {"", None} and verdicts.count("") > 20


@pytest.mark.parametrize(
    ("sheet", "typed", "answer"),
    [
        ("Estimate", {}, {"n": 245}),
        ("Estimate", {"p": "35%", "half_width": "0,04", "population": 1500}, {"n": 399}),
        ("Estimate", {"p": 0, "half_width": 0.01, "method": "exact", "interval": "Upper Limit"}, {"n": 299}),
        ("Estimate", {"half_width": 0.001, "population": 50, "dropout": 0.1}, {"n": 50, "n_enrolled": "too many"}),
        ("Test", {}, {"n": 38, "critical_count": 13, "first_n": 35}),
        ("Test", {"p": 0, "limit": 0.01}, {"n": 299, "critical_count": 0}),
        ("Test", {"p": 0.9, "limit": 0.1, "alpha": 0.01, "n": 2}, {"critical_count": 2}),
        ("Report", {}, {"lower": pytest.approx(0.144395617)}),
    ],
)
def test_the_usual_questions(opened, sheet, typed, answer):
    shown = edited(opened(FILE), sheet, **typed)
    assert {name: shown[name] for name in answer} == answer


def test_the_reference_sizes(opened):
    book = opened(FILE)
    for row in reference_rows(DATA / "one_proportion_sizes.csv"):
        typed = {name: float(value) if value[0].isdigit() else value for name, value in row.items() if value}
        margin = typed.get("relative_precision", 0) * typed["p"] or typed.get("width", 0) / (
            1 + (row["interval"] == "two-sided")
        )
        assert shown_for(book, "Estimate", {"half_width": margin} | typed)["n"] == typed["want_n"], row


@pytest.mark.parametrize(
    ("sheet", "typed"),
    [
        ("Estimate", {"method": "exact", "half_width": 0.002}),
        ("Test", {"p": 0.202}),
        ("Test", {"p": 0.004, "limit": 0.002}),
        ("Test", {"p": 0.202, "n": 300_000, "power": None}),
    ],
)
def test_beyond_its_limit_a_form_gives_a_formulas_answer_and_says_so(opened, sheet, typed):
    typed = FORMS[sheet].example | typed
    shown = shown_for(opened(FILE), sheet, typed)
    assert difference(sheet, shown, typed) is None and shown["n"] > 1000 and "formula" in shown["message"]
    assert "continuity correction" in shown["statement"]


BAD = [
    ("Estimate", {"p": None}, "“Expected proportion” in C7 is required"),
    ("Estimate", {"p": 20}, "in C7 must be from 0 to 1"),
    ("Estimate", {"half_width": None}, "in C8 is required"),
    ("Estimate", {"half_width": "five"}, "in C8 is not a number"),
    ("Estimate", {"half_width": 1e-7}, "more than 1,000,000,000"),
    ("Estimate", {"p": 0, "method": "wald"}, "no width"),
    ("Estimate", {"p": 1, "interval": "upper"}, "“Sides” in C11"),
    ("Estimate", {"n": 600, "population": 500}, "in C15 is more than"),
    ("Estimate", {"confidence": 0.05, "interval": "lower"}, "over 50%"),
    ("Estimate", {"method": "mn"}, "not a choice"),
    ("Estimate", {"p": 0.002, "half_width": 0.00189, "method": "jeffreys", "interval": "lower"}, "cannot be sure"),
    ("Test", {"limit": 0.4}, "in C8 must differ"),
    ("Test", {"power": None}, "in C9 is required"),
    ("Test", {"alpha": 5}, "in C10 must be"),
    ("Test", {"p": 0, "limit": 0.0001}, "beyond what the sheet"),
    ("Report", {"x": 61}, "in C7 is more than"),
    ("Report", {"x": 23.3}, "not a percentage"),
    ("Report", {"n": None}, "in C8 is required"),
    ("Report", {"n": 50_000, "method": "exact"}, "cannot be trusted"),
]


def test_a_slip_is_named_and_gets_no_number(opened):
    book = opened(FILE)
    for sheet, typed, message in BAD:
        shown = edited(book, sheet, **typed)
        assert re.search(message, shown["message"]), (typed, shown)
        assert {shown[name] for name in (*FIGURES[sheet], "statement")} == {""}, typed
        assert not isinstance(book, InCalc) or book.calc.errors() == [], typed


def test_a_command_says_what_the_file_is(refused):
    assert "forms for one proportion" in refused("plan", DATA / "format5_proportion.xlsx")
