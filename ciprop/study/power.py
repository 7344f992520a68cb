"""A trialist's words for a test: power, alpha and direction. The first two stand for older settings."""

from collections.abc import Mapping

from .._numbers import as_typed
from ..errors import InputError
from ..intervals.limits import LOWER, TWO_SIDED, UPPER
from ..intervals.measures import Measure
from ..typed import choices, quantities
from ..typed.choices import Choice, Option
from .declaration import Setting
from .targets import LIMIT, NONINFERIORITY, TESTS_GROUP, Target

Series = dict[str, tuple[float, ...]]

HIGHER_IS_BETTER, LOWER_IS_BETTER = "higher", "lower"
# The end of the interval that must clear the limit.
END_THAT_CLEARS = {HIGHER_IS_BETTER: LOWER, LOWER_IS_BETTER: UPPER}
_DIRECTIONS = Choice(
    Option(HIGHER_IS_BETTER, "Higher", ("higher is better", "high", "greater")),
    Option(LOWER_IS_BETTER, "Lower", ("lower is better", "low", "less")),
)


def _solves_for_effect(given: Mapping[str, object]) -> bool:
    return choices.SOLVE_FOR.key_of(given.get("solve_for")) == choices.EFFECT


def _leaves_no_room_for_power(given: Mapping[str, object]) -> bool:
    sizes = [name for name in ("n1", "n2", "r", "percent1") if name in given]
    solve_for = choices.SOLVE_FOR.key_of(given.get("solve_for"))
    is_settled = solve_for != choices.SIZE if solve_for else "n" in given or len(sizes) > 1
    return "assurance" in given or (is_settled and not _solves_for_effect(given))


POWER = Setting(
    "power",
    "Power",
    TESTS_GROUP,
    "The wanted power, as 0.8 or 80%: another name for assurance. With no target, the test is of superiority.",
    quantities.POWER,
    ("target power",),
    stands_for="assurance",
    added_in="0.3",
    is_superfluous=_leaves_no_room_for_power,
)
ALPHA = Setting(
    "alpha",
    "Alpha",
    TESTS_GROUP,
    "The test's level, in place of confidence. It has the interval's sides, but is one-sided for noninferiority"
    " and equivalence.",
    quantities.ALPHA,
    ("significance level",),
    stands_for="confidence",
    added_in="0.3",
    is_superfluous=lambda given: (
        "confidence" in given or choices.SOLVE_FOR.key_of(given.get("solve_for")) == choices.CONFIDENCE
    ),
)
DIRECTION = Setting(
    "direction",
    "Direction",
    TESTS_GROUP,
    "Which values of the measure are better: higher (a cure) or lower (a harm). For noninferiority, or the effect.",
    _DIRECTIONS,
    ("better",),
    other_flags=("--better",),
    added_in="0.3",
    is_superfluous=lambda given: NONINFERIORITY.name not in given and not _solves_for_effect(given),
)


def read_direction(values: Mapping[str, object], target: Target | None, interval: str, solve_for: str) -> str | None:
    """None unless the target is one value to clear, which is all that a direction bears on."""
    direction = _DIRECTIONS.read("direction", values["direction"]) if "direction" in values else None
    if direction is None and (target is NONINFERIORITY or solve_for == choices.EFFECT):
        asked = "noninferiority" if target is NONINFERIORITY else "solve_for effect"
        raise InputError(
            f"direction is required with {asked}: higher if larger values favour group 1, as with a cure, or lower if "
            "smaller ones do, as with a harm.",
            "direction",
        )
    if direction is None or target not in (LIMIT, NONINFERIORITY):
        return None
    if interval not in (TWO_SIDED, end := END_THAT_CLEARS[direction]):
        raise InputError(
            f"direction: with {direction}, it is the {end} limit that must clear the margin, but interval is "
            f"{interval}. Change one.",
            "direction",
        )
    return direction


def in_older_terms(given: Series, measure: Measure, target: Target | None, interval: str) -> Series:
    """Power as assurance, alpha as confidence, and a test of superiority as a limit at no effect."""
    series = dict(given)
    if "power" in series:
        series["assurance"] = series.pop("power")
    if "alpha" in series:
        tails = 2 if interval == TWO_SIDED and target and target.has_one_sided_alpha else 1
        series["confidence"] = tuple(float(1 - tails * as_typed(alpha)) for alpha in series.pop("alpha"))
    if target is LIMIT:
        series.setdefault(LIMIT.name, (float(measure.no_effect),))
    return series
