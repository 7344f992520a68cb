"""The tables that Cochrane's RevMan exports, where counts stand among rows of other kinds."""

from ...errors import InputError
from ...typed.text import folded, shown
from ..headed_table import Line, Table
from .spellings import label_of

# Of the Cochrane Library's data packages and RevMan Web, of RevMan 5's export, and of the table beside its plot.
REVIEW_HEADINGS = {
    "x1": ("Experimental cases", "Events 1", "Experimental events"),
    "n1": ("Experimental N", "Total 1", "Experimental total"),
    "x2": ("Control cases", "Events 2", "Control events"),
    "n2": ("Control N", "Total 2", "Control total"),
}
_MEANS = ("Experimental mean", "Experimental SD", "Control mean", "Control SD", "Mean 1", "SD 1", "Mean 2", "SD 2")
_ESTIMATES = ("GIV Mean", "GIV SE", "O-E")
# RevMan 5 gives each outcome and subgroup a row of its own, with its studies' totals. Only those rows fill these.
_OF_TOTALS = ("Data Type", "df")
_ANALYSES = ("Analysis group", "Analysis number", "Analysis name", "Comparison Number", "Outcome Number")


class ReviewExport:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._carried = {folded(name): at for name, at in table.carried.items()}
        self._is_nested = folded("Comparison Number") in self._carried

    @classmethod
    def of(cls, table: Table) -> "ReviewExport | None":
        return cls(table) if folded(table.heading_of("x1")) in map(folded, REVIEW_HEADINGS["x1"]) else None

    def _labels(self, line: Line, headings: tuple[str, ...]) -> list[str]:
        return [label_of(line.at(self._carried[name])) for name in map(folded, headings) if name in self._carried]

    def why_skipped(self, line: Line) -> str:
        """Say why a row is skipped, or give "" if it holds a study's counts."""
        if self._is_nested and (
            any(self._labels(line, _OF_TOTALS)) or self._labels(line, ("Outcome Number",)) == ["0"]
        ):
            return "a heading or total of the review, not a study"
        if any(_holds_something(label_of(line.at(self.table.columns[key]))) for key in ("x1", "x2")):
            return ""
        if any(map(_holds_something, self._labels(line, _MEANS))):
            return "a continuous outcome, with means and no events"
        if any(map(_holds_something, self._labels(line, _ESTIMATES))):
            return "an estimate with no counts of events"
        return ""

    def columns_of_other_outcomes(self) -> tuple[str, ...]:
        return tuple(name for name in self.table.carried if folded(name) in map(folded, (*_MEANS, *_ESTIMATES)))

    def check_one_analysis(self, lines: list[Line]) -> None:
        """Strata that are to share an effect must be of one outcome."""
        for name, at in self.table.carried.items():
            if folded(name) in map(folded, _ANALYSES) and len({label_of(line.at(at)) for line in lines}) > 1:
                raise InputError(f'its rows differ in {shown(name)}, and so share no effect. Add --by "{name}".')


def _holds_something(label: str) -> bool:
    """An export fills the cells that do not apply with 0, or with nothing."""
    return label != "NA" and bool(label.strip("0.,"))
