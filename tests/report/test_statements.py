import re
from itertools import product

import pytest

from ciprop._numbers import plain
from ciprop.report.statements import statement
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
