"""A trialist's words for a test: power, alpha and its sides, direction, and the formulas for power."""

from collections.abc import Mapping
from dataclasses import dataclass

from .._numbers import as_typed
from ..errors import InputError, mention
from ..intervals import formula_power
from ..intervals.formula_power import Formula
from ..intervals.limits import LOWER, TWO_SIDED, UPPER
from ..intervals.measures import Measure
from ..typed import quantities
from ..typed.choices import Choice, Option
from . import unknowns
from .adjustments import PILOT
from .declaration import Pace, Setting
from .targets import LIMIT, NONINFERIORITY, TARGETS, TESTS_GROUP, Target
from .unknowns import Unknown

Series = dict[str, tuple[float, ...]]

HIGHER_IS_BETTER, LOWER_IS_BETTER = "higher", "lower"
# The end of the interval that must clear the limit.
END_THAT_CLEARS = {HIGHER_IS_BETTER: LOWER, LOWER_IS_BETTER: UPPER}
DIRECTIONS = Choice(
    Option(HIGHER_IS_BETTER, "Higher", ("higher is better", "high", "greater")),
    Option(LOWER_IS_BETTER, "Lower", ("lower is better", "low", "less")),
)


def _solves_for_effect(given: Mapping[str, object]) -> bool:
    return unknowns.named_in(given) is unknowns.EFFECT


def _is_settled_without_power(given: Mapping[str, object]) -> bool:
    sizes = [name for name in ("n1", "n2", "r", "percent1") if name in given]
    solve_for = unknowns.named_in(given)
    is_settled = solve_for.sizes_are_given if solve_for else "n" in given or len(sizes) > 1
    return "assurance" in given or (is_settled and not _solves_for_effect(given))


POWER = Setting(
    "power",
    "Power",
    TESTS_GROUP,
    "The wanted power, as 0.8 or 80%. With no target, the test is of superiority.",
    quantities.POWER,
    ("target power",),
    stands_for="assurance",
    pace=Pace.CHANCE,
    added_in="0.3",
    is_superfluous=_is_settled_without_power,
)
ALPHA = Setting(
    "alpha",
    "Alpha",
    TESTS_GROUP,
    "The test's level, in place of confidence. Without alpha_sides it has the interval's sides, but is one-sided for"
    " noninferiority and equivalence.",
    quantities.ALPHA,
    ("significance level",),
    stands_for="confidence",
    pace=Pace.LEVEL,
    added_in="0.3",
    is_superfluous=lambda given: "confidence" in given or unknowns.named_in(given) is unknowns.CONFIDENCE,
)
DIRECTION = Setting(
    "direction",
    "Direction",
    TESTS_GROUP,
    "Which values of the measure are better: higher (a cure) or lower (a harm). For noninferiority, or the effect.",
    DIRECTIONS,
    ("better",),
    other_flags=("--better",),
    added_in="0.3",
    is_superfluous=lambda given: NONINFERIORITY.name not in given and not _solves_for_effect(given),
)


ONE_SIDED = "one-sided"
SIDES = Choice(
    Option(TWO_SIDED, "Two-Sided", ("2-sided", "two-tailed", "2")),
    Option(ONE_SIDED, "One-Sided", ("1-sided", "one-tailed", "1")),
)
ALPHA_SIDES = Setting(
    "alpha_sides",
    "Sides of Alpha",
    TESTS_GROUP,
    "two-sided or one-sided: the sides that alpha then has, whatever the test. Two-sided 5% is one-sided 2.5%.",
    SIDES,
    added_in="0.4",
    is_superfluous=lambda given: "alpha" not in given,
)


@dataclass(frozen=True, eq=False)
class Approximation:
    option: Option
    formula: Formula

    @property
    def key(self) -> str:
        return self.option.key


POOLED = Approximation(Option("pooled", "Pooled", ("chi-square", "Farrington-Manning")), formula_power.pooled)
UNPOOLED = Approximation(Option("unpooled", "Unpooled", ("Wald", "Blackwelder")), formula_power.unpooled)
CORRECTED = Approximation(
    Option("corrected", "Corrected", ("continuity-corrected", "Casagrande-Pike-Smith")), formula_power.corrected
)
APPROXIMATIONS = {one.key: one for one in (POOLED, UNPOOLED, CORRECTED)}
FORMULAS = Choice(*(one.option for one in APPROXIMATIONS.values()))
APPROXIMATION = Setting(
    "approximation",
    "Approximation",
    TESTS_GROUP,
    "Plan a test by a formula, as most calculators do: pooled, unpooled or corrected. Left out, power is exact.",
    FORMULAS,
    added_in="0.4",
    is_superfluous=lambda given: _is_about_precision(given),
)


def _is_about_precision(given: Mapping[str, object]) -> bool:
    targets = [target for name, target in TARGETS.items() if name in given]
    if targets:
        return not targets[0].is_test
    asks_for_power = unknowns.named_in(given) is unknowns.POWER
    return not (asks_for_power or "power" in given or "assurance" in given)


def read_approximation(values: Mapping[str, object], target: Target | None, solve_for: Unknown) -> Approximation | None:
    """Read the formula for power, and refuse it wherever there is no power for it to give."""
    if APPROXIMATION.name not in values:
        return None
    approximation = APPROXIMATIONS[FORMULAS.read(APPROXIMATION.name, values[APPROXIMATION.name])]
    if not target:
        why = f"there is no test here. For the power of these sizes, give {mention('solve_for')} power"
    elif not target.is_test:
        why = f"a target of {target.name} is no test. Leave it out"
    elif PILOT.is_in(values):
        why = "it cannot allow for a pilot's uncertainty. Leave out one or the other"
    elif solve_for is unknowns.CONFIDENCE:
        why = "solving for confidence takes no power. Leave it out"
    elif solve_for is unknowns.SIZE and not values.keys() & {"power", "assurance"}:
        why = "no power is given. Give one, such as power 0.8"
    else:
        return approximation
    raise InputError(f"approximation is a formula for a test's power, and {why}.", APPROXIMATION.name)


def sides_of_alpha(values: Mapping[str, object], target: Target | None, interval: str) -> str:
    if ALPHA_SIDES.name not in values:
        return ONE_SIDED if interval != TWO_SIDED or (target and target.has_one_sided_alpha) else TWO_SIDED
    if "alpha" not in values:
        raise InputError("alpha_sides needs alpha. Give it, such as alpha 0.05, or leave both out.", ALPHA_SIDES.name)
    raw = values[ALPHA_SIDES.name]
    return SIDES.read(ALPHA_SIDES.name, f"{raw:g}" if isinstance(raw, int | float) else raw)


def read_direction(
    values: Mapping[str, object], target: Target | None, interval: str, solve_for: Unknown
) -> str | None:
    """Read the better direction. It is None unless the target is one value to clear, which is all that it bears on."""
    direction = DIRECTIONS.read("direction", values["direction"]) if "direction" in values else None
    if direction is None and (target is NONINFERIORITY or solve_for is unknowns.EFFECT):
        asked = mention(NONINFERIORITY.name) if target is NONINFERIORITY else f"{mention('solve_for')} effect"
        raise InputError(
            f"direction is required with {asked}: higher if larger values favour group 1, as with a cure, or lower if "
            "smaller ones do, as with a harm.",
            "direction",
        )
    if direction is None or target not in (LIMIT, NONINFERIORITY):
        return None
    if interval not in (TWO_SIDED, end := END_THAT_CLEARS[direction]):
        raise InputError(
            f"direction: with {direction}, it is the {end} limit that must clear the margin, but "
            f"{mention('interval')} is {interval}. Change one.",
            "direction",
        )
    return direction


def confidence_for(alpha: float, sides: str, interval: str) -> float:
    """Give the level of the interval that makes a test at this alpha."""
    tail = as_typed(alpha) / (2 if sides == TWO_SIDED else 1)
    return float(1 - tail * (2 if interval == TWO_SIDED else 1))


def as_assurance_and_confidence(
    given: Series, measure: Measure, target: Target | None, interval: str, sides: str
) -> Series:
    """Power as assurance, alpha as confidence, and a test of superiority as a limit at no effect."""
    series = dict(given)
    if "power" in series:
        series["assurance"] = series.pop("power")
    if "alpha" in series:
        series["confidence"] = tuple(confidence_for(alpha, sides, interval) for alpha in series.pop("alpha"))
    if target is LIMIT:
        series.setdefault(LIMIT.name, (float(measure.no_effect),))
    return series
