"""A scenario's checked cells, as the search reads them, and the ways to share a size between the groups."""

from collections.abc import Callable
from dataclasses import dataclass

from ciprop.study.allocations import ALLOCATIONS, Allocation

from ...engine.expression import Expr, Term, call, choose
from ...engine.grid import Reference

SPLITS = [allocation for allocation in ALLOCATIONS.values() if not allocation.chooses_ratio]


def by_allocation(allocation: Expr, content: Callable[[Allocation], Term]) -> Term:
    """Choose the content for a row's own allocation, which is a cell that counts SPLITS from 1."""
    return choose(allocation, [content(one) for one in SPLITS])


def is_allocation(allocation: Expr, has: Callable[[Allocation], object]) -> Expr:
    return call("OR", *(allocation.equals(number) for number, one in enumerate(SPLITS, 1) if has(one)))


@dataclass
class Plan:
    """The checked cells of a scenario. All but the first three are blank unless it is `ready`."""

    used: Reference
    problem: Reference
    ready: Reference
    cells: dict[str, Reference]

    def __getitem__(self, name: str) -> Term:
        return self.cells[name]
