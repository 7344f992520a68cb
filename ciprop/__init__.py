"""Plan two-group studies by precision or power, for an odds ratio, a risk ratio or a risk difference.

The names below are the public interface. Every submodule is private.
"""

from ._api import plan, solve, workbook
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
    "workbook",
]
