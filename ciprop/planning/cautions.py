"""What a statistician would warn of in an answer."""

from collections.abc import Iterator

import numpy as np

from .. import facts
from ..study.targets import MET, Bounds
from ..typed import choices
from .results import Result


def cautions(result: Result) -> Iterator[facts.Fact]:
    scenario = result.scenario
    study, (p1, q1, p2, q2, effect) = scenario.study, scenario.proportions
    assert result.n1 and result.n2 and result.lower is not None and result.upper is not None
    if study.target and study.solve_for in (choices.WIDTH, choices.POWER):
        bounds = Bounds(study.interval, effect, np.array(result.lower), np.array(result.upper))
        with np.errstate(all="ignore"):
            is_met = study.target.share_used(bounds, scenario.target) <= MET
        if not is_met:
            yield facts.TargetMissed()
        elif study.solve_for == choices.WIDTH:
            yield facts.TargetMet()
    count = min(result.n1 * min(p1, q1), result.n2 * min(p2, q2)) / scenario.deff
    if scenario.method.large_sample and count < facts.SMALL_COUNT - 1e-9:
        yield facts.SmallCount(count)
    if result.lower < study.measure.bottom:
        yield facts.NegativeLimit()
    if result.upper > study.measure.top:
        yield facts.LimitAboveAll()
    if not result.lower <= effect <= result.upper:
        yield facts.EffectLeftOut()
    is_on_paper = study.solve_for in (choices.SIZE, choices.CONFIDENCE) and "assurance" not in scenario.given
    if study.target and study.target.is_test and is_on_paper:
        yield facts.NotPower()
        if study.solve_for == choices.SIZE and study.allocation.fixed and study.evaluate:
            yield facts.OtherGroupSolvedFor()
    if result.clusters and min(result.clusters) < facts.TOO_FEW_CLUSTERS:
        yield facts.TooFewClusters()
    elif result.clusters and min(result.clusters) < facts.FEW_CLUSTERS:
        yield facts.FewClusters()
