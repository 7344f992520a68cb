"""An edit of a live planner in Calc, beside the same edit of a planner that 0.4 wrote, which has no Report."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ciprop.study.settings import SETTINGS
from ciprop_addin.hosts.calc import host
from tests.calc import Calc, uno_python
from tests.support import DATA, ROOT

from .ratios import Ratio

_SHARED = {"measure": "rd", "solve_for": "size", "allocation": "equal", "input_type": "effect"}
_PLANS = {
    18: {
        "p2": "0.8 0.85 0.9",
        "effect": "0 -0.02 -0.04",
        "noninferiority": 0.1,
        "direction": "higher",
        "power": "0.8 0.9",
    },
    100: {"p2": "0.1 to 0.55 by 0.05", "effect": 0.1, "width": "0.05 to 0.5 by 0.05", "power": None, "evaluate": "Yes"},
}


_FILES = (ROOT / "workbook_templates/power-planner.xlsx", DATA / "format4_live.xlsx")


def _seconds(calc: Calc, plan: dict[str, object]) -> list[float]:
    """The median time of an edit in each file, taken in turns so that a busy moment slows both."""
    times: dict[Path, list[float]] = {path: [] for path in _FILES}
    # Each dropout is new to the add-in, which remembers its last answers. The first round types the plan.
    for step, path in enumerate(_FILES * 12):
        calc.turn_to(path)
        typed = {} if times[path] else {setting.name: (_SHARED | plan).get(setting.name) for setting in SETTINGS}
        edit = {f"design_{name}": value for name, value in (typed | {"dropout": 0.1 + step / 100}).items()}
        times[path].append(calc.set_and_recalculate(edit))
        assert calc.text("answer_n1")
    return [statistics.median(each[1:]) for each in times.values()]


def live_edits() -> Iterator[Ratio]:
    if not uno_python():
        return
    with tempfile.TemporaryDirectory() as profile:
        host.install(Path(profile))
        with Calc(profile) as calc:
            for count, plan in _PLANS.items():
                ours, before = _seconds(calc, plan)
                yield Ratio(
                    f"an edit of a live planner of {count} scenarios (peer: 0.4's planner)", ours, before, 1 / 1.25
                )
