"""Values that record the arithmetic done on them, numpy's included, so that it can be written as formulas."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ClassVar, Self, TypeAlias, cast
from weakref import WeakValueDictionary

import numpy as np
from scipy.special import betaincinv, gammaln, ndtr, ndtri

# Spreadsheets have no infinity.
HUGE = 1e100
# A limit that was worked out from HUGE is still far beyond any finite one.
UNBOUNDED = HUGE / 1e10
# From the methods' own starting values, enough for all but the sparsest tables. A row says when it is not.
_NEWTON_STEPS = 6
# An empty cell puts a kink in a score's equation, about which plain steps can circle for ever.
_SAFEGUARDED_STEPS = 20
_is_safeguarded = ContextVar("is_safeguarded", default=False)
# The step after one this small would be about its square.
SETTLED_STEP = 1e-6
_MARK = re.compile("\0(\\d+)\0")
_in_text: ContextVar[list["Expr"]] = ContextVar("use compiling() around code that puts an expression in a string")
# Excel refuses a formula that has more than 255 characters between two quotes.
_LONGEST_LITERAL = 250

# What the solver's functions take and give: an array when it runs them, and an expression or a constant when they
# are traced. numpy's own types cannot say so.
Term: TypeAlias = Any


def _binary(op: str, reflected: bool = False) -> Callable[[Any, Any], Any]:
    return lambda self, other: apply(op, other, self) if reflected else apply(op, self, other)


class _Arithmetic:
    __add__, __sub__, __mul__, __truediv__, __pow__ = map(_binary, "+-*/^")
    __radd__, __rsub__, __rmul__, __rtruediv__, __rpow__ = (_binary(op, reflected=True) for op in "+-*/^")
    __lt__, __le__, __gt__, __ge__ = map(_binary, ("<", "<=", ">", ">="))
    __and__, __or__ = map(_binary, ("AND", "OR"))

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
    op: str
    args: tuple[Any, ...]

    def __new__(cls, op: str, *args: Term) -> Self:
        # A key that held a column would keep its whole sheet alive, and with it this very expression.
        key = (op, *((arg, type(arg)) if isinstance(arg, str | int | float) else id(arg) for arg in args))
        if (found := cls._made.get(key)) is None:
            found = cls._made[key] = super().__new__(cls)
            found.op, found.args = op, args
        return cast(Self, found)

    def __getitem__(self, _index: Any) -> "Expr":
        """Stand for any slice of an array, as a single value does when numpy broadcasts it."""
        return self

    shape = ()

    def ravel(self) -> "Expr":
        return self

    def reshape(self, _shape: Any) -> "Expr":
        return self

    def __format__(self, _spec: str) -> str:
        """Leave a mark in a string, which `text` turns back into this expression."""
        marked = _in_text.get()
        marked.append(self)
        return f"\0{len(marked) - 1}\0"

    def equals(self, other: Term) -> "Expr":
        return Operation("=", self, other)

    def newton_steps(self, equation: Callable[..., Term], low: Term, high: Term, *args: Term) -> "Root":
        x, is_safeguarded = self, _is_safeguarded.get()
        for _ in range(_SAFEGUARDED_STEPS if is_safeguarded else _NEWTON_STEPS):
            value, slope = equation(x, *args)
            step = value / slope
            if is_safeguarded:
                low, high = call("IF", value > 0, low, x), call("IF", value > 0, x, high)
                is_trusted = np.abs(step) < (high - low) / 2 + SETTLED_STEP
                x = call("IF", is_trusted, x - step, (low + high) / 2)
            else:
                x = call("MEDIAN", low, x - step, high)
        return Root("root", x, step)


@contextmanager
def compiling() -> Iterator[None]:
    """Hold the expressions that strings stand for, while a workbook's formulas are made and no longer."""
    token = _in_text.set([])
    try:
        yield
    finally:
        _in_text.reset(token)


@contextmanager
def safeguarded_newton() -> Iterator[None]:
    """Trace more of Newton's steps, and bisect the root's bracket in place of any step that would cross half of it."""
    token = _is_safeguarded.set(True)
    try:
        yield
    finally:
        _is_safeguarded.reset(token)


class Operation(Expr):
    """An operator or a spreadsheet function, applied to its arguments.

    It is a subclass, like every other expression, because Python turns `a < b` into `b > a` when only b's class is one.
    """


class Root(Expr):
    """Where Newton's iteration ended. Its last step tells whether it had converged."""

    @property
    def value(self) -> Expr:
        value, _ = self.args
        return value

    @property
    def last_step(self) -> Expr:
        _, step = self.args
        return step


class Pair(_Arithmetic):
    """The two columns of an array, one for each group."""

    def __init__(self, *parts: Any) -> None:
        self.parts, self.T = parts, self

    def __getitem__(self, index: tuple[slice, int]) -> Any:
        return self.parts[index[1]]

    def sum(self, axis: int) -> Any:
        return self.parts[0] + self.parts[1]


def apply(op: str, *args: Term) -> Term:
    if any(isinstance(arg, Pair) for arg in args):
        return Pair(*(apply(op, *(arg.parts[at] if isinstance(arg, Pair) else arg for arg in args)) for at in (0, 1)))
    args = tuple(arg.item() if isinstance(arg, np.generic | np.ndarray) else arg for arg in args)
    match (op, *args):
        case ("<", value, math.inf):
            args = (value, math.sqrt(UNBOUNDED))  # a standard error is the square root of what may be HUGE
        case (">", value, int(0)):
            # IronCalc takes anything under about 1e-16 to equal 0, and a sparse table's limit can be far smaller.
            args = (Operation("SIGN", value), 0)
        case ("IF", condition, then, otherwise) if isinstance(condition, bool) or then is otherwise:
            return otherwise if condition is False else then
    return Operation(op, *(math.copysign(HUGE, arg) if arg in (math.inf, -math.inf) else arg for arg in args))


call = apply


def when(*cases: tuple[Term, Term], otherwise: Term = "") -> Term:
    """The value beside the first condition that holds."""
    for condition, value in reversed(cases):
        otherwise = apply("IF", condition, value, otherwise)
    return otherwise


def choose(index: Expr, options: list[Term]) -> Term:
    """Pick the option that `index` counts to, from 1."""
    return options[0] if len({(type(option), option) for option in options}) == 1 else apply("CHOOSE", index, *options)


def text(template: str) -> Term:
    """Make a formula that joins the words and expressions of an f-string."""
    parts: list[Term] = []
    for at, part in enumerate(_MARK.split(template)):
        pieces = (part[start : start + _LONGEST_LITERAL] for start in range(0, len(part), _LONGEST_LITERAL))
        parts += [_in_text.get()[int(part)]] if at % 2 else pieces
    match parts:
        case [str(words)]:
            return words
        case [] | [_]:
            # Joined to nothing, a number becomes text.
            return Operation("&", *parts, "")
    return Operation("&", *parts)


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
    ndtri: "NORM.S.INV",
    ndtr: "NORMSDIST",
    gammaln: "GAMMALN",
    betaincinv: lambda a, b, chance: apply("BETA.INV", chance, a, b),
    np.ceil: lambda x: -apply("INT", -x),
    np.hypot: lambda x, y: np.sqrt(x * x + y * y),
    np.reciprocal: lambda x: apply("IF", x * HUGE > 1, 1 / x, HUGE),
}
_FUNCTIONS: dict[Any, Any] = {
    np.where: lambda *args: apply("IF", *args),
    np.stack: lambda parts: Pair(*parts),
    np.full_like: lambda _, value: value,
}
