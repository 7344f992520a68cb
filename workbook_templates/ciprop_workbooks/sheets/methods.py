"""Methods: size, assurance and coverage side by side."""

from collections.abc import Sequence

from openpyxl import Workbook

from ciprop.planning.rows import Row
from ciprop.report.comparison import comparison_caption, comparison_columns, first_of_each_method
from ciprop.settings.study import Study

from ..charts import bar_chart
from ..live_source import Live
from ..sheet import Sheet
from .tables import add_live_table, add_table, live_widths

METHODS = "Methods"


def write_methods(book: Workbook, study: Study, rows: Sequence[Row], live: Live | None) -> Sheet:
    columns = comparison_columns(study)
    sheet = Sheet(book, METHODS, live_widths(columns))
    if live:
        sheet.banner(live.cell("caption"), "wrapped", 34)
        add_live_table(sheet, columns, live.block(sheet, "methods"))
    else:
        sheet.banner(comparison_caption(study), "wrapped", 22)
        add_table(sheet, columns, first_of_each_method(study, rows))
    count = sheet.row - 2
    position = {column.key: index for index, column in enumerate(columns, 1)}
    sizes = bar_chart(sheet, "Total Size", "Subjects", 2, count, [position["n"]])
    chances = bar_chart(
        sheet,
        "Assurance and Coverage",
        "Probability",
        2,
        count,
        [position["assurance"], position["coverage"]],
    )
    chances.y_axis.scaling.max = 1
    sheet.worksheet.add_chart(sizes, f"A{sheet.row + 2}")
    sheet.worksheet.add_chart(chances, f"F{sheet.row + 2}")
    sheet.worksheet.page_setup.fitToHeight = 1
    return sheet
