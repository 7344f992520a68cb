"""What the three forms have in common: how each is declared, how it reads its cells, and what it shows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from ciprop.intervals.limits import LOWER, TWO_SIDED, UPPER
from ciprop.proportion.binomial_limits import EXACT, JEFFREYS, METHODS, Method
from ciprop.proportion.proportion_settings import METHOD, QUANTITIES, SETTINGS
from ciprop.study.settings import DEFAULT_CONFIDENCE
from ciprop.typed.choices import INTERVAL
from ciprop.wording.digits import either
from ciprop.wording.findings import LEVEL_IS_NOT_ALPHA
from ciprop.wording.labels import NO_ANSWER, quoted

from ...sheets.first_screen import FIRST_INPUT_ROW, VALUE
from ..engine.expression import Expr, Term, call, choose, text
from ..engine.grid import Column, Grid
from ..forms.cell_reader import CellReader
from ..forms.sizing.curve import Points
from ..forms.typed_cells import as_typed

# BETA.INV is trusted for up to this many subjects. At 100,000, IronCalc's is out by as much as one subject makes.
MOST_FOR_BETA = 20_000
BY_BETA = (EXACT, JEFFREYS)
ELSEWHERE = "the ciprop add-in or command"
# Keeps the digits of a share that is near 0% or 100%.
SHARE_FORMAT = "[<0.01]0.00##%;[>0.99]0.00##%;0.0%"


class Shown(NamedTuple):
    """A large figure beside the headline."""

    caption: str | Column
    column: Column
    number_format: str


class Plot(NamedTuple):
    title: str
    x_label: str
    line: Points
    mark: Points
    plan_at: int  # which of the points is the plan, from 0
    is_chance: bool = False


@dataclass
class Page:
    """The cells of the working that a form shows."""

    grids: Sequence[Grid]
    words: Mapping[str, Column]  # the headline, two lines, the message and the statement
    figures: Mapping[str, Shown]  # by their names
    unshown: Mapping[str, Column] = field(default_factory=dict)  # further figures, named for programs
    plot: Plot | None = None
    by_each_method: Sequence[Column] = ()  # the lower and upper limits, in place of a plot


@dataclass(frozen=True)
class Question:
    sheet: str
    prefix: str  # of its cells' names
    title: str
    how_to_use: str
    about: str
    statement_heading: str
    labels: Mapping[str, str]  # of its inputs, from the top
    example: Mapping[str, Any]
    work: Callable[["Reader"], Page]

    @property
    def rows(self) -> dict[str, int]:
        return dict(zip(self.labels, count(FIRST_INPUT_ROW)))


class Reader(CellReader):
    def __init__(self, question: Question, lists: Grid) -> None:
        self.sheet, rows = question.sheet, question.rows
        grid = Grid(f"{self.sheet}Checks", f"The yellow cells of {self.sheet}, and what is wrong with them.", 1)
        typed = as_typed(grid, question.example, rows, self.sheet, SETTINGS)
        super().__init__(
            grid,
            lists,
            {name: cell.column for name, cell in typed.items()},
            lambda name, _: f"{quoted(question.labels[name])} in {VALUE}{rows[name]}",
        )

    def __getitem__(self, name: str) -> Term:
        """Refer to a value that has been read, from any row of any sheet."""
        return self.cells[name].column.first

    def keep(self, name: str, content: Term) -> Term:
        self.cells[name] = self.checks.add(name, content)
        return self[name]

    def setting(self, name: str, default: float = 0, is_required: Term = False, only_if: Term = True) -> Term:
        self.number(name, [QUANTITIES[name]], default=default, only_if=only_if)
        if is_required is not False:
            self.check(
                f"{name} is given",
                (call("NOT", self.has(name)), f"{self.place(name)} is required."),
                only_if=is_required,
            )
        return self[name]

    def read_interval(self) -> None:
        """Read the method, the confidence level and the sides, and work out the chance that one limit misses."""
        self.choice("method", METHOD.options, 1)
        confidence = self.setting("confidence", DEFAULT_CONFIDENCE)
        self.choice("interval", INTERVAL.options, 1)
        too_low = call("AND", call("NOT", self.is_interval(TWO_SIDED)), confidence <= 0.5)
        self.check("One side", (too_low, f"{self.place('confidence')} must be over 50% for a one-sided limit."))
        self.keep("alpha", (1 - confidence) / call("IF", self.is_interval(TWO_SIDED), 2, 1))

    def is_interval(self, interval: str) -> Expr:
        return self.cells["interval"].column.first.equals(list(INTERVAL.labels).index(interval) + 1)

    def by_interval(self, content: Callable[[str], Term]) -> Term:
        return choose(call("MAX", self["interval"], 1), list(map(content, INTERVAL.labels)))

    def with_open_side(self, lower: Term, upper: Term) -> tuple[Term, Term]:
        return call("IF", self.is_interval(UPPER), 0, lower), call("IF", self.is_interval(LOWER), 1, upper)

    def about_level(self) -> str:
        return remark(self["confidence"] < 0.5, f"{LEVEL_IS_NOT_ALPHA}. For 95%, type 95%")

    def finish(self) -> Term:
        """End the checks, and give the cell that says whether all of them passed."""
        self.keep("small shares", text(self.remarks_on_small_shares({}, ("p", "limit", "dropout", "power"))))
        return self.keep("ready", self.keep("problem", self.first_problem()).equals(""))


def number_of(method: Method) -> int:
    return list(METHODS.values()).index(method) + 1


def is_among(number: Expr, methods: Sequence[Method]) -> Term:
    return call("OR", *(number.equals(number_of(method)) for method in methods))


def by_method(number: Expr, content: Callable[[Method], Term]) -> Term:
    return choose(number, list(map(content, METHODS.values())))


def remark(condition: Term, words: str) -> str:
    """Make a note a sentence, with a space before it."""
    return either(condition, f" {words[0].upper()}{words[1:]}.")


def add_words(grid: Grid, answered: Expr, why_not: Term, **words: str) -> dict[str, Column]:
    """Add the cells that a form shows: `words` if it is answered, and otherwise why it is not."""
    otherwise = {"headline": NO_ANSWER, "message": why_not}
    return {
        name: grid.add(name, call("IF", answered, call("TRIM", text(said)), otherwise.get(name, ""))).column
        for name, said in words.items()
    }
