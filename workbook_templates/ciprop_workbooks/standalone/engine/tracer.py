"""The methods' own functions, run on expressions, and laid out as cells."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import Any, NamedTuple

from ciprop.intervals.counts import Counts
from ciprop.intervals.measures import Measure
from ciprop.intervals.methods import Method, methods_of

from .expression import HUGE, SETTLED_STEP, Expr, Pair, Root, Term, apply, call, choose, safeguarded_newton
from .grid import Grid, Reference, walk

# Two methods share their cells if that takes hardly more than the smaller needs alone: this many times, plus a few.
_SHARED_GROWTH, _SHARED_EXTRA = 1.15, 6


class Limits(NamedTuple):
    lower: Reference
    upper: Reference
    settled: Reference  # whether every Newton iteration has converged


def offered(measure: Measure) -> list[Method]:
    return [method for method in methods_of(measure) if method.in_formulas]


def _traced(method: Method, counts: Counts, z: Term) -> tuple[Term, Term]:
    if method.one_minus:
        lower, upper = _traced(method.one_minus, counts, z)
        return 1 - upper, 1 - lower
    upper = method.measure.mirror(method.lower(counts.swapped(), z)) if method.mirrored else method.lower(counts, -z)
    return method.lower(counts, z), upper


@contextmanager
def names_noted(names: dict[Expr, str]) -> Iterator[None]:
    """Labels each value with the function and variable that held it, so that the sheet reads beside the source."""

    def on_return(frame: FrameType, event: str, result: Any) -> None:
        if event == "return" and frame.f_globals["__name__"].startswith("ciprop.intervals"):
            function = frame.f_code.co_qualname.removesuffix(".<locals>.<genexpr>").rpartition(".")[2]
            results = result if isinstance(result, tuple) else (result,)
            for name, value in [*frame.f_locals.items(), *(("result", one) for one in results)]:
                for part in value.parts if isinstance(value, Pair) else [value]:
                    if isinstance(part, Expr):
                        names.setdefault(part, f"{function}: {name}".replace("_", " ").strip())

    previous = sys.getprofile()
    sys.setprofile(on_return)
    try:
        yield
    finally:
        # cProfile's own hook cannot be put back from Python.
        sys.setprofile(previous if callable(previous) else None)


def _merged(first: Sequence[Term], second: Sequence[Term], is_second: Expr, names: dict[Expr, str]) -> tuple[Term, ...]:
    """Join two methods' expressions into one set, which chooses between them only where they differ."""
    done: dict[tuple[int, int], Term] = {}

    def merge(one: Term, other: Term) -> Term:
        both = isinstance(one, Expr) and isinstance(other, Expr)
        if one is other or (not isinstance(one, Expr) and not isinstance(other, Expr) and one == other):
            return one
        if (key := (id(one), id(other))) not in done:
            alike = both and (one.op, len(one.args)) == (other.op, len(other.args))
            if alike and not isinstance(one, Reference):
                done[key] = type(one)(one.op, *map(merge, one.args, other.args))
            else:
                done[key] = apply("IF", is_second, other, one)
            names.setdefault(done[key], names.get(one, "") if isinstance(one, Expr) else "")
        return done[key]

    return tuple(map(merge, first, second))


def _size(roots: Sequence[Term]) -> int:
    return sum(1 for _ in walk(roots))


class Part(NamedTuple):
    """Traced expressions, by their labels, that are worked out only in the rows where they are wanted."""

    section: str
    is_wanted: Term
    outputs: dict[str, Term]


def lay_out(grid: Grid, parts: Sequence[Part], names: Mapping[Expr, str], live: Expr) -> list[list[Term]]:
    """Give each part its cells, and return those of its outputs, followed by the size of its last Newton step."""
    users = Counter(node for part in parts for node in walk(part.outputs.values()))
    laid_out = []
    for part in parts:
        grid.section, roots = part.section, list(part.outputs.values())
        chosen = grid.add("In use", call("IF", live, part.is_wanted, False))
        grid.spread(
            roots,
            needed=lambda node, chosen=chosen: live if users[node] > 1 else chosen,  # type: ignore[misc]
            label=lambda node: names.get(node) or "intermediate",
        )
        cells: list[Term] = [grid.add(label, call("IF", chosen, root, "")) for label, root in part.outputs.items()]
        steps = [call("ABS", node.last_step) for node in walk(roots) if isinstance(node, Root)]
        laid_out.append(
            [*cells, grid.add("Last Newton step", call("IF", chosen, call("MAX", 0, *steps), "")) if steps else 0]
        )
    return laid_out


def add_limits(grid: Grid, methods: Sequence[Method], method: Expr, counts: Counts, z: Expr, live: Expr) -> Limits:
    """Add the columns that work out the limits by the method that each row counts to, from 1.

    Score methods that differ only in a constant or two share their cells.
    """
    names: dict[Expr, str] = {}
    families: list[tuple[list[int], tuple[Term, ...]]] = []
    for number, one in enumerate(methods, 1):
        with names_noted(names):
            ends = _traced(one, counts, z)
        for at, (members, shared) in enumerate(families):
            merged = _merged(shared, ends, method.equals(number), names)
            if _size(merged) < _SHARED_GROWTH * min(_size(shared), _size(ends)) + _SHARED_EXTRA:
                families[at] = [*members, number], merged
                break
        else:
            families.append(([number], ends))

    parts = [
        Part(
            "Limits by " + ", ".join(methods[number - 1].key for number in members),
            call("OR", *map(method.equals, members)),
            dict(zip(("Lower limit", "Upper limit"), ends)),
        )
        for members, ends in families
    ]
    outputs = {
        number: cells for (members, _), cells in zip(families, lay_out(grid, parts, names, live)) for number in members
    }
    grid.section = "The chosen method"
    lower, upper, step = (choose(method, [outputs[number][at] for number in sorted(outputs)]) for at in range(3))
    return Limits(
        grid.add("Lower limit", call("IF", live, lower, "")),
        grid.add("Upper limit", call("IF", live, upper, "")),
        grid.add("Converged", call("IF", live, step < SETTLED_STEP, True)),
    )


def allowing_empty_cells(roots: Sequence[Term], names: dict[Expr, str]) -> list[Term]:
    """Make x / 0 give HUGE and log 0 give -HUGE, for the infinities that the solver's methods rely on.

    A plan needs none of this, because its expected counts are never 0.
    """
    at_zero = {"/": HUGE, "LN": -HUGE}
    guarded: dict[Term, Term] = {}
    for node in walk(roots):
        new = type(node)(node.op, *(guarded.get(arg, arg) for arg in node.args))
        can_fail = node.op in at_zero and isinstance(node.args[-1], Expr)
        guarded[node] = call("IFERROR", new, at_zero[node.op]) if can_fail else new
        names.setdefault(guarded[node], names.get(node, ""))
    return [guarded.get(root, root) for root in roots]


def add_each_methods_limits(
    grid: Grid, methods: Sequence[Method], counts: Counts, z: Expr, live: Expr, is_wanted: Callable[[Measure], Term]
) -> dict[Method, Limits]:
    """Work out each method whose measure is wanted, for observed counts."""
    names: dict[Expr, str] = {}
    parts = []
    for method in methods:
        with names_noted(names), safeguarded_newton():
            ends = _traced(method, counts, z)
        outputs = dict(zip(("Lower limit", "Upper limit"), allowing_empty_cells(ends, names)))
        parts.append(Part(f"The {method.measure.noun} by {method.key}", is_wanted(method.measure), outputs))
    laid_out = lay_out(grid, parts, names, live)
    grid.section = "Whether each method has converged"
    found = {}
    for method, part, (lower, upper, step) in zip(methods, parts, laid_out):
        is_settled = call("IF", live, call("IF", part.is_wanted, step < SETTLED_STEP, True), True)
        found[method] = Limits(lower, upper, grid.add(part.section, is_settled))
    return found
