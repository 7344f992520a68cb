"""Cells that hold the pieces of sentences. A piece with a cell of its own keeps the formulas that use it short."""

import numpy as np

from ciprop._numbers import FIFTEEN_DIGITS
from ciprop.planning.enrolment import enrolment
from ciprop.wording.digits import either
from ciprop.wording.sentences import Sizes, events_are_few, expected_events
from ciprop.wording.statement_order import Statement
from ciprop.wording.vocabulary import Vocabulary

from ..engine.expression import Expr, Term, call, text
from ..engine.grid import Grid

_LONGEST_TEXT = 9999
# Makes up for a dropout rate that is not exact in binary.
_RATE_ROUNDING = 3e-16


@enrolment.register(Expr)
def _enrolment(evaluable: Term, dropout: Term) -> Term:
    return np.ceil(evaluable / (1 - dropout + _RATE_ROUNDING) * (1 - FIFTEEN_DIGITS))


def after_first(separator: str, words: str) -> Term:
    """Join pieces that each start with a separator, by dropping the first one's."""
    return call("MID", text(words), len(separator) + 1, _LONGEST_TEXT)


class WordCells:
    """Adds the cells of a row's words, which are blank unless it is `answered`."""

    def __init__(self, grid: Grid, answered: Expr) -> None:
        self.grid, self.answered = grid, answered

    def number(self, label: str, content: Term) -> Term:
        return self.grid.add(label, call("IF", self.answered, content, ""))

    def cell(self, label: str, words: str) -> str:
        return f"{self.number(label, text(words))}"

    def sizes(self, label: str, first: Term, second: Term) -> Sizes:
        sizes = Sizes.of(first, second)
        return sizes._replace(
            first=self.cell(f"{label}: group 1", sizes.first),
            second=self.cell(f"{label}: group 2", sizes.second),
            total=self.cell(f"{label}: in all", sizes.total),
        )

    def expected_events(self, words: Vocabulary, n1: Term, p1: Term, n2: Term, p2: Term) -> str:
        """Say how many events are expected if they are few, and otherwise nothing."""
        events = self.number("Events: group 1", n1 * p1), self.number("Events: group 2", n2 * p2)
        are_few = self.number("Events are few", events_are_few(call("MIN", *events), call("MIN", p1, p2)))
        return either(are_few, expected_events(words, *events))

    def joined(self, statement: Statement) -> Term:
        """Join the sentences that are not empty, with a space between them."""
        said = ((name, words) for name, words in statement._asdict().items() if words)
        parts = [self.cell(name.replace("_", " ").capitalize(), words) for name, words in said]
        return after_first(" ", "".join(either(text(part).equals(""), "", f" {part}") for part in parts))
