"""Labelled values, and the dropdowns that decide which cells of a Design sheet count."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from ..errors import InputError, mention
from ..intervals.methods import DEFAULT_METHOD, METHODS
from ..typed.choices import read_measure, read_methods
from ..typed.text import folded, is_blank, listed, shown
from . import unknowns
from .allocations import ALLOCATION, ALLOCATIONS, SIZE_NAMES, SPLIT_A_TOTAL
from .manual_labels import MANUAL_LABELS, VALUE_CLAIMS, Claims
from .near_names import setting_named
from .settings import BY_NAME, INPUT_TYPE
from .study_types import read_study_type

_DROPDOWNS = ("solve_for", "allocation", "input_type")


class DesignValues(dict[str, object]):
    """The values of a Design sheet, grey cells included."""


class Labelled(NamedTuple):
    """A value whose label says more than which setting it is."""

    value: object
    label: str


def unlabelled(value: object) -> object:
    return value.value if isinstance(value, Labelled) else value


def under_label(label: object, value: object) -> object:
    known = MANUAL_LABELS.get(folded(str(label)))
    return Labelled(value, str(label)) if known and known.claims else value


def by_name(pairs: Iterable[tuple[object, object]]) -> dict[str, object]:
    """Values under their settings' own names, without the blank ones."""
    values: dict[str, object] = {}
    for label, value in pairs:
        if is_blank(value):
            continue
        name = setting_named(label).name
        if name in values:
            raise InputError(f"{name} is given twice. Keep one.", name)
        values[name] = under_label(label, value)
    return values


def claims_in(values: Mapping[str, object]) -> Iterator[tuple[str, str, Claims]]:
    """Find the settings whose label or value implies others. Give each one's name, those words, and what they imply."""
    for name, value in values.items():
        if isinstance(value, Labelled):
            yield name, value.label, MANUAL_LABELS[folded(value.label)].claims
        elif BY_NAME[name].picks_inputs and (claims := VALUE_CLAIMS.get(folded(str(value)))):
            yield name, str(value), claims


def check_claim(name: str, words: str, about: str, agreeing: tuple[str, ...], actual: str) -> None:
    if actual not in agreeing:
        raise InputError(
            f"{name}: {shown(words)} goes with {about} {listed(agreeing)}, but {about} is {actual}. Change one.", name
        )


def is_design_sheet(names: Collection[str]) -> bool:
    """Say whether these rows are a Design sheet's. It has every allocation's number, so some do not count."""
    return all(name in names for name in (*_DROPDOWNS, "effect", "p1", "n1", "n2", "n", "r", "percent1"))


def applicable(given: Mapping[str, object]) -> dict[str, object]:
    """A Design sheet's values, less the Group Allocation and Input Type dropdowns and the cells that are grey."""
    values = dict(given)
    if has_another_measures_method(values):
        del values["method"]
    if "input_type" in values:
        chosen = INPUT_TYPE.read("input_type", values.pop("input_type"))
        values.pop("p1" if chosen == "effect" else "effect", None)
        if unknowns.named_in(values) is not unknowns.EFFECT:
            require(values, [chosen], f"{dropdown('input_type')} is '{INPUT_TYPE.labels[chosen]}'")
    if "allocation" in values:
        allocation = ALLOCATIONS[ALLOCATION.read("allocation", values.pop("allocation"))]
        reason = f"{dropdown('allocation')} is '{allocation.option.label}'"
        require(values, ["solve_for"], reason)
        solve_for = unknowns.read_unknown(values["solve_for"])
        inputs = allocation.inputs(solve_for.sizes_are_given)
        if inputs is None:
            fault = "leaves no size to solve for" if solve_for is unknowns.SIZE else "solves for the sizes"
            raise InputError(f"{reason}, which {fault}. Change it or {dropdown('solve_for')}.", "allocation")
        if solve_for.sizes_are_given and allocation in SPLIT_A_TOTAL and "n1" not in values:
            if "n" not in values:
                raise InputError(f"n1 or {mention('n')} is required when {reason}.", "n1")
            inputs = ("n", *inputs[1:])
        require(values, inputs, reason)
        for name in {*SIZE_NAMES, *solve_for.unread} - set(inputs):
            values.pop(name, None)
    return values


def has_another_measures_method(values: Mapping[str, object]) -> bool:
    """Say whether the method was picked from the list of a measure that has since been changed."""
    try:
        measure = read_study_type(values.get("study_type")).measure(read_measure(values.get("measure")))
    except InputError:
        return False
    try:
        read_methods(measure, values.get("method", DEFAULT_METHOD))
    except InputError:
        return any(values["method"] == method.name_and_label for method in METHODS)
    return False


def dropdown(name: str) -> str:
    """Mention a setting by its label, in a message about a Design sheet."""
    return mention(name, BY_NAME[name].label)


def require(values: Collection[str], names: Iterable[str], reason: str) -> None:
    for name in names:
        if name not in values:
            raise InputError(f"{name} is required when {reason}.", name)
