"""The parts of the public functions' docstrings that come from the declarations, and so cannot fall behind them."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import TypeVar

from ._keywords import Settings
from .intervals.designs import INDEPENDENT, Design
from .intervals.measures import BASE_MEASURES
from .intervals.methods import methods_of
from .study.settings import BY_NAME

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS = """\
confidence : float or str, optional
    The level, as 0.95 (the default) or "95%".
interval : {"two-sided", "lower", "upper"}, optional
    With one limit, the other is the end of the measure's range, and the p-value is one-sided.
study_type : {"trial", "cohort", "case-control"}, optional
    A case-control study has only "or", and "ve" as 1 minus it. Otherwise "ve" is 1 minus the risk ratio.
null : float or str, optional
    The value that the p-value tests, such as a margin with its sign. By default, no effect."""
_RESULT = """\
Interval
    It unpacks to `estimate`, `lower` and `upper`: floats for one table, and arrays for several. An estimate of 0/0
    is NaN. Its `p_value` is the alpha at which a limit meets `null`. If that is one-sided, 1 stands for over 0.5."""


def _fill(function: Function, **parts: str) -> Function:
    """Put each part in place of the docstring's line that names it in braces."""
    words = inspect.cleandoc(function.__doc__ or "")
    function.__doc__ = re.sub(r"(?m)^( *)\{(\w+)\}$", lambda line: textwrap.indent(parts[line[2]], line[1]), words)
    return function


def _methods(design: Design) -> str:
    keys = {one.key: (method.key for method in methods_of(design.measure(one))) for one in BASE_MEASURES}
    return "\n".join(f"- for {measure}: {', '.join(methods)}" for measure, methods in keys.items())


def describes_interval(design: Design) -> Callable[[Function], Function]:
    return lambda function: _fill(function, methods=_methods(design), options=_OPTIONS, result=_RESULT)


def lists_settings(function: Function) -> Function:
    """Show the keywords in `help` and in a notebook's completions. Other names of a setting are still taken."""
    names = [name for name in Settings.__annotations__ if name in BY_NAME and not BY_NAME[name].picks_inputs]
    signature = inspect.signature(function)
    *own, others = signature.parameters.values()
    keywords = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in names]
    function.__signature__ = signature.replace(parameters=[*own, *keywords, others])  # type: ignore[attr-defined]
    helps = {name: BY_NAME[name].help for name in ("measure", *names)}
    helps["method"] += f" The default is {BY_NAME['method'].default}.\n\n{_methods(INDEPENDENT)}\n"
    entries = (f"{name}\n{textwrap.indent(words, '    ')}" for name, words in helps.items())
    return _fill(function, settings="\n".join(entries))
