"""How far the answer depends on what was assumed: the plan again, with other guesses at P2 and the effect."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....sheets import first_screen as screen
from ....xlsx.sheet_writer import Cell
from ...engine.expression import Term, call
from ...engine.grid import Column, Grid
from ..form_sheet import Form, shown

# Each guess's words, and which way it moves P2 and the effect.
GUESSES = (
    ("This plan", 0, 0),
    ("Lower P2", -1, 0),
    ("Higher P2", 1, 0),
    ("Lower effect", 0, -1),
    ("Higher effect", 0, 1),
)
# On the logit scale, about a quarter of a small proportion either way. P1 moves so when the effect is guessed wrong.
_ODDS_FACTOR = 1.3
# An effect moves at most this share of the way to a limit that it must clear, or the size would dwarf the others.
_SHARE_OF_THE_WAY = 0.3
# A guess is rounded to a place that is at most this share of its move, so that it can be read and typed.
_ROUNDING_SHARE = 0.4


def add_ways(grid: Grid, spare_rows: int = 0) -> tuple[Term, Term]:
    """Which way each row moves P2, and the effect."""
    grid.section = "The guess"
    ways = [*((p2, effect) for _, p2, effect in GUESSES), *[(0, 0)] * spare_rows]
    p2_way, effect_way = (
        grid.given(label, each).cell for label, each in zip(("P2 moves", "The effect moves"), zip(*ways))
    )
    return p2_way, effect_way


def _moved(p: Term, way: Term) -> Term:
    odds = p / (1 - p) * call("IF", way > 0, _ODDS_FACTOR, 1 / _ODDS_FACTOR)
    return odds / (1 + odds)


def _rounded(start: Term, move: Term) -> Term:
    return call("ROUND", start + move, -call("INT", call("LOG10", _ROUNDING_SHARE * np.abs(move))))


def other_p2(p2: Term, way: Term) -> Term:
    return _rounded(p2, _moved(p2, way) - p2)


def move_of_effect(measure: Term, effect: Term, p2: Term, way: Term) -> Term:
    return measure.effect_of(_moved(measure.p1_of(effect, p2), -way if measure.one_minus else way), p2) - effect


def other_effect(effect: Term, move: Term, distance: Term) -> Term:
    """Move the effect, by no more than a share of its `distance` from the nearest value that it must clear."""
    return _rounded(effect, call("MEDIAN", -_SHARE_OF_THE_WAY * distance, move, _SHARE_OF_THE_WAY * distance))


# Under General, Calc would give the plan's row the format of what was typed: 30.00% above 0.25.
PROPORTION_FORMAT = "[<0.001]0.0E+00;0.0###"


class GuessColumn(NamedTuple):
    heading: str
    column: Column
    number_format: str
    style: str = "small_number"


def show_guesses(form: Form, row: int, columns: Sequence[GuessColumn]) -> None:
    """Put the table of guesses on the form, from `row` down. Its last column is a figure at the plan's own sizes."""
    first, *letters = list(screen.PLOT_COLUMNS)
    form.put(first, row, Cell("If P2 or the effect was guessed wrong", "section"), to=screen.PLOT_LAST)
    figure, below = columns[-1].heading, row + 2 + len(GUESSES)
    key = f"N1 and N2 are the sizes that each guess would need. {figure} is what your plan's sizes would then give."
    form.put(first, below, Cell(key, "paragraph"), to=screen.PLOT_LAST, down_to=below + 1)
    for letter, one in zip(letters, columns):
        form.put(letter, row + 1, Cell(one.heading, "small_header"))
    for at, (guess, _, _) in enumerate(GUESSES):
        form.put(first, row + 2 + at, Cell(guess, "text"))
        for letter, one in zip(letters, columns):
            form.put(letter, row + 2 + at, Cell(shown(one.column, at), one.style, one.number_format))
