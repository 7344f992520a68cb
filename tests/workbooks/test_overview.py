"""The page that a sponsor reads."""

from pathlib import Path

import pytest
from openpyxl import load_workbook

from ciprop.report.sensitivity import PLAN, sensitivity_plots
from tests.support import EXAMPLE, results_of

FLAGS = "--measure or --method log --effect 1.5 --p2 0.4"


def overview(run, flags):
    run(f"workbook {flags} -o plan.xlsx --force")
    sheet = load_workbook("plan.xlsx").worksheets[0]
    assert (sheet.title, sheet.page_setup.fitToHeight) == ("Overview", 1)
    return {label: text for label, text in sheet.values if text}, len(sheet._charts)


def test_one_scenario(run):
    page, charts = overview(run, f"{FLAGS} --width 0.5 --dropout 20%")
    assert page["Question"].endswith("two-sided 95% confidence interval for the odds ratio that is no wider than 0.5?")
    assert page["Answer"].startswith("1138 evaluable subjects in each group")
    assert page["To enrol"].startswith("1423 subjects in each group")
    assert "logarithm method" in page["Method"]
    assert "0.5 in group 1" in page["Assumptions"]
    assert page["Chance of meeting the target"].startswith("49.8%")
    assert (page["For the protocol"].startswith("The study needs 1138"), charts) == (True, 1)


def test_many_scenarios_give_their_range(run):
    page, charts = overview(run, "--example odds-ratio")
    assert page["Answer"].startswith("291 to 48783 evaluable subjects in each group")
    assert ("95% or 99%" in page["Question"], "0.1 to 1?" in page["Question"], charts) == (True, True, 1)


@pytest.mark.parametrize(
    ("flags", "label", "words"),
    [
        (f"{FLAGS} --n1 '100 200'", "Answer", "A width or distance of"),
        (f"{FLAGS} --n1 1138 --width 0.5 --solve-for confidence", "Answer", "A confidence level of 95%"),
        (f"{FLAGS} --n2 50 --width 0.5", "Answer", "None. Unattainable"),
        ("--example cluster-trial", "Answer", "in 86 clusters"),
        ("--example cluster-trial", "Chance of meeting the target", "Not computed with a design effect"),
        ("--example case-control", "Answer", "261 cases and 783 controls"),
        ("in.csv --p2 0.4 --width 0.5", "Question", "each of 2 scenarios"),
    ],
)
def test_other_questions(run, flags, label, words):
    Path("in.csv").write_text("measure,effect\nor,2\nrd,0.1\n")
    assert words in overview(run, flags)[0][label]


def test_a_single_scenario_is_plotted_against_p2_the_effect_and_its_size():
    [plan] = results_of("or", **EXAMPLE)
    by_p2, by_effect, by_size = sensitivity_plots(plan)
    assert [plot.lines[PLAN] for plot in (by_p2, by_effect)] == [[(0.4, 1138)], [(1.5, 1138)]]
    assert by_size.lines[PLAN] == [(2276, pytest.approx(0.4978315))]
    for plot, name in ((by_p2, "p2"), (by_effect, "effect")):
        at, size = next(iter(plot.lines.values()))[0]
        assert size == results_of("or", **EXAMPLE | {name: at})[0].n1


def test_a_case_control_report_speaks_of_cases_and_an_efficacy_is_a_percentage(run):
    run("workbook --measure ve --study-type case-control --effect 80% --p2 0.2 --width 24% -o plan.xlsx")
    header, first, *_ = load_workbook("plan.xlsx")["Results"].iter_rows()
    cells = {label.value: cell for label, cell in zip(header, first)}
    assert {"Cases (N1)", "Controls (N2)"} <= set(cells)
    assert (cells["Vaccine Efficacy"].number_format, cells["Lower Limit"].number_format) == ("0%", "0.0%")


def test_our_own_limit_is_not_given_as_no_answer(run):
    page, _ = overview(run, "--measure rd --p1 0.4 --p2 0.4 --width 0.001 --assurance 0.8")
    assert page["Answer"].startswith("Not computed: the size is beyond ciprop's own limit")
