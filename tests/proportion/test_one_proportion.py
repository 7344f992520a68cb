"""One proportion, through Python, the command and the cells."""

import copy
import pickle
import random
import re

import numpy as np
import pytest
from openpyxl import load_workbook
from scipy.stats import binom

import ciprop
from ciprop.proportion.binomial_limits import METHODS
from ciprop.proportion.proportion_settings import SETTINGS
from ciprop_addin import udfs
from tests.support import DATA, INTERVALS, ROOT, UNDISTRIBUTED, reference_rows, settings_of, sheet_table

PLANS = [
    DATA / "one_proportion_sizes.csv",
    DATA / "one_proportion_power.csv",
    UNDISTRIBUTED / "pass_one_proportion.csv",
]
SINGLE_ARM = {"p": 0.4, "limit": 0.2, "power": 0.8, "alpha": 0.05, "alpha_sides": "one-sided"}


def solved(**settings):
    [row] = ciprop.plan_proportion(**settings)
    return row


def flags_of(settings):
    return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in settings.items() if value != "")


def in_a_cell(settings, result):
    given = {name: value for name, value in settings.items() if value}
    if "limit" in given:
        return udfs.CI_PROP_POWER_N(
            **{name: value for name, value in given.items() if name != "interval"}, result=result
        )
    margin = float(given.pop("half_width", 0)) or float(given.pop("relative_precision", 0)) * float(given["p"])
    given.setdefault("width", margin * (2 if given["interval"] == "two-sided" else 1))
    return udfs.CI_PROP_N(**given, result=result)


def test_the_reference_intervals(run):
    for row in reference_rows(DATA / "one_proportion_intervals.csv"):
        x, n, *options = (row[name] for name in ("x", "n", "method", "confidence", "interval"))
        [printed] = run(
            f"interval {x}/{n} --format json",
            *flags_of(dict(zip(("method", "confidence", "interval"), options))).split(),
        ).rows
        [in_cells] = udfs.CI_PROP(x, n, *options)
        wanted = pytest.approx([float(row["want_lower"]), float(row["want_upper"])], rel=1e-7, abs=0)
        assert [*ciprop.confint_proportion(x, n, *options)[1:]] == wanted, row
        assert [printed["lower"], printed["upper"]] == wanted and in_cells[1:] == wanted, row


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.stem)
def test_the_reference_plans(run, path):
    for row in reference_rows(path):
        settings = settings_of(row)
        wanted = {key.removeprefix("want_"): float(value) for key, value in row.items() if "want_" in key and value}
        [printed] = run(f"proportion {flags_of(settings)} --format json").rows
        assert printed == solved(**settings)
        assert {key: printed[key] for key in wanted} == pytest.approx(wanted, rel=1e-7, abs=0), row
        assert {key: in_a_cell(settings, key) for key in wanted} == pytest.approx(wanted, rel=1e-7, abs=0), row


@pytest.mark.parametrize("method", METHODS)
def test_a_size_for_a_width_is_that_of_trying_every_size(method):
    draw = random.Random(method)
    for _ in range(25):
        p = draw.choice([draw.uniform(0.01, 0.99), 0.002, 0.998])
        plan = {"p": p, "method": method, "interval": draw.choice(INTERVALS), "deff": draw.choice([1, 1, 3.5])}
        plan |= {"confidence": draw.choice([0.6, 0.95, 0.999]), "population": draw.choice([None, 300, 5000])}
        widths = np.array([row.width for row in ciprop.plan_proportion(**plan, n=range(2, 301))])
        # A target just under the highest of the later widths is the hardest to find.
        target = draw.choice([widths[draw.randrange(100)], widths.max()]) * 0.9999
        if 0 < target < 1 and widths[-1] <= min(target, widths[-2]):
            assert solved(**plan, width=target).n == np.nonzero(widths > target)[0][-1] + 3, (plan, target)


def test_a_limit_that_first_moves_away_gets_its_last_crossing():
    plan = {"p": 0.002, "method": "jeffreys", "interval": "lower"}
    assert solved(**plan, n=2).width < 0.0013 < solved(**plan, n=150).width
    row = solved(**plan, width=0.0013)
    assert row.n > 150 and row.width <= 0.0013 < solved(**plan, n=row.n - 1).width


def powers_by_trying_every_count(method, p, limit, alpha, largest):
    n, x = np.meshgrid(np.arange(2, largest), np.arange(largest), indexing="ij")
    _, lower, upper = ciprop.confint_proportion(np.minimum(x, n), n, method, 1 - 2 * alpha)
    return (binom.pmf(x, n, p) * (lower > limit if p > limit else upper < limit)).sum(axis=1)


@pytest.mark.parametrize("method", METHODS)
def test_a_size_for_a_power_is_that_of_trying_every_size_and_count(method):
    draw = random.Random(method)
    for p, limit in ((0.4, 0.2), (0.97, 0.83), (0.01, 0.11), (0.22, 0.06), (0.3, 0.62)):
        alpha = draw.choice([0.1, 0.05, 0.02])
        powers = powers_by_trying_every_count(method, p, limit, alpha, 230)
        for row in ciprop.plan_proportion(p=p, limit=limit, alpha=2 * alpha, method=method, power="0.2 to 0.9 by 0.05"):
            [short] = np.nonzero(powers < row.target_power)
            assert row.n == short.max(initial=-1) + 3, row
            assert row.power == pytest.approx(powers[row.n - 2])
            assert row.first_n == (np.argmax(powers >= row.target_power) + 2 if method == "exact" else None), row


def test_a_rare_outcome_skips_no_size_that_matters():
    row, sizes = solved(p=1e-5, limit=4e-5, power=0.8), np.arange(100_000, 600_000, 1)
    allowed = np.searchsorted(
        [np.argmax(binom.cdf(count, sizes, 4e-5) <= 0.025) for count in range(12)], np.arange(sizes.size), "right"
    )
    is_reached = binom.cdf(allowed - 1, sizes, 1e-5) >= 0.8
    assert (row.first_n, row.n) == (sizes[is_reached][0], sizes[~is_reached][-1] + 1)


def test_a_tail_that_equals_alpha_succeeds():
    assert solved(p=0.9, limit=0.1, n=2, alpha=0.01, alpha_sides=1).critical_count == 2


STATEMENTS = [
    (
        {"p": "20%", "half_width": "5%"},
        "We expect a proportion of 20%. With 245 subjects, its two-sided 95% confidence interval (Wilson's score "
        "method) will be about 15.5% to 25.5%, a margin of error of 5 percentage points (ciprop",
    ),
    (SINGLE_ARM, "needs 38 subjects. Its power is 81.4%. The study succeeds with 13 or more responses among 38"),
    ({"p": 0, "limit": 0.01, "power": 0.8, "interval": "upper"}, "1% or more is tested at the one-sided 5% level"),
    ({"p": 0, "limit": 0.01, "power": 0.8, "interval": "upper"}, "no events among 299"),
    ({"p": 0, "width": 0.01, "method": "exact", "interval": "upper"}, "only if no subject has the outcome"),
    ({"p": 0.3, "half_width": 0.001, "population": 50}, "All 50 will be studied"),
    ({"p": 0.3, "half_width": 0.02, "population": 200, "dropout": 0.3}, "even enrolling all 200 would not leave"),
    (
        {"p": 0.3, "half_width": 0.05, "cluster_size": 20, "icc": 0.02},
        "With 442 subjects, the proportion's.*widens the interval by about 6%.*20 in each cluster, which makes 460",
    ),
    ({"p": 0.3, "half_width": 0.2, "cluster_size": 50, "icc": 0.01}, "^No statement is given: with under 4 clusters"),
    ({"p": 0.4, "limit": 0.2, "n": 2}, "The power is 0%. But no result would be significant"),
    ({"p": 0.01, "limit": 0.03, "n": 195, "method": "wald"}, "6.6%. The test is therefore not valid"),
    ({"p": 0.5, "half_width": 1e-6}, "^This is unattainable: the study would need more than"),
    ({"p": 0.5, "limit": 0.500001, "power": 0.8}, "^This is unattainable: the study would need more than"),
]


@pytest.mark.parametrize(("settings", "words"), STATEMENTS)
def test_a_statement_is_true_by_itself(settings, words):
    row = solved(**settings)
    assert row.statement.startswith(words) or re.search(words, row.statement)
    assert not re.search("treat|control|each group", row.statement)
    assert pickle.loads(pickle.dumps(row)).statement == copy.deepcopy(row).statement == row.statement


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"p": 0.02, "half_width": 0.05, "method": "wald"}, "unreliable"),
        ({"p": 0.2, "half_width": 0.05, "n": 244}, "target is missed"),
        ({"p": 0.2, "half_width": 0.05, "n": 245}, "target is met"),
        ({"p": 0.2, "half_width": 0.9}, "every size"),
        ({"p": 0, "half_width": 0.01}, "twice the margin of error"),
        ({"p": 0.2, "n": 50, "confidence": 0.05}, "not alpha"),
        (SINGLE_ARM | {"approximation": "pooled"}, "78.5%, over a point short"),
        (
            SINGLE_ARM | {"p": 0.3, "limit": 0.1, "power": 0.9, "method": "wilson"},
            "error is 6.4%, against a nominal 5%",
        ),
    ],
)
def test_a_doubt_gets_a_note(settings, note):
    assert note in solved(**settings).notes


def test_nobody_is_told_to_enrol_more_than_the_population():
    rows = ciprop.plan_proportion(p=0.3, half_width=0.02, population=200, dropout="0.05 0.3")
    assert [row.n_enrolled for row in rows] == [193, None]


def test_clusters_are_filled_and_one_number_is_given_to_enrol(run):
    survey = {"p": 0.1, "half_width": 0.05, "cluster_size": 25, "icc": 0.02, "dropout": 0.1}
    row = solved(**survey)
    assert (row.n, row.clusters, row.n_enrolled, row.enrol_in_clusters) == (209, 9, 233, 9 * 28)
    printed = run(f"proportion {flags_of(survey)}").out
    assert ("Enrol 252" in printed, "233" in printed) == (True, False)


def test_the_answer_says_which_side_of_the_limit_is_to_be_shown(run):
    assert "to show a proportion below 40%" in run("proportion --p 20% --limit 40% --power 80%").out


def test_the_answer_says_why_others_give_another_size(run):
    assert re.search("^381 subjects.*calculators say 385", run("proportion --p 50% --half-width 5%").out, re.DOTALL)
    assert "would give 35, the first size" in run(f"proportion {flags_of(SINGLE_ARM)}").out
    assert "14 of 60 subjects: 23.3% (95% CI 14.4% to 35.4%)" in run("interval 14/60").out
    assert run("proportion --p 0.5 --half-width 1e-6").status == 1


def test_a_design_effect_divides_observed_counts(run):
    assert run("interval 14/60 --deff 2 --format json").rows[0]["upper"] == ciprop.confint_proportion(7, 30).upper


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("proportion --half-width 5%", "p is required"),
        ("proportion --p 20 --half-width 5%", "p: got 20.*write 20%"),
        ("proportion --p 0.2 --half-width 1", "half_width: got 1.*write 1%"),
        ("proportion --p 0.2", "give a precision"),
        ("proportion --p 0.2 --width 0.1 --half-width 0.1", "cannot be given together"),
        ("proportion --p 0.2 --n 600 --population 500", "n: got 600.*population, which is 500"),
        ("proportion --p '0.2 0.3' --limit 0.2 --power 0.8", "limit: got 0.2, which is p too"),
        ("proportion --p 0.4 --limit 0.2 --power 0.8 --interval upper", "upper confidence limit cannot clear"),
        ("proportion --p 0.4 --limit 0.2", "power is required"),
        ("proportion --p 0.4 --limit 0.2 --power 0.8 --n 30", "n and power cannot"),
        ("proportion --p 0.4 --power 0.8", "needs limit"),
        *(
            (f"proportion --p 0.4 --limit 0.2 --n 30 --{name} 50", "cannot be given with limit")
            for name in ("deff", "population", "cluster-size")
        ),
        ("proportion --p 0.4 --n 30 --icc 0.1", "cluster_size is required"),
        ("proportion --p 0 --n 30 --method wald", "no width"),
        ("proportion --p 1 --n 30 --interval upper", "Give interval lower"),
        ("proportion --p 0 --relative-precision 0.2", "share of 0"),
        ("proportion --p 0 --limit 0.1 --power 0.8 --approximation pooled", "Leave out approximation"),
        ("proportion --p 0.2 --n 30 --method mn", "method: got 'mn'"),
        ("proportion --p 0.2 0.3 --n 30", "Quote the list"),
        ("proportion --prevalence 0.2", "Did you mean '--p'"),
        ("interval 61/60", "x: got 61"),
        ("interval 14/60 --measure rr", "--measure is for two groups"),
        ("interval 14 60", r"one proportion \(X/N\)"),
        *(
            (f"plan {flags}", "use ciprop proportion")
            for flags in ("--measure proportion", "--measure prevalence", "--p 0.2", "--p1 0.2 --width 0.1")
        ),
    ],
)
def test_bad_input_is_named(refused, command, message):
    assert re.search(message, refused(command))


def test_cells_broadcast_and_name_their_faults():
    assert udfs.CI_PROP_N([[0.1], [0.08]], [[0.2, 0.5]]) == [[245, 381], [383, 597]]
    assert udfs.CI_PROP([[14], [61]], 60, result="estimate")[1][0].startswith("#CIPROP x: got 61")
    assert udfs.CI_PROP_N(0.1, "0.2 0.3").startswith("#CIPROP p: got several")
    assert udfs.CI_PROP_N(1e-7, 0.5).startswith("#CIPROP Unattainable")
    assert "no critical_count. no result" in udfs.CI_PROP_POWER(2, 0.4, 0.2, result="critical_count")
    assert udfs.CI_PROP_POWER(29, 0.4, 0.2, 0.1, approximation="pooled") == pytest.approx(0.80385, abs=5e-6)


def test_the_manuals_formulas_give_its_answers():
    page = (ROOT / "docs/proportion.md").read_text(encoding="utf-8")
    found = re.findall(r"`=(CI_PROP_\w+\(.*\))` \| (\d+)", page)
    assert [eval(formula, vars(udfs).copy()) for formula, _ in found] == [int(size) for _, size in found] != []


def test_the_docstring_names_every_setting_and_method():
    assert [name for name in (*SETTINGS, *METHODS) if name not in ciprop.plan_proportion.__doc__] == ["title"]


def test_a_report_holds_every_row_and_keeps_a_users_sheet(run, refused):
    command = "proportion --p '0.1 to 0.5 by 0.1' --half-width '3% 5%' --dropout 0.1 --title =1+1 -o plan.xlsx --force"
    assert run(command).status == 0
    book = load_workbook("plan.xlsx")
    assert (book["Overview"]["A1"].value, book["Overview"]["A1"].data_type) == ("=1+1", "s")
    book.create_sheet("Mine")["A1"] = "=Overview!A1"
    book.save("plan.xlsx")
    assert run(command).status == 0
    wanted = ciprop.plan_proportion(p="0.1 to 0.5 by 0.1", half_width="3% 5%", dropout=0.1)
    assert [(row["Sample Size"], row["To Enrol"]) for row in sheet_table("plan.xlsx", "Results")] == [
        (row.n, row.n_enrolled) for row in wanted
    ]
    assert load_workbook("plan.xlsx")["Mine"]["A1"].value == "=Overview!A1"
    assert "run ciprop proportion again" in refused("plan plan.xlsx")
