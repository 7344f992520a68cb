"""Counts with separators, counts that are not whole, and columns that hold something else than their flag says."""

import pytest

from tests.support import INPUTS, counts, sheet_table

ARMS = "--group arm --control usual"


def test_a_thousand_non_events_are_never_one(run):
    ran = run("interval --measure rr --format json", INPUTS / "thousands_in_non_events.csv")
    assert (ran.status, ran.rows[0]["estimate"]) == (2, None)
    assert "row 2, column C: bi: got '1,000'. It can be read two ways, as 1000 or 1" in ran.err


def test_thousands_in_fractions(run):
    ran = run("interval --measure rr --x1 new --x2 usual --format json", INPUTS / "thousands_in_fractions.csv")
    assert counts(ran) == [(8, 18198, 162, 18325), (1234, 12345, 1100, 12000), (8, 18198, 162, 18325)]
    assert (ran.status, {row["notes"] for row in ran.rows}, "'18,198' was read as 18198" in ran.err) == (0, {""}, True)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ('ai,bi,ci,di\n12,"1,000",15,"1,985"', (12, 1012, 15, 2000)),
        ('x1,n1,x2,n2\n"1,000 (20.0%)",5000,15,985', (1000, 5000, 15, 985)),
        ('ai,bi,n1,x2,n2\n12,"1,000",1012,15,985', (12, 1012, 15, 985)),
        ('x1,n1,x2,n2\n12,"1,000",15,985', (12, 1000, 15, 985)),
        ('x1,n1,x2,n2\n"1,234",5000,15,985', (1234, 5000, 15, 985)),
        ("x1;n1;x2;n2\n1.234;5000;15;985", (1234, 5000, 15, 985)),
        ('x1,n1,x2,n2\n"1,000","1,234,567",15,"1,23,456"', (1000, 1234567, 15, 123456)),
        ("x1,n1,x2,n2\n1 000,18\u202f198,15,2'000", (1000, 18198, 15, 2000)),
        ("x1,n1,x2,n2\n12.000,60,15.000,61", (12, 60, 15, 61)),
        ("ai;bi;ci;di\n12,0;1,000;15,0;9,0", (12, 13, 15, 24)),
    ],
)
def test_a_mark_that_the_file_settles(read, text, wanted):
    ran = read(text)
    assert (ran.status, counts(ran), "caution" in ran.err) == (0, [wanted], False)


@pytest.mark.parametrize(
    "text",
    [
        "x1,n1,x2,n2\n1.000,5000,15,985",
        "x1,n1,x2,n2\n12.000,60.000,15.000,61.000",
        "ai;bi;ci;di;rate\n12;1,000;15;985;1,2",
        'ai,bi,ci,di,rate\n12,"1,000",15,985,1.2%',
        "x1,n1,x2,n2\n7.25,60.125,15,61",
        'n11,n10,n01,n00\n"1,000",6,16,80',
    ],
)
def test_a_mark_that_nothing_settles(read, text):
    ran = read(text)
    assert (ran.status, ran.rows[0]["estimate"], "can be read two ways" in ran.err) == (2, None, True)


def test_only_columns_of_counts_settle_a_mark(run):
    ran = run("interval --measure rr --format json", INPUTS / "fraction_beside_a_list.csv")
    assert (ran.status, counts(ran)) == (0, [(1.125, 5000, 2.25, 5000)])


def test_every_kind_of_count_is_read_alike(read, run):
    arms = read('arm,x,y\nnew,12,"1,000"\nusual,15,"1,985"', f"{ARMS} --events x --non-events y")
    assert counts(arms) == [(12, 1012, 15, 2000)]
    assert [read('n11,n10,n01,n00\n"1,000",6,16,"2,345"').rows[0][key] for key in ("n11", "n00")] == [1000, 2345]
    assert "8 of 18198 against 1000 of 18325" in run("interval 8/18,198 1,000/18,325 --measure rr").out


def test_a_size_that_may_be_a_sum_of_weights_is_doubted(read):
    [row] = read("x1,n1,x2,n2\n12,60.125,15,61.375").rows
    assert "'60.125' was read as 60125" in row["notes"]


@pytest.mark.parametrize(
    ("text", "events"),
    [
        ("x1,n1,x2,n2\n1.234,5000,15,985", 1.234),
        ("x1;n1;x2;n2\n1,234;5000;15;985", 1.234),
        ("x1\tn1\tx2\tn2\n1,234\t5000\t15,5\t985", 1.234),
        ("ai,bi,ci,di\n0.5,10.5,3.5,7.5", 0.5),
    ],
)
def test_counts_that_are_not_whole_are_read_and_noted(read, text, events):
    [row] = read(text).rows
    assert (row["x1"], "not whole" in row["notes"]) == (events, True)


def test_percentages_as_events_are_noted_in_a_workbook_too(run):
    flags = f"--measure rr {ARMS} --events 'Response (%)' --size N -o out.xlsx"
    ran = run(f"interval {flags}", INPUTS / "percentages_as_events.csv")
    notes = sheet_table("out.xlsx", "Intervals")[0]["Notes"]
    assert (ran.status, "not whole" in notes, "not whole" in ran.err) == (0, True, True)


def test_non_events_given_as_an_arms_size(run):
    flags = "--measure rr --group Group --control usual --events Event --format json"
    ran = run(f"interval {flags} --size 'No event'", INPUTS / "non_events_as_size.csv")
    caution = "'No event' was read as the whole group. If it holds non-events, use --non-events"
    assert (caution in ran.rows[0]["notes"], caution in ran.err) == (True, True)
    ran = run(f"interval {flags} --non-events 'No event'", INPUTS / "non_events_as_size.csv")
    assert (round(ran.rows[0]["estimate"], 3), "caution" in ran.err) == (0.527, False)


@pytest.mark.parametrize(
    ("headings", "flags", "caution"),
    [
        ("a,b,c", "--events a --size b", "use --non-events"),
        ("Y,N,", "--events Y --size N", "use --non-events"),
        ("Cured,Not cured,", "--events Cured --size 'Not cured'", "use --non-events"),
        ("a,b,c", "--events a --non-events c", "use --size"),
        ("a,,Total", "--events a --non-events Total", "use --size"),
        ("Cured (%),,N", "--events 'Cured (%)' --size N", "if it holds percentages"),
        ("a,b,c", "--events a --size c", ""),
        ("Y,N,Total", "--events Y --non-events N", ""),
        ("n (%),,No. of patients", "--events 'n (%)' --size 'No. of patients'", ""),
    ],
)
def test_a_column_is_doubted_by_its_heading_or_its_sums(read, headings, flags, caution):
    rows = [f"arm,{headings}".split(","), ["new", "14", "46", "60"], ["usual", "27", "34", "61"]]
    text = "\n".join(",".join(cell for cell, heading in zip(row, rows[0]) if heading) for row in rows)
    [row] = read(text, f"{ARMS} {flags}").rows
    assert caution in row["notes"] if caution else not row["notes"]


@pytest.mark.parametrize(
    ("events", "others", "is_doubted"),
    [
        ("Drug events", "Drug total", True),
        ("died", "total_drug", True),
        ("Total hits", "Total", True),
        ("Total hits", "Total misses", False),
    ],
)
def test_a_groups_total_given_as_its_non_events(read, events, others, is_doubted):
    ran = read(f"{events},{others},x2,n2\n12,150,20,148\n", f"--x1 '{events}' --non-events1 '{others}'")
    assert ("was read as non-events" in ran.rows[0]["notes"]) == is_doubted


def test_counts_with_separators_are_advised_on_as_counts(read):
    ran = read('Centre,A died,A all,B died,B all\nX,12,150,20,148\nY,"1,012","12,450","1,260","12,380"\n')
    assert "--x1 and --n1" in ran.err and "--outcome" not in ran.err
