"""Rows that each stand for several subjects: reading their frequencies, and noticing when that was not asked for."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from math import isclose, prod
from typing import NamedTuple, TypeVar

from ....errors import InputError
from ....study.observed_counts import SUBJECTS
from ....typed.caps import MAX_SCENARIOS
from ....typed.text import folded, listed, shown
from ...headed_table import Unreadable, quoted_list
from ..count_cells import read_count
from ..picked_rows import is_asked_for, leaving_out
from ..separators import GroupCells, Separators
from ..spellings import label_of, values_listed
from ..totals import Evidence, Row, find_totals, may_be_a_total
from .columns_of_cells import Columns
from .long_table import Labels

T = TypeVar("T")

_PEOPLE = "(subjects|patients|participants|people|persons|cases|obs|observations)"
_SAYS_FREQUENCY = re.compile(
    rf"(cell)?(freq|frequency|frequencies|counts?)|fweight|countof.+|(n|no|num|number)(of)?{_PEOPLE}"
)
# A subject may have a number too, or a tumour's stage N.
_MAY_MEAN_FREQUENCY = re.compile(rf"n|num|number|total|size|anzahl|effectif|{_PEOPLE}")
_MEASUREMENT = re.compile(r"(?i)(age|height|bmi|dose|score|time|body ?weight)(?![a-z]).*|.*[ _(](kg|lbs?|cm)\)?")
_WHOLE_NUMBER = re.compile(r"\d+|\d{1,3}([., '’]\d{3})+")
_NUMBER = re.compile(r"\d[\d., '’]*")
# In fewer rows than this, subjects may all differ by chance.
_FEWEST_CONVINCING_ROWS = 16
_MOST_LEVELS_OF_A_FACTOR = 1000
# Four cells for each table that may be computed.
_MOST_KINDS_OF_ROW = 4 * MAX_SCENARIOS


class Tally(NamedTuple):
    subjects: dict[Labels, float]  # by kind of row
    remarks: list[str]
    cautions: list[str]


def tally_rows(columns: Columns, keys: Sequence[str], where: Sequence[str], has_identifier: bool) -> Tally:
    """Count the subjects with each combination of these columns' values.

    The last two keys are those of the 2x2 table: the group and the outcome, or a pair's two outcomes.
    """
    if "frequency" in columns.table.columns:
        tally = _summed(columns, keys, where)
    else:
        tally = Tally(dict(Counter(columns.labels(keys))), [], _check_rows_are_subjects(columns, keys, has_identifier))
    if len(tally.subjects) > _MOST_KINDS_OF_ROW:
        raise InputError(f"its columns make over {MAX_SCENARIOS:,} tables. Is one of them the subject's number?")
    return tally


def _summed(columns: Columns, keys: Sequence[str], where: Sequence[str]) -> Tally:
    at = columns.table.columns["frequency"]
    cells = dict.fromkeys(columns.cells[at])
    separators = Separators((GroupCells(size=cell) for cell in cells), columns.table.decimal_comma)
    frequency_of = {cell: _frequency(columns, cell, separators) for cell in cells}
    remarks, cautions = separators.remarks, separators.cautions
    if any(frequency % 1 for frequency in frequency_of.values()):
        cautions.append("the frequencies are not whole numbers, and an interval is not valid for weights or shares")

    def subjects_by(kinds: Iterable[T]) -> dict[T, float]:
        return _sums(kinds, map(frequency_of.__getitem__, columns.cells[at]))

    # A single row at the foot has the grand total, and no group or outcome of its own.
    subjects = subjects_by(columns.labels(keys))
    feet = [kind for kind in subjects if all(map(may_be_a_total, kind))]
    if len(feet) == 1 and len(subjects) > 2 and isclose(2 * subjects[feet[0]], sum(subjects.values())):
        columns.keep([kind != feet[0] for kind in columns.labels(keys)])
        remarks.append("left out, as totals of other rows: the row of the grand total.")
    # A column that differs in most rows names them, or holds their percentages.
    most = min(len(columns) / 2, _MOST_LEVELS_OF_A_FACTOR)
    factors = [one for one in columns.unnamed() if 1 < len(set(columns.cells[one])) <= most]
    # A total among groups or strata is found later, as in any other shape of file.
    for other in (*(columns.table.columns[key] for key in keys[-2:] if key != "group"), *factors):
        kinds = columns.labels([key for key in keys if columns.table.columns[key] != other])
        rows = _levels_as_rows(subjects_by(zip(map(label_of, columns.cells[other]), kinds)))
        for [level], evidence in find_totals([rows]).items():
            which = f"the rows where {shown(heading := columns.table.heading(other))} is {values_listed([level])}"
            # An outcome may well be had by half of each group, so there a total always needs its name.
            by_sums_alone = evidence is Evidence.UNMISTAKABLE_SUMS and other in factors
            if (evidence is Evidence.NAME_AND_SUMS or by_sums_alone) and not is_asked_for(where, heading, level):
                columns.keep([label_of(cell) != level for cell in columns.cells[other]])
                remarks.append(f"left out, as totals of other rows: {which}.")
                cautions += [f"{which} were taken for totals by their sums alone"] if by_sums_alone else []
            else:
                cautions.append(f"{which} were counted. If they are totals, add {leaving_out(heading, [level])}")
    subjects = subjects_by(columns.labels(keys))
    if len(subjects) < len(columns) and factors:
        summed = quoted_list(map(columns.table.heading, factors))
        remarks.append(f"the frequencies were summed over {summed}. For endpoints or visits, use --by instead.")
    return Tally(subjects, remarks, cautions)


def _levels_as_rows(subjects: Mapping[tuple[str, Labels], float]) -> list[Row]:
    """Give each value of a column its counts as a table has them: each outcome but the commonest, and group sizes."""
    sizes = _sums(((level, kind[:-1]) for level, kind in subjects), subjects.values())
    levels, kinds = (dict.fromkeys(some) for some in zip(*subjects))
    commonest = max(subjects, key=subjects.__getitem__)[1][-1]
    events = {(level, kind): count for (level, kind), count in subjects.items() if kind[-1] != commonest}
    pairs = (((events.get((one, kind), 0), sizes.get((one, kind[:-1]), 0)) for kind in kinds) for one in levels)
    return [Row((level,), tuple(chain(*counts))) for level, counts in zip(levels, pairs)]


def _frequency(columns: Columns, cell: object, separators: Separators) -> float:
    try:
        if isinstance(cell, Unreadable):
            raise InputError(cell.why)
        return read_count(columns.table, "frequency", cell if label_of(cell) else None, SUBJECTS, separators)
    except InputError as error:
        raise InputError(f"{columns.place_of(columns.table.columns['frequency'], cell)}: {error}") from error


def _sums(kinds: Iterable[T], frequencies: Iterable[float]) -> dict[T, float]:
    sums: dict[T, float] = defaultdict(int)
    for kind, frequency in zip(kinds, frequencies):
        sums[kind] += frequency
    return dict(sums)


def is_headed_as_frequencies(heading: str) -> bool:
    return bool(_SAYS_FREQUENCY.fullmatch(folded(heading)) or _MAY_MEAN_FREQUENCY.fullmatch(folded(heading)))


def _check_rows_are_subjects(columns: Columns, keys: Sequence[str], has_identifier: bool) -> list[str]:
    """Raise InputError for a table of frequencies, and return a caution for what only may be one."""
    heading = columns.table.heading

    def could_be_frequencies(at: int) -> bool:
        return _could_be_frequencies(heading(at), columns.cells[at])

    counts = headed = [
        at for at in columns.unnamed() if is_headed_as_frequencies(heading(at)) and could_be_frequencies(at)
    ]
    # Rows that have an identifier are subjects, unless a heading says otherwise.
    if not headed and not has_identifier:
        counts = list(filter(could_be_frequencies, columns.unnamed()))
    if not counts:
        return []
    factors = _factors_that_tell_rows_apart(columns, keys, headed)
    if factors is not None and (unused := [at for at in counts if at not in factors]):
        blocks = _combinations(columns, factors[2:])
        cells = blocks * prod(max(_combinations(columns, [at]), 2) for at in factors[:2])
        # Matched sets and repeated measures stand once each too, but fill at most half of the possible cells.
        fills_the_cells = len(columns) > cells / 2
        if headed:
            # A table may leave out its empty cells, and still has several rows for a stratum.
            is_certain = fills_the_cells or (not has_identifier and blocks <= len(columns) * 2 / 3)
        else:
            is_certain = fills_the_cells and (len(columns) == cells or len(columns) >= _FEWEST_CONVINCING_ROWS)
        if is_certain:
            raise InputError(
                f"each combination of {quoted_list(map(heading, sorted(factors)))} stands once, as in a table of "
                f"frequencies, so its rows are not subjects. {_advice([heading(at) for at in unused])}."
            )
        headed = unused if fills_the_cells else headed
    if has_identifier:
        headed = [at for at in headed if _SAYS_FREQUENCY.fullmatch(folded(heading(at)))]
    return [f"each row was counted once. {_advice([heading(at) for at in headed])}"] if headed else []


def _advice(headings: Sequence[str]) -> str:
    column = shlex.quote(headings[0]) if len(headings) == 1 else "COLUMN"
    return f"If {listed(map(shown, headings))} says how many each row stands for, add --frequency {column}"


def _could_be_frequencies(heading: str, cells: Sequence[object]) -> bool:
    if not heading or _MEASUREMENT.fullmatch(heading):
        return False
    if _SAYS_FREQUENCY.fullmatch(folded(heading)):
        labels = set(map(label_of, set(cells))) - {"", "NA", "."}
        return bool(labels - {"1"}) and all(map(_NUMBER.fullmatch, labels))
    if not all(_WHOLE_NUMBER.fullmatch(label_of(cell)) for cell in dict.fromkeys(cells)):
        return False
    numbers_the_rows = any(all(label_of(cell) == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))
    return not numbers_the_rows and any(label_of(cell) not in ("0", "1") for cell in cells)


def _combinations(columns: Columns, places: Sequence[int]) -> int:
    return len(set(zip(*(columns.cells[at] for at in places)))) if places else 1


def _factors_that_tell_rows_apart(columns: Columns, keys: Sequence[str], headed: Sequence[int]) -> list[int] | None:
    """Add the likeliest factors to the named columns until no two rows are alike. The 2x2 table's two come first."""

    def unlikeliness(at: int) -> tuple[bool, int]:
        values = set(columns.cells[at])
        return all(_NUMBER.fullmatch(label_of(value)) for value in values), len(values)

    factors = [columns.table.columns[key] for key in reversed(keys)]
    found = _combinations(columns, factors)
    others = {at: unlikeliness(at) for at in columns.unnamed() if at not in headed}
    for at in sorted(others, key=others.__getitem__):
        # A column that differs in every row names the rows, and is no factor.
        is_factor = others[at][1] < len(columns)
        if found < len(columns) and is_factor and (more := _combinations(columns, [*factors, at])) > found:
            factors, found = [*factors, at], more
    return factors if found == len(columns) else None
