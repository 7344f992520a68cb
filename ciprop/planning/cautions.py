"""What a statistician would warn of in an answer, and a design to offer in place of one whose test is not valid."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from .. import facts
from ..errors import InputError
from ..intervals.limits import TWO_SIDED
from ..intervals.measures import DIFFERENCE
from ..intervals.methods import DEFAULT_METHOD, methods_of
from ..study import unknowns
from ..study.allocations import SIZE_NAMES
from ..study.checked_study import read_study
from ..study.targets import EQUIVALENCE, LIMIT, MET, NONINFERIORITY, Bounds
from . import caution_rules as rules
from .results import Result
from .scenarios import Scenario, scenarios_of

# Each measure has one of these continuity-corrected score methods.
_CAUTIOUS_METHODS = ("fleiss", "wilson_cc")


def cautions(result: Result) -> Iterator[facts.Fact]:
    scenario = result.scenario
    study, (p1, q1, p2, q2, effect) = scenario.study, scenario.proportions
    assert result.n1 and result.n2 and result.lower is not None and result.upper is not None
    yield from _misread_tests(scenario)
    if study.target and study.solve_for.judges_the_target:
        bounds = Bounds(study.interval, effect, np.array(result.lower), np.array(result.upper))
        with np.errstate(all="ignore"):
            is_met = study.target.share_used(bounds, scenario.target) <= MET
        if not is_met:
            yield facts.TargetMissed()
        elif study.solve_for is unknowns.WIDTH:
            yield facts.TargetMet()
    count = min(result.n1 * min(p1, q1), result.n2 * min(p2, q2)) / scenario.deff
    if scenario.method.large_sample and rules.is_small_count(count):
        yield facts.SmallCount(count)
    on_limits = rules.about_limits(study.measure, effect, result.lower, result.upper)
    yield from (fact() for fact, applies in on_limits.items() if applies)
    is_sized_without_power = not study.solve_for.judges_the_target and "assurance" not in scenario.given
    if study.target and study.target.is_test and is_sized_without_power:
        yield facts.NotPower()
        if study.solve_for is unknowns.SIZE and study.allocation.fixed and study.evaluate:
            yield facts.OtherGroupSolvedFor()
    if "cluster_size" in scenario.given:
        yield from _about_clusters(result)


def _about_clusters(result: Result) -> Iterator[facts.Fact]:
    if not (clustered := result.in_clusters):
        yield facts.NoClustersSuffice()
        return
    if clustered.is_short:
        yield facts.NotWholeClusters()
    on_clusters = rules.about_clusters(min(clustered.clusters), result.scenario.study.is_test)
    yield from [fact() for fact, applies in on_clusters.items() if applies][:1]


def _misread_tests(scenario: Scenario) -> Iterator[facts.Fact]:
    """Yield the signs that a test may not be the one that its planner had in mind."""
    study = scenario.study
    if study.target in (LIMIT, NONINFERIORITY):
        if study.measure.one_minus:
            yield from [] if scenario.aim.is_lower else [facts.EfficacyShownLow()]
        elif scenario.has_opposite_rows:
            yield facts.BothSides()
        if not rules.is_possible_null(null_p1 := scenario.null_p1s[0]):
            yield facts.ImpossibleNull(null_p1)
    if study.target in (NONINFERIORITY, EQUIVALENCE) and study.measure.is_ratio:
        doubts = rules.about_a_ratios_margin(scenario.given[study.target.name])
        if doubts.may_be_a_share:
            yield facts.MarginMayBeAShare(float(doubts.share))
        if study.target is NONINFERIORITY and doubts.is_unlikely:
            yield facts.UnlikelyMargin()
    elif study.target is LIMIT and scenario.target != study.measure.no_effect:
        if "alpha" in study.as_given and not study.alpha_sides and study.interval == TWO_SIDED:
            yield facts.AlphaIsTwoSided()
    elif study.target is LIMIT and study.evaluate and study.measure is DIFFERENCE and scenario.method.wald_type:
        yield facts.WaldIsNotPearson()


def valid_design(invalid: Result, solve: Callable[[Scenario], Result]) -> facts.ValidDesign | None:
    """Return the first other design that keeps its level, or else the nearest, if that is valid.

    A test goes wrong through unequal groups, a Wald-type method or very few events. So the designs that are tried make
    the groups equal, then take the score method, and last a method with a continuity correction.
    """
    nominal, valid = invalid.sample.nominal_error, []
    for scenario in _other_designs(invalid):
        other = solve(scenario)
        if other.type1_error is not None and other.type1_error <= facts.INVALID_ABOVE * nominal:
            valid.append(facts.ValidDesign(scenario.method, other.sample.sizes, other.type1_error))
            if other.type1_error <= facts.LIBERAL_ABOVE * nominal:
                break
    return min(valid, key=lambda design: design.type1_error, default=None)


def _other_designs(invalid: Result) -> Iterator[Scenario]:
    scenario, (n1, n2) = invalid.scenario, invalid.sample.sizes
    as_asked = scenario.settings() | {"evaluate": True}
    if scenario.study.solve_for.sizes_are_given:
        # Whatever was solved for is now known, and only the test's level is in question.
        as_asked |= {"solve_for": unknowns.POWER.key, "p1": scenario.proportions.p1, "confidence": invalid.confidence}
        as_asked |= dict.fromkeys(("effect", "assurance", "alpha", "alpha_sides"))
    equal = as_asked | dict.fromkeys(SIZE_NAMES)
    if scenario.study.solve_for.sizes_are_given:
        equal["n1"] = (n1 + n2) // 2
    cautious = next(method.key for method in methods_of(scenario.study.measure) if method.key in _CAUTIOUS_METHODS)
    tried = [as_asked]
    for settings in (
        equal,
        *(one | {"method": DEFAULT_METHOD} for one in (as_asked, equal)),
        equal | {"method": cautious},
    ):
        if settings not in tried:
            tried.append(settings)
            with suppress(InputError):
                yield from scenarios_of(read_study(settings))
