"""The file for xlwings Lite, in a Python that has numpy, scipy and xlwings' decorators, and nothing else."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy

from ciprop.study.settings import PUBLIC_SETTINGS
from ciprop_addin.functions.blank_as_zero import with_blanks_restored
from ciprop_addin.functions.declarations import FUNCTIONS
from tests.addin.cases import SETTINGS, every_function, holds

DECORATORS = "def func(function): return function\ndef arg(*_, **__): return func\n"
CALLER = """
import importlib.util, json, runpy, sys
assert not any(map(importlib.util.find_spec, ("ciprop", "ciprop_addin", "openpyxl", "click")))
runpy.run_path("main.py")
import main
print(json.dumps([getattr(main, name)(*arguments) for name, arguments in json.load(sys.stdin)]))
"""


def test_every_function_works_without_ciprop(run):
    assert run("addin build --host lite -o main.py").status == 0
    Path("xlwings.py").write_text(DECORATORS)
    for package in (np, scipy):
        folder = Path(package.__file__).parent
        for part in (folder, *folder.parent.glob(f"{folder.name}.libs")):
            Path(part.name).symlink_to(part)
    cases = [*every_function(), ("CI_OR_N1", [[[0.5]], [[1.5]], [[0.4]], [["log"]], [[0]], [[0]], [[0]]], 1138)]
    calls = json.dumps([case[:2] for case in cases])
    done = subprocess.run([sys.executable, "-S", "-E", "-c", CALLER], input=calls, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for (name, _, wanted), result in zip(cases, json.loads(done.stdout), strict=True):
        assert holds(result, wanted), (name, result)


def test_there_is_nothing_to_install(refused):
    assert "paste main.py" in refused("addin install --host lite")


def zeros_for_blanks(value):
    return [zeros_for_blanks(part) for part in value] if isinstance(value, list) else 0 if value is None else value


def in_lite(name, *values):
    return FUNCTIONS[name].call(with_blanks_restored(FUNCTIONS[name], zeros_for_blanks(list(values))))


SPARE = [*SETTINGS, ["n2", None], ["P1", None], ["Limit", None], ["Title", None], [None, None]]
DIFFERENCE = [["measure", "Difference"], ["p2", 0.4], ["effect", 0], ["limit", -0.1], ["dropout", 0], ["r", None]]


@pytest.mark.parametrize(
    "call",
    [
        ["CI_OR_N1", 0.5, 1.5, 0.4, None, None, None, [[None], [2000]], None, None, None],
        ["CI_RD_N1", 0.2, 0, 0.4, None],
        ["CI_RR", 0, 50, 0, 60, None, None],
        ["CI_PAIRED", "rd", 0, 5, 0, 9, None, None],
        ["CI_STRATIFIED", "rr", [[0, 4, 1, None]], [[9, 9, 3, None]], [[2, 3, 0, None]], [[9, 8, 0, None]], None],
        ["CI_ENROLL", 21, 0],
        ["CI_SERIES", 0],
        ["CI_TABLE", SPARE, None, None],
        ["CI_TABLE", [list(row) for row in zip(*SPARE)]],
        ["CI_TABLE", [[*row, 2 if row[0] == "effect" else None] for row in SPARE]],
        ["CI_TABLE", DIFFERENCE],
        ["CI_STATEMENT", SPARE, None],
        ["CI_SOLVE", "n1", DIFFERENCE, None, None, "assurance", None],
        ["CI_SOLVE", "n1", "effect", None, "p1", 0.5, "p2", 0.4, "width", 1, "n2", [[None, 900]], "measure", "or"],
        ["CI_SOLVE", "n1", [["effect", None], ["p1", 0.5]], "p2", 0.4, "width", 1, "measure", "rr"],
    ],
    ids=lambda call: call[0],
)
def test_a_blank_that_arrives_as_zero_changes_nothing(call):
    wanted = FUNCTIONS[call[0]].call(call[1:])
    assert "#CIPROP" not in str(wanted)
    assert in_lite(*call) == wanted


def test_every_setting_that_refuses_zero_may_be_blank():
    given = {"measure": "or", "effect": 1.5, "p2": 0.4, "width": 0.5, "method": "log"}
    # The clusters' own settings may be 0, so a blank there needs ="".
    spare = [[one.name, given.get(one.name)] for one in PUBLIC_SETTINGS if one.name not in ("icc", "cluster_cv")]
    assert in_lite("CI_SOLVE", "n1", spare) == [[1138]]


def test_a_missing_value_and_a_bad_range_are_still_refused():
    assert "effect: got a blank" in in_lite("CI_OR_N1", 0.5, None, 0.4)[0][0]
    assert "no label" in in_lite("CI_TABLE", [*SETTINGS, [None, 3]])[0][0]
    assert "#REF!" in in_lite("CI_TABLE", [*SETTINGS, ["#REF!", 3]])[0][0]
