"""Rewrites the generated tables in these pages: python docs/generate.py

A page marks a table with <!-- generated: NAME --> and <!-- end -->.
"""

import re
import statistics
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import ciprop
from ciprop.intervals.methods import METHODS
from ciprop.proportion.proportion_columns import COLUMNS
from ciprop.report.references import REFERENCES
from ciprop.study.settings import BY_NAME, PUBLIC_SETTINGS
from ciprop_addin.functions.declarations import FUNCTIONS

FOLDER = Path(__file__).parent
_BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_PROPORTIONS = "0.05 0.15 0.3 0.5"
_CLUSTERS = {"cluster_size": 20, "icc": 0.01}
_ADDING_COLUMNS: dict[str, dict[str, Any]] = {
    "always": {"width": 1},
    "with `dropout`": {"width": 1, "dropout": 0.1},
    "with `half_width`": {"measure": "rd", "half_width": 0.1},
    "with `relative_precision`": {"relative_precision": 0.25},
    "with `fold`": {"fold": 4},
    "with `evaluate`, a pilot, a wanted assurance or any power. A test's power is in `assurance`": {
        "width": 1,
        "evaluate": True,
    },
    "with `assurance` or `power`": {"width": 1, "assurance": 0.8},
    "with a test: the value to rule out, and [the real level](methods.md#the-real-type-i-error)": {"power": 0.8},
    "with `noninferiority`": {"noninferiority": 1.5, "direction": "higher", "power": 0.8},
    "with `equivalence`": {"equivalence": 4, "power": 0.8},
    "with `approximation`: the formula, and the power by it": {"power": 0.8, "approximation": "pooled"},
    "with clusters; `deff` also alone. Enrol `enrol_in_clusters`: `n_enrolled` ignores them": {"width": 1, **_CLUSTERS},
    "with clusters and a test: those to enrol, and [their power](methods.md#clusters-and-design-effects)": {
        "power": 0.8,
        **_CLUSTERS,
    },
    "with `cost_ratio`": {"width": 1, "cost_ratio": 2},
    "when given": {"measure": "or", "width": 9, "study_type": "cohort", "pilot_n1": 50, "pilot_n2": 50},
    "with clusters of varying size": {"width": 1, "cluster_cv": 0.5, **_CLUSTERS},
}


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in (header, ["---"] * len(header), *rows))


def functions() -> str:
    def described(text: str) -> str:
        return text.replace("the odds ratio", "the measure").replace("The odds ratio of", "The measure of")

    own = [one for name, one in FUNCTIONS.items() if not name.startswith(("CI_RR", "CI_RD"))]
    return _table(("function", "gives"), ((f"`{one.signature}`", described(one.help)) for one in own))


def arguments() -> str:
    every = (argument for name, function in FUNCTIONS.items() if "PROP" not in name for argument in function.arguments)
    own = {one.name: one.help for one in every if one.name not in BY_NAME or one.name == "n"}
    return _table(("argument", "meaning"), ((f"`{name}`", text) for name, text in own.items()))


def settings() -> str:
    rows = ((f"`{one.name}`", one.label, one.help, one.default and f"`{one.default}`") for one in PUBLIC_SETTINGS)
    return _table(("name", "label", "meaning", "default"), rows)


def methods() -> str:
    def own_aliases(index: int) -> str:
        method = METHODS[index]
        others = {
            alias
            for other in METHODS
            if other.measure is method.measure and other is not method
            for alias in other.aliases
        }
        return ", ".join([alias for alias in method.aliases if alias not in others][:2])

    rows = (
        (f"`{one.measure.key}`", f"`{one.key}`", one.name_and_label, own_aliases(index), one.authors)
        for index, one in enumerate(METHODS)
    )
    return _table(("measure", "key", "name", "also known as", "source"), rows)


def result_columns() -> str:
    """Solve a plan with each thing that adds columns, and list those that no plan before it had."""
    seen: set[str] = set()
    rows = []
    for when, settings in _ADDING_COLUMNS.items():
        [row] = ciprop.plan(**{"measure": "rr", "p1": 0.3, "p2": 0.15} | settings)
        rows.append((f"`{' '.join(key for key in row if key not in seen)}`", when))
        seen.update(row)
    return _table(("columns", "are there"), rows)


def proportion_columns() -> str:
    rows = ((f"`{key}`", column.definition) for key, column in COLUMNS.items() if column.definition)
    return _table(("column", "is"), rows)


def references() -> str:
    return "".join(f"- {reference}\n" for reference in REFERENCES.values())


def coverage() -> str:
    def figures(measure: str, method: str, n: int) -> list[str]:
        rows = ciprop.plan(measure, method=method, n1=n, p1=_PROPORTIONS, p2=_PROPORTIONS, evaluate=True)
        covered = [row.coverage for row in rows]
        return [f"{100 * statistics.mean(covered):.1f}", f"{100 * min(covered):.1f}"]

    def size(measure: str, method: str) -> str:
        width = {"or": 4, "rr": 2.5, "rd": 0.25}[measure]
        return str(ciprop.solve(measure, method=method, p1=0.3, p2=0.15, width=width).n1)

    keys = [(method.measure.key, method.key) for method in METHODS]
    rows = ((*(f"`{key}`" for key in pair), *figures(*pair, 20), *figures(*pair, 100), size(*pair)) for pair in keys)
    return _table(("measure", "method", "mean, 20", "lowest, 20", "mean, 100", "lowest, 100", "size"), rows)


_GENERATORS = (functions, arguments, settings, methods, result_columns, proportion_columns, references, coverage)
_TABLES = {table.__name__: table for table in _GENERATORS}


def regenerated(page: str) -> str:
    return _BLOCK.sub(lambda block: block[1] + _TABLES[block[2]]() + block[3], page)


if __name__ == "__main__":
    for path in FOLDER.glob("*.md"):
        path.write_text(regenerated(path.read_text(encoding="utf-8")), encoding="utf-8")
