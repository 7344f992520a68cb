"""The page that a sponsor reads."""

import io
import re
from datetime import date, datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

from ciprop.report.parts import Digits, Paragraph, Plot, Report, TableColumn
from ciprop.report.sensitivity import PLAN, sensitivity_plots
from ciprop_workbooks.saving import assembled
from ciprop_workbooks.sheets.overview import Overview
from ciprop_workbooks.sheets.plot_chart import points_sheet
from tests.support import EXAMPLE, results_of, sheet_table, table_of

FLAGS = "--measure or --method log --effect 1.5 --p2 0.4"


def overview(run, flags):
    run(f"workbook {flags} -o plan.xlsx --force")
    sheet = load_workbook("plan.xlsx").worksheets[0]
    assert sheet.title == "Overview"
    return {label: text for label, text, *_ in sheet.values if text}, len(sheet._charts)


def test_one_scenario(run):
    page, charts = overview(run, f"{FLAGS} --width 0.5 --dropout 20%")
    assert page["Question"] == "How many subjects are needed to get an interval no wider than 0.5?"
    assert page["Answer"].startswith("1,138 evaluable subjects in each group")
    assert page["To enrol"].startswith("1,423 subjects in each group")
    assert "two-sided 95% confidence interval for the odds ratio (treatment over control; Gart's" in page["Method"]
    assert [label for label, text in page.items() if "50% of the treatment group" in text] == ["For the protocol"]
    assert page["Chance of meeting the target"].startswith("49.8%")
    assert page["References"].startswith("Gart JJ (1966)")
    assert ("The study needs 1,138" in page["For the protocol"], charts) == (True, 3)


def test_many_scenarios_have_a_table_and_every_sheet_numbers_them_alike(run):
    page, charts = overview(run, "--example odds-ratio")
    book = load_workbook("plan.xlsx")
    rows = list(book["Overview"].values)
    top = next(at for at, row in enumerate(rows) if row[0] == "Scenario")
    table = table_of([[" ".join(label.split()) for label in rows[top]], *rows[top + 1 : top + 21]])
    sizes = {row["Scenario"]: row["Treatment Size"] for row in table}
    assert (list(sizes), sizes[5], table[4]["Total to Enrol"], charts) == (list(range(1, 21)), 1138, 2846, 1)
    for title in ("Results", "Dropout"):
        assert {row["Scenario"]: row["N1"] for row in sheet_table("plan.xlsx", title)} == sizes
    assert all(f"needs {sizes[number]:,} " in text for number, text, _ in list(book["Summary"].values)[1:])
    assert "95% or 99%" in page["Method"]


@pytest.mark.parametrize(
    ("flags", "label", "words"),
    [
        (f"{FLAGS} --n1 1138", "Answer", "Expected width: 0.5, with 1,138 subjects"),
        (f"{FLAGS} --n1 1138 --width 0.5 --solve-for confidence", "Answer", "Confidence level: 95%"),
        (f"{FLAGS} --n2 50 --width 0.5", "Answer", "None. Unattainable"),
        ("--example cluster-trial", "To enrol", "43 clusters in each group, with 34 in each cluster"),
        ("--example cluster-trial", "Chance of meeting the target", "Not computed with a design effect."),
        ("--example case-control", "Answer", "261 cases and 783 controls"),
        ("--measure rd --p1 0.3 --p2 0.2 --n1 100", "Answer", "\N{MINUS SIGN}2.1 to 21.9"),
        ("in.csv --p2 0.4 --width 0.5", "Question", "each of 2 scenarios"),
    ],
)
def test_other_questions(run, flags, label, words):
    Path("in.csv").write_text("measure,effect\nor,2\nrd,0.1\n")
    assert words in overview(run, flags)[0][label]


@pytest.mark.parametrize(
    ("flags", "rule"), [("--method log", None), ("--method simple", "simple method"), ("--percent1 40", "percent")]
)
def test_a_caveat_appears_only_where_it_applies(run, flags, rule):
    run(f"workbook --measure or --effect 1.5 --p2 0.4 --width 1 {flags} -o plan.xlsx")
    texts = [text for sheet in load_workbook("plan.xlsx") for row in sheet.values for text in row]
    caveats = [text for text in texts if "checked against PASS" in str(text)]
    assert [rule in text for text in caveats] == ([True, True] if rule else [])


def test_a_row_with_a_series_has_each_of_its_scenarios_numbers(run):
    Path("in.csv").write_text("Scenario,width\nlow,0.5 1\nhigh,2\n")
    run(f"workbook in.csv {FLAGS} -o plan.xlsx")
    assert [row["Number in this report"] for row in sheet_table("plan.xlsx", "Scenarios")] == ["1 to 2", 3]
    results = sheet_table("plan.xlsx", "Results")
    assert [(row["Scenario"], row["Scenario No."]) for row in results] == [("low", 1), ("low", 2), ("high", 3)]
    assert run("plan plan.xlsx --format json").rows == run(f"plan in.csv {FLAGS} --format json").rows


def test_a_limit_near_zero_does_not_lengthen_a_differences_digits(run):
    run("workbook --example difference -o plan.xlsx")
    book = load_workbook("plan.xlsx")
    formats = {
        title: next(cell.offset(1).number_format for row in book[title] for cell in row if cell.value == label)
        for title, label in (("Overview", "Lower\nLimit"), ("Results", "Lower Limit"))
    }
    assert formats == {"Overview": "0.00%", "Results": "0.0000"}


def test_the_table_shows_a_dropout_that_differs(run):
    Path("in.csv").write_text("p1,p2,power,dropout\n0.3,0.15,0.8,10%\n0.2,0.1,0.9,\n")
    page, _ = overview(run, "in.csv --measure rd")
    assert "allows for each scenario's dropout" in page["In the table"]
    assert any("Dropout\nRate" in row for row in load_workbook("plan.xlsx")["Overview"].values)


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


@pytest.mark.parametrize(
    ("flags", "answer"),
    [
        (f"{FLAGS} --width '0.5 1'", "291 to 1,138 subjects in each group (582 to 2,276 in all), over 2 scenarios."),
        (f"{FLAGS} --width '0.5 2' --n2 300", "subjects in all, over 2 scenarios, 1 unattainable."),
        (f"{FLAGS} --n1 '291 1138'", "Expected width: 0.5 to 1, with 291 to 1,138 subjects in each group"),
        ("--measure rd --p1 0.3 --p2 0.15 --n1 '100 119' --solve-for power", "Power: 72.4% to 80.2%, with 100 to 119"),
        (f"{FLAGS} --width '0.1 0.2' --n2 30", "None of the 2 scenarios has an answer."),
    ],
)
def test_a_grids_answer_is_its_range(run, flags, answer):
    assert answer in overview(run, flags)[0]["Answer"]


@pytest.mark.parametrize(
    "flags",
    [
        "--measure rd --p1 0.3 --p2 0.15 --limit 0",
        "--measure rd --p1 0.3 --p2 0.15 --n1 100 --solve-for power --method wald",
        "--measure rr --p1 0.8 --p2 0.8 --noninferiority 0.1 --better higher --power 0.8",
        "--measure ve --effect '20% 60%' --p2 0.1 --limit 30% --power 0.9 --alpha 0.05",
    ],
)
def test_a_sponsor_reads_a_date_and_nothing_of_our_controls(run, flags):
    run(f"workbook {flags} -o plan.xlsx")
    visible = [sheet for sheet in load_workbook("plan.xlsx") if sheet.sheet_state == "visible"]
    said = " ".join(str(text) for sheet in visible for row in sheet.values for text in row if text)
    assert re.findall(r"\bgive (?!way)\w+|right-click|plan with|solve_for|\bmethod fm", said) == []
    assert datetime.strptime(visible[0]["A2"].value, "%d %B %Y").year == date.today().year
    assert re.search("give |method fm", run(f"plan {flags} --format json").rows[0]["notes"])


def test_a_scenario_with_the_opposite_hypothesis_is_counted_and_not_put_in_the_protocol(run):
    plan = "--measure ve --effect '10% 60% 70%' --p2 10% --limit 30% --power 0.9 --dropout 10%"
    assert "1 sized to show that the efficacy is below its limit" in run(f"workbook {plan} -o plan.xlsx").out
    said = " ".join(str(cell) for row in load_workbook("plan.xlsx")["Overview"].values for cell in row)
    enrolled = [row["n_enrolled"] for row in run(f"plan {plan} --format json").rows]
    assert "For the protocol (scenario 2)" in said and f"enrol {min(enrolled):,} to {max(enrolled):,} in all" in said


def test_a_report_of_another_design_is_drawn_from_its_value_alone():
    report = Report(
        "A survey",
        "How many?",
        [Paragraph("Answer", "245 to 1,535.", is_prominent=True)],
        table=[
            TableColumn("Site", ["=north", "south"]),
            TableColumn("Size", [245, 1535], Digits(0, with_thousands=True)),
            TableColumn("Margin of error", [0.05, 0.02], Digits(3, as_percent=True)),
        ],
        curves=[Plot("Size by margin", "Margin", "Size", {"95%": [(0.02, 1535), (0.05, 245)]})],
        sources=[Paragraph("References", "Wilson (1927).")],
    )

    def write(book):
        page, points = Overview(book, "Overview", report), points_sheet(book)
        page.write(points)
        return [page.sheet, points]

    sheet = load_workbook(io.BytesIO(assembled(write)))["Overview"]
    assert [row for row in sheet.values if row[1]] == [
        ("Question", "How many?", None),
        ("Answer", "245 to 1,535.", None),
        ("Site", "Size", "Margin of\nerror"),
        ("=north", 245, 0.05),
        ("south", 1535, 0.02),
        ("References", "Wilson (1927).", None),
    ]
    looks = [(cell.data_type, cell.number_format) for cell in sheet[6]]
    assert (looks, len(sheet._charts)) == ([("s", "General"), ("n", "#,##0"), ("n", "0.0%")], 1)


@pytest.mark.parametrize(("title", "heading", "digits"), [("Results", "Power", "0.000"), ("Overview", "Power", "0.0%")])
def test_a_chance_that_needs_more_decimals_gives_them_to_its_whole_column(run, title, heading, digits):
    def formats(sizes):
        run(f"workbook --measure rd --p1 0.3 --p2 0.15 --solve-for power --n1 '{sizes}' -o plan.xlsx --force")
        [top] = (cell for row in load_workbook("plan.xlsx")[title] for cell in row[1:] if cell.value == heading)
        return {top.offset(down).number_format for down in (1, 2)}

    # The power of 105 a group is just under 75%.
    assert formats("100 110") == {digits} and formats("100 105") == {digits.replace(".0", ".00")}
