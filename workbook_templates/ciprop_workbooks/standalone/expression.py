"""Values that record the arithmetic done on them, numpy's included, so that it can be written as formulas."""

import math
import re
from collections.abc import Callable
from typing import Any, ClassVar
from weakref import WeakValueDictionary

import numpy as np

# Spreadsheets have no infinity.
HUGE = 1e100
_NEWTON_STEPS = 6
_MARK = re.compile("\0(\\d+)\0")
_LONGEST_LITERAL = 250


def _binary(op: str, reflected: bool = False) -> Callable[[Any, Any], Any]:
    return lambda self, other: apply(op, other, self) if reflected else apply(op, self, other)


class _Arithmetic:
    __add__, __sub__, __mul__, __truediv__, __pow__ = map(_binary, "+-*/^")
    __radd__, __rsub__, __rmul__, __rtruediv__ = (_binary(op, reflected=True) for op in "+-*/")
    __lt__, __le__, __gt__, __ge__ = map(_binary, ("<", "<=", ">", ">="))

    def __neg__(self) -> Any:
        return apply("-", 0, self)

    def __bool__(self) -> bool:
        raise TypeError("a formula's value is not known yet, so Python cannot branch on it")

    def __array_ufunc__(self, ufunc: np.ufunc, _method: str, *inputs: Any) -> Any:
        known = _UFUNCS[ufunc]
        return apply(known, *inputs) if isinstance(known, str) else known(*inputs)

    def __array_function__(self, function: Any, _types: Any, args: Any, _kwargs: Any) -> Any:
        return _FUNCTIONS[function](*args)


class Expr(_Arithmetic):
    """An operator or function, and its arguments. Equal expressions are one object."""

    _made: ClassVar[WeakValueDictionary[Any, "Expr"]] = WeakValueDictionary()
    _in_text: ClassVar[list["Expr"]] = []
    op: str
    args: tuple[Any, ...]

    def __new__(cls, op: str, *args: Any) -> "Expr":
        key = (op, *(id(arg) if isinstance(arg, Expr) else (arg, type(arg)) for arg in args))
        if (found := cls._made.get(key)) is None:
            found = cls._made[key] = super().__new__(cls)
            found.op, found.args = op, args
        return found

    def __getitem__(self, _index: Any) -> "Expr":
        """A single value broadcasts as it is."""
        return self

    def __format__(self, _spec: str) -> str:
        """A mark in a string, which `text` turns back into this expression."""
        self._in_text.append(self)
        return f"\0{len(self._in_text) - 1}\0"

    def equals(self, other: Any) -> "Expr":
        return Expr("=", self, other)

    def newton_steps(self, equation: Callable[..., Any], low: Any, high: Any, *args: Any) -> "Expr":
        x = self
        for _ in range(_NEWTON_STEPS):
            value, slope = equation(x, *args)
            step = value / slope
            x = call("MEDIAN", low, x - step, high)
        return Expr("root", x, step)


class Pair(_Arithmetic):
    """The two columns of an array, one for each group."""

    def __init__(self, *parts: Any) -> None:
        self.parts, self.T = parts, self

    def __getitem__(self, index: tuple[slice, int]) -> Any:
        return self.parts[index[1]]

    def sum(self, axis: int) -> Any:
        return self.parts[0] + self.parts[1]


def apply(op: str, *args: Any) -> Any:
    if any(isinstance(arg, Pair) for arg in args):
        return Pair(*(apply(op, *(arg.parts[at] if isinstance(arg, Pair) else arg for arg in args)) for at in (0, 1)))
    args = tuple(arg.item() if isinstance(arg, np.generic | np.ndarray) else arg for arg in args)
    if op == "<" and isinstance(args[1], float) and math.isinf(args[1]):
        # A plan has no empty cell, so nothing in it is infinite.
        return args[1] > 0
    if op == ">" and isinstance(args[1], int) and args[1] == 0:
        # IronCalc takes anything under about 1e-16 to equal 0, and a sparse table's limit can be far smaller.
        args = (Expr("SIGN", args[0]), 0)
    if op == "IF" and (isinstance(args[0], bool) or args[1] is args[2]):
        return args[2] if args[0] is False else args[1]
    return Expr(op, *(math.copysign(HUGE, arg) if arg in (math.inf, -math.inf) else arg for arg in args))


call = apply


def when(*cases: tuple[Any, Any], otherwise: Any = "") -> Any:
    """The value beside the first condition that holds."""
    for condition, value in reversed(cases):
        otherwise = apply("IF", condition, value, otherwise)
    return otherwise


def choose(index: Expr, options: list[Any]) -> Any:
    return options[0] if all(option is options[0] for option in options) else apply("CHOOSE", index, *options)


def text(template: str) -> Any:
    """From an f-string that has expressions in it."""
    parts: list[Any] = []
    for at, part in enumerate(_MARK.split(template)):
        pieces = (part[start : start + _LONGEST_LITERAL] for start in range(0, len(part), _LONGEST_LITERAL))
        parts += [Expr._in_text[int(part)]] if at % 2 else pieces
    return parts[0] if len(parts) == 1 and isinstance(parts[0], str) else Expr("&", *parts, *[""] * (len(parts) < 2))


_UFUNCS: dict[Any, Any] = {
    np.add: "+",
    np.subtract: "-",
    np.multiply: "*",
    np.divide: "/",
    np.less: "<",
    np.greater: ">",
    np.sqrt: "SQRT",
    np.exp: "EXP",
    np.log: "LN",
    np.absolute: "ABS",
    np.arcsinh: "ASINH",
    np.floor: "INT",
    np.minimum: "MIN",
    np.maximum: "MAX",
    np.ceil: lambda x: -apply("INT", -x),
    np.hypot: lambda x, y: np.sqrt(x * x + y * y),
    np.reciprocal: lambda x: apply("IF", x * HUGE > 1, 1 / x, HUGE),
}
_FUNCTIONS: dict[Any, Any] = {
    np.where: lambda *args: apply("IF", *args),
    np.stack: lambda parts: Pair(*parts),
    np.full_like: lambda _, value: value,
}
