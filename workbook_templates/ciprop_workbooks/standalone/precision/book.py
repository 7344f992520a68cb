"""A standalone planner's sheets: the form, the table of scenarios, and the hidden working of each."""

from openpyxl import Workbook

from ciprop.typed import choices
from ciprop.wording.labels import TARGET_TYPE, default_title

from ...contents import Contents
from ...sheets.lists import LISTS
from ...stamp import PLANNER, SCENARIOS
from ...xlsx.sheet_writer import Formula, Sheet, title_beside_users
from ..engine.expression import compiling
from ..engine.tracer import offered
from ..forms.input_cells import InputRules
from ..forms.working_sheet import lists_grid, working_sheet
from .form import write_form
from .form_model import FORM_SHEET_NAMES
from .inputs import NO_TARGET, kinds_for, targets_of
from .settings import inputs_of
from .table import LONG_NOTE_SHEET, TABLE_SHEETS, ScenarioTable

# Apart from the table's, which gives way to a user's own sheet.
SHEET_NAMES = [PLANNER, *TABLE_SHEETS, LONG_NOTE_SHEET, *FORM_SHEET_NAMES, LISTS]


@compiling()
def write_standalone(book: Workbook, contents: Contents) -> list[Sheet]:
    # Every row has the first one's measure, type of study and title.
    study, inputs = contents.studies[0], inputs_of([result.scenario for result in contents.results], contents.opens_on)
    title = title_beside_users(book, SCENARIOS)
    lists = lists_grid()
    entries = {
        "method": [method.name_and_label for method in offered(study.measure)],
        "interval": list(choices.INTERVAL.labels.values()),
        TARGET_TYPE: [
            *(target.setting.label for target in targets_of(study.measure) if not target.is_test),
            NO_TARGET.label,
        ],
        "study_type": [kind.option.label for kind in kinds_for(study)],
    }
    rules = InputRules(entries, lists, in_percent=bool(study.measure.one_minus))
    form, working = write_form(book, study, inputs, lists, rules)
    table = ScenarioTable(title, working.chosen, inputs, lists)
    heading = Formula(f"={PLANNER}!$A$1", study.title or default_title(study.measure))
    visible = [form, table.write(book, heading, rules, [PLANNER, title, *SHEET_NAMES[1:]])]
    return [*visible, *(working_sheet(book, grid) for grid in (*table.grids, *working.grids, lists))]
