"""What planning finds out about a scenario, besides its numbers. `wording/notes.py` puts each into words."""

from dataclasses import dataclass
from typing import NamedTuple

from .intervals.methods import Method

Pair = tuple[int, int]  # N1 and N2

SMALL_COUNT = 5
FEW_CLUSTERS, TOO_FEW_CLUSTERS = 30, 4
# Beyond four to one, enlarging the free group gains little.
USABLE_RATIO = 4
LEAST_USUAL_RATIO_MARGIN = 0.5
# A ratio's non-inferiority margin from these outward is far more often a percentage than meant.
UNLIKELY_MARGINS = 0.25, 5
# As multiples of the nominal type I error. Above the first a test is liberal, and above the second it is not valid.
LIBERAL_ABOVE, INVALID_ABOVE = 1.2, 2
# A power or coverage that is further than this below what was promised gets a note.
SHORTFALL = 0.01


@dataclass(frozen=True)
class Fact:
    """Two facts are equal if they are of one kind and have the same figures."""


class NoAnswer(Fact):
    """Why a scenario has no answer. It is that scenario's first fact."""


class TooLarge(NoAnswer):
    pass


class NoConfidence(NoAnswer):
    pass


class Floor(NamedTuple):
    """The planned interval beside a fixed group, when the other is as large as it may be."""

    lower: float
    upper: float
    spread: float  # in the target's own terms


class Ceiling(NamedTuple):
    """The assurance beside a fixed group, when the other has `size`."""

    assurance: float
    size: int


@dataclass(frozen=True)
class FixedTooSmall(NoAnswer):
    best: Floor | Ceiling
    # The smallest fixed group that would do. Assurance is saw-toothed in that group too, so it has no such bound.
    needed: int | None = None


@dataclass(frozen=True)
class UsableDesigns(Fact):
    """Other sizes for the same question, where a fixed group needs a huge partner or can have none."""

    equal: Pair | None
    unequal: Pair | None  # with the free group `USABLE_RATIO` times the fixed one


@dataclass(frozen=True)
class LevelsOff(NoAnswer):
    """A pilot leaves the true effect in such doubt that assurance never passes `level`."""

    level: float


@dataclass(frozen=True)
class BeyondSums(NoAnswer):
    """There may be a size, but its assurance would take more tables than ciprop sums."""

    pilot_span: int | None
    without_assurance: Pair | None = None  # the sizes at which the expected table meets the target
    approximate: Pair | None = None  # by a normal approximation
    limiting_assurance: float = 1.0  # what assurance tends to as the groups grow


class WrongSide(NoAnswer):
    """The planned effect is not on the side of the limit that `direction` calls better."""


@dataclass(frozen=True)
class PowerOutOfReach(NoAnswer):
    """No effect has the wanted power at these sizes."""

    most: float


@dataclass(frozen=True)
class PowerAtTheLimit(NoAnswer):
    """Even the effect nearest the limit has the wanted power, so there is no smallest one."""

    power: float


@dataclass(frozen=True)
class LiberalTest(Fact):
    """The real type I error is somewhat above the nominal one."""

    real: float
    nominal: float


class ValidDesign(NamedTuple):
    """Another design for the same question, whose test keeps its level."""

    method: Method
    sizes: Pair
    type1_error: float


@dataclass(frozen=True)
class InvalidTest(Fact):
    """The real type I error is over twice the nominal one."""

    real: float
    nominal: float
    instead: ValidDesign | None = None


@dataclass(frozen=True)
class PowerIsAveraged(Fact):
    """With a pilot, a test's assurance is its power averaged over the true proportions that the pilot allows."""

    as_stated: float  # the power at P1 and P2 themselves


@dataclass(frozen=True)
class ExactPowerIsLess(Fact):
    """The method's exact power is over a point short of what a formula promised."""

    power: float


class WaldIsNotPearson(Fact):
    """PASS calls the Wald interval Chi-Square, but its power is not that of the chi-square test."""


class AlphaIsTwoSided(Fact):
    """For a limit away from no effect, whose alpha a protocol may well state as one-sided."""


@dataclass(frozen=True)
class MarginMayBeAShare(Fact):
    """A ratio's margin so far from 1 that it was perhaps meant as a share, such as 0.1 or 10 for 10% worse."""

    share: float


class BothSides(Fact):
    """Other rows of the plan lie on the other side of the same limit, and so test the opposite hypothesis."""


class EfficacyShownLow(Fact):
    """The study would show that a vaccine's efficacy is under the limit, which is seldom what is wanted."""


@dataclass(frozen=True)
class ImpossibleNull(Fact):
    """The limit stands for a P1 outside 0 to 1, so clearing it rules nothing out."""

    p1: float


class PowerIsApproximate(Fact):
    pass


class OtherGroupSolvedFor(Fact):
    """One size was given with a request to evaluate, which may have been meant as a question of power."""


class AnyConfidence(Fact):
    pass


class AnySize(Fact):
    pass


class AnySizeAssured(Fact):
    pass


class EqualIsCheaper(Fact):
    pass


@dataclass(frozen=True)
class WidensAgain(Fact):
    size: int


@dataclass(frozen=True)
class SmallCount(Fact):
    count: float


class NegativeLimit(Fact):
    pass


class LimitAboveAll(Fact):
    pass


class EffectLeftOut(Fact):
    pass


class NotPower(Fact):
    """A margin that is only cleared as planned."""


class TargetMet(Fact):
    """At sizes that were given, by a sample that comes out as planned."""


class TargetMissed(Fact):
    pass


class NotWholeClusters(Fact):
    """A size that was given is no multiple of the cluster size."""


class FewClusters(Fact):
    pass


class TooFewClusters(Fact):
    pass


@dataclass(frozen=True)
class ByTTest(Fact):
    """A cluster trial's own figures, which are those of a t test and not the design effect's."""

    clusters: Pair
    to_enrol: int
    power: float


@dataclass(frozen=True)
class EffectLacksPower(Fact):
    """The effect that the design effect alone can detect has less than the wanted power under a t test."""

    needed: float | None  # the effect that has it, if any does


class NoStatement(Fact):
    """The figures stand, but a statement made from them would mislead. The reason is given in its place."""


class UnlikelyMargin(NoStatement):
    pass


class TooFewClustersToState(NoStatement):
    pass


class NoClustersSuffice(NoStatement):
    """Beside a fixed group, no number of clusters in the other gives a t test the wanted power."""


class NotIndependent(Fact):
    pass


@dataclass(frozen=True)
class NotSummed(Fact):
    pilot_span: int | None


@dataclass(frozen=True)
class LowCoverage(Fact):
    coverage: float


@dataclass(frozen=True)
class Doubt(Fact):
    """How a value was read that is allowed, but is more often a slip."""

    setting: str
    reading: str
