"""A study: settings that have been read, and checked against one another."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..errors import ANY_TARGET, InputError, mention
from ..intervals.limits import TWO_SIDED
from ..intervals.measures import Measure
from ..intervals.methods import DEFAULT_METHOD, Method
from ..typed import choices
from ..typed.caps import MAX_SCENARIOS, MAX_TEXT
from ..typed.series import has_decimal_comma
from ..typed.text import listed, shown
from . import unknowns
from .adjustments import ADJUSTMENTS, CLUSTERS, PILOT, Adjustment
from .allocations import ALLOCATION, ALLOCATIONS, SIZE_NAMES, Allocation
from .labelled_values import by_name, check_claim, claims_in, dropdown, require, unlabelled
from .power import (
    Approximation,
    Series,
    as_assurance_and_confidence,
    read_approximation,
    read_direction,
    sides_of_alpha,
)
from .settings import BY_NAME, DEFAULT_CONFIDENCE, INPUT_TYPE, REPEATED_LAST, SERIES_ORDER, SETTINGS
from .study_types import StudyType, read_study_type
from .targets import LIMIT, NONINFERIORITY, TARGETS, Target
from .unknowns import Unknown

SURELY_A_PERCENTAGE = 5
# A total with no percent in group 1 is split equally.
_HALF = 50
_SOLVE_FOR = mention("solve_for")


@dataclass(frozen=True, eq=False)
class Study:
    measure: Measure
    methods: tuple[Method, ...]
    interval: str
    solve_for: Unknown
    allocation: Allocation
    target: Target | None
    adjustments: tuple[Adjustment, ...]
    kind: StudyType
    series: Series  # the numeric settings in SERIES_ORDER, with power as assurance and alpha as confidence
    as_given: Series  # the same, under the names that they were given
    direction: str | None
    alpha_sides: str | None  # if they were stated
    approximation: Approximation | None  # None for exact power
    chosen: dict[str, str]  # the key of each choice that is given and has no field here
    evaluate: bool
    title: str
    doubts: dict[str, str]  # by setting, how a value was read that is allowed but is more often a slip
    carried: dict[str, object] = field(default_factory=dict)  # a table's other columns

    def __len__(self) -> int:
        return len(self.methods) * math.prod(map(len, self.series.values()))

    @property
    def is_test(self) -> bool:
        """Whether the target is a test of a hypothesis, whose assurance is its power."""
        return self.target is not None and self.target.is_test

    @property
    def is_cluster_test(self) -> bool:
        """Whether whole clusters are compared, by a t test. A bare design effect has no clusters."""
        return self.is_test and "cluster_size" in self.series

    @property
    def is_sized_in_clusters(self) -> bool:
        """Whether the answer is the number of clusters with which that test has a wanted power."""
        return self.is_cluster_test and self.solve_for is unknowns.SIZE and "assurance" in self.series

    @property
    def asks_for_power(self) -> bool:
        """Whether a test's power is the question: one that is wanted, or that of given sizes."""
        return self.is_test and (
            "assurance" in self.series or self.solve_for is unknowns.POWER or bool(self.approximation)
        )


def first_varied(study: Study) -> str:
    """The setting to name when one scenario was wanted and the study has several."""
    return next((name for name, values in study.as_given.items() if len(values) > 1), "method")


def read_study(given: Mapping[str, object], decimal_comma: bool = False) -> Study:
    """Check settings from any source. `decimal_comma` says that the source writes 1,5 for 1.5."""
    values = by_name(given.items())
    claims = list(claims_in(values))
    if claims:
        implied = {about: keys[0] for _, _, claim in claims for about, keys in claim.items() if len(keys) == 1}
        values = implied | {name: unlabelled(value) for name, value in values.items()}
    kind = read_study_type(values.get("study_type"))
    measure = kind.measure(choices.read_measure(values.get("measure")))
    interval = choices.INTERVAL.read("interval", values.get("interval", TWO_SIDED))
    for setting in SETTINGS:
        if setting.stands_for:
            one_of(values, (setting.stands_for, setting.name))
    named = unknowns.read_unknown(values["solve_for"]) if "solve_for" in values else None
    target = _target(values, named)
    if target and (refusal := target.refusal(measure, interval)):
        raise InputError(refusal, target.name)
    if [name for name in SIZE_NAMES if name in values] == ["n"] and "allocation" not in values:
        values["percent1"] = _HALF
    if named is not unknowns.CONFIDENCE and "alpha" not in values:
        values.setdefault("confidence", DEFAULT_CONFIDENCE)
    numeric = {name: values[name] for name in SERIES_ORDER if name in values}
    decimal_comma = decimal_comma or any(map(has_decimal_comma, numeric.values()))
    as_given = {name: BY_NAME[name].quantity(measure).read(name, raw, decimal_comma) for name, raw in numeric.items()}
    sides = sides_of_alpha(values, target, interval)
    converted = as_assurance_and_confidence(as_given, measure, target, interval, sides)
    series = {name: converted[name] for name in SERIES_ORDER if name in converted}
    methods = choices.read_methods(measure, values.get("method", DEFAULT_METHOD))

    _check_proportions(values, named)
    solve_for, allocation = _question(values, target, named)
    if solve_for is not unknowns.CONFIDENCE:
        check_confidence(min(series["confidence"]), interval)
    direction = read_direction(values, target, interval, solve_for)
    # PASS has no such questions, but like a width they take the sizes as given.
    task = (unknowns.WIDTH if solve_for.is_about_power else solve_for).key
    actual = {"measure": measure.key, "interval": interval, "solve_for": task, "allocation": allocation.key}
    for name, words, claim in claims:
        for about, agreeing in claim.items():
            check_claim(name, words, about, agreeing, actual[about])
    adjustments = tuple(adjustment for adjustment in ADJUSTMENTS if adjustment.is_in(series))
    for adjustment in adjustments:
        adjustment.check(series)
    approximation = read_approximation(values, target, solve_for)
    _check_chance(values, target, solve_for, adjustments)

    # Not len(study), which overflows on the grids that most need refusing.
    check_scenario_count(len(methods) * math.prod(map(len, series.values())))
    evaluate = choices.read_switch("evaluate", values.get("evaluate", False))
    needs_a_chance = "assurance" in series or solve_for is unknowns.POWER or PILOT in adjustments or approximation
    return Study(
        measure=measure,
        methods=methods,
        interval=interval,
        solve_for=solve_for,
        allocation=allocation,
        target=target,
        adjustments=adjustments,
        kind=kind,
        series=series,
        as_given=as_given,
        direction=direction,
        alpha_sides=sides if "alpha_sides" in values else None,
        approximation=approximation,
        chosen={
            one.name: one.kind.read(one.name, values[one.name])
            for one in REPEATED_LAST
            if one.name in values and isinstance(one.kind, choices.Choice)
        },
        evaluate=evaluate or bool(needs_a_chance),
        title=read_title(values.get("title", "")),
        doubts=_doubts(values, as_given, measure),
    )


def check_confidence(confidence: float, interval: str) -> None:
    if interval != TWO_SIDED and confidence <= 0.5:
        raise InputError(f"confidence: got {shown(confidence)}. A one-sided limit needs more than 0.5.", "confidence")


def check_scenario_count(count: int) -> None:
    if count > MAX_SCENARIOS:
        raise InputError(
            f"these settings make {count:,} scenarios, and the limit is {MAX_SCENARIOS:,}. Use fewer values."
        )


def one_of(values: Mapping[str, object], names: tuple[str, ...]) -> str | None:
    given = [name for name in names if name in values]
    if len(given) > 1:
        raise InputError(f"{listed(map(mention, given), 'and')} cannot be given together. Keep one.", given[-1])
    return given[0] if given else None


def _wanted_chance(values: Mapping[str, object]) -> str | None:
    """The name under which it was given."""
    return one_of(values, ("assurance", "power"))


def _target(values: Mapping[str, object], solve_for: Unknown | None) -> Target | None:
    if name := one_of(values, tuple(TARGETS)):
        return TARGETS[name]
    # Power with no target is that of a test of superiority.
    return LIMIT if _wanted_chance(values) or (solve_for and solve_for.is_about_power) else None


def _check_proportions(values: Mapping[str, object], solve_for: Unknown | None) -> None:
    if "p2" not in values:
        raise InputError("p2 is required: the expected proportion in group 2, between 0 and 1.", "p2")
    described = one_of(values, ("effect", "p1"))
    if solve_for is unknowns.EFFECT:
        if described:
            raise InputError(f"{described} cannot be given when {_SOLVE_FOR} is effect. Leave it out.", described)
        return
    if "input_type" in values:
        require(
            values,
            [INPUT_TYPE.read("input_type", values["input_type"])],
            f"{dropdown('input_type')} is {shown(values['input_type'])}",
        )
    if not described:
        has_sizes = _wanted_chance(values) and ("n1" in values or "n" in values)
        hint = f" For the smallest effect that these sizes can detect, give {_SOLVE_FOR} effect." if has_sizes else ""
        raise InputError(f"effect or {mention('p1')} is required, to describe group 1.{hint}", "effect")


def _question(
    values: Mapping[str, object], target: Target | None, solve_for: Unknown | None
) -> tuple[Unknown, Allocation]:
    """What to solve for, and the allocation: as named, or as the settings that were given imply."""
    sizes = tuple(name for name in SIZE_NAMES if name in values)
    named = ALLOCATIONS[ALLOCATION.read("allocation", values["allocation"])] if "allocation" in values else None
    targets = mention(ANY_TARGET, listed(TARGETS))
    if not (solve_for or target or sizes):
        ways = f"a target ({targets}) or power to find a size, or {mention('n1')} to find a width"
        raise InputError(f"give {ways}.", "width")
    if not solve_for:
        size_is_open = named.size.name not in sizes if named else len(sizes) < 2
        solve_for = unknowns.SIZE if target and size_is_open else unknowns.WIDTH
    allocation = _allocation(sizes, solve_for.sizes_are_given, named)
    if solve_for is not unknowns.WIDTH and not target:
        raise InputError(f"solving for {solve_for.key} needs a target: {targets}.", "width")
    if solve_for is unknowns.CONFIDENCE and (level := one_of(values, ("confidence", "alpha"))):
        raise InputError(f"{level} cannot be given when {_SOLVE_FOR} is confidence. Leave it out.", level)
    return solve_for, allocation


def _check_chance(
    values: Mapping[str, object], target: Target | None, solve_for: Unknown, adjustments: tuple[Adjustment, ...]
) -> None:
    """Check that a wanted or a computed chance fits the rest of the question."""
    wanted = _wanted_chance(values)
    if wanted and not solve_for.takes_a_wanted_power:
        raise InputError(
            f"{wanted} needs a size left open to solve for. For the {wanted} of given sizes, leave it out and give "
            f"{_SOLVE_FOR} {wanted}.",
            wanted,
        )
    if solve_for is unknowns.EFFECT:
        if not wanted:
            raise InputError(f"power is required when {_SOLVE_FOR} is effect, such as 0.8.", "power")
        if target and target not in (LIMIT, NONINFERIORITY):
            raise InputError(
                f"{target.name} cannot be given when {_SOLVE_FOR} is effect. Give {mention('limit')}, "
                f"{mention('noninferiority')} or no target.",
                target.name,
            )
        if PILOT in adjustments:
            raise InputError(f"a pilot size cannot be given when {_SOLVE_FOR} is effect. Leave it out.", "solve_for")
    if CLUSTERS in adjustments and target and not target.is_test and (wanted or solve_for is unknowns.POWER):
        raise InputError(
            f"{wanted or 'assurance'} for a {target.name} cannot be computed with a design effect: the sums hold for "
            "independent subjects only, and the interval's width also varies with the estimated ICC. Leave it out "
            "and plan for a higher ICC, or plan for the power of a test.",
            wanted or "solve_for",
        )


def _allocation(sizes: tuple[str, ...], sizes_given: bool, named: Allocation | None) -> Allocation:
    for allocation in [named] if named else ALLOCATIONS.values():
        if (inputs := allocation.inputs(sizes_given)) is not None and set(inputs) == set(sizes):
            return allocation
    got = f"got {listed(map(mention, sizes), 'and')}" if sizes else "got no group size"
    if named:
        inputs = named.inputs(sizes_given)
        task = "given sizes" if sizes_given else "solving for size"
        needs = (
            f"does not go with {task}" if inputs is None else f"for {task} takes {listed(inputs or ['none'], 'and')}"
        )
        raise InputError(f"allocation: {got}, but '{named.option.label}' {needs}. Change one.", "allocation")
    n1, n2, n, r, percent1 = map(mention, ("n1", "n2", "n", "r", "percent1"))
    numbers = listed(
        (mention(one.number.name) for one in ALLOCATIONS.values() if one.number and one.finds_sizes), "and"
    )
    raise InputError(
        f"{got}. To solve for size, give a target and at most one of {numbers}; "
        f"otherwise give {n1} alone, {n} alone, {n1} and {n2}, {n1} and {r}, {n} and {r}, or {n} and {percent1}.",
        sizes[-1] if sizes else "n1",
    )


def read_title(raw: object) -> str:
    title = shown(raw) if isinstance(raw, int | float) else str(raw)
    if len(title) > MAX_TEXT:
        raise InputError(f"title: got {len(title):,} characters. A cell holds at most {MAX_TEXT:,}.", "title")
    return title


def _doubts(values: Mapping[str, object], series: Mapping[str, tuple[float, ...]], measure: Measure) -> dict[str, str]:
    doubts = {}
    if "percent1" in series and (low := min(series["percent1"])) < 1 and "%" not in str(values["percent1"]):
        doubts["percent1"] = f"{low:g} is read as {low:g}%; for {100 * low:g}% write {100 * low:g}"
    if "confidence" in series and (low := min(series["confidence"])) < 0.5:
        doubts["confidence"] = f"{low:g} is read as a {100 * low:g}% level, not as alpha"
    for name in series if measure.one_minus else ():
        large = max(series[name], key=abs)
        if (
            measure.key in BY_NAME[name].by_measure
            and abs(large) >= SURELY_A_PERCENTAGE
            and "%" not in str(values[name])
        ):
            doubts[name] = f"{large:g} is read as {100 * large:g}%; for {large:g}% write {large / 100:g}"
    return doubts
