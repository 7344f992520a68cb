"""A report as one value. Any design of study can build one, and a sheet needs nothing else to draw it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

# One for each colour that readers can tell apart.
MOST_LINES = 9


class Paragraph(NamedTuple):
    label: str
    text: str
    is_prominent: bool = False


class Digits(NamedTuple):
    """How a number is shown."""

    decimals: int | None  # of the number itself, even as a percentage; None for scientific notation
    as_percent: bool = False
    with_thousands: bool = False
    is_chance: bool = False  # one near 1 is shown as over 99.9%, and not rounded to 100%


class TableColumn(NamedTuple):
    heading: str
    cells: Sequence[float | str | None]  # a word may stand for a number, as Inf does
    digits: Digits | None = None  # None for a column of words


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    lines: dict[str, list[tuple[float, float]]]
    in_percent: tuple[bool, bool] = (False, False)
    joined: bool = True
    is_chance: bool = False  # its y axis runs from 0 to 1
    marked: str = ""  # a line that is one point, to be made prominent


@dataclass(frozen=True)
class Report:
    """The parts of a report, in the order in which they are read."""

    title: str
    question: str
    answer: Sequence[Paragraph]
    table: Sequence[TableColumn] = ()
    paragraphs: Sequence[Paragraph] = ()
    curves: Sequence[Plot] = ()
    about_curves: str = ""  # what they leave out, or why there are none
    sources: Sequence[Paragraph] = ()
