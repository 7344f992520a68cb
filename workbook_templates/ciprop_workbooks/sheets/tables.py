"""Results and Dropout: one row for each scenario, under one header row."""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from ciprop.intervals.measures import EFFICACY
from ciprop.planning.results import Result
from ciprop.report.columns import AS_POWER, ASSURANCE, COVERAGE, METHOD, NOTES, value_in
from ciprop.report.parts import Digits
from ciprop.report.rounding import digits_of
from ciprop.study.declaration import Column, Kind
from ciprop.study.targets import TARGETS
from ciprop.wording.digits import NEARLY_CERTAIN, typeset
from ciprop.wording.statement import cautions

from .. import stamp
from ..xlsx.sheet_writer import Cell, Formula, Sheet, height_for
from ..xlsx.styles import ADAPTIVE_FORMAT, RED, SMALL_FORMAT, digits_format, format_of
from .live_digits import ROW_LINE
from .live_source import Live

RESULTS, DROPOUT = "Results", "Dropout"
_HEADER_HEIGHT = 33
_NOTES_WIDTH = 46
# In digits. A wider table would print at under 9 pt on an upright page.
_FITS_UPRIGHT = 115
_LIVE_METHOD_WIDTH, _LIVE_WIDTH, _LIVE_HEADING_WIDTH = 16.5, 9.3, 35
_LIVE_HEADER_HEIGHT, _LIVE_ROW_HEIGHT = 50, 27
_WORDS = (Kind.TEXT, Kind.CARRIED)
_LIVE_FORMATS = {
    **dict.fromkeys(_WORDS, "General"),
    Kind.COUNT: "0",
    Kind.TYPED: "[>=0.0001]0.00####;[<0]-0.00####;General",
    Kind.COMPUTED: ADAPTIVE_FORMAT,
}
_STRONG = ("n1", "n2", "n1_enrolled", "n2_enrolled")


def _style(column: Column) -> str:
    if column is NOTES:
        return "note"
    if column.kind in _WORDS:
        return "text"
    return "solved" if column.key in _STRONG else "number"


def _header_style(column: Column) -> str:
    return "header_text" if _style(column) in ("note", "text") else "header"


def fitted_widths(columns: Sequence[Column], results: Sequence[Result]) -> list[float]:
    def longest(column: Column) -> int:
        values = [value for result in results if (value := value_in(column, result)) is not None]
        if column.kind in (Kind.TYPED, Kind.COMPUTED):
            largest = max((abs(value) for value in values if isinstance(value, float)), default=0)
            return min(len(f"{largest:.0f}"), 9) + len(format_of(digits_of(column, results)))
        return min(max((len(str(value)) for value in values), default=0), _NOTES_WIDTH)

    def width(column: Column) -> float:
        needed = max(longest(column), *map(len, column.label.split()), 4) + 3
        # A label that only just fits on one line would touch its neighbour, and one with a hyphen would break there.
        is_one_line = len(column.label) <= needed + 2 or "-" in column.label
        return max(needed, len(column.label) + 2) if is_one_line else needed

    return list(map(width, columns))


def add_table(sheet: Sheet, columns: Sequence[Column], results: Sequence[Result]) -> None:
    sheet.add([Cell(column.label, _header_style(column)) for column in columns], _HEADER_HEIGHT)
    looks = [(one, _style(one), format_of(digits_of(one, results))) for one in columns]
    for result in results:
        notes = typeset("; ".join(cautions(result))) if NOTES in columns else ""
        height = height_for(notes, _NOTES_WIDTH * 1.1, 13.5) if notes else None
        cells = [Cell(notes if one is NOTES else value_in(one, result), style, digits) for one, style, digits in looks]
        sheet.add(cells, height, ruled=True)


def add_definitions(sheet: Sheet, columns: Sequence[Column], caption: str = "") -> None:
    sheet.add([Cell()] * len(columns), ruled=True)
    if caption:
        sheet.add([Cell(f"{caption}: what the columns mean", "strong")], 18)
    # The terms overflow into as many empty cells as they need.
    spare = next(count for count in range(1, len(columns)) if sum(sheet.widths[:count]) >= 17)
    for column in columns:
        if column.definition:
            sheet.add([Cell(column.label, "term"), *[None] * (spare - 1), Cell(column.definition, "quiet")], 13)


def write_table(
    book: Workbook, title: str, columns: Sequence[Column], results: Sequence[Result], caption: str = ""
) -> Sheet:
    widths = fitted_widths(columns, results)
    sheet = Sheet(book, title, widths, frozen_rows=1, landscape=sum(widths) > _FITS_UPRIGHT)
    add_table(sheet, columns, results)
    add_definitions(sheet, columns, caption)
    return sheet


def live_widths(columns: Sequence[Column]) -> list[float]:
    return [_LIVE_METHOD_WIDTH if column is METHOD else _LIVE_WIDTH for column in columns]


def _unflattering_formats(cell: str, as_percent: bool = False) -> dict[str, str]:
    """Conditions and formats that keep a live chance from being rounded up to a multiple of 1% that it misses."""
    chance = f"N({cell})"
    return {
        f"AND({chance}>{NEARLY_CERTAIN},{chance}<1)": format_of(Digits(3, as_percent, is_chance=True)),
        f"AND({chance}<ROUND({chance},2),ROUND({chance},3)=ROUND({chance},2))": digits_format(5, as_percent),
    }


def keep_unflattered(sheet: Sheet, cells: str, as_percent: bool = False) -> None:
    for condition, digits in _unflattering_formats(cells.partition(":")[0], as_percent).items():
        sheet.reformat(cells, condition, digits)


def alike_limits(cell: str, other: str) -> dict[str, str]:
    """Conditions and formats that give a live limit the same decimals as the `other` one."""
    smaller = f"MIN(ABS(N({cell})),ABS(N({other})))"
    return {f"{smaller}>=0.01": digits_format(3), f"{smaller}>=0.0001": digits_format(5)}


def _format_by_heading(sheet: Sheet, header_row: int, last_column: int) -> None:
    """Format the live columns whose meaning follows the Design sheet, by their headings."""
    first = f"C{header_row + 1}"

    def headed(*labels: str) -> str:
        return "OR({})".format(",".join(f'C${header_row}="{label}"' for label in dict.fromkeys(labels)))

    asked = [target.asked.label for target in TARGETS.values() if target.asked.on_effect_scale]
    measure = f"{stamp.NAME_PREFIX}measure"
    is_efficacy = f'OR({measure}="{EFFICACY.label}",{measure}="{EFFICACY.key}")'
    is_chance = headed(ASSURANCE.label, AS_POWER[ASSURANCE].label, COVERAGE.label)
    formats = {
        **{f"AND({is_chance},{condition})": digits for condition, digits in _unflattering_formats(first).items()},
        f"AND({is_efficacy},{headed(*asked, 'Actual Width', 'Target Distance', 'Actual Distance')})": "0.0%",
        f"AND({first}<>0,ABS(N({first}))<0.0001)": SMALL_FORMAT,
    }
    area = f"{first}:{get_column_letter(last_column)}{sheet.row}"
    for condition, digits in formats.items():
        # Calc applies only the first rule that holds, so each of these draws the row's line too.
        sheet.reformat(area, f"AND(ISNUMBER({first}),{condition})", digits, border=ROW_LINE)


def _live_style(column: Column) -> str:
    return {"note": "live_text", "text": "live_text", "solved": "live_solved"}.get(_style(column), "live_number")


def add_live_table(
    sheet: Sheet, columns: Sequence[Column], block: Sequence[Sequence[Formula]], beside: Formula | None = None
) -> None:
    """Write a block of the add-in's as a table, with `beside` to the right of its header."""
    header, *body = block
    styles = ["header_aside" if _live_style(column) == "live_text" else "header_small" for column in columns]
    aside = [Cell(beside, "header_aside")] if beside else []
    sheet.add([*map(Cell, header, styles), *aside], _LIVE_HEADER_HEIGHT if beside else _HEADER_HEIGHT)
    first = sheet.row + 1
    looks = [(_live_style(column), _LIVE_FORMATS[column.kind]) for column in columns]
    for formulas in body:
        sheet.add((Cell(cell, *look) for cell, look in zip(formulas, looks)), _LIVE_ROW_HEIGHT)
    area = f"A{first}:{get_column_letter(len(sheet.widths))}{sheet.row}"
    _format_by_heading(sheet, first - 1, len(columns) - 1)
    sheet.highlight(area, f'AND($A{first}<>"",$B{first}&$E{first}&$F{first}="")', font=Font(color=RED))
    sheet.highlight(area, f'$A{first}<>""', border=ROW_LINE)


def write_live_dropout(book: Workbook, columns: Sequence[Column], live: Live) -> Sheet:
    """Write the numbers to enrol. The header of a further column says what the table is of, on every page."""
    sheet = Sheet(book, DROPOUT, [*live_widths(columns), _LIVE_HEADING_WIDTH], frozen_rows=1)
    sheet.narrow_margins()
    add_live_table(sheet, columns, live.block(sheet, "dropout"), live.heading())
    return sheet
