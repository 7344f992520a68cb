"""Paired and stratified intervals: the reference values, and each score limit against its defining equation."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import betainc, expit, logit, ndtri, xlogy

import ciprop
from ciprop.intervals.designs import PAIRED, STRATIFIED
from ciprop.intervals.measures import BASE_MEASURES
from ciprop.intervals.methods import methods_of
from tests.support import DATA, INTERVALS, UNDISTRIBUTED, reference_rows

Z = ndtri(0.975)


def every_method_of(design):
    methods = [method for measure in BASE_MEASURES for method in methods_of(design.measure(measure))]
    return pytest.mark.parametrize("method", methods, ids=lambda method: f"{method.measure.key}-{method.key}")


def found_for(row):
    settings = {name: row[name] for name in ("method", "confidence", "interval")}
    if "n11" in row:
        return ciprop.confint_paired(row["measure"], *(float(row[name]) for name in PAIRED.counts), **settings)
    strata = ([float(count) for count in row[name].split(";")] for name in STRATIFIED.counts)
    return ciprop.confint_stratified(row["measure"], *strata, **settings)


@pytest.mark.parametrize("name", ["paired_intervals.csv", "stratified_intervals.csv"])
@pytest.mark.parametrize("folder", [DATA, UNDISTRIBUTED], ids=["run or computed", "published"])
def test_reference_values(folder, name):
    # The published rows are those that state a tolerance; the others are in our own copy.
    rows = [row for row in reference_rows(folder / name) if bool(row["tolerance"]) == (folder == UNDISTRIBUTED)]
    assert rows
    for row in rows:
        tolerance = {"abs": float(row["tolerance"])} if row["tolerance"] else {"rel": 1e-6, "abs": 0}
        wanted = [float(row["want_lower"]), float(row["want_upper"])]
        assert list(found_for(row)[1:]) == pytest.approx(wanted, **tolerance), row


def random_tables(shape, seed, most=9):
    """Sizes from 1 to 10**most, with many groups of no events or all."""
    random = np.random.default_rng(seed)
    sizes = np.ceil(10 ** (most * random.random((2, *shape)) ** 2))
    x1, x2 = np.round(sizes * np.clip(random.uniform(-0.2, 1.2, sizes.shape), 0, 1))
    return x1, sizes[0], x2, sizes[1]


@every_method_of(STRATIFIED)
@pytest.mark.parametrize("interval", INTERVALS)
def test_one_stratum_is_the_interval_for_two_groups(method, interval):
    tables, key = random_tables((400,), seed=1), method.measure.key
    found = ciprop.confint_stratified(key, *(part[:, None] for part in tables), method.key, 0.9, interval)
    np.testing.assert_allclose(found, ciprop.confint(key, *tables, method.alone, 0.9, interval), rtol=1e-7, atol=1e-11)


@every_method_of(STRATIFIED)
def test_a_table_of_strata_does_not_depend_on_its_neighbours_its_order_or_empty_strata(method):
    tables, key = random_tables((60, 4), seed=2, most=4), method.measure.key
    together = np.array(ciprop.confint_stratified(key, *tables, method.key))
    padded = (np.append(part[7, ::-1], extra) for part, extra in zip(tables, ([3, 0], [9, 0], [0, 0], [0, 0])))
    assert ciprop.confint_stratified(key, *padded, method.key) == pytest.approx(together[:, 7], rel=1e-9)
    assert (together[1] <= together[2]).all()


def fitted(measure, value, x1, n1, x2, n2):
    """P1 and P2 under the tested value, by plain maximisation."""
    first = {"rd": lambda p: p + value, "rr": lambda p: p * value, "or": lambda p: expit(logit(p) + np.log(value))}
    bounds = {"rd": (max(0, -value), min(1, 1 - value)), "rr": (0, min(1, 1 / value)), "or": (0, 1)}[measure]

    def deviance(p2):
        groups = ((x1, n1, first[measure](p2)), (x2, n2, p2))
        return -sum(xlogy(x, p) + xlogy(n - x, 1 - p) for x, n, p in groups)

    p2 = minimize_scalar(deviance, bounds=bounds, options={"xatol": 1e-12}).x
    return first[measure](p2), p2


@pytest.mark.parametrize("measure", ["rd", "rr", "or"])
def test_a_stratified_score_limit_solves_its_equation(measure):
    for x1, n1, x2, n2 in zip(*random_tables((12, 5), seed=3, most=2.5)):
        value = ciprop.confint_stratified(measure, x1, n1, x2, n2, "mn").lower
        p1, p2 = np.transpose([fitted(measure, value, *stratum) for stratum in zip(x1, n1, x2, n2)])
        w, v1, v2 = n1 * n2 / (n1 + n2), p1 * (1 - p1) / n1, p2 * (1 - p2) / n2
        excess, variance = {
            "rd": (w * (x1 / n1 - x2 / n2 - value), w**2 * (v1 + v2)),
            "rr": (w * (x1 / n1 - value * x2 / n2), w**2 * (v1 + value**2 * v2)),
            "or": (x1 - n1 * p1, 1 / (1 / (n1**2 * v1) + 1 / (n2**2 * v2))),
        }[measure]
        assert excess.sum() / np.sqrt((variance * (n1 + n2) / (n1 + n2 - 1)).sum()) == pytest.approx(Z, rel=1e-5)


SMALL_PAIRS = np.array(list(itertools.product([0, 1, 2, 7, 10**6], repeat=4))[1:], dtype=float).T


@every_method_of(PAIRED)
def test_a_paired_interval_holds_its_estimate_and_stays_in_range(method):
    measure = method.measure
    estimate, lower, upper = ciprop.confint_paired(measure.key, *SMALL_PAIRS, method.key)
    assert ((measure.bottom <= lower) & (lower <= upper) & (upper <= measure.top)).all()
    assert not ((estimate < lower - 1e-12) | (estimate > upper + 1e-12)).any()
    one_sided = ciprop.confint_paired(measure.key, *SMALL_PAIRS, method.key, 0.975, "upper")
    np.testing.assert_allclose(one_sided.upper, upper, rtol=1e-9, atol=1e-13)


def test_a_paired_score_limit_solves_its_equation():
    a, b, c, d = pairs = np.random.default_rng(4).integers(0, 12, (4, 300)) + np.array([[1], [0], [0], [0]])
    n, x1, x2 = a + b + c + d, a + b, a + c
    delta = ciprop.confint_paired("rd", *pairs).lower
    g = b + c - (2 * n - b + c) * delta
    variance = (g + np.sqrt(g**2 + 8 * n * c * delta * (1 - delta))) / 2 + n * delta * (1 - delta)
    np.testing.assert_allclose((b - c - n * delta) / np.sqrt(variance), Z, rtol=1e-9)
    theta = ciprop.confint_paired("rr", *pairs).lower
    root = np.sqrt((x1 - x2 * theta**2) ** 2 + 4 * b * c * theta**2)
    variance = (a + b + c) * theta * (1 - 2 * a * theta / (x1 + x2 * theta**2 + root))
    np.testing.assert_allclose((x1 - theta * x2) / np.sqrt(variance), Z, rtol=1e-9)


def test_a_fraction_of_a_discordant_pair_still_bounds_the_odds_ratio():
    share = 1 / (1 + ciprop.confint_paired("or", 2.5, 0.4, 0.1, 7).upper)
    assert (betainc(0.1, 1.4, share) + betainc(1.1, 0.4, share)) / 2 == pytest.approx(0.025, rel=1e-9)


def test_efficacy_is_one_minus_the_ratio():
    for function, counts in (
        (ciprop.confint_paired, (5, 3, 9, 40)),
        (ciprop.confint_stratified, ([2, 3], 50, [9, 8], 50)),
    ):
        for base, study_type in (("rr", None), ("or", "case-control")):
            estimate, lower, upper = function(base, *counts)
            assert function("ve", *counts, study_type=study_type) == (1 - estimate, 1 - upper, 1 - lower)


def test_levels_broadcast_over_tables_and_not_over_strata():
    counts = ([16, 12], [27, 28], [5, 7], [25, 26])
    found = ciprop.confint_stratified("rd", *counts, confidence=[0.9, 0.95])
    assert found.lower[1] == ciprop.confint_stratified("rd", *counts).lower < found.lower[0]
    assert found.estimate.shape == (2,)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (ciprop.confint_stratified, ([1, 0], [5, 0], [0, 2], [0, 6]), "no stratum has subjects in both"),
        (ciprop.confint_stratified, ([], [], [], []), "no stratum"),
        (ciprop.confint_stratified, ([1, 9], [5, 5], [1, 2], [5, 6]), "x1: got 9"),
        (ciprop.confint_stratified, ([1, 2, 3], [5, 5], [1, 2], [5, 6]), "do not broadcast"),
        (ciprop.confint_stratified, (1, 5, 1, 5, "katz"), "mn or mh"),
        (ciprop.confint_paired, (0, 0, 0, 0), "no pairs"),
        (ciprop.confint_paired, (1, -2, 3, 4), "n10: got -2"),
        (ciprop.confint_paired, (1, 2, 3, 4, "mn"), "score, bonett_price or wald"),
        (ciprop.confint_paired, (1, 2, 3, 4, "all"), "One method"),
    ],
)
def test_bad_input_names_its_cause(function, arguments, cause):
    with pytest.raises(ciprop.InputError, match=cause):
        function("rr", *arguments)
