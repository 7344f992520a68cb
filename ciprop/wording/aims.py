"""What each target asks of an interval."""

from collections.abc import Callable

from .._numbers import percent, plain
from ..intervals.limits import LOWER, TWO_SIDED, UPPER
from ..study import targets
from ..study.targets import Aim, Target, margins


def _distance(aim: Aim) -> str:
    return f"{plain(100 * aim.value)} percentage points" if aim.measure.one_minus else plain(aim.value)


def _width_phrase(aim: Aim) -> str:
    return f"is no wider than {_distance(aim)}" if aim.interval == TWO_SIDED else _one_sided_distance(aim)


def _half_width_phrase(aim: Aim) -> str:
    if aim.interval == TWO_SIDED:
        return f"has a half-width (margin of error) of at most {_distance(aim)}"
    return _one_sided_distance(aim)


def _one_sided_distance(aim: Aim) -> str:
    return f"lies no more than {_distance(aim)} {'below' if aim.interval == LOWER else 'above'} the estimate"


def _relative_phrase(aim: Aim) -> str:
    share = percent(aim.value, 6)
    if aim.interval == UPPER:
        return f"is at most the estimate divided by {plain(1 - aim.value)} (a relative precision of {share})"
    verb = "has a lower limit" if aim.interval == TWO_SIDED else "lies"
    return f"{verb} no more than {share} below the estimate (relative precision)"


def _limit_phrase(aim: Aim) -> str:
    end, bound = ("a lower", "at least") if aim.value < aim.effect else ("an upper", "at most")
    return (
        f"has {end} limit of {bound} {aim.measure.shown(aim.value)}"
        if aim.interval == TWO_SIDED
        else f"is {bound} {aim.measure.shown(aim.value)}"
    )


# Each completes "an interval that ...".
PHRASES: dict[Target, Callable[[Aim], str]] = {
    targets.WIDTH: _width_phrase,
    targets.HALF_WIDTH: _half_width_phrase,
    targets.RELATIVE_PRECISION: _relative_phrase,
    targets.FOLD: lambda aim: f"has an upper limit at most {plain(aim.value)} times its lower limit",
    targets.LIMIT: _limit_phrase,
    targets.EQUIVALENCE: lambda aim: f"lies wholly between the equivalence margins {margins(aim)}",
}
