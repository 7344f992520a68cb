"""The CI_* sheet functions as xlwings UDFs. They can be called from Python too.

A result of one cell is returned bare, and a larger one as a list of rows.
"""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw

from .functions.declarations import CATEGORY, FUNCTIONS, SheetFunction


def _udf(function: SheetFunction) -> Callable[..., Any]:
    signature = inspect.Signature(
        [
            inspect.Parameter(
                argument.name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=None if argument.optional else inspect.Parameter.empty,
            )
            for argument in function.arguments
        ]
    )
    positions = len(function.arguments)
    if function.open_ended:
        *fixed, last = signature.parameters.values()
        signature = inspect.Signature([*fixed, inspect.Parameter(last.name, inspect.Parameter.VAR_POSITIONAL)])

    def call(*args: Any, **kwargs: Any) -> Any:
        if kwargs or len(args) > positions:
            bound = signature.bind(*args, **kwargs)
            bound.apply_defaults()
            args = bound.args
        grid = function.call(args)
        return grid[0][0] if len(grid) == len(grid[0]) == 1 else grid

    call.__name__ = call.__qualname__ = function.name
    call.__doc__ = function.help
    call.__signature__ = signature  # type: ignore[attr-defined]
    # xlwings would take the hints for converters.
    call.__annotations__ = {}
    udf: Callable[..., Any] = call
    for argument in function.arguments:
        # Without these options a column arrives like a row, and an error like a blank.
        udf = xw.arg(argument.name, ndim=2, err_to_str=True, doc=argument.help)(udf)
    return xw.func(category=CATEGORY)(udf)


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
__all__ = list(FUNCTIONS)
