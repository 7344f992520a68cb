"""What a Python user meets: keywords, statements, tables and workbooks."""

import copy
import doctest
import inspect
import pickle
import pydoc
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import ciprop
from ciprop._keywords import Numbers, Settings
from ciprop.study.settings import PUBLIC_SETTINGS, SETTINGS, find_setting
from ciprop.typed.quantities import Quantity
from tests.support import EXAMPLE, INPUTS, ROOT, sheet_table
from tests.wording import statements

pytestmark = pytest.mark.filterwarnings("ignore:the table")


def test_the_manuals_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, optionflags=doctest.ELLIPSIS)
    assert (result.attempted > 6, result.failed) == (True, 0)


def test_the_typed_keywords_are_the_declared_settings():
    types = Settings.__annotations__
    assert {find_setting(name) for name in types} == set(SETTINGS) - {find_setting("measure")}
    assert {name for name in types if types[name] == Numbers} == {
        setting.name for setting in SETTINGS if isinstance(setting.kind, Quantity)
    }


@pytest.mark.parametrize("function", [ciprop.solve, ciprop.plan, ciprop.workbook])
def test_help_lists_every_setting(function):
    shown = pydoc.render_doc(function)
    for setting in PUBLIC_SETTINGS:
        assert setting.name in inspect.signature(function).parameters
        assert f"{setting.name} {setting.help}" in " ".join(shown.split())


def test_the_measure_may_still_be_a_keyword():
    assert ciprop.plan(measure="or", **EXAMPLE) == ciprop.plan("or", **EXAMPLE) == [ciprop.solve("or", **EXAMPLE)]


@pytest.mark.parametrize("index", [0, 5, 18, 19, 27, 30])
def test_a_row_has_its_statement_even_after_pickling(run, index):
    flags, kept = statements.kept()[index]
    row = ciprop.solve(**statements.settings_of(flags))
    assert row.statement == pickle.loads(pickle.dumps(row)).statement == copy.deepcopy(row).statement == kept
    assert "statement" not in row
    assert {"statement", *row} <= set(dir(row))


def test_a_notebook_shows_the_answer_and_keeps_text_as_text():
    assert "<strong>1,138 in each group" in ciprop.solve("or", **EXAMPLE)._repr_html_()
    shown = ciprop.plan([{"site": "<b>", **EXAMPLE}] * 50, measure="or")._repr_html_()
    assert (shown.count("<td>&lt;b&gt;</td>"), shown.count("<td>1138</td>"), "of 50 rows" in shown) == (40, 80, True)


@pytest.mark.parametrize("name", ["own_columns.csv", "power_column.csv"])
def test_a_table_gives_the_rows_of_its_file(run, name):
    frame, wanted = pd.read_csv(INPUTS / name), run("plan --format json", INPUTS / name).rows
    with pytest.warns(UserWarning, match="not read as .*'trial'"):
        assert ciprop.plan(frame) == wanted
    assert ciprop.plan(frame.to_dict("records")) == ciprop.plan(frame.set_index("trial")) == wanted
    assert ciprop.plan(frame)[0].statement.startswith("We assume")


def test_a_table_may_have_blanks_series_and_keywords():
    columns = {"width": [0.5, np.nan, (0.5, 1)], "n1": pd.array([None, 100, None], dtype="Int64"), "effect": 1.5}
    rows = ciprop.plan(pd.DataFrame(columns), measure="or", p2=0.4, method="log")
    assert [row.n1 for row in rows] == [1138, 100, 1138, 291]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([EXAMPLE, EXAMPLE | {"p2": 40}], "row 2, column B: p2: got 40"),
        ([{"widht": 0.5, "p2": 0.4}], "Did you mean 'width'"),
        ([], "no rows"),
        (EXAMPLE, "a list with a dict for each row"),
        ([{"site": "A"}], "no column is a setting"),
    ],
)
def test_a_bad_table_names_its_fault(table, message):
    with pytest.raises(ciprop.InputError, match=message):
        ciprop.plan(table, measure="or")


@pytest.mark.parametrize("kind", [{}, {"live": True}, {"standalone": True}], ids=str)
def test_a_workbook_holds_its_plan(run, kind):
    ciprop.workbook("plan.xlsx", "or", **EXAMPLE | {"width": [0.5, 1]}, **kind)
    assert run("plan plan.xlsx --format json").rows == ciprop.plan("or", **EXAMPLE | {"width": [0.5, 1]})
    titles = load_workbook("plan.xlsx", read_only=True).sheetnames
    assert ("Calculator" in titles, "Working" in titles) == ("live" in kind, "standalone" in kind)


def test_a_workbook_takes_a_table(tmp_path):
    path = ciprop.workbook(tmp_path / "plan.xlsx", [{"site": "A", **EXAMPLE}], measure="or")
    assert [(row["site"], row["N1"]) for row in sheet_table(path, "Results")] == [("A", 1138)]


def test_a_workbook_replaces_a_file_only_when_told_to(tmp_path):
    (path := tmp_path / "plan.xlsx").write_text("old")
    with pytest.raises(ciprop.InputError, match="Add force=True"):
        ciprop.workbook(path, "or", **EXAMPLE)
    assert path.read_text() == "old"
    assert sheet_table(ciprop.workbook(path, "or", **EXAMPLE, force=True), "Results")[0]["N1"] == 1138
    with pytest.raises(ciprop.InputError, match="use live=True"):
        ciprop.workbook(path, "or", **EXAMPLE, power=0.8, standalone=True, force=True)


def test_importing_loads_no_spreadsheet_library_and_no_pandas():
    script = "import sys, ciprop; ciprop.plan([{'n1': 9, 'p1': 0.3, 'p2': 0.2}], measure='rd'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded
    assert not {"pandas", "openpyxl", "click", "ciprop_workbooks"} & set(loaded)


@pytest.mark.parametrize("name", [name for name in ciprop.__all__ if name.islower() and name[0] != "_"])
def test_a_docstring_has_its_parameters_its_methods_and_examples_that_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(ciprop, name)
    sections = re.split(r"\n(\w+)\n-+\n", inspect.getdoc(function))
    sections = dict(zip(sections[1::2], sections[2::2]))
    assert {"Parameters", "Returns", "Examples"} <= set(sections)
    parameters = inspect.signature(function).parameters.values()
    named = {one.name for one in parameters if one.kind is not one.VAR_KEYWORD}
    assert named | {"wald"} <= set(re.findall(r"\w+", sections["Parameters"]))
    examples = doctest.DocTestParser().get_doctest(sections["Examples"], {name: function}, name, None, None)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted > result.failed == 0


def test_an_interval_shows_its_p_value():
    found = ciprop.confint("rr", 14, 60, 27, 61)
    assert repr(found).endswith(f"upper={found.upper}, p_value={found.p_value})")
