"""A report: sheets of plain values. Only what a sponsor reads is in view, since every visible sheet is printed."""

from openpyxl import Workbook

from ciprop.report.columns import (
    dropout_columns,
    has_dropout,
    later_columns,
    number_column,
    result_columns,
    whole_cluster_columns,
)
from ciprop.report.comparison import compares_methods
from ciprop.report.overview import report_of
from ciprop.report.page_heading import heading
from ciprop.report.plots import sizes_by_scenario
from ciprop.wording import questions

from .contents import Contents
from .kind import Command, Kind
from .sheets.design import design_values, write_design
from .sheets.lists import LISTS, write_lists
from .sheets.methods import METHODS, write_methods
from .sheets.overview import Overview
from .sheets.plot_chart import POINTS
from .sheets.plots import PLOTS, write_plots
from .sheets.prose import ABOUT, SUMMARY, write_about, write_summary
from .sheets.scenarios import write_scenarios
from .sheets.tables import DROPOUT, RESULTS, write_table
from .stamp import DESIGN, OVERVIEW, SCENARIOS
from .xlsx.sheet_writer import Sheet

# Results this short shrinks a little to fit one page, on A4 as on Letter paper. A note makes its row taller.
_ROWS_ON_ONE_PAGE, _NOTES_ON_ONE_PAGE = 24, 4


def _sheet_names(contents: Contents) -> list[str]:
    """Name the sheets but for Overview, which gives way to a user's own."""
    wanted = {
        SCENARIOS if contents.from_table else DESIGN: True,
        RESULTS: True,
        DROPOUT: has_dropout(contents.studies),
        **dict.fromkeys((SUMMARY, PLOTS, POINTS), True),
        METHODS: not contents.from_table and compares_methods(contents.studies[0]),
        ABOUT: True,
        LISTS: not contents.from_table,
    }
    return [name for name, included in wanted.items() if included]


def _write(book: Workbook, contents: Contents) -> list[Sheet]:
    studies, results = contents.studies, contents.results
    # Format 1 had no such sheet, so a user may have given the name to one of their own.
    title = f"ciprop {OVERVIEW}" if OVERVIEW.casefold() in map(str.casefold, book.sheetnames) else OVERVIEW
    names = [title, *_sheet_names(contents)]
    report = report_of(studies, results, contents.remarks)
    overview = Overview(book, title, report)
    if contents.from_table:
        sheets = [overview.sheet, write_scenarios(book, studies, contents.inputs, names)]
    else:
        sheets = [overview.sheet, write_design(book, design_values(studies[0], contents.inputs[0]), names)]
    caption = questions.title(studies)
    # New columns go last, since programs and users' formulas find the others by their places.
    numbers = [number_column(studies)] if len(results) > 1 else []
    sheets.append(
        write_table(book, RESULTS, [*result_columns(studies), *numbers, *later_columns(studies)], results, caption)
    )
    if len(results) <= _ROWS_ON_ONE_PAGE and sum(bool(result.facts) for result in results) <= _NOTES_ON_ONE_PAGE:
        sheets[-1].print_on_one_page()
    if DROPOUT in names:
        columns = [*dropout_columns(studies), *whole_cluster_columns(studies), *numbers]
        sheets.append(write_table(book, DROPOUT, columns, results, caption))
    plots, remark = (report.curves, report.about_curves) if len(studies) == 1 else sizes_by_scenario(results)
    summary, (plots_sheet, points) = write_summary(book, results), write_plots(book, plots, remark)
    sheets += [summary, plots_sheet, points]
    overview.write(points)
    if METHODS in names:
        sheets.append(write_methods(book, studies[0], results, None))
    sheets.append(write_about(book, studies, None))

    hidden = [sheet for sheet in sheets if sheet.title not in (title, RESULTS, METHODS) and sheet is not points]
    for sheet in hidden:
        sheet.worksheet.sheet_state = "hidden"
    for sheet in sheets:
        # Programs look for a table's headings in row 1, so its title is in the page header.
        sheet.head_pages(
            heading(studies, explains_columns=sheet.title == RESULTS), "" if sheet is overview.sheet else caption
        )
    return sheets if contents.from_table else [*sheets, write_lists(book)]


KIND = Kind("a report", command=Command("", _sheet_names, _write))
