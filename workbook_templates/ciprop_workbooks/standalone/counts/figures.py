"""An effect as the form and the table of outcomes both show it."""

import math

import numpy as np

from ciprop._numbers import infinity
from ciprop.intervals.measures import Measure
from ciprop.wording import findings

from ..engine.expression import UNBOUNDED, Term, call, when
from ..forms.word_cells import WordCells
from .model import Effect

ENDS = ("estimate", "lower", "upper")
UNDEFINED = "undefined"


def add_decimals(cells: WordCells, measure: Measure, effect: Effect, null: Term) -> Term:
    """Add the number of decimals that an estimate and its limits share."""
    estimate = cells.number(f"{measure.name}, or 0", np.where(effect.is_defined, effect.estimate, 0))
    places = findings.interval_places(measure, estimate, effect.lower, effect.upper, null)
    # In one cell, this formula would be longer than Excel allows.
    cells.grid.spread([places], needed=lambda _: cells.answered, label=lambda _: "intermediate")
    return cells.number("Its decimals", places)


def or_infinity(value: Term) -> Term:
    return when((value >= UNBOUNDED, infinity(math.inf)), (value <= -UNBOUNDED, infinity(-math.inf)), otherwise=value)


def in_cells(effect: Effect) -> dict[str, Term]:
    """Give the estimate and the limits, with words for what is not a finite number."""
    estimate = call("IF", effect.is_defined, or_infinity(effect.estimate), UNDEFINED)
    return dict(zip(ENDS, (estimate, or_infinity(effect.lower), or_infinity(effect.upper))))
