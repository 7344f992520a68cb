"""Checking observed counts, and the methods that are asked of them."""

import numpy as np

from ..errors import InputError
from ..intervals.counts import Counts, Floats, Pairs, Strata
from ..intervals.designs import PAIRED, Design
from ..intervals.measures import BASE_MEASURES, Measure
from ..intervals.methods import Method
from ..typed import choices
from ..typed.caps import MAX_SIZE
from ..typed.quantities import CONFIDENCE, Quantity
from ..typed.text import folded, is_blank
from .checked_study import check_confidence
from .study_types import StudyType
from .targets import LIMIT

# Fractional events are allowed, as in a plan or a weighted table.
EVENTS = Quantity(0, MAX_SIZE, "from 0 to the size of its group", is_count=True)
# Non-events, and the frequency of a row.
SUBJECTS = Quantity(0, MAX_SIZE, "a number of subjects from 0 to 1,000,000,000", is_count=True)
GROUP = Quantity(1, MAX_SIZE, "a whole number from 1 to 1,000,000,000", whole=True, is_count=True)
# A stratum may lack a group, and is then left out.
STRATUM_GROUP = Quantity(0, MAX_SIZE, "a whole number from 0 to 1,000,000,000", whole=True, is_count=True)
PAIRS = Quantity(0, MAX_SIZE, "a number of pairs from 0 to 1,000,000,000", is_count=True)
NO_PAIRS = "all four counts are 0, so there are no pairs."
NO_STRATUM = "no stratum has subjects in both groups."


def read_measures(study_type: StudyType, raw: str | None) -> tuple[Measure, ...]:
    """Read one measure. With none, or `all`, give those of the three that this type of study can estimate."""
    if raw is None or folded(raw) == "all":
        return tuple(filter(study_type.can_estimate, BASE_MEASURES))
    return (study_type.measure(choices.read_measure(raw)),)


def read_design_methods(design: Design, measure: Measure, raw: object) -> tuple[Method, ...]:
    return choices.read_methods(design.measure(measure), design.default_method(measure) if is_blank(raw) else raw)


def read_null(measure: Measure, raw: object) -> float | None:
    """Read the value that a p-value tests, which has the range of a plan's limit. None stands for no effect."""
    return None if is_blank(raw) else LIMIT.setting.quantity(measure).read_one("null", raw)


def read_array(name: str, quantity: Quantity, raw: object) -> Floats:
    """Numeric arrays are checked in bulk; anything else goes through the reader value by value."""
    values = raw if isinstance(raw, np.ndarray) else np.asarray(raw, dtype=object)
    if values.dtype.kind in "iuf":
        values = values.astype(float)
        fine = (values >= quantity.low) & (values <= quantity.high)
        if quantity.whole:
            fine &= values == np.floor(values)
        if fine.all():
            return values
    return np.array([quantity.read_one(name, item) for item in values.ravel()], dtype=float).reshape(values.shape)


def broadcast_together(arrays: dict[str, Floats]) -> tuple[Floats, ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"these shapes do not broadcast together: {shapes}.") from None


def read_levels(confidence: object, interval: str) -> Floats:
    levels = read_array("confidence", CONFIDENCE, confidence)
    check_confidence(float(levels.min(initial=1)), interval)
    return levels


def _groups(x1: object, n1: object, x2: object, n2: object, size: Quantity) -> dict[str, Floats]:
    given = (("x1", EVENTS, x1), ("n1", size, n1), ("x2", EVENTS, x2), ("n2", size, n2))
    return {name: read_array(name, quantity, raw) for name, quantity, raw in given}


def _check_events(x1: Floats, n1: Floats, x2: Floats, n2: Floats) -> None:
    for group, events, size in (("1", x1, n1), ("2", x2, n2)):
        if (over := events > size).any():
            raise InputError(
                f"x{group}: got {events[over][0]:.15g}. It must be from 0 to n{group}, which is {size[over][0]:.15g}.",
                f"x{group}",
            )


def read_observed(
    x1: object, n1: object, x2: object, n2: object, confidence: object, interval: str
) -> tuple[Counts, Floats]:
    """The counts and confidence levels, broadcast to one shape."""
    *numbers, levels = broadcast_together(
        _groups(x1, n1, x2, n2, GROUP) | {"confidence": read_levels(confidence, interval)}
    )
    _check_events(*numbers)
    return Counts.of(*numbers), levels


def read_strata(
    x1: object, n1: object, x2: object, n2: object, confidence: object, interval: str
) -> tuple[Strata, Floats]:
    """The strata run along the counts' last axis, which the levels lack."""
    groups = _groups(x1, n1, x2, n2, STRATUM_GROUP)
    *numbers, levels = broadcast_together(groups | {"confidence": read_levels(confidence, interval)[..., None]})
    _check_events(*numbers)
    strata = Strata.of(*numbers)
    if (empty := ~strata.have_both_groups.any(axis=-1)).any():
        where = f"in the table at {np.argwhere(empty)[0].tolist()}, " if empty.ndim else ""
        raise InputError(where + NO_STRATUM)
    return strata, levels[..., 0]


def read_pairs(
    n11: object, n10: object, n01: object, n00: object, confidence: object, interval: str
) -> tuple[Pairs, Floats]:
    cells = {name: read_array(name, PAIRS, raw) for name, raw in zip(PAIRED.counts, (n11, n10, n01, n00))}
    *numbers, levels = broadcast_together(cells | {"confidence": read_levels(confidence, interval)})
    pairs = Pairs(*numbers)
    if (pairs.n == 0).any():
        raise InputError(NO_PAIRS)
    return pairs, levels
