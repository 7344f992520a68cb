"""Methods: size, assurance and coverage side by side."""

from collections.abc import Mapping, Sequence

from openpyxl import Workbook

from ciprop.planning.results import Result
from ciprop.report.columns import value_in
from ciprop.report.comparison import comparison_caption, comparison_columns, first_of_each_method
from ciprop.study.checked_study import Study

from ..xlsx.charts import Cells, bar_chart
from ..xlsx.sheet_writer import Sheet
from .live_source import Live
from .tables import add_live_table, add_table

METHODS = "Methods"
_METHOD_WIDTH, _NUMBER_WIDTH, _NOTES_WIDTH = 31, 12, 62


def write_methods(book: Workbook, study: Study, results: Sequence[Result], live: Live | None) -> Sheet:
    columns = comparison_columns(study)
    sheet = Sheet(book, METHODS, [_METHOD_WIDTH, *[_NUMBER_WIDTH] * (len(columns) - 2), _NOTES_WIDTH])
    sheet.print_on_one_page()
    if live:
        sheet.banner(live.heading(with_caption=True), "wrapped", 34)
        add_live_table(sheet, columns, block := live.block(sheet, "methods"))
        table = [[cell.value for cell in row] for row in block[1:]]
    else:
        sheet.banner(comparison_caption(study), "wrapped", 22)
        add_table(sheet, columns, firsts := first_of_each_method(study, results))
        table = [[value_in(column, result) for column in columns] for result in firsts]
    cells = {
        column.key: Cells.down(sheet.title, at, 3, values)
        for at, (column, values) in enumerate(zip(columns, zip(*table)), 1)
    }
    # A chart cannot come and go, so a planner that starts with one method has none.
    if len(study.methods) > 1:
        _add_charts(sheet, cells, "Power" if study.is_test else "Assurance")
    return sheet


def _add_charts(sheet: Sheet, cells: Mapping[str, Cells], chance: str) -> None:
    sizes = bar_chart("Total Size", "Method", "Subjects", cells["method"], {"N": cells["n"]})
    both_chances = {chance: cells["assurance"], "Coverage": cells["coverage"]}
    chances = bar_chart(f"{chance} and Coverage", "Method", "Probability", cells["method"], both_chances)
    chances.y_axis.scaling.max = 1
    sheet.worksheet.add_chart(sizes, f"A{sheet.row + 2}")
    sheet.worksheet.add_chart(chances, f"F{sheet.row + 2}")
