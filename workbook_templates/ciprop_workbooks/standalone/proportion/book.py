"""The workbook for one proportion: a form for each question, and their hidden sheets."""

from openpyxl import Workbook

from ciprop.proportion.binomial_limits import METHODS
from ciprop.proportion.proportion_settings import METHOD
from ciprop.study.power import SIDES
from ciprop.typed.choices import INTERVAL

from ...sheets import first_screen as screen
from ...sheets.design import write_stamp
from ...sheets.first_screen import LABEL, PLOT_FIRST, STATEMENT, VALUE, Curve, Figure
from ...sheets.tables import keep_unflattered
from ...xlsx.sheet_writer import Cell, Sheet
from ..engine.expression import compiling
from ..engine.grid import Column
from ..forms.form_sheet import Form, charted, shown
from ..forms.input_cells import InputRules
from ..forms.working_sheet import lists_grid, working_sheet
from . import estimate, finished, single_arm
from .question import SHARE_FORMAT, Page, Question, Reader

QUESTIONS = (estimate.QUESTION, single_arm.QUESTION, finished.QUESTION)
_DROPDOWNS = {"method": METHOD, "interval": INTERVAL, "sides": SIDES}
_ROWS_ABOUT = 10


@compiling()
def write_forms(book: Workbook) -> list[Sheet]:
    lists = lists_grid()
    rules = InputRules({name: list(choice.labels.values()) for name, choice in _DROPDOWNS.items()}, lists)
    forms, grids = [], []
    for question in QUESTIONS:
        reader = Reader(question, lists)
        page = question.work(reader)
        for grid in (reader.checks, *page.grids):
            grid.calculate()
            grids.append(grid)
        forms.append(_write_form(Form(book, rules, title=question.sheet), question, page))
    forms[0].add()
    titles = [*(form.title for form in forms), *(grid.title for grid in (*grids, lists))]
    write_stamp(forms[0], titles, label_at=0, value_at=2)
    return [*forms, *(working_sheet(book, grid) for grid in (*grids, lists))]


def _write_form(form: Form, question: Question, page: Page) -> Sheet:
    form.prefix = question.prefix
    words = {name: shown(column) for name, column in page.words.items()}
    figures = [
        Figure(f"answer_{name}", caption if isinstance(caption, str) else shown(caption), shown(column), digits)
        for name, (caption, column, digits) in page.figures.items()
    ]
    lines = words["first_line"], words["second_line"]
    form.show_panel(question.title, question.how_to_use, words["headline"], figures, lines, words["message"])
    if "power" in page.figures:
        keep_unflattered(form.sheet, screen.FIRST_OF_THREE_FIGURES, as_percent=True)
    for name, column in page.unshown.items():
        form.sheet.name_cells(f"{question.prefix}answer_{name}", column.address_of(0))

    form.add_heading(screen.HEADINGS_ROW, "Your plan" if page.plot else "Your counts")
    for name, row in question.rows.items():
        form.add_input(name, row, question.labels[name], question.example.get(name), prefix="")
    about = max(question.rows.values()) + 2
    form.add_heading(about, "Good to know")
    form.put(LABEL, about + 1, Cell(question.about, "paragraph"), to=VALUE, down_to=about + _ROWS_ABOUT)
    if plot := page.plot:
        points = charted(*plot.line), charted(*plot.mark, only=plot.plan_at)
        form.show_curve(Curve(plot.title, plot.x_label, *points, plot.is_chance), form.last_row_in_view)
    else:
        _show_each_method(form, *page.by_each_method)
    form.show_statement(question.statement_heading, words["statement"], about + _ROWS_ABOUT)
    sheet = form.finish()
    sheet.worksheet.print_area = f"A1:{STATEMENT}{sheet.row}"
    return sheet


def _show_each_method(form: Form, lower: Column, upper: Column) -> None:
    top = screen.HEADINGS_ROW
    form.put(PLOT_FIRST, top, Cell("By each method", "section"), to="G")
    form.put("H", top, Cell("Lower", "section_number"))
    form.put("I", top, Cell("Upper", "section_number"))
    for at, method in enumerate(METHODS.values()):
        form.put(PLOT_FIRST, top + 1 + at, Cell(method.name, "row_label"), to="G")
        for letter, column in zip("HI", (lower, upper)):
            form.put(letter, top + 1 + at, Cell(shown(column, at), "small_number", SHARE_FORMAT))
