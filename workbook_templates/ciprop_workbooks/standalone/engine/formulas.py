"""An expression as a formula, and its value. Every function here is in Excel 2010, Calc and Google Sheets alike."""

import math
import operator
from bisect import bisect_left
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from scipy.special import bdtr, betaincinv, ndtr, ndtri

from .expression import Expr, Root, Term

_BINDING = {"=": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
# Comparisons and powers, which programs chain in different orders.
_UNCHAINED = (_BINDING["="], _BINDING["^"])
# These pass over a cell that holds text, and Calc can take a cell for the text that it held before an edit.
# Adding 0 makes it work the cell out.
_SKIP_TEXT = ("MIN", "MAX", "MEDIAN")
_STORED_AS = {name: f"_xlfn.{name}" for name in ("NORM.S.INV", "BETA.INV", "BINOM.INV", "BINOM.DIST")}


def formula(node: Term, address: Callable[[Expr], str | None], binding: int = 0) -> str:
    """Write an expression as a formula.

    `address` gives the text that stands for a part which is a reference, or has a cell of its own.
    """
    if isinstance(node, str):
        return '"' + node.replace('"', '""') + '"'
    if isinstance(node, bool):
        return str(node).upper()
    if not isinstance(node, Expr):
        number = repr(node).removesuffix(".0").upper()
        return f"({number})" if node < 0 else number
    if found := address(node):
        return found
    if isinstance(node, Root):
        return formula(node.value, address, binding)
    if node.op in _SKIP_TEXT:
        cells = (isinstance(arg, Expr) and arg.op != "whole" and address(arg) for arg in node.args)
        numbers = (f"{cell}+0" if cell else formula(arg, address) for cell, arg in zip(cells, node.args))
        return f"{node.op}({','.join(numbers)})"
    if node.op not in _BINDING:
        return f"{_STORED_AS.get(node.op, node.op)}({','.join(formula(arg, address) for arg in node.args)})"
    # Brackets on the right keep Python's order of operations, and so its rounding.
    own = _BINDING[node.op]
    first, *others = node.args
    left = formula(first, address, own + 1 if own in _UNCHAINED else own)
    joined = node.op.join([left, *(formula(arg, address, own + 1) for arg in others)])
    return f"({joined})" if own < binding else joined


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.15g}".upper()


def _rounded(value: float, places: float) -> float:
    return float(Decimal(f"{value:.15g}").scaleb(int(places)).quantize(1, ROUND_HALF_UP).scaleb(-int(places)))


def _match(wanted: Any, among: list[Any], _exactly: int) -> int:
    return among.index(wanted) + 1


def _binomial_quantile(n: float, chance: float, level: float) -> int:
    return bisect_left(range(int(n)), level, key=lambda count: bdtr(count, int(n), chance))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "SQRT": math.sqrt,
    "EXP": math.exp,
    "LN": math.log,
    "LOG10": math.log10,
    "ASINH": math.asinh,
    "ABS": abs,
    "INT": math.floor,
    "MIN": min,  # of several numbers, or of one column
    "MAX": max,
    "ROUND": _rounded,
    "NOT": operator.not_,
    "&": lambda *parts: "".join(map(_as_text, parts)),
    "SIGN": lambda x: (x > 0) - (x < 0),
    "root": lambda x, _step: x,
    "AND": lambda *parts: all(parts),
    "OR": lambda *parts: any(parts),
    "MEDIAN": lambda *three: sorted(three)[1],
    "NORM.S.INV": lambda p: float(ndtri(p)),
    "NORMSDIST": lambda x: float(ndtr(x)),
    "GAMMALN": math.lgamma,
    "BETA.INV": lambda chance, a, b: float(betaincinv(a, b, chance)),
    "BINOM.INV": _binomial_quantile,
    "BINOM.DIST": lambda count, n, chance, _cumulative: float(bdtr(int(count), int(n), chance)),
    "LEN": len,
    "FIND": lambda part, words: words.index(part) + 1,
    "VALUE": float,
    "ISNUMBER": lambda value: type(value) in (int, float),
    "TRIM": lambda words: " ".join(filter(None, words.split(" "))),
    "LOWER": str.lower,
    "SUBSTITUTE": str.replace,
    "MID": lambda words, start, length: words[int(start) - 1 : int(start) - 1 + int(length)],
    "INDEX": lambda values, at: values[int(at) - 1],
    "MATCH": _match,
}


def value_of(node: Term, stored: Callable[[Expr], Any]) -> Any:
    """Work out an expression as a spreadsheet would.

    `stored` gives the value of a reference or of a part that has its own cell, and otherwise None.
    """
    if not isinstance(node, Expr):
        return node
    if (found := stored(node)) is not None:
        return found
    match (node.op, *node.args):
        case ("IF", condition, then, otherwise):
            return value_of(then if value_of(condition, stored) else otherwise, stored)
        case ("CHOOSE", number, *options):
            return value_of(options[int(value_of(number, stored)) - 1], stored)
        case ("IFERROR", attempt, fallback):
            try:
                return value_of(attempt, stored)
            except (ArithmeticError, ValueError, TypeError):
                return value_of(fallback, stored)
    return _FUNCTIONS[node.op](*(value_of(arg, stored) for arg in node.args))
