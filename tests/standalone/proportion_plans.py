"""Seeded random entries for the three forms for one proportion, and how each compares with the solver.

A comparison gives "" if the form shows the solver's numbers and words, None if it shows a message instead, and
otherwise what is wrong.
"""

import math
import random

import ciprop
from ciprop.proportion.binomial_limits import METHODS
from ciprop.proportion.observed_proportion import findings_for
from ciprop.wording.digits import typeset
from ciprop_workbooks.standalone.proportion.book import QUESTIONS

FORMS = {question.sheet: question for question in QUESTIONS}
FIGURES = {
    "Estimate": ("n", "n_enrolled", "half_width", "lower", "upper"),
    "Test": ("n", "power", "critical_count", "first_n", "type1_error"),
    "Report": ("estimate", "lower", "upper"),
}
SIDES = ("two-sided", "two-sided", "lower", "upper")


def shown_for(book, sheet, typed):
    prefix = FORMS[sheet].prefix
    book.fill({prefix + name: [typed.get(name)] for name in FORMS[sheet].labels})
    return {name: book.column(f"{prefix}answer_{name}")[0] for name in (*FIGURES[sheet], "message", "statement")}


def _proportion(draw):
    rare = float(f"{10 ** draw.uniform(-5, -1):.2g}")
    return draw.choice([*[round(draw.uniform(0.02, 0.98), 2)] * 8, rare, rare, round(1 - rare, 8), 0, 1])


def random_estimate(seed):
    draw = random.Random(f"estimate{seed}")
    p = _proportion(draw)
    margin = min(p, 1 - p) * 10 ** draw.uniform(-1.7, 0.2) or 10 ** draw.uniform(-4, -1)
    typed = {"p": p, "half_width": float(f"{margin:.2g}"), "method": draw.choice(list(METHODS))}
    typed |= {"confidence": draw.choice([0.95, 0.95, 0.9, 0.99, 0.8, 0.999]), "interval": draw.choice(SIDES)}
    sometimes = {
        "population": round(10 ** draw.uniform(1, 7)),
        "deff": round(draw.uniform(1, 4), 2),
        "dropout": draw.choice([0.1, 0.15, 0.3]),
        "n": round(10 ** draw.uniform(0.4, 6.5)),
    }
    return typed | {name: value for name, value in sometimes.items() if draw.random() < 0.25}


def random_test(seed):
    draw = random.Random(f"test{seed}")
    p = _proportion(draw)
    odds = (p / (1 - p) if 0 < p < 1 else 0.02 if p == 0 else 50) * math.exp(
        draw.choice([-1, 1]) * draw.uniform(0.1, 2)
    )
    limit = float(f"{odds / (1 + odds):.3g}") if odds < 9 else round(odds / (1 + odds), 7)
    typed = {"p": p, "limit": limit, "alpha": draw.choice([0.05, 0.05, 0.025, 0.1, 0.01, 0.001])}
    typed |= {"sides": draw.choice(["one-sided", "two-sided"]), "dropout": draw.choice([None, None, 0.1])}
    if draw.random() < 0.25:
        return typed | {"n": round(10 ** draw.uniform(0.4, 5.3))}
    return typed | {"power": draw.choice([0.8, 0.8, 0.9, 0.95, 0.5, 0.99])}


def random_report(seed):
    draw = random.Random(f"report{seed}")
    n = round(10 ** draw.uniform(0, draw.choice([1, 2, 3, 5, 7])))
    few = min(draw.choice([0, 0, 1, 2, 4]), n)
    typed = {"x": draw.choice([few, n - few, draw.randint(0, n), n // 50]), "n": n, "interval": draw.choice(SIDES)}
    return typed | {"method": draw.choice(list(METHODS)), "confidence": draw.choice([0.95, 0.95, 0.9, 0.99, 0.999])}


RANDOM = {"Estimate": random_estimate, "Test": random_test, "Report": random_report}


def _solved(sheet, typed, is_by_formula):
    """The solver's figures and words. Beyond a form's limit, they are those of the formula that it names."""
    if sheet == "Report":
        [finding] = findings_for(*map(typed.get, ("x", "n", "method", "confidence", "interval")), None)
        return finding.record() | {"statement": finding.sentence()}
    settings = {"alpha_sides" if name == "sides" else name: value for name, value in typed.items()}
    if is_by_formula and sheet == "Test":
        settings["approximation"] = "corrected"
    elif is_by_formula:
        settings["method"] = {"exact": "wilson_cc", "jeffreys": "wilson"}[typed["method"]]
    [row] = ciprop.plan_proportion(**settings)
    return row | {"statement": row.statement} | ({"power": row.approximate_power} if "approximation" in row else {})


def is_ordinary(sheet, typed):
    """Say whether the solver has an answer with at most 1,000 subjects for a test, or else 10,000."""
    try:
        n = _solved(sheet, typed, False)["n"]
    except ciprop.InputError:
        return False
    return n is not None and n <= (1000 if sheet == "Test" else 10_000)


def difference(sheet, shown, typed):
    if shown["statement"] == "":
        is_clean = shown["message"] != "" and all(shown[name] == "" for name in FIGURES[sheet])
        return None if is_clean else f"no message alone in {shown}"
    is_by_formula = "formula" in shown["message"]
    wanted = _solved(sheet, typed, is_by_formula)
    is_too_large_to_sum = is_by_formula and sheet == "Test" and shown["type1_error"] == ""
    for name in ("n", "power") if is_too_large_to_sum else FIGURES[sheet]:
        cell, value = shown[name], wanted[name]
        if isinstance(cell, str) != (value is None) or (
            value is not None
            and not math.isclose(cell, value, rel_tol=0 if isinstance(value, int) else 1e-6, abs_tol=1e-14)
        ):
            return f"{name} is {cell!r}, and not {value}"
    if not is_too_large_to_sum and shown["statement"] != typeset(wanted["statement"]):
        return f"{shown['statement']!r} is not {wanted['statement']!r}"
    return None if is_by_formula else ""
