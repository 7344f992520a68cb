"""What several test modules share."""

import csv
from pathlib import Path

import pytest

from ciprop.intervals.methods import METHODS

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
MANUAL = ROOT / "workbook_templates" / "ciprop_workbooks" / "examples" / "manual_examples.csv"
UNDISTRIBUTED = ROOT.parent / "shared" / "reference"
INTERVALS = ("two-sided", "lower", "upper")
EXAMPLE = {"effect": 1.5, "p2": 0.4, "method": "log", "width": 0.5}

every_method = pytest.mark.parametrize(("measure", "method"), [(method.measure.key, method.key) for method in METHODS])


def reference_rows(path):
    if path.parent == UNDISTRIBUTED and not path.exists():
        pytest.skip(f"{path.name} is not distributed with the project")
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows
    return rows


def settings_of(row):
    return {name: value for name, value in row.items() if not name.startswith("want_") and name != "example"}
