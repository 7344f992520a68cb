"""A study: settings that have been read, and checked against one another."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..errors import InputError
from ..intervals.limits import TWO_SIDED
from ..intervals.measures import Measure
from ..intervals.methods import DEFAULT_METHOD, Method
from . import choices
from .caps import MAX_SCENARIOS, MAX_TEXT
from .design import ALLOCATION_INPUTS, SIZE_SETTINGS, applicable, by_name
from .quantities import Quantity
from .series import has_decimal_comma
from .table import BOTH, BY_NAME, DEFAULT_CONFIDENCE, SETTINGS
from .text import listed, shown

TARGETS = ("width", "fold", "limit")
# Rows are the cross product of the series, slowest first.
SERIES_ORDER = ("confidence", "p2", "effect", "p1", *SIZE_SETTINGS, "dropout", "assurance", *TARGETS)
assert set(SERIES_ORDER) == {setting.name for setting in SETTINGS if isinstance(setting.kind, Quantity)}


@dataclass(frozen=True, eq=False)
class Study:
    measure: Measure
    methods: tuple[Method, ...]
    interval: str
    solve_for: str
    allocation: str
    target: str | None  # which of TARGETS was given
    series: dict[str, tuple[float, ...]]  # the numeric settings that were given, in SERIES_ORDER
    evaluate: bool
    title: str
    notes: tuple[str, ...]
    carried: dict[str, object] = field(default_factory=dict)  # a table's other columns

    def __len__(self) -> int:
        return len(self.methods) * math.prod(map(len, self.series.values()))


def first_varied(study: Study) -> str:
    """The setting to name when one scenario was wanted and the study has several."""
    return next((name for name, values in study.series.items() if len(values) > 1), "method")


def read_study(given: Mapping[str, object], decimal_comma: bool = False) -> Study:
    """Check settings from any source. `decimal_comma` says that the source writes 1,5 for 1.5."""
    values = applicable(by_name(given.items()))
    measure = choices.read_measure(values.get("measure"))
    numeric = {name: values[name] for name in SERIES_ORDER if name in values}
    decimal_comma = decimal_comma or any(map(has_decimal_comma, numeric.values()))
    series = {name: quantity_of(name, measure).read(name, raw, decimal_comma) for name, raw in numeric.items()}
    methods = choices.read_methods(measure, values.get("method", DEFAULT_METHOD))
    interval = choices.INTERVAL.read("interval", values.get("interval", TWO_SIDED))

    if "p2" not in series:
        raise InputError("p2 is required: the expected proportion in group 2, from 0.0001 to 0.9999.", "p2")
    if _one_of(series, ("effect", "p1")) is None:
        raise InputError("effect or p1 is required, to describe group 1.", "effect")
    target = _one_of(series, TARGETS)
    _check_target(target, measure, interval)
    sizes = tuple(name for name in SIZE_SETTINGS if name in series)
    solve_for = _solve_for(values, target, sizes)
    if solve_for != choices.CONFIDENCE:
        series = {"confidence": (DEFAULT_CONFIDENCE,)} | series
        check_confidence(min(series["confidence"]), interval)

    study = Study(
        measure=measure,
        methods=methods,
        interval=interval,
        solve_for=solve_for,
        allocation=_allocation(sizes, solve_for),
        target=target,
        series=series,
        evaluate=choices.read_switch("evaluate", values.get("evaluate", False)) or "assurance" in series,
        title=_title(values.get("title", "")),
        notes=_doubts(values, series),
    )
    # Not len(study), which overflows on the grids that most need refusing.
    check_scenario_count(len(methods) * math.prod(map(len, series.values())))
    return study


def quantity_of(name: str, measure: Measure) -> Quantity:
    setting = BY_NAME[name]
    assert isinstance(setting.kind, Quantity)
    return setting.kind if measure.is_ratio else setting.for_difference or setting.kind


def check_confidence(confidence: float, interval: str) -> None:
    if interval != TWO_SIDED and confidence <= 0.5:
        raise InputError(f"confidence: got {shown(confidence)}. A one-sided limit needs more than 0.5.", "confidence")


def check_scenario_count(count: int) -> None:
    if count > MAX_SCENARIOS:
        raise InputError(
            f"these settings make {count:,} scenarios, and the limit is {MAX_SCENARIOS:,}. Use fewer values."
        )


def _one_of(series: Mapping[str, object], names: tuple[str, ...]) -> str | None:
    given = [name for name in names if name in series]
    if len(given) > 1:
        raise InputError(f"{listed(given, 'and')} cannot be given together. Keep one.", given[-1])
    return given[0] if given else None


def _check_target(target: str | None, measure: Measure, interval: str) -> None:
    if target == "fold" and not (measure.is_ratio and interval == TWO_SIDED):
        raise InputError("fold needs a two-sided interval for an odds ratio or a ratio. Use width here.", "fold")
    if target == "limit" and interval == TWO_SIDED:
        raise InputError("limit needs a one-sided interval: set interval to lower or upper.", "limit")


def _solve_for(values: Mapping[str, object], target: str | None, sizes: tuple[str, ...]) -> str:
    if "solve_for" in values:
        solve_for = choices.SOLVE_FOR.read("solve_for", values["solve_for"])
    elif target or sizes:
        solve_for = choices.SIZE if target and len(sizes) < 2 else choices.WIDTH
    else:
        raise InputError("give a target (width, fold or limit) to find a size, or n1 to find a width.", "width")
    if solve_for != choices.WIDTH and not target:
        raise InputError(f"solving for {solve_for} needs a target: width, fold or limit.", "width")
    if solve_for == choices.CONFIDENCE and "confidence" in values:
        raise InputError("confidence cannot be given when solve_for is confidence. Leave it out.", "confidence")
    if solve_for != choices.SIZE and "assurance" in values:
        raise InputError(
            "assurance needs a target and a size left open to solve for. For given sizes, use evaluate.",
            "assurance",
        )
    return solve_for


def _allocation(sizes: tuple[str, ...], solve_for: str) -> str:
    sizes_given = solve_for != choices.SIZE
    if sizes_given and sizes == ("n1", "n2"):
        return BOTH
    for allocation, inputs in ALLOCATION_INPUTS.items():
        if inputs[sizes_given] == sizes:
            return allocation
    got = f"got {listed(sizes, 'and')}" if sizes else "got no group size"
    allowed = "n1 alone, n1 and n2, n1 and r, or n and percent1"
    raise InputError(
        f"{got}. To solve for size, give at most one of n1, n2, r and percent1; for width or confidence, {allowed}.",
        sizes[-1] if sizes else "n1",
    )


def _title(raw: object) -> str:
    title = shown(raw) if isinstance(raw, int | float) else str(raw)
    if len(title) > MAX_TEXT:
        raise InputError(f"title: got {len(title):,} characters. A cell holds at most {MAX_TEXT:,}.", "title")
    return title


def _doubts(values: Mapping[str, object], series: Mapping[str, tuple[float, ...]]) -> tuple[str, ...]:
    """Notes on values that are allowed, but are more often slips."""
    notes = []
    if "percent1" in series and (low := min(series["percent1"])) < 1 and "%" not in str(values["percent1"]):
        notes.append(f"percent1 {low:g} is read as {low:g}%; for {100 * low:g}% write {100 * low:g}")
    if "confidence" in series and (low := min(series["confidence"])) < 0.5:
        notes.append(f"confidence {low:g} is read as a {100 * low:g}% level, not as alpha")
    return tuple(notes)
