"""The sizes to give when those that were given are all that can be enrolled, and some will drop out."""

import math

from .._numbers import as_fraction
from ..typed.caps import MIN_SIZE
from .enrolment import enrolment
from .scenarios import Scenario


def sizes_to_enrol_no_more(scenario: Scenario, total: int) -> dict[str, int]:
    """Scale down each size that was given, by its name, until at most `total` are enrolled. Empty if none will do."""
    allocation, kept = scenario.study.allocation, 1 - as_fraction(scenario.dropout)
    sizes = {name: math.floor(int(scenario.given[name]) * kept) for name in ("n1", "n2", "n") if name in scenario.given}
    number = sizes.get(allocation.number.name, scenario.allocation_number) if allocation.number else None
    # Rounding each group up can take the enrolment a subject or two over.
    while min(groups := allocation.split(sizes[allocation.size.name], number)) >= MIN_SIZE:
        if sum(enrolment(int(size), scenario.dropout) for size in groups) <= total:
            return sizes
        sizes[allocation.size.name] -= 1
    return {}
