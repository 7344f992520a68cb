"""The two-sided p-values of a table, in cells.

The solver finds a p-value by a search over its interval's level. These are the same tests, worked out directly.
"""

import numpy as np
from scipy.special import gammaln, ndtr

from ciprop.intervals import formula_power
from ciprop.intervals.counts import Counts, miettinen_nurminen_z
from ciprop.intervals.measures import BASE_MEASURES, Measure

from ..engine.expression import SETTLED_STEP, Expr, Term, call, safeguarded_newton
from ..engine.tracer import Part, allowing_empty_cells, lay_out, names_noted
from ..forms.word_cells import WordCells
from .checks import by_measure, number_of

NOT_AVAILABLE = "n/a"
TOO_LARGE_FOR_FISHER = "These counts are too large for Fisher's test here."
# Enough for two groups of 45,000 at any proportion, and for far larger ones if the outcome is rare.
_TERMS, _TERMS_IN_A_CELL = 500, 20
_NEGLIGIBLE_TERM = 1e-9
# Beyond this many subjects, rounding in the logarithms of the factorials reaches the sixth digit.
_MOST_SUBJECTS = 50_000_000


def n_minus_1_test(counts: Counts) -> Term:
    """Give the p-value at which Miettinen and Nurminen's limits meet no effect.

    Their score there is the root of (N - 1)(ad - bc)**2 / (n1 n2 (a + b)(c + d)), for all three measures.
    """
    a, c, b, d = counts
    # If a margin is empty, ad - bc is 0 too, and the p-value is 1.
    product = np.maximum(counts.n1 * counts.n2 * (a + b) * (c + d), 1)
    return 2 * ndtr(-np.abs(a * d - b * c) * np.sqrt((counts.n1 + counts.n2 - 1) / product))


def add_score_test(cells: WordCells, counts: Counts, measure: Expr, null: Term) -> tuple[Term, Term]:
    """Add the p-value at which Miettinen and Nurminen's limits meet `null`, and whether it has converged."""
    cells.grid.section = "The test of a margin"
    tested = cells.number("Value of the ratio or difference", by_measure(measure, lambda one: _of_base(one, null)))
    base = cells.number("Its measure", by_measure(measure, lambda one: number_of(one.one_minus or one)))
    names: dict[Expr, str] = {}
    parts = []
    for one in BASE_MEASURES:
        with names_noted(names), safeguarded_newton():
            distance, _, error, _ = formula_power.pooled(one, counts, tested)
        # Where the counts say nothing of a ratio, the score is 0/0 and the p-value is 1.
        [score] = allowing_empty_cells([np.where(distance > 0, distance / error, 0)], names)
        parts.append(Part(f"The score of the {one.noun}", base.equals(number_of(one)), {"Score": score}))
    scores, steps = zip(*lay_out(cells.grid, parts, names, cells.answered))
    z = call("CHOOSE", base, *scores) / miettinen_nurminen_z(counts, 1.0)  # type: ignore[arg-type]
    is_settled = call("IF", cells.answered, call("CHOOSE", base, *steps) < SETTLED_STEP, True)
    return cells.number("P-value against the margin", 2 * ndtr(-z)), cells.grid.add("Converged", is_settled)


def _of_base(measure: Measure, value: Term) -> Term:
    return 1 - value if measure.one_minus else value


def add_fishers_test(cells: WordCells, counts: Counts) -> Term:
    """Add Fisher's exact p-value, with the smaller tail doubled, or NOT_AVAILABLE.

    With ad >= bc, that tail is the chance of the tables (a + j, b - j, c - j, d + j) for j = 0, 1, ... It is summed
    here from the ratio of each table's chance to the last one's, because Calc's HYPGEOM.DIST fails on large groups.
    """
    cells.grid.section = "Fisher's exact test"
    is_above = counts.a * counts.d >= counts.b * counts.c
    a, c, b, d = (np.where(is_above, own, other) for own, other in zip(counts, counts.swapped()))
    # Exchanging b and c changes no table's chance. With b the smaller, it is the one that runs out.
    a, b, c, d = map(cells.number, "abcd", (a, np.minimum(b, c), np.maximum(b, c), d))

    tail: Term = 1
    for j in reversed(range(_TERMS)):
        tail = 1 + np.maximum(b - j, 0) * (c - j) / ((a + (j + 1)) * (d + (j + 1))) * tail
        if j % _TERMS_IN_A_CELL == 0:
            tail = cells.number(f"Tables from j = {j} on, relative to that one", tail)

    total = a + b + c + d
    of_cells = cells.number("Log of the cells' factorials", _log_factorials(a, b, c, d))
    log_chance = _log_factorials(a + b, c + d, a + c, b + d) - _log_factorials(total) - of_cells
    log_last_term = of_cells - _log_factorials(a + _TERMS, b - _TERMS, c - _TERMS, d + _TERMS)
    is_summed = np.where(b > _TERMS, log_last_term < np.log(_NEGLIGIBLE_TERM), True) & (total <= _MOST_SUBJECTS)
    return cells.number(
        "Fisher's p-value", call("IF", is_summed, np.minimum(2 * np.exp(log_chance) * tail, 1), NOT_AVAILABLE)
    )


def _log_factorials(first: Term, *others: Term) -> Term:
    return sum((gammaln(count + 1) for count in others), start=gammaln(first + 1))
