"""Totals among strata and arms, and strata that overlap."""

import random
import re
from itertools import chain

import pytest

import ciprop
from tests.support import INPUTS, counts, limits

A, B, BOTH = "16,27,5,25", "12,28,7,26", "28,55,12,51"
YOUNG, OLD = "20,30,6,30", "8,25,6,21"
ALL_FOUR = (56, 110, 24, 102)
ARMS = "--group arm --control usual --events x --size n"


def strata(*rows):
    return "\n".join(["s,x1,n1,x2,n2", *rows])


def summed(rows):
    return tuple(map(sum, zip(*(map(int, row.split(",")[1:]) for row in rows))))


def test_a_total_among_strata_is_named_and_not_pooled(run):
    ran = run("interval --measure rr --strata site --format json", INPUTS / "total_among_strata.csv")
    assert limits(ran.rows[-1]) == ciprop.confint_stratified("rr", [16, 12], [27, 28], [5, 7], [25, 26])
    assert [round(limit, 2) for limit in limits(ran.rows[-1])[1:]] == [1.26, 3.85]
    assert (ran.status, ran.rows[-1]["notes"], "'All sites'" in ran.err) == (0, "left out: 'All sites'", True)


@pytest.mark.parametrize("name", ["Total (95% CI)", "All randomised patients", "Both", ""])
@pytest.mark.parametrize("at", [0, 1, 2])
def test_a_row_with_a_totals_name_or_none_and_its_sums_is_left_out(read, name, at):
    rows = [f"A,{A}", f"B,{B}"]
    rows.insert(at, f"{name},{BOTH}")
    ran = read(strata(*rows), "--strata s")
    assert (ran.status, counts(ran)[-1], "it is the total" in ran.rows[at]["notes"]) == (0, (28, 55, 12, 51), True)
    assert "caution" not in ran.err


def test_a_total_in_the_middle_of_many_strata(read):
    rows = [f"{name},{at},{20 + at},3,21" for at, name in enumerate("ABCDEFGHIJKL")]
    rows.insert(7, "Total,66,306,36,252")
    assert counts(read(strata(*rows), "--strata s"))[-1] == (66, 306, 36, 252)


def test_the_sum_of_many_strata_with_few_events_is_not_passed_over(read):
    rows = [*(f"S{at},{at == 3:d},20,0,20" for at in range(30)), "Razem,1,600,0,600"]
    assert "caution: 'Razem' was counted" in read(strata(*rows), "--strata s").err


def both_ways(ran):
    return re.search(r"is (\S+) \(.*?\) with .*, and (\S+) \(.*?\) without", ran.rows[-1]["notes"]).groups()


def test_the_sum_of_all_the_others_needs_no_name_if_neither_chance_nor_design_explains_it(read):
    ran = read(strata(f"A,{A}", f"B,{B}", f"Yhteensä,{BOTH}"), "--strata s")
    assert (ran.status, counts(ran)[-1]) == (0, (28, 55, 12, 51))
    twice = ciprop.confint_stratified("rr", [16, 12, 28], [27, 28, 55], [5, 7, 12], [25, 26, 51])
    assert "{:.4f} ({:.4f} to {:.4f}) with 'Yhteensä'".format(*twice) in ran.err
    assert "caution: 'Yhteensä' was left out as a total" in ran.err and "--where s=VALUE" in ran.err


@pytest.mark.parametrize(
    "rows",
    [
        ["A,16,27,5,27", "B,12,28,7,28", "C,28,55,12,55"],
        ["A,0,9,1,8", "B,1,8,0,9", "C,1,17,1,17"],
        [f"C,{BOTH}", f"A,{A}", f"B,{B}", "D,9,40,3,41"],
        [f"A,{A}", "D,9,40,3,41", f"B,{B}", "E,8,30,3,31", f"C,{BOTH}"],
    ],
    ids=["one ratio", "small", "not of all", "apart"],
)
def test_any_other_sum_stays_with_a_caution_that_can_be_followed(read, rows):
    ran = read(strata(*rows), "--strata s")
    assert (ran.status, counts(ran)[-1]) == (0, summed(rows))
    assert "caution: 'C' was counted as a stratum" in ran.err
    settled = read(strata(*rows), "--strata s " + re.search(r"--where \S+'", ran.err)[0])
    assert (counts(settled)[-1], "caution" in settled.err) == (summed(row for row in rows if row[0] != "C"), False)
    assert both_ways(ran) == tuple(f"{one.rows[-1]['estimate']:.4f}" for one in (ran, settled))


@pytest.mark.parametrize(
    ("row", "is_doubted"),
    [
        ("Total (95% CI),30,60,14,58", True),
        ("Overall,27,55,12,51", True),
        ("ALL,30,90,20,88", True),
        ("All patients,22,44,12,42", True),
        ("All others,22,43,12,41", False),
        ("Total knee,3,9,2,9", False),
        ("All-cause,30,90,20,88", False),
    ],
)
def test_a_name_alone_is_doubted_only_in_a_row_about_as_large_as_the_others(read, row, is_doubted):
    rows = [row, f"A,{A}", f"B,{B}"]
    ran = read(strata(*rows), "--strata s")
    assert (ran.status, counts(ran)[-1], "caution" in ran.err) == (0, summed(rows), is_doubted)


def test_under_by_the_sums_must_agree_in_every_section(read):
    def common(last_row):
        rows = [f"1,A,{A}", f"1,B,{B}", f"1,Both,{BOTH}", f"2,A,{A}", f"2,B,{B}", last_row]
        ran = read("e," + strata(*rows), "--strata s --by e")
        return counts(ran)[3], "caution" in ran.err

    assert common(f"2,Both,{BOTH}") == common("2,C,9,40,3,41") == ((28, 55, 12, 51), False)
    assert common("2,Both,27,55,12,51") == (ALL_FOUR, True)


@pytest.mark.parametrize(
    "rows",
    [
        [f"A,{A}", f"B,{B}", f"Subtotal,{BOTH}", "C,9,40,3,41", "Subtotal,9,40,3,41", "Total,37,95,15,92"],
        [f"A,{A}", f"B,{B}", f"North Total,{BOTH}", "C,9,40,3,41", "South Total,9,40,3,41"],
        [f"North total,{BOTH}", f"A,{A}", f"B,{B}", "C,9,40,3,41", "Grand Total,37,95,15,92"],
    ],
)
def test_subtotals_are_left_out(read, rows):
    ran = read(strata(*rows), "--strata s")
    assert (ran.status, counts(ran)[-1]) == (0, (37, 95, 15, 92))


def test_the_margins_of_two_factors_are_left_out(read):
    rows = [f"N,m,{A}", f"N,f,{B}", f"N,All,{BOTH}", "S,m,9,40,3,41", "S,All,9,40,3,41", "Total,,37,95,15,92"]
    ran = read("r," + strata(*rows), "--strata r --strata s")
    assert (ran.status, counts(ran)[-1]) == (0, (37, 95, 15, 92))


def test_so_are_margins_that_stand_far_from_their_rows(read):
    cells = {(r, s): (r + s, 20 + r, s, 21 + s) for r in range(4) for s in range(3)}

    def margin(*wanted):
        some = (row for name, row in cells.items() if all(one in (own, "All") for one, own in zip(wanted, name)))
        return tuple(map(sum, zip(*some)))

    rows = [",".join(map(str, (r, s, *margin(r, s)))) for r in (*range(4), "All") for s in (*range(3), "All")]
    ran = read("r," + strata(*rows), "--strata r --strata s")
    assert (counts(ran)[-1], "caution" in ran.err) == (margin("All", "All"), False)


@pytest.mark.parametrize(
    "rows",
    [
        [f"ALL,{A}", f"AML,{A}", f"CML,{B}"],
        [f"Total knee,{A}", f"Hip,{A}"],
        [f"A,{A}", f"B,{A}"],
        [f"A,{A}", f"B,{B}", f"C,{A}", f"D,{B}"],
        ["A,1,1,0,1", "B,0,1,0,1", "C,1,2,0,2"],
    ],
)
def test_a_true_stratum_stays(read, rows):
    ran = read(strata(*rows), "--strata s")
    assert (ran.status, counts(ran)[-1], ran.err) == (0, summed(rows), "")


def test_a_total_that_where_asks_for_stays_with_a_caution(read):
    ran = read(strata(f"A,{A}", f"B,{B}", f"C,{BOTH}"), "--strata s --where s=A --where s=B --where s=C")
    assert (ran.status, counts(ran)[-1], "wrong if it is the total" in ran.rows[-1]["notes"]) == (0, ALL_FOUR, True)


def test_an_unreadable_stratum_is_not_searched_for_sums(read):
    ran = read(strata("units,n,n,n,n", f"A,{A}", f"B,{B}", f"C,{YOUNG}", f"D,{OLD}"), "--strata s")
    assert (ran.status, "until every stratum can be read" in ran.err) == (2, True)


def test_overlapping_subgroups_get_no_common_effect(run):
    command, path = "interval --measure rr --strata subgroup --format json", INPUTS / "overlapping_subgroups.csv"
    ran = run(command, path)
    assert (ran.status, [row["lower"] is None for row in ran.rows]) == (2, [True, *[False] * 4, True])
    assert "overlap, so there is no common effect: their groups add up to 110 and 102" in ran.rows[-1]["notes"]
    assert counts(run(f"{command} --where subgroup=Male --where subgroup=Female", path))[-1] == (28, 55, 12, 51)


@pytest.mark.parametrize(
    "rows",
    [
        [f"Male,{A}", f"Female,{B}", f"Young,{YOUNG}", f"Old,{OLD}"],
        [f"Aged,{OLD}", f"Female,{B}", f"Junior,{YOUNG}", f"Male,{A}"],
        [f"ITT,{BOTH}", f"Male,{A}", f"Female,{B}", f"Young,{YOUNG}", f"Old,{OLD}"],
        [f"Overall,{BOTH}", f"Male,{A}", f"Young,{YOUNG}", f"Female,{B}"],
    ],
)
def test_an_overlap_shows_in_the_sums(read, rows):
    ran = read(strata(*rows), "--strata s")
    assert (ran.status, ran.rows[-1]["estimate"], "the strata overlap" in ran.err) == (2, None, True)


def test_a_pivot_tables_total_is_no_arm(run):
    flags = "--group 'Row Labels' --control 'No salad' --events Sick --non-events Healthy"
    ran = run(f"interval --measure rr --format json {flags}", INPUTS / "pivot_with_total.csv")
    [row] = ran.rows
    assert (ran.status, row["estimate"]) == (0, pytest.approx(3.9375))
    assert "'Grand Total'" in ran.err and "'Grand Total'" in row["notes"]


@pytest.mark.parametrize(
    ("rows", "arms"),
    [
        ("A,new,14,60 A,usual,27,61 A,Razem,41,121", ["new", "Razem"]),
        ("A,new,14,60 A,usual,27,61 A,Both,41,121", ["new"]),
        ("A,combined,0,50 A,usual,0,50 A,Total,0,100 B,combined,2,50 B,usual,1,50 B,Total,3,100", ["combined"] * 2),
        ("A,low,4,30 A,high,10,30 A,Pooled,14,60 A,usual,27,61", ["low", "high", "Pooled"]),
        ("A,low,12,50 A,high,8,50 A,usual,20,100", ["low", "high"]),
        ("A,Total,30,90 A,usual,27,61", ["Total"]),
        ("A,low,12,50 A,usual,8,50 A,high,20,100 B,high,9,40 B,usual,8,40", ["low", "high", "high"]),
    ],
)
def test_which_groups_are_arms(read, rows, arms):
    ran = read("t,arm,x,n\n" + rows.replace(" ", "\n"), f"{ARMS} --by t")
    assert (ran.status, [row["arm"] for row in ran.rows]) == (0, arms)


def test_the_totals_of_a_pivot_table_of_sites_and_arms(read):
    text = "s,arm,x,n\nA,new,16,27\nA,usual,5,25\nA Total,,21,52\nB,new,12,28\nB,usual,7,26\nGrand Total,,40,106\n"
    ran = read(text, f"{ARMS} --strata s")
    assert (ran.status, counts(ran)[-1], "total of other rows: rows 4 and 7" in ran.err) == (0, (28, 55, 12, 51), True)


def test_a_total_as_the_control_is_doubted(read):
    ran = read("arm,x,n\nnew,14,60\nold,27,61\nTotal,41,121", "--group arm --control Total --events x --size n")
    assert all("'Total' was counted as a group" in row["notes"] for row in ran.rows)


def test_subjects_whose_counts_add_up_by_coincidence_all_stay(read):
    cells = {"A": (16, 11, 5, 20), "B": (12, 16, 7, 19), "C": (28, 27, 12, 39)}
    kinds = ("new,y", "new,n", "usual,y", "usual,n")
    text = "".join(f"{site},{kind}\n" * count for site, row in cells.items() for kind, count in zip(kinds, row))
    ran = read(f"s,arm,out\n{text}", "--group arm --control usual --outcome out --event y --strata s")
    assert (counts(ran)[-1], ran.rows[-1]["notes"]) == (ALL_FOUR, "")


@pytest.mark.parametrize("headings", ["x1,n1,x2,n2", "n11,n10,n01,n00"])
def test_without_strata_a_total_keeps_its_own_interval_and_is_named(read, headings):
    ran = read(f"s,{headings}\nA,{A}\nB,{B}\nTotal,{BOTH}")
    assert ([row["notes"] for row in ran.rows], "row 4: the interval of a total is a crude" in ran.err) == (
        [""] * 3,
        True,
    )


def test_a_leukaemia_is_not_called_a_total(run):
    assert run("interval", INPUTS / "stratum_named_all.csv").err == ""


def test_a_row_with_a_blank_arm_needs_a_totals_sums(read):
    ran = read("s,arm,x,n\nA,new,16,27\nA,usual,5,25\nA Total,,20,52\n", f"{ARMS} --strata s")
    assert (ran.status, "row 4 has a blank 'arm'" in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "flags", "wanted", "caution"),
    [
        ("site_equals_two_others", "--strata site", (0.8333, 0.4459, 1.5548), "1.0909 (0.5240 to 2.2837) without"),
        ("sites_in_equal_halves", "--strata site", (0.4286, 0.1743, 1.0357), "'site!=C' --where 'site!=D'"),
        ("stratum_named_all", "--strata dx", (0.6187, 0.3749, 1.0092), "--where 'dx!=ALL (B-cell)'"),
        ("near_total", "--strata site", (0.5057, 0.3657, 0.697), "0.4984 (0.3142 to 0.7847) without"),
    ],
)
def test_strata_that_only_look_like_totals(run, name, flags, wanted, caution):
    ran = run(f"interval --measure rr --format json {flags}", INPUTS / f"{name}.csv")
    assert (ran.status, limits(ran.rows[-1])) == (0, pytest.approx(wanted, abs=5e-5))
    assert caution in ran.err and caution in ran.rows[-1]["notes"]


@pytest.mark.parametrize(
    ("name", "flags", "wanted", "is_doubted"),
    [
        ("double_size_arm", "--control placebo", [0.7143, 0.8571], True),
        ("arm_name_with_all", "--control placebo --by ae", [None, 4.0], False),
        ("arm_named_total", "--control distal", [1.4211, 2.7], False),
    ],
)
def test_arms_that_only_look_like_totals(run, name, flags, wanted, is_doubted):
    ran = run(
        f"interval --measure rr --format json --group arm --events events --size n {flags}", INPUTS / f"{name}.csv"
    )
    assert [row["estimate"] for row in ran.rows] == pytest.approx(wanted, abs=5e-5)
    assert (ran.status, "caution" in ran.err) == (0, is_doubted)


PLAIN_NAMES = ["North", "South", "East", "West", "Leeds", "Lyon"]
AWKWARD_NAMES = ["ALL", "Total knee", "All others", "combined therapy", "Both eyes", "total", "all-trans", "Sum"]


def events_among(draw, size, risk):
    return sum(draw.random() < risk for _ in range(size))


def good_names(draw, sizes):
    """An awkward name goes to a row that is too small to be the sum of two others, which the rule would leave out."""
    names = draw.sample(PLAIN_NAMES, len(sizes))
    names[sizes.index(min(sizes))] = draw.choice(AWKWARD_NAMES)
    return names


def test_good_strata_lose_no_row(read):
    draw = random.Random(5)
    for _ in range(150):
        sizes = draw.choice([[20, 20, 40], [10, 10, 10, 30], [20, 30, 20, 30], [8, 8], [5, 10, 15, 20, 25], [40] * 6])
        sizes, ratio, risk = draw.sample(sizes, len(sizes)), draw.choice([1, 2, 3]), draw.choice([0, 0.01, 0.05, 0.3])
        rows = [
            f"{name},{events_among(draw, ratio * size, risk)},{ratio * size},{events_among(draw, size, risk)},{size}"
            for name, size in zip(good_names(draw, sizes), sizes)
        ]
        ran = read(strata(*rows), "--strata s")
        assert (ran.status, counts(ran)[-1]) == (0, summed(rows)), rows


def test_good_arms_lose_no_row(read):
    draw = random.Random(6)
    for _ in range(150):
        sizes = draw.choice([[50, 50], [50, 50, 100], [100, 50, 50], [20, 40, 60], [30, 30, 30, 90], [49, 51, 100]])
        names, risk = good_names(draw, sizes), draw.choice([0, 0.01, 0.05, 0.3])
        control = draw.choice(names)
        sections = [
            [(at, name, events_among(draw, size, risk), size) for name, size in zip(names, sizes)]
            for at in range(draw.choice([1, 1, 5]))
        ]
        text = "\n".join(["t,arm,x,n", *(",".join(map(str, row)) for row in chain(*sections))])
        ran = read(text, f"--group arm --control '{control}' --events x --size n --by t")
        wanted = [row[1:] for row in chain(*sections) if row[1] != control]
        assert (ran.status, [(row["arm"], row["x1"], row["n1"]) for row in ran.rows]) == (0, wanted), text
