"""The working of the form for a test: its checks, and the search for its size.

It counts the unfavourable outcomes that a success allows, since a spreadsheet has only the binomial's lower tail.
"""

import numpy as np

from ciprop.proportion.binomial_power import FORMULAS, SPARE_OUTCOMES, TIE, TOO_LARGE, BinomialTest
from ciprop.report.target_curve import with_key
from ciprop.study.power import CORRECTED, SIDES
from ciprop.typed.caps import MAX_SIZE, MIN_SIZE

from ..engine.expression import HUGE, Term, call, when
from ..engine.grid import Grid
from ..forms.sizing.curve import add_points
from .question import ELSEWHERE, Plot, Reader

FORMULA = FORMULAS[CORRECTED.key]
# So many sizes in a row are tried, from this far below the formula's size.
_SIZES_TRIED, _BELOW_THE_FORMULA = 1000, 375
# Some spreadsheets add up a binomial term by term, so larger sizes would be slow to search, or to work out at all.
_MOST_TO_SEARCH, _MOST_TO_SUM = 20_000, 100_000
_STEPS_OF_THE_CURVE = range(-30, 21)


def _read(reader: Reader) -> None:
    is_solving = reader.keep("solving", call("NOT", reader.has("n")))
    p, limit = (reader.setting(name, is_required=True) for name in ("p", "limit"))
    reader.setting("power", is_required=is_solving, only_if=is_solving)
    alpha = reader.setting("alpha", 0.05)
    reader.keep("two-sided", reader.choice("sides", SIDES.options, 1).equals(1))
    reader.keep("One-sided alpha", alpha / call("IF", reader["two-sided"], 2, 1))
    for name in ("dropout", "n"):
        reader.setting(name)
    reader.check("They differ", (p.equals(limit), f"{reader.place('limit')} must differ from {reader.place('p')}."))


class SingleArmSearch:
    """Tries every size near the formula's, and checks that none beyond them could matter, as the solver does."""

    def __init__(self, reader: Reader) -> None:
        _read(reader)
        self.reader, self.ready = reader, reader.finish()
        favourable = BinomialTest.of(reader["p"], reader["limit"], reader["One-sided alpha"])
        self.test = BinomialTest(
            *map(reader.keep, ("Favourable, as planned", "Favourable, at the limit", "Level"), favourable)
        )
        is_sought = self.ready & reader["solving"]
        by_formula = reader.keep("By formula", call("IF", is_sought, FORMULA.size(self.test, reader["power"]), 0))
        is_searched = reader.keep("Searched", is_sought & (by_formula <= _MOST_TO_SEARCH))

        self.search = grid = Grid("TestSearch", "The exact power at each size near the formula's.", _SIZES_TRIED)
        size = grid.add(
            "Size", call("MAX", by_formula - _BELOW_THE_FORMULA, MIN_SIZE) + grid.given("Plus", range(grid.rows)).cell
        )
        allowed = grid.add("Unfavourable outcomes allowed", call("IF", is_searched, self.allowed(size), -1))
        is_reached = grid.add("Has the power", call("IF", is_searched, self._reaches(allowed, size), False))
        short = grid.add("Size, if it falls short", call("IF", is_reached, MIN_SIZE - 1, size))
        enough = grid.add("Size, if it has the power", call("IF", is_reached, size, HUGE))

        self.answer = grid = Grid("TestAnswer", "The size, and the answer in figures and words.", 1)
        first, last = ((allowed.column.at(row), size.column.at(row)) for row in (1, _SIZES_TRIED))
        # With no unfavourable outcome expected, the power steps from 0 to 1, and has no teeth.
        tooth = call("IF", 1 - self.test.planned > 0, 1, 0)
        none_below = first[1].equals(MIN_SIZE) | call("NOT", self._reaches(first[0] + tooth, first[1]))
        none_above = self._reaches(last[0] - SPARE_OUTCOMES * tooth, last[1])
        self.is_found = grid.add(
            "The sizes tried are all that matter", call("IF", is_searched, none_below & none_above, False)
        )
        self.first_n = grid.add("First size", call("IF", self.is_found, call("MIN", enough.column.whole), ""))
        found = call("IF", self.is_found, call("MAX", short.column.whole) + 1, by_formula)
        self.n = grid.add("Size", call("IF", reader["solving"], found, reader["n"]))
        self.is_summed = self.n <= _MOST_TO_SUM
        self.is_exact = grid.add("Is exact", call("IF", reader["solving"], self.is_found, self.is_summed))

    def allowed(self, n: Term) -> Term:
        """Give the most unfavourable outcomes with which the study succeeds, or -1 if it cannot."""
        return call("BINOM.INV", n, 1 - self.test.null, self.test.alpha * (1 + TIE)) - 1

    @staticmethod
    def chance_of_success(allowed: Term, n: Term, favourable: Term) -> Term:
        is_certain = call("NOT", 1 - favourable > 0) | (allowed >= n)
        return when((allowed < 0, 0), (is_certain, 1), otherwise=call("BINOM.DIST", allowed, n, 1 - favourable, True))

    def _reaches(self, allowed: Term, n: Term) -> Term:
        return self.chance_of_success(allowed, n, self.test.planned) >= self.reader["power"] * (1 - TIE)

    def why_no_answer(self) -> Term:
        has_no_formula = f"This plan is beyond what the sheet can work out exactly. Use {ELSEWHERE}."
        return when(
            (call("NOT", self.ready), self.reader["problem"]),
            (self.n > MAX_SIZE, f"{TOO_LARGE.capitalize()}."),
            (call("NOT", self.is_exact | (1 - self.test.planned > 0)), has_no_formula),
        )

    def curve(self, answered: Term) -> tuple[Grid, Plot]:
        grid = Grid("TestCurve", "The power at the plan's size, and at others.", len(_STEPS_OF_THE_CURVE))
        row, n = grid.given("Point", range(1, grid.rows + 1)).cell, self.n.column.first
        steps = grid.given("Steps from the plan", _STEPS_OF_THE_CURVE).cell
        size = grid.add("Size", call("MAX", n + steps * np.ceil(n / len(_STEPS_OF_THE_CURVE)), MIN_SIZE))
        is_summed = grid.add("Is summed", answered & (n <= _MOST_TO_SUM))
        allowed = grid.add("Unfavourable outcomes allowed", call("IF", is_summed, self.allowed(size), -1))
        power = call(
            "IF", is_summed, self.chance_of_success(allowed, size, self.test.planned), FORMULA.power(self.test, size)
        )
        line, mark = add_points(
            grid, row, answered, (size, grid.add("Power, %", call("IF", answered, 100 * power, "")))
        )
        return grid, Plot(with_key("Power, %"), "Subjects", line, mark, _STEPS_OF_THE_CURVE.index(0), is_chance=True)
