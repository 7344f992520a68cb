"""The advice beside a fixed group that is too small, or only just large enough."""

import pytest

import ciprop

MARGIN = {"measure": "rd", "p1": 0.85, "p2": 0.85, "limit": -0.1, "assurance": 0.9}
WIDTH = {"measure": "or", "effect": 1.5, "p2": 0.4, "width": 0.5}


@pytest.mark.parametrize(
    ("design", "fixed", "r"),
    [(MARGIN, {"n1": 120}, 4), (MARGIN, {"n1": 177}, 4), (WIDTH, {"n2": 100}, 0.25), (WIDTH, {"n2": 600}, 0.25)],
)
def test_the_advice_is_the_answer_with_equal_groups_and_with_four_to_one(design, fixed, r):
    [row] = ciprop.plan(**design, **fixed)
    equal, unequal = ciprop.solve(**design), ciprop.solve(**design, r=r)
    assert f"equal groups of {equal.n1}, or N1 = {unequal.n1} with N2 = {unequal.n2}, would do" in row.notes


def test_assurance_names_no_smallest_fixed_group():
    assert "at least" not in ciprop.plan(**MARGIN, n1=120)[0].notes


def test_a_partner_of_up_to_ten_times_gets_no_advice():
    row = ciprop.solve(**MARGIN, n1=200)
    assert (row.n2, row.notes) == (782, "")
