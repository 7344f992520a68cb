"""The add-in and the live workbooks in a real spreadsheet."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from openpyxl import Workbook

from ciprop_addin.hosts.calc import host, profile
from ciprop_workbooks.examples import example_settings
from tests.addin.cases import every_function, holds, settings_cells, written
from tests.calc import Calc
from tests.support import DATA, ROOT, needs_calc, table_of

pytestmark = [needs_calc, pytest.mark.xdist_group("calc")]
TEMPLATES = ROOT / "workbook_templates"
EXAMPLE = '=CI_OR_N1(0.5;1.5;0.4;"log")'
SHEETS = ("Design", "Results", "Dropout", "Summary", "Plots", "PlotData", "Methods", "Calculator", "About")


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calc") / "new profile é"
    host.install(folder)
    with Calc(folder) as running:
        yield running


def value_of(calc, formula):
    calc.set({"Z1": formula})
    calc.recalculate()
    return calc.text("Z1")


def workers(calc):
    """The launcher has ended, so a worker is known by the environment that it has from its Calc."""
    listing = subprocess.run(["ps", "-eo", "pid=,stat=,args=", "-ww", "e"], capture_output=True, text=True).stdout
    processes = [line.split(None, 2) for line in listing.splitlines()]
    return [
        int(pid) for pid, state, rest in processes if "calc.worker" in rest and calc.mark in rest and state[0] != "Z"
    ]


def test_every_function(calc):
    calc.open()
    calc.set(settings_cells())
    for index, (name, arguments, wanted) in enumerate(every_function(), 1):
        area = f"A{10 * index}:L{10 * index + 7}"
        calc.set({area: f"{{={name}({written(arguments, ';')})}}"})
        calc.recalculate()
        assert holds(calc.get(area), wanted), (name, calc.get(area)[0])


def test_ranges_blanks_and_errors(calc):
    calc.open()
    calc.set(
        {"A1": 0.5, "A2": 1, "B1": 0.95, "C1": 0.99, "D1": "=1/0", "A5:B6": '{=CI_OR_N1(A1:A2;1.5;0.4;"log";B1:C1)}'}
    )
    assert value_of(calc, '=CI_OR_N1(A1;1.5;0.4;"log";Y1;Y2;Y3)') == "1138"
    assert calc.get("A5:B6") == [[1138, 1967], [291, 504]]
    assert value_of(calc, '=CI_OR_N1(A1;1.5;0.4;"log";D1)') == "#DIV/0!"
    assert value_of(calc, '=CI_OR_N1(A1;1.5;0.4;"log";0)').startswith("#CIPROP confidence: got 0")
    assert value_of(calc, "=CI_RD_N1(0.1;Y1;0.4)").startswith("#CIPROP effect: got a blank")


def test_the_worker_lives_long_and_is_replaced_if_it_dies(calc):
    calc.open()
    assert value_of(calc, EXAMPLE) == "1138"
    [worker] = workers(calc)
    assert (value_of(calc, "=CI_ENROLL(21;0.3)"), workers(calc)) == ("30", [worker])
    os.kill(worker, signal.SIGKILL)
    assert value_of(calc, EXAMPLE) == "1138"
    assert workers(calc) not in ([], [worker])


CHANGES = [
    ({}, ""),
    ({"method": "fm, mn", "width": "0.3 0.2", "dropout": None}, "--method fm,mn --width '0.3 0.2' --dropout ''"),
    (
        {
            "allocation": "Enter N2, solve for N1",
            "n2": 300,
            "r": "ignored",
            "interval": "Lower Limit",
            "dropout": "10%",
        },
        "--method fm,mn --width '0.3 0.2' --n2 300 --interval lower --dropout 0.1",
    ),
    (
        {"solve_for": "Width", "allocation": "Percent in Group 1", "n": "100 200", "percent1": "40%", "width": None},
        "--method fm,mn --width '' --n '100 200' --percent1 40 --interval lower --dropout 0.1",
    ),
]
LABELS = {"N1": "n1", "N2": "n2", "Lower Limit": "lower", "Assurance": "assurance", "Coverage": "coverage"}


@pytest.mark.parametrize("example", ["odds-ratio", "ratio", "difference"])
def test_a_planner_follows_its_design_sheet(calc, run, example):
    calc.open(TEMPLATES / f"{example}-planner.xlsx")
    calc.set({f"design_{name}": example_settings(example)[name] for name in ("width", "confidence")})
    for cells, flags in CHANGES:
        calc.set({f"design_{name}": value for name, value in cells.items()})
        calc.recalculate()
        wanted = run(f"plan --example {example} {flags} --format json").rows
        sheets = {title: calc.sheet(title) for title in SHEETS}
        results = table_of(sheets["Results"])
        assert [[row[label] for label in LABELS] for row in results] == [
            [row[key] for key in LABELS.values()] for row in wanted
        ]
        assert (calc.get("answer_n1"), calc.get("answer_n2")) == ([[wanted[0]["n1"]]], [[wanted[0]["n2"]]])
        assert f"the first of {len(wanted)} scenarios" in calc.text("answer_message")
        assert ("Actual Distance" in results[0]) == ("lower" in flags)
        enrolled = [row.get("N Enrolled") for row in table_of(sheets["Dropout"])]
        assert enrolled == ([row["n_enrolled"] for row in wanted] if "dropout" in wanted[0] else [None])
        assert len(table_of(sheets["Summary"])) == len(wanted)
        plotted = {y for row in sheets["PlotData"][2:] for y in row[1::2]}
        assert plotted - {""} == {row["width" if "--n " in flags else "n1"] for row in wanted} - {None}
        assert all(
            cell is not None and not str(cell).startswith("#")
            for rows in sheets.values()
            for row in rows
            for cell in row
        )


def test_a_planner_reports_bad_input_and_overflow(calc):
    calc.open(TEMPLATES / "odds-ratio-planner.xlsx")
    calc.set({"design_p2": 40})
    calc.recalculate()
    assert calc.text("ciprop_status").startswith("#CIPROP p2: got 40")
    assert calc.text("answer_message").startswith("“Proportion in controls (P2)”: got 40")
    assert calc.text("Results!C2") == calc.text("answer_n1") == ""
    assert calc.text("Methods!A1") == calc.text("Summary!B1") == "No answer yet: the top of Design says why."
    calc.set({"design_p2": "0.1 to 0.8 by 0.1", "design_width": "0.1 to 2 by 0.1", "design_evaluate": "No"})
    calc.recalculate()
    assert "first 100 of 160" in calc.text("ciprop_status")
    assert "first 100 of 160" in calc.text("Results!P102")
    assert "first 100 of 160" in calc.text("answer_message")


def test_the_first_edit_after_opening_reaches_every_cell_that_reads_a_block(calc, run, tmp_path):
    run("workbook --example odds-ratio --p2 0.001 --confidence 0.95 --width '50 60' --no-evaluate --live -o plan.xlsx")
    calc.open(tmp_path / "plan.xlsx")
    # No recalculation is asked for: a user would ask for none.
    calc.set({"design_p2": 0.4, "design_width": 0.5})
    shown = [calc.text(cell) for cell in ("Design!A2", "answer_n1", "answer_message", "Results!Q2", "Plots!C2")]
    assert shown == ["1,138 in each group, 2,276 in all", "1,138", "", "", "● This plan"]


def test_a_planners_labels_follow_its_measure_and_study_type(calc):
    calc.open(TEMPLATES / "ratio-planner.xlsx")
    calc.set({"design_measure": "odds", "design_study_type": "Case-Control", "design_method": "mh", "design_r": 2})
    calc.recalculate()
    labels = [calc.text(f"Design!A{row}") for row in (1, 7, 8)]
    assert labels == ["Sample size for an odds ratio", "Expected odds ratio", "Proportion of controls exposed (P2)"]
    assert calc.text("answer_message").startswith("“Controls for each case (R)” is ignored")


def test_the_calculator_follows_its_own_inputs(calc):
    calc.open(TEMPLATES / "odds-ratio-planner.xlsx")
    calc.set({"Calculator!B4": 0.5, "Calculator!B13": 0.8})
    calc.recalculate()
    shown = {label: value for label, value, _ in calc.sheet("Calculator")}
    assert (shown["N1"], shown["N2"], shown["N1 Enrolled"]) == (1305, 1305, 1632)


def test_the_calculator_solves_for_power(calc):
    calc.open(TEMPLATES / "power-planner.xlsx")
    calc.set({"Calculator!B6": "Power"})
    calc.recalculate()
    shown = [(label, value) for label, value, _ in calc.sheet("Calculator")]
    assert ("#CIPROP" in str(shown), dict(shown)["N1"], round(dict(shown)["Power"], 3)) == (False, 119, 0.802)


def test_the_report_follows_design_and_the_scenario_that_is_picked(calc):
    calc.open(TEMPLATES / "power-planner.xlsx")
    # No recalculation is asked for: a user would ask for none.
    calc.set({"design_power": "0.8 0.9", "report_scenario": 2})
    said = [calc.text(f"Report!{cell}") for cell in ("B4", "B7", "C9", "B52")]
    assert said[:3] == [
        "119 to 159 subjects in each group (238 to 318 in all), over 2 scenarios.",
        "Target Power",
        "159",
    ]
    assert "the study needs 159" in said[3]
    calc.set({"report_scenario": 3})
    assert calc.text("Report!B52").startswith("There is no such scenario")
    calc.set({"design_p2": 40})
    assert calc.text("Report!B4") == calc.text("Report!B52") == "No answer yet: the top of Design says why."


@pytest.mark.parametrize("live", ["", "--live"])
def test_a_workbook_edited_and_saved_by_calc_is_read_back_and_keeps_added_sheets(calc, run, tmp_path, live):
    run(f"workbook --example odds-ratio -o plan.xlsx {live}")
    calc.open(tmp_path / "plan.xlsx")
    calc.insert_rows("Design", 10, 3)
    calc.add_sheet("Budget")
    calc.set({"design_width": 0.5, "design_confidence": "95%", "Budget!A1": "=$Results.C2*100"})
    calc.save(tmp_path / "saved.xlsx")
    assert [row["n1"] for row in run("plan saved.xlsx --format json").rows] == [1138]
    assert run(f"workbook saved.xlsx -o saved.xlsx --force {live}").status == 0
    calc.open(tmp_path / "saved.xlsx")
    calc.recalculate()
    assert calc.text("Budget!A1") == "113800"


def test_validation_passes(calc):
    calc.open(TEMPLATES / "validation.xlsx")
    calc.recalculate()
    assert calc.text("validation_result") == "PASS"
    calc.set({"J20": 1})
    calc.recalculate()
    assert calc.text("validation_result") == "FAIL"


def test_life_cycle(run, tmp_path, monkeypatch):
    folder = tmp_path / "profile"
    # With no LibreOffice to make the profile, the installer must lay it out itself.
    monkeypatch.setattr(profile, "find_soffice", lambda: None)
    profile.prepare(folder)
    own = profile.standard_library(folder) / "Mine.xba"
    own.write_text(
        '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Mine" '
        'script:language="StarBasic">Function MINE()\nMINE = 7\nEnd Function\n</script:module>'
    )
    profile.set_listed(folder, "Mine", True)
    index = own.with_name("script.xlb").read_bytes()

    with monkeypatch.context() as moved:
        moved.setattr(sys, "executable", str(tmp_path / "gone" / "python"))
        run("addin install --host calc --profile", folder)
    assert "FAILED interpreter" in run("addin status --host calc --profile", folder).out
    with Calc(folder) as calc:
        calc.open()
        assert value_of(calc, EXAMPLE).startswith("#CIPROP cannot run the Python interpreter")

    run("addin install --host calc --profile", folder)
    with Calc(folder) as calc:
        calc.open()
        assert (value_of(calc, EXAMPLE), value_of(calc, "=MINE()")) == ("1138", "7")
        [worker] = workers(calc)
    assert ends(worker)
    assert run("addin status --host calc --profile", folder).status == 0

    run("addin uninstall --host calc --profile", folder)
    assert own.with_name("script.xlb").read_bytes() == index
    with Calc(folder) as calc:
        calc.open(TEMPLATES / "validation.xlsx")
        assert calc.text("validation_result") == "FAIL"
        assert value_of(calc, "=MINE()") == "7"
        calc.open(TEMPLATES / "ratio-planner.xlsx")
        calc.recalculate()
        assert (calc.text("answer_n1"), calc.text("answer_message")[:28]) == ("", "The ciprop add-in is missing")


def ends(process):
    for _ in range(100):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(process)], capture_output=True, text=True).stdout
        if state.strip()[:1] in ("", "Z"):
            return True
        time.sleep(0.1)
    return False


def test_the_profile_is_found_under_home(monkeypatch, tmp_path):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    for name in ("XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.delenv(name, raising=False)
    assert profile.find_profile(None).is_relative_to(tmp_path)
    assert profile.find_profile(tmp_path / "user") == tmp_path


def test_status_sees_an_add_in_from_an_older_package(run, tmp_path, monkeypatch):
    run("addin install --host calc --profile", tmp_path / "profile")
    monkeypatch.setattr("ciprop_addin.hosts.checks.__version__", "99.0")
    assert "FAILED version" in run("addin status --host calc --profile", tmp_path / "profile").out


def test_the_socket_is_for_its_owner_alone(calc):
    calc.open()
    assert value_of(calc, EXAMPLE) == "1138"
    sockets = list(Path("/tmp").glob(f"OSL_PIPE_{os.getuid()}_ciprop" + "?" * 32))
    assert any(path.stat().st_mode & 0o777 == 0o600 for path in sockets)
    assert not any(path.stat().st_mode & 0o077 for path in sockets)


def test_text_of_any_kind_and_length_comes_back_whole(calc):
    calc.open()
    calc.set({"A1": "é研😀"})
    assert "got 'é研😀'" in value_of(calc, "=CI_OR_N1(0.5;1.5;0.4;A1)")
    calc.set({"A1": "0.5 " * 20_000})
    assert "at most 10,000 values" in value_of(calc, "=CI_SERIES(A1)")


@pytest.mark.parametrize(
    ("name", "change", "flags"),
    [
        ("format1_live.xlsx", {"width": 0.5, "confidence": 0.95}, "--example odds-ratio --width 0.5 --confidence 0.95"),
        ("format2_live.xlsx", {"half_width": 0.04}, "--example cluster-trial --half-width 0.04"),
    ],
)
def test_a_saved_planner_still_calculates(calc, run, name, change, flags):
    calc.open(DATA / name)
    calc.set({f"design_{setting}": value for setting, value in change.items()})
    calc.recalculate()
    [wanted] = run(f"plan {flags} --format json").rows
    assert ([row["N1"] for row in table_of(calc.sheet("Results"))], calc.errors()) == ([wanted["n1"]], [])


def printed_pages(calc, folder):
    calc.save(folder / "printed.pdf")
    text = subprocess.check_output(["pdftotext", "-raw", folder / "printed.pdf", "-"], text=True)
    return [" ".join(page.lower().split()).replace("two- ", "two-") for page in text.split("\f")[:-1]]


needs_pdftotext = pytest.mark.skipif(
    not os.environ.get("CIPROP_REQUIRE_CALC") and not shutil.which("pdftotext"), reason="needs pdftotext"
)


@needs_pdftotext
def test_live_formats_keep_signs_and_small_numbers(calc, tmp_path):
    calc.open(TEMPLATES / "difference-planner.xlsx")
    calc.set({"design_effect": "-0.1 -0.002 0", "design_width": 0.0004, "design_evaluate": "No"})
    calc.recalculate()
    [page, _] = [page for page in printed_pages(calc, tmp_path) if page.startswith("results")]
    assert re.findall(r"(-?0\.\d{3}) (-0\.\d{6}) ", page) == [
        ("-0.100", "-0.100200"),
        ("-0.002", "-0.002200"),
        ("0.000", "-0.000200"),
    ]


@needs_pdftotext
def test_a_live_planner_shows_efficacy_as_a_percentage_and_clusters_as_counts(calc, tmp_path):
    calc.open(TEMPLATES / "ratio-planner.xlsx")
    values = {
        "measure": "Vaccine Efficacy",
        "effect": "70%",
        "p2": "1/50",
        "width": 0.3,
        "cluster_size": 50,
        "icc": 0.01,
    }
    calc.set({f"design_{name}": value for name, value in values.items()})
    calc.recalculate()
    # Only a printed page shows what a conditional format does.
    [page, _] = [page for page in printed_pages(calc, tmp_path) if page.startswith("results")]
    assert re.search(r" 30% 30\.0% 0\.006 0\.02 70% [\d.]+% [\d.]+% 1\.49 \d+ \d+ ", page), page


@needs_pdftotext
@pytest.mark.parametrize("flags", ["--example odds-ratio", "--example odds-ratio --live", "--example vaccine --live"])
def test_every_printed_page_has_content_and_names_the_method(calc, run, tmp_path, flags):
    run(f"workbook {flags} -o plan.xlsx")
    calc.open(tmp_path / "plan.xlsx")
    calc.recalculate()
    pages = printed_pages(calc, tmp_path)
    if "--live" in flags:
        titles = [page.split()[0] for page in pages]
        assert titles == ["design", "report", "report", "results", "results", "calculator"]
        # The second page of Results is tied to the first by the scenarios' numbers.
        assert "scenario" in pages.pop(4)
    else:
        assert 0 < len(pages) <= 3
    for page in pages:
        facts = ("logarithm|miettinen", "two-sided", r"95%|0\.95", "odds ratio|vaccine efficacy")
        assert all(re.search(fact, page) for fact in facts), page
        # More than a header and a footer.
        assert len(re.findall(r"\d+", page)) > 12, page


@needs_pdftotext
@pytest.mark.parametrize("kind", ["planner", "standalone"])
def test_a_planners_first_sheet_prints_on_one_page_in_8_point_or_more(calc, tmp_path, kind):
    calc.open(TEMPLATES / f"odds-ratio-{kind}.xlsx")
    calc.recalculate()
    first, second, *_ = printed_pages(calc, tmp_path)
    assert all(words in first for words in ("1,138 in each group", "expected odds ratio", "design effect"))
    assert second.startswith("report" if kind == "planner" else "scenarios")
    # Enlarged, since it gives whole points.
    command = ["pdftohtml", "-xml", "-stdout", "-i", "-l", "1", "-zoom", "3", tmp_path / "printed.pdf"]
    sizes = re.findall(r'<fontspec [^>]*size="(\d+)"', subprocess.check_output(command, text=True))
    assert min(map(int, sizes)) >= 8 * 3


def test_an_install_replaces_the_bridge_of_version_1(run, tmp_path):
    folder = tmp_path / "profile"
    module, launcher = host.install(folder)
    launcher.unlink()
    module.write_text("Function CipropCall(old)")
    (bridge := folder / "user/Scripts/python/ciprop_bridge.py").parent.mkdir(parents=True, exist_ok=True)
    bridge.touch()
    assert "FAILED version" in run("addin status --host calc --profile", folder).out
    run("addin install --host calc --profile", folder)
    assert (run("addin status --host calc --profile", folder).status, bridge.exists()) == (0, False)


@pytest.mark.parametrize(
    ("place", "name"), [(".var/app/org.libreoffice.LibreOffice", "Flatpak"), ("snap/libreoffice", "Snap")]
)
def test_status_names_a_sandboxed_build(run, tmp_path, place, name):
    ran = run("addin status --host calc --profile", tmp_path / place)
    assert (ran.status, f"the {name} build" in ran.out) == (1, True)


@pytest.mark.parametrize("suffix", ["ods", "xls"])
def test_other_spreadsheet_formats_read_as_xlsx_does(calc, run, tmp_path, suffix):
    book = Workbook()
    rows = [["Plans"], ["id", "measure", "method", "effect", "p2", "width", "confidence"]]
    for row in [
        *rows,
        ["Étude", "or", "log", 1.5, 0.4, 0.5, 0.99],
        [7, "or", "log", 1.5, "0.4", 1],
        ["bad", "or", "log", 1.5, 0.4, 1, "=NA()"],
    ]:
        book.active.append(row)
    book.active.merge_cells("G3:G4")
    book.save("plans.xlsx")
    run("workbook --example vaccine -o design.xlsx")
    for name in ("plans", "design"):
        calc.open(tmp_path / f"{name}.xlsx")
        calc.recalculate()
        calc.save(tmp_path / f"{name}.{suffix}")
    ran = run(f"plan plans.{suffix} --format json")
    assert [(row["id"], row["n1"]) for row in ran.rows] == [("Étude", 1967), (7, 504)]
    assert "row 5, column G: confidence: got '#" in ran.err
    assert run(f"plan design.{suffix}").out == run("plan --example vaccine").out
