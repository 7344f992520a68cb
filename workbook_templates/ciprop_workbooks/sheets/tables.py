"""Results and Dropout: one row for each scenario, under one header row."""

import math
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Border, Font, Side
from openpyxl.utils import get_column_letter

from ciprop.intervals.measures import EFFICACY
from ciprop.planning.results import Result
from ciprop.report.columns import AS_POWER, ASSURANCE, COVERAGE, LIMITS, NOTES, value_in
from ciprop.report.parts import Digits
from ciprop.report.rounding import digits_of
from ciprop.study.adjustments import ADJUSTMENTS
from ciprop.study.allocations import ALLOCATIONS
from ciprop.study.declaration import Column, Kind
from ciprop.study.settings import BY_NAME
from ciprop.study.targets import TARGETS
from ciprop.wording.digits import NEARLY_CERTAIN, typeset
from ciprop.wording.statement import cautions

from .. import stamp
from ..xlsx.sheet_writer import Cell, Formula, Sheet, height_for
from ..xlsx.styles import ADAPTIVE_FORMAT, RED, RULE, SMALL_FORMAT, digits_format, format_of
from .live_source import Live, from_a_block, unless_a_slip

RESULTS, DROPOUT = "Results", "Dropout"
_HEADER_HEIGHT = 33
_NOTES_WIDTH = 46
# In digits. A wider table would print at under 9 pt on an upright page.
_FITS_UPRIGHT = 115
# With these, a live table is in view on a small screen, and prints at about 8 pt.
_LIVE_WIDTHS = {
    **dict.fromkeys(("n1", "n2", "n", "lower", "upper"), 7.5),
    "method": 16.5,
    "confidence": 10,
    "effect": 9.5,
    "p1": 6.5,
    "p2": 6.5,
    "notes": 68,
}
_LIVE_WIDTH, _LIVE_HEADING_WIDTH = 9, 35
_LIVE_HEADER_HEIGHT, _LIVE_LINE_HEIGHT, _LIVE_ROWS_ON_A_PAGE = 54, 13.5, 20
_LEAST_LINES, _NOTE_LINE, _NOTE_GOES_ON = 2, 36, "… (see Summary)"
_ROW_LINE = Border(bottom=Side("thin", color=RULE))
_WORDS = (Kind.TEXT, Kind.CARRIED)
_LIVE_FORMATS = {
    **dict.fromkeys(_WORDS, "General"),
    Kind.COUNT: "0",
    Kind.TYPED: "[>=0.0001]0.00####;[<0]-0.00####;General",
    Kind.COMPUTED: ADAPTIVE_FORMAT,
}
_STRONG = ("n1", "n2", "n1_enrolled", "n2_enrolled")
_MOVING = (
    *(column for adjustment in ADJUSTMENTS for column in adjustment.columns(BY_NAME)),
    *(column for allocation in ALLOCATIONS.values() for column in allocation.columns),
)


def _style(column: Column | None) -> str:
    if column is NOTES:
        return "note"
    if column and column.kind in _WORDS:
        return "text"
    return "solved" if column and column.key in _STRONG else "number"


def _header_style(column: Column | None) -> str:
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


def live_widths(columns: Sequence[Column | None]) -> list[float]:
    """Another column may come to stand in a number's place, so each has room for the longest word of a heading."""
    return [_LIVE_WIDTHS.get(column.key if column else "", _LIVE_WIDTH) for column in columns]


def _live_format(column: Column | None) -> str:
    # Another column may come to stand in this one's place, and a chance must not then be shown as 0 or 1.
    return _LIVE_FORMATS[column.kind] if column and column not in _MOVING else ADAPTIVE_FORMAT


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
    """Format each live column by its heading, since what stands in it follows the Design sheet."""
    first = f"C{header_row + 1}"
    area = f"{first}:{get_column_letter(last_column)}{sheet.row}"

    def headed(*labels: str) -> str:
        return "OR({})".format(",".join(f'C${header_row}="{label}"' for label in dict.fromkeys(labels)))

    scaled = [column for target in TARGETS.values() for column in (target.asked, target.achieved) if column]
    labels = [column.label for column in (*scaled, *LIMITS) if column.on_effect_scale]
    measure = f"{stamp.NAME_PREFIX}measure"
    is_efficacy = f'OR({measure}="{EFFICACY.label}",{measure}="{EFFICACY.key}")'
    on_scale = headed(*labels, "Actual Width", "Target Distance", "Actual Distance", EFFICACY.label)
    shares = headed(*(column.label for column in _MOVING if column.as_percent))
    is_chance = headed(ASSURANCE.label, AS_POWER[ASSURANCE].label, COVERAGE.label)
    formats = {
        **{f"AND({is_chance},{condition})": digits for condition, digits in _unflattering_formats(first).items()},
        f"OR({shares},AND({is_efficacy},{on_scale}))": "0.0%",
        headed(*(column.label for column in _MOVING if column.kind is Kind.COUNT)): "0",
        f"AND({first}<>0,ABS(N({first}))<0.0001)": SMALL_FORMAT,
        **{
            f"AND({headed(limit.label)},{condition})": digits
            for limit, other in zip(LIMITS, "DB")
            for condition, digits in alike_limits(first, f"{other}{header_row + 1}").items()
        },
        # P1 or the effect is worked out from the other, and then has more digits than anyone types.
        f"ABS(N({first})-ROUND(N({first}),6))>1E-12": ADAPTIVE_FORMAT,
    }
    for condition, digits in formats.items():
        # Calc applies only the first rule that holds, so each of these draws the row's line too.
        sheet.reformat(area, f"AND(ISNUMBER({first}),{condition})", digits, border=_ROW_LINE)


def _live_style(column: Column | None) -> str:
    return {"note": "live_text", "text": "live_text", "solved": "live_solved"}.get(_style(column), "live_number")


def add_live_table(
    sheet: Sheet,
    columns: Sequence[Column | None],
    block: Sequence[Sequence[Formula]],
    beside: Sequence[Formula] = (),
) -> None:
    """Write a block of the add-in's as a table, with `beside` as a further column from the header down."""
    header, *body = block
    styles = ["header_words" if _live_style(column) == "live_text" else "header_small" for column in columns]
    further = [Cell(cell, "live_text" if at else "header_aside") for at, cell in enumerate(beside)]
    sheet.add([*map(Cell, header, styles), *further[:1]], _LIVE_HEADER_HEIGHT if beside else _HEADER_HEIGHT)
    first = sheet.row + 1
    looks = [(_live_style(column), _live_format(column)) for column in columns]
    for at, formulas in enumerate(body, 1):
        lines = _lines_for(beside[at].value if at < len(beside) else "")
        cells = [Cell(cell, *look) for cell, look in zip(formulas, looks)]
        sheet.add([*cells, *further[at : at + 1]], lines * _LIVE_LINE_HEIGHT)
    area = f"A{first}:{get_column_letter(len(sheet.widths))}{sheet.row}"
    _format_by_heading(sheet, first - 1, len(columns) - 1)
    sheet.highlight(area, f'AND($A{first}<>"",$B{first}&$E{first}&$F{first}="")', font=Font(color=RED))
    sheet.highlight(area, f'$A{first}<>""', border=_ROW_LINE)


def _lines_for(notes: object) -> int:
    """Rows do not grow on recalculation, so each has room for two lines, or for the notes that it starts with."""
    return max(_LEAST_LINES, math.ceil(len(str(notes)) / _NOTE_LINE))


def _notes_that_fit(cell: str, notes: Formula) -> Formula:
    """Cut a note that outgrows its row, and say where the rest of it is."""
    room = _NOTE_LINE * _lines_for(notes.value)
    cut = f'IF(LEN({cell})>{room},LEFT({cell},{room - len(_NOTE_GOES_ON)})&"{_NOTE_GOES_ON}",{cell})'
    return from_a_block(unless_a_slip(cell, cut), notes.value)


def write_live_table(book: Workbook, title: str, columns: Sequence[Column | None], live: Live) -> Sheet:
    """Write a table that the add-in fills. Its last column's header says what the table is of, on every page.

    To leave the page room for that, the notes are shown under it, and their own column is hidden.
    """
    sheet = Sheet(book, title, [*live_widths(columns), _LIVE_HEADING_WIDTH], frozen_rows=1)
    sheet.narrow_margins()
    # The spare rows would print as blank pages, so the print area takes in only those that the first page holds.
    last = 1 + max(live.printed, _LIVE_ROWS_ON_A_PAGE)
    block, beside = live.block(sheet, title.lower()), [live.heading(f"A{last + 1}")]
    if columns[-1] is NOTES:
        letter = get_column_letter(len(columns))
        sheet.worksheet.column_dimensions[letter].hidden = True
        [heading] = beside
        beside = [Formula(f'="{NOTES.label}. "&{str(heading.text)[1:]}', f"{NOTES.label}. {heading.value}")]
        beside += (_notes_that_fit(f"{letter}{row}", cells[-1]) for row, cells in enumerate(block[1:], 2))
    add_live_table(sheet, columns, block, beside)
    sheet.worksheet.print_area = f"A1:{get_column_letter(len(sheet.widths))}{last}"
    return sheet
