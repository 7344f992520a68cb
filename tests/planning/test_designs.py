"""Pilots, clusters and costs."""

import re

import numpy as np
import pytest

import ciprop
from tests.planning import plain
from tests.support import EXAMPLE

RD = {"measure": "rd", "method": "wald", "p1": 0.3, "p2": 0.15, "width": 0.1}


@pytest.mark.parametrize(
    "design",
    [
        {"measure": "or", "method": "mn", "fold": 3, "n1": 164, "n2": 164, "pilot_n1": 20, "pilot_n2": 20},
        {"measure": "rr", "method": "katz", "limit": 1.5, "n1": 10_000, "n2": 10_000, "pilot_n1": 60, "pilot_n2": 90},
        {"measure": "rd", "method": "wilson", "width": 0.05, "n1": 2000, "n2": 2200, "pilot_n2": 8},
    ],
    ids=["or", "rr", "rd"],
)
def test_pilot_sums_agree_with_a_simulation(design):
    design, random, draws = design | {"p1": 0.3, "p2": 0.15}, np.random.default_rng(7), 200_000

    def counts(group):
        p, pilot = design[f"p{group}"], design.get(f"pilot_n{group}")
        return random.binomial(
            design[f"n{group}"], random.beta(p * pilot, (1 - p) * pilot, draws) if pilot else p, draws
        )

    simulated = plain.meets(design, counts(1), design["n1"], counts(2), design["n2"]).mean()
    row = ciprop.solve(**design)
    assert 0.1 < row.assurance < 0.9
    assert row.assurance == pytest.approx(simulated, abs=4 * 0.5 / draws**0.5)
    assert row.coverage == ciprop.solve(**design | {"pilot_n1": None, "pilot_n2": None}, evaluate=True).coverage


@pytest.mark.parametrize("seed", range(8))
def test_pilot_sums_equal_plain_sums(seed):
    design = plain.random_design(seed, [0.01, 0.2, 0.5, 0.9], [60, 400], plain.METHODS[1:8] + plain.METHODS[-5:])
    design |= {"pilot_n1": [3, 30][seed % 2], "pilot_n2": [None, 12, 500][seed % 3]}
    row = ciprop.solve(**design)
    assert row.assurance == pytest.approx(plain.assurance(design, row.n1, row.n2), abs=1e-8)


def test_a_huge_pilot_gives_the_ordinary_answer():
    rows = ciprop.plan("or", **EXAMPLE, assurance=0.8, pilot_n1="500 1e5 1e9", pilot_n2="1e9")
    assert rows[0].n1 > rows[1].n1 > rows[2].n1 == 1305


def test_assurance_levels_off_where_the_pilot_leaves_the_effect_in_doubt():
    random = np.random.default_rng(3)
    level = (random.beta(10, 90, 10**6) < random.beta(20, 80, 10**6)).mean()
    with pytest.raises(ciprop.Unattainable, match=r"levels off at .* a larger pilot") as error:
        ciprop.solve("rr", p1=0.1, p2=0.2, limit=1, assurance=0.99, pilot_n1=100, pilot_n2=100)
    assert float(re.search(r"([\d.]+)%", str(error.value))[1]) / 100 == pytest.approx(level, abs=0.001)


def test_a_pilot_has_its_own_size_limit():
    design = {"p1": 0.3, "p2": 0.15, "pilot_n1": 40}
    assert ciprop.solve("rd", n1=12_000, **design).assurance
    row = ciprop.solve("rd", n1=500_000, **design)
    assert (row.assurance, row.coverage > 0.9, "own limit" in row.notes) == (None, True, True)
    assert ciprop.plan("rd", width=0.005, assurance=0.8, **design)[0].notes.startswith("Not computed")


def test_clusters():
    row = ciprop.solve(**RD, cluster_size=30, icc=0.05, dropout=0.1)
    assert (row.deff, row.n1, row.clusters1, row.clusters2, row.n1_enrolled, row.notes) == (
        2.45,
        1271,
        43,
        43,
        1413,
        "",
    )
    assert "t quantile" in ciprop.solve(**RD, cluster_size=100, icc=0.01).notes
    assert ciprop.solve(**RD, deff=1).n1 == ciprop.solve(**RD, cluster_size=5, icc=0).n1 == ciprop.solve(**RD).n1
    evaluated = ciprop.solve(**RD, deff=2, evaluate=True)
    assert (evaluated.assurance, evaluated.coverage, "design effect" in evaluated.notes) == (None, None, True)


def test_a_group_is_worth_at_least_one_subject():
    assert ciprop.solve("rd", p1=0.3, p2=0.2, width=1.99, deff=7.5).n1 == 8


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"deff": 2, "assurance": 0.8}, "independent subjects only"),
        ({"deff": 2, "icc": 0.1}, "deff cannot be given together with icc"),
        ({"deff": 0.9}, "at least 1"),
        ({"cluster_size": 10, "icc": 1.2}, "from 0 to 1"),
        ({"cluster_size": 10, "icc": -0.1}, "from 0 to 1"),
        ({"cluster_size": 10}, "icc is required"),
        ({"icc": 0.1}, "cluster_size is required"),
        ({"deff": 2, "pilot_n1": 30}, "pilot"),
        ({"deff": 5, "n1": 3, "n2": 50}, "from 5 to"),
        ({"deff": 5, "n2": 3}, "from 5 to"),
        ({"cost_ratio": 2, "r": 2}, "r and cost_ratio"),
        ({"cost_ratio": 2, "n1": 50}, "n1 and cost_ratio"),
    ],
)
def test_designs_that_do_not_fit_are_refused(settings, reason):
    with pytest.raises(ciprop.InputError, match=reason):
        ciprop.solve(**RD, **settings)


def fewest_expected(design, n1, n2):
    return np.round(np.minimum(*(n * min(design[p], 1 - design[p]) for n, p in ((n1, "p1"), (n2, "p2")))), 9)


@pytest.mark.parametrize("seed", [*range(39), *range(40, 45)])  # 39 draws no design
def test_no_pair_is_cheaper(seed):
    proportions = [0.15, 0.3, 0.5, 0.8] if seed < 30 else [0.02, 0.05, 0.2, 0.9]
    design = plain.random_design(seed, proportions, [25, 45], allocations=[{}])
    price, deff = [1, 4, 0.5, 2.5, 0.1][seed % 5], [1, 1, 1.5][seed % 3]
    row = ciprop.solve(**design, cost_ratio=price, deff=deff)
    n1, n2 = np.meshgrid(np.arange(2, row.cost / price + 1), np.arange(2, row.cost + 1))
    n1, n2 = (n[np.round(price * n1 + n2, 9) <= row.cost] for n in (n1, n2))
    method = next(one for one in plain.METHODS if (one.measure.key, one.key) == (design["measure"], design["method"]))
    # Growing both groups shows up the pairs that are only falsely narrow.
    for growth in (1, 1.3, 2, 4, 10):
        met = plain.meets_as_planned(design, method, growth * n1 / deff, growth * n2 / deff)
        n1, n2 = n1[met], n2[met]
    equal = ciprop.solve(**design, deff=deff).n1
    if fewest_expected(design, equal, equal) >= deff:
        filled = fewest_expected(design, n1, n2) >= deff
        n1, n2 = n1[filled], n2[filled]
    assert min(zip(np.round(price * n1 + n2, 9), n1 + n2)) == (row.cost, row.n)
    assert row.saving == pytest.approx(1 - row.cost / ((price + 1) * equal))


def test_the_cheapest_groups_expect_one_in_each_cell():
    row = ciprop.solve("rd", method="wilson_cc", p1=0.2, p2=0.05, limit=0.26, cost_ratio=0.5)
    assert (row.n1, row.n2) == (92, 20)


def test_groups_with_a_low_assurance_do_not_shrink_below_one_in_a_cell():
    design = {"measure": "rd", "method": "wilson_cc", "p1": 0.2, "p2": 0.05, "limit": 0.26, "assurance": 0.3}
    assert ciprop.solve(**design, r=20 / 92).n2 < 20
    row = ciprop.solve(**design, cost_ratio=0.5)
    assert (row.n1, row.n2) == (88, 20)
    assert plain.assurance(design, row.n1, row.n2) >= 0.3


@pytest.mark.parametrize("price", [1, 3.7, 0.25])
def test_a_large_design_is_the_cheapest_along_its_frontier(price):
    design = {**RD, "width": 0.01}
    row = ciprop.solve(**design, cost_ratio=price)
    rows = ciprop.plan(**design, n1=range(row.n1 - 1500, row.n1 + 1500))
    assert min((round(price * one.n1 + one.n2, 6), one.n) for one in rows) == (row.cost, row.n)


def test_with_assurance_both_groups_grow_in_the_cheapest_ratio():
    planned, assured = (ciprop.solve(**RD, cost_ratio=4, assurance=level) for level in (None, 0.8))
    by_ratio = ciprop.solve(**RD, r=planned.n2 / planned.n1, assurance=0.8)
    assert (assured.n1, assured.n2, assured.cost) == (by_ratio.n1, by_ratio.n2, 4 * by_ratio.n1 + by_ratio.n2)
    assert assured.saving == pytest.approx(1 - assured.cost / (5 * ciprop.solve(**RD, assurance=0.8).n1))


def test_each_takes_a_series():
    rows = ciprop.plan(**RD, cluster_size="10 20", icc="0.01 to 0.02 by 0.01", cost_ratio="1 4")
    assert len({(row.cost_ratio, row.cluster_size, row.icc) for row in rows}) == 8
    assert rows[-1] == ciprop.solve(**RD, cluster_size=20, icc=0.02, cost_ratio=4)
