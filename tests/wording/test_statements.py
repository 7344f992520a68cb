import math
import re
from itertools import product

import pytest

import ciprop
from ciprop._numbers import plain
from ciprop.report.rows import row_of
from ciprop.wording import digits
from ciprop.wording.statement import statement, tally
from ciprop_addin import udfs
from tests.planning import plain as brute_force
from tests.support import INTERVALS, results_of
from tests.wording import statements


@pytest.mark.parametrize(("flags", "kept"), statements.kept(), ids=lambda value: value[:60])
def test_a_statement_reads_as_it_is_kept(flags, kept):
    assert statements.statement_for(flags) == kept


def test_every_kind_of_plan_has_a_whole_statement():
    sizing = [{}, {"n1": 300}, {"n2": 300}, {"r": 2}, {"percent1": 40}]
    given = [{"n1": 200}, {"n1": 200, "n2": 90}, {"n1": 200, "r": 0.5}, {"n": 300, "percent1": 40}]
    plans = [*sizing, *({**sizes, "solve_for": goal} for sizes in given for goal in ("width", "confidence"))]
    for (measure, width), interval, plan in product([("or", 0.7), ("rr", 0.35), ("rd", 0.15)], INTERVALS, plans):
        [result] = results_of(
            measure, p1=0.4, p2=0.5, width=width, interval=interval, dropout=0.1, evaluate=True, **plan
        )
        text, row = statement(result), row_of(result)
        assert {str(row[key]) for key in ("n1", "n2", "n", "n1_enrolled", "n2_enrolled")} <= set(
            re.findall(r"\d+", text.replace(",", ""))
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


@pytest.mark.parametrize(
    "design",
    [
        {"measure": "rd", "p1": 0.3, "p2": 0.3, "equivalence": 0.1},
        {"measure": "rr", "p1": 0.012, "p2": 0.03, "limit": 0.8, "interval": "upper"},
        {"measure": "rd", "p1": 0.5, "p2": 0.5, "width": 0.3},
        {"measure": "rd", "p1": 0.5, "p2": 0.5, "width": 0.3, "n1": 40, "solve_for": "confidence"},
    ],
    ids=["equivalence", "limit", "width", "confidence"],
)
def test_the_chance_is_computed_and_never_guessed(design):
    [result] = results_of(**design)
    chance = brute_force.assurance(design | {"confidence": result.confidence}, result.n1, result.n2)
    assert f" is {digits.chance(chance)}." in statement(result)
    assert "assurance" not in result.row
    for text in (statement(result, with_chance=False), row_of(result).notes):
        assert not re.search(r"half|(chance|power) [^.;]*is \S*\d", text)
    assert ("not a power calculation" in row_of(result).notes) == ("width" not in design)


@pytest.mark.parametrize(("size", "verb", "noted"), [(1000, "misses", "missed"), (1100, "meets", "met")])
def test_given_sizes_are_said_to_meet_or_miss_the_target(size, verb, noted):
    [result] = results_of("ve", effect=0.7, p2=0.02, limit=0.3, n1=size, n2=size)
    assert (result.lower >= 0.3) == (noted == "met")
    assert f"That {verb} the target." in statement(result)
    assert f"the target is {noted} " in row_of(result).notes


@pytest.mark.parametrize(
    ("size", "dropout", "in_each"), [(30, 0.2, 38), (30, 0, 30), (12.5, 0.1, 14), (21, 0.3, 30), (28, 1 - 0.7, 40)]
)
def test_cluster_numbers_add_up(size, dropout, in_each):
    row = ciprop.solve("rd", p1=0.3, p2=0.15, width=0.1, r=2, cluster_size=size, icc=0.05, dropout=dropout)
    first, second = (row[key] * in_each for key in ("clusters1", "clusters2"))
    assert (row.enrol_per_cluster, row.enrol_in_clusters) == (in_each, first + second)
    assert (
        f"enrol {in_each} in each cluster, which makes {first:,} subjects in the treatment group and {second:,} in "
        f"the control group ({first + second:,} in all)."
    ) in row.statement


@pytest.mark.parametrize(
    ("design", "total", "said"),
    [
        ({"power": 0.8, "cluster_size": 2, "icc": 0.5, "dropout": 0.05}, 380, "enrol 2.11 on average in each cluster"),
        ({"power": 0.8, "cluster_cv": 0.4, "dropout": 0.2}, 900, "enrol 37.5 on average in each cluster"),
        ({"n1": 100}, 200, "not whole clusters"),
        ({"n1": 100, "dropout": 0.2}, 250, "not whole clusters"),
        ({"n1": 100, "cluster_size": 12.5}, 200, "enrol 12.5 on average in each cluster"),
        ({"n1": 120, "dropout": 0.2}, 304, "enrol 38 in each cluster"),
        ({"n1": 400, "power": 0.8}, 400 + 10 * 30, "not whole clusters"),
    ],
)
def test_clusters_enrol_no_more_than_is_needed(design, total, said):
    row = ciprop.solve("rd", **{"p1": 0.3, "p2": 0.15, "cluster_size": 30, "icc": 0.05} | design)
    assert (row.enrol_in_clusters, said in row.statement) == (total, True)
    assert ("not whole clusters" in row.notes) == (said == "not whole clusters")


@pytest.mark.parametrize(("n1", "is_too_few"), [(30, True), (90, True), (91, False)])
def test_under_four_clusters_cannot_be_analysed(n1, is_too_few):
    notes = row_of(results_of("rd", p1=0.3, p2=0.15, n1=n1, n2=900, cluster_size=30, icc=0.01)[0]).notes
    assert ("cannot be analysed reliably" in notes, "t quantile" in notes) == (is_too_few, not is_too_few)


@pytest.mark.parametrize(
    ("measure", "target", "floor"),
    [
        ("rd", {"width": 0.1}, r"width has a floor of 2\d\.\d+ percentage points"),
        ("rd", {"half_width": 0.05}, r"margin of error has a floor of 1\d\.\d+ percentage points"),
        ("ve", {"width": 0.1}, r"width has a floor of \d\d\.\d+ percentage points"),
        ("rr", {"relative_precision": 0.1}, r"relative precision has a floor of \d\d\.\d+%"),
        ("rr", {"fold": 1.5}, r"upper limit over the lower has a floor of 2\.\d+"),
        ("rr", {"limit": 0.6, "interval": "upper"}, r"upper limit is at best 0\.8\d"),
        ("rd", {"limit": -0.05}, r"interval is at best -2\d\.\d to -1\.\d percentage points"),
    ],
)
def test_a_floor_is_in_its_targets_own_units(measure, target, floor):
    assert re.search(floor, row_of(results_of(measure, p1=0.1, p2=0.2, n2=50, **target)[0]).notes)


def test_no_statement_has_noise_or_long_digits():
    designs = [brute_force.random_design(seed, [0.003, 0.1, 0.3, 0.85], [3, 40, 300]) for seed in range(120)]
    designs.append({"measure": "rd", "method": "wald", "p1": 0.3, "p2": 0.2, "n1": 100, "confidence": 0.8998217709})
    for design in filter(None, designs):
        # The target is shown as it was typed.
        design |= {name: float(f"{design[name]:.4g}") for name in brute_force.TARGETS if name in design}
        try:
            [result] = results_of(**design)
        except ciprop.InputError:
            continue
        text = statement(result, with_chance=False).replace("89.98217709%", "90%")
        assert not re.search(r"\de-\d|\.0*[1-9]\d{4}|-0\.0+ |None|nan|\binf\b|  |\{", text), text


def test_a_limit_that_is_zero_but_for_rounding_is_shown_as_zero():
    z = 0.1 / (0.37 / 100) ** 0.5
    [result] = results_of("rd", method="wald", p1=0.3, p2=0.2, n1=100, confidence=math.erf(z / 2**0.5))
    assert abs(result.lower) < 1e-14
    assert "from 0.0 to 20.0 percentage points" in statement(result)


def test_prose_in_a_cell_has_a_true_minus_sign():
    settings = [["measure", "rd"], ["p1", 0.85], ["p2", 0.85], ["limit", -0.1]]
    for text in (
        udfs.CI_STATEMENT(settings),
        udfs.CI_SOLVE("statement", settings),
        udfs.CI_TABLE(settings, "summary")[0][1],
    ):
        assert "lies above \N{MINUS SIGN}10 percentage points" in text
        assert "two-sided" in text


def test_our_own_limits_are_not_called_impossible():
    results = results_of("rd", p1=0.4, p2=0.4, width="0.001 0.00001", assurance=0.8)
    beyond_sums, beyond_sizes = map(statement, results)
    assert re.search("ciprop did not compute .* own limit .* N1 = 7375600", beyond_sums)
    assert "unattainable: a group would need more than 1,000,000,000 subjects" in beyond_sizes
    assert tally(results) == "2 scenarios, 1 unattainable, 1 not computed"


@pytest.mark.parametrize(
    ("design", "said"),
    [
        ({"method": "exact"}, "That is Fisher's exact test with the smaller tail doubled."),
        ({"method": "exact", "interval": "lower"}, "That is Fisher's exact test."),
        ({"method": "fm"}, "That is Pearson's chi-square test."),
        ({"method": "fm", "limit": 1.1}, None),
        ({"method": "fm", "deff": 2}, None),
    ],
)
def test_a_test_is_called_by_its_name_only_where_it_is_that_test(design, said):
    statement = ciprop.solve("or", p1=0.35, p2=0.2, power=0.8, **design).statement
    assert said in statement if said else "That is" not in statement
