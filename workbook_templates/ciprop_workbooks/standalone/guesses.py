"""The inputs that the form's working reads: its own plan, and that plan with other guesses at P2 and the effect."""

from collections.abc import Mapping

import numpy as np

from ciprop.intervals.limits import TWO_SIDED
from ciprop.intervals.measures import Measure

from .cell_reader import BLANK
from .engine.expression import HUGE, Term, call, when
from .engine.grid import Column, Grid
from .inputs import TARGET, TARGET_TYPE, targets_of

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


def with_guesses(grid: Grid, measure: Term, typed: Mapping[str, Term]) -> dict[str, Column]:
    """Give each input a column: as typed in the first row, and with P2 or the effect moved in the others."""
    p2_way, effect_way = add_ways(grid)

    def add(label: str, content: Term) -> Term:
        # A slip on the form is named by the plan's own row. Here it only leaves blanks.
        return grid.add(label, call("IFERROR", content, BLANK))

    p2, has_p1 = typed["p2"], call("ISNUMBER", typed["p1"])
    effect = add("Planned effect", call("IF", has_p1, measure.effect_of(typed["p1"], p2), typed["effect"] + 0))
    move = add("Its move", move_of_effect(measure, effect, p2, effect_way))
    moved = add(
        "Other effect",
        other_effect(effect, move, add("Its distance from the null", _distance_from_null(measure, typed, effect))),
    )
    is_plan = call("AND", p2_way.equals(0), effect_way.equals(0))
    guessed = {
        "p2": call("IF", p2_way.equals(0), p2, add("Other P2", other_p2(p2, p2_way))),
        "effect": when((is_plan, typed["effect"]), (effect_way.equals(0), effect), otherwise=moved),
        "p1": call("IF", is_plan, typed["p1"], BLANK),
    }
    cells = {**typed, **{name: grid.add(f"{name}, as tried", value) for name, value in guessed.items()}}
    return {name: cell.column for name, cell in cells.items()}


def _distance_from_null(measure: Measure, typed: Mapping[str, Term], effect: Term) -> Term:
    kind = call("LOWER", typed[TARGET_TYPE])
    # Every spelling of a target's type has its name in it.
    cases = [
        (
            call("NOT", call("SUBSTITUTE", kind, target.name, "").equals(kind)),
            target.distance_from_null(measure, TWO_SIDED, effect, typed[TARGET]),
        )
        for target in targets_of(measure)
        if target.distance_from_null
    ]
    return call("IF", call("ISNUMBER", typed[TARGET]), when(*cases, otherwise=HUGE), HUGE)
