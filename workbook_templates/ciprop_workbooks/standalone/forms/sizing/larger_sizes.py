"""The larger sizes that must meet the target too. As in the solver, they are those at which a miss is likeliest."""

import numpy as np

from ciprop.planning.batch import SETTLED_COUNT
from ciprop.study.allocations import Allocation

from ...engine.expression import Expr, Term, call, choose, when
from .at_size import PlanCopy
from .plan import by_allocation, is_allocation

# A ladder of multiples of the answer, one for each slot. Sparse cells or a fixed group can make any of them miss.
_LADDER = (1.5, 4, 1.15, 2.2, 10, 30, 100, 400, 3000, 50_000)
SLOTS = len(_LADDER)
# Every plan tries the first two rungs. Where a group is rounded, the other slots look at that instead: slots 3 to 6
# at the next four sizes, 7 and 8 at the end of the smaller group's present step, and 9 and 10 at the end of its next.
_RUNGS_FOR_ALL, _LAST_NEIGHBOUR, _LAST_OF_PRESENT_STEP = 2, 6, 8
_ONE_BEFORE_A_STEPS_END = (7, 9)


def larger_size(plan: PlanCopy, answer: Expr, slot: Expr) -> Term:
    """Give the larger size that a slot tries, counting slots from 1.

    A slot that this plan does not need gives the answer again, and the search passes over it.
    """
    rung = call("INT", answer * choose(slot, list(_LADDER))) + 1
    rarest = call("MIN", plan["p1"], 1 - plan["p1"], plan["p2"], 1 - plan["p2"])
    sparse = answer * rarest / plan["deff"] < SETTLED_COUNT
    rounds = is_allocation(plan["allocation"], lambda one: one.rounds_up_from is not None)
    size = when(
        (call("AND", rounds, slot > _RUNGS_FOR_ALL), _most_uneven(plan, answer, slot)),
        (call("OR", slot < _RUNGS_FOR_ALL + 1, plan.has_fixed_group, sparse), rung),
        otherwise=answer,
    )
    return call("MIN", size, plan["high"])


def _most_uneven(plan: PlanCopy, answer: Expr, slot: Expr) -> Term:
    """Give a size at which the groups are most uneven: just before rounding adds to the smaller one."""

    def end_of_step(one: Allocation) -> Term:
        if one.rounds_up_from is None:
            return 0
        smaller = np.minimum(*one.split(answer, plan["number"])) + call("IF", slot > _LAST_OF_PRESENT_STEP, 1, 0)
        return np.floor((smaller + one.rounds_up_from) / np.minimum(*one.shares(plan["number"])))

    one_before = call("IF", call("OR", *map(slot.equals, _ONE_BEFORE_A_STEPS_END)), 1, 0)
    at_a_steps_end = by_allocation(plan["allocation"], end_of_step) - one_before
    return call("IF", slot > _LAST_NEIGHBOUR, at_a_steps_end, answer + slot - _RUNGS_FOR_ALL)
