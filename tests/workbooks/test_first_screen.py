"""What a planner shows as it opens."""

import re
from functools import cache

import pytest
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

import ciprop
from ciprop.study.settings import SETTINGS
from ciprop_addin.functions.declarations import FUNCTIONS
from tests.standalone.engines import without_working
from tests.support import ROOT

VIEW = (1200, 460)
NAMES = ("odds-ratio", "ratio", "difference")
ANSWER = ("answer_n1", "answer_n2", "answer_message")
USUAL = ("effect", "p2", "confidence", "interval", "method", "dropout")
IN_VIEW = {
    "standalone": [*ANSWER, *(f"plan_{name}" for name in (*USUAL, "r", "target_type", "target"))],
    "planner": [*ANSWER, *(f"design_{name}" for name in (*USUAL, "width", "assurance"))],
}


@cache
def prebuilt(name, kind):
    return load_workbook(without_working(ROOT / f"workbook_templates/{name}-{kind}.xlsx"), data_only=True)


def far_corner(sheet, last_column, last_row):
    """In pixels, as Excel draws Calibri 11 at 96 dots to the inch."""
    widths = {
        at: 0 if column.hidden else round(7 * column.width)
        for column in sheet.column_dimensions.values()
        for at in range(column.min, column.max + 1)
    }
    rows = (sheet.row_dimensions[row] for row in range(1, last_row + 1))
    heights = (0 if row.hidden else round((row.height or 15) * 96 / 72) for row in rows)
    return sum(widths.get(at, 64) for at in range(1, last_column + 1)), sum(heights)


def first_cell(book, name):
    [(title, cells)] = book.defined_names[name].destinations
    column, row, _, _ = range_boundaries(cells)
    return book[title].cell(row, column)


def is_in_view(cell):
    sheet = cell.parent
    merged = next((area for area in sheet.merged_cells.ranges if cell.coordinate in area), None)
    right, bottom = far_corner(sheet, *((merged.max_col, merged.max_row) if merged else (cell.column, cell.row)))
    left, top = far_corner(sheet, cell.column - 1, cell.row - 1)
    return left < right <= VIEW[0] and top < bottom <= VIEW[1]


def assert_first_screen(book, names):
    sheet = book.worksheets[0]
    cells = {name: first_cell(book, name) for name in names}
    assert book.active is sheet and {cell.parent for cell in cells.values()} == {sheet}
    assert [name for name, cell in cells.items() if not is_in_view(cell)] == []
    assert all(cells[name].row <= sheet.sheet_view.pane.ySplit for name in ANSWER)
    [chart] = sheet._charts
    right, bottom = far_corner(sheet, chart.anchor.to.col, chart.anchor.to.row)
    assert right <= VIEW[0] and bottom <= VIEW[1]

    mark, curve, _ = (
        [[float(point.v) for point in axis.numRef.numCache.pt] for axis in (one.xVal, one.yVal)] for one in chart.series
    )
    assert (mark[0][0], mark[1][0]) in zip(*curve) and len(set(curve[1])) > 4
    return mark[0][0], mark[1][0]


@pytest.mark.parametrize("kind", IN_VIEW)
@pytest.mark.parametrize("name", NAMES)
def test_the_usual_inputs_the_answer_and_the_plot_are_in_view(name, kind):
    book = prebuilt(name, kind)
    width, total = assert_first_screen(book, IN_VIEW[kind])
    target = first_cell(book, "plan_target" if kind == "standalone" else "design_width").value
    assert total == first_cell(book, "answer_n1").value + first_cell(book, "answer_n2").value
    assert 0.99 * target < width <= target
    assert not first_cell(book, "answer_message").value
    assert not is_in_view(first_cell(book, "plan_deff" if kind == "standalone" else "design_deff"))


@pytest.mark.parametrize(
    ("kind", "size", "inputs"),
    [
        (
            "standalone",
            121,
            "plan_ measure p1 p2 effect target_type target direction power n1 alpha sides dropout",
        ),
        ("planner", 119, "design_ measure study_type p1 p2 effect noninferiority direction power n1 alpha dropout"),
    ],
)
def test_a_planner_for_power_opens_on_the_usual_question(kind, size, inputs):
    book, (prefix, *names) = prebuilt("power", kind), inputs.split()
    assert_first_screen(book, [*ANSWER, *(prefix + name for name in names)])
    assert [first_cell(book, name).value for name in ANSWER[:2]] == [size, size]
    assert kind == "standalone" or not is_in_view(first_cell(book, "design_width"))


def test_a_finished_studys_counts_and_results_are_in_view():
    book = prebuilt("counts", "standalone")
    names = [name for name in book.defined_names if name.startswith(("counts_", "answer_"))]
    assert len(names) > 20 and [name for name in names if not is_in_view(first_cell(book, name))] == []
    assert first_cell(book, "answer_rr_upper").value == pytest.approx(ciprop.confint("rr", 14, 60, 27, 61).upper)


@pytest.mark.parametrize("name", NAMES)
def test_a_rows_sizes_and_notes_are_in_view_beside_its_main_inputs(name):
    book = prebuilt(name, "standalone")
    names = ("input_effect", "input_p2", "input_target", "result_n1", "result_n2", "result_notes")
    assert all(is_in_view(first_cell(book, name)) for name in names)
    assert not is_in_view(first_cell(book, "input_n1"))


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("cluster-trial --standalone", ["plan_p1", "plan_cluster_size", "plan_icc", "plan_dropout"]),
        ("cluster-trial --live", ["design_p1", "design_half_width", "design_width", "design_icc"]),
        ("vaccine --live", ["design_limit", "design_assurance", "design_effect"]),
    ],
)
def test_a_rarer_setting_that_the_plan_uses_is_in_view(run, flags, names):
    assert run(f"workbook --example {flags} -o plan.xlsx").status == 0
    assert_first_screen(load_workbook(without_working("plan.xlsx"), data_only=True), [*ANSWER, *names])


def test_a_live_planner_has_every_setting_and_no_chart_of_one_bar():
    book = prebuilt("ratio", "planner")
    assert [first_cell(book, f"design_{one.name}").offset(column=-1).value for one in SETTINGS] == [
        one.label for one in SETTINGS
    ]
    assert book["Methods"]._charts == []


def test_a_live_planners_numbers_take_neither_a_percent_sign_nor_a_completion_from_what_was_typed_before():
    book = load_workbook(ROOT / "workbook_templates" / "ratio-planner.xlsx")
    [on_calculator] = (value for label, value, *_ in book["Calculator"].rows if str(label.value).endswith("(R)"))
    names = ("p1", "p2", "effect", "width", "limit", "power", "alpha", "r", "dropout", "n1")
    cells = [on_calculator, *(first_cell(book, f"design_{name}") for name in names)]
    assert {cell.number_format for cell in cells} == {"General;-General"}


def block(part, **changes):
    plan = {"measure": "or", "effect": 1.5, "p2": 0.4, "width": 0.5, "method": "log"}
    dropdowns = {"solve_for": "Sample Size", "allocation": "Equal (N1 = N2)", "input_type": "Effect"}
    values = plan | dropdowns | changes
    return FUNCTIONS["CI_TABLE"].call([[[one.label, values.get(one.name)] for one in SETTINGS], part, 100])


NONINFERIOR = {"width": None, "noninferiority": 2, "power": 0.8}


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({"p2": 40}, "“Proportion in controls (P2)”: got 40. It must be"),
        ({"p2": "width"}, "“Proportion in controls (P2)”: got 'width'."),
        ({"effect": None, "measure": "ve"}, "“Expected vaccine efficacy” is required when “Use the effect or P1” is"),
        ({"width": None}, "Solving for size needs a target: “Target width of the interval”, or another"),
        ({"limit": 1}, "“Target width of the interval” and “Target limit to clear” cannot be given together"),
        ({"icc": 0.1}, "“Cluster size, after dropout” is required with “Intracluster correlation (ICC)”."),
        ({"r": 2}, "“Controls for each treated (R)” is ignored, because “Group allocation” is Equal (N1 = N2)."),
        ({"p1": 0.2, "study_type": "cohort"}, "“Risk in the exposed (P1)” is ignored, because “Use the effect or P1”"),
        ({"solve_for": "Width", "n1": 5000, "assurance": 0.8}, "“Assurance of meeting the target” is ignored"),
        ({"n1": 50, "r": 2}, "“Given number of treated (N1)” and “Controls for each treated (R)” are ignored, because"),
        ({"direction": "Lower"}, "“Better direction” is ignored, because there is no margin"),
        ({"effect": 46025, "width": None, "fold": 2}, "“Expected odds ratio” looks like a date"),
        ({"effect": 46056, "measure": "rr", "method": "katz"}, "“Expected risk ratio” looks like a date"),
        ({"width": 46025}, "“Target width of the interval” looks like a date"),
        ({"allocation": "r", "r": "2:1"}, "“Controls for each treated (R)”: got '2:1'."),
        ({"p2": "0.3 0.4 0.5"}, "This is the first of 3 scenarios."),
        ({"power": 0.8}, "This is the chance of meeting “Target width of the interval”, not a test's power."),
        ({"solve_for": "Power", "n1": 900}, "This is the chance of meeting “Target width of the interval”"),
        (NONINFERIOR | {"direction": "Higher"}, "“Expected odds ratio” assumes a benefit"),
        (NONINFERIOR | {"direction": "Lower", "effect": 0.9}, "“Expected odds ratio” assumes a benefit"),
    ],
)
def test_a_live_message_uses_the_labels_that_show(changes, start):
    words = block("answer", **changes)
    assert re.sub(r"^Note: [^.]*\. ", "", dict(words)["message"]).startswith(start)
    # Saved planners depend on the shapes.
    assert [(len(one), *set(map(len, one))) for one in (words, block("curve", **changes))] == [(80, 2), (17, 4)]


@pytest.mark.parametrize(
    "changes",
    [
        {"assurance": 0.8},
        {"width": None, "power": 0.8},
        NONINFERIOR | {"direction": "Higher", "effect": 1},
        NONINFERIOR | {"direction": "Lower"},
    ],
)
def test_a_plan_with_nothing_left_behind_has_no_message(changes):
    words = dict(block("answer", **changes))
    assert (words["message"], "in each group" in words["headline"]) == ("", True)


@pytest.mark.parametrize(
    ("changes", "end"),
    [
        ({"r": 2}, "Choose Ratio (R = N2/N1) there."),
        ({"n2": 2000}, "Choose Enter N2, solve for N1 there."),
        ({"solve_for": "Width", "width": None, "n1": 500, "n2": 600}, "Choose Enter N1 and N2 there."),
        ({"n": 500}, "is Sample Size. For the width at that size, set “Solve for” to Width."),
    ],
)
def test_an_ignored_size_names_the_allocation_that_reads_it(changes, end):
    assert dict(block("answer", **changes))["message"].endswith(end)


@pytest.mark.parametrize(
    ("changes", "heading"),
    [
        ({"width": None, "power": 0.8}, "Power"),
        ({"width": None, "solve_for": "Power", "n1": 100}, "Power"),
        ({"width": None, "limit": 1, "assurance": 0.8}, "Assurance"),
        ({"power": 0.8}, "Assurance"),
    ],
)
def test_results_say_power_where_a_tests_power_was_asked_for(changes, heading):
    for part in ("results", "methods"):
        assert {"Power", "Assurance"} & set(block(part, **changes)[0]) == {heading}


@pytest.mark.parametrize("target", [{"fold": 2}, {"limit": 1.1}, {"limit": 2}, {"equivalence": 2}, {"width": 0.6}])
def test_each_point_of_the_curve_is_the_solvers_size_for_that_target(target):
    [name] = target
    _, *points = block("curve", **{"width": None} | target)
    for reached, total, _, _ in points[:11:5]:
        # A hair looser, so that the size meets it after rounding.
        looser = reached * (1 - 1e-9 if name == "limit" and reached < 1.5 else 1 + 1e-9)
        assert ciprop.solve("or", effect=1.5, p2=0.4, method="log", **{name: looser}).n == total


def test_this_plan_lies_on_its_curve_in_the_plots_sheet():
    _, names, *points = block("plot")
    assert names[0] == "This plan"
    assert points[0][:2] == [0.4, 1138] and [0.4, 1138] in [row[2:4] for row in points]
