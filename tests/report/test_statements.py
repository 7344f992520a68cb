import re
from itertools import product

import pytest

from ciprop._numbers import plain
from ciprop.wording.statement import statement, tally
from tests.support import EXAMPLE, INTERVALS, results_of


def statement_for(measure="or", **changes):
    return statement(results_of(measure, **{**EXAMPLE, **changes})[0])


def test_the_manuals_example():
    assert statement_for(dropout=0.2, evaluate=True) == (
        "The study needs 1138 evaluable subjects in each group (2276 in total) to obtain a two-sided 95% confidence "
        "interval for the odds ratio that is no wider than 0.5. To allow for a dropout rate of 20%, 1423 subjects in "
        "each group (2846 in total) should be enrolled. This assumes sample proportions of 0.5 in group 1 (treatment) "
        "and 0.4 in group 2 (control), which is an odds ratio of 1.5, and limits computed by the logarithm method "
        "with 1/2 added to each cell. A sample with these proportions gives an interval from 1.270 to 1.770. "
        "As samples vary about these proportions, the study's interval meets this target with probability 49.8% "
        "(assurance) and contains the true odds ratio with probability 95.0% (coverage)."
    )


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        (
            {"interval": "lower", "confidence": 0.975},
            "one-sided lower 97.5% confidence limit for the odds ratio that lies no more than 0.5 below",
        ),
        ({"interval": "upper"}, "no more than 0.5 above the estimate"),
        ({"n1": 2000}, "With group 1 fixed at 2000 subjects"),
        ({"n2": 1234567}, "With group 2 fixed at 1234567 subjects"),
        ({"r": 2}, "allocation ratio (group 2 to group 1) of 2,"),
        ({"percent1": 30}, "With 30% of subjects allocated to group 1"),
        ({"width": None, "fold": 2}, "upper limit at most 2 times its lower"),
        ({"width": None, "limit": 1.2, "interval": "lower"}, "that is at least 1.2"),
        ({"width": None, "limit": 2, "interval": "upper"}, "that is at most 2"),
        ({"width": None, "n1": 1138}, "is expected to be 0.500 wide"),
        ({"width": None, "n1": 2, "method": "fleiss", "p2": 0.1}, "expected to be unbounded"),
        ({"n1": 1138, "solve_for": "confidence"}, "no wider than 0.5 at a confidence level of 95%"),
        ({"assurance": 0.8}, "1305 subjects in each group (2610 in total) to have a probability of at least 80%"),
        ({"n2": 100}, "No sample size gives"),
        ({"n2": 100}, "The target is unattainable: with N2 = 100 the width has a floor"),
        ({"n1": 5, "solve_for": "confidence", "method": "exact"}, "No confidence level gives 5 subjects"),
    ],
)
def test_wording(changes, phrase):
    assert phrase in statement_for(**changes)


def test_every_kind_of_plan_has_a_whole_statement():
    sizing = [{}, {"n1": 300}, {"n2": 300}, {"r": 2}, {"percent1": 40}]
    given = [{"n1": 200}, {"n1": 200, "n2": 90}, {"n1": 200, "r": 0.5}, {"n": 300, "percent1": 40}]
    plans = [*sizing, *({**sizes, "solve_for": goal} for sizes in given for goal in ("width", "confidence"))]
    for (measure, width), interval, plan in product([("or", 0.7), ("rr", 0.35), ("rd", 0.15)], INTERVALS, plans):
        [result] = results_of(
            measure, p1=0.4, p2=0.5, width=width, interval=interval, dropout=0.1, evaluate=True, **plan
        )
        text, row = statement(result), result.row
        assert {str(row[key]) for key in ("n1", "n2", "n", "n1_enrolled", "n2_enrolled")} <= set(
            re.findall(r"\d+", text)
        )
        assert ("two-sided" in text) == (interval == "two-sided")
        assert not re.search(r"None|nan|\binf|  |\{", text)


def test_inputs_are_written_out():
    assert [plain(value) for value in (0.00002, -0.00002, 1234567, 1 / 3, 1e-30)] == [
        "0.00002",
        "-0.00002",
        "1234567",
        "0.333333",
        "1e-30",
    ]


def test_a_limit_without_assurance_is_not_passed_off_as_power():
    design = {"effect": 0.4, "p2": 0.03, "limit": 0.8, "interval": "upper"}
    [plain_size], [assured] = results_of("rr", **design), results_of("rr", **design, assurance=0.8)
    assert (plain_size.n1, assured.n1 > 1240) == (620, True)
    assert re.search("not a power calculation: only about half .* set assurance", statement(plain_size))
    assert "power" in plain_size.row.notes
    assert "power" not in statement(assured)


def test_our_own_limits_are_not_called_impossible():
    results = results_of("rd", p1=0.4, p2=0.4, width="0.001 0.00001", assurance=0.8)
    beyond_sums, beyond_sizes = map(statement, results)
    assert re.match("ciprop did not compute .* own limit .* N1 = 7375600", beyond_sums)
    assert beyond_sizes.startswith("No study of up to 1,000,000,000 subjects a group")
    assert tally(results) == "2 scenarios, 1 unattainable, 1 not computed"


@pytest.mark.parametrize(
    ("measure", "settings", "phrase"),
    [
        ("rd", {"half_width": 0.1}, "has a half-width (margin of error) of at most 0.1."),
        ("rr", {"relative_precision": 0.25}, "has a lower limit no more than 25% below the estimate"),
        ("rr", {"relative_precision": 0.2, "interval": "upper"}, "is at most the estimate divided by 0.8"),
        ("rr", {"limit": 0.9}, "has an upper limit of at most 0.9"),
        ("rr", {"equivalence": 4}, "between the equivalence margins 0.25 and 4"),
        ("ve", {"limit": 0.3}, "vaccine efficacy that has a lower limit of at least 30%"),
        ("ve", {"width": 0.24}, "no wider than 24 percentage points"),
        ("ve", {"width": 0.3, "study_type": "case-control"}, "efficacy of 55.5556% (1 minus the odds ratio)"),
        ("or", {"n1": 50, "r": 3, "study_type": "case-control"}, "50 cases and 150 controls (200 in total)"),
        ("or", {"n1": 50, "study_type": "cohort"}, "risks of 0.1 among the exposed and 0.2 among the unexposed"),
        ("rd", {"n1": 900, "cluster_size": 20, "icc": 0.02}, "45 clusters in each group. The allowance is an approx"),
        ("rd", {"n1": 90, "pilot_n1": 40, "pilot_n2": 60}, "pilot of 40 subjects for group 1 and 60 subjects for"),
        ("rd", {"width": 0.1, "cost_ratio": 4}, "less than with equal groups"),
        ("rr", {"n1": 10**9, "p1": 2e-8, "p2": 0.99999999}, "0.00000002 in group 1 (treatment) and 0.99999999 in"),
    ],
)
def test_wording_of_targets_and_designs(measure, settings, phrase):
    [result] = results_of(measure, **{"p1": 0.1, "p2": 0.2, **settings})
    assert phrase in statement(result)
