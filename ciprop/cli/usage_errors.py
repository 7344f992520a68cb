"""Slips at the command line that click would explain badly."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from ..errors import InputError
from ..study.near_names import hint_for
from ..study.settings import BY_NAME, find_setting
from ..typed.text import nearest, shown

_PART_OF_A_LIST = re.compile(r"[-+]?[\d.][\d.,;/%e+-]*|to|by", re.IGNORECASE)
_LOOKS_MISSPELT = 0.8


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def check_lists_are_quoted(arguments: Sequence[str], is_setting: Callable[[str], object] = find_setting) -> None:
    for at, argument in enumerate(arguments):
        flag, has_value, value = argument.partition("=")
        if not (flag.startswith("--") and is_setting(flag)) or flag == flag_of("evaluate"):
            continue
        words = [value] if has_value else list(arguments[at + 1 : at + 2])
        for word in arguments[at + (1 if has_value else 2) :]:
            if not _PART_OF_A_LIST.fullmatch(word) or Path(word).exists():
                break
            words.append(word)
        if len(words) > 1:
            raise InputError(f'{flag} got several values. Quote the list as one: {flag} "{" ".join(words)}"')


def single_values(typed: Mapping[str, Sequence[str]]) -> dict[str, object]:
    """Give the value of each flag that was given, and refuse one that was given two."""
    for name, values in typed.items():
        if len(set(values)) > 1:
            raise InputError(
                f"{name} is given twice: {shown(values[0])} and {shown(values[-1])}. Quote a list as one value."
            )
    return {name: values[0] for name, values in typed.items() if values}


def unknown_flag(flag: str, known: Collection[str]) -> InputError:
    """Say which of the command's `known` flags was meant. A setting gets the hint that it gets in Python."""
    close = nearest(flag, known, _LOOKS_MISSPELT)
    if close and close.removeprefix("--").replace("-", "_") not in BY_NAME:
        hint = f"Did you mean '{close}'?"
    elif flag.startswith("--"):
        hint = hint_for(flag.removeprefix("--"), flag_of)
    else:
        hint = "See --help."
    return InputError(f"unknown flag {shown(flag)}. {hint}")
