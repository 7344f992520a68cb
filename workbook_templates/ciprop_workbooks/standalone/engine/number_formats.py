"""How a formula writes a number in a sentence: the twin of each function in `ciprop.wording.digits`.

TEXT and FIXED depend on the reader's language, and the sentences are English, so the digits are put together here.
"""

import numpy as np

from ciprop.wording import digits

from .expression import Expr, Term, call, text, when


def _padded(whole: Term, length: Term) -> Term:
    """Write a whole number with leading zeros."""
    return call("MID", text(f"{10.0**length + whole}"), 2, length)


@digits.either.register
def _either(condition: Expr, if_true: str, if_false: str = "") -> str:
    return f"{call('IF', condition, text(if_true), text(if_false))}"


@digits.count.register
def _count(value: Expr) -> str:
    value = call("ROUND", value, 0)
    parts = []
    for unit in (1e9, 1e6, 1e3, 1):
        whole = call("INT", value / unit)
        within = _padded(whole - 1000 * call("INT", whole / 1000), 3)
        parts.append(when((whole < 1, "" if unit > 1 else "0"), (whole < 1000, whole), otherwise=text(f",{within}")))
    return "".join(f"{part}" for part in parts)


@digits.magnitude.register
def _magnitude(value: Expr) -> Term:
    return call("INT", call("LOG10", np.abs(value) + 1 / digits.INFINITE))


@digits.rounded.register
def _rounded(value: Expr, places: Term) -> Term:
    return call("ROUND", value, places)


@digits.to_places.register
def _to_places(value: Expr, places: Term) -> str:
    unit = 10.0**places
    units = call("ROUND", np.abs(value) * unit, 0)
    whole = call("INT", units / unit)
    sign = call("IF", call("AND", value < 0, units >= 1), digits.MINUS, "")
    return f"{sign}{whole}{call('IF', places < 1, '', text(f'.{_padded(units - whole * unit, places)}'))}"


@digits.up_to_places.register
def _up_to_places(value: Expr, places: Term) -> str:
    number = call("SUBSTITUTE", text(f"{call('ROUND', np.abs(value), places)}"), ",", ".")
    return f"{call('IF', value < 0, digits.MINUS, '')}{number}"
