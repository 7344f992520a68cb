"""Plan studies by precision or power, for an odds ratio, a risk ratio, a risk difference or one proportion.

The names below are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._version import __version__
from .errors import InputError, Unattainable

if TYPE_CHECKING:
    from ._api import plan, solve, workbook
    from ._confint import confint, confint_paired, confint_stratified
    from .proportion.proportion_api import confint_proportion, plan_proportion

__all__ = [
    "InputError",
    "Unattainable",
    "__version__",
    "confint",
    "confint_paired",
    "confint_proportion",
    "confint_stratified",
    "plan",
    "plan_proportion",
    "solve",
    "workbook",
]
_HOMES = {
    "._api": ("plan", "solve", "workbook"),
    "._confint": ("confint", "confint_paired", "confint_stratified"),
    ".proportion.proportion_api": ("confint_proportion", "plan_proportion"),
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """A function is loaded when it is first used, so that importing ciprop is quick."""
        if name not in __all__:
            raise AttributeError(f"module 'ciprop' has no attribute '{name}'")
        module = import_module(next(home for home, names in _HOMES.items() if name in names), __name__)
        globals()[name] = function = getattr(module, name)
        return function
