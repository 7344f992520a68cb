import csv
import errno
import io
import os
import pty
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import ciprop
from tests.support import EXAMPLE

FLAGS = "--measure or --method log --effect 1.5 --p2 0.4"
COMMAND = [sys.executable, "-m", "ciprop"]


def test_csv_and_json_keep_full_precision(run):
    wanted = ciprop.solve("or", **EXAMPLE, interval="lower")
    line = f"plan {FLAGS} --width 0.5 --interval lower --format"
    assert run(line, "json").rows == [{**wanted, "upper": None}]
    [row] = csv.DictReader(io.StringIO(run(line, "csv").out))
    assert (list(row), float(row["lower"]), row["upper"]) == (list(wanted), wanted.lower, "Inf")


@pytest.mark.parametrize(
    "line",
    [
        "plan --example odds-ratio",
        "plan --example difference --method all --assurance 0.8 --width 0.3",
        "plan --measure or --method all --p1 '0.0001 0.9' --p2 '0.0004 0.5' --fold '1.1 9' --n2 '50 90000'",
        "interval 0 10 3 12 --measure rd --method all",
        "methods",
        "--help",
        "plan --help",
        "workbook --help",
    ],
)
def test_output_fits_a_terminal(run, line):
    status, out, _ = run(line)
    assert status == 0
    assert 40 < max(map(len, out.splitlines())) <= 80


def test_the_examples_in_the_help_run(run):
    Path("scenarios.csv").write_text("p1,p2,width\n0.2,0.1,0.1\n")
    Path("trials.csv").write_text("x1,n1,x2,n2\n1,20,5,20\n")
    helps = "".join(
        run(f"{command} --help").out for command in ("plan", "workbook", "proportion", "interval", "methods")
    )
    examples = re.findall(r"^ +ciprop (.*?)(?: +\(.*)?$", helps, re.MULTILINE)
    assert {run(example).status for example in examples} == {0}


def test_exit_status_is_one_only_if_nothing_is_attainable(run):
    assert run(f"plan {FLAGS} --width 0.5 --n2 100").status == 1
    ran = run(f"plan {FLAGS} --width '0.5 5' --n2 100")
    assert ran.status == 0
    assert "#1: Unattainable" in ran.out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"plan {FLAGS} --widht 1", "--width"),
        (f"plan {FLAGS} --width 1 --width 2", "given twice"),
        (f"plan {FLAGS} --width 0.3 0.5", 'Quote the list as one: --width "0.3 0.5"'),
        (f"plan {FLAGS} --width=0.3 to 0.5 by 0.1", '--width "0.3 to 0.5 by 0.1"'),
        ("workbook --measure rd --limit -0.1 -0.05 -o out.xlsx", '--limit "-0.1 -0.05"'),
        (f"plan {FLAGS} --width 1 missing.csv", "missing.csv: cannot be read"),
        (f"plan {FLAGS} --margin 0.1", "three kinds of margin: --noninferiority (how"),
        (f"plan {FLAGS} --attrition 0.1", "Did you mean '--dropout'?"),
        (f"plan {FLAGS} --margin-of-error 0.1", "Did you mean '--half-width'?"),
        (f"plan {FLAGS} --formt csv", "Did you mean '--format'?"),
        (
            f"plan {FLAGS} --width 1 --r 2:1",
            "to 1 in group 2 (control), give 0.5. For 2 in group 2 to 1 in group 1, give 2.",
        ),
        ("plan", "measure is required"),
        ("plna", "plna"),
        ("plan --example ratoi", "Did you mean 'ratio'"),
        ("plan --example ratio --p1 0.5", "effect and p1"),
        ("interval 11 10 1 10 --measure or", "x1: got 11"),
        ("interval -1 10 1 10 --measure or", "x1: got -1"),
        ("workbook --example ratio -o out.csv", ".xlsx"),
        ("workbook --example ratio -o none/out.xlsx", "no folder"),
        ("workbook --example ratio --live --p2 '0.1 to 0.5 by 0.001' -o out.xlsx", "--live holds"),
    ],
)
def test_bad_input(refused, line, message):
    assert message in refused(line)
    assert list(Path().iterdir()) == []


def test_flags_override_and_clear(run):
    [row] = run(
        "plan --example odds-ratio --effect '' --p1 0.5 --width 0.5 --confidence 95 --no-evaluate --format json"
    ).rows
    assert (row["n1"], "assurance" in row) == (1138, False)


@pytest.mark.parametrize("question", ["", "--width 0.5", "--solve-for power"])
def test_a_total_alone_means_equal_groups(run, question):
    [row] = run(f"plan {FLAGS} --n 400 {question} --format json").rows
    assert [row] == run(f"plan {FLAGS} --n1 200 --n2 200 {question} --format json").rows


def test_a_single_scenario_leads_with_its_answer(run):
    assert run("plan --measure rd --p1 0.3 --p2 0.15 --power 0.8").out.startswith("119 in each group, 238 in all\n")


def test_interval(run):
    rows = run("interval 10 50 15 150 --measure or --method all --format json").rows
    assert [row["lower"] for row in rows] == [
        ciprop.confint("or", 10, 50, 15, 150, row["method"]).lower for row in rows
    ]
    assert len(rows) == 9


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1", " =1", "a\r=1"])
def test_carried_text_never_becomes_a_formula_in_csv(run, text):
    with Path("in.csv").open("w", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([["=id", "width"], [text, 0.5]])
    header, row = csv.reader(io.StringIO(run(f"plan in.csv {FLAGS} --format csv").out, newline=""))
    assert (header[0], row[0]) == ("'=id", text if text[0] == "a" else f"'{text}")


@pytest.mark.parametrize(
    ("where", "fault", "status"),
    [
        ("os.fsync", OSError(errno.ENOSPC, "No space left on device"), 2),
        ("openpyxl.Workbook.save", OSError(errno.ENOSPC, "No space left on device"), 2),
        ("pathlib.Path.replace", PermissionError(errno.EACCES, "Access is denied"), 2),
        ("os.fsync", KeyboardInterrupt(), 130),
    ],
)
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_failed_write_leaves_the_old_file(run, monkeypatch, where, fault, status):
    def fail(*_):
        raise fault

    Path("plan.xlsx").write_text("old")
    monkeypatch.setattr(where, fail)
    ran = run(f"workbook {FLAGS} --width 1 -o plan.xlsx --force")
    assert (ran.status, ran.err.count("\n")) == (status, 1)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("plan.xlsx", "old")]


def test_a_windows_1252_console():
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [*COMMAND, "plan", "--example", "ratio", "--title", "Étude ψ"], capture_output=True, env=environment
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.startswith("Étude \\u03c8".encode("cp1252"))


def test_a_closed_pipe():
    line = shlex.split(f"plan {FLAGS} --width '0.1 to 1 by 0.0002' --format csv")
    with subprocess.Popen([*COMMAND, *line], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_long_work_shows_progress_and_stops_on_ctrl_c(tmp_path):
    ours, terminal = pty.openpty()
    line = shlex.split(f"workbook {FLAGS} --width '0.1 to 1 by 0.0001' --assurance 0.8 -o plan.xlsx")
    with subprocess.Popen(
        [*COMMAND, *line],
        stderr=terminal,
        cwd=tmp_path,
        env={**os.environ, "TERM": "xterm", "TTY_INTERACTIVE": "1"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        screen = b""
        while b"Solving" not in screen:
            screen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"ciprop: interrupted." not in screen:
            screen += os.read(ours, 4096)
    os.close(ours)
    assert (process.returncode, b"Traceback" in screen, list(tmp_path.iterdir())) == (130, False, [])


def test_planning_imports_no_spreadsheet_library():
    arguments = shlex.split(f"plan {FLAGS} --width 1")
    script = f"import sys; from ciprop.cli.main import main; main({arguments}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded
    assert not {"openpyxl", "xlwings", "rich", "scipy.stats"} & set(loaded)


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
def test_the_command_computes_on_one_thread():
    arguments = shlex.split(f"plan {FLAGS} --width 0.5 --assurance 0.8")
    script = (
        f"import os; from ciprop.cli.main import main; main({arguments}); print(len(os.listdir('/proc/self/task')))"
    )
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True, env=environment)
    assert done.stdout.splitlines()[-1] == "1"


def test_a_level_near_one_is_not_shown_as_one(run):
    out = run(f"plan {FLAGS} --solve-for confidence --n1 1138 --width '0.5 1.3'").out
    assert re.search(r" 0\.99999\d", out)
