"""A report: sheets of plain values."""

from collections.abc import Sequence

from openpyxl import Workbook

from ciprop.report.columns import dropout_columns, result_columns
from ciprop.report.overview import heading

from .contents import Contents
from .sheet_writer import Sheet
from .sheets.design import design_values, write_design
from .sheets.lists import write_lists
from .sheets.methods import METHODS, write_methods
from .sheets.overview import CHART_SIZE, add_chart, write_overview
from .sheets.plots import drawn, report_plots, write_plots
from .sheets.prose import write_about, write_summary
from .sheets.scenarios import write_scenarios
from .sheets.tables import write_table
from .stamp import OVERVIEW

RESULTS, DROPOUT = "Results", "Dropout"


def write_report(book: Workbook, contents: Contents, sheet_names: Sequence[str]) -> list[Sheet]:
    studies, results = contents.studies, contents.results
    # Format 1 had no such sheet, so a user may have given the name to one of their own.
    title = f"ciprop {OVERVIEW}" if OVERVIEW.casefold() in map(str.casefold, book.sheetnames) else OVERVIEW
    names = [title, *sheet_names]
    first = write_overview(book, title, studies, results, contents.remarks)
    if contents.from_table:
        sheets = [first, write_scenarios(book, studies, contents.inputs, names)]
    else:
        sheets = [first, write_design(book, design_values(studies[0], contents.inputs[0]), names, None)]
    sheets.append(write_table(book, RESULTS, result_columns(studies), results))
    if DROPOUT in names:
        sheets.append(write_table(book, DROPOUT, dropout_columns(studies), results))
    plots, remark = report_plots(studies, results)
    sheets += [write_summary(book, results, None), *write_plots(book, plots, remark)]
    if plots:
        add_chart(first, drawn(plots[0], sheets[-1], CHART_SIZE))
    if METHODS in names:
        sheets.append(write_methods(book, studies[0], results, None))
    sheets.append(write_about(book, studies, None))
    for sheet in sheets:
        sheet.head_pages(heading(studies))
    return sheets if contents.from_table else [*sheets, write_lists(book)]
