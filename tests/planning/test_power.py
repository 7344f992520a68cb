"""Power, alpha, non-inferiority, clusters and the detectable effect."""

import math
import random

import numpy as np
import pytest
from openpyxl import load_workbook

import ciprop
from ciprop.intervals.methods import METHODS
from ciprop.wording import digits
from ciprop_addin import udfs
from tests.planning import plain
from tests.support import DATA, INPUTS, reference_rows, settings_of

SUPERIORITY = {"measure": "rd", "p1": 0.3, "p2": 0.15}
MARGIN = {"measure": "rd", "method": "wald", "p1": 0.58, "p2": 0.6, "power": 0.8}


@pytest.mark.parametrize(
    "row", reference_rows(DATA / "power.csv"), ids=lambda row: ",".join(filter(None, row.values()))
)
def test_the_reference_through_python_the_command_and_a_cell(run, row):
    settings = {name: value for name, value in settings_of(row).items() if value}
    wanted = {key.removeprefix("want_"): float(value) for key, value in row.items() if "want_" in key and value}
    [printed] = run(
        "plan --format json", *(f"--{name.replace('_', '-')}={value}" for name, value in settings.items())
    ).rows
    cells = {key: udfs.CI_SOLVE(key, [list(pair) for pair in settings.items()]) for key in wanted}
    for found in (ciprop.solve(**settings), printed, cells):
        assert {key: found[key] for key in wanted} == pytest.approx(wanted, abs=2e-6, rel=0)


def test_a_column_of_power_is_read(run):
    assert run("plan --format json", INPUTS / "power_column.csv").rows[0]["n1"] == 119


def test_power_is_assurance_on_a_limit_at_no_effect():
    assert ciprop.solve(**SUPERIORITY, power=80) == ciprop.solve(**SUPERIORITY, assurance=0.8, limit=0)
    assert ciprop.solve("ve", effect=0.7, p2=0.1, power=0.8).target_limit == 0
    assert ciprop.solve("or", effect=0.5, p2=0.3, power=0.8).target_limit == 1


@pytest.mark.parametrize(
    ("settings", "confidence"),
    [
        ({}, 0.95),
        ({"interval": "lower"}, 0.95),
        ({"limit": 0.02}, 0.95),
        ({"width": 0.2}, 0.95),
        ({"equivalence": 0.3}, 0.9),
        ({"noninferiority": 0.1, "direction": "higher"}, 0.9),
        ({"noninferiority": 0.1, "direction": "higher", "interval": "lower"}, 0.95),
    ],
)
def test_alpha_has_the_sides_that_trialists_give_it(settings, confidence):
    assert ciprop.solve(**SUPERIORITY, power=0.8, alpha="5%", **settings).confidence == confidence


@pytest.mark.parametrize(
    ("measure", "margin", "direction", "limit"),
    [
        ("rd", 0.05, "higher", -0.05),
        ("rd", "5%", "lower", 0.05),
        ("rr", 1.25, "higher", 0.8),
        ("rr", 0.8, "higher", 0.8),
        ("or", 0.8, "lower", 1.25),
    ],
)
def test_a_margin_is_a_limit_on_the_worse_side(measure, margin, direction, limit):
    design = MARGIN | {"measure": measure}
    row = ciprop.solve(**design, noninferiority=margin, better=direction)
    assert (row.target_limit, row.direction, row.n1) == (limit, direction, ciprop.solve(**design, limit=limit).n1)


def test_the_side_of_a_margin_matters():
    assert ciprop.solve(**MARGIN, limit=0.05).n1 == 779
    assert ciprop.solve(**MARGIN, noninferiority=0.05, direction="higher").n1 == 4228


EFFECT = {"p1": None, "n1": 100, "solve_for": "effect", "direction": "higher"}


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"noninferiority": 0.05}, "direction is required with noninferiority"),
        ({"noninferiority": -0.05, "direction": "higher"}, "with no sign"),
        ({"noninferiority": 0.01, "direction": "higher"}, "effect must be above -0.01, and it is -0.02"),
        ({"noninferiority": 0.05, "direction": "higher", "interval": "upper"}, "the lower limit that must clear"),
        ({"limit": 0.05, "direction": "higher"}, "effect must be above 0.05"),
        ({"direction": "higher"}, "superiority needs it above 0"),
        ({"p1": 0.6}, "nothing to detect"),
        ({"assurance": 0.8}, "assurance and power cannot be given together"),
        ({"alpha": 0.05, "confidence": 0.9}, "confidence and alpha cannot be given together"),
        ({"alpha": 5}, "write 5% or 0.05"),
        ({"n1": 100, "n2": 100}, "give solve_for power"),
        ({"p1": None, "n1": 100}, "give solve_for effect"),
        (EFFECT | {"direction": None}, "direction is required with solve_for effect"),
        (EFFECT | {"power": None}, "power is required"),
        (EFFECT | {"p1": 0.5}, "p1 cannot be given"),
        (EFFECT | {"width": 0.1}, "width cannot be given"),
        (EFFECT | {"limit": 0.5}, "no effect is higher than that"),
        ({"width": 0.1, "deff": 2}, "estimated ICC. Leave it out and plan for a higher ICC"),
        ({"width": 0.1, "deff": 2, "power": None, "n1": 99, "solve_for": "power"}, "estimated ICC"),
        ({"measure": "ve", "method": None, "noninferiority": 0.1, "direction": "higher"}, "Use limit"),
    ],
)
def test_what_does_not_fit_is_refused_with_a_way_forward(settings, reason):
    with pytest.raises(ciprop.InputError, match=reason):
        ciprop.solve(**MARGIN | settings)


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"method": "pearson"}, "for Pearson's chi-square test, use method fm"),
        ({"limit": 0.02, "alpha": 0.025}, "if it is one-sided, give interval lower"),
        ({"measure": "rr", "noninferiority": 0.3, "direction": "lower"}, "for 30% worse, give 1.3"),
        ({"measure": "rr", "noninferiority": 0.1, "direction": "higher"}, "for 10% worse, give 0.9"),
    ],
)
def test_a_test_that_may_be_misread_is_noted(settings, note):
    assert note in ciprop.solve(**SUPERIORITY | settings, power=0.8).notes


def test_the_power_under_fm_is_that_of_pearsons_test():
    x1, x2 = np.arange(61)[:, None], np.arange(31)
    pooled = np.clip((x1 + x2) / 90, 1e-9, 1 - 1e-9)
    rejects = (x1 / 60 - x2 / 30) / np.sqrt(pooled * (1 - pooled) * (1 / 60 + 1 / 30)) >= 1.959963984540054
    power = plain.binom.pmf(x1[:, 0], 60, 0.3) @ rejects @ plain.binom.pmf(x2, 30, 0.15)
    row = ciprop.solve(**SUPERIORITY, method="fm", n1=60, n2=30, solve_for="power")
    assert row.assurance == pytest.approx(power, abs=1e-8)


def test_n1_alone_is_equal_groups_only_when_power_is_solved_for():
    design = {"method": "fm", "effect": 0.06, "p2": 0.32, "limit": -0.02, "interval": "lower", "n1": 511}
    old = ciprop.solve("rd", **design, evaluate=True)
    assert (old.n2 < 511, 0.45 < old.assurance < 0.55, "solve_for power" in old.notes) == (True, True, True)
    block = [["measure", "rd"], *map(list, design.items())]
    assert udfs.CI_SOLVE("assurance", block) == old.assurance
    assert udfs.CI_SOLVE("power", block) == ciprop.solve("rd", **design, solve_for="assurance").assurance > 0.85


@pytest.mark.parametrize("allocation", [{}, {"r": 1.5}, {"percent1": 35}])
@pytest.mark.parametrize("target", [{}, {"equivalence": 0.3}])
def test_clusters_multiply_each_group_by_the_design_effect(allocation, target):
    design = SUPERIORITY | {"power": 0.8} | allocation | target
    clustered = ciprop.solve(**design, deff=2.45)
    alone = ciprop.solve(**design)
    assert (clustered.n1, clustered.n2) == (math.ceil(round(2.45 * alone.n1, 9)), math.ceil(round(2.45 * alone.n2, 9)))
    assert (clustered.assurance, "approximate" in clustered.notes) == (alone.assurance, True)


def test_the_cheapest_clusters_keep_their_power():
    row, equal = (ciprop.solve(**SUPERIORITY, power=0.8, deff=2.45, cost_ratio=price) for price in (6, None))
    assert (row.assurance >= 0.8, row.n1 < row.n2, row.cost < 7 * equal.n1) == (True, True, True)


def test_a_fixed_group_of_clusters_is_worth_fewer_subjects():
    row = ciprop.solve(**SUPERIORITY, power=0.8, deff=2, n2=301)
    assert (row.n1, row.n2) == (2 * ciprop.solve(**SUPERIORITY, power=0.8, n2=150).n1, 301)
    assert ciprop.plan(**SUPERIORITY, power=0.8, deff=2.5, n2=3)[0].notes.startswith("Unattainable")


def detectable_design(seed):
    draw, method = random.Random(seed), METHODS[seed % len(METHODS)]
    measure, direction = method.measure.key, draw.choice(["higher", "lower"])
    design = {"measure": measure, "method": method.key, "p2": draw.choice([0.03, 0.2, 0.5, 0.8, 0.95])}
    design |= {"n1": draw.choice([12, 40, 90]), "n2": draw.choice([15, 60, 150])}
    margin = draw.choice([{}, {}, {"noninferiority": 0.02 if measure == "rd" else 1.04}])
    return design, margin | {"direction": direction}, draw.choice([0.5, 0.8, 0.9])


@pytest.mark.parametrize("seed", range(2 * len(METHODS)))
def test_a_detectable_effect_has_the_power_and_no_nearer_one_does(seed):
    design, test, power = detectable_design(seed)
    [row] = ciprop.plan(**design, **test, power=power, solve_for="effect")
    n1, n2, is_higher = design["n1"], design["n2"], test["direction"] == "higher"
    _, lower, upper = plain.intervals(design, np.arange(n1 + 1)[:, None], n1, np.arange(n2 + 1), n2)
    clears = (lower >= row.target_limit if is_higher else upper <= row.target_limit) @ plain.binom.pmf(
        np.arange(n2 + 1), n2, design["p2"]
    )
    p1 = np.sin(np.linspace(1e-4, np.pi / 2 - 1e-4, 3000)) ** 2
    effects = plain.intervals(design, 1000 * p1, 1000, 1000 * design["p2"], 1000).estimate
    p1 = p1[effects > row.target_limit] if is_higher else p1[effects < row.target_limit][::-1]
    powers = plain.binom.pmf(np.arange(n1 + 1), n1, p1[:, None]) @ clears
    if row.effect is None:
        assert powers.max() < power
        assert f"the most is {digits.chance(powers.max())}" in row.notes
        return
    fed_back = ciprop.solve(**design, **test, effect=row.effect, solve_for="power")
    assert power <= fed_back.assurance <= power + 1e-7
    assert (powers[p1 < row.p1] if is_higher else powers[p1 > row.p1]).max() < power


def test_an_effect_out_of_reach_gives_the_most_power():
    with pytest.raises(ciprop.Unattainable, match=r"the most is 1\.8%"):
        ciprop.solve("rr", p2=0.01, n1=100, power=0.8, direction="lower", solve_for="effect")


def test_a_detectable_efficacy_is_one_minus_the_ratio_and_allows_for_clusters():
    design = {"p2": 0.1, "power": 0.9, "solve_for": "effect"}
    ratio = ciprop.solve("rr", **design, n1=500, direction="lower", limit=0.7).effect
    found = ciprop.solve("ve", **design, n1=1001, deff=2, direction="higher", limit=0.3).effect
    assert found == pytest.approx(1 - ratio, abs=1e-6)


@pytest.mark.parametrize("live", ["", "--live"])
@pytest.mark.parametrize(
    ("flags", "title"),
    [
        ("--p1 0.3 --power 0.8 --alpha '0.05 0.01'", "Sample size and power to show superiority"),
        ("--p1 0.15 --power 0.8 --noninferiority 0.1 --better lower", "Sample size and power to show non-inferiority"),
        ("--p1 0.15 --equivalence 0.1 --n 600 --deff 1.2 --solve-for power", "Power to show equivalence"),
        ("--n1 100 --power 0.8 --better higher --solve-for effect", "Detectable effect, and power to show superiority"),
    ],
)
def test_a_workbook_speaks_of_power_and_gives_back_its_plan(run, flags, title, live):
    flags += " --measure rd --p2 0.15"
    assert run(f"workbook {flags} {live} -o plan.xlsx").status == 0
    assert run("plan plan.xlsx --format json").rows == run(f"plan {flags} --format json").rows
    book = load_workbook("plan.xlsx", data_only=True)
    assert [row for sheet in book for row in sheet.values if any(str(cell).startswith("#CIPROP") for cell in row)] == []
    assert live or book["Overview"]["A1"].value == title


def test_a_flag_overrides_the_same_setting_under_its_other_name(run):
    [row] = run("plan --example vaccine --power 0.8 --format json").rows
    assert row["target_assurance"] == 0.8
    assert {row["confidence"] for row in run("plan --example ratio --alpha 0.1 --format json").rows} == {0.9}


@pytest.mark.parametrize(
    "flags",
    [
        "--power 0.8 --method mn,fm",
        "--n1 100 --solve-for power",
        "--power 0.8 --approximation pooled --cluster-size 20 --icc 0.02",
        "--p1 0.1501 --power 0.8",
        "--p1 0.999 --p2 0.001 --power 0.5",
    ],
)
def test_nothing_about_a_test_says_assurance(run, flags):
    flags = f"--measure rd {flags} {'' if '--p1' in flags else '--p1 0.3'} {'' if '--p2' in flags else '--p2 0.15'}"
    said = [run(f"plan {flags}").out]
    for kind in ("", "--live"):
        run(f"workbook {flags} {kind} -o plan.xlsx --force")
        for stored in (False, True):
            # Design lists every setting, those for a width too.
            sheets = [
                one
                for one in load_workbook("plan.xlsx", data_only=stored)
                if one.title not in ("Design", "AnswerWords")
            ]
            said += (str(cell) for sheet in sheets for row in sheet.values for cell in row if cell)
    assert [text for text in said if "assurance" in text.lower()] == []
