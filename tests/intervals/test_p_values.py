"""P-values: the reference values by every route, the tests that they are known as, and agreement with the interval."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

import ciprop
from ciprop.intervals.designs import DESIGNS, INDEPENDENT, PAIRED, STRATIFIED
from ciprop.intervals.measures import BASE_MEASURES
from ciprop.intervals.methods import methods_of
from ciprop_addin import udfs
from tests.support import DATA, reference_rows, sheet_table

FUNCTIONS = {INDEPENDENT: ciprop.confint, PAIRED: ciprop.confint_paired, STRATIFIED: ciprop.confint_stratified}
EVERY_METHOD = [
    (design.key, measure.key, method.key)
    for design in FUNCTIONS
    for measure in BASE_MEASURES
    for method in methods_of(design.measure(measure))
]


def random_counts(design, number=24):
    """Groups of 2 to 300, among them some with no events and some with nothing else."""
    random = np.random.default_rng(28)
    shape = (number, 2) if design is STRATIFIED else (number,)
    n1, n2 = sizes = np.ceil(2 * 150 ** random.random((2, *shape)))
    x1, x2 = np.round(sizes * np.clip(random.uniform(-0.1, 1.1, shape) + random.normal(0, 0.15, sizes.shape), 0, 1))
    return (x1, n1 - x1, x2, n2 - x2) if design is PAIRED else (x1, n1, x2, n2)


def test_reference_values_through_python_the_command_and_a_sheet(run):
    for row in reference_rows(DATA / "p_values.csv"):
        measure, method, interval, null = (row[name] for name in ("measure", "method", "interval", "null"))
        counts = [int(row[name]) for name in INDEPENDENT.counts]
        flags = f"--measure {measure} --method {method} --interval {interval} {null and '--null'} {null}"
        found = [
            ciprop.confint(measure, *counts, method, interval=interval, null=null).p_value,
            run(f"interval {flags} --format json", *counts).rows[0]["p_value"],
            getattr(udfs, f"CI_{measure.upper()}")(*counts, method, None, interval, "p_value", null),
        ]
        assert found == pytest.approx([float(row["want_p_value"])] * 3, rel=1e-5, abs=0), row


@pytest.mark.parametrize(("design", "measure", "method"), [*EVERY_METHOD, ("independent", "ve", "mn")])
def test_p_is_under_alpha_exactly_when_the_interval_leaves_out_the_null(design, measure, method):
    confint, counts = FUNCTIONS[DESIGNS[design]], random_counts(DESIGNS[design])
    no_effect = 1 if measure in ("or", "rr") else 0
    alphas = np.array([[0.0011], [0.011], [0.05], [0.11], [0.41]])
    for interval, null in (("two-sided", no_effect), ("upper", no_effect + 0.2)):
        p_value = confint(measure, *counts, method, interval=interval, null=null).p_value
        _, lower, upper = confint(measure, *counts, method, 1 - alphas, interval)
        is_left_out = (null < lower) | (upper < null)
        assert is_left_out.any() and not is_left_out.all()
        np.testing.assert_array_equal(p_value < alphas, is_left_out)


@pytest.mark.parametrize("counts", [(0, 12, 5, 15), (9, 9, 3, 11), (20, 400, 380, 420), (5.001e8, 1e9, 5e8, 1e9)])
def test_no_effect_gives_the_chi_square_tests(counts):
    x1, n1, x2, n2 = counts
    table = [[x1, n1 - x1], [x2, n2 - x2]]
    pearson, yates = (stats.chi2_contingency(table, correction=corrected) for corrected in (False, True))
    for measure in ("or", "rr", "rd", "ve"):
        found = [ciprop.confint(measure, *counts, method).p_value for method in ("fm", "mn")]
        wanted = [pearson.pvalue, stats.chi2.sf(pearson.statistic * (1 - 1 / (n1 + n2)), 1)]
        assert found == pytest.approx(wanted, rel=1e-6, abs=0)
    for measure in ("or", "rr"):
        assert ciprop.confint(measure, *counts, "fleiss").p_value == pytest.approx(yates.pvalue, rel=1e-6, abs=0)


def test_pairs_give_mcnemars_tests():
    for measure in ("or", "rr", "rd"):
        found = ciprop.confint_paired(measure, 59, 6, 16, 80, "score").p_value
        assert found == pytest.approx(stats.chi2.sf((6 - 16) ** 2 / 22, 1), rel=1e-8)
    exact = udfs.CI_PAIRED("or", 59, 6, 16, 80, "exact", result="p")
    assert exact == pytest.approx(stats.binomtest(6, 22).pvalue, rel=1e-8)


def test_the_ends_of_the_range():
    assert ciprop.confint("rr", [0, 10, 10**9], [9, 50, 10**9], [0, 10, 10**9], [9, 50, 10**9]).p_value.min() == 1
    assert ciprop.confint("or", 900_000, 10**6, 100_000, 10**6, "exact").p_value == 0
    assert ciprop.confint("rd", 10, 50, 10, 50, interval="lower").p_value == 0.5


def test_a_one_sided_p_value_over_a_half_says_just_that(run):
    line = "interval 14/60 27/61 --measure rr --interval lower"
    [row] = run(f"{line} --format json").rows
    assert (row["p_value"], row["notes"]) == (1, "the one-sided p-value is over 0.5")
    assert ">0.5" in run(line).out.split()
    run(f"{line} -o out.xlsx")
    assert sheet_table("out.xlsx", "Intervals")[0]["P-Value"] == ">0.5"


def test_a_result_is_still_three_numbers_that_can_be_pickled():
    found = ciprop.confint("ve", 8, 18198, 162, 18325, null="30%")
    estimate, lower, upper = copy = pickle.loads(pickle.dumps(found))
    assert copy == (estimate, lower, upper) == found
    assert copy.p_value == pytest.approx(ciprop.confint("rr", 8, 18198, 162, 18325, null=0.7).p_value, rel=1e-9, abs=0)


def test_a_result_with_a_limit_replaced_keeps_its_other_results():
    plain, common = ciprop.confint("rr", 14, 60, 27, 61), ciprop.confint_stratified("rr", [16, 12], 28, [5, 7], 26)
    assert (plain._replace(lower=0).lower, plain._replace(lower=0).p_value) == (0, plain.p_value)
    assert common._replace(upper=9).q == common.q


@pytest.mark.parametrize("measure", ["or", "rr", "rd"])
def test_the_stratified_score_is_cochran_mantel_haenszels_test_or_more_cautious(measure):
    draw = np.random.default_rng(0)
    n1, n2 = draw.integers(1, 6, (2, 400, 5))
    x1, x2 = draw.binomial(n1, 0.15), draw.binomial(n2, 0.4)
    x1[0], n1[0], x2[0], n2[0] = 0, [4, 1, 3, 1, 1], [1, 0, 0, 0, 0], [1, 1, 3, 2, 3]
    n, events = n1 + n2, x1 + x2
    variance = (n1 * n2 * events * (n - events) / (n * n * (n - 1))).sum(axis=1)
    cmh = 2 * ndtr(-np.abs((x1 - n1 * events / n).sum(axis=1)) / np.sqrt(variance))
    excess = ciprop.confint_stratified(measure, x1, n1, x2, n2, "mn").p_value - cmh
    is_mixed = ((events > 0) & (events < n)).all(axis=1) | (measure == "or")
    assert np.abs(excess[is_mixed]).max() < 1e-6 and excess.min() > -1e-6
    assert (excess[0] > 0.01) == (measure == "rd")


@pytest.mark.parametrize(("measure", "null"), [("rd", "-10"), ("rd", "1"), ("rr", "0"), ("or", "-2"), ("ve", "30")])
def test_a_null_outside_the_measures_range_is_refused(refused, measure, null):
    assert f"null: got {null}." in refused(f"interval 14/60 27/61 --measure {measure} --null {null}")
    with pytest.raises(ciprop.InputError, match=f"null: got {null}"):
        ciprop.confint(measure, 14, 60, 27, 61, null=float(null))


def test_a_sheet_function_gives_a_cell_for_each_result_that_is_named():
    found = ciprop.confint("rr", [14, 3], 60, 27, 61)
    cells = udfs.CI_RR([[14], [3]], 60, 27, 61, result=[["Lower Limit", "p_value"]])
    assert cells == np.transpose([found.lower, found.p_value]).tolist()
    assert udfs.CI_RR(14, 60, 27, 61, result="count").startswith("#CIPROP result: got 'count'")


def test_a_files_own_column_keeps_its_name(read, run):
    [row] = read("p_value,null,x1,n1,x2,n2\nmine,too,14,60,27,61\n", "--null 1").rows
    assert (row["p_value"], row["null"]) == ("mine", "too")
    assert list(row)[-3:] == ["notes", "p_value (ciprop)", "null (ciprop)"]
    assert row["p_value (ciprop)"] == ciprop.confint("rr", 14, 60, 27, 61).p_value
    run("interval --measure rr -o out.xlsx", Path("in.csv"))
    [row] = sheet_table("out.xlsx", "Intervals")
    assert (row["p_value"], round(row["P-Value (ciprop)"], 4)) == ("mine", 0.0154)
