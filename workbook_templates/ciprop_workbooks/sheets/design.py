"""Design: every setting, laid out to be edited and read back."""

from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from ciprop._numbers import as_typed
from ciprop.errors import InputError
from ciprop.intervals.methods import methods_of
from ciprop.study import unknowns
from ciprop.study.allocations import ALLOCATIONS, SIZE_NAMES, SPLIT_A_TOTAL
from ciprop.study.checked_study import Study
from ciprop.study.declaration import Setting
from ciprop.study.labelled_values import unlabelled
from ciprop.study.power import SIDES
from ciprop.study.settings import BY_NAME, INPUT_TYPE, SETTINGS
from ciprop.typed import choices
from ciprop.typed.caps import MAX_TEXT
from ciprop.typed.choices import Choice
from ciprop.typed.quantities import Quantity
from ciprop.wording.hints import hint_for

from .. import stamp
from ..xlsx.sheet_writer import Cell, Sheet, height_for
from ..xlsx.styles import PLAIN_NUMBER, TEXT_FORMAT, UNREAD_LOOK
from .lists import add_dropdown

DEFAULT_TITLE = "Study size by precision"
_WIDTHS = (18, 25, 33, 58)
_REPORT_HELP = (
    "This report holds plain values. To change it, edit the yellow cells, save, and run: "
    "ciprop workbook THIS.xlsx -o NEW.xlsx"
)
_SERIES_HELP = "Any number may be a list (0.9 0.95) or a series (0.1 to 0.5 by 0.1). Grey cells are not used."


def _number_cell(study: Study, name: str, raw: object) -> Any:
    """The series as it was typed, if that reads the same on its own; else its values."""
    values = study.as_given[name]
    # Typed with its sign, a small percent is not taken for a fraction.
    sign = "%" if name == "percent1" and min(values) < 1 and "%" in str(raw) else ""
    if study.measure.one_minus and study.measure.key in BY_NAME[name].by_measure and len(values) == 1:
        return f"{(as_typed(values[0]) * 100).normalize():f}%"
    if len(values) == 1 and not sign:
        return values[0]
    if isinstance(raw, str) and "," not in raw and raw.isprintable():
        try:
            if BY_NAME[name].quantity(study.measure).read(name, raw) == values:
                return raw.strip()
        except InputError:
            pass
    text = " ".join(f"{value!r}{sign}" for value in values)
    if len(text) > MAX_TEXT:
        raise InputError(f"{name}: its values do not fit in a cell. Give them as a series: 'A to B by C'.", name)
    return text


def design_values(study: Study, given: Mapping[str, object]) -> dict[str, Any]:
    """What each input cell holds. Values that the study does not use are kept as they were."""
    given = {name: unlabelled(value) for name, value in given.items()}
    unused = {name: value for name, value in given.items() if isinstance(value, str | int | float)}
    every_method = study.methods == methods_of(study.measure)
    methods = [method.name_and_label if len(study.methods) == 1 else method.key for method in study.methods]
    return {
        **unused,
        **{name: _number_cell(study, name, given.get(name)) for name in study.as_given},
        "title": study.title,
        "measure": study.measure.label,
        "solve_for": study.solve_for.option.label,
        "method": "all" if every_method else ", ".join(methods),
        "interval": choices.INTERVAL.labels[study.interval],
        "allocation": study.allocation.option.label,
        "input_type": INPUT_TYPE.labels["p1" if "p1" in study.series else "effect"],
        "evaluate": "Yes" if study.evaluate else "No",
        "study_type": study.kind.option.label,
        **({"direction": study.direction.title()} if study.direction else {}),
        **({"alpha_sides": SIDES.labels[study.alpha_sides]} if study.alpha_sides else {}),
        **({"approximation": study.approximation.option.label} if study.approximation else {}),
    }


def setting_cell(setting: Setting, value: Any) -> Cell:
    if setting.name == "percent1":
        # As text, a typed 50% reaches the add-in with its sign, and not as 0.5.
        return Cell(value, "input", TEXT_FORMAT)
    return Cell(value, "input", PLAIN_NUMBER if isinstance(setting.kind, Quantity) else "General")


def write_design(book: Workbook, values: Mapping[str, Any], sheets: Sequence[str]) -> Sheet:
    """A report's Design sheet, whose settings keep the rows that they have had in every format."""
    sheet = Sheet(book, stamp.DESIGN, _WIDTHS, landscape=False)
    sheet.print_on_one_page()
    sheet.banner(values["title"] or DEFAULT_TITLE, "title", 30)
    sheet.banner(_REPORT_HELP, "note")
    sheet.banner(_SERIES_HELP, "note")
    sheet.add(height=6)
    sheet.add([Cell(text, "header_text") for text in ("Section", "Setting", "Value", "Hint")], 20)
    address = {setting.name: f"$C${row}" for row, setting in enumerate(SETTINGS, sheet.row + 1)}

    for previous, setting in zip((None, *SETTINGS), SETTINGS):
        opens_group = previous is None or previous.group != setting.group
        value, hint = values.get(setting.name), hint_for(setting)
        cells = [Cell(setting.group if opens_group else None, "group"), Cell(setting.label)]
        height = max(height_for(hint, _WIDTHS[3] * 1.1, 13.5), min(height_for(value, _WIDTHS[2]), 64), 21)
        sheet.add([*cells, setting_cell(setting, value), Cell(hint, "note")], height, ruled=opens_group)
        sheet.name(stamp.NAME_PREFIX + setting.name, "C")
        add_dropdown(sheet, f"C{sheet.row}", setting, address["measure"], address["study_type"])
        if unread := unread_when(setting.name, address):
            sheet.highlight(f"B{sheet.row} D{sheet.row}", unread, font=UNREAD_LOOK["font"])
            sheet.highlight(f"C{sheet.row}", unread, **UNREAD_LOOK)
    sheet.add()
    write_stamp(sheet, sheets)
    return sheet


def write_stamp(sheet: Sheet, sheets: Sequence[str], label_at: int = 1, value_at: int = 2) -> None:
    """Columns count from 0."""
    for label, value in ((stamp.FORMAT_LABEL, stamp.FORMAT_VERSION), (stamp.SHEETS_LABEL, ", ".join(sheets))):
        cells = {label_at: Cell(label, "quiet"), value_at: Cell(value, "quiet")}
        sheet.add(map(cells.get, range(value_at + 1)))
    sheet.name(stamp.FORMAT_NAME, get_column_letter(value_at + 1), sheet.row - 1)


def unread_when(name: str, address: Mapping[str, str]) -> str:
    """A formula that is true when the dropdowns rule a cell out. It needs no add-in."""

    def chosen(dropdown: str, *keys: str) -> str:
        choice = BY_NAME[dropdown].kind
        assert isinstance(choice, Choice)
        options = [option for option in choice.options if option.key in keys]
        words = [text for option in options for text in (option.key, option.label)]
        # A one-word alias may be typed in place of picking from the list.
        words += [alias for option in options for alias in option.aliases if alias.isalpha()]
        tests = [f'{address[dropdown]}="{text}"' for text in words]
        return f"OR({','.join(tests)})" if tests else "FALSE"

    if name in SIZE_NAMES:
        for_size, otherwise = (
            chosen(
                "allocation",
                *(key for key, one in ALLOCATIONS.items() if name in (one.inputs(given) or ())),
            )
            for given in (False, True)
        )
        if name == "n":
            splits = chosen("allocation", *(one.key for one in SPLIT_A_TOTAL))
            otherwise = f'OR({otherwise},AND({splits},{address["n1"]}=""))'
        return f"NOT(IF({chosen('solve_for', unknowns.SIZE.key)},{for_size},{otherwise}))"
    if name in INPUT_TYPE.labels:
        other_is_chosen = chosen("input_type", *(key for key in INPUT_TYPE.labels if key != name))
        return f"OR({other_is_chosen},{chosen('solve_for', unknowns.EFFECT.key)})"
    solving = [key for key, unknown in unknowns.UNKNOWNS.items() if name in unknown.unread]
    return chosen("solve_for", *solving) if solving else ""
