"""The settings of a plan for one proportion, and how they are read and checked."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ..errors import InputError, mention
from ..intervals.limits import LOWER, TWO_SIDED, UPPER, tail_of
from ..study.adjustments import CLUSTERS, design_effect
from ..study.checked_study import check_confidence, check_scenario_count, one_of, read_title
from ..study.declaration import Pace, Setting
from ..study.power import FORMULAS, confidence_for, sides_of_alpha
from ..study.settings import BY_NAME, DEFAULT_CONFIDENCE
from ..typed import quantities
from ..typed.choices import INTERVAL, Choice, Option
from ..typed.quantities import Quantity
from ..typed.series import has_decimal_comma
from ..typed.text import folded, is_blank, listed, nearest, shown
from .binomial_limits import EXACT, METHODS, WALD, WILSON, Method
from .binomial_power import BinomialTest
from .survey import ENDLESS, Survey, margins_in_a_width

METHOD = Choice(*(Option(one.key, one.name, one.aliases) for one in METHODS.values()))
PRECISIONS = ("width", "half_width", "relative_precision")
ESTIMATE, TEST, EITHER = "To estimate it", "To show that it beats a value", "For any plan"

_FROM_0_TO_1 = Quantity(0, 1, "from 0 to 1", percent_divisor=100, fractions=True)
_SHARE = replace(quantities.SHARE, low=1e-12)
_POPULATION = Quantity(2, 1e11, "a whole number from 2 to 100,000,000,000", whole=True)


def _as_for_two_groups(name: str, group: str, **changes: Any) -> Setting:
    return replace(BY_NAME[name], group=group, **changes)


# fmt: off
_DECLARED = (
    Setting("p", "Expected Proportion", EITHER, "The expected proportion, as 0.2, 20% or 14/60.", _FROM_0_TO_1,
            ("proportion", "prevalence"), pace=Pace.GROUP_1),
    _as_for_two_groups("n", EITHER, kind=quantities.SIZE,
                       help="A given number of evaluable subjects, to find their interval or their power."),
    _as_for_two_groups("method", EITHER, default="",
                       help=f"{', '.join(METHODS)}, a list, or all. Default: wilson, or exact for a test."),
    *(_as_for_two_groups(name, EITHER) for name in ("confidence", "interval", "dropout", "title")),
    _as_for_two_groups("half_width", ESTIMATE, kind=_SHARE,
                       help="The margin of error, as 5% or 0.05: half the width, or one limit's distance from p."),
    _as_for_two_groups("width", ESTIMATE, kind=_SHARE,
                       help="The upper less the lower limit, or a one-sided limit's distance from p."),
    _as_for_two_groups("relative_precision", ESTIMATE, kind=_SHARE,
                       help="The margin of error as a share of p: 25% of 20% is 5 points."),
    Setting("population", "Population", ESTIMATE, "The size of a finite population that is sampled.", _POPULATION,
            ("population size",)),
    *(_as_for_two_groups(one.name, ESTIMATE) for one in CLUSTERS.settings),
    _as_for_two_groups("limit", TEST, kind=replace(quantities.PROPORTION, fractions=True), aliases=("p0", "null"),
                       help="The value to beat, such as a historical response rate. It may be above or below p."),
    _as_for_two_groups("power", TEST, help="The wanted power, as 0.8 or 80%."),
    _as_for_two_groups("alpha", TEST,
                       help="The test's level, in place of confidence. It has the interval's sides, or alpha_sides."),
    *(_as_for_two_groups(name, TEST) for name in ("alpha_sides", "approximation")),
)
# fmt: on
SETTINGS = {setting.name: setting for setting in _DECLARED}
_NAMES = {name: one.name for one in _DECLARED for name in (one.name, one.label, *one.aliases)}
_BY_FOLDED = {folded(name): setting for name, setting in _NAMES.items()}
QUANTITIES = {
    one.name: one.kind for one in sorted(_DECLARED, key=lambda one: one.pace) if isinstance(one.kind, Quantity)
}


@dataclass(frozen=True)
class Scenario:
    method: Method
    interval: str
    alpha_sides: str
    approximation: str | None
    given: Mapping[str, float]  # the numbers, by their settings' names

    @property
    def is_test(self) -> bool:
        return "limit" in self.given

    @property
    def confidence(self) -> float:
        if "alpha" in self.given:
            return confidence_for(self.given["alpha"], self.alpha_sides, self.interval)
        return self.given["confidence"]

    @property
    def alpha(self) -> float:
        """The one-sided level."""
        return float(tail_of(self.confidence, self.interval))

    @property
    def survey(self) -> Survey:
        return Survey(self.given["p"], self.alpha, design_effect(self.given), self.given.get("population", ENDLESS))

    @property
    def test(self) -> BinomialTest:
        return BinomialTest.of(self.given["p"], self.given["limit"], self.alpha)

    @property
    def precision(self) -> str | None:
        """The name of its target for precision, if it has one."""
        return next((name for name in PRECISIONS if name in self.given), None)

    @property
    def allowed_width(self) -> float:
        if "width" in self.given:
            return self.given["width"]
        margin = self.given.get("half_width") or self.given["relative_precision"] * self.given["p"]
        return margin * margins_in_a_width(self.interval)


@dataclass(frozen=True)
class Design:
    """Settings that have been read. Its scenarios are every combination of their values."""

    methods: tuple[Method, ...]
    interval: str
    alpha_sides: str
    approximation: str | None
    series: dict[str, tuple[float, ...]]
    title: str

    def __len__(self) -> int:
        return len(self.methods) * math.prod(map(len, self.series.values()))

    def scenarios(self) -> Iterator[Scenario]:
        for method, *numbers in product(self.methods, *self.series.values()):
            given = dict(zip(self.series, numbers))
            yield Scenario(method, self.interval, self.alpha_sides, self.approximation, given)  # type: ignore[arg-type]


def read_methods(raw: object, default: Method = WILSON) -> tuple[Method, ...]:
    names = METHOD.names_in(default.key if is_blank(raw) else raw)
    return tuple(dict.fromkeys(METHODS[METHOD.read("method", name)] for name in names))


def read_design(settings: Mapping[str, object]) -> Design:
    values = _by_name(settings)
    _check_question(values)
    interval = INTERVAL.read("interval", values.get("interval", TWO_SIDED))
    if "alpha" not in values:
        values.setdefault("confidence", DEFAULT_CONFIDENCE)
    numeric = {name: values[name] for name in QUANTITIES if name in values}
    decimal_comma = any(map(has_decimal_comma, numeric.values()))
    design = Design(
        methods=read_methods(values.get("method"), EXACT if "limit" in values else WILSON),
        interval=interval,
        alpha_sides=sides_of_alpha(values, None, interval),
        approximation=FORMULAS.read("approximation", values["approximation"]) if "approximation" in values else None,
        series={name: QUANTITIES[name].read(name, raw, decimal_comma) for name, raw in numeric.items()},
        title=read_title(values.get("title", "")),
    )
    check_scenario_count(len(design.methods) * math.prod(map(len, design.series.values())))
    check_confidence(min(design.series.get("confidence", [1])), interval)
    _check_values(design)
    return design


def hint_for(name: str, spelt: Callable[[str], str] = str) -> str:
    """Say what a name that is no setting was probably meant to be. `spelt` gives a name as it is to be typed."""
    if meant := _BY_FOLDED.get(folded(name)) or _NAMES.get(nearest(name, _NAMES) or ""):
        return f"Did you mean '{spelt(meant)}'?"
    return f"The settings for one proportion are {', '.join(map(spelt, SETTINGS))}."


def _by_name(settings: Mapping[str, object]) -> dict[str, object]:
    values: dict[str, object] = {}
    for label, value in settings.items():
        if not (name := _BY_FOLDED.get(folded(label))):
            raise InputError(f"unknown setting {shown(label)}. {hint_for(label)}")
        if not is_blank(value):
            if name in values:
                raise InputError(f"{name} is given twice. Keep one.", name)
            values[name] = value
    return values


def _check_question(given: Mapping[str, object]) -> None:
    """Check that the settings that are given make one question."""
    if "p" not in given:
        raise InputError("p is required: the expected proportion, such as 20%. With no idea of it, 50% is safest.", "p")
    target = one_of(given, (*PRECISIONS, "limit"))
    one_of(given, ("confidence", "alpha"))
    if target == "limit":
        if unfit := next((name for name in given if SETTINGS[name].group == ESTIMATE), None):
            why = "A test's power is for independent subjects from a large population"
            raise InputError(f"{unfit} cannot be given with {mention('limit')}. {why}.", unfit)
        if not one_of(given, ("n", "power")):
            raise InputError("power is required with limit, such as 80%. For the power of a size, give n.", "power")
    elif of_a_test := next((name for name in ("power", "approximation") if name in given), None):
        raise InputError(f"{of_a_test} is for a test, which needs limit: the value to beat, such as 20%.", of_a_test)
    elif not target and "n" not in given:
        ways = f"a precision ({listed(PRECISIONS)}), or a limit and a power, to find a size; or n, to find its interval"
        raise InputError(f"give {ways}.", "half_width")
    if CLUSTERS.is_in(given):
        CLUSTERS.check(given)


def _check_values(design: Design) -> None:
    series = design.series
    if (n := max(series.get("n", [0]))) > (population := min(series.get("population", [ENDLESS]))):
        raise InputError(f"n: got {n}. A sample cannot be larger than its population, which is {population}.", "n")
    for p in series["p"]:
        if p in (0, 1) and (why := _why_not_at_an_end(design, p)):
            raise InputError(f"p: got {shown(p)}. {why}", "p")
        for limit in series.get("limit", ()):
            if p == limit:
                raise InputError(f"limit: got {shown(limit)}, which is p too. The value to beat must differ.", "limit")
            if design.interval == (UPPER if p > limit else LOWER):
                raise InputError(
                    f"limit: got {shown(limit)}. With p {shown(p)}, the {design.interval} confidence limit cannot "
                    f"clear it. Change {mention('interval')}, or leave that out.",
                    "limit",
                )


def _why_not_at_an_end(design: Design, p: float) -> str:
    """Say why a proportion of 0 or 1 cannot be planned for, if it cannot."""
    if WALD in design.methods:
        return "Wald's interval has no width there. Use another method, such as exact."
    if design.interval == (UPPER if p else LOWER):
        return f"The {design.interval} limit is then {shown(p)} too. Give interval {LOWER if p else UPPER}."
    if design.approximation:
        return "A formula for power needs a proportion between 0 and 1. Leave out approximation, for the exact power."
    if not p and "relative_precision" in design.series:
        return "A margin of error cannot be a share of 0. Give half_width."
    return ""
