"""The blocks behind a live planner's Report and Results, and what Design makes of a reviewer's questions."""

import itertools
import re

import pytest
from openpyxl import load_workbook

import ciprop
from ciprop.study.settings import SETTINGS
from ciprop_addin.functions import table_functions
from ciprop_addin.functions.declarations import FUNCTIONS
from ciprop_addin.functions.report_parts import WORDS
from tests.support import DATA, ROOT, table_of
from tests.workbooks.text_fit import misfit, needs_carlito

POWER_PLANNER = ROOT / "workbook_templates/power-planner.xlsx"
OPENING = {"measure": "rd", "p1": 0.3, "p2": 0.15, "power": 0.8, "alpha": 0.05, "alpha_sides": "Two-Sided"}
OPENING |= {"solve_for": "Sample Size", "allocation": "Equal (N1 = N2)", "input_type": "P1"}
PASS_EXAMPLE = {"measure": "or", "input_type": "Effect", "effect": 1.5, "p2": 0.4, "method": "log", "dropout": 0.2}
PASS_EXAMPLE |= {"width": "0.1 to 1 by 0.1", "confidence": "0.95 0.99", "evaluate": "Yes"}
PASS_EXAMPLE |= dict.fromkeys(("power", "alpha", "alpha_sides", "p1"))
NONINFERIORITY = {"input_type": "Effect", "p1": None, "effect": "0 -0.02 -0.04", "p2": "80% 85% 90%", "dropout": 0.15}
NONINFERIORITY |= {"noninferiority": 0.1, "direction": "Higher", "power": "0.8 0.9"}
CLUSTERS = {"cluster_size": "20 30 50", "icc": "0.01 0.02 0.05"}
GIVEN = {"solve_for": "Power", "power": None}
FULLEST = {"p1": 0.8, "p2": 0.8, "noninferiority": 0.2, "direction": "Higher", "approximation": "pooled"}
FULLEST |= {
    "cluster_size": 10,
    "icc": 0.02,
    "cluster_cv": 0.4,
    "dropout": 0.1,
    "cost_ratio": 2,
    "allocation": "cheapest",
}


def block(part, changes, rows=100):
    values = OPENING | changes
    return FUNCTIONS["CI_TABLE"].call([[[one.label, values.get(one.name)] for one in SETTINGS], part, rows])


def report(changes):
    return table_of(block("report", changes, 40))


def words(changes):
    return dict(zip(WORDS, (text for _, text, *_ in block("report_words", changes))))


def test_the_first_example_of_the_pass_manual():
    table = report(PASS_EXAMPLE)
    ends = [(row["Treatment Size"], row["Enrol per Group"]) for row in (table[0], table[-1])]
    assert (len(table), ends) == (20, [(28244, 35305), (504, 630)])
    assert [round(table[-1][key], 3) for key in ("Actual Width", "Lower Limit", "Upper Limit")] == [0.999, 1.08, 2.08]


def test_a_table_has_what_varies_and_no_constant():
    table = report(NONINFERIORITY)
    assert list(table[0])[:4] == ["Scenario", "Control Proportion", "Risk Difference", "Target Power"]
    assert "151 to 1,000 evaluable" in words(NONINFERIORITY)["answer"]
    assert [end(row["Total to Enrol"] for row in table) for end in (min, max)] == [356, 2354]


def test_a_cluster_trials_table_gives_its_clusters():
    clusters = {(row["Cluster Size"], row["ICC"]): row["Treatment Clusters"] for row in report(CLUSTERS)}
    assert (clusters[50, 0.01], clusters[30, 0.05]) == (5, 11)


def test_five_inputs_that_vary_all_keep_their_columns():
    varied = {"p1": "0.3 0.4", "p2": "0.1 0.15", "power": "0.8 0.9", "alpha": "0.05 0.01", "dropout": "0 0.1"}
    inputs = {tuple(row.values())[1:6] for row in report(varied | {"approximation": "pooled"})}
    assert len(inputs) == 32


def test_one_scenario_has_its_enrolment_and_assumptions_on_the_first_page_and_no_idle_caveat():
    said = words(GIVEN | {"n": 254, "dropout": 0.15})
    assert "To enrol: 150 subjects in each group" in said["answer"] and "15% of the control group" in said["third"]
    assert "own rule" not in said["sources"]


def test_a_report_says_when_it_holds_only_some_scenarios():
    many = PASS_EXAMPLE | {"p2": "0.3 0.4 0.5", "evaluate": "No"}
    assert words(many)["answer"].startswith("This report holds only the first 40 of the 60 scenarios.")
    assert "Only the first 40 of 60" in block("report", many, 40)[-1][1]
    assert len(table_of(block("report", many))) == 60


@pytest.mark.parametrize("changes", [{}, {"p2": 40}, FULLEST, PASS_EXAMPLE, {"p1": 0.150001}])
def test_each_new_block_keeps_its_shape(changes):
    blocks = (block(part, changes) for part in ("report", "report_words", "figures", "more_figures"))
    assert [(len(one), *set(map(len, one))) for one in blocks] == [(102, 12), (19, 5), (102, 16), (102, 19)]


def test_every_figure_has_a_column_and_the_notes_have_none():
    (header, figures, *_), (more_header, more, *_) = block("figures", FULLEST), block("more_figures", FULLEST)
    row = ciprop.solve(**{name: value for name, value in (OPENING | FULLEST).items() if name != "input_type"})
    shown = dict(zip(header + more_header, figures + more))
    assert re.findall(r"\d", shown["Notes"].partition(";")[0]) == [] and "by a t test: " in row.notes
    assert (shown["Cost"], shown["Total to Enrol"], shown["ICC"]) == (row.cost, row.enrol_in_clusters, 0.02)
    assert "Cost Ratio 2" in block("results", FULLEST)[1][-1]


def test_the_blocks_of_one_plan_are_solved_once(monkeypatch):
    solve, solved = table_functions.solve_scenarios, []
    monkeypatch.setattr(table_functions, "solve_scenarios", lambda some: solved.append(solve(some)) or solved[-1])
    plan = PASS_EXAMPLE | {"p2": "0.31 0.41 0.51", "evaluate": "No"}
    for part, rows in (("report", 40), ("figures", 100), ("report_words", 100), ("report", 40)):
        block(part, plan, rows)
    assert [result.number for some in solved for result in some] == list(range(1, 61))


@pytest.mark.parametrize(("allocation", "sizes"), [({}, (150, 150)), ({"allocation": "r", "r": 2}, (100, 200))])
def test_a_total_is_taken_as_the_command_takes_it(allocation, sizes):
    [row] = report(GIVEN | {"n": 300} | allocation)
    assert (row["Treatment Size"], row["Control Size"]) == sizes


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (GIVEN, "“Given number of treated (N1)” or “Given total (N)” is required"),
        (
            GIVEN | {"n": 300, "n1": 100},
            "“Given total (N)” is ignored, because “Given number of treated (N1)” is filled",
        ),
        (
            GIVEN | {"n": 300, "dropout": 0.15},
            "of 354 enrolled. If you meant to enrol only 300, give 254 as N.",
        ),
        (GIVEN | {"n1": 100, "dropout": "0 10%"}, "those left after 10% dropout, of 224 enrolled"),
        ({"input_type": "Effect", "p1": None, "effect": -2}, "write -2% or -0.02"),
        ({"method": "Logarithm"}, "“Method” is ignored, because the risk difference has no such method. The interval"),
        ({"method": "katz"}, "“Method”: got 'katz'"),
    ],
)
def test_the_message_on_design(changes, words):
    assert words in dict(block("answer", changes))["message"]


def test_the_sizes_that_are_offered_enrol_no_more_than_was_given_and_hardly_fewer():
    shapes = ({"n": 301}, {"n1": 101, "r": 1.5}, {"n1": 77, "n2": 31}, {"n": 90, "percent1": 33}, {"n": 200, "r": 3})
    for sizes, dropout in itertools.product(shapes, (0.05, 0.15, 0.3)):
        plan = {"measure": "rd", "p1": 0.3, "p2": 0.2, "dropout": dropout}
        given = ciprop.solve(**plan, **sizes)
        offer = given._repr_html_().partition(", give ")[2].partition(".")[0]
        offered = {name.lower(): int(size) for size, _, name in map(str.split, offer.split(" and "))}
        assert given.n - 5 <= ciprop.solve(**plan, **sizes | offered).n_enrolled <= given.n


def test_the_command_reads_a_planner_whose_measure_was_changed_as_the_planner_does(run):
    book = load_workbook(ROOT / "workbook_templates/odds-ratio-planner.xlsx")
    [(_, cell)] = book.defined_names["design_measure"].destinations
    book["Design"][cell.replace("$", "")] = "Ratio"
    book.save("plan.xlsx")
    ran = run("plan plan.xlsx --format json")
    assert ([row["method"] for row in ran.rows], "its method is for another measure" in ran.err) == (["mn"], True)


def test_the_power_planner_shows_four_tabs_and_one_of_each_twin():
    book = load_workbook(POWER_PLANNER)
    in_view = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    design = book["Design"]
    hidden = [design.cell(row, 2).value for row, one in design.row_dimensions.items() if one.hidden]
    assert (in_view, set(hidden)) == (
        ["Design", "Report", "Results", "Calculator"],
        {"Assurance", "Confidence Level", "Interval Type"},
    )


def test_an_older_planner_keeps_its_users_own_report_and_formulas(run):
    book = load_workbook(DATA / "format4_live.xlsx", data_only=True)
    [size] = (cell.row for cell in book["Calculator"]["A"] if cell.value == "N1")
    book = load_workbook(DATA / "format4_live.xlsx")
    formulas = ["=Results!C2", "=Dropout!G2", "=Summary!B2", f"=Calculator!B{size}"]
    book.create_sheet("Report").append(formulas)
    book.save("plan.xlsx")
    assert run("workbook plan.xlsx -o plan.xlsx --force --live").status == 0
    book, old = load_workbook("plan.xlsx"), load_workbook(DATA / "format4_live.xlsx", data_only=True)
    new, followed = load_workbook("plan.xlsx", data_only=True), next(book["Report"].values)

    def value(book, formula):
        title, cell = formula[1:].split("!")
        return str(book[title][cell].value)[:40], book[title].cell(book[title][cell].row, 1).value

    assert [value(new, one) for one in followed] == [value(old, one) for one in formulas]
    assert book.sheetnames[:2] == ["Design", "ciprop_Report"]


@needs_carlito
@pytest.mark.parametrize(
    "changes",
    [
        *(NONINFERIORITY, CLUSTERS, FULLEST, PASS_EXAMPLE | {"method": "all", "width": 1, "evaluate": "No"}),
        {"measure": "ve", "p1": 0.002, "p2": 0.008, "n1": 2000} | GIVEN,
        {"study_type": "cohort", "p1": "0.15 0.16", "equivalence": "0.2 0.25", "approximation": "pooled"},
    ],
)
def test_what_a_plan_says_fits_the_cells_of_a_planner_that_was_made_for_another(changes):
    book = load_workbook(POWER_PLANNER)
    cells = {str(cell.value): cell for row in book["Report"].iter_rows() for cell in row}
    answer, texts = dict(block("answer", changes)), []
    for number, (label, text, *_) in enumerate(block("report_words", changes)[: len(WORDS)], 1):
        for letter, said in (("A", label), ("B", text)):
            texts += ((cell, said) for formula, cell in cells.items() if f"Words!${letter}${number}," in formula)
    texts += ((cell, answer["statement"]) for formula, cell in cells.items() if "no such scenario" in formula)
    texts += zip(book["Report"][7], block("report", changes)[0])
    texts += zip(book["Results"][1], [*block("figures", changes)[0], "", "", *block("more_figures", changes)[0]])
    texts += ((book["Design"]["A5"], answer["message"]), (book["Design"]["L7"], answer["statement"]))
    assert len(texts) > 60 and [fault for one in texts if (fault := misfit(*one))] == []
