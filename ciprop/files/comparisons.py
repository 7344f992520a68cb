"""From the counts of single groups to 2x2 tables: each group against the control."""

from collections.abc import Mapping
from typing import NamedTuple

from ..errors import InputError
from ..intervals.designs import INDEPENDENT, STRATIFIED
from ..typed.caps import MAX_SCENARIOS
from ..typed.text import folded, shown
from .counted import Counted, Reading, with_common_effect


class Place(NamedTuple):
    by: tuple[str, ...]
    stratum: tuple[str, ...]
    group: str


class Headings(NamedTuple):
    by: list[str]
    strata: list[str]
    group: str

    @property
    def control(self) -> str:
        """The output's column for the control's name."""
        is_taken = "control" in map(folded, (*self.by, *self.strata, self.group))
        return "compared with" if is_taken else "control"


class Arm(NamedTuple):
    events: float | None = 0
    size: float | None = 0
    fault: str = ""
    note: str = ""


def compared(arms: Mapping[Place, Arm], control: str, headings: Headings, remarks: list[str]) -> Reading:
    treated = [group for group in dict.fromkeys(place.group for place in arms) if group != control]
    if not treated:
        raise InputError(f"{shown(headings.group)} holds only {shown(control)}, so there is nothing to compare.")
    sections: dict[tuple[str, ...], list[Place]] = {}
    for place in arms:
        sections.setdefault(place.by, []).append(place)
    rows: list[Counted] = []
    for by, places in sections.items():
        strata = dict.fromkeys(place.stratum for place in places)
        # A trial with nothing but its control still gets a row, which says so.
        groups = dict.fromkeys(place.group for place in places if place.group != control) or [""]
        if len(rows) + len(groups) * len(strata) > MAX_SCENARIOS:
            raise InputError(f"its columns make over {MAX_SCENARIOS:,} tables. Is one of them the subject's number?")
        for group in groups:
            tables = [_table(arms, Place(by, stratum, group), control, headings) for stratum in strata]
            versus = [f"{group} vs {control}"] if group and (len(treated) > 1 or not (by or headings.strata)) else []
            title = ", ".join([*by, *versus])
            if headings.strata:
                shared = {name: value for name, value in tables[0].carried.items() if name not in headings.strata}
                rows += with_common_effect([table._replace(section=title) for table in tables], shared)
            else:
                rows.append(_alone(tables[0]._replace(name=title), group, control))
    return Reading(
        rows,
        STRATIFIED if headings.strata else INDEPENDENT,
        remarks,
        groups=(treated[0] if len(treated) == 1 else "", control),
        strata_column=next(iter(headings.strata), ""),
    )


def _table(arms: Mapping[Place, Arm], place: Place, control: str, headings: Headings) -> Counted:
    first, second = (arms.get(place._replace(group=group), Arm()) for group in (place.group, control))
    names = (*headings.by, *headings.strata, headings.group, headings.control)
    return Counted(
        (first.events, first.size, second.events, second.size),
        dict(zip(names, (*place.by, *place.stratum, place.group or None, control))),
        first.fault or second.fault,
        "; ".join(filter(None, (first.note, second.note))),
        name=", ".join(place.stratum),
    )


def _alone(table: Counted, group: str, control: str) -> Counted:
    """Without strata, a group with no subjects is a fault."""
    _, n1, _, n2 = table.counts
    if table.fault or (n1 and n2):
        return table
    empty = shown(control if n1 else group) if group else "any group but the control"
    return table._replace(fault=f"{table.name}: there are no subjects in {empty}.")
