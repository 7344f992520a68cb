"""Rebuilds the prebuilt workbooks: python -m ciprop_workbooks.prebuilt workbook_templates"""

import sys
from pathlib import Path

from ciprop._safe_writing import write_whole
from ciprop.planning.grid import solve_scenarios
from ciprop.planning.scenarios import scenarios_of
from ciprop.study.checked_study import read_study

from .builder import LIVE, STANDALONE, Contents
from .examples import PLANNERS, example_settings
from .validation import validation_workbook


def prebuilt_workbooks() -> dict[str, bytes]:
    built: dict[str, bytes] = {}
    for name in PLANNERS:
        given = example_settings(name)
        study = read_study(given)
        contents = Contents([study], [given], results=solve_scenarios(scenarios_of(study)))
        built |= {f"{name}-planner.xlsx": LIVE.build(contents), f"{name}-standalone.xlsx": STANDALONE.build(contents)}
    return built | {"validation.xlsx": validation_workbook()}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for file_name, content in prebuilt_workbooks().items():
        write_whole(Path(sys.argv[1], file_name), content)
