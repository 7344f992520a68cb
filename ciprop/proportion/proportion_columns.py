"""The columns of a result for one proportion."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .._numbers import decimals_for
from ..report.parts import Digits, TableColumn
from ..wording.digits import percent_not_flattered
from .binomial_limits import METHODS
from .proportion_results import Result, Rule
from .proportion_sentences import places_for
from .proportion_settings import PRECISIONS, Design
from .proportion_words import notes_of

_COUNT = Digits(0, with_thousands=True)
_CHANCE = Digits(3, as_percent=True, is_chance=True)


class Column(NamedTuple):
    heading: str
    definition: str = ""  # for a result; an input has its setting's help
    digits: Digits | None = None  # if they do not depend on the values
    as_percent: bool = False


# fmt: off
COLUMNS = {
    "method": Column("Method"),
    "interval": Column("Interval Type"),
    "confidence": Column("Confidence Level", as_percent=True),
    "alpha": Column("Alpha", as_percent=True),
    "alpha_sides": Column("Sides of Alpha"),
    "approximation": Column("Formula"),
    "p": Column("Expected Proportion", as_percent=True),
    "target_width": Column("Target Width", as_percent=True),
    "target_half_width": Column("Target Margin", as_percent=True),
    "target_relative_precision": Column("Target Rel. Precision", as_percent=True),
    "target_limit": Column("Value to Beat", as_percent=True),
    "target_power": Column("Target Power", as_percent=True),
    "population": Column("Population", digits=_COUNT),
    "cluster_size": Column("Cluster Size"),
    "icc": Column("ICC"),
    "cluster_cv": Column("Cluster CV"),
    "deff": Column("Design Effect"),
    "dropout": Column("Dropout Rate", as_percent=True),
    "n": Column("Sample Size", "The evaluable subjects.", _COUNT),
    "clusters": Column("Clusters", "`n` / `cluster_size`, rounded up.", _COUNT),
    "n_enrolled": Column("To Enrol", "`n` / (1 - `dropout`), rounded up; blank if the population has fewer.", _COUNT),
    "width": Column("Interval Width", "The width, or one-sided distance, if the sample shows `p`.", as_percent=True),
    "half_width": Column("Margin of Error", "Half that width, or the one-sided distance.", as_percent=True),
    "lower": Column("Lower Limit", "The lower limit if the sample shows `p`.", as_percent=True),
    "upper": Column("Upper Limit", "The upper limit if the sample shows `p`.", as_percent=True),
    "critical_count": Column("Critical Count", "The fewest events that succeed; the most, if `p` is under the limit.",
                             _COUNT),
    "power": Column("Exact Power", "The binomial chance of success at `p`.", _CHANCE),
    "type1_error": Column("Real Type I Error", "The chance of success at the limit.", Digits(4, as_percent=True)),
    "first_n": Column("First Size", "For method `exact`, the first size that reaches the power.", _COUNT),
    "approximate_power": Column("Formula Power", "The power by the `approximation`.", _CHANCE),
    "enrol_in_clusters": Column("To Enrol", "With clusters, enrol this many: `n_enrolled` does not fill them.", _COUNT),
    "notes": Column("Notes", "Cautions, or why there is no answer."),
}
# fmt: on
_OF_THE_INTERVAL = ("width", "half_width", "lower", "upper")
_TARGETS = (*PRECISIONS, "limit", "power")


def key_of(setting: str) -> str:
    """Give the column that repeats a setting."""
    return f"target_{setting}" if setting in _TARGETS else setting


def record_of(result: Result) -> dict[str, Any]:
    scenario, given = result.scenario, result.scenario.given
    found: dict[str, Any] = {key_of(name): value for name, value in given.items()}
    found |= {"method": scenario.method.key, "interval": scenario.interval, "confidence": scenario.confidence}
    answers = {key: getattr(result, key) for key in ("n", "n_enrolled", *_OF_THE_INTERVAL)}
    if "cluster_size" in given:
        found["deff"] = scenario.survey.deff
        answers |= {"clusters": result.clusters, "enrol_in_clusters": result.enrolled}
    if scenario.is_test:
        answers |= (result.rule._asdict() if result.rule else dict.fromkeys(Rule._fields)) | {"first_n": result.first_n}
    if "alpha" in given:
        found["alpha_sides"] = scenario.alpha_sides
    if scenario.approximation:
        found["approximation"] = scenario.approximation
    found |= (answers if result.n else dict.fromkeys(answers)) | {"notes": "; ".join(notes_of(result))}
    return {key: found[key] for key in COLUMNS if key in found}


def varied_in(design: Design) -> list[str]:
    """Give the columns of the inputs that vary, from the slowest to the fastest."""
    numbers = [key_of(name) for name, values in design.series.items() if len(values) > 1]
    return ["method", *numbers] if len(design.methods) > 1 else numbers


def answers_in(design: Design, records: Sequence[dict[str, Any]]) -> list[str]:
    """Give the columns of the answer, as a reader wants them."""
    keys = ["n", "clusters", "enrol_in_clusters"]
    if any(design.series.get("dropout", ())) and "cluster_size" not in design.series:
        keys.append("n_enrolled")
    if "limit" in design.series:
        keys += ["critical_count", "approximate_power", "power", "type1_error", "first_n"]
    else:
        keys += ["width" if "width" in design.series else "half_width"]
        keys += [end for end in ("lower", "upper") if design.interval in (end, "two-sided")]
    return [key for key in keys if any(record.get(key) is not None for record in records)]


def numbers_of(records: Sequence[object]) -> TableColumn:
    return TableColumn("Scenario", range(1, len(records) + 1), Digits(0))


def table_column(key: str, records: Sequence[dict[str, Any]], rounded: bool = True) -> TableColumn:
    """Give one column for people to read. If it is `rounded`, a power is never shown as a value that it misses."""
    column, cells = COLUMNS[key], [record[key] for record in records]
    if key == "method":
        cells = [METHODS[name].name for name in cells]
    if any(isinstance(cell, str) for cell in cells):
        return TableColumn(column.heading, cells)
    if column.digits is _CHANCE and rounded:
        wanted = [record.get("target_power", 0) for record in records]
        cells = [one and float(percent_not_flattered(one, aim)) / 100 for one, aim in zip(cells, wanted)]
    is_whole = not column.as_percent and all(one is None or one % 1 == 0 for one in cells)
    decimals = 0 if is_whole else decimals_for(cells, typed=True)
    if key in _OF_THE_INTERVAL:
        needed = (places_for(one["lower"], one["upper"], one["width"]) for one in records if one["n"])
        decimals = 2 + int(max(needed, default=1))
    return TableColumn(column.heading, cells, column.digits or Digits(decimals, column.as_percent))
