"""Files as people save them, through the command."""

import csv
import datetime
import io
import re
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

import ciprop
from tests.support import DATA, INPUTS, limits

TOML = 'title = "Étude"\nmeasure = "or"\nmethod = "log"\nwidth = [0.5, 1.0]\neffect = 1.5\np2 = 0.4\n'
HEADER = ["study", "measure", "method", "effect", "p2", "width", "confidence"]
LABELS = ["study", "Measure", "Method", "Effect", "P2", "Target Width", "Confidence Level"]
ROWS = [["Étude, A", "or", "log", 1.5, 0.4, 0.5, None], ["B", "rr", "katz", 1.2, 0.6, 0.3, 0.99]]
ANSWERS = [("Étude, A", 1138), ("B", 451)]

encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
line_ends = st.sampled_from(["\n", "\r\n", "\r"])
cases = st.sampled_from([str, str.upper, str.title, " {} ".format, "\u00a0{}".format])
titles = st.sampled_from([[], [["Planned studies; draft, 2026"]], [["Title", "Ours"], [], [None, None]]])


def resaved(header, case, above, gaps):
    rows = [[case(cell) if at in (1, 2) else cell for at, cell in enumerate(row)] for row in ROWS]
    return [*above, [header[0], *map(case, header[1:])], *[[]] * gaps, rows[0], *[[None] * 7] * gaps, rows[1]]


def save_table(rows, name="in.xlsx", change=lambda sheet: None):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(name)
    return name


def answers(run, name, *flags):
    ran = run(f"plan {name} --format json", *flags)
    expected = ("this column was not read as a setting: 'study'.", "its encoding was a guess")
    assert ran.status == 0
    assert all(any(words in line for words in expected) for line in ran.err.splitlines())
    return [(row.get("study"), row["n1"]) for row in ran.rows]


@given(
    encoding=encodings, end=line_ends, name=st.sampled_from(["in.toml", "in.toml.txt", "IN.TOML"]), upper=st.booleans()
)
def test_toml_as_it_gets_saved(run, encoding, end, name, upper):
    Path(name).write_bytes((TOML.upper() if upper else TOML).replace("\n", end).encode(encoding))
    assert answers(run, name) == [(None, 1138), (None, 291)]


@settings(max_examples=80)
@given(
    rows=st.builds(resaved, st.sampled_from([HEADER, LABELS]), cases, titles, st.integers(0, 2)),
    encoding=encodings,
    end=line_ends,
    separator=st.sampled_from(",;\t"),
    comma=st.booleans(),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_csv_as_it_gets_saved(run, rows, encoding, end, separator, comma, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting).writerows(
        [str(cell).replace(".", ",") if comma and isinstance(cell, float) else cell for cell in row] for row in rows
    )
    Path("in.csv").write_bytes(text.getvalue().encode(encoding))
    assert answers(run, "in.csv") == ANSWERS


@given(
    rows=st.builds(resaved, st.sampled_from([HEADER, LABELS]), cases, titles, st.integers(0, 2)),
    text=st.booleans(),
    shift=st.booleans(),
)
def test_xlsx_as_it_gets_saved(run, rows, text, shift):
    rows = [[None] * shift + [str(cell) if text and cell else cell for cell in row] for row in rows]
    assert answers(run, save_table(rows)) == ANSWERS


def test_flags_fill_in_columns_and_say_when_they_override(run):
    Path("in.csv").write_text("width\n0,5\n1\n")
    flags = ["--measure", "or", "--method", "log", "--effect", "1.5", "--p2", "0.4"]
    assert answers(run, "in.csv", *flags) == [(None, 1138), (None, 291)]
    ran = run("plan in.csv --format json --width 1", *flags)
    assert [row["n1"] for row in ran.rows] == [291, 291]
    assert "override the file's width" in ran.err


def test_bad_rows_are_placed_and_the_rest_solved(run):
    Path("in.csv").write_text("Plans\n\nid,p2,width\na,0.4,0.5\nb,40,0.5\nc,0,4,0,5\nd,0.4,1\ne,0.4")
    ran = run("plan in.csv --measure or --method log --effect 1.5 --format json")
    assert (ran.status, [(row["id"], row["n1"]) for row in ran.rows]) == (2, [("a", 1138), ("d", 291)])
    wanted = [
        "not read as a setting: 'id'",
        "row 5, column B: p2: got 40",
        "row 6: it has more cells",
        "row 8: it has 2 cells",
    ]
    assert all(text in line for text, line in zip(wanted, ran.err.splitlines(), strict=True))


@pytest.mark.parametrize("name", ["confidnce", "widht", "dropout_pct", "Methods", "1n"])
def test_a_column_that_looks_misspelt_is_refused(refused, name):
    Path("in.csv").write_text(f"measure,effect,p2,fold,{name}\nor,2,0.2,3,1\n")
    assert f"column E: '{name}' is not a setting. Did you mean" in refused("plan in.csv")


def test_other_columns_are_carried_under_names_of_their_own(run):
    Path("in.csv").write_text(",site,notes,measure,effect,p2,fold,site\n0,007,mine,or,2,0.2,3,x\n")
    [row] = run("plan in.csv --format json").rows
    assert list(row.items())[:4] == [
        ("(column A)", "0"),
        ("site", "007"),
        ("notes (input)", "mine"),
        ("site (column H)", "x"),
    ]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("=0.9+0.05", "no stored value"), (True, "boolean"), (datetime.date(2026, 1, 2), "date"), ("#N/A", "#N/A")],
)
def test_cells_that_are_not_numbers(run, cell, cause):
    ran = run("plan --format json", save_table([HEADER, [*ROWS[0][:-1], cell], ROWS[1]]))
    assert (ran.status, len(ran.rows)) == (2, 1)
    assert "row 2, column G: confidence" in ran.err
    assert cause in ran.err


def test_a_percent_format_is_seen(run):
    rows = [["measure", "effect", "p2", "n", "percent1"], *[["or", 2, 0.4, 1000, 0.5]] * 2]

    def format_cells(sheet):
        sheet["C2"].number_format = sheet["E2"].number_format = "0%"

    formatted, plain = run("plan --format json", save_table(rows, change=format_cells)).rows
    assert (formatted["n1"], formatted["p2"], formatted["notes"], plain["n1"]) == (500, 0.4, "", 5)
    assert "percent1 0.5 is read as 0.5%" in plain["notes"]


def test_a_merged_cell_counts_for_each_of_its_rows(run):
    name = save_table([HEADER, ROWS[1], [*ROWS[0]]], change=lambda sheet: sheet.merge_cells("G2:G3"))
    assert answers(run, name) == [("B", 451), ("Étude, A", 1967)]


def test_two_tables_are_not_chosen_between(refused):
    assert "each look like" in refused("plan", save_table([HEADER, *ROWS], change=lambda s: s.parent.copy_worksheet(s)))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("in.toml", TOML + "confidnce = 0.9", "Did you mean 'confidence'"),
        ("in.toml", TOML + "dropout = 0,2", "not valid TOML"),
        ("in.toml", TOML + "P2 = 0.3", "given twice"),
        ("in.toml", "[study]\n" + TOML, "section 'study'"),
        ("in.toml", TOML + "dropout = 2026-01-02", "date"),
        ("in.toml", "", "empty"),
        ("in.csv", "a,b\n1,2\n", "no header row"),
        ("in.csv", "measure,or\neffect,2\np2,0.2\nwidth,1\n", "across the top"),
        ("in.csv", "measure,p2\n", "no scenario"),
        ("in.csv", "p2,width,P2\n1,2,3\n", "two columns"),
        ("in.csv", 'p2,width\n0.4,"0.5\n0.3,1\n', "quotes"),
        ("in.csv", bytes(range(256)), "not text"),
        ("in.xls", b"\xd0\xcf\x11\xe0 old", "Save it again as .xlsx"),
        ("in.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("in.xlsx", b"PK\x03\x04 and no more", "cut short"),
    ],
)
def test_unusable_files(refused, name, content, cause):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    assert cause in refused("plan", name)
    assert cause in refused("workbook -o out.xlsx", name)
    assert not Path("out.xlsx").exists()


def test_a_missing_file(refused):
    assert "none.csv: cannot be read" in refused("plan none.csv")


def test_size_limits(refused):
    Path("big.csv").write_bytes(b"x" * 20_000_001)
    assert "20 MB" in refused("plan big.csv")
    Path("long.csv").write_text("p2,width\n" + "0.4,1\n" * 200_001)
    assert "200,000" in refused("plan long.csv")
    Path("wide.csv").write_text("measure,effect,p2,width\n" + "or,2,0.4,1 to 10000 by 1\n" * 21)
    assert "200,000" in refused("plan wide.csv")
    with zipfile.ZipFile(save_table([HEADER, *ROWS]), "a", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        package.writestr("padding", bytes(200_000_001))
    assert "200 MB" in refused("plan in.xlsx")


def test_no_break_spaces_around_a_toml_key(run):
    Path("in.toml").write_text(TOML.replace(" = ", "\u00a0=\u00a0"), encoding="utf-8")
    assert answers(run, "in.toml") == [(None, 1138), (None, 291)]


def test_another_code_page_is_remarked_on(run):
    Path("in.csv").write_bytes("id,measure,method,effect,p2,width\nПроба,or,log,1.5,0.4,0.5\n".encode("cp1251"))
    ran = run("plan in.csv --format json")
    assert (ran.status, ran.rows[0]["n1"]) == (0, 1138)
    assert "read as Windows-1252" in ran.err


def test_unread_columns_are_named_once_with_their_near_match(run):
    ran = run("plan --measure rd --format json", INPUTS / "unread_columns.csv")
    assert (ran.status, ran.rows[0]["group_ratio"], ran.err.count("\n")) == (0, "3", 1)
    assert "'group_ratio' (did you mean 'r'?) and 'ci' (did you mean 'confidence'?)" in ran.err
    run("workbook --measure rd -o out.xlsx", INPUTS / "unread_columns.csv")
    assert "group_ratio" in str(list(load_workbook("out.xlsx")["Overview"].values))


def test_a_table_as_r_writes_it(run):
    Path("table.txt").write_text('"p1"\t"p2"\t"conf.width"\t"r"\n"1"\t0.2\t0.1\t0.1\tNA\n"2"\t0.2\t0.1\t0.1\t1\n')
    for path in (INPUTS / "r_export.csv", "table.txt"):
        ran = run("plan --measure rd --format json", path)
        assert (ran.status, ran.err) == (0, "")
        assert {row["n1"] for row in ran.rows} == {ciprop.solve("rd", p1=0.2, p2=0.1, width=0.1).n1}


def test_a_table_with_no_setting_says_so(refused):
    message = refused("plan", INPUTS / "quoted_no_settings.csv")
    assert re.search("no column is a setting.* 'trial' and 'size', and the settings are .* p2", message)


def test_columns_that_only_resemble_newer_settings_are_still_carried(run):
    Path("in.csv").write_text("cluster,cost,pilot,Odds Ratio,measure,p1,p2,fold\nA,5,no,9,or,0.3,0.2,3\n")
    ran = run("plan in.csv --format json")
    assert (ran.status, list(ran.rows[0])[:4]) == (0, ["cluster", "cost", "pilot", "Odds Ratio (input)"])


def test_an_encoding_can_be_named(run, refused):
    Path("in.csv").write_bytes("id,measure,method,effect,p2,width\n試験,or,log,1.5,0.4,0.5\n".encode("shift_jis"))
    assert "--encoding" in run("plan in.csv").err
    ran = run("plan in.csv --encoding shift_jis --format json")
    assert (ran.rows[0]["id"], "encoding" in ran.err) == ("試験", False)
    assert "not known" in refused("plan in.csv --encoding klingon")


def test_a_sheet_of_counts_can_be_named(run, refused):
    flags = "--measure rr --group arm --control usual --outcome relapse --event yes"
    command = f"interval {INPUTS / 'a_sheet_per_trial.xlsx'} {flags}"
    assert "--sheet NAME" in refused(command)
    assert limits(run(f"{command} --sheet 'trial a' --format json").rows[0]) == pytest.approx(
        (0.43, 0.14, 1.18), abs=5e-3
    )
    assert "no sheet 'Trial'. It has 'Trial A' and" in refused(f"{command} --sheet Trial")


def test_so_can_a_sheet_of_scenarios_or_a_copy_of_design(run):
    book = load_workbook(DATA / "format4_report.xlsx")
    copy, table = book.copy_worksheet(book["Design"]), book.create_sheet("Mine")
    [(_, cell)] = book.defined_names["design_p2"].destinations
    copy[cell.replace("$", "")] = 0.11
    for row in (["measure", "p1", "p2", "power"], ["rd", 0.3, 0.15, 0.8]):
        table.append(row)
    book.save("in.xlsx")
    assert run("plan in.xlsx --sheet Design").out == run("plan in.xlsx").out
    assert run("plan in.xlsx --sheet 'Design Copy' --format json").rows[0]["p2"] == 0.11
    assert run("workbook in.xlsx --sheet Mine -o out.xlsx").status == 0
    assert [row["n1"] for row in run("plan out.xlsx --format json").rows] == [119]
    form = DATA / "format4_standalone.xlsx"
    assert run("plan --sheet Planner", form) == run("plan", form)


@pytest.mark.parametrize("command", ["plan --example ratio", "interval 1/9 2/9", f"plan {INPUTS / 'own_columns.csv'}"])
def test_a_sheet_needs_a_workbook(refused, command):
    assert "--sheet" in refused(f"{command} --sheet A")
