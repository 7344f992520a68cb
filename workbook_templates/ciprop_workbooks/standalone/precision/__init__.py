"""The planners for an interval's precision: a form and a table of scenarios, in a file for each measure."""

from functools import partial

from ... import stamp
from ...contents import Contents
from ...examples import PLANNERS
from ...examples.opening_plans import every_scenario, opening_scenario
from ...kind import Command, Kind, Write
from ...sheets.first_screen import ANSWER_NAMES
from .book import SHEET_NAMES, write_standalone
from .inputs import INPUTS
from .read_back import read_back
from .settings import check_standalone
from .table import TABLE_SHEETS


def _prebuilt() -> dict[str, Write]:
    files: dict[str, Write] = {}
    for name in PLANNERS:
        contents, [opening] = Contents.of(every_scenario(name)), Contents.of(opening_scenario(name)).results
        contents.opens_on = [result.scenario.given for result in contents.results].index(opening.scenario.given)
        files[f"{name}-standalone.xlsx"] = partial(write_standalone, contents=contents)
    return files


KIND = Kind(
    "a standalone planner",
    marks=(TABLE_SHEETS.answers,),
    names=(
        *(stamp.FORM_PREFIX + name for name in (*INPUTS, "study_type")),
        *ANSWER_NAMES,
        *("input_*", "result_*", "statement_*", "protocol_*"),
    ),
    prebuilt=_prebuilt,
    is_standalone=True,
    read_back=read_back,
    command=Command(
        "--standalone",
        sheet_names=lambda _: SHEET_NAMES,
        write=write_standalone,
        suits=lambda contents: not any(study.asks_for_power for study in contents.studies),
        check=lambda contents: check_standalone(contents.studies),
    ),
)
