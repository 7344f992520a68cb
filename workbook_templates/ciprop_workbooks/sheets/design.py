"""Design: every setting, laid out to be edited and read back."""

from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName

from ciprop import InputError
from ciprop.intervals.methods import methods_of
from ciprop.settings import choices
from ciprop.settings.caps import MAX_TEXT
from ciprop.settings.choices import Choice
from ciprop.settings.design import ALLOCATION_INPUTS, SIZE_SETTINGS, UNREAD
from ciprop.settings.study import Study, quantity_of
from ciprop.settings.table import ALLOCATION, BY_NAME, INPUT_TYPE, SETTINGS
from ciprop_addin.functions.cells import MARK

from .. import stamp
from ..live_source import SETTINGS_NAME, Live
from ..sheet import Cell, Formula, Sheet, height_for
from ..styles import RED, fill
from .lists import add_dropdown

_WIDTHS = (18, 25, 33, 58)
_REPORT_HELP = (
    "This report holds plain values. To change it, edit the yellow cells, save, and run: "
    "ciprop workbook THIS.xlsx -o NEW.xlsx"
)
_LIVE_HELP = (
    "Edit the yellow cells and the other sheets follow. If you see #NAME?, the add-in is missing: run "
    "'ciprop addin install', restart, and recalculate (Excel: Ctrl+Alt+F9; Calc: Ctrl+Shift+F9). "
    "Without the add-in, save and run: ciprop workbook THIS.xlsx -o NEW.xlsx"
)
_SERIES_HELP = "Any number may be a list (0.9 0.95) or a series (0.1 to 0.5 by 0.1). Grey cells are not used."
_HINTS = {
    "measure": "What the interval is for.",
    "solve_for": "What to find.",
    "interval": "Both limits, or one alone.",
    "method": "How the interval is computed. For several, type them with commas.",
}


def _number_cell(study: Study, name: str, raw: object) -> Any:
    """The series as it was typed, if that reads the same on its own; else its values."""
    values = study.series[name]
    # Typed with its sign, a small percent is not taken for a fraction.
    sign = "%" if name == "percent1" and min(values) < 1 and "%" in str(raw) else ""
    if len(values) == 1 and not sign:
        return values[0]
    if isinstance(raw, str) and "," not in raw and raw.isprintable():
        try:
            if quantity_of(name, study.measure).read(name, raw) == values:
                return raw.strip()
        except InputError:
            pass
    text = " ".join(f"{value!r}{sign}" for value in values)
    if len(text) > MAX_TEXT:
        raise InputError(f"{name}: its values do not fit in a cell. Give them as a series: 'A to B by C'.", name)
    return text


def design_values(study: Study, given: Mapping[str, object]) -> dict[str, Any]:
    """What each input cell holds. Values that the study does not use are kept as they were."""
    unused = {name: value for name, value in given.items() if isinstance(value, str | int | float)}
    every_method = study.methods == methods_of(study.measure)
    methods = [method.label if len(study.methods) == 1 else method.key for method in study.methods]
    return {
        **unused,
        **{name: _number_cell(study, name, given.get(name)) for name in study.series},
        "title": study.title,
        "measure": study.measure.label,
        "solve_for": choices.SOLVE_FOR.labels[study.solve_for],
        "method": "all" if every_method else ", ".join(methods),
        "interval": choices.INTERVAL.labels[study.interval],
        "allocation": ALLOCATION.labels[study.allocation],
        "input_type": INPUT_TYPE.labels["p1" if "p1" in study.series else "effect"],
        "evaluate": "Yes" if study.evaluate else "No",
    }


def write_design(book: Workbook, values: Mapping[str, Any], sheets: Sequence[str], live: Live | None) -> Sheet:
    sheet = Sheet(book, stamp.DESIGN, _WIDTHS, landscape=False)
    first = 7 if live else 6
    address = {setting.name: f"$C${row}" for row, setting in enumerate(SETTINGS, first)}
    default_title = "Study size by precision"
    title = values["title"] or default_title
    title_formula = f'=IF({address["title"]}="","{default_title}",{address["title"]})'
    sheet.banner(Formula(title_formula, title) if live else title, "title", 30)
    sheet.banner(_LIVE_HELP if live else _REPORT_HELP, "note")
    sheet.banner(_SERIES_HELP, "note")
    if live:
        sheet.banner(live.cell("status"), "status", 36)
        sheet.name("ciprop_status", "A")
        trouble = f'OR(LEFT($A$4,{len(MARK)})="{MARK}",LEFT($A$4,4)="Only")'
        sheet.highlight("A4", trouble, font=Font(color=RED), fill=fill("FDE7E5"))
        settings = f"{sheet.title}!$B${first}:$C${first + len(SETTINGS) - 1}"
        book.defined_names[SETTINGS_NAME] = DefinedName(SETTINGS_NAME, attr_text=settings)
    sheet.add(height=6)
    sheet.add([Cell(text, "header_text") for text in ("Section", "Setting", "Value", "Hint")], 20)

    for previous, setting in zip((None, *SETTINGS), SETTINGS):
        opens_group = previous is None or previous.group != setting.group
        value, hint = values.get(setting.name), _HINTS.get(setting.name, setting.help)
        # As text, a typed 50% reaches the add-in with its sign, and not as 0.5.
        number_format = "@" if setting.name == "percent1" else "General"
        cells = [Cell(setting.group if opens_group else None, "group"), Cell(setting.label)]
        height = max(height_for(hint, _WIDTHS[3] * 1.1, 13.5), min(height_for(value, _WIDTHS[2]), 64), 21)
        sheet.add([*cells, Cell(value, "input", number_format), Cell(hint, "note")], height, ruled=opens_group)
        sheet.name(stamp.NAME_PREFIX + setting.name, "C")
        add_dropdown(sheet, f"C{sheet.row}", setting, address["measure"])
        if unread := _unread_when(setting.name, address):
            sheet.highlight(f"B{sheet.row} D{sheet.row}", unread, font=Font(color="A6A6A6"))
            sheet.highlight(f"C{sheet.row}", unread, font=Font(color="A6A6A6"), fill=fill("EFEFEF"))
    sheet.add()
    write_stamp(sheet, sheets)
    return sheet


def write_stamp(sheet: Sheet, sheets: Sequence[str]) -> None:
    sheet.add([None, Cell(stamp.FORMAT_LABEL, "quiet"), Cell(stamp.FORMAT_VERSION, "quiet")])
    sheet.name(stamp.FORMAT_NAME, "C")
    sheet.add([None, Cell(stamp.SHEETS_LABEL, "quiet"), Cell(", ".join(sheets), "quiet")])


def _unread_when(name: str, address: Mapping[str, str]) -> str:
    """A formula that is true when the dropdowns rule a cell out. It needs no add-in."""

    def chosen(dropdown: str, *keys: str) -> str:
        choice = BY_NAME[dropdown].kind
        assert isinstance(choice, Choice)
        tests = [f'{address[dropdown]}="{text}"' for key in keys for text in (key, choice.labels[key])]
        return f"OR({','.join(tests)})" if tests else "FALSE"

    if name in SIZE_SETTINGS:
        for_size, otherwise = (
            chosen(
                "allocation",
                *(key for key, inputs in ALLOCATION_INPUTS.items() if name in (inputs[given] or ())),
            )
            for given in (False, True)
        )
        return f"NOT(IF({chosen('solve_for', choices.SIZE)},{for_size},{otherwise}))"
    if name in INPUT_TYPE.labels:
        return chosen("input_type", *(key for key in INPUT_TYPE.labels if key != name))
    solving = [solve_for for solve_for, unread in UNREAD.items() if name in unread]
    return chosen("solve_for", *solving) if solving else ""
