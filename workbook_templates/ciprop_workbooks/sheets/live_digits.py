"""Number formats that follow a live table's columns, since what stands in each depends on the settings."""

from openpyxl.styles import Border, Side
from openpyxl.utils import range_boundaries

from ciprop_addin.functions.report_parts import DIGITS, FORMATTED

from ..xlsx.sheet_writer import Sheet
from ..xlsx.styles import RULE, format_of
from .live_source import Live

# A rule of format cannot point at another sheet, but a name can.
REPORT_WORDS, DIGITS_NAME = "ReportWords", "ciprop_digits"
ROW_LINE = Border(bottom=Side("thin", color=RULE))


def _column_of(part: str) -> int:
    """Count from 0, past the labels and the texts."""
    return 2 + FORMATTED.index(part)


def formats_now(live: Live, part: str) -> list[str]:
    """Give the formats for the settings that the planner is written with, for a reader that applies no rules."""
    places = (row[_column_of(part)] for row in live.values("report_words"))
    return [format_of(DIGITS[int(place)] if place else None) for place in places]


def follow_digits(sheet: Sheet, area: str, part: str) -> None:
    first, (left, *_) = area.partition(":")[0], range_boundaries(area)
    wanted = f"INDEX({DIGITS_NAME},COLUMN({first})-{(left or 1) - 1},{_column_of(part) + 1})"
    for place, digits in enumerate(DIGITS):
        # Calc applies only the first rule that holds, so each draws the row's line too.
        sheet.reformat(area, f'AND(ISNUMBER({first}),{wanted}="{place}")', format_of(digits), border=ROW_LINE)
