"""A result's assurance and coverage."""

from .. import facts
from ..intervals.limits import critical_value
from ..study.adjustments import CLUSTERS, PILOT
from ..study.targets import WIDTH
from .assurance import Sampling
from .precision import Precision
from .results import Result
from .scenarios import Scenario
from .sums.groups import MAX_COSTLY_PILOT_SPAN, MAX_PILOT_SPAN, Group

_COVERAGE_SHORTFALL = 0.01


def sampling_of(scenario: Scenario, confidence: float, target: float) -> Sampling:
    study, (p1, q1, p2, q2, effect) = scenario.study, scenario.proportions
    first, second = (scenario.given.get(setting.name) for setting in PILOT.settings)
    span = MAX_COSTLY_PILOT_SPAN if scenario.method.is_costly else MAX_PILOT_SPAN
    return Sampling(
        Precision(scenario.method, study.interval, study.target or WIDTH),
        float(critical_value(confidence, study.interval)),
        (Group(p1, q1, first, most_span=span), Group(p2, q2, second, most_span=span)),
        effect,
        target,
    )


def add_evaluation(result: Result) -> None:
    scenario, n1, n2 = result.scenario, result.n1, result.n2
    assert n1 and n2 and result.confidence and result.width is not None
    if CLUSTERS in scenario.study.adjustments:
        result.facts.append(facts.NotIndependent())
        return
    # With no target, the question is whether the study will do as well as this result says.
    sampling = sampling_of(scenario, result.confidence, result.width if scenario.target is None else scenario.target)
    if not sampling.summable(n1, n2):
        result.facts.append(facts.NotSummed(sampling.pilot_span if sampling.without_pilot().summable(n1, n2) else None))
    elif scenario.study.target or result.width > 0:
        result.assurance = sampling.assurance(n1, n2)
    if sampling.without_pilot().summable(n1, n2):
        result.coverage = sampling.coverage(n1, n2)
        if result.coverage < result.confidence - _COVERAGE_SHORTFALL:
            result.facts.append(facts.LowCoverage(result.coverage))
