"""The table of outcomes: four counts in each row, and beside them the row of a journal's table."""

from openpyxl import Workbook
from openpyxl.styles import Border, Font, Side

from ciprop.facts import SMALL_COUNT
from ciprop.intervals.limits import TWO_SIDED
from ciprop.intervals.measures import BASE_MEASURES, RATIO, Measure
from ciprop.intervals.methods import FISHERS_METHOD
from ciprop.wording import digits, findings
from ciprop.wording.digits import either
from ciprop.wording.labels import quoted

from ...xlsx.sheet_writer import Cell, Formula, Sheet
from ...xlsx.styles import ADAPTIVE_FORMAT, PLAIN_NUMBER
from ..engine.expression import Term, call, text, when
from ..engine.grid import Column, Grid
from ..forms.cell_reader import BLANK, CellReader
from ..forms.form_sheet import shown
from ..forms.input_cells import InputRules
from ..forms.table_sheet import Result, TableSheet
from ..forms.word_cells import WordCells
from .checks import COUNTS, REPORTED, CountsReader, by_measure, number_of, read_counts
from .figures import ENDS, UNDEFINED, add_decimals, in_cells
from .model import UNSETTLED, CountsModel, Effect, default_method
from .p_values import NOT_AVAILABLE, TOO_LARGE_FOR_FISHER

OUTCOMES, TABLE_ROWS, _FIRST_ROW = "Outcomes", 30, 6
_COUNTS, _TOTALS = ("x1", "n1", "x2", "n2"), ("n1", "n2")
# The columns, with their widths. The printed ones hold text, and the last ones hold the same figures as numbers.
_INPUTS = {"name": 20} | dict.fromkeys(_COUNTS, 8.5)
_PRINTED = {"outcome": 32, "group1": 18, "group2": 18, "effect": 22, "p_shown": 9, "fisher_shown": 10}
_FURTHER = {"notes": 48} | dict.fromkeys((*ENDS, "p_value", "fisher_p"), 11)
WIDTHS = {f"table_{name}": width for name, width in (_INPUTS | _PRINTED | _FURTHER).items()}
_FIRST_PRINTED, *_, _LAST_PRINTED = (f"table_{name}" for name in _PRINTED)
_MARK, _P_FORMAT = "\N{DAGGER}", "[<0.0001]0.0E+00;0.0000"
_ONE_TOTAL = "Only one total is typed, so the other is the form's. Check both."
_HOW_TO_USE = (
    "Type an outcome's name and its events in each yellow row. A blank total takes the form's, which is in the grey "
    f"row, and a name alone makes a heading. The measure and the confidence level are those on {COUNTS}. Only the "
    "finished table is printed, and it can be copied as it is."
)
_CAPTION = (
    f"Confidence intervals (CI) are by {default_method(RATIO).phrase}. P-values are two-sided, for no effect, by "
    f"{default_method(RATIO).test} and by {findings.name_of_test(FISHERS_METHOD, TWO_SIDED)}. {_MARK} marks an "
    f"expected count under {SMALL_COUNT}. Nothing is adjusted for the number of outcomes."
)


class OutcomeTable:
    def __init__(self, form: CountsReader, lists: Grid) -> None:
        self._form, self.table = form, TableSheet(OUTCOMES, WIDTHS, [{}] * TABLE_ROWS, _FIRST_ROW)
        self._measure, self._confidence = form.measure.column.first, form.cells["confidence"].column.first
        self.grids = inputs, checks, working, words, top = [
            Grid("TableInputs", "Each row's own cells, and the form's totals where it has none.", TABLE_ROWS),
            Grid("TableChecks", "Each row's counts as read, and the first thing wrong with them.", TABLE_ROWS),
            Grid("TableWorking", "Each row's p-values, and its limits for the chosen measure.", TABLE_ROWS),
            Grid("TableShown", "The figures and words that each row shows.", TABLE_ROWS),
            Grid("TableTop", "The table's headings that follow the form.", 1),
        ]
        name, typed, has = self._add_inputs(inputs)
        is_used = inputs.add("Row in use", call("OR", *(has[name] for name in _COUNTS)))
        has_one_total = inputs.add("It has just one total", call("NOT", has["n1"].equals(has["n2"])))
        inputs.calculate()
        reader = CellReader(checks, lists, typed, lambda name, _: f"{quoted(form.labels[name])} {self._where[name]}")
        of_settings = form.problem_in_settings.column.first
        reader.check("The form", (call("NOT", of_settings.equals("")), f"On {COUNTS}: {of_settings}"), only_if=is_used)
        read_counts(reader, only_if=is_used)
        problem = reader.first_problem()
        ready = checks.add("Ready", is_used & problem.equals(""))

        numbers = {**reader.cells, "confidence": self._confidence}
        methods = list(map(default_method, BASE_MEASURES))
        model = CountsModel(WordCells(working, ready), numbers, methods, self._is_behind_the_chosen_measure)
        remarks = when((has_one_total, _ONE_TOTAL), (model.fisher_p.equals(NOT_AVAILABLE), TOO_LARGE_FOR_FISHER))
        notes = words.add("Notes", when((model.answered, remarks), (ready, UNSETTLED), otherwise=problem))
        self.columns = {"outcome": words.add("Outcome", name).column, "notes": notes.column}
        self.columns |= self._add_results(WordCells(words, model.answered), model)
        self.long_note = self.table.add_long_note(words, notes, room=0)
        self.top = {label: top.add(label, content).column for label, content in self._on_top().items()}
        for grid in self.grids[1:]:
            grid.calculate()

    def _add_inputs(self, grid: Grid) -> tuple[Term, dict[str, Column], dict[str, Term]]:
        """Give each row's name, its counts, and whether each input was typed in it."""
        row = grid.given("Row", range(1, grid.rows + 1)).cell
        own = {name: self.table.add_own(grid, f"table_{name}", row) for name in _INPUTS}
        has = {name: call("NOT", cell.equals(BLANK)) for name, cell in own.items()}
        self._where: dict[str, Term] = {}
        counts = {}
        for name in _COUNTS:
            count, where = own[name], text(f"in {self.table.address(f'table_{name}', row)}")
            if name in _TOTALS:
                count = call("IF", has[name], count, self._form.typed[name].first)
                where = call("IF", has[name] | count.equals(BLANK), where, f"on {COUNTS}")
            counts[name], self._where[name] = grid.add(name, count).column, grid.add("Where it is", where)
        return call("IF", has["name"], text(f"{own['name']}"), ""), counts, has

    def _is_behind_the_chosen_measure(self, base: Measure) -> Term:
        return call("OR", *(self._measure.equals(number_of(one)) for one in REPORTED if base in (one, one.one_minus)))

    def _add_results(self, cells: WordCells, model: CountsModel) -> dict[str, Column]:
        alpha, counts = 1 - self._confidence, model.counts
        fisher = f"{findings.p_value_figure(model.fisher_p, alpha)}{either(model.is_small, _MARK)}"
        effects = {measure: self._in_words(cells, measure, model.effects[measure]) for measure in REPORTED}
        found = {
            "group1": text(findings.events_over(counts.a, counts.n1)),
            "group2": text(findings.events_over(counts.b, counts.n2)),
            "effect": by_measure(self._measure, effects.__getitem__),
            "p_shown": text(findings.p_value_figure(model.p_value, alpha)),
            "fisher_shown": call("IF", call("ISNUMBER", model.fisher_p), text(fisher), NOT_AVAILABLE),
            "p_value": model.p_value,
            "fisher_p": model.fisher_p,
        }
        figures = [in_cells(model.effects[measure]) for measure in REPORTED]
        found |= {end: call("CHOOSE", self._measure, *(each[end] for each in figures)) for end in ENDS}
        return {name: cells.number(name, content).column for name, content in found.items()}

    def _in_words(self, of_row: WordCells, measure: Measure, effect: Effect) -> Term:
        """Give "0.53 (0.30 to 0.89)", if this is the chosen measure."""
        is_chosen = of_row.answered & self._measure.equals(number_of(measure))
        cells = WordCells(of_row.grid, of_row.grid.add(f"The {measure.noun} is shown", is_chosen))
        places = add_decimals(cells, measure, effect, measure.no_effect)
        estimate, lower, upper = (cells.cell(end, digits.limit(measure, one, places)) for end, one in zip(ENDS, effect))
        return cells.number(
            measure.name, call("IF", effect.is_defined, text(f"{estimate} ({lower} to {upper})"), UNDEFINED)
        )

    def _on_top(self) -> dict[str, Term]:
        typed = self._form.typed
        in_points = by_measure(self._measure, lambda measure: ", in points" if digits.limit_unit(measure) else "")
        return {
            "effect": text(f"{by_measure(self._measure, lambda measure: measure.noun.capitalize())}{in_points}"),
            "level": text(f"({digits.percentage(self._confidence)} CI)"),
            # A space stands for nothing, since Calc would not update empty text.
            **{name: call("IF", typed[name].first.equals(BLANK), " ", typed[name].first) for name in _TOTALS},
        }

    def _results(self) -> dict[str, Result]:
        headings: dict[str, Formula | str] = {
            "group1": shown(self._form.label_cells["p1"]),
            "group2": shown(self._form.label_cells["p2"]),
            "effect": shown(self.top["effect"]),
            "p_shown": "P-value",
            "fisher_shown": "Fisher's p",
        }
        numbers = {end: (end.capitalize(), ADAPTIVE_FORMAT) for end in ENDS}
        numbers |= {"p_value": ("P-value", _P_FORMAT), "fisher_p": ("Fisher's p", _P_FORMAT)}
        results = {
            "outcome": Result(self.columns["outcome"], "Outcome", style="low_name"),
            **{name: Result(self.columns[name], heading, "General") for name, heading in headings.items()},
            "notes": Result(self.columns["notes"], "Notes"),
            **{name: Result(self.columns[name], f"{what}, as a number", how) for name, (what, how) in numbers.items()},
        }
        return {f"table_{name}": result for name, result in results.items()}

    def write(self, book: Workbook, rules: InputRules) -> Sheet:
        table, results, top = self.table, self._results(), {name: shown(column) for name, column in self.top.items()}
        sheet = table.begin(book, shares=())
        table.add_help(_HOW_TO_USE, self.long_note, to=_LAST_PRINTED)
        table.add_across(Cell("Outcomes in the two groups", "title_line"), 22, _LAST_PRINTED, start=_FIRST_PRINTED)
        table.add_across(Cell(_CAPTION, "aside"), 40, _LAST_PRINTED, start=_FIRST_PRINTED)
        labels = {f"table_{name}": shown(self._form.label_cells[name]) for name in _COUNTS}
        table.add_headings({"table_name": "Outcome's name", **labels}, results)
        inherited = (Cell(top.get(name), "inherited", PLAIN_NUMBER) for name in _INPUTS)
        units = {"group1": "n/N (%)", "group2": "n/N (%)", "effect": top["level"]}
        under_headings = (Cell(units.get(name), "answer_header") for name in _PRINTED | _FURTHER)
        sheet.add([Cell("Form", "index"), *inherited, *under_headings], 16)
        table.add_rows(results, rules, first="table_effect", notes="table_notes")
        unruled = Border(bottom=Side("thin", color="FFFFFF"))
        sheet.highlight(table.cells(_FIRST_PRINTED, _LAST_PRINTED), f'$A{_FIRST_ROW}=""', border=unruled)
        # A name with no counts is a heading.
        has_no_effect = f'${table.letters["table_effect"]}{_FIRST_ROW}=""'
        sheet.highlight(table.cells(_FIRST_PRINTED), f'AND($A{_FIRST_ROW}<>"",{has_no_effect})', font=Font(bold=True))

        sheet.print_on_one_page()
        page = sheet.worksheet
        page.page_setup.orientation = "portrait"
        page.print_area = f"{table.letters[_FIRST_PRINTED]}2:{table.letters[_LAST_PRINTED]}{sheet.row}"
        return sheet
