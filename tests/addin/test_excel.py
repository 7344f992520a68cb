"""All of the Excel add-in that can be tested without Excel."""

import re
import sys
from importlib.metadata import PathDistribution

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyvbaanalysis import analyze_office_file

from ciprop_addin.functions.declarations import FUNCTIONS
from ciprop_addin.hosts.excel import host, vba, xlam
from ciprop_addin.hosts.excel.dll import dll_name
from tests.addin.cases import SETTINGS, every_function, holds, settings_cells, through_xlwings, written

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


def code_of(source):
    return "\n".join(line for line in source.splitlines() if not line.lstrip().startswith(("'", "Attribute ")))


def test_static_analysis_finds_no_problem(built):
    assert [problem for found in analyze_office_file(built).values() for problem in found] == []


def test_a_cell_can_reach_nothing_but_our_functions(built):
    parser = VBA_Parser(str(built))
    standard = [code_of(code) for _, _, name, code in parser.extract_macros() if name.endswith(".bas")]
    parser.close()
    procedures = re.findall(
        r"(?im)^(?!\s*(?:End|Exit)\b)[^\"\n]*?\b(?:Function|Sub|Property \w+) +(\w+)", "\n".join(standard)
    )
    assert procedures == list(FUNCTIONS)
    assert all(name.startswith("CI_") for name in procedures)


def test_nothing_starts_a_shell_or_reads_a_setting_from_a_workbook(modules):
    assert {vba.MODULE, vba.HOST, vba.BOOKS, "ThisWorkbook"} <= set(modules)
    everything = code_of("\n".join(modules.values()))
    assert not re.search(r"(?i)cmd\.exe|wscript|\bshell\b|createobject|getobject|\.run\b|evaluate\(", everything)
    assert not re.search(r"(?i)workbook|worksheet|curdir|\bdir\(", code_of(modules[vba.HOST]))
    assert everything.isascii()


def test_help_is_registered_within_vbas_limits(modules):
    statements = modules[vba.BOOKS].split("Application.MacroOptions")[1:]
    for statement, function in zip(statements, FUNCTIONS.values(), strict=True):
        assert all(text in statement for text in (function.name, function.help, '"ciprop"'))
        assert all(argument.help in statement for argument in function.arguments)
        assert statement.count(" _\n") <= 24


def test_every_wrapper_reaches_the_solver_that_the_users_own_file_names(built):
    cases = list(every_function())
    calls = [["call", f"""{name}({written(arguments, ", ", 'Range("{}")')})"""] for name, arguments, _ in cases]
    calls = [["cells", settings_cells()], *calls, ["get", "commands"], ["get", "libraries"]]
    *results, commands, libraries = through_xlwings(built, calls)
    for (name, _, wanted), result in zip(cases, results, strict=True):
        assert holds(result, wanted), (name, result)
    assert commands == ['"C:\\Zoë R&D, 1\\pythonw.exe" -E -P -c "import xlwings; xlwings.serve(\'$(CLSID)\')"']
    assert libraries == [rf"C:\Users\Zoë\AppData\Roaming\Python\{dll_name(64)}"]


def test_currency_keeps_its_digits_and_a_date_is_caught(built):
    one, several, date, dates = through_xlwings(
        built,
        [
            ["cells", {"A1": 0.123456789, "A2": 0.5, "B1": 0.5, "B2": 46000}],
            ["do", 'Range("A1:A2").NumberFormat = "$0.00": Range("B2").NumberFormat = "yyyy-mm-dd"'],
            ["call", 'CI_EFFECT("rr", Range("A1"), 0.5)'],
            ["call", 'CI_EFFECT("rr", Range("A1:A2"), 0.5)'],
            ["call", 'CI_OR_N1(Range("B2"), 1.5, 0.4)'],
            ["call", 'CI_OR_N1(Range("B1:B2"), 1.5, 0.4, "log")'],
        ],
    )
    assert (one, several) == (0.246913578, [[0.246913578], [1]])
    assert "date" in date
    assert (dates[0], "date" in dates[1][0]) == ([1138], True)


def test_a_failed_start_is_explained_and_remembered_for_a_while(built):
    denied = "Could not create Python process.\nError message: Access is denied.\r\n\nCommand: x"
    exited = "Python process exited before it was possible to create the interface object.\n\nCommand: x"
    first, second, starts, stopped, mended = through_xlwings(
        built,
        [
            *(["set", {"refusal": denied}], EXAMPLE, ["clock", 5], EXAMPLE, ["get", "commands"]),
            *(["set", {"refusal": exited}], ["clock", 30], EXAMPLE),
            *(["set", {"refusal": ""}], ["clock", 60], EXAMPLE),
        ],
    )
    assert first == second
    assert re.match(r"#CIPROP Windows would not .*Access is denied.* Defender", first)
    assert (len(starts), mended) == (1, 1138)
    assert stopped.startswith("#CIPROP Python stopped as it started")
    assert len(first) <= 255


def test_a_moved_environment_and_a_missing_file_are_named(built):
    conf = {r"C:\Users\Zoë\.ciprop\ciprop.conf": [r'"INTERPRETER_WIN","C:\gone\pythonw.exe"', r'"DLL_FOLDER","C:\"']}
    moved, unset, commands = through_xlwings(
        built, [["set", {"files": conf}], EXAMPLE, ["clock", 60], ["set", {"files": {}}], EXAMPLE, ["get", "commands"]]
    )
    assert moved.startswith(r"#CIPROP Python was moved or deleted: it is no longer at C:\gone\pythonw.exe")
    assert (unset.startswith("#CIPROP the add-in is not set up"), commands) == (True, [])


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
        "B5": 1000,
        "B2": "simple_half",
        "B4": 0.001,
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
    [[statement]] = FUNCTIONS["CI_STATEMENT"].call([SETTINGS])
    assert (summary[0][1], len(statement) > 255) == (statement, True)
    assert (table[1][1], len(table[1][-1]), table[1][-1][-3:]) == (2, 255, "...")


def test_a_dead_server_is_replaced_once(built):
    calls = [EXAMPLE, ["set", {"failures": 1}], EXAMPLE, ["get", "commands"], ["set", {"failures": 2}], EXAMPLE]
    first, second, starts, failed, recovered = through_xlwings(built, [*calls, ["clock", 60], EXAMPLE])
    assert (first, second, len(starts), recovered) == (1138, 1138, 2, 1138)
    assert failed.startswith("#CIPROP Python did not answer: The server is unavailable. Run")


@pytest.fixture
def windows(tmp_path, monkeypatch):
    """A stand-in profile, with a virtual environment in it."""
    home = tmp_path / "Zoë Smith"
    scripts = home / "my env" / "Scripts"
    scripts.mkdir(parents=True)
    for file in (
        scripts / "python.exe",
        scripts / "pythonw.exe",
        *(scripts.parent / dll_name(bits) for bits in (32, 64)),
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
    wanted = f'"INTERPRETER_WIN","{windows}/my env/Scripts/pythonw.exe"\r\n"DLL_FOLDER","{windows}/my env"\r\n'
    assert conf == wanted.encode("cp1252")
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


def test_status_warns_of_an_add_in_that_holds_xlwings_module(run, windows):
    addin, _ = host.install(None)
    with ExcelFile(addin) as old:
        old.vba_project().add_module("xlwings", "Function RunPython(code)\r\nEnd Function\r\n")
        old.save(windows / "old.xlam")
    (windows / "old.xlam").replace(addin)
    status, out, _ = run("addin status --host excel")
    assert status == 1
    assert re.search(r"unsafe: .* run a program\n +Run 'ciprop addin install", out)


def test_the_dll_of_a_per_user_install_is_found(windows, monkeypatch):
    site = windows / "AppData/Roaming/Python/Python312/site-packages"
    (record := site / "xlwings-0.dist-info").mkdir(parents=True)
    (record / "RECORD").write_text(f"../../{dll_name(64)},,\n")
    (site.parents[1] / dll_name(64)).touch()
    monkeypatch.setattr("ciprop_addin.hosts.excel.dll.distribution", lambda _: PathDistribution(record))
    _, conf = host.install(None)
    assert f'"DLL_FOLDER","{site.parents[1]}"' in conf.read_text(encoding="cp1252")


def test_arm64_is_refused(refused, windows, monkeypatch):
    monkeypatch.setattr("sysconfig.get_platform", lambda: "win-arm64")
    assert "ARM64" in refused("addin install --host excel")
    assert not list(windows.rglob("ciprop.*"))
