"""The forest plot's words, figures and lines."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

import ciprop
from ciprop.intervals.measures import MEASURES
from ciprop_workbooks.sheets.forest.scale import Digits, axis_for
from tests.support import DATA, sheet_table

SITES = "site,x1,n1,x2,n2\n=North,16,27,5,25\nSouth,12,28,0,26\nEast,3,9,0,0\n"
OPPOSED = "e,s,x1,n1,x2,n2\nA,N,60,100,20,100\nA,S,20,100,60,100\nB,N,30,100,20,100\nB,S,31,100,20,100\n"


def plotted(run, text, flags):
    Path("in.csv").write_text(text)
    assert run(f"interval in.csv -o out.xlsx {flags}").status == 0
    return load_workbook("out.xlsx")["Forest Plot"]


def series(number=1):
    """Each one's points, by its name."""
    xml = zipfile.ZipFile("out.xlsx").read(f"xl/charts/chart{number}.xml").decode()
    found = {}
    for one in re.findall(r"<ser>.*?</ser>", xml):
        name, *values = re.findall(r"<v>(.*?)</v>", one)
        numbers = list(map(float, values))
        found[name] = list(zip(numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]))
    return found


def squares(number=1):
    """Each square's side, from the top of the chart down."""
    xml = zipfile.ZipFile("out.xlsx").read(f"xl/charts/chart{number}.xml").decode()
    sides = re.findall(r'<v>(Estimates[^<]*)</v>.*?<size val="(\d+)"', xml)
    return [side for _, side in sorted((-y, int(side)) for name, side in sides for _, y in series(number)[name])]


def words_on(sheet):
    return " ".join(" ".join(str(cell) for row in sheet.values for cell in row if cell).split())


def test_counts_figures_and_a_common_effect_set_apart(run):
    sheet = plotted(run, SITES, "--measure or --strata site")
    rows = [[cell for cell in row if cell] for row in sheet.values]
    estimate, lower, upper = ciprop.confint_stratified("or", [16, 12], [27, 28], [5, 0], [25, 26])
    assert rows[1] == ["site", "Treatment\nn/N", "Control\nn/N", "Estimate", "95% CI", "Weight"]
    assert rows[4] == ["East", "3/9", "0/0", "left out"]
    assert rows[5] == ["Common effect", "28/55", "5/51", f"{estimate:.2f}", f"{lower:.2f} to {upper:.2f}", "100.0%"]
    assert (sheet["A3"].data_type, sheet["A5"].font.b, sheet["A6"].font.b) == ("s", False, True)
    assert [x for x, _ in series()["Common effect 4"][:3]] == pytest.approx([lower, estimate, upper])


def test_only_a_cut_off_interval_has_an_arrow(run):
    sheet = plotted(run, SITES, "--measure or --strata site")
    whole, cut_off = series()["Interval 1"], series()["Interval 2"]
    assert [x for x, _ in whole] == pytest.approx(ciprop.confint("or", 16, 27, 5, 25)[1:])
    assert sorted({round(y - 2.5, 2) for _, y in cut_off}) == [-0.17, 0, 0.17]
    assert sheet["F4"].value.endswith("to ∞")


def test_pages_break_between_sections_and_keep_the_type_readable(run):
    text = "e,s,x1,n1,x2,n2\n" + "".join(f"E{e},S{s},{5 + s},40,{9 + e},40\n" for e in range(4) for s in range(8))
    sheet = plotted(run, text, "--measure rd --by e --strata s")
    [page_end] = [one.id for one in sheet.row_breaks.brk]
    assert (sheet.cell(page_end + 2, 1).value, len(squares(2))) == ("E2", 16)
    assert sum(sheet.column_dimensions[letter].width for letter in "ABCDEFG") <= 110


@pytest.mark.parametrize(
    ("measure", "figures", "texts"),
    [
        ("or", (1.23456, 0.04567, 1234.5), ("1.23", "0.05", "1,234.50")),
        ("or", (0.0512, 0.0042, 0.61), ("0.051", "0.004", "0.610")),
        ("rr", (1.0012, 1.0003, 1.0021), ("1.0012", "1.0003", "1.0021")),
        ("rd", (-0.0621, -0.124, 0.0054), ("−0.062", "−0.124", "0.005")),
        ("ve", (0.951, 0.9034, 0.976), ("95.1%", "90.3%", "97.6%")),
    ],
)
def test_digits_and_axis(measure, figures, texts):
    records = [dict(zip(("estimate", "lower", "upper"), figures))]
    assert tuple(Digits(MEASURES[measure], records)(*figures)) == texts
    axis = axis_for(MEASURES[measure], records)
    assert axis.low <= max(figures[1], 0.01 if measure == "or" else -1) < figures[0] < axis.high <= 100


def test_a_squares_area_follows_its_weight_and_the_least_can_be_seen(run):
    text = "s,x1,n1,x2,n2\nA,800,9000,900,9000\nB,130,9000,100,9000\nC,1,9,1,9\n"
    sheet = plotted(run, text, "--measure rr --strata s")
    assert squares() == [15, 5, 4]
    assert [cell.value for cell in sheet["G"][2:6]] == ["89.9%", "10.0%", "0.1%", "100.0%"]
    assert "Mantel-Haenszel weight, but the smallest are enlarged" in words_on(sheet)


@pytest.mark.parametrize(
    ("text", "unit"),
    [("x1,n1,x2,n2\n5,600,1,300\n9,50,20,50\n", "subjects"), ("n11,n10,n01,n00\n1,5,4,890\n40,9,9,42\n", "pairs")],
)
def test_rows_that_are_not_pooled_are_sized_by_their_subjects(run, text, unit):
    words = words_on(plotted(run, text, "--measure rr"))
    assert (squares(), f"the number of {unit}." in words, "Weight" in words) == ([15, 5], True, False)


def test_heterogeneity_and_its_doubt_stand_under_each_common_effect(run):
    sheet = plotted(run, OPPOSED, "--measure rr --by e --strata s --method mn,mh")
    names = [" ".join((cell.value or "").split()) for cell in sheet["A"]]
    assert [names[at + 1] for at, name in enumerate(names) if name == "Common effect, mh"] == [
        "Heterogeneity: Q = 51.7 on 1 df, p < 0.001; I² = 98%. One common effect is doubtful.",
        "Heterogeneity: Q = 0.0 on 1 df, p = 0.93; I² = 0%.",
    ]
    assert "not tested, because Q for a difference" in words_on(
        plotted(run, SITES, "--measure rd --strata site --force")
    )


def test_the_groups_names_head_their_counts_and_break_between_words(run):
    flags = "--measure rr --x1 'Hydroxychloroquine twice daily' --x2 usual"
    sheet = plotted(run, "Hydroxychloroquine twice daily,usual\n14/60,27/61\n", flags)
    assert (sheet["B2"].value, sheet["C2"].value) == ("Hydroxychloroquine\ntwice daily\nn/N", "usual\nn/N")
    assert sheet.column_dimensions["B"].width >= 20
    assert sheet["A1"].value == "Risk ratio: Hydroxychloroquine twice daily against usual"


@pytest.mark.parametrize(
    ("flags", "sides"),
    [
        ("--measure rr --better lower", "Below 1 favours treatment Above 1 favours control"),
        ("--measure rd --better higher", "Below 0 favours control Above 0 favours treatment"),
        ("--measure ve --better higher", "Below 0% favours control Above 0% favours treatment"),
        (
            "--measure or --better lower --study-type case-control",
            "Below 1 favours exposure Above 1 favours no exposure",
        ),
    ],
)
def test_better_says_which_side_favours_which(run, flags, sides):
    assert f"← {sides} →" in words_on(plotted(run, OPPOSED, flags))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--title Deaths", "--title is for the forest plot: add -o"),
        ("--better lower", "--better is for the forest plot: add -o"),
        ("--measure rr --better up -o out.xlsx", "higher or lower"),
        ("--measure ve --better lower -o out.xlsx", "give --better higher"),
    ],
)
def test_a_caption_that_cannot_be_right_is_refused(refused, flags, cause):
    assert cause in refused(f"interval 14/60 27/61 {flags}")


def test_the_file_opens_on_the_plot_with_its_title_and_no_green_triangles(run):
    sheet = plotted(run, OPPOSED, "--measure rr --title '=Deaths & strokes'")
    assert (sheet["A1"].value, sheet["A1"].data_type, "favours" in words_on(sheet)) == ("=Deaths & strokes", "s", False)
    assert (sheet.parent.sheetnames[0], sheet.parent.active) == ("Intervals", sheet)
    assert [one.title for one in sheet.parent if one.sheet_view.tabSelected] == ["Forest Plot"]
    xml = zipfile.ZipFile("out.xlsx").read("xl/worksheets/sheet2.xml").decode()
    assert 'twoDigitTextYear="1" numberStoredAsText="1"' in xml


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("x1,n1,x2,n2\n14,60,27,61\n", ["Events 1", "Total 1", "Events 2", "Total 2"]),
        ("n11,n10,n01,n00\n59,6,16,80\n", ["Both (n11)", "First Only (n10)", "Second Only (n01)", "Neither (n00)"]),
        ("x1,n1,x2,n2,Total 1\n14,60,27,61,mine\n", ["Total 1", "x1", "n1", "x2"]),
    ],
)
def test_the_table_heads_its_counts_in_words_and_can_be_read_back(run, text, headings):
    plotted(run, text, "--measure rr")
    assert list(sheet_table("out.xlsx", "Intervals")[0])[:4] == headings
    [given], [read_back] = (run(f"interval {name} --measure or --format json").rows for name in ("in.csv", "out.xlsx"))
    assert given.items() <= read_back.items()


def written_over_an_older_file(run, formulas, text, flags=""):
    shutil.copy(DATA / "release3_intervals.xlsx", "out.xlsx")
    book = load_workbook("out.xlsx")
    book.create_sheet("Mine").append(formulas)
    book.save("out.xlsx")
    return plotted(run, text, f"--measure rr --by e --strata s --force {flags}").parent


def test_formulas_on_an_older_file_find_the_same_cells(run):
    formulas = ('=HLOOKUP("x1",Intervals!A1:Z9,2,0)', "=Intervals!J4", "=SUM('Forest Plot'!E9:E11)")
    book = written_over_an_older_file(run, formulas, OPPOSED)
    assert next(book["Mine"].values) == formulas
    old = load_workbook(DATA / "release3_intervals.xlsx")
    headings = next(old["Intervals"].values)
    assert next(book["Intervals"].values)[: len(headings)] == headings
    assert [cell.value for cell in book["Forest Plot"]["E"]] == [cell.value for cell in old["Forest Plot"]["E"]]


def test_a_formula_follows_the_second_of_two_common_effects(run):
    book = written_over_an_older_file(run, ["='Forest Plot'!E11"], OPPOSED + "A,W,9,50,8,50\n")
    assert (book["Mine"]["A1"].value, book["Forest Plot"]["A12"].value) == ("='Forest Plot'!E12", "Common effect")


def test_a_files_total_is_not_plotted_and_the_common_effect_has_its_p_value(run):
    text = "site,x1,n1,x2,n2\nA,12,150,20,148\nB,30,410,41,405\nTotal,42,560,61,553\n"
    said = words_on(plotted(run, text, "--measure rr --strata site"))
    p_value = ciprop.confint_stratified("rr", [12, 30], [150, 410], [20, 41], [148, 405]).p_value
    assert ("Total" in said, "left out" in said, f"It has p = {p_value:.3f}." in said) == (False, False, True)


def test_a_wide_table_breaks_at_its_notes_and_does_not_shrink_further(run):
    table = plotted(run, SITES, "--measure or --strata site").parent["Intervals"]
    [after] = (one.id for one in table.col_breaks.brk)
    assert (table.cell(1, after + 1).value, table.sheet_properties.pageSetUpPr.fitToPage) == ("Notes", False)
