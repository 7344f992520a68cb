"""Which strata share a common effect. No subject may be counted twice: not in a total, nor in strata that overlap."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...typed.text import listed, shown
from ..headed_table import quoted_list
from .counted import Counted, Doubt
from .picked_rows import is_asked_for, leaving_out
from .spellings import label_of
from .totals import Evidence, Name, Row, added, doubted_total, find_overlap, find_totals, is_plainly_a_total


class Stratification(NamedTuple):
    columns: Sequence[str]
    where: Sequence[str]
    of_subjects: bool = False  # each row of the file is one subject, so that the counts are ours and hold no sums

    def name_of(self, stratum: Counted) -> Name:
        return tuple(label_of(stratum.carried[column]) for column in self.columns)

    def was_chosen(self, name: Name) -> bool:
        """Say whether --where asks for it, which shows that the user takes it for a stratum."""
        return any(is_asked_for(self.where, column, label) for column, label in zip(self.columns, name))

    def advice(self, doubted: Sequence[Counted], others: Sequence[Counted]) -> str:
        for at, column in enumerate(self.columns):
            labels = dict.fromkeys(self.name_of(one)[at] for one in doubted)
            if not any(self.name_of(one)[at] in labels for one in others):
                return f"add {leaving_out(column, labels)}"
        return "delete from the file what is counted twice"


def with_common_effects(
    sections: Sequence[Sequence[Counted]], shared: Sequence[str], stratification: Stratification
) -> Iterator[list[Counted]]:
    """Give each section's strata, marked if they are left out, and then their common effect with the `shared` cells."""
    readable = (strata for strata in sections if not any(one.fault for one in strata))
    found = find_totals([Row(stratification.name_of(one), added([one.counts])) for one in some] for some in readable)
    if stratification.of_subjects:
        found = {name: why for name, why in found.items() if why in (Evidence.NAME_AND_SUMS, Evidence.NAME)}
    found |= {name: Evidence.SUMS for name in found if stratification.was_chosen(name)}
    return (_pooled(strata, shared, found, stratification) for strata in sections)


def _pooled(
    section: Sequence[Counted], shared: Sequence[str], found: Mapping[Name, Evidence], by: Stratification
) -> list[Counted]:
    evidence = [found.get(by.name_of(one)) for one in section]
    strata = list(map(_marked, section, evidence))
    used = [one for one in strata if not (one.left_out or one.fault)]
    doubts, overlap = [], _excess_over_the_total(strata, used, by)

    def doubt(text: str, doubted: Sequence[Counted]) -> Doubt:
        others = [one for one in used if all(one is not other for other in doubted)]
        return Doubt(f"{text}. If so, {by.advice(doubted, others)}", _names(doubted), _counts(used), _counts(others))

    for one, why in zip(strata, evidence):
        if why is Evidence.UNMISTAKABLE_SUMS:
            text = (
                f"{_names([one])} was left out as a total, because it equals the sum of all the other strata. If it is "
                f"a stratum, name it and each of the others with --where {shlex.quote(f'{by.columns[0]}=VALUE')}"
            )
            doubts.append(Doubt(text, _names([one]), _counts([*used, one]), _counts(used)))
    if doubted := [one for one, why in zip(strata, evidence) if why and not (one.left_out or one.fault)]:
        doubts.append(doubt(doubted_total(_names(doubted), "stratum"), doubted))
    if not by.of_subjects and (sets := find_overlap([added([one.counts]) for one in used])):
        first, second = ([used[at] for at in places] for places in sets[:2])
        text = f"the counts of {_names(first)} add up to those of {_names(second)}"
        if sets[2] is Evidence.UNMISTAKABLE_SUMS and not all(by.was_chosen(by.name_of(one)) for one in first):
            overlap = overlap or text
        else:
            doubts.append(doubt(f"{text}, so they may hold the same subjects", second))

    if any(one.fault for one in strata):
        fault = "there is no common effect until every stratum can be read."
    elif overlap:
        fault = (
            f"the strata overlap, so there is no common effect: {overlap}. Pick one factor's strata with "
            "--where, or use --by in place of --strata."
        )
    else:
        fault = "" if used else "no stratum has subjects in both groups, so there is no common effect."
    left_out, title = [one for one in strata if one.left_out], section[0].section
    common = Counted(
        (None,) * 4 if fault else tuple(map(sum, zip(*_counts(used)))),
        {column: cell if column in shared else None for column, cell in section[0].carried.items()},
        f"{title}: {fault}" if title and fault else fault,
        note=f"left out: {_names(left_out)}" if left_out else "",
        name="Common effect",
        section=title,
        strata=_counts(used),
        doubts=() if fault else tuple(doubts),
    )
    return [*strata, common]


def _marked(stratum: Counted, evidence: Evidence | None) -> Counted:
    _, n1, _, n2 = stratum.counts
    if evidence in (Evidence.NAME_AND_SUMS, Evidence.UNMISTAKABLE_SUMS):
        return stratum._replace(left_out="it is the total of other rows", is_total=True)
    if stratum.fault or (n1 and n2):
        return stratum
    return stratum._replace(
        left_out=f"it has no subjects in {'group 2' if n1 else 'group 1' if n2 else 'either group'}"
    )


def _names(strata: Sequence[Counted]) -> str:
    return quoted_list(dict.fromkeys(one.name or "(blank)" for one in strata))


def _counts(strata: Sequence[Counted]) -> tuple[tuple[float | None, ...], ...]:
    return tuple(one.counts for one in strata)


def _excess_over_the_total(strata: Sequence[Counted], used: Sequence[Counted], by: Stratification) -> str:
    """Describe strata that add up to more than a row which is plainly the total of some of them."""
    wholes = [one for one in strata if one.is_total and all(map(is_plainly_a_total, filter(None, by.name_of(one))))]
    # Where several rows are called Total, each may be that of a part.
    if len(wholes) != 1 or not wholes[0].name or not used:
        return ""
    sizes, whole = (added(_counts(some))[1::2] for some in (used, wholes))
    if sizes[0] <= whole[0] and sizes[1] <= whole[1]:
        return ""
    sums, given = (listed(map(shown, pair), "and") for pair in (sizes, whole))
    return f"their groups add up to {sums} subjects, and {_names(wholes)} has {given}"


def totals_left_out(rows: Sequence[Counted]) -> list[str]:
    """Name the totals for stderr, which is all that is seen while a workbook is written."""
    totals = [row for row in rows if row.is_total]
    return [f"left out of the common effect, as a total of other rows: {_names(totals)}."] if totals else []
