"""All of the Excel add-in that can be tested without Excel."""

import re
import sys

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba.interpreter import Interpreter
from pyvbaanalysis import analyze_office_file

from ciprop_addin.functions.declarations import FUNCTIONS
from ciprop_addin.hosts.excel import host, vba, xlam
from tests.addin.cases import every_function, holds, settings_cells, through_xlwings, written

EXAMPLE = ["call", 'CI_OR_N1(0.5, 1.5, 0.4, "log")']


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("excel") / "ciprop.xlam"
    path.write_bytes(xlam.build())
    return path


@pytest.fixture(scope="module")
def modules(built):
    parser = VBA_Parser(str(built))
    found = {name.split(".")[0]: code.replace("\r\n", "\n") for _, _, name, code in parser.extract_macros()}
    parser.close()
    return found


def procedure(source, name):
    return re.search(rf"^Function {name}\(.*?^End Function", source, re.DOTALL | re.MULTILINE)[0]


def test_static_analysis_finds_no_error(built):
    problems = analyze_office_file(built)
    assert list(problems[vba.MODULE]) == list(problems["ThisWorkbook"]) == []
    assert [problem for found in problems.values() for problem in found if problem.severity.value == "error"] == []


def test_an_independent_reader_finds_the_modules(modules):
    assert vba.module_source() in modules[vba.MODULE]
    assert "Workbook_Open" in modules["ThisWorkbook"]
    assert 'PROJECT_NAME As String = "ciprop"' in modules["xlwings"]
    assert "Copyright (C) 2014-present, Zoomer Analytics LLC" in modules["xlwings"]
    assert "Redistributions in binary form must reproduce" in modules["xlwings"]


def test_help_is_registered_within_vbas_limits(modules):
    statements = modules[vba.MODULE].split("Application.MacroOptions")[1:]
    for statement, function in zip(statements, FUNCTIONS.values(), strict=True):
        assert all(text in statement for text in (function.name, function.help, '"ciprop"'))
        assert all(argument.help in statement for argument in function.arguments)
        assert statement.count(" _\n") <= 24
    assert modules[vba.MODULE].isascii()


def test_a_workbook_cannot_choose_the_interpreter_or_the_import_path(modules):
    """Run with no workbook in existence, so that any look at one fails."""
    basic = Interpreter()
    basic.add_module(
        "\n".join(procedure(modules["xlwings"], name) for name in ("GetConfig", "XLPyCommand"))
        + '\nFunction GetConfigFilePath()\nGetConfigFilePath = "own"\nEnd Function\n'
        + "Function GetConfigFromFile(file As String, key As String, value As String) As Boolean\n"
        + 'value = "C:\\Zoë R&D\\pythonw.exe"\nGetConfigFromFile = (file = "own" And key = "INTERPRETER_WIN")\n'
        + "End Function\n",
        name="Launch",
    )
    assert basic.run("XLPyCommand") == (
        'cmd.exe  /K ""C:\\Zoë R&D\\pythonw.exe" -B -E -P -c "import xlwings; xlwings.serve(\'$(CLSID)\')""'
    )
    assert "ActiveWorkbook" not in modules[vba.MODULE]


def test_every_wrapper_reaches_the_solver(built):
    cases = list(every_function())
    calls = [["call", f"""{name}({written(arguments, ", ", 'Range("A1:B5")')})"""] for name, arguments, _ in cases]
    *results, starts = through_xlwings(built, [["cells", settings_cells()], *calls, ["starts", None]])
    for (name, _, wanted), result in zip(cases, results, strict=True):
        assert holds(result, wanted), (name, result)
    assert starts == 1


def test_wrappers_pass_ranges_blanks_and_errors(built):
    column, error = through_xlwings(
        built,
        [
            ["cells", {"A1": 0.5, "A2": 1}],
            ["call", 'CI_OR_N1(Range("A1:A2"), 1.5, 0.4, "log", Range("Z9"))'],
            ["call", 'CI_OR_N1(0.5, 1.5, 0.4, "log", CVErr(2007))'],
        ],
    )
    assert column == [[1138], [291]]
    assert error.startswith("#CIPROP confidence: got #DIV/0!")


def test_long_texts_do_not_spoil_an_array(built):
    sparse = {
        "A6": "percent1",
        "B6": 0.5,
        "A7": "confidence",
        "B7": 0.05,
        "B3": 1000,
        "B2": "simple_half",
        "B5": 0.001,
        "A8": "evaluate",
        "B8": 1,
    }
    summary, table = through_xlwings(
        built,
        [
            ["cells", settings_cells()],
            ["call", 'CI_TABLE(Range("A1:B5"), "summary", 2)'],
            ["cells", sparse],
            ["call", 'CI_TABLE(Range("A1:B8"))'],
        ],
    )
    assert summary[0][1].startswith("The study needs 1138")
    assert summary[0][1].endswith("from 1.270 to 1.770.")
    assert (table[1][1], len(table[1][-1]), table[1][-1][-3:]) == (2, 255, "...")


def test_a_dead_server_is_replaced_once(built):
    calls = [EXAMPLE, ["fail", 1], EXAMPLE, ["starts", None], ["fail", 2], EXAMPLE, EXAMPLE]
    first, second, starts, failed, recovered = through_xlwings(built, calls)
    assert (first, second, starts, recovered) == (1138, 1138, 2, 1138)
    assert failed.startswith("#CIPROP cannot reach Python: The server is unavailable.")


@pytest.fixture
def windows(tmp_path, monkeypatch):
    """A stand-in profile, with a virtual environment in it."""
    home = tmp_path / "Zoë Smith"
    scripts = home / "my env" / "Scripts"
    scripts.mkdir(parents=True)
    for file in (
        scripts / "python.exe",
        scripts / "pythonw.exe",
        scripts.parent / f"xlwings64-{xlam.xlwings_version()}.dll",
    ):
        file.touch()
    (home / "AppData/Roaming/Microsoft/Excel/XLSTART").mkdir(parents=True)
    (home / "AppData/Roaming/Microsoft/Excel/XLSTART/PERSONAL.XLSB").write_text("mine")
    monkeypatch.setenv("USERPROFILE", str(home))
    monkeypatch.setenv("APPDATA", str(home / "AppData/Roaming"))
    monkeypatch.setattr(sys, "executable", str(scripts / "python.exe"))
    return home


def test_install_and_uninstall(run, windows):
    before = sorted(windows.rglob("*"))
    assert run("addin status --host excel").status == 1
    for _ in range(2):
        assert run("addin install --host excel").status == 0
    conf = (windows / ".ciprop/ciprop.conf").read_bytes()
    assert conf == f'"INTERPRETER_WIN","{windows / "my env/Scripts/pythonw.exe"}"\r\n'.encode("cp1252")
    assert run("addin status --host excel").status == 0
    assert run("addin uninstall --host excel").status == 0
    assert sorted(windows.rglob("*")) == before


@pytest.mark.parametrize("fault", ["add-in", "version", "interpreter", "DLL", "Store Python"])
def test_status_names_each_broken_link(run, windows, monkeypatch, fault):
    addin, _ = host.install(None)
    dll = next(windows.rglob("*.dll"))
    {
        "add-in": lambda: addin.write_bytes(b"broken"),
        "version": lambda: monkeypatch.setattr("ciprop_addin.hosts.checks.__version__", "99.0"),
        "interpreter": (windows / "my env/Scripts/pythonw.exe").unlink,
        "DLL": lambda: dll.rename(dll.with_name("xlwings64-0.30.0.dll")),
        "Store Python": lambda: (windows / "my env/pyvenv.cfg").write_text(r"home = C:\Program Files\WindowsApps\x"),
    }[fault]()
    status, out, _ = run("addin status --host excel")
    assert status == 1
    assert re.findall(r"FAILED (.*?): .*\n +(?:Run|Install) ", out) == [fault]


def test_a_path_that_vba_cannot_read_is_refused(refused, windows, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(windows / "研究" / "python.exe"))
    assert "code page" in refused("addin install --host excel")


def test_build_does_not_overwrite(run, refused):
    assert run("addin build --host excel -o ciprop.xlam").status == 0
    assert "--force" in refused("addin build --host excel")
