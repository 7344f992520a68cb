"""The cells that read a planner's inputs one by one, and name the first thing that is wrong with them."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from ciprop.study.dates_and_times import (
    HOW_TO_GIVE_R,
    LIKE_A_DATE,
    LIKE_A_TIME,
    is_like_a_date,
    is_like_a_time,
)
from ciprop.typed.choices import Option
from ciprop.typed.quantities import Quantity
from ciprop.wording.digits import either
from ciprop.wording.labels import LEAST_USUAL_SHARE, SHARES, under_one_percent

from ..engine.expression import Expr, Term, call, choose, text, when
from ..engine.grid import Column, Grid, Reference

# A blank input, in the working. Calc takes a stored "" for a cell that is yet to be worked out, and passes no change on
# through it, so the first value typed in a blank column would leave the old answer in view.
BLANK = "(blank)"
NEEDS_ADD_IN = "needs the ciprop add-in, which plain formulas cannot replace."
# How a message names an input, from its name and the scenario's number.
CellName = Callable[[str, Expr], str]


def _spelling(words: Term) -> Term:
    for mark in ("_", "-", "\xa0"):
        words = words.replace(mark, " ") if isinstance(words, str) else call("SUBSTITUTE", words, mark, " ")
    return " ".join(words.lower().split()) if isinstance(words, str) else call("LOWER", call("TRIM", words))


class CellReader:
    """Reads a form's inputs, and finds the first thing that is wrong with them.

    It adds columns to `checks`, with a row for each scenario. `typed` holds the inputs' columns, by name.
    """

    def __init__(self, checks: Grid, lists: Grid, typed: Mapping[str, Column], place: CellName) -> None:
        self.checks, self.lists, self._place = checks, lists, place
        self.row = checks.given("Scenario", range(1, checks.rows + 1)).cell
        self.raw: dict[str, Expr] = {}
        self.cells: dict[str, Reference] = {}
        self.problems: list[Expr] = []
        checks.section = "As typed"
        for name, column in typed.items():
            cell = column.at(self.row)
            is_blank = call("TRIM", call("SUBSTITUTE", text(f"{cell}"), "\xa0", " ")).equals("")
            self.raw[name] = checks.add(name, call("IFERROR", call("IF", is_blank, BLANK, cell), "an error"))
        checks.section = "Each input by itself"

    def has(self, name: str) -> Expr:
        return call("NOT", self.raw[name].equals(BLANK))

    def place(self, name: str) -> str:
        return self._place(name, self.row)

    def check(self, label: str, *cases: tuple[Term, str], only_if: Term = True) -> None:
        """Add a check, in which each case is a condition and the words for what is then wrong."""
        found = when(*((condition, text(words)) for condition, words in cases))
        self.problems.append(self.checks.add(label, call("IF", only_if, found, "")))

    def first_problem(self) -> Reference:
        first = self.checks.add("First problem", when(*((call("NOT", one.equals("")), one) for one in self.problems)))
        self.problems = [first]
        return first

    def all_is_well(self, label: str) -> Reference:
        return self.checks.add(label, self.first_problem().equals(""))

    def choice(self, name: str, options: Sequence[Option], default: int, elsewhere: Sequence[Option] = ()) -> Reference:
        """Read a dropdown as the number of its option, from 1. One of `elsewhere` is known, but not offered here."""
        spellings: dict[str, set[int]] = {}
        for number, option in [*enumerate(options, 1), *((-1, option) for option in elsewhere)]:
            for words in (option.key, option.label, *option.aliases):
                spellings.setdefault(_spelling(words), set()).add(number)
        codes = {words: min(found) for words, found in spellings.items() if len(found) == 1}
        names, numbers = self.lists.given(f"{name}, as typed", codes), self.lists.given("Option", codes.values())
        wanted = self.checks.add(f"{name}, tidied", _spelling(text(f"{self.raw[name]}")))
        at = call("MATCH", wanted, names.whole, 0)
        # MATCH takes * and ? for wildcards, so its find is compared again.
        known = call("IFERROR", call("IF", names.at(at).equals(wanted), numbers.at(at), 0), 0)
        # No option is 0, which is how IronCalc reads a cell that openpyxl has cleared.
        is_chosen = call("AND", self.has(name), call("NOT", self.raw[name].equals(0)))
        self.cells[name] = code = self.checks.add(f"{name}: option number", call("IF", is_chosen, known, default))
        self.check(
            f"{name}: problem",
            (code.equals(0), f"{self.place(name)} is not a choice here. Pick one from its list."),
            (code < 0, f"{self.place(name)}: {self.raw[name]} {NEEDS_ADD_IN}"),
        )
        return code

    def number(
        self, name: str, quantities: Sequence[Quantity], which: Term = 1, default: float = 0, only_if: Term = True
    ) -> Reference:
        """Read a number, which must fit the quantity that `which` counts to, from 1."""
        raw = value = self.raw[name]
        if (start := quantities[0].bare_percent_from) is not None:
            value = call("IF", call("AND", raw >= start, raw < 100), raw / 100, raw)
        self.cells[name] = value = self.checks.add(f"{name}: value", call("IF", call("ISNUMBER", raw), value, default))
        fault = choose(which, [self._faults(name, value, quantity) for quantity in quantities])
        advice = HOW_TO_GIVE_R if name == "r" else "Type one number, with no fraction bar or other text."
        not_a_number = text(f"{self.place(name)} is not a number. {advice}")
        problem = when((raw.equals(BLANK), ""), (call("ISNUMBER", raw), fault), otherwise=not_a_number)
        self.problems.append(self.checks.add(f"{name}: problem", call("IF", only_if, problem, "")))
        return value

    def _faults(self, name: str, value: Term, quantity: Quantity) -> Term:
        low, high = quantity.low, quantity.high
        inside = [value > low, value < high] if quantity.open_ended else [value >= low, value <= high]
        inside += [value > 0] if low > 0 else []
        inside += [value.equals(call("INT", value))] if quantity.whole else []
        example = " For 40%, type 40% or 0.4." if high > 0.5 else " For 5%, type 5% or 0.05."
        hint = example if quantity.percent_divisor == 100 else ""
        cases = [(call("NOT", call("AND", *inside)), f"must be {quantity.allowed}.{hint}")]
        if name == "percent1":
            cases.append((value < 1, "is below 1. For 40%, type 40, without the sign."))
        return when(*((condition, text(f"{self.place(name)} {words}")) for condition, words in cases))

    def refuse_dates_and_times(self, ratios: Iterable[str]) -> None:
        """Catch a typed 1/3 or 2:1 that became a date or a time.

        The ranges of R and of these `ratios` are wide enough to let one through.
        """
        dates = [(is_like_a_date(self.cells[name]), f"{self.place(name)} {LIKE_A_DATE}") for name in ratios]
        self.check("A date or time", *dates, (is_like_a_time(self.cells["r"]), f"{self.place('r')} {LIKE_A_TIME}"))

    def remarks_on_small_shares(self, is_used: Mapping[str, Term], shares: Iterable[str] = SHARES) -> str:
        """Remark on shares under 1%, with a space before each sentence. `is_used` says when an input counts."""
        remarks = []
        for name in (name for name in shares if name in self.raw):
            share = self.raw[name]
            is_small = call("IF", call("ISNUMBER", share), (share > 0) & (share < LEAST_USUAL_SHARE), False)
            words = either(
                call("AND", is_small, is_used.get(name, True)), f" {under_one_percent(self.place(name), share)}"
            )
            remarks.append(self.checks.add(f"{name}: remark", text(words)))
        return "".join(f"{remark}" for remark in remarks)
