"""Recognising a row that is the total of others. It is left out only if its name and its sums both say so.

A name alone proves little: an arm may be a total thyroidectomy, and ALL is a leukaemia. Nor do sums alone, since design
fixes sizes: sites of 20, 20 and 40 a group add up in every count in up to 8% of honest trials.
"""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import lru_cache
from itertools import accumulate, combinations, product
from typing import NamedTuple

from .counted import Numbers

# Events and size, of one group or of several.
Counts = tuple[float, ...]
# A row's value in each column that names it.
Name = tuple[str, ...]

# Sums that agree with a smaller chance than the first are no coincidence. Over the second, nothing is said.
_CONVINCING, _SUSPICIOUS = 0.005, 0.05
_MOST_TRIED_IN_ANY_ORDER, _MOST_LEVELS_OF_A_FACTOR, _MOST_SUBGROUPS = 8, 12, 200
# A total may fall short of its rows by a slip, or through subjects who are in two of them.
_ABOUT_AS_LARGE = 0.8

_PLAIN_TOTAL = re.compile(
    r"(grand )?totals?|overall|sum|all|(all|both|total|overall) (sites|cent(re|er)s|countries|regions|strata|subgroups|"
    "groups|arms|treatments|ages|sexes|studies|trials|patients|subjects|participants|population|sample|cohort|result|"
    "combined)|total général|total general|totale|totaal|totalt|gesamt(ergebnis)?|insgesamt|summe|итого|всего|"
    "合計|合计|总计"
)
# In all-cause and all-trans, the word is part of another.
_WORD_OF_A_TOTAL = re.compile(r"\b((sub-?)?totals?|overall|sum|all(?!-\w)|both|combined|pooled)\b")


class Row(NamedTuple):
    name: Name
    counts: Counts


class Evidence(Enum):
    NAME_AND_SUMS = auto()
    UNMISTAKABLE_SUMS = auto()  # neither chance nor design explains them, and a total's are of all the other rows
    SUMS = auto()
    NAME = auto()


@lru_cache(maxsize=4096)
def is_plainly_a_total(label: str) -> bool:
    """Say whether the whole label means a total, as in 'All sites', 'Total (95% CI)' and R's '(all)'."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=\w) *\(.*", "", label))
    return words != ["ALL"] and _PLAIN_TOTAL.fullmatch(" ".join(words).casefold()) is not None


def may_be_a_total(label: str) -> bool:
    """Say whether a label has a total's word in it, or is blank, as a total's often is."""
    return not label or is_plainly_a_total(label) or _WORD_OF_A_TOTAL.search(label.casefold()) is not None


def added(rows: Iterable[Numbers]) -> Counts:
    """Add up each count. Rounding lets sums of fractional counts be compared."""
    return tuple(round(sum(count or 0 for count in column), 6) for column in zip(*rows))


def _chance_of_agreeing(counts: Counts, sizes_may_be_fixed: bool = False) -> float:
    """Estimate how often unrelated rows would add up to these counts.

    A count near c varies by about √c either way, and so is hit about once in 1 + 2√c tries. The sizes of two groups
    go together, and are taken as one count. Where the design may have fixed them, they show nothing.
    """
    varying = [*counts[0::2], *([] if sizes_may_be_fixed else [sum(counts[1::2])])]
    return 1 / math.prod(1 + 2 * math.sqrt(count) for count in varying)


def _are_in_one_ratio(rows: Iterable[Counts]) -> bool:
    """Say whether every row shares its subjects between the groups alike, as blocked allocation does."""
    return len({tuple(round(size / sum(row[1::2]), 9) for size in row[1::2]) for row in rows}) < 2


def _strength(chance: float, is_by_design: bool) -> Evidence:
    return Evidence.UNMISTAKABLE_SUMS if chance < _CONVINCING and not is_by_design else Evidence.SUMS


def find_totals(sections: Iterable[Sequence[Row]]) -> dict[Name, Evidence]:
    """Find the names that are totals, or may be. What shows that must hold in every section that has the name."""
    places: dict[Name, list[tuple[list[Row], int]]] = {}
    for section in sections:
        rows = [row for row in section if any(row.counts[1::2])]
        for at, row in enumerate(rows):
            places.setdefault(row.name, []).append((rows, at))
    totals: set[Name] = set()
    found: dict[Name, Evidence] = {}
    has_a_true_sum = False
    # The smallest first, so that subtotals are out of the way when the grand total is added up.
    for name in sorted(places, key=lambda one: max(_size(rows[at]) for rows, at in places[one])):
        is_named = any(map(may_be_a_total, name))
        chance = min(_chance_of_agreeing(rows[at].counts) for rows, at in places[name])
        if not is_named and chance >= _SUSPICIOUS:
            continue
        parts = [_parts_of(rows, at, totals) for rows, at in places[name]]
        is_a_true_sum = all(parts) and max(map(len, parts)) > 1
        if is_named and all(parts):
            totals.add(name)
            has_a_true_sum |= is_a_true_sum
        elif is_named and any(name) and (max(map(len, parts)) > 1 or any(_is_large(*one) for one in places[name])):
            found[name] = Evidence.NAME
        # The shorter the run of rows, the more runs there were to agree by chance.
        elif is_a_true_sum and (chance := chance * len(places) / max(map(len, parts))) < _SUSPICIOUS:
            is_of_all = all(len(some) == len([*_others(*one, totals)]) for some, one in zip(parts, places[name]))
            is_by_design = all(_are_in_one_ratio(row.counts for row in some) for some in parts)
            found[name] = _strength(chance, is_by_design) if is_of_all else Evidence.SUMS
    # A row that only repeats one other is a tie, unless the file has sums too: then it is the subtotal of one row.
    if has_a_true_sum:
        return found | dict.fromkeys(filter(totals.__contains__, places), Evidence.NAME_AND_SUMS)
    ties = (name for name in places if name in totals and any(_is_large(*one) for one in places[name]))
    return found | dict.fromkeys(ties, Evidence.NAME)


def _size(row: Row) -> float:
    return sum(row.counts[1::2])


def _others(rows: Sequence[Row], at: int, totals: Collection[Name] = ()) -> Iterator[Row]:
    return (row for row in rows if row.name != rows[at].name and row.name not in totals)


def _is_large(rows: Sequence[Row], at: int) -> bool:
    """Say whether a row is about as large as the others together. Beside just one, its name must be plain."""
    is_enough = len(rows) > (1 if any(map(is_plainly_a_total, rows[at].name)) else 2)
    sums = accumulate(map(_size, _others(rows, at)))
    return is_enough and all(_size(rows[at]) >= _ABOUT_AS_LARGE * size for size in sums)


def _parts_of(rows: Sequence[Row], at: int, totals: Collection[Name]) -> Sequence[Row]:
    """Find other rows that add up to this one in every count, or give none."""
    name, wanted = rows[at].name, added([rows[at].counts])

    def candidates(places: Iterable[int]) -> Iterator[Row]:
        return (rows[one] for one in places if rows[one].name != name and rows[one].name not in totals)

    def first_few(places: Iterable[int]) -> list[Row]:
        some, sums = [], (0.0,) * len(wanted)
        for row in candidates(places):
            some.append(row)
            if sum((sums := added([sums, row.counts]))[1::2]) >= sum(wanted[1::2]):
                break
        return some

    # The margin (All sites, Men) adds up the rows of men, wherever they stand.
    shared = [column for column, label in enumerate(name) if not may_be_a_total(label)]
    peers = (one for one, row in enumerate(rows) if all(row.name[column] == name[column] for column in shared))
    tried: list[Sequence[Row]] = [first_few(range(at - 1, -1, -1)), first_few(range(at + 1, len(rows)))]
    tried.append(first_few(peers if len(shared) < len(name) else range(len(rows))))
    if len(rows) <= _MOST_TRIED_IN_ANY_ORDER:
        smaller = [row for row in candidates(range(len(rows))) if _size(row) < _size(rows[at])]
        tried += (some for size in range(2, len(smaller) + 1) for some in combinations(smaller, size))
    return max((some for some in tried if added(row.counts for row in some) == wanted), key=len, default=[])


def find_overlap(rows: Sequence[Counts]) -> tuple[Sequence[int], Sequence[int], Evidence] | None:
    """Find two sets of rows with the same sums, as two divisions of the same subjects have: by sex, and by age."""
    found = []
    for first, second, tries in _sets_to_compare(len(rows)) if len(rows) <= _MOST_SUBGROUPS else ():
        one, other = ([rows[at] for at in places] for places in (first, second))
        # Rows that merely repeat each other's counts are not two ways to divide the same subjects.
        if sum(row[1] for row in one) == sum(row[1] for row in other) and sorted(one) != sorted(other):
            chance = tries * _chance_of_agreeing(added(one), len({row[1::2] for row in one + other}) == 1)
            if added(one) == added(other) and chance < _SUSPICIOUS:
                found.append((first, second, _strength(chance, _are_in_one_ratio(one + other))))
    return min(found, key=lambda sets: sets[2].value, default=None)


def _sets_to_compare(count: int) -> Iterator[tuple[Sequence[int], Sequence[int], float]]:
    """Give the places of two sets, and about how many such pairs could agree."""
    longest = min(count, _MOST_LEVELS_OF_A_FACTOR)
    for middle, before, after in product(range(count), range(2, longest + 1), range(2, longest + 1)):
        if before <= middle <= count - after:
            yield range(middle - before, middle), range(middle, middle + after), count * longest / 4
    # A few rows may stand in any order, as when they are sorted by name.
    for size in range(2, count // 2 + 1) if count <= _MOST_TRIED_IN_ANY_ORDER else ():
        for some in combinations(range(count), size):
            yield some, [at for at in range(count) if at not in some], 2 ** (count - 2)


def doubted_total(name: str, noun: str) -> str:
    return f"{name} was counted as a {noun}, which is wrong if it is the total of other rows"
