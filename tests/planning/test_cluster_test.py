"""A cluster trial's power by a t test, and plans that get a reason in place of a statement."""

import math
import re

import pytest
from openpyxl import load_workbook
from scipy import stats

import ciprop
from ciprop_addin import udfs
from tests.support import DATA, reference_rows, settings_of, sheet_table

TRIAL = {"measure": "rd", "p1": 0.3, "p2": 0.15, "cluster_size": 50, "icc": 0.01}
FLAGS = "--measure rd --p1 0.3 --p2 0.15 --power 0.8 --icc 0.01"


@pytest.mark.parametrize("row", reference_rows(DATA / "cluster_power.csv"))
def test_the_reference(row):
    found = ciprop.solve(**settings_of(row))
    for key in ("n1", "clusters1", "clusters1_enrolled", "clusters2_enrolled"):
        assert found[key] == int(row[f"want_{key}"])
    assert found.cluster_power == pytest.approx(float(row["want_cluster_power"]), abs=1e-5)
    assert found.enrol_in_clusters == (found.clusters1_enrolled + found.clusters2_enrolled) * found.cluster_size
    assert list(found)[-3:] == ["clusters1_enrolled", "clusters2_enrolled", "cluster_power"]


def by_t_test(design, n1, n2):
    row = ciprop.solve(**design, n1=n1, n2=n2, solve_for="power")
    df, by_design_effect = row.clusters1 + row.clusters2 - 2, row.get("approximate_power", row.assurance)
    shift = stats.norm.isf(0.025) + stats.norm.ppf(min(by_design_effect, 0.9999))
    assert row.cluster_power == pytest.approx(stats.nct.sf(stats.t.isf(0.025, df), df, shift), abs=1e-8)
    return row.cluster_power


@pytest.mark.parametrize("more", [{}, {"approximation": "corrected"}, {"measure": "ve", "p1": 0.05}])
@pytest.mark.parametrize("sizes", [(100, 100), (170, 420), (2000, 2000)])
def test_given_sizes_keep_their_clusters(more, sizes):
    assert 0 < by_t_test(TRIAL | more, *sizes) < 1


@pytest.mark.parametrize(
    ("allocation", "one_fewer"),
    [
        ({"n1": 100}, lambda k1, k2: (k1, k2 - 1)),
        ({"n2": 150}, lambda k1, k2: (k1 - 1, k2)),
        ({"percent1": 40}, lambda k1, k2: (k1 - 1, math.ceil(1.5 * (k1 - 1)))),
    ],
)
def test_one_cluster_fewer_is_too_few(allocation, one_fewer):
    row = ciprop.solve(**TRIAL, power=0.8, **allocation)
    clusters = row.clusters1_enrolled, row.clusters2_enrolled
    assert by_t_test(TRIAL, *(50 * count for count in clusters)) == row.cluster_power >= 0.8
    assert by_t_test(TRIAL, *(50 * count for count in one_fewer(*clusters))) < 0.8
    assert all(row[name] == 50 * row[f"clusters{name[1]}_enrolled"] for name in allocation.keys() & {"n1", "n2"})


def test_a_fixed_group_may_need_hundreds_of_clusters_beside_it():
    design = TRIAL | {"approximation": "pooled"}
    row = ciprop.solve(**design, n1=100, power=0.875)
    assert row.clusters2_enrolled > row.clusters2 + 200
    assert row.cluster_power >= 0.875 > by_t_test(design, 100, 50 * (row.clusters2_enrolled - 1))


def test_one_cluster_in_a_group_has_no_power_and_no_statement():
    given = ciprop.solve(**TRIAL, n1=50, n2=500, solve_for="power")
    fixed = ciprop.solve(**TRIAL | {"cluster_size": 200, "icc": 0.001}, n1=200, power=0.8)
    assert (given.cluster_power, fixed.cluster_power, fixed.clusters2_enrolled, fixed.enrol_in_clusters) == (None,) * 4
    assert "cannot be analysed" in given.statement and "unattainable" in fixed.statement
    assert not re.search(r"\d%", given.statement + fixed.statement)


def test_a_width_and_a_bare_design_effect_get_no_t_test():
    width, bare = ciprop.solve(**TRIAL, width=0.2), ciprop.solve("rd", p1=0.3, p2=0.15, deff=1.49, power=0.8)
    assert ("cluster_power" in width | bare, "t test" in width.statement + bare.statement) == (False, False)


def test_what_a_person_reads_leads_with_the_t_test(run):
    out = " ".join(run(f"plan {FLAGS} --cluster-size 50").out.split())
    assert out.startswith(
        "5 clusters in each group Enrol 5 + 5 clusters of 50: 250 in each group, 500 in all Power: about 83%"
    )
    assert "by a t test on the clusters, with 8 degrees" in out and "about 80%" not in out
    run(f"workbook {FLAGS} --cluster-size '30 50' -o plan.xlsx")
    rows = [[cell for cell in row if cell] for row in load_workbook("plan.xlsx")["Overview"].values]
    assert ["Answer", "5 to 7 clusters in each group, over 2 scenarios. Enrol 420 to 500 subjects in all."] in rows
    assert [2, 50, 5, 5, 500, pytest.approx(0.8292, abs=1e-4)] in rows


def test_a_detectable_effect_is_stated_with_the_t_tests_power():
    row = ciprop.solve(**TRIAL | {"p1": None}, n1=200, power=0.8, direction="higher", solve_for="effect")
    assert row.cluster_power == by_t_test(TRIAL | {"p1": row.p1}, 200, 200) < 0.7
    assert "power about 64%" in row.notes and "needs a risk difference of 17.2 percentage points" in row.notes
    assert "with about 80% power is a risk difference of 17.2 percentage points" in row.statement
    assert by_t_test(TRIAL | {"p1": 0.3215}, 200, 200) < 0.8 < by_t_test(TRIAL | {"p1": 0.3225}, 200, 200)


def test_two_clusters_may_detect_nothing_with_the_wanted_power():
    row = ciprop.solve(**TRIAL | {"p1": None}, n1=100, power=0.9, direction="higher", solve_for="effect")
    assert "no effect has the wanted power" in row.notes and "90%" not in row.statement


@pytest.mark.parametrize("aim", ["--power 0.8", "--width 0.2"])
def test_a_workbook_gives_one_number_to_enrol(run, aim):
    flags = f"--measure rd --p1 0.3 --p2 0.15 {aim} --cluster-size 30 --icc 0.05 --dropout 10%"
    [row] = run(f"plan {flags} --format json").rows
    assert row["n_enrolled"] < row["enrol_in_clusters"]
    for kind in ("", "--live"):
        run(f"workbook {flags} {kind} -o plan.xlsx --force")
        assert sheet_table("plan.xlsx", "Dropout")[0]["N Enrolled"] == row["enrol_in_clusters"]
    calculator = {cells[0]: cells[1] for cells in load_workbook("plan.xlsx", data_only=True)["Calculator"].values}
    assert [value for label, value in calculator.items() if "Enrol" in str(label)][:1] == [row["enrol_in_clusters"]]


@pytest.mark.parametrize(("n1", "is_stated"), [(150, False), (151, True)])
def test_a_width_with_under_four_clusters_gets_no_statement(n1, is_stated):
    statement = ciprop.solve(**TRIAL, n1=n1).statement
    assert (statement.startswith("We assume"), "cannot be analysed" in statement) == (is_stated, not is_stated)


@pytest.mark.parametrize("direction", ["higher", "lower"])
@pytest.mark.parametrize(
    ("margin", "is_stated"), [(0.1, False), (0.25, False), (0.26, True), (4.9, True), (5, False), (150, False)]
)
def test_an_unlikely_margin_gets_no_statement_unless_it_is_a_limit(margin, is_stated, direction):
    design = {"measure": "rr", "p1": 0.1, "p2": 0.1, "power": 0.8, "direction": direction}
    row = ciprop.solve(**design, noninferiority=margin)
    assert (row.statement.startswith("We assume"), "state it as limit" in row.statement) == (is_stated, not is_stated)
    on_purpose = ciprop.solve(**design, limit=row.target_limit)
    assert (on_purpose.n1, on_purpose.statement[:9]) == (row.n1, "We assume")


def test_a_cell_can_ask_for_the_t_tests_figures():
    named = [part for pair in TRIAL.items() for part in pair]
    assert udfs.CI_SOLVE("clusters1_enrolled", *named, "power", 0.8) == 5
    assert udfs.CI_SOLVE("cluster_power", *named, "n1", 250) == pytest.approx(0.82924, abs=1e-5)
