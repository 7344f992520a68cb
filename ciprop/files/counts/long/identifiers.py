"""The column that tells subjects apart. If it repeats, the rows are not the independent subjects of an interval."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain

from ....typed.text import folded, shown
from ..spellings import label_of
from .columns_of_cells import Columns

_PERSON = "subject|subj|patient|pat|pt|participant|person|respondent|individual|child|animal"
_NUMBER = "id|identifier|no|nr|num|number|code"
# The surest first: SUBJID may start again at each site, and a plain ID may number the rows.
_HEADINGS = (
    re.compile("usubjid|uniquesubjectidentifier"),
    re.compile(rf"({_PERSON})({_NUMBER})?|id({_PERSON})|pid|mrn|recordid"),
    re.compile("id|identifier|caseid|pairid|pair|match(ed)?(set|pair|id)|setid"),
)
_FEWEST_NAMES = 10


def identifier_column(columns: Columns, of_pairs: bool = False) -> int | None:
    """Find it by its heading. A column Subject that holds Maths and Art is none."""
    for pattern in _HEADINGS:
        for at, cells in enumerate(columns.cells):
            heading = folded(columns.table.heading(at))
            if pattern.fullmatch(heading) and (of_pairs or not heading.startswith("pair")):
                values = set(cells)
                if len(values) >= _FEWEST_NAMES or (len(values) > 2 and re.search(r"\d", str(values))):
                    return at
    return None


def identifiers_by(
    columns: Columns, keys: Sequence[str], at: int | None, counted_in: Mapping[tuple[str, ...], Hashable]
) -> dict[Hashable, list[object]]:
    """Gather the identifiers of the rows that are counted together, if any repeats."""
    found: dict[Hashable, list[object]] = defaultdict(list)
    # To stratify by the identifier is to allow for its repeats, and a row with a frequency is not one subject's.
    if at in columns.unnamed() and "frequency" not in columns.table.columns and repeats(columns.cells[at]):
        for labels, cell in zip(columns.labels(keys), columns.cells[at]):
            found[counted_in.get(labels)].append(cell)
    return found


def repeats(identifiers: Iterable[object]) -> bool:
    filled = [label for label in map(label_of, identifiers) if label not in ("", "NA", ".")]
    return len(set(filled)) < len(filled)


def doubted_identifier(heading: str, unit: str) -> str:
    return (
        f"{shown(heading)} repeats within this comparison, yet each row was counted as another {unit}. "
        "Keep one row for each, with --where or --by"
    )


def doubts_about_repeats(heading: str, arms: Sequence[Sequence[object]]) -> Iterator[str]:
    """Warn where an identifier repeats, since the rows may then not be independent subjects.

    `arms` has the identifiers of the treated group and then of the control, stratum by stratum.
    """
    if not repeats(chain(*arms)):
        return
    if any(map(repeats, arms)):
        yield doubted_identifier(heading, "subject")
    elif any(repeats(chain(*stratum)) for stratum in zip(arms[0::2], arms[1::2])):
        yield (
            f"{shown(heading)} repeats in the two groups, which were taken to be independent. If they are the same "
            "subjects, put each on one row and use --paired. If they are matched, name that column with --strata"
        )
    else:
        yield f"{shown(heading)} repeats across the strata. If they hold the same subjects, the common effect is wrong"
