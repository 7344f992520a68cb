"""Sorting the values of an outcome into events, non-events and missing values, and doubting that sorting."""

import re
import shlex
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from ....errors import InputError
from ....typed.text import listed, shown
from ..counted import Named
from ..spellings import BLANK, MISSING, is_a_negative_result, label_of, loosely, usual_codes_for_missing, values_listed

_SPREADSHEET_ERRORS = {"#div/0!", "#value!", "#ref!", "#name?", "#num!", "#error!", "#spill!", "#calc!"}
# Leading and trailing zeros, spaces, quotes and marks, and a hyphen between words.
_IMMATERIAL = re.compile(r"""^0+(?=\d)|(?<=\d)[.,]0+$|[\s_'"*?!]|(?<=[a-z])-(?=[a-z])""")
_SYNONYMS = (
    {"yes", "y", "true", "t", "1", "+", "pos", "positive", "ja", "oui", "si", "sí"},
    {"no", "n", "false", "f", "0", "neg", "negative", "nein", "non"},
    {"dead", "died", "death", "deceased"},
)


class Outcomes:
    """The values of one outcome. Yes and YES are one value, which is known by its first spelling."""

    def __init__(self, headings: Sequence[str], subjects: Iterable[tuple[str, float]]) -> None:
        """Tally the labels of a column, or of both columns of pairs, each of which comes with a count."""
        self.heading = listed(map(shown, headings))
        self._spellings: dict[str, str] = {}
        self._subjects: dict[str, float] = {}
        for label, count in subjects:
            if loosely(label) in _SPREADSHEET_ERRORS:
                raise InputError(f"{self.heading} holds the error {label}. Mend it, or leave the cell blank.")
            value = self._spellings.setdefault(loosely(label), label)
            self._subjects[value] = self._subjects.get(value, 0) + count
        self._events: list[str] = []
        self._non_events: list[str] = []
        self._is_event: dict[str, bool] = {}  # it lacks the values that are missing
        self._non_events_were_named = False

    def question(self) -> str:
        return f"{self.heading} holds {values_listed(self._subjects)}: say which is the event with --event VALUE."

    def sort(self, named: Named) -> None:
        """Raises InputError if the flags do not fit the values, or leave nothing but events."""
        self._events = self._chosen("--event", named.event)
        self._non_events_were_named = bool(named.non_event)
        if named.non_event:
            self._non_events = self._chosen("--non-event", named.non_event)
        else:
            known = (value for value in self._subjects if loosely(value) not in MISSING)
            self._non_events = [value for value in known if value not in self._events]
        if both := [value for value in self._events if value in self._non_events]:
            raise InputError(f"--event and --non-event both name {values_listed(both)}.")
        self._is_event = dict.fromkeys(self._events, True) | dict.fromkeys(self._non_events, False)
        if not self._present(self._non_events) and (missing := self._missing()):
            commonest = max(missing, key=self._subjects.__getitem__)
            raise InputError(
                f"there are no non-events: apart from {values_listed(self._events)}, {self.heading} holds only "
                f"{values_listed(missing)}, which would be left out as missing. If {values_listed([commonest])} means "
                f"no event, add --non-event {shlex.quote(commonest or BLANK)}."
            )

    def _chosen(self, flag: str, typed: Sequence[str]) -> list[str]:
        values = []
        for text in typed:
            key = loosely(label_of(text))
            if key in self._spellings:
                values.append(self._spellings[key])
            if key in ("", BLANK) and (flag == "--non-event" or "" in self._spellings):
                values.append("")
            elif key not in self._spellings:
                raise InputError(
                    f"{flag}: got {shown(text)}, but {self.heading} holds {values_listed(self._subjects)}."
                )
        return list(dict.fromkeys(values))

    def is_event(self, label: str) -> bool | None:
        """Say whether a value is the event, or give None if it is missing."""
        return self._is_event.get(self._spellings[loosely(label)])

    def _present(self, values: Collection[str]) -> list[str]:
        return [value for value in values if self._subjects.get(value)]

    def _missing(self) -> list[str]:
        return self._present([value for value in self._subjects if value not in self._is_event])

    def _counted(self, values: Collection[str]) -> str:
        total = how_many(sum(self._subjects.get(value, 0) for value in values))
        return f"{total} ({values_listed(values)})" if values else total

    def remarks(self) -> Iterator[str]:
        events, non_events = self._counted(self._events), self._counted(self._present(self._non_events))
        yield f"counted from {self.heading}: events {events}, non-events {non_events}."
        if missing := self._missing():
            why = "neither an --event nor a --non-event" if self._non_events_were_named else "blank or missing"
            yield f"left out because {self.heading} is {why}: {self._counted(missing)}."

    def cautions(self) -> Iterator[str]:
        values, missing = self._present(self._subjects), self._missing()
        # What the user has named as a non-event is not doubted.
        assumed = [] if self._non_events_were_named else self._present(self._non_events)
        if codes := set(assumed).intersection(usual_codes_for_missing(values)):
            yield (
                f"the non-events include {values_listed(sorted(codes))}, often used for a missing value. "
                "Name the true non-events with --non-event"
            )
        for others, treatment in ((assumed, "counted as no event"), (missing, "left out")):
            if alike := [one for one in others if any(_is_another_spelling(one, event) for event in self._events)]:
                yield (
                    f"{values_listed(alike)}, {treatment}, may be another spelling of the event. "
                    "If so, repeat --event for it"
                )
        if not self._non_events_were_named and (signs := [one for one in missing if is_a_negative_result(one, values)]):
            yield f"{values_listed(signs)} was left out as missing. If it means no event, name it with --non-event"


def how_many(count: float) -> str:
    return f"{round(count, 6):,.15g}"


def _is_another_spelling(label: str, event: str) -> bool:
    """Say whether a value may be the event in another code, with a remark after it, or with a slip of one key."""
    one, other = (_IMMATERIAL.sub("", loosely(text)) for text in (label, event))
    before_a_remark = re.split(r" ?[,(:;]| - ", loosely(label))[0]
    if other in (one, before_a_remark) or any({one, other} <= words for words in _SYNONYMS):
        return True
    shorter, longer = sorted((loosely(label), loosely(event)), key=len)
    # Grade II and Grade III differ by one key too, as do IIIa and IIIb.
    if not (shorter.isalpha() and longer.isalpha() and shorter[0] == longer[0] and set(longer[:-1]) - set("ivx")):
        return False
    if len(shorter) == 1:
        return len(longer) > 2
    lacking, extra = Counter(longer) - Counter(shorter), Counter(shorter) - Counter(longer)
    return len(longer) > 2 and lacking.total() <= 1 and extra.total() <= 1
