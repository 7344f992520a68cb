"""Seeded random rows for a standalone planner, and how each compares with the solver."""

import math
import random

import ciprop
from ciprop.intervals.measures import MEASURES
from ciprop.typed.choices import INTERVAL
from ciprop_workbooks.standalone.engine.tracer import offered
from ciprop_workbooks.standalone.precision.inputs import targets_of

RESULTS = ("n1", "n2", "n", "lower", "upper", "width", "n1_enrolled", "n2_enrolled", "n_enrolled", "notes")
SAME_AT_ANY_SIZE = ("method", "interval", "confidence", "deff", "cluster_size", "icc", "cluster_cv")
ALLOCATIONS = ("equal", "n1", "n2", "r", "percent1")


def proportion(draw):
    extreme = float(f"{10 ** draw.uniform(-4, -1):.2g}")
    return draw.choice([round(draw.uniform(0.03, 0.97), 2)] * 3 + [extreme, round(1 - extreme, 6)])


def _target(name, row):
    effect, lower, upper = row.effect, row.lower, row.upper
    side = upper if row.interval == "upper" or (row.interval == "two-sided" and row.n1 % 2) else lower
    if name == "limit":
        return side
    if name == "equivalence":
        return max(upper, -lower if row.measure == "rd" else 1 / lower)
    if name == "relative_precision":
        return 1 - (effect / upper if row.interval == "upper" else lower / effect)
    if name == "fold":
        return upper / lower
    return row.width / (2 if name == "half_width" and row.interval == "two-sided" else 1)


def random_row(measure, seed):
    """The planner's inputs, and the same as settings. Consecutive seeds go through methods, sides and allocations."""
    draw, methods = random.Random(f"{measure}{seed}"), offered(MEASURES[measure])
    method, allocation = methods[seed % len(methods)], ALLOCATIONS[(seed + seed // len(methods)) % 5]
    interval = list(INTERVAL.labels)[seed % 3]
    while True:
        settings = {"method": method.key, "interval": interval, "confidence": draw.choice([0.95, 0.95, 0.8, 0.9, 0.99])}
        settings |= {"p1": proportion(draw), "p2": proportion(draw), "dropout": draw.choice([0, 0.1, 0.3, 0.15])}
        settings |= draw.choice([{}] * 5 + [{"deff": 1.6}, {"cluster_size": 12, "icc": 0.04, "cluster_cv": 0.5}])
        size = round(10 ** draw.uniform(0.3, 7))
        other = max(2, round(size * 10 ** draw.uniform(-0.7, 0.7)))
        given = {
            "equal": {"n1": size},
            "r": {"n1": size, "r": draw.choice([0.1, 0.25, 0.5, 0.7, 1.1, 1.5, 2, 3, 10])},
            "percent1": {"n": 2 * size, "percent1": draw.choice([10, 25, 33.3, 40, 50, 60, 75, 95])},
        }.get(allocation, {"n1": size, "n2": other})
        try:
            row = ciprop.solve(measure, **settings, **given)
            if draw.random() < 0.5:
                settings["effect"] = float(f"{row.effect:.4g}")
                del settings["p1"]
            if draw.random() < 0.12:
                settings |= given
                inputs = dict(settings)
            else:
                target = draw.choice(
                    [one for one in targets_of(MEASURES[measure]) if not one.refusal(MEASURES[measure], interval)]
                )
                value = float(f"{_target(target.name, row) * (1 + 1e-5):.7g}")
                settings |= {allocation: given[allocation]} if allocation in given else {}
                inputs = settings | {"target_type": target.setting.label, "target": value}
                settings[target.name] = value
            [wanted] = ciprop.plan(measure, **settings)
        except (ciprop.InputError, ZeroDivisionError):
            continue
        if seed % 2:
            inputs |= {"method": method.label, "interval": INTERVAL.labels[interval]}
        return inputs, wanted


def is_ordinary(wanted):
    """The solver gives a size of up to ten million, and nothing to say of it but the cautions of every such plan."""
    remarks = [
        note
        for note in wanted.notes.split("; ")
        if not any(word in note for word in ("power", "assurance", "clusters"))
    ]
    return wanted.n1 is not None and wanted.n <= 10**7 and remarks in ([], [""])


def difference(shown, wanted):
    """What is wrong with a row's results: "" if they are the solver's, and None if the row shows a message."""
    if not isinstance(shown["n1"], int | float):
        is_message = len(str(shown["notes"])) > 20 and not str(shown["notes"]).startswith("#")
        return None if is_message and all(shown[key] == "" for key in RESULTS[1:-1]) else f"no message in {shown}"
    for key in RESULTS[:-1]:
        value, expected = float(shown[key]), wanted[key]
        scale = max(abs(wanted.effect), abs(expected or 0), 1e-3 * (wanted.measure in ("rd", "ve")))
        close = expected is not None and math.isfinite(expected) and abs(value - expected) <= 1e-9 * scale
        if value != expected and (key.startswith("n") or not close):
            return f"{key} is {value!r}, not {expected!r}"
    return ""


def form_difference(shown, inputs, wanted):
    """As `difference`, for the form: its answer, and each size in its table of guesses."""
    if shown["n1"] == "":
        is_message = len(shown["message"]) > 20 and not shown["message"].startswith("#")
        is_blank = {shown["n2"], shown["statement"], *(cell for row in shown["guesses"] for cell in row)} == {""}
        return None if is_message and is_blank else f"no message alone in {shown}"
    if (shown["n1"], shown["n2"]) != (wanted.n1, wanted.n2) or list(shown["guesses"][0][2:4]) != [wanted.n1, wanted.n2]:
        return f"{shown} is not {wanted.n1} and {wanted.n2}"
    settings = {name: value for name, value in inputs.items() if name not in ("p1", "target_type", "target")}
    if "target" in inputs:
        settings[inputs["target_type"]] = inputs["target"]
    no_target = {name: value for name, value in settings.items() if name in SAME_AT_ANY_SIZE}
    for p2, effect, n1, n2, width in shown["guesses"][1:]:
        if isinstance(width, float):
            kept = ciprop.solve(wanted.measure, **no_target, p2=p2, effect=effect, n1=wanted.n1, n2=wanted.n2)
            if not math.isclose(width, kept.width, rel_tol=1e-7):
                return f"with P2 {p2} and effect {effect}, the plan's sizes give {kept.width}, not {width}"
        if n1 != "no size":
            [guess] = ciprop.plan(wanted.measure, **settings | {"p2": p2, "effect": effect})
            if (n1, n2) != (guess.n1, guess.n2):
                return f"with P2 {p2} and effect {effect}, {n1} and {n2} are not {guess.n1} and {guess.n2}"
    return ""
