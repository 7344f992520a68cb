"""The links that `ciprop addin status` checks."""

import hashlib
from typing import NamedTuple

from ciprop import __version__


class Check(NamedTuple):
    link: str
    ok: bool
    finding: str
    remedy: str = ""


def reinstall(host: str) -> str:
    return f"Run 'ciprop addin install --host {host}'."


def build_stamp(*sources: str) -> str:
    """Names the version, and changes whenever the generated code does."""
    return f"ciprop {__version__} build {hashlib.sha256(''.join(sources).encode()).hexdigest()[:12]}"


def currency_check(host: str, current: bool) -> Check:
    if current:
        return Check("version", True, f"matches ciprop {__version__}")
    return Check("version", False, f"the add-in is older than, or differs from, ciprop {__version__}", reinstall(host))
