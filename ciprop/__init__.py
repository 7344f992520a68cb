"""Plan two-group studies by the precision of an odds ratio, a ratio or a difference of proportions.

The names below are the public interface. Every submodule is private.
"""

from ._api import plan, solve
from ._confint import confint, confint_paired, confint_stratified
from ._version import __version__
from .errors import InputError, Unattainable

__all__ = [
    "InputError",
    "Unattainable",
    "__version__",
    "confint",
    "confint_paired",
    "confint_stratified",
    "plan",
    "solve",
]
