"""Seeded random tables for the form of a finished study, and how each compares with the solver."""

import math
import random

import ciprop
from ciprop.intervals.measures import BASE_MEASURES
from ciprop_workbooks.standalone.counts.checks import ROWS
from ciprop_workbooks.standalone.engine.tracer import offered

COUNTS = ("x1", "n1", "x2", "n2")
EFFECTS = [f"{measure.key}{end}" for measure in BASE_MEASURES for end in ("", "_lower", "_upper")]
FIGURES = (*EFFECTS, "p_value", "p1", "p2", "nnt")
OTHER_METHODS = [method for measure in BASE_MEASURES for method in offered(measure) if method.key != "mn"]


def shown_for(form, typed):
    """Its "guesses" are the other methods' limits, under a row of headings for each measure."""
    shown = form.form(typed, ROWS, (*FIGURES, "message", "statement"), "I16:J34", prefix="counts_")
    return shown | {"others": [row for row in shown.pop("guesses") if row[0] != "Lower"]}


def random_table(seed):
    """Over half have an empty cell, or nearly."""
    draw = random.Random(f"counts{seed}")
    typed = {"confidence": draw.choice([0.95, 0.95, 0.95, 0.9, 0.99, 0.8, 0.999])}
    largest = draw.choice([1, 1.5, 2, 3, 5, 7])
    for x, n in (("x1", "n1"), ("x2", "n2")):
        typed[n] = size = round(10 ** draw.uniform(0, largest))
        few = min(draw.choice([0, 0, 1, 2, 4]), size)
        typed[x] = draw.choice([few, size - few, draw.randint(0, size), draw.randint(0, size), size // 50])
    return typed


def _agrees(shown, wanted):
    if not math.isfinite(wanted):
        return shown == ("undefined" if math.isnan(wanted) else "Inf")
    return not isinstance(shown, str) and math.isclose(shown, wanted, rel_tol=1e-8, abs_tol=1e-13)


def difference(shown, typed):
    """What is wrong with the form: "" if every number is the solver's, and None if some give way to a message."""
    if shown["statement"] == "":
        rest = {*(shown[name] for name in FIGURES), *(cell for row in shown["others"] for cell in row)}
        return None if "converge" in shown["message"] and rest == {""} else f"no message alone in {shown}"
    counts, level = [typed[name] for name in COUNTS], typed.get("confidence")
    found = {measure.key: ciprop.confint(measure.key, *counts, confidence=level) for measure in BASE_MEASURES}
    pairs = list(zip((shown[name] for name in EFFECTS), (end for interval in found.values() for end in interval)))
    pairs += [(shown["p1"], counts[0] / counts[1]), (shown["p2"], counts[2] / counts[3])]
    pairs.append((shown["nnt"], 1 / abs(found["rd"].estimate) if found["rd"].estimate else math.inf))
    for method, ends in zip(OTHER_METHODS, shown["others"], strict=True):
        if ends != ["", ""]:
            pairs += zip(ends, ciprop.confint(method.measure.key, *counts, method.key, level)[1:])
    wrong = [pair for pair in pairs if not _agrees(*pair)]
    # The solver finds its p-value as a root, and takes one beyond z = 37 for 0.
    if not math.isclose(shown["p_value"], found["rr"].p_value, rel_tol=1e-5, abs_tol=1e-290):
        wrong.append((shown["p_value"], found["rr"].p_value))
    return f"{wrong} differ" if wrong else None if ["", ""] in shown["others"] else ""
