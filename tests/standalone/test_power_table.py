"""The power planner's table of scenarios, and what its form can detect."""

import itertools
import re

import pytest
from openpyxl import load_workbook

from ciprop_workbooks.standalone.power.goals import CELLS, COLUMNS
from tests.calc import Calc
from tests.standalone import power_plans
from tests.standalone.engines import without_working
from tests.standalone.power_plans import shown_for, table_for
from tests.standalone.test_power_planner import FILE, OPENING
from tests.standalone.test_reading_back import cell_named
from tests.support import needs_calc

pytestmark = pytest.mark.xdist_group("standalone")
NONINFERIOR = {"target_type": "Non-Inferiority", "target": 0.1, "direction": "Higher", "dropout": 0.15}


@pytest.fixture
def planner(opened):
    yield opened(FILE)
    table_for(opened(FILE), [])


def test_a_row_shows_the_solvers_numbers_for_its_own_cells_and_the_forms(planner):
    verdicts = []
    for seed in range(4):
        plan, _ = power_plans.random_plan(7 * seed)
        own, _, wanted = zip(*power_plans.random_rows(plan, seed, 12))
        planner.form(plan, CELLS, ())
        *shown, unused = table_for(planner, own)[:13]
        verdicts += map(power_plans.row_difference, shown, wanted)
        assert set(unused.values()) == {""}
    assert set(verdicts) <= {"", None} and verdicts.count("") > 40


def test_a_slip_is_placed_in_its_row_or_on_the_form_and_stops_no_other_row(planner):
    shown_for(planner, OPENING | NONINFERIOR | {"alpha": 5})
    rows = table_for(planner, [{"p2": 85, "alpha": 0.05}, {"effect": 0}, {"p2": 0.8, "effect": 0, "alpha": 0.05}])
    assert [re.findall("” (in C6|on Planner)", row["notes"]) for row in rows[:3]] == [["in C6"], ["on Planner"], []]
    assert [row["n1"] for row in rows[:3]] == ["see Notes", "see Notes", 255]


def test_the_top_of_the_table_shows_no_p1_that_every_row_overrules(opened):
    planner = opened(FILE)
    shown_for(planner, OPENING)
    for rows, p1 in (([{"effect": 0.1}], " "), ([{"effect": 0.1}, {"p2": 0.1}], 0.3), ([], 0.3)):
        table_for(planner, rows)
        assert planner.area("Scenarios!B5:B5")[0][0] == p1


@needs_calc
@pytest.mark.slow
def test_the_first_edit_after_opening_reaches_the_table_in_calc(tmp_path):
    with Calc(tmp_path) as calc:
        calc.open(FILE)
        calc.set({"Scenarios!F6": 0.9, "plan_dropout": 0.1, "plan_n1": 150})
        shown = [calc.text(f"Scenarios!{cell}") for cell in ("J5", "K6", "M6")]
        assert (shown, calc.text("A3")[:26], calc.errors()) == (["0.1", "161", "358"], "With 80% power it detects ", [])


def test_what_given_sizes_can_detect_is_the_solvers(planner):
    plans = map(power_plans.random_sizes, range(6))
    assert {power_plans.detectable_difference(planner, plan) for plan in plans} == {""}


@pytest.mark.parametrize(("p1", "power"), [(0.3, ""), (0.45, pytest.approx(0.768, abs=1e-3))])
def test_what_300_subjects_can_detect_needs_no_p1(planner, p1, power):
    shown = shown_for(planner, OPENING | {"p1": p1, "p2": 0.3, "n1": 150})
    assert (shown["n2"], shown["power"]) == (150, power)
    assert re.search("45.6% .*15.6 percentage points.* 16.4% .*13.6 percentage", planner.area("A3:A3")[0][0])


def typed_in(path, prefix, names):
    book = load_workbook(without_working(path))
    cells = ([cell_named(book, prefix + name).offset(row).value for name in names] for row in range(24))
    return [{name: value for name, value in zip(names, row) if value not in (None, "")} for row in cells]


@pytest.mark.slow
def test_a_grid_fills_the_table_with_what_varies_and_is_read_back(run):
    flags = (
        "--measure rd --p2 '0.8 0.9' --effect '0 -0.02' --noninferiority 0.1 --better higher --power 0.8 --dropout 0.15"
    )
    assert run(f"workbook {flags} --standalone -o plan.xlsx").status == 0
    rows = [{"p2": p2, "effect": effect} for p2, effect in itertools.product((0.8, 0.9), (0, -0.02))]
    assert typed_in("plan.xlsx", "input_", COLUMNS) == rows + [{}] * 20
    wanted = run(f"plan {flags} --approximation pooled --format json").rows
    for sheet in ("", "--sheet Scenarios"):
        ran = run(f"plan plan.xlsx {sheet} --format json")
        assert (ran.rows, ran.err) == (wanted, "")


def fill(rows, **form):
    book = load_workbook(without_working(FILE))
    for name, value in form.items():
        cell_named(book, f"plan_{name}").value = value
    for at, row in enumerate(rows):
        for name, value in row.items():
            cell_named(book, f"input_{name}").offset(at).value = value
    book.save("plan.xlsx")


def test_rows_that_were_typed_are_read_and_written_again_as_they_were(run):
    rows = [{"p1": 0.4}, {"power": 0.9, "r": 2}, {"effect": 0.1, "dropout": 0}]
    fill(rows, effect=0.2, n1=100, direction="Higher", dropout="10%")
    form, read = typed_in("plan.xlsx", "plan_", CELLS)[0], run("plan plan.xlsx --format json").rows
    assert [(row["p1"], row["n1"] == 100, row["dropout"]) for row in read] == [
        (0.4, True, 0.1),
        (0.35, False, 0.1),
        (0.25, True, 0),
    ]
    assert run("workbook plan.xlsx -o plan.xlsx --force --standalone").status == 0
    assert (typed_in("plan.xlsx", "plan_", CELLS)[0], typed_in("plan.xlsx", "input_", COLUMNS)[:3]) == (form, rows)


def test_a_bad_row_is_named_by_its_cell(run):
    fill([{"p2": 0.1}, {"p2": 40}])
    ran = run("plan plan.xlsx --format json")
    assert (len(ran.rows), "row 7, Scenarios!C7: p2: got 40" in ran.err) == (1, True)


def test_scenarios_that_the_table_cannot_share_are_refused(refused, tmp_path):
    (tmp_path / "in.csv").write_text("measure,p1,p2,power\nrd,0.3,0.15,0.8\nrr,0.3,0.15,0.8\n")
    assert "one measure" in refused("workbook in.csv --standalone -o plan.xlsx")
