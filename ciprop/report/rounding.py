"""How many digits each column of a table gets."""

from collections.abc import Sequence

from ..planning.results import Result
from ..study.declaration import Column, Kind
from ..wording.digits import NEARLY_CERTAIN, percent_not_flattered, rounded
from .columns import CHANCES, decimals_in
from .parts import Digits

_MOST_PLACES = 6


def digits_of(column: Column, results: Sequence[Result]) -> Digits | None:
    """Give the digits of a whole column, or None if it holds words."""
    if column.kind in (Kind.TEXT, Kind.CARRIED):
        return None
    if column.kind is Kind.COUNT:
        return Digits(0)
    decimals = decimals_in(column, results)
    if column.key not in CHANCES or column.kind is not Kind.COMPUTED or decimals is None:
        return Digits(decimals, column.as_percent)
    chances = [
        (chance, result.scenario.given.get("assurance", 0))
        for result in results
        if (chance := result.row.get(column.key)) is not None
    ]
    # A chance must not be rounded up to a value that it misses.
    places = decimals - 2
    for chance, wanted in (one for one in chances if one[0] <= NEARLY_CERTAIN):
        while places < _MOST_PLACES and percent_not_flattered(chance, wanted, places) != rounded(100 * chance, places):
            places += 1
    return Digits(places + 2, column.as_percent, is_chance=any(chance > NEARLY_CERTAIN for chance, _ in chances))
