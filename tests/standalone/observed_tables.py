"""Seeded random tables for the form of a finished study, and how each compares with the solver."""

import math
import random

import ciprop
from ciprop.intervals.measures import BASE_MEASURES, MEASURES
from ciprop.wording import digits, findings
from ciprop_workbooks.standalone.counts.checks import ROWS
from ciprop_workbooks.standalone.engine.tracer import offered

COUNTS = ("x1", "n1", "x2", "n2")
EFFECTS = [f"{measure.key}{end}" for measure in BASE_MEASURES for end in ("", "_lower", "_upper")]
EFFICACY = ("ve", "ve_lower", "ve_upper")
FIGURES = (*EFFECTS, *EFFICACY, "p_value", "fisher_p", "p1", "p2", "nnt")
TABLE_FIGURES = ("estimate", "lower", "upper", "p_value", "fisher_p")
TABLE_WORDS = ("outcome", "group1", "group2", "effect", "p_shown", "fisher_shown", "notes")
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


def random_settings(seed):
    draw = random.Random(f"settings{seed}")
    measure = draw.choice(["or", "rr", "rd", "ve"])
    kinds = ["trial", "cohort", "case-control"] if measure in ("or", "ve") else ["trial", "cohort"]
    return {"measure": measure, "study_type": draw.choice(kinds), "confidence": draw.choice([0.95, 0.9, 0.99])}


def random_margin(seed):
    """A table, and a value to test it against. Half of the values are near a limit, where the p-value matters."""
    typed = random_table(seed) | random_settings(seed)
    draw = random.Random(f"margin{seed}")
    ratio = math.exp(draw.uniform(-1, 1))
    null = {"rd": draw.choice([-0.1, 0.05, draw.uniform(-0.9, 0.9)]), "ve": 1 - ratio}.get(typed["measure"], ratio)
    near = draw.choice(_solved(typed | {"confidence": draw.uniform(0.5, 0.999)})[1:])
    return typed | {"null": float(f"{near:.3g}") if draw.random() < 0.5 and 1e-9 < abs(near) < 0.99 else round(null, 3)}


def _solved(typed):
    options = {name: typed.get(name) for name in ("confidence", "study_type", "null")}
    return ciprop.confint(typed.get("measure", "rr"), *(typed[name] for name in COUNTS), **options)


def _fishers_p(x1, n1, x2, n2):
    return ciprop.confint("or", x1, n1, x2, n2, "exact").p_value


def _p_agrees(shown, wanted):
    # The solver finds its p-value as a root, and takes one beyond z = 37 for 0.
    return not isinstance(shown, str) and math.isclose(shown, wanted, rel_tol=1e-5, abs_tol=1e-290)


def _agrees(shown, wanted):
    if not math.isfinite(wanted):
        return shown == ("undefined" if math.isnan(wanted) else "Inf" if wanted > 0 else "-Inf")
    return not isinstance(shown, str) and math.isclose(shown, wanted, rel_tol=1e-8, abs_tol=1e-13)


def difference(shown, typed):
    """What is wrong with the form: "" if every number is the solver's, and None if some give way to a message."""
    if shown["statement"] == "":
        rest = {*(shown[name] for name in FIGURES), *(cell for row in shown["others"] for cell in row)}
        return None if "converge" in shown["message"] and rest == {""} else f"no message alone in {shown}"
    counts, level, kind = [typed[name] for name in COUNTS], typed.get("confidence"), typed.get("study_type")
    estimable = ["or"] if kind == "case-control" else ["or", "rr", "rd"]
    found = {key: ciprop.confint(key, *counts, confidence=level) for key in estimable}
    found |= {"ve": _solved(typed)} if typed.get("measure") == "ve" else {}
    pairs = [(shown[key + end], one) for key in found for end, one in zip(("", "_lower", "_upper"), found[key])]
    pairs += [(shown["p1"], counts[0] / counts[1]), (shown["p2"], counts[2] / counts[3])]
    if "rd" in found:
        pairs.append((shown["nnt"], 1 / abs(found["rd"].estimate) if found["rd"].estimate else math.inf))
    others = [pair for pair in zip(OTHER_METHODS, shown["others"], strict=True) if pair[0].measure.key in estimable]
    for method, ends in others:
        if ends != ["", ""]:
            pairs += zip(ends, ciprop.confint(method.measure.key, *counts, method.key, level)[1:])
    wrong = [pair for pair in pairs if not _agrees(*pair)]
    p_values = [(shown["p_value"], _solved(typed).p_value)]
    lacks_fishers = shown["fisher_p"] == "n/a" and "too large for Fisher's" in shown["message"]
    p_values += [] if lacks_fishers else [(shown["fisher_p"], _fishers_p(*counts))]
    wrong += [pair for pair in p_values if not _p_agrees(*pair)]
    is_whole = not lacks_fishers and all(ends != ["", ""] for _, ends in others)
    return f"{wrong} differ" if wrong else "" if is_whole else None


def rows_shown(form, typed, rows):
    """Fill the form and its table of outcomes, and give what each row shows."""
    form.fill(
        {f"counts_{name}": [typed.get(name)] for name in ROWS}
        | {f"table_{name}": [row.get(name) for row in rows] for name in ("name", *COUNTS)}
    )
    names = (*TABLE_FIGURES, *TABLE_WORDS)
    return [dict(zip(names, cells)) for cells in zip(*(form.column(f"table_{name}") for name in names))][: len(rows)]


def _as_printed(measure, found):
    if math.isnan(found.estimate):
        return "undefined"
    places = findings.interval_places(measure, *found, measure.no_effect)
    return digits.typeset("{} ({} to {})".format(*(digits.limit(measure, figure, places) for figure in found)))


def row_difference(shown, typed):
    """As `difference`, for a row of the table. `typed` has the form's settings and the row's counts."""
    if shown["estimate"] == "":
        is_alone = {shown[name] for name in TABLE_FIGURES} == {""} and "converge" in shown["notes"]
        return None if is_alone else f"no message alone in {shown}"
    found = _solved(typed)
    wrong = [pair for pair in zip((shown[name] for name in TABLE_FIGURES), found) if not _agrees(*pair)]
    printed = _as_printed(MEASURES[typed.get("measure", "rr")], found)
    wrong += [] if shown["effect"] == printed else [(shown["effect"], printed)]
    p_values = [(shown["p_value"], found.p_value)]
    lacks_fishers = shown["fisher_p"] == "n/a" and "too large for Fisher's" in shown["notes"]
    p_values += [] if lacks_fishers else [(shown["fisher_p"], _fishers_p(*(typed[name] for name in COUNTS)))]
    wrong += [pair for pair in p_values if not _p_agrees(*pair)]
    return f"{wrong} differ" if wrong else None if lacks_fishers else ""


def is_ordinary(typed):
    return max(typed["n1"], typed["n2"]) <= 100_000
