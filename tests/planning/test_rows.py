import pickle

import pandas as pd
import pytest

import ciprop
from tests.support import EXAMPLE

COLUMNS = "measure method interval confidence n1 n2 n target_width width p1 p2 effect lower upper notes"
DROPOUT = "dropout n1_enrolled n2_enrolled n_enrolled dropouts1 dropouts2 dropouts"


def test_rows_make_a_data_frame_with_the_public_columns():
    assert " ".join(pd.DataFrame(ciprop.plan("or", **EXAMPLE))) == COLUMNS
    assert " ".join(pd.DataFrame(ciprop.plan("or", **EXAMPLE, dropout=0.2))) == f"{COLUMNS} {DROPOUT}"


def test_a_row_can_be_pickled():
    row = ciprop.solve("or", **EXAMPLE)
    assert pickle.loads(pickle.dumps(row)).n1 == 1138


def test_rows_come_in_the_documented_order():
    rows = ciprop.plan("or", width="1 2", dropout="0 0.1", r="1 2", effect="2 3", p2="0.1 0.2", confidence="0.9 0.95")
    keys = [(row.confidence, row.p2, row.effect, row.n2 // row.n1, row.dropout, row.target_width) for row in rows]
    assert keys == sorted(set(keys))
    assert len(keys) == 64


def test_decimal_inputs_are_exact():
    row = ciprop.solve("rr", n1=50, r=1.1, effect=1.1, p2=0.1)
    assert (row.n2, row.p1) == (55, 0.11)
    assert ciprop.solve("or", n1=21, effect=2, p2=0.4, dropout=0.3).n1_enrolled == 30
    assert ciprop.solve("or", n=250, percent1=64.6, effect=2, p2=0.4).n1 == 162
    assert ciprop.solve("rd", n1=50, effect=-0.2999, p2=0.3).p1 == 0.0001


def test_dropout_is_added_group_by_group():
    row = ciprop.solve("or", n1=10, n2=25, effect=2, p2=0.4, dropout=0.15)
    assert [row[key] for key in DROPOUT.split()] == [0.15, 12, 30, 42, 2, 5, 7]


def test_a_fold_target():
    row = ciprop.solve("rr", fold=2, effect=1.5, p2=0.2)
    before = ciprop.solve("rr", n1=row.n1 - 1, effect=1.5, p2=0.2)
    assert row.fold == row.upper / row.lower <= row.target_fold == 2 < before.upper / before.lower


@pytest.mark.parametrize(("measure", "interval", "effect", "limit"), [("or", "lower", 3, 2), ("rd", "upper", -0.1, 0)])
def test_a_limit_target_is_a_distance(measure, interval, effect, limit):
    design = {"interval": interval, "effect": effect, "p2": 0.3}
    row = ciprop.solve(measure, limit=limit, **design)
    assert row.n1 == ciprop.solve(measure, width=abs(effect - limit), **design).n1
    assert (row.target_limit, row.target_width) == (limit, abs(effect - limit))


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"n1": 20, "method": "mn"}, "under 5"),
        ({"n1": 20, "method": "simple"}, "negative"),
        ({"n1": 2, "method": "log", "confidence": 0.5, "effect": 100}, "leaves out the planned effect"),
        ({"n": 5000, "percent1": 0.5}, "percent1 0.5 is read as 0.5%"),
        ({"n1": 500, "confidence": 0.05}, "not as alpha"),
        ({"width": 1e9, "method": "mh"}, "every size meets"),
    ],
)
def test_notes(settings, note):
    assert note in ciprop.solve("or", **{"effect": 2, "p2": 0.1, **settings}).notes


def test_an_ordinary_row_has_no_note():
    assert ciprop.solve("or", **EXAMPLE).notes == ""
    assert ciprop.solve("or", n1=20, effect=2, p2=0.1, method="exact").notes == ""
