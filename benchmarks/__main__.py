"""python -m benchmarks: prints docs/performance.md's figures and the hard cases, and fails on a new miss."""

import os
import platform
import sys
import warnings
from importlib.metadata import version
from itertools import chain

from .exact_sizes_in_r import exact_sizes, has_the_peer
from .live_edits import live_edits
from .ratios import ratios
from .scaling import calc_cells, exact_growth, large_grids, pilot_memory, standalone_planners
from .stratified import stratified_tables


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def times(ratio: float) -> str:
    return f"{float(f'{ratio:.3g}'):,g}×"


# statsmodels divides by zero when it tries an odds ratio of 1.
warnings.filterwarnings("ignore", module="statsmodels")
libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "statsmodels"))
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {libraries}\n")
print("| work | ciprop | peer | faster by | target |\n|---|---|---|---|---|")
missed = False
for work, ours, peer, target, known_miss in chain(ratios(), [stratified_tables()], exact_sizes(), live_edits()):
    short = peer / ours < target
    missed |= short and not known_miss
    verdict = f"{times(target)} MISSED" if short else times(target)
    print(f"| {work} | {duration(ours)} | {duration(peer)} | {times(peer / ours)} | {verdict} |", flush=True)
if not has_the_peer():
    print("\nR's ss2x2 was not measured: that needs Rscript and the package exact2x2.")
print("", *large_grids(), "", exact_growth(), "", pilot_memory(), "", calc_cells(), "", standalone_planners(), sep="\n")
sys.exit(missed)
