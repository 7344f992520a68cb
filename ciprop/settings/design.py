"""Labelled values, and the dropdowns that decide which cells of a Design sheet count."""

from collections.abc import Iterable, Mapping

from ..errors import InputError
from . import choices
from .table import ALLOCATION, BOTH, EQUAL, FIXED_N1, FIXED_N2, INPUT_TYPE, PERCENT, RATIO, setting_named
from .text import is_blank

SIZE_SETTINGS = ("n1", "n2", "n", "r", "percent1")
# The cells that each allocation reads: when solving for size, and when sizes are given.
ALLOCATION_INPUTS: dict[str, tuple[tuple[str, ...] | None, tuple[str, ...]]] = {
    EQUAL: ((), ("n1",)),
    FIXED_N1: (("n1",), ("n1", "n2")),
    FIXED_N2: (("n2",), ("n1", "n2")),
    BOTH: (None, ("n1", "n2")),
    RATIO: (("r",), ("n1", "r")),
    PERCENT: (("percent1",), ("n", "percent1")),
}
# What a Design sheet leaves unread, by what it solves for.
UNREAD = {choices.SIZE: (), choices.WIDTH: ("assurance",), choices.CONFIDENCE: ("assurance", "confidence")}


def by_name(pairs: Iterable[tuple[object, object]]) -> dict[str, object]:
    """Values under their settings' own names, without the blank ones."""
    values: dict[str, object] = {}
    for label, value in pairs:
        if is_blank(value):
            continue
        name = setting_named(label).name
        if name in values:
            raise InputError(f"{name} is given twice. Keep one.", name)
        values[name] = value
    return values


def applicable(given: Mapping[str, object]) -> dict[str, object]:
    """Drop what the Group Allocation, Input Type and Solve For dropdowns rule out, and the first two."""
    values = dict(given)
    if "input_type" in values:
        chosen = INPUT_TYPE.read("input_type", values.pop("input_type"))
        values.pop("p1" if chosen == "effect" else "effect", None)
        _require(values, [chosen], f"Input Type is '{INPUT_TYPE.labels[chosen]}'")
    if "allocation" in values:
        allocation = ALLOCATION.read("allocation", values.pop("allocation"))
        reason = f"Group Allocation is '{ALLOCATION.labels[allocation]}'"
        _require(values, ["solve_for"], reason)
        solve_for = choices.SOLVE_FOR.read("solve_for", values["solve_for"])
        inputs = ALLOCATION_INPUTS[allocation][solve_for != choices.SIZE]
        if inputs is None:
            raise InputError(f"{reason}, which leaves no size to solve for. Change it or Solve For.", "allocation")
        _require(values, inputs, reason)
        for name in {*SIZE_SETTINGS, *UNREAD[solve_for]} - set(inputs):
            values.pop(name, None)
    return values


def _require(values: Mapping[str, object], names: Iterable[str], reason: str) -> None:
    for name in names:
        if name not in values:
            raise InputError(f"{name} is required when {reason}.", name)
