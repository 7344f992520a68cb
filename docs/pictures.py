"""Makes the manual's pictures again: python -m docs.pictures

It needs LibreOffice, python3-uno, pdftoppm and the font Carlito. A test checks the tutorial against the same steps.
"""

import shlex
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tests.calc import Calc

FOLDER = Path(__file__).parent
PREBUILT = FOLDER.parent / "workbook_templates"
_DOTS_AN_INCH = 110


class Step(NamedTuple):
    picture: str
    file: str
    cells: str  # that the picture shows
    typed: Mapping[str, Sequence[object]] = {}  # a column of values for each defined name


_POWER = {"plan_p1": [0.5], "plan_p2": [0.4], "plan_power": [0.9], "plan_dropout": [0.2]}
_POWER_TABLE = {"input_p1": [0.48, 0.48, 0.5, 0.5], "input_power": [0.8, 0.9, 0.8, 0.9]}
_COUNTS = {"counts_x1": [401], "counts_n1": [795], "counts_x2": [316], "counts_n2": [790]}
_STUDY = _COUNTS | {"counts_measure": ["Odds Ratio"]}
_OUTCOMES = {"table_name": ["Response", "Nausea", "Rash"], "table_x1": [401, 62, 7], "table_x2": [316, 41, 1]}
STEPS = (
    Step("precision", "odds-ratio-standalone.xlsx", "Planner!A1:L20"),
    Step("precision-changed", "odds-ratio-standalone.xlsx", "Planner!A1:J19", {"plan_target": [0.6]}),
    Step("precision-table", "odds-ratio-standalone.xlsx", "Scenarios!A5:O15"),
    Step("statement", "odds-ratio-standalone.xlsx", "Planner!L6:L16", {"plan_target": [0.6]}),
    Step("power", "power-standalone.xlsx", "Planner!A1:L21", _POWER),
    Step("power-table", "power-standalone.xlsx", "Scenarios!A4:N9", _POWER | _POWER_TABLE),
    Step("counts", "counts-standalone.xlsx", "Counts!A1:L14", _STUDY),
    Step("outcomes", "counts-standalone.xlsx", "Outcomes!A2:L8", _STUDY | _OUTCOMES),
)
# For each picture of a workbook that the command writes: the command, and the cells.
WRITTEN = {
    "forest": ("interval sites.csv --measure or --strata site --better higher -o forest.xlsx", "Forest Plot!A1:G12"),
    "report": ("workbook --example vaccine -o plan.xlsx", "Overview!A1:B26"),
}


def _save(calc: Calc, cells: str, picture: str, scratch: Path) -> None:
    calc.save_cells(cells, page := scratch / "page.pdf")
    target = FOLDER / "images" / picture
    subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", str(_DOTS_AN_INCH), page, target], check=True)


def make_pictures(scratch: Path) -> None:
    with Calc(scratch / "profile") as calc:
        for step in STEPS:
            calc.open(PREBUILT / step.file)
            calc.fill(step.typed)
            calc.recalculate()
            _save(calc, step.cells, step.picture, scratch)
        for picture, (command, cells) in WRITTEN.items():
            *arguments, file = shlex.split(command)
            subprocess.run([sys.executable, "-m", "ciprop", *arguments, scratch / file], cwd=FOLDER, check=True)
            calc.open(scratch / file)
            _save(calc, cells, picture, scratch)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        make_pictures(Path(folder))
