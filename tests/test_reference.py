"""Every reference value, through the public functions. Origins are in data/README.md."""

import pytest

import ciprop
from tests.support import DATA, MANUAL, UNDISTRIBUTED, reference_rows, settings_of


def limits_of(row):
    counts = (float(row[name]) for name in ("x1", "n1", "x2", "n2"))
    found = ciprop.confint(row["measure"], *counts, method=row["method"], confidence=row["confidence"])
    return [found.lower, found.upper], [float(row["lower"]), float(row["upper"])]


@pytest.mark.parametrize(("name", "tolerance"), [("hard_intervals.csv", 1e-7), ("ratesci_intervals.csv", 1e-5)])
def test_intervals(name, tolerance):
    for row in reference_rows(DATA / name):
        found, wanted = limits_of(row)
        assert found == pytest.approx(wanted, rel=tolerance, abs=0), row


def test_published_intervals():
    for row in reference_rows(UNDISTRIBUTED / "published_intervals.csv"):
        found, wanted = limits_of(row)
        assert found == pytest.approx(wanted, abs=0.5 * 10 ** -int(row["decimals"])), row


def test_the_manual():
    rows = reference_rows(MANUAL)
    assert len(rows) == 36
    for row in rows:
        found = ciprop.solve(**settings_of(row), dropout=0.2)
        assert (found.n1, found.n2) == (int(row["want_n1"]), int(row["want_n2"])), row
        assert f"{found.width:.3f}" == row["want_width"], row
        assert [f"{limit:.2f}".title() for limit in (found.lower, found.upper)] == [
            row["want_lower"],
            row["want_upper"],
        ]
        assert row["want_n1_enrolled_at_20_percent"] in ("", str(found.n1_enrolled)), row


@pytest.mark.parametrize(
    ("path", "tolerance"),
    [
        (DATA / "planning.csv", {"rel": 1e-7, "abs": 0}),
        (UNDISTRIBUTED / "pass_difference.csv", {"abs": 1e-6}),
    ],
    ids=["planning", "pass_difference"],
)
def test_sizes(path, tolerance):
    for row in reference_rows(path):
        if row["want_n1"] == "unattainable":
            with pytest.raises(ciprop.Unattainable):
                ciprop.solve(**settings_of(row))
            continue
        found = ciprop.solve(**settings_of(row))
        assert (found.n1, found.n2) == (int(row["want_n1"]), int(row["want_n2"])), row
        assert found.width == pytest.approx(float(row["want_width"]), **tolerance), row


def test_assurance_and_coverage():
    for row in reference_rows(DATA / "assurance.csv"):
        found = ciprop.solve(**settings_of(row), evaluate=True)
        wanted = [float(row["want_assurance"]), float(row["want_coverage"])]
        assert [found.assurance, found.coverage] == pytest.approx(wanted, abs=1e-6), row


@pytest.mark.parametrize("name", ["assured_sizes.csv", "fixed_group.csv", "targets.csv", "designs.csv"])
def test_assured_sizes_targets_and_designs(name):
    for row in reference_rows(DATA / name):
        found = ciprop.solve(**settings_of(row))
        wanted = {key.removeprefix("want_"): float(value) for key, value in row.items() if "want_" in key and value}
        assert {key: found[key] for key in wanted} == pytest.approx(wanted, abs=1e-6, rel=0), row
