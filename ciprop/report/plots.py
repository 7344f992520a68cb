"""What to plot: the solved quantity against the input that varies most, a line for each value of the next."""

import math
from collections.abc import Sequence
from itertools import islice

from .._numbers import percent, plain
from ..planning.results import Result
from ..study import unknowns
from ..study.allocations import EQUAL, N2, Allocation
from ..study.checked_study import Study
from ..study.settings import BY_NAME
from ..study.targets import TARGETS, WIDTH
from ..wording.digits import typeset
from ..wording.vocabulary import VOCABULARIES, as_heading, chance_name, effect_sought, group_names
from .columns import CHANCES, width_columns
from .parts import Plot

MOST_POINTS = 200


def label_of(study: Study, name: str) -> str:
    """A setting's, in words that need no key."""
    if name == WIDTH.name:
        return width_columns([study])[0].label
    if name == "assurance":
        return chance_label(study)
    if name == "effect":
        return study.measure.name
    first, second = (group.title().removeprefix("The ") for group in VOCABULARIES[study.kind].groups)
    outcome = group_names(study.kind).outcome.title()
    in_words = {
        "n1": "Size of Each Group" if study.allocation is EQUAL else f"Size of the {first}",
        "n2": f"Size of the {second}",
        "n": "Total Size",
        "r": f"{second} over {first}",
        "percent1": f"Percent in the {first}",
        "p1": f"{outcome} in the {first}",
        "p2": f"{outcome} in the {second}",
        "icc": "Intracluster Correlation",
    }
    return in_words.get(name, BY_NAME[name].label)


def with_fixed_group(allocation: Allocation) -> str:
    """Ends the label of an axis along which only one group grows."""
    return f", with {allocation.fixed.label} fixed" if allocation.fixed else ""


def chance_label(study: Study) -> str:
    return as_heading(chance_name(study))


def chance_key(study: Study) -> str:
    """The column of the chance that a plan rests on."""
    if study.is_cluster_test:
        return "cluster_power"
    return "approximate_power" if study.approximation else "assurance"


def is_percentage(study: Study, name: str) -> bool:
    """Proportions and chances are, and so is whatever is on the scale of a difference or an efficacy."""
    on_scale = name in BY_NAME and study.measure.key in BY_NAME[name].by_measure and not study.measure.is_ratio
    return on_scale or name in ("p1", "p2", "confidence", *CHANCES)


def _setting_of(result: Result, name: str, label: str) -> str:
    scenario = result.scenario
    if name == "method":
        return scenario.method.name
    value = scenario.given[name]
    return typeset(f"{label} {percent(value, 6) if is_percentage(scenario.study, name) else plain(value)}")


def solved_column(study: Study) -> tuple[str, str]:
    """The key and label of what the study solves for."""
    if study.solve_for is unknowns.CONFIDENCE:
        return "confidence", "Confidence Level"
    if study.solve_for is unknowns.POWER:
        return chance_key(study), chance_label(study)
    if study.solve_for is unknowns.EFFECT:
        return "effect", f"{as_heading(effect_sought(study))} {label_of(study, 'effect')}"
    if study.solve_for is unknowns.WIDTH:
        return "width", width_columns([study])[1].label
    if study.is_sized_in_clusters:
        at = int(study.allocation.size is N2)
        where = "Each Group" if study.allocation is EQUAL else as_heading(VOCABULARIES[study.kind].groups[at])
        return f"clusters{at + 1}_enrolled", f"Clusters in {where}"
    return study.allocation.size.name, label_of(study, study.allocation.size.name)


def varied_inputs(study: Study) -> list[str]:
    """The numeric inputs that vary and bear on the answer: most values first, then the faster-changing."""
    idle = {"dropout", *(TARGETS if study.solve_for is unknowns.WIDTH else ())}
    varied = [name for name in reversed(study.series) if name not in idle and len(set(study.series[name])) > 1]
    return sorted(varied, key=lambda name: -len(study.series[name]))


def plots_of(study: Study, results: Sequence[Result], plots: int, lines: int, points: int) -> tuple[list[Plot], str]:
    """Draw at most so many plots, lines in each and points on each, and say what was left out.

    Some input must vary.
    """
    x, *rest = varied_inputs(study)
    if len(study.methods) > 1 or not rest:
        rest.append("method")
    y, y_label = solved_column(study)
    # A lone plot has no others to pass further inputs to, so its lines take them.
    by_line = 1 if plots > 1 else len(rest)
    labels = {name: label_of(study, name) for name in rest}
    found: dict[str, dict[str, dict[float, float]]] = {}
    for result in results:
        if result.attained and result.row[y] is not None and math.isfinite(result.row[y]):
            line, held = (
                ", ".join(_setting_of(result, name, labels[name]) for name in names)
                for names in (rest[:by_line], rest[by_line:])
            )
            found.setdefault(held, {}).setdefault(line, {})[result.scenario.given[x]] = result.row[y]

    every_line = [curve for plot in found.values() for curve in plot.values()]
    cuts = [
        f"{kept} of {count} {what}"
        for kept, count, what in (
            (plots, len(found), "plots"),
            (lines, max(map(len, found.values()), default=0), "lines in a plot"),
            (points, max(map(len, every_line), default=0), "points on a line"),
        )
        if count > kept
    ]
    x_label = label_of(study, x)
    shown = [
        Plot(
            f"{y_label} by {x_label}" + (f" ({held})" if held else ""),
            x_label,
            y_label,
            {name: _thinned(sorted(curve.items()), points) for name, curve in islice(plot.items(), lines)},
            (is_percentage(study, x), is_percentage(study, y)),
            is_chance=y in CHANCES,
        )
        for held, plot in islice(found.items(), plots)
    ]
    if not shown:
        return shown, "No scenario has a finite answer, so there is nothing to plot."
    return shown, f"Only {' and '.join(cuts)} are shown. Results lists the scenarios." if cuts else ""


def sizes_by_scenario(results: Sequence[Result]) -> tuple[list[Plot], str]:
    """Plot a table of scenarios, whose rows need not vary along any one input, and say what was left out."""
    line = [(float(number), result.row["n"]) for number, result in enumerate(results[:MOST_POINTS], 1) if result.n1]
    remark = (
        f"Only the first {MOST_POINTS} of {len(results)} scenarios are shown." if len(results) > MOST_POINTS else ""
    )
    if not line:
        return [], "No scenario has a size, so there is nothing to plot."
    return [Plot("Total Size by Scenario", "Scenario", "Total Size", {"N": line}, joined=False)], remark


def _thinned(points: list[tuple[float, float]], most: int) -> list[tuple[float, float]]:
    if len(points) <= most:
        return points
    return [points[round(index * (len(points) - 1) / (most - 1))] for index in range(most)]
