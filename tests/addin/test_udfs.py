"""The sheet functions through xlwings' own call_udf, and called directly."""

import datetime
import inspect
import re

import pytest

import ciprop
from ciprop_addin import udfs
from ciprop_addin.functions import solving
from ciprop_addin.functions.declarations import FUNCTIONS
from tests.addin.cases import SETTINGS, every_function, holds, through_xlwings
from tests.support import table_of

OMITTED, NA_ERROR, SPILL_ERROR = -2147352572, -2146826246, -2146826243
N1_CASES = [
    ([0.5, 1.5, 0.4, "Logarithm"], [[1138]]),
    ([0.5, 1.5, 0.4, "log", OMITTED, None, ""], [[1138]]),
    (["0.5", " 1.5", "40%", "LOG", 95.0, "Two-Sided"], [[1138]]),
    ([[[0.5], [1.0]], 1.5, 0.4, "log"], [[1138], [291]]),
    ([[[0.5, 1.0]], 1.5, 0.4, "log"], [[1138, 291]]),
    ([[[0.5], [1.0]], 1.5, 0.4, "log", [[0.95, 0.99]]], [[1138, 1967], [291, 504]]),
]
REFUSALS = [
    ([None, 1.5, 0.4], "width: got a blank"),
    ([0.5, 1.5, 0.4, "log", NA_ERROR], "confidence: got #N/A"),
    ([0.5, 1.5, 0.4, "log", SPILL_ERROR], "confidence: got an Excel error"),
    ([0.5, 1.5, "#CIPROP upstream"], "p2: got #CIPROP"),
    ([True, 1.5, 0.4], "width: got TRUE"),
    (["wide", 1.5, 0.4], "width: got 'wide'"),
    ([0.5, 1.5, 0.4, "logg"], "method: got 'logg'. Did you mean 'log'?"),
    ([0.5, 1.5, 0.4, "log", None, None, 100.0], "Unattainable: with N2 = 100"),
    ([0.5, 1.5, 0.4, "log", None, None, 900.0, 2.0], "got n2 and r"),
    ([0.5, 1.5, 0.4, "log", None, None, None, None, 0.5], "percent1: got 0.5. For 50% write 50"),
    (["0.1 to 1 by 1e-12", 1.5, 0.4], "width: got '0.1 to 1 by 1e-12'"),
    (["0.1 0.2", 1.5, 0.4], "width: got '0.1 0.2'. Give one value"),
    ([[[0.5], [1.0]], [[1.5], [2.0], [3.0]], 0.4], "width: got a range of 2 by 1"),
    ([[[0.5]] * 1000, [[1.5] * 1000], 0.4], "the ranges make 1,000,000 scenarios"),
]


def test_every_function_through_xlwings():
    cases = list(every_function())
    assert {name for name, _, _ in cases} == set(FUNCTIONS)
    for (name, _, wanted), result in zip(cases, through_xlwings("call_udf", [case[:2] for case in cases])):
        assert holds(result, wanted), (name, result)


def test_kinds_of_argument_through_xlwings():
    results = through_xlwings("call_udf", [["CI_OR_N1", arguments] for arguments, _ in N1_CASES + REFUSALS])
    assert results[: len(N1_CASES)] == [wanted for _, wanted in N1_CASES]
    for [[message]], (_, start) in zip(results[len(N1_CASES) :], REFUSALS, strict=True):
        assert message.startswith(f"#CIPROP {start}")


def test_xlwings_has_help_for_every_argument():
    for name, (category, summary, arguments) in zip(
        FUNCTIONS, through_xlwings("call_udf", [["help", [name]] for name in FUNCTIONS])
    ):
        assert (category, summary) == ("ciprop", FUNCTIONS[name].help)
        assert arguments == {argument.name: argument.help for argument in FUNCTIONS[name].arguments}
        assert all(10 < len(text) <= 255 for text in (summary, *arguments.values()))


def test_released_signatures():
    choices = "method confidence interval"
    family = {
        "_N1": f"width effect p2 {choices} n2 r percent1 assurance",
        "_N2": f"width effect p2 {choices} n1 r percent1 assurance",
        **dict.fromkeys(("_WIDTH", "_LOWER", "_UPPER", "_COVERAGE"), f"n1 n2 effect p2 {choices}"),
        "_CONFIDENCE": "width n1 n2 effect p2 method interval",
        "_ASSURANCE": f"width n1 n2 effect p2 {choices}",
        "": f"x1 n1 x2 n2 {choices} result null_value",
    }
    for measure in ("OR", "RR", "RD"):
        for suffix, names in family.items():
            assert " ".join(inspect.signature(getattr(udfs, f"CI_{measure}{suffix}")).parameters) == names


def test_one_bad_cell_does_not_spoil_a_range():
    good, bad = udfs.CI_OR_N1([0.5, datetime.datetime(2026, 1, 2)], 1.5, 0.4, method="log")[0]
    assert good == 1138
    assert "date" in bad


def test_infinite_and_undefined_results_are_text():
    assert udfs.CI_OR(0, 10, 0, 10) == [["undefined", 0, "Inf"]]
    assert udfs.CI_RR_UPPER(50, 50, 2, 0.2, None, None, "lower") == "Inf"


def test_a_table_reads_labels_down_or_across():
    rows = table_of(udfs.CI_TABLE([*SETTINGS, ["A heading", None], [None, None], ["dropout", 0.2]]))
    assert [(row["N1"], row["N1 Enrolled"]) for row in rows] == [(1138, 1423), (291, 364)]
    assert udfs.CI_TABLE(list(zip(*SETTINGS))) == udfs.CI_TABLE(SETTINGS)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (["confidnce", 0.9], "Did you mean 'confidence'"),
        (["confidence", "#REF!"], "confidence: got #REF!"),
        ([None, 0.9], "has no label"),
        (["width", 0.9], "given twice"),
    ],
)
def test_a_table_refuses_bad_settings(extra, message):
    assert message in udfs.CI_TABLE([*SETTINGS, extra])


def test_a_table_refuses_a_huge_grid():
    assert "the limit is 200,000" in udfs.CI_TABLE(
        [*SETTINGS, ["confidence", "0.5 to 0.99 by 0.0001"], ["r", "1 to 99 by 1"]]
    )


def test_a_statement_needs_a_row_that_exists():
    assert "from 1 to 2" in udfs.CI_STATEMENT(SETTINGS, 3)


def test_neighbouring_cells_share_one_solution(monkeypatch):
    solving._results.clear()
    solved = []
    solve = solving.solve_scenarios
    monkeypatch.setattr(solving, "solve_scenarios", lambda scenarios: solved.extend(scenarios) or solve(scenarios))
    n1, n2 = udfs.CI_OR_N1(1, 1.5, 0.4, "log"), udfs.CI_OR_N2(1, 1.5, 0.4, "log")
    assert udfs.CI_OR_WIDTH(float(n1), float(n2), 1.5, 0.4, "log") == pytest.approx(0.9995, abs=1e-4)
    assert len(solved) == 1
    assert "TRUE" in udfs.CI_OR_N1(True, 1.5, 0.4, "log")


def test_the_cache_is_bounded(monkeypatch):
    solving._results.clear()
    monkeypatch.setattr(solving, "_REMEMBERED", 10)
    udfs.CI_OR_N1([0.5 + step / 100 for step in range(30)], 1.5, 0.4)
    assert len(solving._results) == 10


def test_several_values_where_one_is_needed_are_refused():
    assert udfs.CI_STATEMENT(SETTINGS, "1 2").startswith("#CIPROP row: got '1 2'")
    assert udfs.CI_ENROLL("10 20", 0.1).startswith("#CIPROP n: got '10 20'")


NAMED = ("measure", "or", "method", "log", "effect", 1.5, "p2", 0.4)


def test_solve_takes_pairs_blocks_and_ranges_of_values():
    assert udfs.CI_SOLVE("N1", *NAMED, "Target Width", [[0.5], [1]], "confidence", [[0.95, 0.99]]) == [
        [1138, 1967],
        [291, 504],
    ]
    assert udfs.CI_SOLVE("n", [["width", 0.5]], *NAMED, None, "dropout", None) == 2276
    assert udfs.CI_SOLVE("assurance", *NAMED, "width", 0.5) == pytest.approx(0.4978315)
    assert udfs.CI_SOLVE("confidence", *NAMED, "width", 0.5, "n1", 1138) == pytest.approx(0.95, abs=1e-4)
    assert "The study needs 1,138" in udfs.CI_SOLVE("statement", *NAMED, "width", 0.5)
    assert udfs.CI_SOLVE("clusters1", *NAMED, "width", 0.5, "cluster size", 10, "icc", 0) == 114


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["n3", *NAMED, "width", 0.5], "what: got 'n3'"),
        (["cost", *NAMED, "width", 0.5], "these settings give no cost"),
        (["n1", *NAMED, "width"], "'width' has no value"),
        (["n1", *NAMED, "width", 0.5, "group_ratio", 3], "Did you mean 'r'"),
        (["n1", *NAMED, "width", "#N/A"], "width: got #N/A"),
        (["n1", *NAMED, "width", 0.5, "p2", 0.3], "given twice"),
        (["n1", *NAMED, "width", "0.5 1"], "Give one value"),
        (["n1", *NAMED, "width", 0.5, "n2", 50], "Unattainable"),
        (["n1", "measure", "ve", "effect", 0.8, "p2", 0.1, "width", 20], "For 20% write 0.2"),
    ],
)
def test_solve_says_what_is_wrong(arguments, message):
    shown = udfs.CI_SOLVE(*arguments)
    assert shown.startswith("#CIPROP")
    assert message in shown


def test_a_live_block_keeps_its_shape_and_loses_no_figure():
    block = udfs.CI_TABLE([*SETTINGS, ["cost_ratio", 4], ["assurance", 0.8]], "results", 3)
    assert (len(block), len(block[0])) == (5, 16)
    assert re.match(r"Cost Ratio 4; Cost \d+; Saving [\d.]+%", block[1][-1])


def test_a_row_against_a_column_gives_a_table_of_sizes_for_power():
    wanted = [[ciprop.solve("rd", p1=p1, p2=0.15, power=power).n1 for power in (0.8, 0.9)] for p1 in (0.3, 0.35)]
    assert udfs.CI_POWER_N1([[0.8, 0.9]], [[0.3], [0.35]], 0.15) == wanted


def test_the_power_functions_take_alpha_as_two_sided_and_a_formula_gives_its_own_power():
    margin = {"measure": "rd", "p1": 0.85, "p2": 0.85, "noninferiority": 0.1, "direction": "higher"}
    assert udfs.CI_POWER_N1(0.9, 0.85, 0.85, 0.05, limit=-0.1) == ciprop.solve(**margin, alpha=0.025, power=0.9).n1
    assert round(udfs.CI_POWER(100, 100, 0.3, 0.15, approximation="pooled"), 3) == 0.722
    assert udfs.CI_POWER_N1(0.8, 0.3, 0.3).startswith("#CIPROP")
