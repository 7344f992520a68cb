import re

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import ciprop
from tests.planning.plain import groups
from tests.support import INTERVALS, every_method

proportions = st.sampled_from([0.004, 0.02, 0.1, 0.25, 0.4, 0.5, 0.66, 0.9, 0.985])
designs = st.fixed_dictionaries(
    {
        "p1": proportions,
        "p2": proportions,
        "interval": st.sampled_from(INTERVALS),
        "confidence": st.sampled_from([0.8, 0.9, 0.95, 0.99]),
    }
)
allocations = st.sampled_from(
    [{}, {"n1": 60}, {"n2": 400}, {"r": 0.25}, {"r": 1.1}, {"r": 3}, {"percent1": 35}, {"percent1": 90}]
)


def widths(measure, method, design, n1, n2):
    p1, p2 = design["p1"], design["p2"]
    found = ciprop.confint(measure, n1 * p1, n1, n2 * p2, n2, method, design["confidence"], design["interval"])
    top = found.estimate if design["interval"] == "lower" else found.upper
    return top - (found.estimate if design["interval"] == "upper" else found.lower)


@every_method
@given(design=designs, allocation=allocations, near=st.integers(20, 300))
def test_the_answer_is_the_last_crossing(measure, method, design, allocation, near):
    sizes = [*range(2, 500), *(int(500 * 1.2**step) for step in range(20))]
    n1, n2 = np.array([pair for size in sizes if min(pair := groups(allocation, size)) >= 2], dtype=float).T
    curve = widths(measure, method, design, n1, n2)
    target = curve[near] * (1 + 1e-9)
    met = curve <= target
    assume(1e-6 < target < (np.inf if measure != "rd" else 2) and met[-25:].all())
    last = 0 if met.all() else np.flatnonzero(~met)[-1] + 1
    found = ciprop.solve(measure, method=method, width=target, **design, **allocation)
    assert (found.n1, found.n2) == (n1[last], n2[last])
    assert found.width <= target


@every_method
@given(design=designs, n1=st.integers(2000, 10**5))
def test_width_and_confidence_invert_size(measure, method, design, n1):
    width = ciprop.solve(measure, method=method, n1=n1, **design).width
    assert ciprop.solve(measure, method=method, width=width, **design).n1 == n1
    rest = {name: value for name, value in design.items() if name != "confidence"}
    found = ciprop.solve(measure, method=method, solve_for="confidence", n1=n1, width=width, **rest)
    assert found.confidence == pytest.approx(design["confidence"], abs=1e-9)
    assert found.width <= width


@every_method
def test_sizes_near_a_billion_are_exact(measure, method):
    design = {"p1": 0.002, "p2": 0.001, "method": method}
    width = ciprop.solve(measure, n1=987_654_321, **design).width
    assert ciprop.solve(measure, width=width, **design).n1 == 987_654_321


@every_method
@pytest.mark.parametrize("allocation", [{}, {"n2": 150}, {"percent1": 30}])
def test_a_grid_equals_its_cells(measure, method, allocation):
    shared = {"method": method, "p1": 0.3, **allocation}
    cells = [{"p2": p2, "width": width} for p2 in (0.05, 0.4) for width in (0.02, 0.3, 1.9)]
    grid = ciprop.plan(measure, p2="0.05 0.4", width="0.02 0.3 1.9", **shared)
    assert grid == [ciprop.plan(measure, **cell, **shared)[0] for cell in cells]


def test_a_peak_that_barely_misses_the_target_still_counts():
    design = {"p1": 0.6, "p2": 0.01, "interval": "two-sided", "confidence": 0.95}
    sizes = np.arange(2.0, 1000)
    curve = widths("rr", "walter", design, sizes, sizes)
    found = ciprop.solve("rr", method="walter", width=curve.max() * (1 - 1e-9), **design)
    assert found.n1 == sizes[curve.argmax()] + 1


def test_fleiss_widening_again_is_noted():
    found = ciprop.solve("rr", method="fleiss", interval="lower", p1=0.5, p2=0.98, n1=20, width=0.1)
    assert (
        found.width
        <= 0.1
        < ciprop.solve("rr", method="fleiss", interval="lower", p1=0.5, p2=0.98, n1=20, n2=10**6).width
    )
    assert "widens again" in found.notes


def test_unattainable_gives_the_floor_and_the_group_that_would_do():
    design = {"effect": 1.5, "p2": 0.4, "method": "log", "width": 0.5}
    [row] = ciprop.plan("or", n2=100, dropout=0.1, **design)
    assert (row.n1, row.n2, row.n, row.width, row.n_enrolled) == (None,) * 5
    assert f"floor of {ciprop.solve('or', n1=10**9, n2=100, **design).width:.4g}" in row.notes
    needed = int(re.search(r"must be at least (\d+)", row.notes)[1])
    assert ciprop.solve("or", n2=needed, **design).n2 == needed
    with pytest.raises(ciprop.Unattainable, match=f"N2 must be at least {needed}"):
        ciprop.solve("or", n2=needed - 1, **design)


def test_more_than_a_billion_is_unattainable_even_if_tiny_sizes_seem_to_do():
    with pytest.raises(ciprop.Unattainable, match="more than 1,000,000,000"):
        ciprop.solve("rr", method="walter", p1=0.6, p2=0.0001, width=20)


def test_confidence_beyond_either_end_is_said():
    design = {"solve_for": "confidence", "effect": 1.5, "p2": 0.4, "method": "exact"}
    with pytest.raises(ciprop.Unattainable, match="every confidence level"):
        ciprop.solve("or", n1=20, width=0.1, **design)
    assert "every confidence level" in ciprop.solve("or", n1=10**5, width=1, **design).notes


def test_a_fixed_group_that_leaves_the_interval_unbounded_has_no_floor():
    [row] = ciprop.plan("or", method="fleiss", p1=0.999, p2=0.9, n1=40, width=1)
    assert "with N1 = 40 the width is always infinite" in row.notes
