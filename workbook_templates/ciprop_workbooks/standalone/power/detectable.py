"""The P1 that given sizes can detect with the wanted power, above P2 and below it, in plain formulas.

Each row tries one P1, as a share of the way from P2 to the end of its range. As in the solver, the rows walk outward
until the power is reached, since it can fall again near the end. The rest halve that last step.
"""

from typing import NamedTuple

import numpy as np

from ciprop.study.allocations import RATIO
from ciprop.typed.caps import MAX_PROPORTION, MAX_SIZE, MIN_PROPORTION, MIN_SIZE

from ..engine.expression import Term, call, when
from ..engine.grid import Grid
from ..forms.sizing.at_size import PlanCopy
from ..forms.sizing.plan import Plan
from ..forms.sizing.power_at_size import PowerAtSize
from .checks import PowerReader

_ROWS_EACH = 36
ROWS = 2 * _ROWS_EACH
# The walk starts about a standard deviation from P2, multiplies the share's odds by this, and from that share jumps.
_GROWTH, _NEARLY_THERE, _LARGEST_START = 1.6, 0.99, 0.25
_NOT_REACHED = 2
# A P1 is shown to three digits, so the last step must be this small a share of it.
_CLOSE_ENOUGH = 1e-5


class Detectable(NamedTuple):
    is_found: Term
    p1: Term


def add_question(reader: PowerReader) -> Plan:
    """Add the checked cells of the question, which needs no P1. `lacks_effect` says that the form gives it none."""
    checks, cells, has, study = reader.checks, reader.cells, reader.has, reader.study
    checks.section = "For the detectable effect"
    n2 = call("IF", has("r"), RATIO.split(cells["n1"], cells["r"])[1], cells["n1"])
    is_whole = call("AND", cells["detects"], cells["are_valid"], has("p2"), has("alpha"))
    ready = checks.add("Ready", call("IF", is_whole, call("AND", n2 >= MIN_SIZE, n2 <= MAX_SIZE), False))
    no_effect = reader.raw["effect"].equals(study.by_measure(lambda one: one.no_effect))
    no_p1 = call("NOT", has("p1")) | reader.raw["p1"].equals(reader.raw["p2"])
    own = {
        "null1": study.by_measure(lambda one: (one.one_minus or one).no_effect),
        "null2": 0,
        "z": -call("NORM.S.INV", cells["alpha"] / call("IF", cells["sides"].equals(1), 2, 1)),
        "n2": n2,
        "lacks_effect": call("IF", has("effect"), no_effect, no_p1),
    }
    added = {name: checks.add(name, call("IF", ready, content, False)) for name, content in own.items()}
    return Plan(ready, cells["are_valid"], ready, cells | added)


def add_detectable(grid: Grid, question: Plan) -> tuple[Detectable, Detectable]:
    """Give the higher P1 and the lower."""
    step = grid.given("Step", (row % _ROWS_EACH + 1 for row in range(ROWS))).cell
    end = grid.given("End of the range", [*[MAX_PROPORTION] * _ROWS_EACH, *[MIN_PROPORTION] * _ROWS_EACH]).cell
    plan = PlanCopy(grid, question, 1)
    short, enough = grid.declare("Largest share that falls short"), grid.declare("Smallest share that has the power")
    settled, is_first = grid.declare("All converged so far"), step.equals(1)

    grid.section = "The P1 that this row tries"
    live, p2, size, span = plan.ready, plan["p2"], plan["size"], end - plan["p2"]
    start = call("MIN", (np.sqrt(p2 * (1 - p2) / size) + 1 / size) / (np.abs(span) + MIN_PROPORTION), _LARGEST_START)
    share = when(
        (is_first, start),
        (enough.above < _NOT_REACHED, (short.above + enough.above) / 2),
        (short.above > _NEARLY_THERE, 1),
        otherwise=_GROWTH * short.above / (1 + (_GROWTH - 1) * short.above),
    )
    share = grid.add("Share of the way", call("IF", live, share, 0))
    plan["p1"] = grid.add("P1", call("IF", live, p2 + share * span, ""))
    tried = PowerAtSize(grid, plan, grid.add("Size", call("IF", live, size, 0)))

    grid.section = "After this row"
    has_power = grid.add("Has the power", call("IFERROR", call("IF", live, tried.power >= plan["power"], False), False))
    grid.define(short, when((call("NOT", has_power), share), (is_first, 0), otherwise=short.above))
    grid.define(enough, when((has_power, share), (is_first, _NOT_REACHED), otherwise=enough.above))
    converged = call("IFERROR", tried.settled, False)
    grid.define(settled, call("IF", is_first, converged, call("AND", converged, settled.above)))
    p1 = grid.add("The P1 found", call("IF", live, p2 + enough.cell * span, 0))
    is_close = np.abs((enough.cell - short.cell) * span) < _CLOSE_ENOUGH * p1
    is_reached = call("AND", settled.cell, enough.cell < _NOT_REACHED, short.cell > 0)
    is_found = grid.add("It is found", call("IF", is_reached, is_close, False))
    higher, lower = (Detectable(is_found.column.at(row), p1.column.at(row)) for row in (_ROWS_EACH, ROWS))
    return higher, lower
