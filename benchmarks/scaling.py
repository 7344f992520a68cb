"""Figures that have no peer: how cost grows, and what a cell costs in Calc."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ciprop
from ciprop_addin.hosts.calc import host
from tests.calc import Calc, uno_python

from .ratios import COMMAND, each

# A small parent process, because a child's peak memory starts from its parent's.
_MEASURE = (
    "import resource, subprocess, sys, time; start = time.perf_counter(); "
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)
_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e3


def large_grids() -> Iterator[str]:
    yield "| command | 10,000 scenarios | 100,000 scenarios | time ratio (at most 12) |\n|---|---|---|---|"
    with tempfile.TemporaryDirectory() as folder:
        for command in (["plan", "--format=csv"], ["workbook", "--force", f"--output={folder}/grid.xlsx"]):
            figures = []
            for last in (0.299, 1.199):
                grid = ["--measure=or", "--effect=1.5", "--p2=0.1 to 0.595 by 0.005", f"--width=0.2 to {last} by 0.001"]
                line = [sys.executable, "-c", _MEASURE, COMMAND, *command, *grid]
                figures.append([float(word) for word in subprocess.check_output(line).split()])
            cells = " | ".join(f"{seconds:.1f} s, {peak / _MEGABYTE:.0f} MB" for seconds, peak in figures)
            yield f"| `{command[0]}` | {cells} | {figures[1][0] / figures[0][0]:.1f} |"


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
