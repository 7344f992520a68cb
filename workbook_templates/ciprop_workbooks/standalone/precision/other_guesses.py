"""The inputs that the form's working reads: its own plan, and that plan with other guesses at P2 and the effect."""

from collections.abc import Mapping

from ciprop.intervals.limits import TWO_SIDED
from ciprop.intervals.measures import Measure
from ciprop.wording.labels import TARGET, TARGET_TYPE

from ..engine.expression import HUGE, Term, call, when
from ..engine.grid import Column, Grid
from ..forms.cell_reader import BLANK
from ..forms.sizing.sensitivity import add_ways, move_of_effect, other_effect, other_p2
from .inputs import targets_of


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
