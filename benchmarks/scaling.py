"""Figures that have no peer: how cost grows, and what a cell costs in Calc."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ciprop
from ciprop_addin.hosts.calc import host
from ciprop_workbooks.examples import PLANNERS
from tests.calc import Calc, uno_python
from tests.standalone.engines import InCalc
from tests.standalone.observed_tables import rows_shown
from tests.standalone.power_plans import table_for

from .ratios import COMMAND, each

# A small parent process, because a child's peak memory starts from its parent's.
_MEASURE = (
    "import resource, subprocess, sys, time; start = time.perf_counter(); "
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e3


def _measured(*arguments: str) -> list[float]:
    """The command's seconds and peak megabytes."""
    seconds, peak = map(float, subprocess.check_output([sys.executable, "-c", _MEASURE, COMMAND, *arguments]).split())
    return [seconds, peak / _MEGABYTE]


def large_grids() -> Iterator[str]:
    yield "| command | 10,000 rows | 100,000 rows | time ratio (at most 12) |\n|---|---|---|---|"
    with tempfile.TemporaryDirectory() as folder:

        def grid(rows: int) -> list[str]:
            return ["--effect=1.5", "--p2=0.1 to 0.595 by 0.005", f"--width=0.2 to {0.199 + rows / 1e5:.3f} by 0.001"]

        def counts(rows: int) -> list[str]:
            tables = np.random.default_rng(1).integers((0, 200, 0, 200), (200, 400, 200, 400), (rows, 4))
            np.savetxt(f"{folder}/counts.csv", tables, "%d", ",", header="x1,n1,x2,n2", comments="")
            return [f"{folder}/counts.csv"]

        for command, inputs in (
            (["plan", "--format=csv"], grid),
            (["workbook", "--force", f"--output={folder}/grid.xlsx"], grid),
            (["interval", "--format=csv"], counts),
        ):
            figures = [_measured(*command, "--measure=or", *inputs(rows)) for rows in (10_000, 100_000)]
            cells = " | ".join(f"{seconds:.1f} s, {peak:.0f} MB" for seconds, peak in figures)
            yield f"| `{command[0]}` | {cells} | {figures[1][0] / figures[0][0]:.1f} |"


def pilot_memory() -> str:
    design = ["--measure=or", "--p1=0.5", "--p2=0.4", "--n1=12000", "--pilot-n1=3", "--pilot-n2=3"]
    seconds, peak = _measured("plan", *design)
    return f"Assurance for 12,000 a group with pilots of 3: {seconds:.1f} s and {peak:.0f} MB (at most 500)."


def standalone_planners() -> str:
    if not uno_python():
        return "The standalone planners were not measured: that needs LibreOffice and python3-uno."
    figures = []
    with tempfile.TemporaryDirectory() as profile, Calc(profile) as calc:
        for name in (*PLANNERS, "power", "counts", "proportion"):
            path = Path(__file__).parent.parent / "workbook_templates" / f"{name}-standalone.xlsx"
            planner, row = InCalc(calc, path), {"method": "mn", "p1": 0.3, "p2": 0.2, "r": 1.5}
            if name in PLANNERS:
                planner.answers([row | {"target": 0.1 + step / 100} for step in range(24)])
            if name == "power":
                table_for(planner, [{"p1": 0.2 + step / 100, "r": 1.5} for step in range(24)])
            if name == "counts":
                rows = [{"x1": 5 + step, "x2": 2 * step} for step in range(30)]
                rows_shown(planner, {"x1": 85, "n1": 100, "x2": 86, "n2": 100, "measure": "rd", "null": -0.1}, rows)
            megabytes = path.stat().st_size / 1e6
            figures.append(f"{name} {calc.recalculate():.2f} s ({megabytes:.2f} MB)")
    return f"A standalone file in Calc, with its table filled (at most 2 s and 2 MB): {', '.join(figures)}."


def exact_growth() -> str:
    def seconds(n: int) -> float:
        return each(lambda extra: ciprop.confint("or", n / 2 + extra, n, 0.4 * n, n, "exact"), range(7))[0]

    times = ", ".join(f"{1000 * seconds(10**power):.2g} ms at 10^{power}" for power in (5, 7, 9))
    return f"One `exact` interval, by group size: {times}."


def calc_cells() -> str:
    if not uno_python():
        return "Calc was not measured: it needs LibreOffice and python3-uno."
    widths = np.linspace(0.2, 1.2, 1000).tolist()
    with tempfile.TemporaryDirectory() as profile:
        host.install(Path(profile))
        with Calc(profile) as calc:
            calc.open()
            calc.set({"B1": 1.4, **{f"A{row}": f"=CI_OR_N1({width};B1;0.4)" for row, width in enumerate(widths, 1)}})
            calc.recalculate()
            # A new effect, so that no cell's answer is remembered.
            fresh, remembered = calc.set_and_recalculate({"B1": 1.5}), calc.recalculate()
            cells = [cell for [cell] in calc.get("A1:A1000")]
    solver, sizes = each(lambda width: ciprop.solve("or", width=width, effect=1.5, p2=0.4).n1, widths)
    assert cells == sizes
    return (
        f"Recalculating 1,000 `CI_OR_N1` cells in Calc: {fresh:.2f} ms a cell, beside {1000 * solver:.2f} ms for the "
        f"solver alone; {remembered:.2f} ms a cell when the answers are remembered."
    )
