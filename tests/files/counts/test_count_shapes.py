"""`ciprop interval` on counts as people keep them: by subject, by arm, as fractions, in strata and in pairs."""

import datetime
import doctest
import re
import shutil

import pytest
from openpyxl import Workbook

import ciprop
from ciprop.files import headed_table
from tests.support import INPUTS, ROOT, counts, limits

SUBJECTS = "--group arm --control usual --outcome out --event yes"
ARMS = "--group arm --control usual --events x --size n"
PAGE = (ROOT / "docs/intervals.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"^ciprop (.*?) +# (.*)", PAGE, re.MULTILINE)


def save(*sheets):
    book = Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save("in.xlsx")


@pytest.mark.parametrize(("command", "answers"), COMMANDS)
def test_the_manuals_commands_give_their_answers(run, command, answers):
    for name in re.findall(r"\S+\.csv", command):
        shutil.copy(INPUTS / name, name)
    ran = run(command, "--format", "json")
    assert ran.status == 0
    for key, *values in map(str.split, answers.split(",")):
        assert [f"{row[key]:.{len(values[0].partition('.')[2])}f}" for row in ran.rows] == values


def test_the_manuals_forest_plot_is_written(run):
    [command] = re.findall(r"^ciprop (.* -o forest.xlsx)$", PAGE, re.MULTILINE)
    shutil.copy(INPUTS / "fraction_cells.csv", ".")
    assert run(command) == (0, "Wrote forest.xlsx: 3 intervals.\n", "")


def test_the_manual_quotes_the_sentence(run):
    quoted = " ".join(re.findall(r"^> (.*)", PAGE, re.MULTILINE))
    assert quoted == " ".join(run("interval 14/60 27/61").out.split("\n\n")[0].split())


def test_every_example_in_the_manual_is_run():
    assert len(COMMANDS) + 1 == PAGE.count("\nciprop ")
    examples = doctest.DocTestParser().get_doctest(PAGE.replace("```", ""), {}, "intervals.md", None, None)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    ("name", "advice", "not_advised"),
    [
        ("one_row_per_subject.csv", "--outcome COLUMN --event VALUE", "--x1|--events"),
        ("one_row_per_arm.csv", "--events COLUMN --size COLUMN", "--x1|--outcome"),
        ("fraction_cells.csv", "'new' and 'usual' hold events over sizes", "--n1|--group"),
        ("r_row_names.csv", "--n1.* --non-events1", "--group"),
    ],
)
def test_the_message_fits_the_shape(refused, name, advice, not_advised):
    message = refused("interval --measure rr", INPUTS / name)
    assert re.search(advice, message)
    assert not re.search(not_advised, message)


def test_blank_outcomes_are_left_out_and_reported(read):
    ran = read("arm,out\nnew,Yes\nnew,YES \nnew,\nnew,no\nusual,NA\nusual,yes\nusual,unsure\n,yes\n", SUBJECTS)
    assert (ran.status, counts(ran)) == (0, [(2, 3, 1, 2)])
    assert "events 3 ('Yes'), non-events 2 ('no' and 'unsure')" in ran.err
    assert "'out' is blank or missing: 2" in ran.err
    assert "'arm' is blank or missing: 1" in ran.err
    assert "1 left out of 'new' with no outcome; 1 left out of 'usual'" in ran.rows[0]["notes"]


def test_each_group_of_each_trial_is_compared_with_the_control(read):
    text = "t,arm,x,n\nA,low,1,10\nA,usual,3,30\nA,high,2,20\nB,usual,5,50\nB,high,4,40\nC,low,6,60\n"
    ran = read(text, f"{ARMS} --by t")
    assert [(row["t"], row["arm"], row["control"]) for row in ran.rows[:3]] == [
        ("A", "low", "usual"),
        ("A", "high", "usual"),
        ("B", "high", "usual"),
    ]
    assert counts(ran)[:3] == [(1, 10, 3, 30), (2, 20, 3, 30), (4, 40, 5, 50)]
    assert (ran.status, ran.rows[3]["lower"], "no subjects in 'usual'" in ran.err) == (2, None, True)


def test_numbers_and_several_events_in_a_workbook(run):
    save([["id", "arm", "grade"], [1, 1, 3], [2, "1.0", 4.0], [3, 1, 0], [4, 0, "3"], [5, 0, 1], [6, 0]])
    flags = "--group ARM --control 0 --outcome grade --event 3 --event 4"
    assert counts(run(f"interval in.xlsx --measure rr --format json {flags}")) == [(2, 3, 1, 2)]


def test_subjects_are_not_held_to_the_limit_on_rows(read, monkeypatch):
    monkeypatch.setattr(headed_table, "MAX_SCENARIOS", 200)
    text = "arm,out\n" + "new,yes\nnew,no\nusual,no\nusual,no\n" * 250 + "usual,yes\n"
    assert counts(read(text, SUBJECTS)) == [(250, 500, 1, 501)]


def test_a_name_typed_in_several_ways_is_one_name(read):
    ran = read("arm,out\nnew,yes\nNEW,Yes.\nnew.,ｙｅｓ\nｎｅｗ,no\nnew\0,no\nUsual,no\nusual,.\n", SUBJECTS)
    assert counts(ran) == [(3, 5, 0, 1)]
    assert "'new', 'NEW', 'new.' and 'ｎｅｗ' were read as the same name" in ran.err


def test_genotypes_and_signs_are_kept_apart(read):
    ran = read("arm,out\nAA,yes\nAa,no\nHER2+,no\nHER2-,no\nusual,no\n", SUBJECTS)
    assert [row["arm"] for row in ran.rows] == ["AA", "Aa", "HER2+", "HER2-"]


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("arm,out\nnew,Y\nold,N\n", "--group arm --outcome out", "'new' and 'old'.*--control.*'Y' and 'N'.*--event"),
        ("arm,out\nnew,Y\nusual,N\n", SUBJECTS, "--event: got 'yes', but 'out' holds 'Y' and 'N'"),
        ("arm,out\nnew,yes\nold,no\n", SUBJECTS, "--control: got 'usual', but 'arm' holds 'new' and 'old'"),
        ("arm,out\nusual,yes\n", SUBJECTS, "nothing to compare"),
        ("arm,out\nnew,yes\nusual,#DIV/0!\n", SUBJECTS, "the error #DIV/0!"),
        ("arm,out\nnew,yes\nusual,no,really\n", SUBJECTS, "row 3: it has more cells"),
        ("arm,result\nnew,yes\n", SUBJECTS, r"no column 'out' \(--outcome\). It has 'arm' and 'result'"),
        ("arm,out\nnew,yes\n", "--outcome out", "add --group"),
        ("arm,out\nnew,yes\n", "--group arm", "--outcome COLUMN.*--events COLUMN"),
        ("arm,out\nnew,yes\n", f"{SUBJECTS} --by arm", "--group and --by name the same column"),
        ("arm,out\nnew,yes\n", f"{SUBJECTS} --x1 out", "different shapes"),
        ("arm,x,n\nnew,1,9\nold,2,9\n", "--group arm --events x --size n", "'new' and 'old'.*--control"),
        ("arm,x,n\nnew,1,9\nusual,2,9\n", "--group arm --control usual --events x", "add --size"),
        ("t,arm,x,n\nA,new,1,9\nA,usual,2,9\nB,new,1,9\n", ARMS, "rows 2 and 4 .* --by .* --strata .*'t'"),
        ("t,arm,x,n\nA,new,1,9\n,usual,2,9\n", f"{ARMS} --by t", "row 3 has a blank 't'"),
        ("tpos,tneg,cpos,cneg\n1,9,2,8\n", "--x1 tpos --n1 tneg --x2 cpos --n2 cneg", "--non-events1"),
        ("a,b\n1,2\n", "--x1 a --x2 b", "--n1 and --n2, or .*--non-events1"),
        ("s,x1,n1,x2,n2\nA,1,9,2,9\nA,1,9,2,9\n", "--strata s", "rows 2 and 3 are both the stratum 'A'"),
        ("s,x1,n1,x2,n2\nA,1,9,2,9\n", "--strata site", "'s', and no 'site'"),
        ("s,x1,n1,x2,n2\nA,1,9,2,9\n", "--strata s --deff 2", "two independent groups"),
        ("s,n11,n10,n01,n00\nA,1,9,2,9\n", "--strata s", "paired counts take no --strata"),
        ("n11,n10,n01,n00\n", "", "no set of counts below the header"),
        ("n11,n12,n21,n22\n1,9,2,9\n", "", "--non-events1"),
        ("x1,n1,x2,n2\n1,9,2,9\n", "--paired", "n11, n10, n01 and n00"),
        (
            "Analysis name,Study,Events 1,Total 1,Events 2,Total 2\nDeath,A,1,9,2,9\nStroke,B,1,9,2,9\n",
            "--strata Study",
            '--by "Analysis name"',
        ),
    ],
)
def test_nothing_is_guessed(read, text, flags, cause):
    ran = read(text, flags)
    assert (ran.status, ran.out) == (2, "")
    assert re.search(cause, ran.err)


def test_columns_of_non_events(read):
    text, events = "a,no_event_a,b,no_event_b\n2,8,3,17\n", "--x1 a --x2 b"
    assert counts(read(text, f"{events} --non-events1 no_event_a --non-events2 no_event_b")) == [(2, 10, 3, 20)]
    assert "use --non-events1" in read(text, f"{events} --n1 no_event_a --n2 no_event_b").err
    by_arm = read("arm,x,y\nnew,2,8\nusual,3,17\n", "--group arm --control usual --events x --non-events y")
    assert counts(by_arm) == [(2, 10, 3, 20)]


@pytest.mark.parametrize(
    "cell", ["7/22", "7 / 22", "7/22 (31.8%)", "7/22 (32)", "31,8 % (7/22)", "7 of 22", "７／２２"]
)
def test_a_fraction_in_a_cell(read, cell):
    ran = read(f"x1;x2\n{cell};9/26\n")
    assert (counts(ran), ran.rows[0]["notes"]) == ([(7, 22, 9, 26)], "")


def test_a_fraction_that_is_wrong_or_doubtful(read, run):
    ran = read('x1,x2\n7/22 (13.8%),9/26\n22/7,9/26\n7,9/26\n"7/1,23",9/26\n7/22/2026,9/26\n')
    causes = ["cell says 13.8%", "more than the group's size", "like 7/22", "whole number", "not a number"]
    assert [cause in row["notes"] for cause, row in zip(causes, ran.rows, strict=True)] == [True] * 5
    assert [row["lower"] is None for row in ran.rows] == [False, True, True, True, True]
    save([["x1", "x2"], [datetime.date(2026, 7, 22), "9/26"], ["7/22", "9/26"]])
    assert "got a date" in run("interval in.xlsx --measure rr").err


@pytest.mark.parametrize(
    "flags", ["", "--x1 'Experimental cases' --n1 'Experimental N' --x2 'Control cases' --n2 'Control N'"]
)
def test_a_continuous_outcome_is_skipped(read, flags):
    ran = read((INPUTS / "review_export.csv").read_text() + "Death,Elm,0,0,0,20,0,0,0,21\n", flags)
    assert (ran.status, [row["Study"] for row in ran.rows]) == (0, ["Alder", "Birch", "Elm"])
    assert "skipped row 4: a continuous outcome" in ran.err


def test_the_totals_of_revman_5_are_no_studies(read):
    ran = read(
        "Comparison Number,Outcome Number,Name,Data Type,Events 1,Mean 1,Total 1,Events 2,Mean 2,Total 2\n"
        "1,0,New against usual,,,,,,,\n1,1,Death,DIC,3,,30,7,,40\n1,1,A,,1,0,10,3,0,20\n1,1,B,,2,0,20,4,0,20\n",
        "--strata Name",
    )
    assert counts(ran) == [(1, 10, 3, 20), (2, 20, 4, 20), (3, 30, 7, 40)]


def test_newer_headings_beside_older_ones_stay_the_users_own(read, run):
    [row] = read("tpos,tneg,Total 1,n11,x1,n1,x2,n2\na,b,c,d,1,9,2,8\n").rows
    assert list(row.values())[:8] == ["a", "b", "c", "d", 1, 9, 2, 8]
    save([["tpos", "tneg", "cpos", "cneg"], [5, 5, 5, 5]], [["x1", "n1", "x2", "n2"], [1, 9, 2, 8]])
    assert counts(run("interval in.xlsx --measure rr --format json")) == [(1, 9, 2, 8)]


STRATA = {"A": (2, 6, 1, 7), "B": (4, 5, 3, 8), "C": (1, 2, 0, 0)}
ARM_ROWS = [(s, arm, *table[at : at + 2]) for s, table in STRATA.items() for at, arm in ((0, "new"), (2, "usual"))]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("s,x1,n1,x2,n2\n" + "".join("{},{},{},{},{}\n".format(s, *table) for s, table in STRATA.items()), ""),
        ("s,x1,x2\n" + "".join("{},{}/{},{}/{}\n".format(s, *table) for s, table in STRATA.items()), ""),
        ("s,arm,x,n\n" + "".join(f"{s},{arm},{x},{n}\n" for s, arm, x, n in ARM_ROWS if n), ARMS),
        (
            "s,arm,out\n" + "".join(f"{s},{a},yes\n" * x + f"{s},{a},no\n" * (n - x) for s, a, x, n in ARM_ROWS),
            SUBJECTS,
        ),
    ],
    ids=["tables", "fractions", "arms", "subjects"],
)
def test_strata_in_every_shape(read, text, flags):
    ran = read(text, f"{flags} --strata s")
    assert (ran.status, counts(ran)) == (0, [*STRATA.values(), (6, 11, 4, 15)])
    assert [row["scope"] for row in ran.rows] == ["stratum", "stratum", "stratum", "common"]
    assert limits(ran.rows[0]) == ciprop.confint("rr", *STRATA["A"])
    assert limits(ran.rows[3]) == pytest.approx(ciprop.confint_stratified("rr", *zip(*STRATA.values())))
    assert ran.rows[3]["notes"] == "left out: 'C'"


def test_a_common_effect_for_each_endpoint_and_method(read):
    text = "e,s,x1,n1,x2,n2\nX,A,2,6,1,7\nY,A,1,9,2,9\nX,B,4,5,3,8\nX,Total,6,11,4,15\n"
    rows = read(text, "--by e --strata s --method all").rows
    common = [row for row in rows if row["scope"] == "common"]
    assert [(row["e"], row["method"]) for row in common] == [("X", "mn"), ("X", "mh"), ("Y", "mn"), ("Y", "mh")]
    assert limits(common[1]) == ciprop.confint_stratified("rr", [2, 4], [6, 5], [1, 3], [7, 8], "mh")
    assert [row["method"] for row in rows[:2]] == ["mn", "katz"]


def test_there_is_no_common_effect_beside_a_bad_stratum(read):
    ran = read("s,x1,n1,x2,n2\nA,2,6,1,7\nB,9,5,3,8\n", "--strata s")
    assert (ran.status, [row["lower"] is None for row in ran.rows]) == (2, [False, True, True])


def test_a_method_for_large_strata_is_warned_of_in_small_ones(read):
    text = "s,x1,n1,x2,n2\n" + "".join(f"{at},1,2,{at % 2},2\n" for at in range(20))
    assert "use mh instead" in read(text, "--strata s --measure or --method mn").rows[-1]["notes"]
    rows = read(text, "--strata s --measure or").rows
    assert [(row["method"], row["notes"]) for row in rows[-2:]] == [("mn", ""), ("mh", "")]


@pytest.mark.parametrize("flags", ["", "--paired"])
def test_a_file_of_pairs(read, flags):
    ran = read("test,N00,n01,n10,n11\nA,80,16,6,59\nB,0,0,0,0\n", flags)
    assert limits(ran.rows[0]) == ciprop.confint_paired("rr", 59, 6, 16, 80)
    assert (ran.status, ran.rows[0]["n11"], "no pairs" in ran.rows[1]["notes"]) == (2, 59, True)


@pytest.mark.parametrize("measure", ["rd", "rr"])
def test_no_discordant_pair_is_warned_of(run, measure):
    [row] = run(f"interval --paired 3 0 0 9 --measure {measure} --method wald --format json").rows
    assert re.search("no width.* use score", row["notes"])


def test_typed_counts_are_said_back(run, refused):
    assert "14 of 46 against 27 of 34" in run("interval 14 46 27 34 --measure or").out
    assert "14 of 60 against 27 of 61" in run("interval 14/60 27/61 --measure or -o out.xlsx").out
    assert "first only 6, second only 16" in run("interval --paired 59 6 16 80 --measure or").out
    assert "--measure is for two groups, as in 14/60 27/61" in refused("interval 14/60 --measure or")
    assert "two fractions" in refused("interval 14/60 27 --measure or")
    assert "only go with a file" in refused("interval 14/60 27/61 --measure or --strata s")


def test_a_design_effect_gives_the_limits_of_a_plan(run, refused):
    planned = ciprop.solve("or", p1=0.25, p2=0.1, n1=400, n2=300, deff=2.5)
    [row] = run("interval 100/400 30/300 --measure or --deff 2.5 --format json").rows
    assert (row["deff"], row["lower"], row["upper"]) == pytest.approx((2.5, planned.lower, planned.upper))
    assert "smaller than the design effect" in refused("interval 1/2 30/300 --measure or --deff 2.5")
    assert "at least 1" in refused("interval 1/2 30/300 --measure or --deff 0.5")


def test_the_methods_of_each_design_are_listed(run):
    assert re.search(r"(?s)default is score.*bonett_price", run("methods --paired --measure rr").out)
    assert re.search(r"(?s)default is mn.*Sato", run("methods --stratified --measure rd").out)


PLACEBO = "--measure rr --group arm --control placebo --outcome y --event 1"


def test_a_sign_is_part_of_a_heading(run, refused, read):
    path = INPUTS / "heading_with_a_sign.csv"
    for name in ("ER-", "ER"):
        assert f"no column '{name}'" in refused(f"interval {PLACEBO} --where {name}=1", path)
    assert counts(run(f"interval {PLACEBO} --format json --where er+=1", path)) == [(1, 2, 1, 2)]
    text = "Test +,Test −,age<65,Non-Users\n1,9,2,8\n"
    flags = "--x1 test+ --n1 test- --n2 'non users'"
    assert counts(read(text, f"{flags} --x2 'age < 65'")) == [(1, 9, 2, 8)]
    assert "no column for x2" in read(text, f"{flags} --x2 'age>65'").err


def test_frequencies_under_a_heading_that_names_a_time_stop_the_count(refused):
    message = refused(f"interval {PLACEBO}", INPUTS / "frequencies_under_a_long_heading.csv")
    assert "add --frequency 'Patients at 30 days'" in message


def test_a_case_control_file_is_reported_in_its_own_words(run):
    command, path = "interval --measure or --study-type case-control", INPUTS / "case_control_by_exposure.csv"
    for flags, start in (
        ("--group raw_milk --control unexposed --outcome status --event case", "'status' was 'case' in 40 of 65"),
        ("--group status --control control --outcome raw_milk --event exposed", "'raw_milk' was 'exposed' in 40 of 60"),
    ):
        out = " ".join(run(f"{command} {flags}", path).out.split())
        assert out.startswith(start) and "an odds ratio of 4.40" in out


def test_matched_sets_are_pointed_to_strata(run, refused):
    command = (
        f"interval {INPUTS / 'matched_sets_long.csv'} --measure or --group case --control 0 --outcome exposed --event 1"
    )
    assert "column of sets with --strata" in refused("interval", INPUTS / "matched_sets_long.csv")
    assert "If they are matched, name that column with --strata" in run(command).err
    assert "use --strata matched_set" in refused(f"{command} --paired")
    assert run(f"{command} --strata matched_set --format json").rows[-1]["estimate"] == pytest.approx(5)


def test_a_table_with_a_blank_corner_gets_a_hint_that_works(run, refused):
    command = f"interval {INPUTS / 'blank_corner_table.csv'} --measure rr"
    [flags] = re.findall("--group .*? --size COLUMN", refused(command))
    flags = flags.replace("VALUE", "Usual").replace("COLUMN", "Healed", 1).replace("COLUMN", "Total")
    [row] = run(f"{command} {flags} --format json").rows
    assert limits(row) == pytest.approx((1.84, 1.07, 3.28), abs=5e-3)
