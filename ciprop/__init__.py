"""Plan two-group studies by precision or power, for an odds ratio, a risk ratio or a risk difference.

The names below are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._version import __version__
from .errors import InputError, Unattainable

if TYPE_CHECKING:
    from ._api import plan, solve, workbook
    from ._confint import confint, confint_paired, confint_stratified

__all__ = [
    "InputError",
    "Unattainable",
    "__version__",
    "confint",
    "confint_paired",
    "confint_stratified",
    "plan",
    "solve",
    "workbook",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """A function is loaded when it is first used, so that importing ciprop is quick."""
        if name not in __all__:
            raise AttributeError(f"module 'ciprop' has no attribute '{name}'")
        module = import_module("._confint" if name.startswith("confint") else "._api", __name__)
        globals()[name] = function = getattr(module, name)
        return function
