"""Methods side by side, for a study's first scenario."""

from collections.abc import Sequence

from ..planning.rows import Row
from ..settings.study import Study
from ..settings.table import BY_NAME
from .columns import ASSURANCE, COVERAGE, METHOD, NOTES, SIZES, Column, width_columns
from .numbers import plain


def compares_methods(study: Study) -> bool:
    return study.evaluate and len(study.methods) > 1


def comparison_columns(study: Study) -> list[Column]:
    return [METHOD, *SIZES, width_columns([study])[1], ASSURANCE, COVERAGE, NOTES]


def first_of_each_method(study: Study, rows: Sequence[Row]) -> Sequence[Row]:
    return rows[:: len(study) // len(study.methods)]


def comparison_caption(study: Study) -> str:
    inputs = ", ".join(f"{BY_NAME[name].label} {plain(values[0])}" for name, values in study.series.items())
    return f"{'First scenario' if len(study) > len(study.methods) else 'Scenario'}: {inputs}."
