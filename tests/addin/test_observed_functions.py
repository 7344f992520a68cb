"""CI_PAIRED and CI_STRATIFIED on ranges."""

import pytest

import ciprop
from ciprop_addin import udfs

STRATA = ([16, 12], [27, 28], [5, 7], [25, 26])


def columns(*ranges):
    return [[[cell] for cell in cells] for cells in ranges]


def test_strata_run_down_or_across_and_spare_rows_are_passed_over():
    wanted = [list(ciprop.confint_stratified("or", *STRATA))]
    assert udfs.CI_STRATIFIED("Odds Ratio", *columns(*STRATA)) == wanted
    assert udfs.CI_STRATIFIED("or", *([[*cells, None]] for cells in STRATA)) == wanted


def test_a_range_of_methods_gives_a_row_for_each():
    found = udfs.CI_STRATIFIED("rd", *columns(*STRATA), [["mn"], ["mh"]], "90%")
    assert found == [list(ciprop.confint_stratified("rd", *STRATA, method, 0.9)) for method in ("mn", "mh")]


@pytest.mark.parametrize(
    ("first", "cause"),
    [
        ([16], "x1 has 1, n1 has 2"),
        ([16, None], "stratum 2, x1: got a blank"),
        (["#N/A", 12], "stratum 1, x1: got #N/A"),
        ([16, 30], "x1: got 30"),
    ],
)
def test_bad_strata_show_their_cause(first, cause):
    assert cause in udfs.CI_STRATIFIED("rr", *columns(first, *STRATA[1:]))


def test_ranges_of_pairs_give_a_row_for_each_table():
    found = udfs.CI_PAIRED("or", *columns([7, 3], [25, 5], [2, 0], [68, 9]))
    assert found[0] == list(ciprop.confint_paired("or", 7, 25, 2, 68))
    assert found[1][::2] == ["Inf", "Inf"]
