"""A TOML file of settings."""

import re
import tomllib

from ..errors import InputError
from ..study.labelled_values import by_name
from ..study.near_names import setting_named
from ..typed.text import shown


def looks_like_toml(text: str) -> bool:
    return re.search(r"(?im)^\s*(measure|p2|effect|width)\s*=", text) is not None


def read_toml(text: str) -> dict[str, object]:
    # Text copied from a web page brings no-break spaces, which TOML refuses around a key.
    text = re.sub(r"(?m)^[^=\n]*=[ \t\xa0]*", lambda key: key[0].replace("\xa0", " "), re.sub(r"\r+\n|\r", "\n", text))
    try:
        given = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        at = re.search(r"at line (\d+)", str(error))
        line = text.rstrip().split("\n")[int(at[1]) - 1 if at else -1]
        raise InputError(
            f"it is not valid TOML: {error}, in {shown(line)}. "
            'Anything but a plain number goes in straight quotes, as in width = "0.1 to 0.5 by 0.1".'
        ) from error
    for key, value in given.items():
        if isinstance(value, dict):
            raise InputError(f"it has a section {shown(key)}. Settings go at the top level, with no [section].")
        setting_named(key)
    return by_name(given.items())
