"""The workbook for a finished study: its form, its table of outcomes, and their hidden sheets."""

from collections.abc import Sequence
from itertools import count, groupby

from openpyxl import Workbook

from ciprop.intervals.measures import BASE_MEASURES, EFFICACY, Measure
from ciprop.wording.findings import LARGEST_P, MOST_PLACES, SMALLEST_P

from ...sheets import first_screen as screen
from ...sheets.design import write_stamp
from ...sheets.first_screen import LABEL, PLOT_FIRST, PLOT_LAST, STATEMENT, VALUE, Figure
from ...xlsx.sheet_writer import Cell, Formula, Sheet
from ...xlsx.styles import digits_format
from ..engine.expression import compiling
from ..engine.grid import Grid
from ..engine.tracer import offered
from ..forms.form_sheet import Form, shown
from ..forms.input_cells import InputRules
from ..forms.word_cells import WordCells
from ..forms.working_sheet import lists_grid, working_sheet
from .checks import COUNTS, KINDS, MEASURE_OPTIONS, PREFIX, ROWS, CountsReader
from .model import CountsModel
from .outcomes import OUTCOMES, OutcomeTable
from .words import CountsWords, Shown

_TITLE = "Two proportions in a finished study"
_EXAMPLE = {"x1": 14, "n1": 60, "x2": 27, "n2": 61, "confidence": 0.95, "study_type": "Trial", "measure": "Automatic"}
_HOW_TO_USE = (
    "Type each group's events and its total in the yellow cells. No add-in or macro is needed.\n"
    "For 14 of 60, type 14 and 60.\n"
    "For several outcomes, see the next sheet."
)
_ABOUT_A_MARGIN = "A margin has a side: -10% or 0.9 for a cure, and 10% or 1.1 for a harm."
_ABOUT = (
    "The intervals above are by Miettinen and Nurminen's score method. The p-value agrees with them: it is under 0.05 "
    "just when the 95% interval leaves out the value that is tested, which is no effect unless you give another.\n\n"
    "Both are approximate. Fisher's exact test is more cautious, and is usual when an expected count is under 5. Its "
    "smaller tail is doubled here; R and SAS add up the less likely tables, which often gives a smaller p-value.\n\n"
    "Vaccine efficacy is 1 minus the risk ratio, with the vaccinated as group 1. In a case-control study it is 1 minus "
    "the odds ratio, and the vaccinated are the exposed.\n\n"
    "The methods on the right are for matching a figure from elsewhere. Choose one before you see the results.\n\n"
    "The groups must be independent. For an exact interval, pairs, strata or clusters, use the ciprop add-in or the "
    "command ciprop interval."
)
_FIGURE_COLUMNS = "HIJ"
# A hidden column holds the decimals of each row's figures, which its rules of format read.
_PLACES = "M"
_OTHER_METHODS_ROW = 16
_SHARE_FORMAT = "[<0.001]0.0###%;[<0.01]0.00%;0.0%"
_BEYOND = f'[<{SMALLEST_P}]"<{SMALLEST_P}";[>{LARGEST_P}]">{LARGEST_P}";'
# Three digits, as its limits have.
_NNT_FORMAT = "[<10]0.00;[<100]0.0;#,##0"


@compiling()
def write_counts_form(book: Workbook) -> list[Sheet]:
    lists = lists_grid()
    entries = {"study_type": [kind.option.label for kind in KINDS], "measure": [one.label for one in MEASURE_OPTIONS]}
    rules = InputRules(entries, lists)
    reader = CountsReader(_EXAMPLE, lists)
    working = Grid("Working", "The table, its p-values, and the limits by every method.", 1)
    methods = [method for measure in BASE_MEASURES for method in offered(measure)]
    words = CountsWords(reader, CountsModel(WordCells(working, reader.ready), reader.cells, methods))
    grids = [*reader.grids, working, words.grid]
    for grid in grids:
        grid.calculate()
    outcomes = OutcomeTable(reader, lists)
    grids += [*outcomes.grids, lists]

    form = Form(book, rules, title=COUNTS)
    form.hide(_PLACES)
    _add_panel(form, reader, words)
    form.add_heading(screen.HEADINGS_ROW, "Your counts")
    for name, row in ROWS.items():
        form.add_input(name, row, shown(reader.label_cells[name]), _EXAMPLE.get(name), prefix=PREFIX)
    form.put(LABEL, ROWS["null"] + 1, Cell(_ABOUT_A_MARGIN, "hint"), to=VALUE)
    _add_results(form, words)
    form.show_statement("For the paper", shown(words.shown["statement"]), _OTHER_METHODS_ROW)
    _add_other_methods(form, words)
    sheet = form.finish()
    sheet.worksheet.print_area = f"A1:{STATEMENT}{sheet.row}"
    sheet.add()
    write_stamp(sheet, [COUNTS, OUTCOMES, *(grid.title for grid in grids)], label_at=0, value_at=2)
    return [sheet, outcomes.write(book, rules), *(working_sheet(book, grid) for grid in grids)]


def _add_panel(form: Form, reader: CountsReader, words: CountsWords) -> None:
    cells = {name: shown(column) for name, column in words.shown.items()}
    figures = [Figure("answer_p_value", cells["p_caption"], shown(words.p_value.figures[0]), f"{_BEYOND}0.000")]
    for name in ("p1", "p2"):
        figures.append(Figure(f"answer_{name}", shown(reader.label_cells[name]), cells[name], _SHARE_FORMAT))
    lines = cells["first_line"], cells["second_line"]
    form.show_panel(_TITLE, _HOW_TO_USE, cells["headline"], figures, lines, cells["message"])
    form.put(_PLACES, screen.HEADLINE_ROW, Cell(shown(words.p_value.places), "quiet"))
    _follow_places(form.sheet, screen.FIRST_OF_THREE_FIGURES, screen.HEADLINE_ROW, as_percent=False, sections=_BEYOND)


def _follow_places(sheet: Sheet, cells: str, row: int, as_percent: bool, sections: str = "") -> None:
    """Give figures the decimals that the hidden column holds. `row` is the first of the `cells`."""
    for places in range(MOST_PLACES + 2):
        decimals = digits_format(places + 2 * as_percent, as_percent)
        sheet.reformat(cells, f"${_PLACES}{row}={places}", sections + decimals)


def _add_row(
    form: Form, row: int, label: Formula | str, figures: Shown, style: str, measure: Measure, names: Sequence[str] = ()
) -> None:
    # Google Sheets has no conditional number formats, and shows these.
    letters, usual = _FIGURE_COLUMNS[-len(figures.figures) :], "0.000" if measure.is_ratio else "0.0%"
    form.put(PLOT_FIRST, row, Cell(label, "row_label"), to=chr(ord(letters[0]) - 1))
    for at, (letter, column) in enumerate(zip(letters, figures.figures)):
        form.put(letter, row, Cell(shown(column), style, usual), name=names[at] if names else "")
    form.put(_PLACES, row, Cell(shown(figures.places), "quiet"))
    if figures.note:
        form.put(STATEMENT, row, Cell(shown(figures.note), "hint"))


def _add_results(form: Form, words: CountsWords) -> None:
    rows = count(screen.HEADINGS_ROW)
    form.put(PLOT_FIRST, next(rows), Cell(shown(words.shown["heading"]), "section"), to=PLOT_LAST)
    row = next(rows)
    for letter, heading in zip(_FIGURE_COLUMNS, ("Estimate", "Lower", "Upper")):
        form.put(letter, row, Cell(heading, "small_header"))
    for measure, row in zip(BASE_MEASURES, rows):
        _add_effect(form, row, measure.noun.capitalize(), words.effects[measure], measure)
    row = next(rows)
    form.put(PLOT_FIRST, row, Cell("Number needed to treat", "row_label"), to="G")
    form.put(_FIGURE_COLUMNS[0], row, Cell(shown(words.shown["nnt"]), "small_strong", _NNT_FORMAT), name="answer_nnt")
    form.put(PLOT_FIRST, row + 1, Cell(shown(words.shown["nnt_in_words"]), "paragraph"), to=PLOT_LAST, down_to=row + 2)
    _add_fishers_test(form, row + 3, words.fisher_p)
    _add_effect(form, row + 4, shown(words.shown["efficacy"]), words.efficacy, EFFICACY)


def _add_effect(form: Form, row: int, label: Formula | str, figures: Shown, measure: Measure) -> None:
    names = [f"answer_{measure.key}{end}" for end in ("", "_lower", "_upper")]
    _add_row(form, row, label, figures, "small_strong", measure, names)
    _follow_places(form.sheet, f"{_FIGURE_COLUMNS[0]}{row}:{PLOT_LAST}{row}", row, not measure.is_ratio)


def _add_fishers_test(form: Form, row: int, p: Shown) -> None:
    letter = _FIGURE_COLUMNS[0]
    form.put(PLOT_FIRST, row, Cell("Fisher's exact p, for no effect", "row_label"), to="G")
    form.put(letter, row, Cell(shown(p.figures[0]), "small_strong", f"{_BEYOND}0.000"), name="answer_fisher_p")
    form.put(_PLACES, row, Cell(shown(p.places), "quiet"))
    _follow_places(form.sheet, f"{letter}{row}", row, as_percent=False, sections=_BEYOND)


def _add_other_methods(form: Form, words: CountsWords) -> None:
    row = _OTHER_METHODS_ROW
    for measure, methods in groupby(words.methods, lambda method: method.measure):
        form.put(PLOT_FIRST, row, Cell(f"{measure.noun.capitalize()} by other methods", "section"), to="H")
        for letter, heading in zip(_FIGURE_COLUMNS[1:], ("Lower", "Upper")):
            form.put(letter, row, Cell(heading, "section_number"))
        first = row + 1
        for row, method in enumerate(methods, first):
            _add_row(form, row, method.name_and_label, words.methods[method], "small_number", measure)
        _follow_places(form.sheet, f"{_FIGURE_COLUMNS[1]}{first}:{PLOT_LAST}{row}", first, not measure.is_ratio)
        row += 1
    form.add_heading(_OTHER_METHODS_ROW, "The methods")
    form.put(LABEL, _OTHER_METHODS_ROW + 1, Cell(_ABOUT, "paragraph"), to=VALUE, down_to=row - 1)
