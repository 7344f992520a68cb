"""Which shape a file of counts has. The flags say, and failing those its headings; its looks never do."""

import re
import shlex

from ...errors import InputError
from ...typed.text import listed
from ..headed_table import NoHeader
from .count_columns import TableOf
from .count_table import TABLE_FLAGS, read_tables
from .counted import Named, Reading, flag
from .long.arm_rows import ARM_FLAGS, read_arms
from .long.long_table import named_table
from .long.pair_rows import read_pair_rows
from .long.subject_rows import read_subjects
from .pair_table import PAIRS_ADVICE, read_pair_table
from .picked_rows import PickedRows

_SUBJECTS = "--group COLUMN --control VALUE --outcome COLUMN --event VALUE"
_ARMS = "--group COLUMN --control VALUE --events COLUMN --size COLUMN"
_OF_SETS = re.compile("(?i)set|pair|match|strat")


def read_counts(table_of: TableOf, named: Named, paired: bool) -> Reading:
    rows = PickedRows(table_of, named.where)
    return _read_shape(rows.table, named, paired).adding(rows.remarks(), rows.cautions())


def _read_shape(table_of: TableOf, named: Named, paired: bool) -> Reading:
    of_pairs, of_outcomes = named.given("first", "second"), named.given("event", "non_event", "frequency")
    if paired and named.group and named.outcome:
        others = named_table(table_of, named.given("group", "outcome"), streamed=True).carried
        sets = next((name for name in others if len(others) == 1 or _OF_SETS.search(name)), "COLUMN")
        raise InputError(
            f"paired counts take no --group. With a row for each subject of a matched set, use --strata "
            f"{shlex.quote(sets)}, for the column of sets, in place of --paired. {PAIRS_ADVICE}"
        )
    if paired or of_pairs:
        if of_pairs or of_outcomes:
            _refuse_other_flags(named, *of_pairs, *of_outcomes, "by")
            return read_pair_rows(table_of, named)
        _refuse_other_flags(named)
        return read_pair_table(table_of)
    of_tables, of_arms = named.given(*TABLE_FLAGS), named.given(*ARM_FLAGS)
    of_subjects, of_groups = named.given("outcome") | of_outcomes, named.given("group", "control")
    if clash := (of_subjects and of_arms) or (of_tables and (of_groups or of_subjects or of_arms)):
        other = of_tables or of_subjects
        advice = "See ciprop interval --help."
        if list(other) == ["non_event"] or list(clash) == ["non_events"]:
            advice = "--non-event takes a value of --outcome, and --non-events a column beside --events."
        raise InputError(
            f"{flag(next(iter(other)))} and {flag(next(iter(clash)))} are for different shapes of file. {advice}"
        )
    if named.outcome is not None:
        return read_subjects(table_of, named)
    if named.events is not None:
        return read_arms(table_of, named)
    if of_groups or of_subjects or of_arms:
        raise InputError(f"a row for each subject needs {_SUBJECTS}. A row for each arm needs {_ARMS}.")
    try:
        return read_tables(table_of, named)
    except InputError as error:
        try:
            pairs = read_pair_table(table_of)
        except NoHeader:
            raise error from None
    _refuse_other_flags(named)
    return pairs


def _refuse_other_flags(named: Named, *of_pairs: str) -> None:
    if unused := [name for name in named.given() if name not in (*of_pairs, "where")]:
        raise InputError(f"paired counts take no {listed(map(flag, unused))}. {PAIRS_ADVICE}")
