"""Files with a row for each subject, pair or frequency: what is counted, what stops the count, and what is doubted."""

import random
import re
from itertools import product
from pathlib import Path

import pytest

import ciprop
from tests.support import INPUTS, counts, limits

GROUPS, CDISC = "--group arm --control usual", "--group TRT01P --control Placebo"
SUBJECTS = f"{GROUPS} --outcome y --event yes"
PAIRS = "--paired --first before --second after --event yes"
ENDPOINTS_APART = ("--by endpoint", "--where endpoint=death")
CELLS = list(product(("new", "usual"), ("yes", "no")))


@pytest.fixture
def given(run):
    return lambda name, flags: run(f"interval --format json {flags}", INPUTS / name)


def rounded(row):
    return [round(limit, 4) for limit in limits(row)]


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def with_outcomes(*values):
    return table("arm,y", product(("new", "usual"), values))


@pytest.mark.parametrize("strata", ["", "--strata site"])
def test_a_table_of_frequencies_is_not_counted_as_subjects(refused, strata):
    flags = f"--measure or {GROUPS} --outcome healed --event yes {strata}"
    assert re.search("stands once.* --frequency Freq", refused(f"interval {flags}", INPUTS / "frequency_rows.csv"))


def test_frequencies_are_summed_over_other_columns(given):
    flags = f"--measure or {GROUPS} --outcome healed --event yes --frequency Freq"
    ran = given("frequency_rows.csv", f"{flags} --strata site")
    assert (ran.status, rounded(ran.rows[-1]), ran.rows[-1]["notes"]) == (0, [2.7139, 1.4892, 4.9459], "")
    assert counts(given("frequency_rows.csv", flags)) == [(53, 92, 31, 93)]


FOUR_SITES = [(site, *cell, 3 + 7 * at % 11) for at, (site, cell) in enumerate(product((1, 2, 3, 4), CELLS))]


@pytest.mark.parametrize(
    "text",
    [
        table("site,arm,y,lukumäärä", FOUR_SITES),
        table(",site,arm,y,wt", [(at, *row) for at, row in enumerate(FOUR_SITES, 1)]),
        table("id,site,arm,y,COUNT,PERCENT", [(at, *row, row[-1] / 1.3) for at, row in enumerate(FOUR_SITES, 1)]),
        table("name,site,arm,y,n", [(f"Site {row[0]}", *row) for row in FOUR_SITES if row[-1] > 5]),
    ],
    ids=["any heading", "row names", "a percentage", "no empty cells"],
)
def test_a_table_of_frequencies_is_known_by_its_shape(read, text):
    ran = read(text, SUBJECTS)
    assert (ran.status, ran.out, "add --frequency" in ran.err) == (2, "", True)


def subjects(header, more, rows=40):
    draw = random.Random(1)
    return table(f"arm,y,{header}", [(*draw.choice(CELLS), *more(at, draw)) for at in range(1, rows + 1)])


@pytest.mark.parametrize(
    "text",
    [
        subjects("weight", lambda at, draw: [draw.randint(50, 99)]),
        subjects("sex,race,wt,visits", lambda at, draw: [at % 2, draw.randint(1, 3), 50 + at, draw.randint(0, 6)]),
        subjects("n", lambda at, draw: [at]),
        subjects("Freq", lambda at, draw: [1]),
        subjects("id,T,N", lambda at, draw: [at, draw.randint(1, 4), draw.randint(0, 3)]),
        subjects("STUDYID,SUBJID,USUBJID", lambda at, draw: ["S1", at % 20, f"S1-{at}"]),
        subjects("Subject", lambda at, draw: [draw.choice(["Maths", "Art", "Music"])]),
        table("id,arm,y,weight", [(at, *cell, 60 + 3 * at) for at, cell in enumerate(CELLS, 1)]),
        table("arm,y,weight (kg)", [(*cell, 60 + 3 * at) for at, cell in enumerate(CELLS)]),
        table(
            "set,arm,y,parity",
            [(at // 2, ("new", "usual")[at % 2], ("yes", "no")[at % 3 > 0], at % 5) for at in range(40)],
        ),
    ],
    ids=range(10),
)
def test_subjects_are_neither_stopped_nor_doubted(read, text):
    ran = read(text, SUBJECTS)
    [(_, n1, _, n2)] = counts(ran)
    assert (ran.status, n1 + n2, ran.rows[0]["notes"]) == (0, text.count("\n"), "")


def test_a_heading_alone_gives_a_caution(read):
    ran = read(subjects("Freq", lambda at, draw: [draw.randint(1, 9)]), SUBJECTS)
    assert (ran.status, "add --frequency Freq" in ran.rows[0]["notes"]) == (0, True)


@pytest.mark.parametrize("total", ["Sum", "Yhteensä", ""])
def test_the_margins_of_a_table_of_frequencies_are_left_out(read, total):
    def subjects_in(*wanted):
        return sum(row[-1] for row in FOUR_SITES if all(one in (own, "Sum", total) for one, own in zip(wanted, row)))

    kinds = product((1, 2, 3, 4, total), ("new", "usual", "Sum"), ("yes", "no", "Sum"))
    ran = read(table("site,arm,y,n", [(*kind, subjects_in(*kind)) for kind in kinds]), f"{SUBJECTS} --frequency n")
    assert counts(ran) == counts(read(table("site,arm,y,n", FOUR_SITES), f"{SUBJECTS} --frequency n"))
    assert len(re.findall("left out, as (?:a )?total", ran.err)) == 3


def test_a_site_of_twice_the_size_is_no_margin_and_a_near_margin_is_doubted(read):
    for name, last in (("C", 31), ("Total", 30)):
        sites = {"A": (3, 17, 6, 14), "B": (2, 18, 3, 17), name: (5, 35, 9, last)}
        text = table("site,arm,y,n", [(site, *cell, n) for site, row in sites.items() for cell, n in zip(CELLS, row)])
        ran = read(text, f"{SUBJECTS} --frequency n")
        assert (counts(ran), f"add --where 'site!={name}'" in ran.rows[0]["notes"]) == ([(10, 80, 18, 49 + last)], True)


def test_frequencies_of_two_endpoints_are_summed_and_that_is_said(given):
    name, flags = "frequencies_of_two_endpoints.csv", "--measure rr --group arm --control placebo --outcome y --event 1"
    ran = given(name, f"{flags} --frequency Freq")
    assert (counts(ran), "summed over 'endpoint'" in ran.err) == ([(13, 100, 23, 100)], True)
    assert all("summed" not in given(name, f"{flags} --frequency Freq {more}").err for more in ENDPOINTS_APART)


@pytest.mark.parametrize("names", ["Total,,", "Total,Total,Total"])
def test_so_is_a_grand_total_at_its_foot(read, names):
    text, flags = table("site,arm,y,n", FOUR_SITES), f"{SUBJECTS} --frequency n"
    ran = read(f"{text}\n{names},{sum(row[-1] for row in FOUR_SITES)}", flags)
    assert (ran.rows, "as totals of other rows" in ran.err) == (read(text, flags).rows, True)


@pytest.mark.parametrize(
    ("cell", "status", "said"),
    [
        ('"1,234"', 0, "events 1,237"),
        ("2.5", 0, "frequencies are not whole"),
        ('"1,000"', 2, "row 2, column C: n: got '1,000'. It can be read two ways"),
        ("", 2, "row 2, column C: n: got a blank"),
        ("-3", 2, "row 2, column C: n: got -3"),
    ],
)
def test_a_frequency_is_read_as_any_count_is(read, cell, status, said):
    ran = read(f"arm,y,n\nnew,yes,{cell}\nnew,no,7\nusual,yes,3\nusual,no,9\nNA,NA,0\n", f"{SUBJECTS} --frequency n")
    assert (ran.status, said in ran.err, "left out" in ran.err) == (status, True, False)


def test_a_flag_that_is_y_or_blank(given):
    flags = f"--measure rd --method wald {CDISC} --outcome STOPFL --event Y"
    ran = given("flag_y_or_blank.csv", flags)
    assert (ran.status, ran.out, "add --non-event blank" in ran.err) == (2, "", True)
    assert rounded(given("flag_y_or_blank.csv", f"{flags} --non-event blank").rows[0]) == [0.35, 0.0954, 0.6046]


def test_plus_and_minus(given):
    flags = f"--measure rr {GROUPS} --outcome y --event +"
    ran = given("plus_and_minus.csv", flags)
    assert (ran.status, ran.out, "add --non-event -" in ran.err) == (2, "", True)
    assert counts(given("plus_and_minus.csv", f"{flags} --non-event -")) == [(2, 5, 1, 5)]


def test_missing_as_99(given):
    flags = f"--measure rr {GROUPS} --outcome y --event 1"
    assert "non-events include '-99', '9' and '99'" in given("missing_as_99.csv", flags).rows[0]["notes"]
    ran = given("missing_as_99.csv", f"{flags} --non-event 0")
    assert (counts(ran), "3 ('9', '99' and '-99')" in ran.err, "caution" in ran.err) == ([(1, 2, 1, 3)], True, False)


@pytest.mark.parametrize(
    ("values", "flags", "caution"),
    [
        (["yes", "no", "Unknown"], "", "include 'Unknown'"),
        (["yes", "no", "Y"], "", "'Y', counted as no event, may be another spelling"),
        (["yes", "no", "yse", "yes (late)"], "", "'yse' and 'yes (late)', counted"),
        (["yes", "no", "1"], "--non-event no", "'1', left out, may be another spelling"),
        (["+", "±", "-"], "", "'-' was left out as missing"),
        (["yes", "no", "Unknown"], "--non-event no --non-event unknown", ""),
        (["yes"], "", ""),
        (range(11), "", ""),
        (["Responder", "Non-responder"], "", ""),
        (["III", "II", "IIIa", "IV"], "", ""),
        (["Grade 3", "Grade 2", "None"], "", ""),
        (["CR", "PR", "SD", "PD"], "", ""),
    ],
)
def test_which_values_are_doubted(read, values, flags, caution):
    ran = read(with_outcomes(*values), f"{GROUPS} --outcome y --event '{values[0]}' {flags}")
    assert caution in ran.rows[0]["notes"] if caution else "caution" not in ran.err


def test_one_endpoint_without_non_events_is_doubted(read):
    text = table("e,arm,y", [*(("A", *cell) for cell in CELLS), *product("B", ("new", "usual"), ("yes", ""))])
    assert ["no non-events" in row["notes"] for row in read(text, f"{SUBJECTS} --by e").rows] == [False, True]


def test_several_rows_for_a_subject(given):
    name, flags = "several_rows_a_subject.csv", f"--measure rd {CDISC} --outcome AVALC --event Y"
    assert "'USUBJID' repeats within this comparison" in given(name, flags).rows[0]["notes"]
    ran = given(name, f"{flags} --where PARAMCD=RSP")
    assert (counts(ran), ran.rows[0]["notes"]) == ([(6, 12, 2, 12)], "")
    assert "repeats" not in given(name, f"{flags} --by PARAMCD").err
    doubted = ["across the strata" in row["notes"] for row in given(name, f"{flags} --strata PARAMCD").rows]
    assert doubted == [False, False, True]


def test_the_same_subjects_in_both_groups_are_doubted_unless_they_are_the_strata(read):
    text = table("patient,arm,y", [(at // 2, ("new", "usual")[at % 2], ("yes", "no")[at % 3 > 0]) for at in range(12)])
    assert "use --paired" in read(text, SUBJECTS).rows[0]["notes"]
    assert "repeats" not in read(text, f"{SUBJECTS} --strata patient").err


def test_codes_for_missing_as_groups(given):
    ran = given("missing_codes_as_groups.csv", f"--measure rr {GROUPS} --outcome y --event Yes")
    doubted = [(row["arm"], "often means missing" in row["notes"]) for row in ran.rows]
    assert (ran.status, doubted) == (0, [("new", False), (".", True), ("NULL", True)])


def test_a_group_called_na_is_not_dropped_unseen(read):
    text = with_outcomes("yes", "no") + "\nNA,yes\nNA,no"
    [row] = read(text, SUBJECTS).rows
    assert "2 left out because 'arm' is 'NA'" in row["notes"]
    [row] = read(text, f"{SUBJECTS} --where arm=NA --where arm=usual").rows
    assert (row["arm"], row["n1"], row["notes"]) == ("NA", 2, "")


def test_a_group_that_is_on_another_row(refused, read):
    flags = "--measure rd --group allocation --control 0 --outcome healed --event 1"
    message = refused(f"interval {flags}", INPUTS / "group_on_another_row.csv")
    assert "the rows with an outcome in 'healed' have no group" in message
    pivot = read("arm,y,n\nnew,yes,31\n,no,3\nusual,yes,18\n,no,5", f"{SUBJECTS} --frequency n")
    assert (pivot.status, "the rows with 'no' in 'y' have no group" in pivot.err) == (2, True)
    [row] = read(with_outcomes("yes", "no") + "\n,yes" * 4, SUBJECTS).rows
    assert "4 with an outcome were left out" in row["notes"]


def test_a_row_for_each_pair(given):
    name, flags = "one_row_per_pair.csv", "--measure or --method exact"
    assert all("--first COLUMN --second COLUMN" in given(name, f"{flags} {more}").err for more in ("", "--paired"))
    [row] = given(name, f"{flags} {PAIRS}").rows
    assert (limits(row), row["notes"]) == (pytest.approx((3, 0.7487, 17.228), abs=5e-4), "")
    [row] = given(name, f"{flags} --group before --control no --outcome after --event yes").rows
    assert "use --paired" in row["notes"]


def test_pairs_with_frequencies_sections_and_missing_outcomes(read):
    cells = [("yes", "yes", 59), ("yes", "no", 6), ("no", "yes", 16), ("no", "no", 80)]
    assert "add --frequency n" in read(table("before,after,n", cells), PAIRS).err
    text = table("t,before,after,n", [*(("A", *cell) for cell in cells), ("A", "yes", "", 2), ("B", "no", "yes", 3)])
    first, second = read(text, f"{PAIRS} --frequency n --by t").rows
    assert limits(first) == ciprop.confint_paired("rr", 59, 6, 16, 80)
    assert (first["notes"], second["t"], second["n01"]) == ("2 left out with an outcome missing", "B", 3)


@pytest.mark.parametrize(
    ("text", "caution"),
    [
        ("before,after\nyes,seen\nno,unseen", "'after' holds no event"),
        ("pair,before,after\n1,yes,no\n2,no,yes\n3,no,no\n3,yes,yes", "'pair' repeats"),
    ],
)
def test_doubtful_pairs(read, text, caution):
    assert caution in read(text, PAIRS).rows[0]["notes"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (f"{SUBJECTS} --non-event nope", "--non-event: got 'nope', but 'y' holds 'yes' and 'no'"),
        (f"{SUBJECTS} --non-event YES", "both name 'yes'"),
        (f"{SUBJECTS} --non-event blank", "no non-events.* add --non-event no"),
        (f"{SUBJECTS} --non-events no", "--non-event takes a value"),
        (f"{GROUPS} --events y --non-event n", "--non-events a column"),
        (f"{SUBJECTS} --paired", "paired counts take no --group.* --first COLUMN"),
        ("--paired --first arm --event yes", "needs --second COLUMN"),
    ],
)
def test_flags_that_do_not_fit(read, flags, cause):
    ran = read(with_outcomes("yes", "no"), flags)
    assert (ran.status, ran.out) == (2, "")
    assert re.search(cause, ran.err)


@pytest.mark.parametrize(("sites", "is_refused"), [("aabbcd", True), ("aabcde", False)])
def test_frequencies_without_their_empty_cells_stop_the_command_if_a_third_of_rows_share_a_site(run, sites, is_refused):
    cells = [("new", "yes"), ("usual", "no"), ("new", "no"), ("usual", "yes"), ("new", "yes"), ("usual", "no")]
    rows = [(site, *cell, count) for site, cell, count in zip(sites, cells, (12, 30, 25, 7, 9, 41))]
    Path("in.csv").write_text(table("site,arm,healed,count", rows))
    ran = run(f"interval in.csv --measure or {GROUPS} --outcome healed --event yes --strata site")
    assert (ran.status != 0, "stands once" in ran.err, "--frequency count" in ran.err) == (is_refused, is_refused, True)
