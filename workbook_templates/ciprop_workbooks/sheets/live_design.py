"""A live planner's Design sheet: the answer, the usual settings, and below them all the others."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from openpyxl import Workbook

from ciprop.intervals.limits import TWO_SIDED
from ciprop.study.allocations import EQUAL, SIZE_NAMES
from ciprop.study.checked_study import Study
from ciprop.study.settings import BY_NAME, SETTINGS
from ciprop.study.targets import TARGETS
from ciprop.wording.hints import short_hint_for
from ciprop.wording.labels import ANSWER_N1, ANSWER_N2, FOLLOWING
from ciprop_addin.functions.first_screen_parts import HEADING

from .. import stamp
from ..xlsx.charts import Cells
from ..xlsx.sheet_writer import Cell, Formula, Sheet, height_for
from ..xlsx.styles import UNREAD_LOOK
from . import first_screen as screen
from .design import setting_cell, unread_when, write_stamp
from .first_screen import KEY, LABEL, VALUE, Answer, Curve, FirstScreen
from .lists import add_dropdown
from .live_source import SETTINGS_NAME, Live, from_a_block

WORDS, NUMBERS = "AnswerWords", "AnswerNumbers"
_HOW_TO_USE = (
    "Change the yellow cells, and every sheet follows. Grey cells are not in use.\n"
    "Type a proportion as 0.4 or 40%. For several scenarios, type a list (0.9 0.95) or a series "
    "(0.1 to 0.5 by 0.1), and see Report.\n"
    "Power, clusters and other targets are further down."
)
_NO_ADD_IN = (
    "The ciprop add-in is missing, so the other sheets show #NAME?. Run 'ciprop addin install', restart, and "
    "recalculate (Excel: Ctrl+Alt+F9; Calc: Ctrl+Shift+F9). Or save, and run: ciprop workbook THIS.xlsx -o NEW.xlsx"
)
_HOW_TO_TEST = (
    "Change the yellow cells, and every sheet follows. Grey cells are not in use.\n"
    "Type a proportion as 0.3 or 30%. With no margin or limit, the test is of superiority.\n"
    "For a table, type lists (80% 90%) and see Report.\n"
    "A total size, unequal groups and clusters are further down."
)
_WHILE_THERE_IS_ROOM = ("solve_for", "n1", "n2", "measure", "study_type")
_ROWS_FOR_PRECISION = 15
_FOR_POWER = (
    *(
        "measure",
        "study_type",
        "input_type",
        "p1",
        "p2",
        "effect",
        "noninferiority",
        "direction",
        "equivalence",
        "limit",
    ),
    *("solve_for", "power", "n1", "alpha", "alpha_sides", "dropout"),
)
_SPARED_FIRST = ("equivalence", "limit", "study_type", "noninferiority", "direction", "n1")
# The first headings below the first screen. Any other setting stands under its own group's.
_GROUPS = {"Groups (choose the allocation first)": ("allocation", *SIZE_NAMES)}
_STUDY = {"Study": ("measure", "study_type", "solve_for", "title", "evaluate")}
_TESTS = ("power", "alpha", "alpha_sides", "noninferiority", "direction", "approximation")
_SECTIONS = {
    "Power for a test (clear the width first)": _TESTS,
    "Other targets (clear the width first)": tuple(TARGETS),
    **_GROUPS,
    **_STUDY,
}
_SECTIONS_FOR_POWER = {
    **_GROUPS,
    "The test": ("method", "interval", "confidence", "equivalence", "limit", *_TESTS),
    "Precision, in place of a test": (*TARGETS, "assurance"),
    **_STUDY,
}
_HINT_WIDTH, _HINT_LINE = 64, 13
_VALUE_WIDTH, _TALLEST_VALUE = 29, 49


def _in_use(study: Study) -> list[str]:
    chosen = {"direction": study.direction, "alpha_sides": study.alpha_sides, "approximation": study.approximation}
    return [setting.name for setting in SETTINGS if setting.name in study.as_given or chosen.get(setting.name)]


def _for_precision(study: Study) -> list[str]:
    """The usual settings, and those that this study uses, each beside its kind."""
    given = _in_use(study)
    group_1 = ["effect", "p1"] if "p1" in given else ["effect"]
    targets = [name for name in given if name in TARGETS]
    sizes = [name for name in given if name in SIZE_NAMES]
    usual = [*group_1, "p2", "width", *targets, "assurance", "confidence", "interval", "method", "allocation"]
    names = list(dict.fromkeys([*usual, *sizes, "dropout", *given]))
    if not sizes and len(names) < screen.ROWS_IN_VIEW:
        names.insert(names.index("dropout"), "r")
    return list(dict.fromkeys([*names, *_WHILE_THERE_IS_ROOM]))[: max(_ROWS_FOR_PRECISION, len(names))]


def _for_power(study: Study) -> list[str]:
    """No width stands here. A setting that this study uses takes the place of one that it does not."""
    given = _in_use(study)
    as_named = {
        "power": "assurance" if "assurance" in given else "power",
        "alpha": "alpha" if "alpha" in given else "confidence",
    }
    usual = [as_named.get(name, name) for name in _FOR_POWER if name != "alpha_sides" or "alpha" in given]
    if study.allocation is not EQUAL:
        given.insert(0, "allocation")
    names = list(dict.fromkeys([*usual, *given]))
    spare = [name for name in _SPARED_FIRST if name not in given][: max(len(names) - len(_FOR_POWER), 0)]
    return [name for name in names if name not in spare]


def _hidden_twins(study: Study) -> list[str]:
    """Name the settings that a power planner hides, since another row says the same."""
    in_use = _in_use(study) + ([] if study.interval == TWO_SIDED else ["interval"])
    level = ["confidence", "interval"] if "alpha" in in_use else ["alpha", "alpha_sides"]
    return [name for name in (*level, "power" if "assurance" in in_use else "assurance") if name not in in_use]


def _rows(first_screen: Sequence[str], sections: Mapping[str, Sequence[str]]) -> tuple[dict[str, int], dict[int, str]]:
    """Give each setting's row, and the headings between them."""
    rows = dict(zip(first_screen, count(screen.FIRST_INPUT_ROW)))
    under: dict[str, list[str]] = {heading: [] for heading in sections}
    for setting in SETTINGS:
        if setting.name not in rows:
            heading = next((heading for heading, names in sections.items() if setting.name in names), setting.group)
            under.setdefault(heading, []).append(setting.name)
    below, headings = count(max(*rows.values(), screen.LAST_ROW_IN_VIEW) + 1), {}
    for heading, names in under.items():
        if names:
            headings[next(below)] = heading
            rows |= zip(names, below)
    return rows, headings


class LiveDesign:
    def __init__(self, book: Workbook, study: Study, values: Mapping[str, Any], live: Live) -> None:
        """The sheet is begun at once, to be the first in the book."""
        self.book, self.values, self.live = book, values, live
        self.is_for_power = study.asks_for_power
        first = _for_power(study) if self.is_for_power else _for_precision(study)
        self.hidden = _hidden_twins(study) if self.is_for_power else []
        in_view = min(max(len(first), screen.ROWS_IN_VIEW), len(_FOR_POWER))
        self.design = FirstScreen(book, stamp.DESIGN, landscape=False, inputs_in_view=in_view)
        self.rows, self.headings = _rows(first, _SECTIONS_FOR_POWER if self.is_for_power else _SECTIONS)
        self.address = {name: f"${VALUE}${row}" for name, row in self.rows.items()}

    def finish(self, sheet_names: Sequence[str]) -> list[Sheet]:
        """Design, and its two hidden sheets, which go last in the book."""
        curve = "power_curve" if self.is_for_power else "curve"
        words_sheet, words = self.live.hidden_block(self.book, WORDS, "answer"), self.live.values("answer")
        numbers_sheet, numbers = self.live.hidden_block(self.book, NUMBERS, curve), self.live.values(curve)
        self.words, self.word_rows = dict(map(tuple, words)), len(words)
        self._add_answer(numbers)
        x, y, mark_x, mark_y = ([row[at] for row in numbers[1:]] for at in range(4))
        line = Cells.down(numbers_sheet.title, 1, 2, x), Cells.down(numbers_sheet.title, 2, 2, y)
        mark = Cells.down(numbers_sheet.title, 3, 2, mark_x[:1]), Cells.down(numbers_sheet.title, 4, 2, mark_y[:1])
        title, x_label = (
            from_a_block(f'IF(ISNUMBER({NUMBERS}!$A$2),{NUMBERS}!${letter}$1,"")', value)
            for letter, value in zip("CD", numbers[0][2:])
        )
        self.design.show_curve(Curve(title, x_label, line, mark, self.is_for_power), self.design.last_row_in_view)
        self._add_settings()

        last = max(self.rows.values())
        sheet = self.design.finish()
        # With the statement beside them, so many rows would print too small. Summary prints it.
        sheet.worksheet.print_area = f"A1:{screen.PLOT_LAST}{last}"
        sheet.name_cells(SETTINGS_NAME, f"{sheet.title}!${KEY}${screen.FIRST_INPUT_ROW}:${VALUE}${last}")
        sheet.add()
        # For formulas and programs that read it. The message on top says the same in the planner's own words.
        sheet.add([Cell(self.live.cell("status"), "quiet")])
        sheet.name(stamp.STATUS_NAME, LABEL)
        write_stamp(sheet, sheet_names, label_at=0, value_at=2)
        return [sheet, words_sheet, numbers_sheet]

    def _looked_up(self, key: str) -> str:
        return f'VLOOKUP("{key}",{WORDS}!$A$1:$B${self.word_rows},2,FALSE)'

    def _word(self, key: str, without_add_in: str = "") -> Formula:
        return from_a_block(f'IFERROR({self._looked_up(key)},"{without_add_in}")', self.words[key])

    def _add_answer(self, numbers: list[list[Any]]) -> None:
        n1, n2 = (
            from_a_block(f'IF(ISNUMBER({NUMBERS}!${letter}$1),{NUMBERS}!${letter}$1,"")', value)
            for letter, value in zip("AB", numbers[0])
        )
        # An add-in that cannot run says why in every cell of a block.
        trouble = f'IFERROR({WORDS}!$A$1,"{_NO_ADD_IN}")'
        answer = Answer(
            n1=n1,
            n2=n2,
            n1_caption=self._word(ANSWER_N1, "N1"),
            n2_caption=self._word(ANSWER_N2, "N2"),
            headline=self._word("headline", "This planner needs the ciprop add-in"),
            enrolment=self._word("enrolment"),
            expected=self._word("expected"),
            message=from_a_block(f"IFERROR({self._looked_up('message')},{trouble})", self.words["message"]),
            statement=self._word("statement"),
        )
        own, default = self.address["title"], self._word(HEADING, "Sample size")
        title = Formula(f'=IF({own}="",{str(default.text)[1:]},{own})', self.values["title"] or default.value)
        self.design.show_answer(
            title, _HOW_TO_TEST if self.is_for_power else _HOW_TO_USE, answer, max(self.rows.values())
        )

    def _add_settings(self) -> None:
        design, sheet = self.design, self.design.sheet
        design.add_heading(screen.HEADINGS_ROW, "Your plan")
        for row, heading in self.headings.items():
            design.add_heading(row, heading, to=screen.PLOT_LAST)
        for name, row in self.rows.items():
            setting, cell = BY_NAME[name], f"{VALUE}{row}"
            design.add_label(
                row,
                self._word(name, setting.label) if name in (*FOLLOWING, "alpha") else self.words[name],
                setting.label,
            )
            value = setting_cell(setting, self.values.get(name))
            if len(str(value.value)) > _VALUE_WIDTH:
                design.heights[row] = min(height_for(value.value, _VALUE_WIDTH), _TALLEST_VALUE)
            else:
                # What is typed later shrinks to fit, since a row does not grow.
                value = value._replace(style="input_line")
            design.put(VALUE, row, value, name=stamp.NAME_PREFIX + name)
            add_dropdown(sheet, cell, setting, self.address["measure"], self.address["study_type"])
            if unread := unread_when(name, self.address):
                sheet.highlight(f"{LABEL}{row}", unread, font=UNREAD_LOOK["font"])
                sheet.highlight(cell, unread, **UNREAD_LOOK)
            if name in self.hidden:
                sheet.worksheet.row_dimensions[row].hidden = True
            elif row > design.last_row_in_view:
                hint = short_hint_for(setting)
                design.put(screen.PLOT_FIRST, row, Cell(hint, "note"), to=screen.PLOT_LAST)
                if len(hint) > _HINT_WIDTH:
                    design.heights[row] = height_for(hint, _HINT_WIDTH, _HINT_LINE)
