"""A test's real level, its direction, and the names and digits of its chances."""

import pickle
import random
import re

import pytest
from openpyxl import load_workbook
from threadpoolctl import threadpool_info, threadpool_limits

import ciprop
from ciprop.intervals.methods import METHODS
from ciprop.planning.sums.surface import Surface
from ciprop.wording import digits
from ciprop_addin import udfs
from tests.planning import plain
from tests.support import DATA, reference_rows, settings_of, sheet_table

SUPERIORITY = {"measure": "rd", "p1": 0.3, "p2": 0.15}
LIBERAL = {"measure": "rr", "method": "katz", "p1": 0.9, "p2": 0.9, "noninferiority": 0.85, "direction": "higher"}
LIBERAL |= {"power": 0.8, "r": 2}
TWO_CONTROLS = {"measure": "rd", "p1": 0.95, "p2": 0.95, "noninferiority": 0.1, "direction": "higher", "n1": 1000}
VACCINES = {"measure": "ve", "effect": "20% 40% 60%", "p2": 0.1, "limit": "30%", "power": 0.9}


def block(settings):
    return [list(pair) for pair in settings.items()]


def flags(settings):
    return [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]


@pytest.mark.parametrize("row", reference_rows(DATA / "type1_error.csv"), ids=lambda row: row["want_type1_error"])
def test_the_real_level_through_python_the_command_and_a_cell(run, row):
    settings = {name: value for name, value in settings_of(row).items() if value}
    [printed] = run("plan --format json", *flags(settings)).rows
    found = [
        ciprop.solve(**settings).type1_error,
        printed["type1_error"],
        udfs.CI_SOLVE("type1_error", block(settings)),
    ]
    assert found == pytest.approx([float(row["want_type1_error"])] * 3, abs=2e-6)
    assert list(printed)[-1] == "type1_error"


@pytest.mark.parametrize("seed", range(len(METHODS)))
def test_the_real_level_is_a_plain_sum_at_the_null_value(seed):
    draw, method = random.Random(seed), METHODS[seed]
    measure, p2, n1, n2 = method.measure.key, draw.choice([0.1, 0.4, 0.7]), draw.choice([20, 70]), draw.choice([15, 90])
    margin, sign = (0.08 if measure == "rd" else 1.3), draw.choice([-1, 1])
    null = {
        "rd": p2 + sign * margin,
        "rr": p2 * margin**sign,
        "or": 1 / (1 + (1 - p2) / p2 / margin**sign),
    }[measure]
    design = {"measure": measure, "method": method.key, "p1": p2, "p2": p2}
    design["limit"] = sign * margin if measure == "rd" else margin**sign
    (x1, w1), (x2, w2) = plain.likely(n1, null, None), plain.likely(n2, p2, None)
    row = ciprop.solve(**design, n1=n1, n2=n2, solve_for="power", pilot_n2=draw.choice([None, 30]))
    assert row.type1_error == pytest.approx(w1 @ plain.meets(design, x1[:, None], n1, x2, n2) @ w2, abs=1e-7)


def test_the_real_level_is_blank_where_it_has_no_meaning():
    assert ciprop.solve(**SUPERIORITY, power=0.8, deff=2).type1_error is None
    assert ciprop.solve(**LIBERAL | {"direction": "lower"}).type1_error is None
    assert "type1_error" not in ciprop.solve(**SUPERIORITY, width=0.2, assurance=0.8)
    one_margin = ciprop.solve("rd", p1=0.9, p2=0.9, equivalence=0.15, n1=100, solve_for="power")
    assert 0.01 < one_margin.type1_error < 0.03


def test_a_liberal_test_gets_a_note_and_a_sound_one_none():
    assert ciprop.solve(**LIBERAL).notes == "the test's real type I error is 4.5%, against a nominal 2.5% (one-sided)"
    assert ciprop.solve(**SUPERIORITY, power=0.8).notes == ""


@pytest.mark.parametrize(
    "design",
    [
        TWO_CONTROLS | {"power": 0.8},
        TWO_CONTROLS | {"n2": 2, "solve_for": "power"},
        {"measure": "rd", "method": "wald", "p1": 0.1, "p2": 0.02, "r": 0.05, "power": 0.8},
        {
            "measure": "rd",
            "method": "wald",
            "p2": 0.01,
            "n1": 60,
            "power": 0.8,
            "direction": "higher",
            "solve_for": "effect",
        },
    ],
)
def test_an_invalid_test_is_called_so_beside_a_design_that_is_valid(design):
    row = ciprop.solve(**design)
    assert row.type1_error > 0.05
    assert "The test is not valid at these sizes" in row.statement
    method, n1, n2 = re.search(
        r"it is valid(?: by method (\w+))? with (?:equal groups of|N1 =) (\d+)(?: and N2 = (\d+))?", row.notes
    ).groups()
    test = {name: design.get(name) for name in ("measure", "p2", "noninferiority", "direction")}
    offered = ciprop.solve(**test, method=method or row.method, p1=row.p1, n1=n1, n2=n2 or n1, solve_for="power")
    assert offered.type1_error <= 0.03
    assert offered.power >= 0.8 or "solve_for" in design


def test_every_answer_says_that_its_test_is_not_valid(run):
    design = TWO_CONTROLS | {"power": 0.8}
    assert run("plan", *flags(design)).out.startswith("1,000 treated and 2 controls, 1,002 in all (test not valid)")
    assert "not valid" in dict(udfs.CI_TABLE(block(design), "answer"))["headline"]
    assert "not valid" in run("workbook -o plan.xlsx", *flags(design)).out
    overview = {row[0]: row[1] for row in load_workbook("plan.xlsx")["Overview"].values}
    assert "It is valid with 95 subjects in each group" in overview["Answer"]
    assert list(sheet_table("plan.xlsx", "Results")[0].items())[-1] == ("Type I Error", pytest.approx(0.0974908))
    assert "not valid" in ciprop.solve(**TWO_CONTROLS, n2=2).statement


def test_a_table_in_cells_keeps_its_shape():
    assert udfs.CI_TABLE(block(LIBERAL))[0][-4:] == ["Power", "Coverage", "Target Power", "Notes"]


@pytest.mark.filterwarnings("ignore:the table")
def test_a_users_own_column_keeps_its_name():
    [row] = ciprop.plan([{"type1_error": "mine", "p1": 0.3}], measure="rd", p2=0.15, power=0.8)
    assert (row["type1_error"], row["type1_error (ciprop)"]) == ("mine", pytest.approx(0.0252557, abs=1e-6))


def test_a_design_that_is_suggested_for_a_fixed_group_is_valid():
    design = {"measure": "rd", "method": "wald", "p1": 0.02, "p2": 0.2, "n1": 2, "power": 0.8}
    assert ciprop.solve(**design | {"n1": None, "r": 4}).type1_error > 0.05
    assert not re.search(r"N1 = \d+ with N2", ciprop.plan(**design)[0].notes)


def test_an_efficacy_that_is_to_be_shown_low_is_noted():
    assert ["is below 30%" in row.notes for row in ciprop.plan(**VACCINES)] == [True, False, False]
    assert "is below 30%" in ciprop.solve(**VACCINES | {"effect": "20%"}).notes


@pytest.mark.filterwarnings("ignore:the table")
def test_rows_on_both_sides_of_their_limit_are_noted():
    design = {"measure": "rr", "p2": 0.2, "limit": 1.2}
    for rows in (ciprop.plan(**design, effect="0.9 1.6"), ciprop.plan([{"effect": 0.9}, {"effect": 1.6}], **design)):
        assert [re.search(r"is (\w+) 1.2, and other rows the opposite", row.notes)[1] for row in rows] == [
            "below",
            "above",
        ]
    assert not any("opposite" in row.notes for row in ciprop.plan(**design, effect="1.4 1.6"))


@pytest.mark.parametrize("live", ["", "--live"])
def test_with_a_direction_a_row_on_the_wrong_side_is_unattainable(run, live):
    rows = ciprop.plan(**VACCINES, direction="higher")
    assert [row.n1 for row in rows] == [None, *(row.n1 for row in ciprop.plan(**VACCINES)[1:])]
    assert rows[0].notes.startswith("Unattainable: with direction higher the vaccine efficacy must be above 30%")
    assert "lies above 30%" in rows[0].statement
    assert run(f"workbook -o plan.xlsx --direction higher {live}", *flags(VACCINES)).status == 0


@pytest.mark.parametrize(
    ("design", "finding"),
    [
        ({"effect": 0.5}, "superiority"),
        ({"effect": -1}, "harm"),
        ({"effect": 0.5, "study_type": "cohort"}, "an association"),
        ({"effect": -1, "study_type": "case-control"}, "an association"),
    ],
)
def test_superiority_is_a_benefit_in_a_trial(run, design, finding):
    design |= {"measure": "ve", "p2": 0.1, "power": 0.8}
    assert f"The study shows {finding} if" in ciprop.solve(**design).statement
    run("workbook -o plan.xlsx", *flags(design))
    assert ("superiority" in str(list(load_workbook("plan.xlsx")["Overview"].values))) == (finding == "superiority")


@pytest.mark.parametrize(
    ("test", "note"),
    [
        ({"noninferiority": 1.25, "direction": "lower"}, "P1 would be 106%.* wrong direction"),
        ({"limit": 1.25}, "P1 would be 106%.* wrong side"),
        ({"noninferiority": 10, "direction": "higher"}, "for 10% worse, give 0.9"),
        ({"equivalence": 20}, "for 20% either way, give 1.2"),
    ],
)
def test_a_margin_that_cannot_be_meant_is_noted(test, note):
    assert re.search(note, ciprop.solve("rr", p1=0.85, p2=0.85, power=0.8, **test).notes)


def test_under_a_margin_the_effect_that_is_found_is_the_worst():
    design = {"p2": 0.2, "n1": 1000, "power": 0.8, "direction": "lower", "solve_for": "effect"}
    worst = ciprop.solve("rr", **design, noninferiority=1.5).statement
    assert "The worst true risk ratio at which non-inferiority is still shown with 80% power is 1.18" in worst
    assert "The highest true risk ratio" in ciprop.solve("rr", **design, limit=1.5).statement
    assert "The smallest effect that it can detect" in ciprop.solve("rr", **design).statement


def test_with_a_pilot_both_powers_are_named():
    row = ciprop.solve(**SUPERIORITY, power=0.8, pilot_n1=40, pilot_n2=40)
    as_stated = f"{ciprop.solve(**SUPERIORITY, n1=row.n1, solve_for='power').power:.1%}"
    assert f"the power is 80.0% (the assurance). At the stated proportions it is {as_stated}." in row.statement
    assert as_stated in row.notes


def test_power_with_no_target_is_that_of_the_test():
    design = SUPERIORITY | {"n1": 100, "evaluate": True}
    row, power = ciprop.solve(**design), udfs.CI_SOLVE("power", block(design))
    assert (round(row.assurance, 3), round(power, 3)) == (0.545, 0.724)
    assert row.power == pickle.loads(pickle.dumps(row)).power == power
    assert udfs.CI_SOLVE("power", block(design), "solve_for", "width") == power
    beside_a_width = ciprop.solve(**design, n2=100, width=0.23)
    assert beside_a_width.power == beside_a_width.assurance


@pytest.mark.parametrize(
    ("chance", "wanted", "shown"),
    [(0.7996, 0, "79.9%"), (0.8, 0, "80.0%"), (0.8196, 0, "82.0%"), (0.8196, 0.82, "81.9%"), (0.9497, 0.8, "94.9%")],
)
def test_a_chance_is_not_rounded_up_to_what_it_misses(chance, wanted, shown):
    assert digits.chance(chance, wanted) == shown


def test_no_output_rounds_a_power_up_to_80_percent(run):
    rows = ciprop.plan("rd", p1=0.25, p2=0.2, n1="1085 to 1095 by 1", solve_for="power")
    size = next(row.n1 for row in rows if 0.7995 < row.power < 0.8)
    plan = f"--measure rd --p1 0.25 --p2 0.2 --solve-for power --n1 '{size} 2000'"
    assert " 0.799 " in run(f"plan {plan}").out
    run(f"workbook {plan} -o plan.xlsx")
    for sheet in (load_workbook("plan.xlsx")[title] for title in ("Overview", "Results")):
        [cell] = (cell for row in sheet for cell in row if isinstance(cell.value, float) and 0.799 < cell.value < 0.8)
        decimals = cell.number_format.count("0") + (1 if "%" in cell.number_format else -1)
        assert round(cell.value, decimals) < 0.8


def test_with_a_design_effect_the_power_is_rough():
    assert "Its power is about 80%." in ciprop.solve(**SUPERIORITY, power=0.8, deff=2).statement


@pytest.mark.parametrize(
    ("measure", "name", "way"),
    [
        ("rd", "fisher", r"\(measure or\) with method exact"),
        ("rr", "Fisher's exact test", r"\(measure or\) with method exact"),
        ("rd", "chi-square", "use method fm"),
        ("or", "Pearson", "use method fm"),
        ("rr", "yates", "with method fleiss"),
        ("rd", "katz", "That name is for measure rr"),
    ],
)
def test_a_usual_test_is_found_by_its_name(measure, name, way):
    with pytest.raises(ciprop.InputError, match=way):
        ciprop.solve(**SUPERIORITY | {"measure": measure}, method=name, power=0.8)


def test_the_note_on_yates_leads_to_a_corrected_test():
    assert "with method fleiss" in ciprop.solve(**SUPERIORITY, method="yates", power=0.8).notes


@pytest.mark.parametrize(("total", "r", "groups"), [(90, 0.5, (60, 30)), (100, 2, (33, 67)), (101, 1, (51, 50))])
def test_a_total_is_split_by_a_ratio(total, r, groups):
    row = ciprop.solve(**SUPERIORITY, n=total, r=r, solve_for="power")
    assert (row.n1, row.n2) == groups


def test_a_ratio_that_became_a_time_is_refused_in_cells():
    two_to_one, plan = 121 / 1440, [["measure", "or"], ["effect", 1.5], ["p2", 0.4], ["width", 0.5]]
    for shown in (
        udfs.CI_OR_N1(0.5, 1.5, 0.4, "log", r=two_to_one),
        udfs.CI_SOLVE("n1", plan, "r", two_to_one),
        udfs.CI_TABLE([*plan, ["r", two_to_one]]),
    ):
        assert shown.startswith("#CIPROP r: it looks like a time")
    assert "looks like a date" in udfs.CI_OR_N1(0.5, 1.5, 0.4, "log", r=46025)
    assert [udfs.CI_OR_N1(0.5, 1.5, 0.4, "log", r=r) for r in (0.5, str(two_to_one))] == [1718, 7450]


def test_the_sums_run_on_one_thread_and_leave_the_setting_as_it_was(monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    seen, chance = set(), Surface.chance
    monkeypatch.setattr(Surface, "chance", lambda *args, **named: seen.update(threads()) or chance(*args, **named))
    with threadpool_limits(2):
        ciprop.solve("rd", p1=0.6, p2=0.1, power=0.8)
        assert (seen, threads()) == ({1}, {2})


@pytest.mark.parametrize(
    "design",
    [
        {"measure": "or", "method": "mh", "p2": 1e-4, "n1": 10**6},
        {"measure": "or", "method": "mh", "p2": 1e-4, "n1": 10**9, "interval": "lower"},
        {"measure": "or", "p2": 1e-6, "n1": 10**7, "limit": 2},
        {"measure": "rr", "method": "katz", "p2": 1e-8, "n1": 10**9},
    ],
)
def test_the_type_one_error_does_not_depend_on_the_planned_effect(design):
    errors = {ciprop.solve(p1=p1, solve_for="power", **design).type1_error for p1 in (0.001, 0.5, 0.99999999)}
    assert len(errors) == 1 and errors.pop() < 0.051


def test_a_huge_planned_effect_does_not_blur_the_limit():
    """The study all but surely sees 5 of 5 against 0 of 5, so its power is 1 or 0."""
    lower = ciprop.confint("or", 5, 5, 0, 5).lower
    rows = ciprop.plan("or", p1=0.99999999, p2=1e-6, n1=5, limit=[0.99 * lower, 1.01 * lower], solve_for="power")
    assert [row.power for row in rows] == pytest.approx([1, 0], abs=1e-4)
