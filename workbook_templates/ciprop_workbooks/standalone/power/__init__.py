"""The planner for a test's power, by formula, for any measure."""

from functools import partial

from ... import stamp
from ...contents import Contents
from ...examples.opening_plans import USUAL_TEST
from ...kind import Command, Kind
from ...sheets.first_screen import ANSWER_NAMES
from .book import SHEET_NAMES, write_power_planner
from .goals import CELLS
from .read_back import read_back
from .settings import NOT_EXACT, check_power_planner

KIND = Kind(
    "a standalone planner for power",
    marks=(stamp.FORM_PREFIX + "power",),
    names=(*(stamp.FORM_PREFIX + name for name in CELLS), *ANSWER_NAMES, "input_*", "result_*"),
    prebuilt=lambda: {"power-standalone.xlsx": partial(write_power_planner, contents=Contents.of(USUAL_TEST))},
    is_standalone=True,
    read_back=read_back,
    command=Command(
        "--standalone",
        sheet_names=lambda _: SHEET_NAMES,
        write=write_power_planner,
        check=lambda contents: check_power_planner(contents.studies),
        remarks=lambda contents: [] if contents.studies[0].approximation else [NOT_EXACT],
    ),
)
