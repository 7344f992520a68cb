"""Comparing and quoting what people typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_QUOTED_LENGTH = 60
_INVISIBLE = re.compile("[\u200b\u200c\u200d\u200e\u200f\u2060\ufeff]")


def trimmed(text: str) -> str:
    return _INVISIBLE.sub("", text).strip()


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not trimmed(value))


def folded(name: str) -> str:
    """A name without its case, spacing or punctuation."""
    return _folded(name[:200])


@lru_cache(maxsize=1024)
def _folded(name: str) -> str:
    name = re.sub(r"1\s*[/⁄]\s*2|\b0?\.5\b", " half ", unicodedata.normalize("NFKC", name).casefold())
    return "".join(word for word in re.findall(r"[^\W_]+", name) if word != "and")


def nearest(name: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_folded = {folded(known): known for known in reversed(list(names))}
    close = difflib.get_close_matches(folded(name), by_folded, n=1, cutoff=cutoff)
    return by_folded[close[0]] if close else None


def one_line(text: str, longest: int | None = None) -> str:
    """Text that is safe to print on a line, cut to `longest` characters."""
    if longest and len(text) > longest:
        text = text[: longest - 3] + "..."
    return "".join(char if char.isprintable() else " " for char in text)


def shown(value: object) -> str:
    """A value as a one-line message quotes it."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = one_line(str(value), _QUOTED_LENGTH)
    return f"'{text}'" if isinstance(value, str) else text


def listed(items: Iterable[str], last: str = "or") -> str:
    *rest, final = items
    return f"{', '.join(rest)} {last} {final}" if rest else final
