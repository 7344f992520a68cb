"""A few cases of every standalone file in formulon, whose makers check it against Excel 365.

German has decimal commas, which a formula meets whenever it turns a number into text, or text into a number.
A large file takes most of a minute to load, so one test goes through both locales.
"""

import pytest

import ciprop
from ciprop.wording.digits import typeset
from ciprop.wording.statement import statement
from tests.standalone import observed_tables, power_plans, proportion_plans, scenarios
from tests.standalone.engines import InFormulon
from tests.support import ROOT, results_of

pytestmark = pytest.mark.slow


def opened(name):
    return InFormulon(ROOT / f"workbook_templates/{name}-standalone.xlsx")


@pytest.mark.parametrize(("measure", "name"), [("or", "odds-ratio"), ("rr", "ratio"), ("rd", "difference")])
def test_a_planner_for_precision(measure, name):
    planner = opened(name)
    inputs, wanted = zip(*(scenarios.random_row(measure, seed) for seed in range(8)))
    [result] = results_of(measure=measure, p1=0.255, p2=0.125, width=0.25, r=1.5, dropout=0.125)
    for locale in planner.in_each_locale():
        verdicts = list(map(scenarios.difference, planner.answers(inputs), wanted))
        assert set(verdicts) <= {"", None} and verdicts.count("") >= 6, locale
        shown = planner.form({"p1": "0,255", "p2": "12.5%", "target": 0.25, "r": 1.5, "dropout": 0.125})
        assert (shown["n1"], shown["statement"]) == (result.n1, typeset(statement(result, with_chance=False))), locale


def test_the_planner_for_power():
    planner = opened("power")
    typed = {"measure": "rd", "p1": 0.305, "p2": 0.125, "power": 0.8, "alpha": 0.025, "sides": "one-sided"}
    said = ciprop.solve(**power_plans.settings_for(typed)).statement.partition(" Summed over")[0]
    for locale in planner.in_each_locale():
        for plan, wanted in map(power_plans.random_plan, range(3)):
            assert power_plans.difference(power_plans.shown_for(planner, plan), plan, wanted) == "", locale
        assert power_plans.shown_for(planner, typed | {"p1": "0,305"})["statement"] == typeset(said), locale


def test_the_form_for_counts(run):
    form = opened("counts")
    printed = run("interval 14/60 27/61 --confidence 0.975").out.split("\n\n")[0]
    for locale in form.in_each_locale():
        for typed in map(observed_tables.random_table, range(6)):
            assert observed_tables.difference(observed_tables.shown_for(form, typed), typed) == "", locale
        shown = observed_tables.shown_for(form, {"x1": 14, "n1": 60, "x2": 27, "n2": 61, "confidence": 0.975})
        assert shown["statement"] == typeset(" ".join(printed.split())), locale
        typed = observed_tables.random_margin(1)
        assert observed_tables.difference(observed_tables.shown_for(form, typed), typed) == "", locale
        row = {"x1": 5, "n1": 150, "x2": 0, "n2": 148}
        [shown] = observed_tables.rows_shown(form, {"measure": "rd"}, [row])
        assert observed_tables.row_difference(shown, row | {"measure": "rd"}) == "", locale
        assert (shown["group1"], shown["effect"]) == ("5/150 (3.3%)", "3.3 (0.8 to 7.6)"), locale


def test_the_forms_for_one_proportion():
    book = opened("proportion")
    for locale in book.in_each_locale():
        for sheet, question in proportion_plans.FORMS.items():
            for typed in (
                question.example | {"method": "exact"} if "method" in question.labels else question.example,
                proportion_plans.RANDOM[sheet](2),
            ):
                shown = proportion_plans.shown_for(book, sheet, typed)
                assert proportion_plans.difference(sheet, shown, typed) == "", (locale, typed)
