"""The standalone planners in two spreadsheet engines that have no add-in, beside the solver."""

import re
import zipfile
from functools import cache
from itertools import accumulate

import numpy as np
import pytest
from openpyxl import load_workbook

import ciprop
from ciprop.intervals.measures import BASE_MEASURES
from ciprop.wording import digits
from ciprop.wording.statement import statement
from ciprop_workbooks.standalone.engine.tracer import offered
from ciprop_workbooks.standalone.precision.inputs import INPUTS
from tests.calc import Calc
from tests.standalone.engines import SHOWN, InCalc, InIronCalc, without_working
from tests.standalone.scenarios import difference, form_difference, is_ordinary, random_row
from tests.support import EXAMPLE, MANUAL, ROOT, needs_calc, reference_rows, results_of, settings_of

pytestmark = pytest.mark.xdist_group("standalone")
NAMES = {"or": "odds-ratio", "rr": "ratio", "rd": "difference"}
ALL_FILES = sorted(ROOT.glob("workbook_templates/*-standalone.xlsx"))
FILES = {measure: ROOT / f"workbook_templates/{name}-standalone.xlsx" for measure, name in NAMES.items()}
ROWS = 24
GOOD = {"method": "log", "effect": 1.5, "p2": 0.4, "target": 0.5}
PORTABLE = (
    "ABS AND ASINH CHOOSE COUNTA EXP IF IFERROR INDEX INT ISNUMBER LN LOG10 LOWER MATCH MAX MEDIAN MID MIN NOT OR"
)
PORTABLE += " FIND LEN ROUND ROW SIGN SQRT SUBSTITUTE TRIM VALUE NORMSDIST _xlfn.NORM.S.INV"
PORTABLE += " _xlfn.BETA.INV _xlfn.BINOM.INV _xlfn.BINOM.DIST GAMMALN"


@cache
def scenarios(measure):
    return [random_row(measure, seed) for seed in range(3 * ROWS)]


@pytest.mark.parametrize("measure", FILES)
def test_a_row_shows_the_solvers_numbers_or_a_message(opened, measure):
    planner, verdicts = opened(FILES[measure]), []
    for start in range(0, 3 * ROWS, ROWS):
        inputs, wanted = zip(*scenarios(measure)[start : start + ROWS])
        verdicts += zip(map(difference, planner.answers(inputs), wanted), inputs, map(is_ordinary, wanted))
    assert [verdict for verdict in verdicts if verdict[0]] == []
    # The one message that an ordinary design may get is that its target is crossed more than once.
    assert sum(verdict is None and ordinary for verdict, _, ordinary in verdicts) <= 1
    assert sum(verdict == "" for verdict, _, _ in verdicts) > 0.85 * len(verdicts)

    known = [method.key for method in offered(next(one for one in BASE_MEASURES if one.key == measure))]
    manual = [row for row in reference_rows(MANUAL) if row["measure"] == measure and row["method"] in known]
    for start in range(0, len(manual), ROWS):
        part = manual[start : start + ROWS]
        typed = [{name: value for name, value in settings_of(row).items() if value} for row in part]
        typed = [
            {
                ("target" if name == "width" else name): float(value) if value[0].isdigit() else value
                for name, value in row.items()
            }
            for row in typed
        ]
        shown = [(row["n1"], row["n2"], f"{row['width']:.3f}") for row in planner.answers(typed)[: len(part)]]
        assert shown == [(int(row["want_n1"]), int(row["want_n2"]), row["want_width"]) for row in part]


def test_the_scenarios_cover_every_method_side_and_allocation():
    rows = [(inputs, wanted) for measure in FILES for inputs, wanted in scenarios(measure)]
    assert len({(wanted.measure, wanted.method) for _, wanted in rows}) == 19
    sized = [(inputs, wanted.interval) for inputs, wanted in rows if "target" in inputs]
    assert len({(side, *(name in inputs for name in ("n1", "n2", "r", "percent1"))) for inputs, side in sized}) == 15


def test_a_limit_too_small_to_compare_is_still_positive(opened):
    design = {"method": "katz", "confidence": 0.9, "p1": 0.00023, "p2": 0.9919, "n2": 10}
    shown, *_ = opened(FILES["rr"]).answers([design | {"target_type": "fold", "target": 2.5e28}])
    assert shown["n1"] == ciprop.solve("rr", **design, fold=2.5e28).n1


BAD = [
    ({"p2": 40}, r"“Proportion in controls \(P2\)” in C\d+ must be .* type 40% or 0.4"),
    ({"p2": "0.4"}, r"\(P2\)” in C\d+ is not a number"),
    ({"p2": None}, r"\(P2\)” in C8 is required"),
    ({"p1": 0.5}, r"“Expected odds ratio” in \w+ or “Proportion in treated \(P1\)” in \w+, not both"),
    ({"method": "exact"}, r"“Method” in \w+: exact needs the ciprop add-in"),
    ({"method": "l*"}, r"“Method” in \w+ is not a choice"),
    ({"interval": "one-sided"}, r"“Sides” in \w+ is not a choice"),
    ({"target_type": "Assurance"}, "“Target type” .* needs the ciprop add-in"),
    ({"target": None}, "Give “Target value”"),
    ({"target": 0}, r"“Target value” in \w+ must be a number above 0"),
    ({"target_type": "fold", "target": 2, "interval": "lower"}, "“Target type” .* needs a two-sided interval"),
    ({"target_type": "Limit", "target": 2, "interval": "lower"}, "“Target value” .* leaves the interval no room"),
    ({"n2": 900, "r": 2}, r"controls \(N2\)” in \w+ and “Controls for each treated \(R\)” .* at most one of"),
    ({"n1": 100.5}, r"treated \(N1\)” in \w+ must be a whole number"),
    ({"percent1": 0.4}, "“Percent who are treated” .* For 40%, type 40"),
    ({"dropout": 1}, r"“Dropout rate” in \w+ must be"),
    ({"confidence": 0.4, "interval": "upper"}, "“Confidence level” .* above 0.5"),
    ({"icc": 0.1}, r"“Cluster size, after dropout” in \w+ is required"),
    ({"n2": 100}, r"fixed group is too small.*controls \(N2\)”"),
    ({"target": 1e-5}, "more than 1,000,000,000 .*“Target value”"),
    ({"target": 1e9}, "Even the smallest groups .*“Target value”"),
    ({"effect": 1e12}, "“Expected odds ratio” .* P1 must be"),
]


def named_in(message, sheet, label_of):
    """Each label that the message quotes, and the label that the sheet shows for the cell that it gives."""
    places = re.findall(r"“([^”]+)” in ([A-Z]+)(\d+)", message)
    return [label for label, _, _ in places], [sheet[label_of(column, row)].value for _, column, row in places]


def test_bad_input_gets_a_message_that_names_its_label_and_cell(opened):
    planner = opened(FILES["or"])
    *bad, good, unused = planner.answers(
        [*(GOOD | change for change, _ in BAD), GOOD | {"confidence": 95, "dropout": 20}]
    )
    table = load_workbook(FILES["or"], read_only=True, data_only=True)["Scenarios"]
    for number, (row, (_, message)) in enumerate(zip(bad, BAD, strict=True), 6):
        quoted, shown = named_in(row["notes"], table, lambda column, _: f"{column}5")
        assert quoted == shown and set(re.findall(r"” in [A-Z]+(\d+)", row["notes"])) == {str(number)}
        assert (row["n1"], row["n2"], row["lower"]) == ("see Notes", "", "")
        assert re.search(message, row["notes"]), row["notes"]
    assert (good["n1"], good["n1_enrolled"], good["notes"]) == (1138, 1423, "")
    assert set(unused.values()) == {""}
    assert not isinstance(planner, InCalc) or planner.calc.errors() == []


def test_a_fraction_that_became_a_date_gets_a_message(opened):
    third_of_january = 46025
    rows = opened(FILES["or"]).answers([GOOD | {name: third_of_january} for name in ("effect", "target", "r")])
    for row, label in zip(rows, ("Expected odds ratio", "Target value", "Controls for each treated")):
        assert re.match(f"“{label}.* looks like a date", row["notes"]) and row["n1"] == "see Notes"


def test_a_ratio_that_became_a_time_is_told_from_one_that_is_meant(opened):
    typed = [(1, 1), (2, 1), (3, 2), (10, 1), (1, 10), (60, 40), (70, 30), (50, 50)]
    meant = [1, 2, 2.2, 0.5, 0.1, 0.05, 0.125, 0.25, 1 / 3, 2 / 3, 1 / 9, 1 / 12, 3 / 7, 2.5]
    ratios = [*((hours + minutes / 60) / 24 for hours, minutes in typed), *meant]
    rows = opened(FILES["or"]).answers([GOOD | {"r": r} for r in ratios])
    assert all("looks like a time" in row["notes"] for row in rows[: len(typed)])
    wanted = [ciprop.solve("or", method="log", effect=1.5, p2=0.4, width=0.5, r=r).n1 for r in meant]
    assert [row["n1"] for row in rows[len(typed) : len(ratios)]] == wanted


@needs_calc
def test_the_first_edit_after_opening_reaches_the_answer_in_calc(tmp_path):
    plan = {"method": "log", "effect": 1.5, "p2": 0.4}
    with Calc(tmp_path) as calc:
        calc.open(FILES["or"])
        # No recalculation is asked for: a user would ask for none. Each of these cells was blank.
        calc.set({"plan_n2": 2000, "Scenarios!AA6": 2, "Scenarios!B28": 1.5, "Scenarios!C28": 0.4, "Scenarios!E28": 1})
        shown = [calc.get(cell)[0][0] for cell in ("answer_n1", "Scenarios!I6", "Scenarios!I28")]
    settings = [
        plan | {"width": 0.5, "n2": 2000},
        plan | {"width": 0.1, "deff": 2},
        plan | {"width": 1, "method": "mn"},
    ]
    assert shown == [ciprop.solve("or", **one).n1 for one in settings]


def test_a_method_whose_cells_were_blank_is_worked_out_on_a_partial_recalculation(opened):
    planner = opened(FILES["rd"])
    planner.answers([])
    plan = {"method": "wilson", "interval": "upper", "confidence": 0.9, "p2": 0.964, "effect": -0.474, "percent1": 50}
    assert planner.form(plan | {"target": 0.010572})["n1"] == ciprop.solve("rd", **plan, width=0.010572).n1


def test_the_form_names_a_slip_and_a_value_that_it_ignores(opened):
    planner, form = opened(FILES["or"]), load_workbook(FILES["or"], read_only=True, data_only=True)["Planner"]
    planner.answers([])
    for change, message in BAD[::6]:
        shown = planner.form(GOOD | change)
        assert (shown["n1"], shown["n2"], shown["statement"]) == ("", "", "")
        assert re.search(message, shown["message"]), shown["message"]
        quoted, labels = named_in(shown["message"], form, lambda _, row: f"A{row}")
        assert quoted == labels != []
    assert not isinstance(planner, InCalc) or planner.calc.errors() == []
    given = planner.form(GOOD | {"n1": 2000, "n2": 3000})
    assert (given["n1"], "“Target value” in C10 is ignored" in given["message"]) == (2000, True)
    assert planner.form(GOOD | {"n1": 200, "target": None, "target_type": "Fold"})["message"].startswith(
        "“Target type”"
    )
    assert re.match("“Confidence level” .* not alpha", planner.form(GOOD | {"confidence": 0.05})["message"])
    assert planner.form({})["message"] == "Fill in the yellow cells."


@pytest.mark.parametrize("measure", FILES)
def test_the_form_and_its_guesses_show_the_solvers_sizes(opened, measure):
    planner = opened(FILES[measure])
    planner.answers([])
    verdicts = [form_difference(planner.form(inputs), inputs, wanted) for inputs, wanted in scenarios(measure)[:3]]
    assert set(verdicts) <= {"", None} and verdicts.count("") >= 2


@pytest.mark.parametrize(
    "settings",
    [
        {
            "measure": "ve",
            "study_type": "case-control",
            "method": "mh",
            "effect": 0.8,
            "p2": 0.2,
            "width": 0.24,
            "r": 2,
        },
    ],
    ids=["ve"],
)
def test_stored_values_and_the_sentence_are_the_solvers_and_the_engines(run, tmp_path, settings):
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in settings.items())
    assert run(f"workbook {flags} --standalone -o plan.xlsx").status == 0
    planner, [result] = InIronCalc(tmp_path / "plan.xlsx"), results_of(**settings)
    stored = {cell: planner.model.get_cell_value(*cell) for cell in planner.model.get_all_cells()}
    planner.model.evaluate()
    fresh = {cell: planner.model.get_cell_value(*cell) for cell in stored}
    numbers = [cell for cell, value in stored.items() if type(value) is float]
    assert np.allclose(*([values.pop(cell) for cell in numbers] for values in (fresh, dict(stored))), 1e-6, 1e-9)
    assert [(cell, value, stored[cell]) for cell, value in fresh.items() if value != stored[cell]] == []
    shown = {name: stored[planner.columns[f"result_{name}"][0]] for name in SHOWN}
    assert (shown["n1"], shown["n2"]) == (result.n1, result.n2)
    assert shown["statement"] == statement(result, with_chance=False)
    assert run("plan plan.xlsx --format json").rows == ciprop.plan(**settings)


@pytest.mark.parametrize("path", ALL_FILES, ids=lambda path: path.name)
def test_a_file_is_small_and_uses_only_portable_functions(path):
    assert path.stat().st_size < 1_500_000
    with zipfile.ZipFile(path) as package:
        sheets = "".join(package.read(name).decode() for name in package.namelist() if "worksheets/sheet" in name)
    formulas = re.findall(r"<f(?: [^>]*[^/])?>([^<]+)</f>", sheets)
    assert max(map(len, formulas)) < 8192
    brackets = (re.findall("[()]", re.sub('"[^"]*"', "", formula)) for formula in formulas)
    assert max(max(accumulate(1 if one == "(" else -1 for one in some), default=0) for some in brackets) < 64
    assert max(map(len, re.findall(r'"([^"]*)"', "".join(formulas)))) <= 255
    assert set(re.findall(r"([\w.]+)\(", re.sub(r'"[^"]*"', "", " ".join(formulas)))) <= set(PORTABLE.split())
    book = load_workbook(path, read_only=True)
    assert [sheet.title for sheet in book if sheet.sheet_state == "visible"][1:] in (
        [],
        ["Scenarios"],
        ["Outcomes"],
        ["Test", "Report"],
    )


@pytest.mark.parametrize(
    "flags", ["--assurance 0.8", "--cost-ratio 2", "--pilot-n1 30", "--p2 '0.1 to 0.5 by 0.01'", "--live"]
)
def test_what_plain_formulas_cannot_do_is_refused(refused, flags):
    assert re.search("--live|--standalone", refused(f"workbook --example ratio --standalone -o plan.xlsx {flags}"))


@pytest.mark.slow
def test_a_planner_filled_by_openpyxl_calculates_in_ironcalc(tmp_path):
    book = load_workbook(FILES["or"])
    for name in INPUTS:
        [(title, cells)] = book.defined_names[f"input_{name}"].destinations
        for row, [cell] in enumerate(book[title][cells.replace("$", "")]):
            cell.value = None if row else GOOD.get(name)
    book.save(tmp_path / "filled.xlsx")
    planner = InIronCalc(tmp_path / "filled.xlsx")
    planner.model.evaluate()
    assert [planner.model.get_cell_value(*cell) for cell in planner.columns["result_n1"][:2]] == [1138, ""]


@pytest.mark.parametrize("path", ALL_FILES, ids=lambda path: path.name)
def test_a_form_takes_typing_only_in_its_inputs_and_keeps_no_percent_sign(path):
    book = load_workbook(without_working(path))
    form = book.worksheets[0]
    is_input = re.compile("plan_|counts_|estimate_(?!answer)").match
    named = (defined.destinations for name, defined in book.defined_names.items() if is_input(name))
    inputs = [form[cell.replace("$", "")] for [(_, cell)] in map(list, named)]
    assert (form.protection.sheet, form.protection.password, form.protection.selectLockedCells) == (True, None, False)
    assert {cell for row in form for cell in row if cell.row > 1 and not cell.protection.locked} == set(inputs)
    assert {cell.number_format for cell in inputs} == {"General;-General"}
    # Calc would complete a typed 9 to a text such as 95% in the same column.
    column = (cell.value for cell in form["C"] if cell.data_type == "s")
    assert [words for words in column if words[0].isdigit()] == []
    in_view = sorted(cell.row for cell in inputs if cell.row < 21)
    assert in_view == list(range(in_view[0], in_view[-1] + 1))


def test_text_on_the_form_is_read_as_the_number_that_it_spells(opened):
    planner = opened(FILES["rd"])
    planner.answers([])
    plan = {"p2": 0.3, "effect": -0.125, "target": 0.1}
    wanted = ciprop.solve("rd", p2=0.3, effect=-0.125, width=0.1).n1
    for typed in ({"p2": "30%", "effect": "-12.5 %"}, {"p2": " .3", "effect": "\N{MINUS SIGN}0,125", "target": "10%"}):
        assert planner.form(plan | typed)["n1"] == wanted
    for name, typed in (
        ("p2", "0.3.1"),
        ("p2", "3/10"),
        ("p2", "%"),
        ("target", "1-2"),
        ("target", "1e-1"),
        ("r", "2:1"),
    ):
        shown = planner.form(plan | {name: typed})
        assert (shown["n1"], "is not a number" in shown["message"]) == ("", True), typed


def test_the_form_of_the_odds_ratio(opened):
    planner = opened(FILES["or"])
    planner.answers([])
    assert "(P2)” in C8 is only 0.3%. If you meant 30%, type 30%." in planner.form(GOOD | {"p2": 0.003})["message"]
    assert "“Dropout rate” in C16 is only 0.2%" in planner.form(GOOD | {"dropout": "0.2%"})["message"]

    fixed, given = (planner.form(GOOD | {"n1": 900, "target_type": kind}) for kind in ("Width", "None (N1 is given)"))
    assert fixed["n2"] == ciprop.solve("or", **EXAMPLE, n1=900).n2
    assert "set “Target type” in C9 to None (N1 is given)" in fixed["message"]
    assert (given["n1"], given["n2"], given["message"]) == (900, 900, "")

    shown = planner.form(GOOD | {"study_type": "case-control"}, (*INPUTS, "study_type"))
    assert "The study needs 1,138 cases and 1,138 controls" in shown["statement"]
    assert planner.area("A8:A8")[0][0] == "Proportion of controls exposed (P2)"
    planner.form(GOOD, (*INPUTS, "study_type"))


@pytest.mark.parametrize("test", [{"limit": 0}, {"equivalence": 0.25}])
def test_a_stored_test_keeps_its_size_but_shows_its_power_and_no_protocol_text(opened, test):
    planner, [(kind, value)] = opened(FILES["rd"]), test.items()
    shown = planner.form({"p1": 0.3, "p2": 0.15, "target_type": kind, "target": value})
    size = ciprop.solve("rd", p1=0.3, p2=0.15, **test).n1
    power = ciprop.solve("rd", p1=0.3, p2=0.15, **test, n1=size, solve_for="power", approximation="pooled")
    assert (shown["n1"], shown["statement"]) == (size, "")
    assert f"{digits.chance(power.approximate_power)} by the pooled formula" in shown["message"]
    assert "power-standalone.xlsx" in shown["message"]


def test_with_both_sizes_given_the_plot_grows_both(run):
    run("workbook --measure or --method log --effect 1.5 --p2 0.4 --n1 200 --n2 400 --standalone -o plan.xlsx")
    [chart] = load_workbook(without_working("plan.xlsx"))["Planner"]._charts
    totals = [float(point.v) for point in chart.series[1].yVal.numRef.numCache.pt]
    assert totals[1::4] == [1200, 600, 300]


def test_a_wrong_guess_shows_the_width_of_the_plans_own_sizes(opened):
    plan = {"effect": 1.5, "p2": 0.4, "method": "log", "target_type": "Width", "target": 0.5}
    shown = opened(ROOT / "workbook_templates/odds-ratio-standalone.xlsx").form(plan)
    _, effect, n1, _, width = shown["guesses"][-1]
    assert (shown["n1"], effect, n1 > 2000, round(width, 2)) == (1138, 2, True, 0.67)
