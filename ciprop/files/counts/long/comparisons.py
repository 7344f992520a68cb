"""From the counts of single groups to 2x2 tables: each group against the control."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ....errors import InputError
from ....intervals.designs import INDEPENDENT, STRATIFIED
from ....typed.caps import MAX_SCENARIOS
from ....typed.text import folded, shown
from ...headed_table import quoted_list
from ..common_effect import Stratification, totals_left_out, with_common_effects
from ..counted import Counted, Reading
from ..picked_rows import is_asked_for
from ..spellings import usual_codes_for_missing
from ..totals import Evidence, Row, added, doubted_total, find_totals


class Place(NamedTuple):
    by: tuple[str, ...]
    stratum: tuple[str, ...]
    group: str


class Arm(NamedTuple):
    events: float | None = 0
    size: float | None = 0
    fault: str = ""
    note: str = ""


class Layout(NamedTuple):
    """What the flags say of a file's groups."""

    by: list[str]
    group: str
    strata: Stratification
    control: str

    @property
    def control_heading(self) -> str:
        is_taken = "control" in map(folded, (*self.by, *self.strata.columns, self.group))
        return "compared with" if is_taken else "control"


# Gives the cautions about an interval from its arms: the treated one and then the control, stratum by stratum.
Doubts = Callable[[Sequence[Place]], Iterable[str]]


def compared(arms: Mapping[Place, Arm], layout: Layout, doubts: Doubts) -> Reading:
    factors, control = layout.strata.columns, layout.control
    totals, doubtful = _totals_among_groups(arms, layout)
    sections: dict[tuple[str, ...], list[Place]] = {}
    for place in (place for place in arms if place.group not in totals):
        sections.setdefault(place.by, []).append(place)
    treated = [group for group in dict.fromkeys(place.group for place in arms) if group not in (control, *totals)]
    if not treated:
        raise InputError(f"{shown(layout.group)} holds only {shown(control)}, so there is nothing to compare.")
    doubted = {name: doubted_total(shown(name), "group") for name in doubtful} | {
        name: f"{shown(name)} was counted as a group, though it often means missing. Pick the true groups with --where"
        for name in usual_codes_for_missing([control, *treated])
        if name != control and not is_asked_for(layout.strata.where, layout.group, name)
    }
    comparisons: list[list[Place]] = []  # each has the treated arm of every stratum
    results: list[list[Counted]] = []
    count = 0
    for by, places in sections.items():
        strata = dict.fromkeys(place.stratum for place in places)
        # A trial with nothing but its control still gets a row, which says so.
        groups = dict.fromkeys(place.group for place in places if place.group != control) or [""]
        if (count := count + len(groups) * len(strata)) > MAX_SCENARIOS:
            raise InputError(f"its columns make over {MAX_SCENARIOS:,} tables. Is one of them the subject's number?")
        for group in groups:
            comparisons.append([Place(by, stratum, group) for stratum in strata])
            tables = [_table(arms, place, layout) for place in comparisons[-1]]
            versus = [f"{group} vs {control}"] if group and (len(treated) > 1 or not (by or factors)) else []
            title = ", ".join([*by, *versus])
            if factors:
                results.append([table._replace(section=title) for table in tables])
            else:
                results.append([_alone(tables[0]._replace(name=title), group, control)])
    if factors:
        results = list(with_common_effects(results, [*layout.by, layout.group, layout.control_heading], layout.strata))
    note = f"left out, as a total of other groups: {quoted_list(totals)}" if totals else ""
    rows: list[Counted] = []
    for places, found in zip(comparisons, results):
        pairs = [[place, place._replace(group=control)] for place in places]
        pooled = [place for pair, row in zip(pairs, found) if not row.left_out for place in pair]
        about_groups = [doubted[name] for name in (places[0].group, control) if name in doubted]
        for row, some in zip(found, [*pairs, pooled]):
            noted = row._replace(note="; ".join(filter(None, (row.note, note))))
            rows.append(noted.cautioned([*about_groups, *doubts(some)]))
    return Reading(
        rows,
        STRATIFIED if factors else INDEPENDENT,
        [*totals_left_out(rows), *([f"{note}."] if note else [])],
        groups=(treated[0] if len(treated) == 1 else "", control),
        strata_column=next(iter(factors), ""),
    )


def _totals_among_groups(arms: Mapping[Place, Arm], layout: Layout) -> tuple[list[str], list[str]]:
    """Find the groups that are totals, and those that only may be."""
    sections: dict[object, list[Row]] = {}
    for place, arm in arms.items():
        sections.setdefault(place[:2], []).append(Row((place.group,), added([arm[:2]])))
    faulty = {place[:2] for place, arm in arms.items() if arm.fault}
    readable = [rows for key, rows in sections.items() if key not in faulty]
    # Doses that are pooled hold none of the control's subjects, so they are rightly compared with it.
    pooled = find_totals([row for row in rows if row.name != (layout.control,)] for rows in readable)
    totals, doubtful = [], []
    for [group], evidence in find_totals(readable).items():
        is_wanted = group == layout.control or is_asked_for(layout.strata.where, layout.group, group)
        if evidence is Evidence.NAME_AND_SUMS and pooled.get((group,)) is not evidence and not is_wanted:
            totals.append(group)
        elif evidence is not Evidence.SUMS or not (layout.strata.of_subjects or group == layout.control):
            doubtful.append(group)
    return totals, doubtful


def _table(arms: Mapping[Place, Arm], place: Place, layout: Layout) -> Counted:
    first, second = (arms.get(place._replace(group=group), Arm()) for group in (place.group, layout.control))
    names = (*layout.by, *layout.strata.columns, layout.group, layout.control_heading)
    return Counted(
        (first.events, first.size, second.events, second.size),
        dict(zip(names, (*place.by, *place.stratum, place.group or None, layout.control))),
        first.fault or second.fault,
        "; ".join(filter(None, (first.note, second.note))),
        name=", ".join(place.stratum),
    )


def _alone(table: Counted, group: str, control: str) -> Counted:
    """Check a table that is no stratum, in which a group with no subjects is a fault."""
    _, n1, _, n2 = table.counts
    if table.fault or (n1 and n2):
        return table
    empty = shown(control if n1 else group) if group else "any group but the control"
    return table._replace(fault=f"{table.name}: there are no subjects in {empty}.")
