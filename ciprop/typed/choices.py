"""Settings that take a name from a list."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from ..errors import InputError
from ..intervals.limits import LOWER, TWO_SIDED, UPPER
from ..intervals.measures import BASE_MEASURES, MEASURES, Measure
from ..intervals.methods import Method, methods_of
from .text import folded, is_blank, listed, nearest, shown


class Option(NamedTuple):
    key: str
    label: str
    aliases: tuple[str, ...] = ()


class Choice:
    """Finds an option by its key, label or alias, in any case and punctuation."""

    def __init__(self, *options: Option) -> None:
        self.options = options
        self.labels = {option.key: option.label for option in options}
        self._keys: dict[str, set[str]] = {}
        for option in options:
            for name in (option.key, option.label, *option.aliases):
                self._keys.setdefault(folded(name), set()).add(option.key)

    def knows(self, text: str) -> bool:
        return folded(text) in self._keys

    def key_of(self, raw: object) -> str | None:
        """Give the key of the option that is named, or None unless that is exactly one."""
        keys = self._keys.get(folded(str(raw)), set()) if isinstance(raw, str | bool) else set()
        return next(iter(keys)) if len(keys) == 1 else None

    def read(self, name: str, raw: object) -> str:
        keys = self._keys.get(folded(str(raw)), ()) if isinstance(raw, str | bool) else ()
        if len(keys) == 1:
            return next(iter(keys))
        if keys:
            both = listed(f"{key} ({label})" for key, label in self.labels.items() if key in keys)
            raise InputError(f"{name}: got {shown(raw)}, which could mean {both}. Name one.", name)
        names = [text for option in self.options for text in (option.key, option.label, *option.aliases)]
        close = nearest(raw, names) if isinstance(raw, str) else None
        hint = f" Did you mean '{close}'?" if close else ""
        raise InputError(f"{name}: got {shown(raw)}.{hint} It must be {listed(self.labels)}.", name)

    def names_in(self, raw: object) -> list[object]:
        """Split one name, a list of names, or `all` into the names that are still to be read."""
        if isinstance(raw, str) and folded(raw) in ("all", "allmethods"):
            return list(self.labels)
        if isinstance(raw, str) and not self.knows(raw):
            return [name for name in re.split("[,;]", raw) if not is_blank(name)] or [raw]
        return (list(raw) if isinstance(raw, Iterable) and not isinstance(raw, str) else []) or [raw]


MEASURE = Choice(*(Option(measure.key, measure.label, measure.aliases) for measure in MEASURES.values()))
INTERVAL = Choice(
    Option(TWO_SIDED, "Two-Sided", ("2-sided", "both", "two-tailed")),
    Option(LOWER, "Lower Limit", ("lower bound", "one-sided lower", "lower one-sided", "one-sided")),
    Option(UPPER, "Upper Limit", ("upper bound", "one-sided upper", "upper one-sided", "one-sided")),
)
YES_NO = Choice(Option("true", "Yes", ("y", "on", "1")), Option("false", "No", ("n", "off", "0")))


FOR_ONE_GROUP = "For one proportion, use ciprop proportion, plan_proportion or CI_PROP_N."
_WORDS_FOR_ONE_GROUP = re.compile(
    "p0?|prop(ortion)?|prevalence|sensitivity|specificity|population(size)?|responserate|(one|single)(prop.*|arm|group|sample)?"
)


def speaks_of_one_group(name: str) -> bool:
    return bool(_WORDS_FOR_ONE_GROUP.fullmatch(folded(name)))


def read_measure(raw: object) -> Measure:
    if is_blank(raw):
        raise InputError(
            "measure is required: or (odds ratio), rr (risk ratio), rd (risk difference) or ve (vaccine efficacy). "
            + FOR_ONE_GROUP,
            "measure",
        )
    if speaks_of_one_group(str(raw)) and not MEASURE.knows(str(raw)):
        raise InputError(f"measure: got {shown(raw)}, but a measure compares two groups. {FOR_ONE_GROUP}", "measure")
    return MEASURES[MEASURE.read("measure", raw)]


def read_switch(name: str, raw: object) -> bool:
    if isinstance(raw, int | float) and raw in (0, 1):
        return bool(raw)
    return YES_NO.read(name, raw if isinstance(raw, int | float) else str(raw)) == "true"


_CHI_SQUARE = "for Pearson's chi-square test, use method fm"
# A test of no effect is the same whatever the measure, but not every measure has the interval that goes with it.
# By a word of the test's name; the first that is found counts.
USUAL_TESTS = {
    "fisher": "for Fisher's exact test, use the odds ratio (measure or) with method exact",
    "yates": "for Yates's chi-square test, use the odds ratio (measure or) with method fleiss",
    "n1chi": "for the N - 1 chi-square test, use method mn",
    **dict.fromkeys(("pearson", "chisq", "chi2", "ztest"), _CHI_SQUARE),
}


def method_option(method: Method) -> Option:
    return Option(method.key, method.name_and_label, (*method.aliases, method.name, method.label))


@cache
def _method_choice(measure: Measure) -> Choice:
    return Choice(*map(method_option, methods_of(measure)))


def read_methods(measure: Measure, raw: object) -> tuple[Method, ...]:
    """One name, a list of names, or `all`."""
    by_key = {method.key: method for method in methods_of(measure)}
    return tuple(dict.fromkeys(by_key[_method_key(measure, name)] for name in _method_choice(measure).names_in(raw)))


def _method_key(measure: Measure, name: object) -> str:
    """A name that is not one of this measure's methods is refused with the way to what it probably means."""
    try:
        return _method_choice(measure).read("method", name)
    except InputError as error:
        if (measure.one_minus or measure) not in BASE_MEASURES:
            raise
        if way := next((way for word, way in USUAL_TESTS.items() if word in folded(str(name))), None):
            raise InputError(f"method: got {shown(name)}, which is a test's name; {way}.", "method") from None
        owners = [one.key for one in BASE_MEASURES if _method_choice(one).key_of(name)]
        if owners and not _method_choice(measure).knows(str(name)):
            raise InputError(f"{error} That name is for measure {listed(owners)}.", "method") from None
        raise
