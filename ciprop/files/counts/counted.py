"""What is asked of a file of counts, and what comes of it, whatever its shape."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

from ...intervals.designs import INDEPENDENT, Design

# As a design names them; None where one could not be read.
Numbers = tuple[float | None, ...]


@dataclass(frozen=True)
class Named:
    """The columns and values that the user named. Each field is the flag of that name."""

    x1: str | None = None
    n1: str | None = None
    non_events1: str | None = None
    x2: str | None = None
    n2: str | None = None
    non_events2: str | None = None
    group: str | None = None
    control: str | None = None
    outcome: str | None = None
    event: tuple[str, ...] = ()
    non_event: tuple[str, ...] = ()
    frequency: str | None = None
    first: str | None = None
    second: str | None = None
    events: str | None = None
    size: str | None = None
    non_events: str | None = None
    by: tuple[str, ...] = ()
    strata: tuple[str, ...] = ()
    where: tuple[str, ...] = ()

    def given(self, *names: str) -> dict[str, str]:
        """Give the values that were set, of the fields named or else of all."""
        values = {name: getattr(self, name) for name in names or (one.name for one in fields(self))}
        return {name: value for name, value in values.items() if value not in (None, ())}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


class Doubt(NamedTuple):
    """A caution about some strata, which is given with the common effect both ways."""

    text: str
    names: str
    with_them: tuple[Numbers, ...]
    without_them: tuple[Numbers, ...]


class Counted(NamedTuple):
    """One table, or the strata that share an effect."""

    counts: Numbers
    carried: dict[str, object]
    fault: str = ""  # says where, and what
    note: str = ""
    name: str = ""  # tells it from the other rows of its section; blank leaves that to its own columns
    section: str = ""
    left_out: str = ""  # why a stratum adds nothing to the common effect
    is_total: bool = False  # of other strata, which is one reason to leave it out
    strata: tuple[Numbers, ...] | None = None  # of a common effect, whose counts are their totals
    cautions: tuple[str, ...] = ()  # signs that the file was misunderstood
    doubts: tuple[Doubt, ...] = ()  # of a common effect; each becomes a caution once it is computed

    def cautioned(self, cautions: Iterable[str]) -> "Counted":
        return self._replace(cautions=tuple(dict.fromkeys((*self.cautions, *cautions))))


@dataclass(frozen=True)
class Reading:
    rows: list[Counted]
    design: Design = INDEPENDENT
    remarks: list[str] = field(default_factory=list)
    groups: tuple[str, str] | None = None  # their names, where the file has them; the first is blank if it varies
    strata_column: str = ""
    counted: str = ""  # what an event is, in the file's words, as in "'status' was 'case'"
    unshown: tuple[str, ...] = ()  # carried columns that are not worth their room on a screen

    def adding(self, remarks: Iterable[str] = (), cautions: Iterable[str] = ()) -> "Reading":
        """Remarks are for the terminal. Cautions go in every row's notes too, and so reach a workbook."""
        cautions = tuple(cautions)
        rows = [row.cautioned(cautions) for row in self.rows] if cautions else self.rows
        return replace(self, rows=rows, remarks=[*self.remarks, *remarks])
