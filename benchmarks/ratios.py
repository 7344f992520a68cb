"""Each piece of work beside its peer. Inputs differ on every call, and the answers must agree."""

import statistics
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import binom
from scipy.stats.contingency import odds_ratio

import ciprop
from ciprop_addin import udfs

from . import designs, peers
from .power import power_designs

COMMAND = str(Path(sysconfig.get_path("scripts"), "ciprop"))


class Ratio(NamedTuple):
    work: str
    ours: float
    peer: float
    target: float  # the least that peer / ours may be
    known_miss: bool = False  # shown, but not counted as a failure


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = work(*arguments)
    return time.perf_counter() - start, answer


def each(work: Callable[[Any], Any], inputs: Iterable[Any]) -> tuple[float, list[Any]]:
    """The median time of a call, and the answers."""
    times, answers = zip(*(timed(work, one) for one in inputs))
    return statistics.median(times), list(answers)


def in_turns(
    ours: Callable[[Any], Any], peer: Callable[[Any], Any], inputs: Iterable[Any]
) -> tuple[float, float, list[Any]]:
    """Median times, taken alternately so that a busy moment slows both; and the pairs of answers."""
    runs = [(timed(ours, one), timed(peer, one)) for one in inputs]
    ours_time, peer_time = (statistics.median(run[side][0] for run in runs) for side in (0, 1))
    return ours_time, peer_time, [(first[1], second[1]) for first, second in runs]


def agree(ours: Any, peer: Any, tolerance: float = 0) -> None:
    np.testing.assert_allclose(ours, peer, rtol=tolerance, err_msg="ciprop and its peer disagree")


def one_solve(measure: str, method: str, width: float, target: float) -> Ratio:
    ours, peer, answers = in_turns(
        lambda width: ciprop.solve(measure, method=method, p1=0.5, p2=0.4, width=width).n1,
        lambda width: peers.size(measure, method, 0.5, 0.4, width),
        np.linspace(width / 2, 2 * width, 101).tolist(),
    )
    # statsmodels' score interval for the difference is wrong, so there it is only timed.
    if measure != "rd":
        agree(*zip(*answers))
    return Ratio(f"one `solve`, `{measure}` `{method}`", ours, peer, target)


def one_proportion(method: str) -> Ratio:
    ours, peer, answers = in_turns(
        lambda width: ciprop.plan_proportion(p=0.2, width=width, method=method)[0].n,
        lambda width: peers.size_for_one_proportion(method, 0.2, width),
        np.linspace(0.01, 0.2, 101).tolist(),
    )
    agree(*zip(*answers))
    return Ratio(f"a size for the width of one proportion, `{method}`", ours, peer, 1)


def grid() -> Ratio:
    widths = np.linspace(0.2, 1.2, 100)
    ours, (rows, *_) = each(
        lambda effect: ciprop.plan("or", effect=effect, p2=np.linspace(0.1, 0.6, 100), width=widths), (1.5, 1.6, 1.7)
    )
    sample = rows[::199]
    peer, sizes = each(lambda row: peers.size("or", "mn", row.p1, row.p2, row.target_width), sample)
    agree([row.n1 for row in sample], sizes)
    return Ratio("`plan` of 10,000 scenarios, `or` `mn`", ours, peer * len(rows), 500)


def many_tables() -> Ratio:
    random = np.random.default_rng(1)
    sets = [random.integers(1, 500, (2, 100_000)) for _ in range(5)]
    ours, (found, *_) = each(lambda x: ciprop.confint("or", x[0], 500, x[1], 500), sets)
    peer, limits = each(lambda x: peers.interval("or", "mn", x[0], 500, x[1], 500), sets[0].T[:300])
    agree(np.transpose(found[1:])[:300], limits, 1e-6)
    return Ratio("`confint` on 100,000 tables, `or` `mn`", ours, peer * 100_000, 2000)


def cell_times(cases: Iterable[dict[str, Any]]) -> list[float]:
    return [timed(partial(ciprop.plan, **design))[0] for design in cases]


def exact() -> Iterator[Ratio]:
    peer, limits = timed(lambda: odds_ratio([[14122, 14122], [11298, 28244 - 11298]]).confidence_interval())
    ours, (found, *_) = each(lambda x1: ciprop.confint("or", x1, 28244, 11298, 28244, "exact"), range(14122, 14143))
    agree(found[1:], limits, 1e-9)
    yield Ratio("one `exact` interval, 28244 per group", ours, peer, 5000)
    example = {"method": "exact", "p2": 0.4, "width": "0.1 to 1 by 0.1", "confidence": "0.95 0.99"}
    ours, _ = each(lambda effect: ciprop.plan("or", effect=effect, **example), (1.5, 1.501, 1.502))
    yield Ratio("the example's 20 sizes with `exact` (peer: one exact interval)", ours, peer, 50)
    assured = cell_times(designs.ASSURED)
    yield Ratio(f"an assured size, the slowest of {len(assured)} (peer: one exact interval)", max(assured), peer, 10)
    yield Ratio("an assured size, the median (peer: one exact interval)", statistics.median(assured), peer, 200)
    for what, cases, target in (
        ("a design effect or cost ratio", designs.CLUSTERS_AND_COSTS, 10),
        ("a pilot", designs.PILOTS, 4),
    ):
        yield Ratio(
            f"a size with {what}, the slowest of {len(cases)} (peer: one exact interval)",
            max(cell_times(cases)),
            peer,
            target,
        )
    for what, design in designs.WORST_KNOWN.items():
        yield Ratio(f"worst known: {what} (peer: one exact interval)", cell_times([design])[0], peer, 10)
    for what, design in designs.STILL_SLOW.items():
        yield Ratio(
            f"still slow: {what} (peer: one exact interval)", cell_times([design])[0], peer, 10, known_miss=True
        )
    for question, cases in power_designs().items():
        yield Ratio(
            f"{question}, the slowest of {len(cases)} (peer: one exact interval)", max(cell_times(cases)), peer, 10
        )
    slowest = max(timed(partial(ciprop.plan_proportion, **design))[0] for design in designs.SINGLE_ARMS)
    yield Ratio(
        f"an exact size for one proportion, the slowest of {len(designs.SINGLE_ARMS)} (peer: one exact interval)",
        slowest,
        peer,
        10,
    )
    ours, rows = timed(partial(ciprop.plan, **designs.ASSURED_GRID))
    # Whether this meets its target depends on the machine.
    yield Ratio(
        f"{len(rows)} assured sizes in one call (peer: one exact interval)", ours, peer, 1 / 1.5, known_miss=True
    )


def assurance() -> Ratio:
    design = {"n1": 1138, "n2": 1138, "p1": 0.5, "p2": 0.4, "evaluate": True}
    ours, (row, *_) = each(lambda width: ciprop.solve("or", width=width, **design), np.linspace(0.5, 0.51, 11))
    x1, x2 = np.meshgrid(*(np.arange(binom.ppf(1e-9, 1138, p), binom.isf(1e-9, 1138, p) + 1) for p in (0.5, 0.4)))
    _, lower, upper = ciprop.confint("or", x1, 1138, x2, 1138)
    agree(row.assurance, (binom.pmf(x1, 1138, 0.5) * binom.pmf(x2, 1138, 0.4))[upper - lower <= 0.5].sum(), 1e-7)
    sample = range(0, x1.size, 131)
    peer, limits = each(lambda at: peers.interval("or", "mn", x1.flat[at], 1138, x2.flat[at], 1138), sample)
    agree([(lower.flat[at], upper.flat[at]) for at in sample], limits, 1e-6)
    return Ratio("assurance and coverage at 1138 per group, `or` `mn`", ours, peer * x1.size, 2000)


def size_by_formula(measure: str, **test: float) -> Ratio:
    design = {"measure": measure, "p2": 0.15, **test}
    p1s = np.linspace(0.2, 0.3, 51).tolist()
    sizes = {p1: ciprop.solve(**design, p1=p1, power=0.8, approximation="pooled").n1 for p1 in p1s}
    ours, peer, answers = in_turns(
        lambda p1: ciprop.solve(**design, p1=p1, power=0.8, approximation="pooled").assurance,
        lambda p1: ciprop.solve(**design, p1=p1, n1=sizes[p1], solve_for="power").assurance,
        p1s,
    )
    agree(*zip(*answers))
    return Ratio(
        f"a size by formula, {', '.join([f'`{measure}`', *test])} (peer: the exact power there)", ours, peer, 1 / 2
    )


def start_up() -> Ratio:
    def run(*command: str) -> None:
        subprocess.run(command, check=True, capture_output=True)

    ours, peer, _ = in_turns(
        lambda width: run(COMMAND, "plan", "--measure=or", "--effect=1.5", "--p2=0.4", f"--width={width}"),
        lambda _: run(sys.executable, "-c", "import scipy.special"),
        np.linspace(0.4, 0.6, 11).tolist(),
    )
    return Ratio("`ciprop plan`, whole process (peer: importing scipy.special)", ours, peer, 1 / 1.5)


def repeated_call() -> Ratio:
    def call(width: float) -> Any:
        return udfs.CI_OR_N1(width, 1.5, 0.4)

    first, again, answers = in_turns(call, call, np.linspace(0.3, 0.9, 101).tolist())
    agree(*zip(*answers))
    return Ratio("`CI_OR_N1` called again (peer: its first call)", again, first, 10)


def ratios() -> Iterator[Ratio]:
    yield one_solve("or", "mn", 0.5, 15)
    yield one_solve("rd", "mn", 0.08, 15)
    yield one_solve("or", "log", 0.5, 1)
    yield one_solve("rr", "katz", 0.25, 1)
    yield one_solve("rr", "mn", 0.25, 1)
    yield from map(one_proportion, ("wilson", "exact"))
    yield grid()
    yield many_tables()
    yield from exact()
    yield assurance()
    yield from map(size_by_formula, ("or", "rr", "rd"))
    yield size_by_formula("rd", equivalence=0.25)
    yield start_up()
    yield repeated_call()
