"""What to plot: the solved quantity against the input that varies most, a line for each value of the next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from ..planning.rows import Row, is_attained
from ..settings import choices
from ..settings.study import TARGETS, Study
from ..settings.table import BY_NAME, EQUAL, FIXED_N1, PERCENT
from .columns import effect_column, width_columns
from .numbers import plain


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    lines: dict[str, list[tuple[float, float]]]


def _label(study: Study, name: str) -> str:
    if name == "width":
        return width_columns([study])[0].label
    return effect_column([study]).label if name == "effect" else BY_NAME[name].label


def _setting_of(row: Row, name: str, label: str) -> str:
    scenario = row._scenario
    if name == "method":
        return scenario.method.label
    return f"{label} {plain(scenario.value_of(name))}"


def _solved(study: Study) -> tuple[str, str]:
    if study.solve_for == choices.CONFIDENCE:
        return "confidence", "Confidence Level"
    if study.solve_for == choices.WIDTH:
        return "width", width_columns([study])[1].label
    sizes = {EQUAL: ("n1", "Size of Each Group"), FIXED_N1: ("n2", "N2"), PERCENT: ("n", "Total Size")}
    return sizes.get(study.allocation, ("n1", "N1"))


def varied_inputs(study: Study) -> list[str]:
    """The numeric inputs that vary and bear on the answer: most values first, then the faster-changing."""
    idle = {"dropout", *(TARGETS if study.solve_for == choices.WIDTH else ())}
    varied = [name for name in reversed(study.series) if name not in idle and len(set(study.series[name])) > 1]
    return sorted(varied, key=lambda name: -len(study.series[name]))


def plots_of(study: Study, rows: Sequence[Row], plots: int, lines: int, points: int) -> tuple[list[Plot], str]:
    """At most that many plots, lines in each and points on each; and a sentence on anything left out."""
    by_default = "n" if "n" in study.series else "n1" if study.solve_for == choices.WIDTH else study.target
    x, *rest = varied_inputs(study) or [str(by_default)]
    if len(study.methods) > 1 or not rest:
        rest.append("method")
    y, y_label = _solved(study)
    # A lone plot has no others to pass further inputs to, so its lines take them.
    by_line = 1 if plots > 1 else len(rest)
    labels = {name: _label(study, name) for name in rest}
    found: dict[str, dict[str, dict[float, float]]] = {}
    for row in rows:
        if is_attained(row) and math.isfinite(row[y]):
            line, held = (
                ", ".join(_setting_of(row, name, labels[name]) for name in names)
                for names in (rest[:by_line], rest[by_line:])
            )
            found.setdefault(held, {}).setdefault(line, {})[row._scenario.value_of(x)] = row[y]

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
    x_label = _label(study, x)
    shown = [
        Plot(
            f"{y_label} by {x_label}" + (f" ({held})" if held else ""),
            x_label,
            y_label,
            {name: _thinned(sorted(curve.items()), points) for name, curve in islice(plot.items(), lines)},
        )
        for held, plot in islice(found.items(), plots)
    ]
    if not shown:
        return shown, "No scenario has a finite answer, so there is nothing to plot."
    return shown, f"Only {' and '.join(cuts)} are shown. Results lists the scenarios." if cuts else ""


def _thinned(points: list[tuple[float, float]], most: int) -> list[tuple[float, float]]:
    if len(points) <= most:
        return points
    return [points[round(index * (len(points) - 1) / (most - 1))] for index in range(most)]
