"""How many digits each figure of a table gets."""

from collections.abc import Sequence

from ..planning.results import Result
from ..study.declaration import Column, Kind
from ..wording.digits import NEARLY_CERTAIN, percent_not_flattered, rounded
from .columns import CHANCES, decimals_in
from .parts import Digits

_MOST_PLACES = 6


def digits_of_column(column: Column, results: Sequence[Result]) -> Digits:
    return Digits(0) if column.kind is Kind.COUNT else Digits(decimals_in(column, results), column.as_percent)


def digits_of_cell(column: Column, result: Result, usual: Digits) -> Digits:
    """Give a chance more decimals than its column's `usual` ones, where those would round it up too far."""
    chance = result.row.get(column.key) if column.key in CHANCES and column.kind is Kind.COMPUTED else None
    if chance is None or usual.decimals is None:
        return usual
    if chance > NEARLY_CERTAIN:
        return usual._replace(is_nearly_certain=chance < 1)
    wanted = result.scenario.given.get("assurance", 0)
    places = max(usual.decimals - 2, 0) if usual.as_percent else usual.decimals - 2
    while places < _MOST_PLACES and percent_not_flattered(chance, wanted, places) != rounded(100 * chance, places):
        places += 1
    return usual._replace(decimals=places + 2)
