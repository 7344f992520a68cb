"""The Windows route up to the VBA: our wheel in Windows Python, xlwings' real DLL and its COM server, under Wine."""

import json
import os
import re
import shutil

import pytest
from pyopenvba import ExcelFile

import ciprop
from ciprop_addin.hosts.excel.xlam import read_back
from tests.addin.cases import SETTINGS, every_function, holds
from tests.support import sheet_table, table_of
from tests.wine import Wine

pytestmark = [
    pytest.mark.skipif(not os.environ.get("CIPROP_REQUIRE_WINE") and not shutil.which("wine"), reason="needs Wine"),
    pytest.mark.xdist_group("wine"),
    pytest.mark.slow,
]
CALLER = """
import json, sys
from ciprop_addin.hosts.excel import chain
dll, command, calls = json.load(sys.stdin)
try:
    server = chain.connect(dll, command)
except OSError as error:
    print(json.dumps(str(error)))
else:
    print(json.dumps([chain.call(server, *call) for call in calls]))
"""


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    running = Wine(tmp_path_factory.mktemp("wine"))
    try:
        running.set_up()
        done = running.python("-m", "ciprop", "addin", "install")
        assert done.returncode == 0, done.stderr
        yield running
    finally:
        running.close()


def installed(wine, name):
    [path] = (wine.prefix / "drive_c/users").rglob(name)
    return path


def through_com(wine, calls, interpreter=None):
    """With the DLL and the command that the installed add-in would use."""
    addin = installed(wine, "ciprop.xlam")
    conf = dict(re.findall(r'"(\w+)","(.*)"', installed(wine, "ciprop.conf").read_text(encoding="cp1252")))
    with ExcelFile(addin) as opened:
        [dll] = set(re.findall(r"xlwings64-[\d.]+\.dll", opened.get_module("CipropHost")))
    command = f'"{interpreter or conf["INTERPRETER_WIN"]}" {read_back(addin).python_arguments}'
    done = wine.python("-c", CALLER, given=json.dumps([f"{conf['DLL_FOLDER']}\\{dll}", command, calls]))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_workbook_is_written(wine):
    done = wine.python("-m", "ciprop", "workbook", "--example", "odds-ratio", "-o", "plan.xlsx")
    assert done.returncode == 0, done.stderr
    assert sheet_table(wine.prefix / "drive_c/plan.xlsx", "Results")[4]["N1"] == 1138


def test_status_makes_a_real_call(wine):
    done = wine.python("-m", "ciprop", "addin", "status")
    assert done.returncode == 0, done.stdout + done.stderr
    assert 'CI_OR_N1(0.5, 1.5, 0.4, "log") gives 1138' in done.stdout


def test_every_function_a_range_a_block_and_a_message(wine):
    cases = list(every_function())
    calls = [
        *([name, arguments] for name, arguments, _ in cases),
        ["CI_OR_N1", [[[0.5], [1.0]], 1.5, 0.4, "log", [[0.95, 0.99]]]],
        ["CI_TABLE", [SETTINGS, "results", 100]],
        ["CI_OR_N1", [0.5, 1.5, 40]],
    ]
    *results, grid, block, refusal = through_com(wine, calls)
    for (name, _, wanted), result in zip(cases, results, strict=True):
        assert holds(result, pytest.approx(wanted, rel=1e-9) if isinstance(wanted, float) else wanted), (name, result)
    assert grid == [[1138, 1967], [291, 504]]
    assert (len(block), len(block[0])) == (102, 16)
    planned = ciprop.plan("or", method="log", width="0.5 1", effect=1.5, p2=0.4)
    assert [row["N1"] for row in table_of(block)] == [row.n1 for row in planned]
    assert refusal.startswith("#CIPROP p2: got 40")


def test_a_python_that_is_gone_does_not_start(wine):
    assert "Could not create Python process" in through_com(wine, [], interpreter=r"C:\gone\pythonw.exe")


def test_a_broken_com_server_is_named(wine):
    server = wine.packages / "xlwings/com_server.py"
    whole = server.read_bytes()
    server.write_text("raise RuntimeError('broken on purpose')\n")
    try:
        done, report = wine.python("-m", "ciprop", "addin", "status"), through_com(wine, [])
    finally:
        server.write_bytes(whole)
    assert done.returncode == 1
    assert re.search(r"FAILED call: RuntimeError: broken on purpose, in .*com_server.py", done.stdout)
    # The VBA picks its message by these words. Through a shell, the DLL would wait and then give others.
    assert "process exited" in report
