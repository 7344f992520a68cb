"""What the readers of every shape of counts share: finding named columns, and saying where a fault is."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ...errors import InputError
from ...typed.text import folded, listed, shown, trimmed
from ..headed_table import Line, Schema, Table, quoted_list
from .counted import Counted, flag
from .spellings import label_of
from .totals import is_plainly_a_total

# A file, which can be looked through for one set of headings after another.
TableOf = Callable[[Schema], Table]

_SETTINGS = ("measure", "method", "confidence", "interval", "deff", "null")
_MOST_ROWS_NAMED = 10
# A dash that joins or parts two words is no minus.
_SIGNS = re.compile(r"\b-\b| - (?=\S)|([-+±<>≤≥])")


def by_heading(named: Mapping[str, str]) -> dict[str, str]:
    """The key of each heading that a flag names. A flag that may be repeated has keys such as `by 2`."""
    keys: dict[str, str] = {}
    for key, heading in named.items():
        if (other := keys.setdefault(comparable(heading), key)) != key:
            raise InputError(f"{flag(other.split()[0])} and {flag(key.split()[0])} name the same column.")
    return keys


def comparable(heading: str) -> str:
    """Give a heading without its case, spacing or punctuation. Signs stay, since ER+ is not ER-."""
    signs = _SIGNS.findall(re.sub("[−–]", "-", unicodedata.normalize("NFKC", heading)))
    return folded(heading) + "".join(signs) or trimmed(heading)


def absent(columns: Mapping[str, str], headings: Iterable[object]) -> InputError:
    wanted = listed(f"{shown(heading)} ({flag(key.split()[0])})" for key, heading in columns.items())
    return InputError(f"it has no column {wanted}. It has {quoted_list(headings)}.")


def labels_in(table: Table, at: int) -> list[str]:
    return [label_of(line.at(at)) for line in table.lines]


def unread_settings(table: Table) -> Iterator[str]:
    """Settings come from the flags here, so a column that looks like one must not pass for read."""
    for name in table.carried:
        if name.casefold() in _SETTINGS:
            yield f"the column {shown(name)} was carried, and not read: use --{name.casefold()}."


def remarks_on_totals(table: Table) -> list[str]:
    """Remark on rows of totals. With an interval for each row they do no harm, but they are no common effect."""
    for at in table.carried.values():
        totals = [line.number for line in table.lines if is_plainly_a_total(label_of(line.at(at)))]
        if 0 < len(totals) < len(table.lines):
            return [f"{rows_named(totals)}: the interval of a total is a crude one, and not a common effect."]
    return []


def unreadable_row(table: Table, line: Line, error: InputError) -> Counted:
    readable = {name: None if isinstance(line.at(at), tuple) else line.at(at) for name, at in table.carried.items()}
    return Counted((None,) * 4, readable, f"{table.place(line, error)}: {error}")


def rows_named(numbers: Sequence[int]) -> str:
    texts = list(map(str, numbers[:_MOST_ROWS_NAMED]))
    if len(numbers) > len(texts):
        texts.append(f"{len(numbers) - len(texts):,} more")
    return f"{'rows' if len(numbers) > 1 else 'row'} {listed(texts, 'and')}"
