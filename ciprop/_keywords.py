"""The settings as typed keywords, for editors and type checkers. A test keeps them true to the declarations."""

from collections.abc import Iterable
from typing import TypeAlias, TypedDict

# A number; text such as "20%" or "0.1 to 0.5 by 0.1"; or several of either.
Numbers: TypeAlias = float | str | Iterable[float | str] | None
Name: TypeAlias = str | None


class Settings(TypedDict, total=False):
    title: Name
    solve_for: Name
    method: str | Iterable[str] | None
    interval: Name
    confidence: Numbers
    allocation: Name
    n1: Numbers
    n2: Numbers
    n: Numbers
    r: Numbers
    percent1: Numbers
    width: Numbers
    fold: Numbers
    limit: Numbers
    assurance: Numbers
    evaluate: bool | str | None
    input_type: Name
    effect: Numbers
    p1: Numbers
    p2: Numbers
    dropout: Numbers
    half_width: Numbers
    relative_precision: Numbers
    equivalence: Numbers
    study_type: Name
    cluster_size: Numbers
    icc: Numbers
    cluster_cv: Numbers
    deff: Numbers
    pilot_n1: Numbers
    pilot_n2: Numbers
    cost_ratio: Numbers
    power: Numbers
    alpha: Numbers
    noninferiority: Numbers
    direction: Name
    better: Name  # another name for direction
    alpha_sides: Name
    approximation: Name
