"""The three measures of effect."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from . import difference, odds_ratio, ratio
from .counts import Counts, Floats


@dataclass(frozen=True, eq=False)
class Measure:
    key: str
    label: str
    aliases: tuple[str, ...]
    noun: str
    bottom: float
    top: float
    estimate: Callable[[Counts], Floats]
    mirror: Callable[[Floats], Floats]  # what swapping the groups does to a value
    effect_of: Callable[[Decimal, Decimal], Decimal]  # from P1 and P2
    p1_of: Callable[[Decimal, Decimal], Decimal]  # from the effect and P2

    @property
    def is_ratio(self) -> bool:
        return self.bottom == 0


ODDS_RATIO = Measure(
    key="or",
    label="Odds Ratio",
    aliases=("odds",),
    noun="odds ratio",
    bottom=0.0,
    top=np.inf,
    estimate=odds_ratio.estimate,
    mirror=np.reciprocal,
    effect_of=lambda p1, p2: p1 * (1 - p2) / (p2 * (1 - p1)),
    p1_of=lambda effect, p2: effect * p2 / (1 - p2 + effect * p2),
)
RATIO = Measure(
    key="rr",
    label="Ratio",
    aliases=("relative risk", "risk ratio", "ratio of proportions", "ratio of two proportions"),
    noun="ratio of proportions",
    bottom=0.0,
    top=np.inf,
    estimate=ratio.estimate,
    mirror=np.reciprocal,
    effect_of=lambda p1, p2: p1 / p2,
    p1_of=lambda effect, p2: effect * p2,
)
DIFFERENCE = Measure(
    key="rd",
    label="Difference",
    aliases=("risk difference", "diff", "difference of proportions", "difference of two proportions"),
    noun="difference of proportions",
    bottom=-1.0,
    top=1.0,
    estimate=difference.estimate,
    mirror=lambda value: 0.0 - value,  # unlike plain negation, never -0.0
    effect_of=lambda p1, p2: p1 - p2,
    p1_of=lambda effect, p2: effect + p2,
)
MEASURES = {measure.key: measure for measure in (ODDS_RATIO, RATIO, DIFFERENCE)}
