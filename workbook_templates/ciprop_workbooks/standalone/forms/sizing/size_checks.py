"""The checks that any plan for two groups must pass before a size is searched for."""

from collections.abc import Callable, Sequence

from ciprop.planning.split import Split
from ciprop.study.allocations import Allocation
from ciprop.typed.caps import MAX_PROPORTION, MAX_SIZE, MIN_PROPORTION, PROPORTION_RANGE

from ...engine.expression import Expr, Term, call, text
from ...engine.grid import Reference
from ..cell_reader import CellReader
from .plan import SPLITS, by_allocation

# An effect that is nearer than this to a limit differs from it only by rounding.
LEAST_DISTANCE_FROM_NULL = 1e-14


def is_no_proportion(value: Term) -> Term:
    rounded = call("ROUND", value, 15)
    return call("OR", rounded < MIN_PROPORTION, rounded > MAX_PROPORTION)


def p1_out_of_range(reader: CellReader) -> str:
    p1 = call("ROUND", reader.cells["p1"], 9)
    return f"{reader.place('effect')} with {reader.place('p2')} makes P1 = {p1}. P1 must be {PROPORTION_RANGE}."


def check_sizes(reader: CellReader, valid: Expr, allocations: Sequence[Allocation]) -> None:
    """Check the groups' sizes, and add the range of the search as `low` and `high`.

    Only the given `allocations` can occur.
    """
    checks, cells = reader.checks, reader.cells
    number: Term = cells["number"]
    least: Term = cells["least"]

    def add(label: str, content: Callable[[Allocation], Term]) -> Reference:
        chosen = by_allocation(cells["allocation"], lambda one: content(one) if one in allocations else 0)
        return checks.add(label, call("IF", valid, chosen, ""))

    ranges: dict[Allocation, Term] = {one: Split(one, number, least).size_range() for one in allocations}
    for one in allocations:
        chosen = call("IF", valid, cells["allocation"].equals(SPLITS.index(one) + 1), False)
        checks.spread(ranges[one], lambda _, chosen=chosen: chosen, lambda _, one=one: f"Range of sizes: {one.key}")  # type: ignore[misc]
    cells["low"] = low = add("First size allowed", lambda one: ranges[one][0])
    cells["high"] = high = add("Last size allowed", lambda one: ranges[one][1])
    size = call("IF", cells["solving"], low, cells["size"])
    n1, n2 = (
        add("First N1", lambda one: one.split(size, number)[0]),
        add("First N2", lambda one: one.split(size, number)[1]),
    )
    change = call("IF", cells["sizes_named"].equals(""), "", text(f" Change {cells['sizes_named']}."))
    is_outside = call(
        "OR", call("MIN", n1, n2) < least, call("MAX", n1, n2) > MAX_SIZE, call("AND", cells["solving"], low > high)
    )
    reader.check(
        "Group sizes", (is_outside, f"Each group must be from {least} to {MAX_SIZE:,}.{change}"), only_if=valid
    )
