"""Which rows are counted: --where, and the rows that a spreadsheet hides."""

import re

import pytest

from tests.support import INPUTS, counts

SUBJECTS = "--group arm --control usual --outcome y --event Yes"
THREE_ARMS = "arm,y,set\nlow,Yes,Y\nlow,No,\nhigh,Yes,Y\nhigh,No,Y\nhigh,No,\nusual,Yes,Y\nusual,No,Y\nusual,Yes,\n"


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_hidden_rows_are_counted_and_that_is_said(run, suffix):
    command, path = f"interval --measure rr --format json {SUBJECTS}", INPUTS / f"filtered_rows.{suffix}"
    ran = run(command, path)
    assert (ran.status, counts(ran)) == (0, [(1, 3, 2, 3)])
    assert all("2 hidden rows of the sheet were counted" in text for text in (ran.err, ran.rows[0]["notes"]))
    ran = run(f"{command} --where pp=Y", path)
    assert (counts(ran), ran.rows[0]["notes"], "picked 4 of 6 rows" in ran.err) == ([(1, 2, 1, 2)], "", True)


@pytest.mark.parametrize(
    ("where", "wanted"),
    [
        ("--where arm=HIGH --where arm=usual", [(1, 3, 2, 3)]),
        ("--where arm=high --where arm=usual --where SET=Y", [(1, 2, 1, 2)]),
        ("--where set=blank", [(0, 1, 1, 1), (0, 1, 1, 1)]),
        ("--where arm!=LOW", [(1, 3, 2, 3)]),
        ("--where arm!=low --where set!=blank", [(1, 2, 1, 2)]),
        ("--where arm=low --where arm=high --where arm=usual --where arm!=low", [(1, 3, 2, 3)]),
        ("--where set=", [(0, 1, 1, 1), (0, 1, 1, 1)]),
    ],
)
def test_a_row_needs_one_of_the_values_of_each_column(read, where, wanted):
    assert counts(read(THREE_ARMS, f"{SUBJECTS} {where}")) == wanted


def test_rows_of_every_shape_can_be_picked(read):
    assert counts(read("age,x1,n1,x2,n2\n<65,1,9,2,9\n>=65,3,9,4,9\n", "--where 'age=>=65'")) == [(3, 9, 4, 9)]
    arms = "t,arm,x,n\n1,new,1,9\n1,usual,2,9\n2.0,new,3,9\n2,usual,4,9\n"
    assert counts(read(arms, "--group arm --control usual --events x --size n --where t=2")) == [(3, 9, 4, 9)]
    assert [row["n11"] for row in read("t,n11,n10,n01,n00\nA,1,2,3,4\nB,5,6,7,8\n", "--where t=B").rows] == [5]


def test_a_code_in_another_case_is_not_left_out_in_silence(read):
    ran = read(THREE_ARMS + "usual,No,y\n", f"{SUBJECTS} --where set=Y")
    assert "--where left out 'y'" in ran.rows[0]["notes"]


@pytest.mark.parametrize(
    ("more", "where", "cause"),
    [
        ("", "set=N", "got 'N', but 'set' holds 'Y' and blank"),
        ("", "set=Y --where set=N", "got 'N'"),
        ("", "pp=Y", r"no column 'pp' \(--where\)"),
        ("", "set", "takes COLUMN=VALUE"),
        ("", "'set!=N'", "got 'N', but 'set' holds"),
        ("", "'y>=1'", "takes COLUMN=VALUE"),
        ("none,No,N\n", "set=N --where arm=low", "no row meets every --where"),
        ("usual,No,really,Y\n", "set=Y", "row 10: it has more cells"),
    ],
)
def test_a_condition_that_cannot_be_meant_is_refused(read, more, where, cause):
    ran = read(THREE_ARMS + more, f"{SUBJECTS} --where {where}")
    assert (ran.status, ran.out) == (2, "")
    assert re.search(cause, ran.err)
