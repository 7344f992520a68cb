"""Which setting a name that is none was probably meant to be."""

import re
from collections.abc import Callable, Collection, Iterable

from ..errors import InputError
from ..typed.choices import FOR_ONE_GROUP, speaks_of_one_group
from ..typed.text import folded, listed, nearest, shown
from .declaration import Setting
from .settings import BY_NAME, COMMON_GROUPS, NAMES, PUBLIC_SETTINGS, find_setting
from .targets import EQUIVALENCE, HALF_WIDTH, NONINFERIORITY

_LOOKS_MISSPELT, _LOOKS_RELATED = 0.8, 0.72
# Left unread, these would let a default stand in for what the user meant to set.
_OTHER_WORDS = {"level": "confidence", "sides": "interval", "sided": "interval"}
_RELATED_WORDS = {
    **_OTHER_WORDS,
    **dict.fromkeys(("ci", "cl", "conf"), "confidence"),
    **dict.fromkeys(("ratio", "allocation", "alloc", "k"), "r"),
    **dict.fromkeys(("attrition", "loss", "lost"), "dropout"),
    **dict.fromkeys(("rho", "correlation"), "icc"),
    "moe": "half_width",
    "tails": "interval",
    "cost": "cost_ratio",
}
_MARGINS = {
    NONINFERIORITY: "how much worse group 1 may be",
    EQUIVALENCE: "how far the groups may differ either way",
    HALF_WIDTH: "the margin of error",
}
# A name close to one of these is refused. Close to any other it is only remarked on: cluster, cost and pilot are
# likely names for a column of one's own.
_GUARDED = [setting for setting in BY_NAME.values() if setting.group in COMMON_GROUPS]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def misspelt_setting(name: str, present: Collection[str]) -> str | None:
    key = folded(name)
    close = nearest(name, (known for known, setting in NAMES.items() if setting in _GUARDED), _LOOKS_MISSPELT)
    if len(key) > 2 and close:
        return NAMES[close].name
    for setting in _GUARDED:
        word = folded(setting.name)
        alike = _OTHER_WORDS.get(key) == setting.name or sorted(key) == sorted(word)
        absent = setting.name not in (*present, "title") and not setting.picks_inputs
        if absent and (alike or (len(word) > 4 and key.startswith(word))):
            return setting.name
    return None


def related_setting(name: str, present: Collection[str] = ()) -> str | None:
    words = _words(name)
    close = nearest(name, NAMES, _LOOKS_RELATED) if len(folded(name)) > 2 else None
    guesses = [
        *([NAMES[close].name] if close else []),
        *(_RELATED_WORDS[word] for word in words if word in _RELATED_WORDS),
        *(setting.name for word in words if len(word) > 1 and (setting := find_setting(word))),
    ]
    if close and not nearest(name, NAMES, _LOOKS_MISSPELT):
        guesses.append(guesses.pop(0))
    return next((guess for guess in guesses if guess not in present and guess != "title"), None)


def unread_remark(noun: str, names: Iterable[str], present: Collection[str]) -> str:
    def described(name: str) -> str:
        if setting := find_setting(name):
            return f"{shown(name)} (taken for your own: it does not fit as the setting {setting.name})"
        if "margin" in _words(name):
            return f"{shown(name)} (did you mean {listed(repr(target.name) for target in _MARGINS)}?)"
        meant = related_setting(name, present)
        return shown(name) + (f" (did you mean '{meant}'?)" if meant else "")

    texts = list(map(described, names))
    what = f"{noun}s were not read as settings" if len(texts) > 1 else f"{noun} was not read as a setting"
    return f"{'these' if len(texts) > 1 else 'this'} {what}: {listed(texts, 'and')}."


def hint_for(name: str, spelt: Callable[[str], str] = str) -> str:
    """What a name was probably meant to be. `spelt` gives a setting's name as it is to be typed."""
    setting = find_setting(name)
    if not setting and "margin" in _words(name):
        kinds = listed(f"{spelt(target.name)} ({meaning})" for target, meaning in _MARGINS.items())
        return f"There are three kinds of margin: {kinds}."
    if not setting and speaks_of_one_group(name):
        return f"Two groups have {spelt('p1')} and {spelt('p2')}. {FOR_ONE_GROUP}"
    if not setting and "clusters" in _words(name):
        return (
            f"ciprop finds the number of clusters. Give the subjects in each as {spelt('cluster_size')}. "
            f"If you know the number, give each group's subjects as {spelt('n1')}."
        )
    close = nearest(name, NAMES)
    meant = setting.name if setting else related_setting(name) or (close and NAMES[close].name)
    if meant:
        return f"Did you mean '{spelt(meant)}'?"
    return f"The settings are {', '.join(spelt(setting.name) for setting in PUBLIC_SETTINGS)}."


def setting_named(name: object) -> Setting:
    if setting := find_setting(str(name)):
        return setting
    raise InputError(f"unknown setting {shown(name)}. {hint_for(str(name))}")
