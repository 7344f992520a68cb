"""Telling a user's own column or row from a setting that was given the same name in a later release."""

import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from enum import Enum, auto

from ..errors import InputError
from ..intervals.measures import MEASURES
from ..typed.choices import Choice, read_methods
from ..typed.quantities import Quantity
from ..typed.text import folded, is_blank, nearest, shown
from . import unknowns
from .allocations import SIZE_NAMES
from .declaration import Setting
from .power import POWER
from .settings import BY_NAME, find_setting
from .targets import TARGETS

_LOOKS_MISSPELT = 0.75
# Two letters in a row make a word, unless it is one of a series'. A lone letter is a slip of the keys.
_WORD = re.compile(r"(?!to\b|by\b)\b[^\W\d_]{2}", re.IGNORECASE)


class _Kind(Enum):
    FITS = auto()
    SLIP = auto()
    OTHER_NUMBER = auto()
    OTHER_WORDS = auto()


def later_setting(label: str) -> Setting | None:
    """The setting, unless the first release already knew it by this name. Only its name and label count as such."""
    setting = find_setting(label)
    if setting and not setting.added_in and folded(label) in map(folded, (setting.name, setting.label)):
        return None
    return setting


def repeats_an_older_name(label: str, others: Iterable[str]) -> bool:
    """Say whether a column repeats an input, as Odds Ratio does beside Effect or P1, and so is a result."""
    setting = later_setting(label)
    older = {found.name for other in others if (found := find_setting(other)) and not later_setting(other)}
    return setting is not None and (setting.name in older or (setting.name == "effect" and "p1" in older))


def are_the_users(setting: Setting, values: Collection[object]) -> bool:
    """Whether these values show that they are not the setting's. One bad value among good ones is only a slip."""
    kinds = [_kind(setting, value) for value in values if not is_blank(value) and value != "NA"]
    if kinds.count(_Kind.OTHER_WORDS) > len(kinds) / 2:
        return True
    return len(kinds) > 1 and set(kinds) <= {_Kind.OTHER_NUMBER, _Kind.OTHER_WORDS}


def may_have_been_the_users(setting: Setting, given: Mapping[str, object]) -> bool:
    """Say whether the release before this setting would have answered the plan, and left this value unread."""
    earlier = {name for name in given if BY_NAME[name].release < setting.release}
    solve_for = unknowns.named_in(given)
    # Nor could a release solve for the power or the effect before it knew of power.
    is_too_new = solve_for and solve_for.is_about_power and setting.release <= POWER.release
    return setting.name in given and not is_too_new and not earlier.isdisjoint((*TARGETS, *SIZE_NAMES, POWER.name))


def how_it_was_read(noun: str, label: str, setting: Setting) -> str:
    effect = f", and so sets the {setting.stands_for}" if setting.stands_for else ""
    return (
        f"the {noun} {shown(label)} was read as the setting {setting.name}{effect}. If it is your own, as it was "
        f"before ciprop {setting.added_in}, give it another name, such as {shown(f'My {label}')}."
    )


def _reads(setting: Setting, value: object) -> bool:
    if isinstance(setting.kind, Choice):
        return setting.kind.key_of(value) is not None
    for measure in MEASURES.values():
        for decimal_comma in (False, True):
            with suppress(InputError):
                if isinstance(setting.kind, Quantity):
                    setting.quantity(measure).read(setting.name, value, decimal_comma)
                else:
                    read_methods(measure, value)
                return True
    return False


def _kind(setting: Setting, value: object) -> _Kind:
    if _reads(setting, value):
        return _Kind.FITS
    # An error value, or a formula with no value, says nothing about its column.
    if isinstance(value, tuple) or str(value).startswith("#"):
        return _Kind.SLIP
    if isinstance(setting.kind, Choice):
        names = (text for option in setting.kind.options for text in (option.key, option.label, *option.aliases))
        return _Kind.SLIP if nearest(str(value), names, _LOOKS_MISSPELT) else _Kind.OTHER_WORDS
    if _WORD.search(str(value)) or not re.search(r"\d", str(value)):
        return _Kind.OTHER_WORDS
    # Left unread, a margin of 10 for 10%, or of -0.1, would change the question.
    changes_the_question = setting.name in TARGETS or setting.stands_for
    if changes_the_question and any(_reads(setting, meant) for meant in (f"{value}%", str(value).lstrip("-"))):
        return _Kind.SLIP
    return _Kind.OTHER_NUMBER
