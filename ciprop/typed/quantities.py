"""The kinds of number that settings hold: how each takes a percent sign, and what it allows."""

import datetime
import re
from dataclasses import dataclass
from decimal import Decimal

from .._numbers import as_shown
from . import caps
from .series import Reader, Typed

_COLON = re.compile(r"\s*([1-9]\d{0,5}(?:\.\d+)?)\s*:\s*([1-9]\d{0,5}(?:\.\d+)?)\s*")


def _both_readings(first: float, second: float) -> str:
    if first == second:
        return "For equal groups give 1, or leave it out."
    return (
        f"It can be read two ways, and r is N2/N1. For {first:g} in group 1 (treatment) to {second:g} in group 2 "
        f"(control), give {second / first:.15g}. For {first:g} in group 2 to {second:g} in group 1, give "
        f"{first / second:.15g}."
    )


@dataclass(frozen=True)
class Quantity:
    low: float
    high: float
    allowed: str  # the range in words
    open_ended: bool = False  # low and high themselves are not allowed
    whole: bool = False
    percent_divisor: int | None = None  # what 95% is divided by; None refuses the sign
    bare_percent_from: float | None = None  # a bare number from here up is a percentage
    is_count: bool = False  # one number, never a list or a series
    fractions: bool = False  # 48/80 is allowed
    is_allocation_ratio: bool = False  # people write it as 2:1, which does not say which group is the larger

    def read(self, name: str, raw: object, decimal_comma: bool = False) -> tuple[float, ...]:
        if type(raw) in (float, int) and self._is_plain(raw):  # type: ignore[arg-type]
            return (int(raw) if self.whole else float(raw),)  # type: ignore[arg-type, call-overload]
        if self.is_allocation_ratio and isinstance(raw, datetime.time) and raw.hour and 0 < raw.minute <= 10:
            raw = f"{raw.hour}:{raw.minute}"  # as it was typed, before a spreadsheet took it for a time
        if self.is_allocation_ratio and (parts := _COLON.fullmatch(str(raw))) and isinstance(raw, str):
            raise Reader(name).fail(raw, _both_readings(*map(float, parts.groups())))
        reader = Reader(name, self.whole, decimal_comma, self.fractions, self.is_count)
        typed = reader.read(raw)
        values = tuple(self._checked(reader, number) for number in typed)
        bare = [number.value for number in typed if not number.percent]
        # 0.5 beside 5 may be half a percent or a half.
        if self is DROPOUT and any(0 < value < 1 for value in bare) and max(bare) > 1:
            raise reader.fail(raw, "It mixes fractions and bare percentages: put % on each percentage.")
        return values

    def read_one(self, name: str, raw: object, decimal_comma: bool = False) -> float:
        value, *more = self.read(name, raw, decimal_comma)
        if more:
            raise Reader(name).fail(raw, "One number is needed here.")
        return value

    def _is_plain(self, value: float) -> bool:
        inside = self.low < value < self.high if self.open_ended else self.low <= value <= self.high
        return inside and not (self.whole and value % 1)

    def _checked(self, reader: Reader, number: Typed) -> float:
        value = number.value
        if number.percent:
            if self.percent_divisor is None:
                raise reader.fail(f"{value}%", f"It must be {self.allowed}, without a percent sign.")
            value /= self.percent_divisor
        elif self.bare_percent_from is not None and self.bare_percent_from <= value < 100:
            value /= 100
        if self._is_plain(float(value)):
            return int(float(value)) if self.whole else float(value) + 0.0
        if not self.open_ended and as_shown(float(value)) in (self.low, self.high):
            return as_shown(float(value))
        got = f"{number.value}%" if number.percent else float(number.value)
        raise reader.fail(got, f"It must be {self.allowed}.{self._hint(number)}")

    def _hint(self, number: Typed) -> str:
        fraction = number.value / Decimal(100)
        if (
            self.percent_divisor == 100
            and not number.percent
            and abs(number.value) >= 1
            and self._is_plain(float(fraction))
        ):
            return f" For a percentage, write {float(number.value):g}% or {float(fraction):g}."
        return ""


_HUGE = 1e100
SIZE = Quantity(caps.MIN_SIZE, caps.MAX_SIZE, "a whole number from 2 to 1,000,000,000", whole=True)
TOTAL = Quantity(2 * caps.MIN_SIZE, 2 * caps.MAX_SIZE, "a whole number from 4 to 2,000,000,000", whole=True)
PROPORTION = Quantity(
    caps.MIN_PROPORTION, caps.MAX_PROPORTION, caps.PROPORTION_RANGE, percent_divisor=100, fractions=True
)
CONFIDENCE = Quantity(
    caps.MIN_CONFIDENCE,
    caps.MAX_CONFIDENCE,
    "between 0 and 1, such as 0.95",
    percent_divisor=100,
    bare_percent_from=50,
)
ASSURANCE = Quantity(0.0001, 0.9999, "from 0.0001 to 0.9999", percent_divisor=100)
POWER = Quantity(ASSURANCE.low, ASSURANCE.high, ASSURANCE.allowed, percent_divisor=100, bare_percent_from=50)
ALPHA = Quantity(1e-12, 0.4999, "above 0 and below 0.5, such as 0.05", percent_divisor=100)
DROPOUT = Quantity(
    0, 1 - 1e-9, "at least 0 and below 1", percent_divisor=100, bare_percent_from=1 + 1e-9, fractions=True
)
PERCENT = Quantity(0, 100, "between 0 and 100", open_ended=True, percent_divisor=1)
POSITIVE = Quantity(1 / _HUGE, _HUGE, "a number above 0")
ALLOCATION_RATIO = Quantity(POSITIVE.low, POSITIVE.high, POSITIVE.allowed, is_allocation_ratio=True)
ABOVE_ONE = Quantity(1, _HUGE, "a number above 1", open_ended=True)
SHARE = Quantity(0, 1, "between 0 and 1", open_ended=True, percent_divisor=100)
ANY = Quantity(-_HUGE, _HUGE, "a number", percent_divisor=100)
# A difference of proportions is on the scale of a probability, so 5% can only mean 0.05.
DIFFERENCE = Quantity(-1, 1, "between -1 and 1 for a difference", open_ended=True, percent_divisor=100)
DIFFERENCE_WIDTH = Quantity(1 / _HUGE, 2, "above 0 and at most 2 for a difference", percent_divisor=100)
DIFFERENCE_MARGIN = Quantity(1 / _HUGE, 1, "above 0 and at most 1 for a difference", percent_divisor=100)
RATIO_MARGIN = Quantity(POSITIVE.low, POSITIVE.high, "a ratio above 0, such as 1.1 or 0.9 for 10% worse")
EQUIVALENT_RATIO = Quantity(1, _HUGE, "a number above 1, such as 1.25 for 0.8 to 1.25", open_ended=True)
UNSIGNED_MARGIN = Quantity(0, 1, "between 0 and 1 for a difference, with no sign", open_ended=True, percent_divisor=100)
EFFICACY = Quantity(-_HUGE, 1, "below 1 (100%) for vaccine efficacy", open_ended=True, percent_divisor=100)
EFFICACY_WIDTH = Quantity(1 / _HUGE, _HUGE, "a number above 0, such as 0.2 or 20%", percent_divisor=100)
