"""Telling a thousands separator from a decimal mark, by one rule for every kind of count.

Only a cell such as 1,234 or 1.000 can be read two ways. Its mark separates thousands where the counts are impossible
otherwise (18.198 subjects, or 8 events among 1.000), or where another count in the file shows what that mark is.
Where nothing shows it, 1,000 is refused. Events may be fractional, so 1.234 of 5000 keeps the file's decimal mark.
"""

import re
import unicodedata
from collections.abc import Container, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from ...errors import InputError
from ...typed.text import shown, trimmed

_OTHER_MARK = {".": ",", ",": "."}
_EITHER = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
# 1,234,567, 1.234,5, 18 198, 18'198 and India's 1,23,456.
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<separator>[., '’])(?:\d{3}(?P=separator))*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})"
    r"(?:(?!(?P=separator))(?P<mark>[.,])(?P<decimals>\d+))?"
)
_DECIMAL = re.compile(r"(?P<whole>\d+)(?:(?P<mark>[.,])(?P<decimals>\d+))?")
_LONGEST_NUMBER = 30


class GroupCells(NamedTuple):
    """The cells that describe one group. A count that stands alone, and so must be whole, is a size."""

    events: object = None
    size: object = None
    non_events: object = None


class _Number(NamedTuple):
    value: float  # if its mark could be either, with that mark as the decimal one
    separator: str = ""
    decimal_mark: str = ""
    open_mark: str = ""  # a mark that could be either

    def given(self, separators: Container[str | None]) -> float:
        return round(self.value * 1000) if self.open_mark in separators else self.value


def _number(cell: object) -> _Number | None:
    if isinstance(cell, int | float):
        return _Number(cell)
    if not isinstance(cell, str) or len(cell) > _LONGEST_NUMBER:
        return None
    text = unicodedata.normalize("NFKC", trimmed(cell))
    if found := _EITHER.fullmatch(text):
        return _Number(float(text.replace(",", ".")), open_mark=found["mark"])
    if found := _DECIMAL.fullmatch(text) or _GROUPED.fullmatch(text):
        digits = re.sub(r"\D", "", found["whole"])
        separator = found.groupdict().get("separator") or ""
        return _Number(float(f"{digits}.{found['decimals'] or 0}"), separator, found["mark"] or "")
    return None


def could_be_whole(text: str) -> bool:
    """Say whether a cell is a whole number by some reading of its marks."""
    number = _number(text)
    return number is not None and not number.decimal_mark


def _has_a_mark(cell: object) -> bool:
    return isinstance(cell, str) and not cell.isdigit()


def _is_possible(events: float | None, size: float | None, non_events: float | None) -> bool:
    added = None if events is None or non_events is None else round(events + non_events, 6)
    sizes = {one for one in (size, added) if one is not None}
    return len(sizes) < 2 and all(one % 1 == 0 and one >= (events or 0) for one in sizes)


def _forced_readings(group: GroupCells) -> Iterator[tuple[str, bool]]:
    """Find each mark that can be only one thing in this group, and whether that is a thousands separator."""
    numbers = list(map(_number, group))
    marks = sorted({number.open_mark for number in numbers if number and number.open_mark})
    readings = product(*((mark, None) for mark in marks))  # each says which marks separate thousands
    possible = [one for one in readings if _is_possible(*(number and number.given(one) for number in numbers))]
    for mark in marks:
        if len(answers := {mark in reading for reading in possible}) == 1:
            yield mark, answers.pop()


class Separators:
    """What one file's points and commas are."""

    def __init__(self, groups: Iterable[GroupCells], decimal_comma: bool) -> None:
        self._must_separate: set[str] = set()
        self._usual_decimal = "," if decimal_comma else "."
        # Each quotes the first cell in which a mark was taken to separate thousands.
        self.remarks: list[str] = []
        self.cautions: list[str] = []
        self._quoted: set[str] = set()

        marked = dict.fromkeys(group for group in groups if any(map(_has_a_mark, group)))
        numbers = [number for group in marked for number in map(_number, group) if number]
        self._shown_to_separate = {number.separator for number in numbers}
        self._decimal = {number.decimal_mark for number in numbers} - {""}
        if len(self._decimal) == 1:
            [self._usual_decimal] = self._decimal
            self._shown_to_separate.add(_OTHER_MARK[self._usual_decimal])
        for group in marked:
            for mark, separates in _forced_readings(group):
                if separates:
                    self._must_separate.add(mark)
                elif mark == self._usual_decimal:
                    self._decimal.add(mark)

    def read(self, name: str, cell: object, is_events: bool = False) -> object:
        """Give the number in a cell of text. Anything else comes back as it is, to be checked as a count."""
        if not isinstance(cell, str) or (number := _number(cell)) is None:
            return cell
        if not (mark := number.open_mark):
            return number.value
        separates, is_decimal = mark in self._shown_to_separate | self._must_separate, mark in self._decimal
        if not separates and not is_decimal and number.value % 1:
            separates = mark != self._usual_decimal
            is_decimal = is_events and not separates
        if separates == is_decimal:
            raise InputError(
                f"{name}: got {shown(cell)}. It can be read two ways, as {number.given([mark])} or "
                f"{shown(number.value)}, and the other counts do not settle which. Write it without "
                "a thousands separator."
            )
        if separates and mark not in self._quoted:
            self._quoted.add(mark)
            # A size of 60.125 may be a sum of weights, in a file that would write its decimals with a point.
            example = f"{shown(cell)} was read as {number.given([mark])}, and others likewise"
            if mark == self._usual_decimal and mark not in self._shown_to_separate:
                self.cautions.append(f"{example}, which is wrong if {shown(mark)} is a decimal mark")
            else:
                self.remarks.append(f"{example}.")
        return number.given([mark] if separates else [])
