"""What to tell someone whose file of counts was not understood. It goes by looks, so it advises and never reads."""

from collections.abc import Sequence

from ...typed.text import listed, shown
from ..headed_table import Line
from .count_cells import as_printed
from .long.frequencies import is_headed_as_frequencies
from .separators import could_be_whole
from .spellings import label_of

_TABLES = (
    "If each row is a 2x2 table, name the columns with --x1 and --n1 (events and size of group 1), and --x2 and --n2. "
    "For columns of non-events, use --non-events1 and --non-events2 in place of --n1 and --n2."
)
_ARMS = (
    "If each row is an arm, add --group COLUMN --control VALUE --events COLUMN --size COLUMN, or --non-events "
    "COLUMN in place of --size. For several trials, add --by COLUMN."
)
_SUBJECTS = "If each row is a subject, add --group COLUMN --control VALUE --outcome COLUMN --event VALUE."
_PAIRS = (
    "If each row is a pair, or one subject seen twice, add --paired --first COLUMN --second COLUMN --event VALUE, and "
    "for matched cases and controls --study-type case-control. A subject of a matched set is no pair: name the column "
    "of sets with --strata."
)
_OTHERS = "For other shapes, see ciprop interval --help."
_NO_OR_YES = {"0", "1", "y", "n", "yes", "no", "true", "false", "t", "f"}


class _Column:
    def __init__(self, heading: str, values: list[str]) -> None:
        self.heading, self.values = heading, values
        self.holds_fractions = any(as_printed(value).size for value in values)
        self.is_yes_or_no = {value.casefold() for value in values} <= _NO_OR_YES
        self.has_two_kinds = len(set(values)) == 2 < len(values)
        is_numbering = values == [str(number) for number in range(1, len(values) + 1)]
        self.holds_counts = not is_numbering and not self.is_yes_or_no and all(map(could_be_whole, values))


def _columns(header: Line, body: Sequence[Line]) -> list[_Column]:
    # R gives its row names no place in the header.
    shift = int(bool(body) and all(len(line.cells) == len(header.cells) + 1 for line in body))
    columns = []
    for at, heading in enumerate(header.cells, shift):
        labels = (label_of(line.at(at)) for line in body)
        if label_of(heading) and (values := [label for label in labels if label not in ("", "NA")]):
            columns.append(_Column(label_of(heading), values))
    return columns


def advice_for(header: Line, body: Sequence[Line]) -> str:
    columns = _columns(header, body)
    fractions = [shown(column.heading) for column in columns if column.holds_fractions]
    counts = sum(column.holds_counts for column in columns)
    two_kinds = [column for column in columns if column.has_two_kinds]
    # A subject's age and weight look like counts, and a trial's blinding like an outcome. Then both shapes are named.
    could_be_subjects = len(two_kinds) > 1 or (len(body) > 2 and any(column.is_yes_or_no for column in columns))
    if len(fractions) > 1:
        advice = [
            f"{listed(fractions, 'and')} hold events over sizes: name the treated group's column with --x1, "
            "and the control's with --x2."
        ]
    elif fractions:
        advice = [f"If each row is an arm, add --group COLUMN --control VALUE --events {fractions[0]}."]
    elif counts < 2:
        advice = [_SUBJECTS]
    else:
        advice = [_SUBJECTS] if could_be_subjects else []
        if len(body) > 1 and (counts < 4 or any(not column.holds_counts for column in two_kinds)):
            advice.append(_ARMS)
        if len(body) < 2 or counts > 3:
            advice.append(_TABLES)
    if _SUBJECTS in advice:
        kinds = [frozenset(map(str.casefold, column.values)) for column in two_kinds]
        if len(set(kinds)) < len(kinds):
            advice.insert(0, _PAIRS)
        if any(column.holds_counts and is_headed_as_frequencies(column.heading) for column in columns):
            advice.insert(advice.index(_SUBJECTS) + 1, "If a row stands for several, add --frequency COLUMN too.")
    said = " ".join([*advice, _OTHERS])
    # A printed table has its groups' names down the first column, under no heading.
    has_blank_corner = not label_of(header.at(0)) and not any(could_be_whole(label_of(line.at(0))) for line in body)
    return said.replace("--group COLUMN", '--group "column A"') if has_blank_corner else said
