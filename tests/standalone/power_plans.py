"""Seeded random plans for the power planner's form, and how each compares with the solver."""

import math
import random
import re

import ciprop
from ciprop_workbooks.standalone.power.goals import CELLS, COLUMNS, GIVES_WAY_TO
from tests.standalone.scenarios import proportion

VARIANTS = [(one, kind) for kind in ("trial", "cohort") for one in ("or", "rr", "rd", "ve")]
VARIANTS += [("or", "case-control"), ("ve", "case-control")]
GOALS = ("superiority", "noninferiority", "equivalence", "limit")
FORMULAS = ("pooled", "unpooled", "corrected")


def shown_for(planner, plan):
    """Its guesses are P1, P2, N1, N2 and the power in each row."""
    return planner.form(plan, CELLS, ("n1", "n2", "power", "message", "statement"), "F24:J28")


def settings_for(plan):
    """What the form's cells mean, in the solver's settings."""
    settings = {name: value for name, value in plan.items() if name not in ("target_type", "target", "sides")}
    if plan.get("target_type", "superiority") != "superiority":
        settings[plan["target_type"]] = plan["target"]
    if "n1" in plan:
        settings |= {"power": None, "solve_for": "power"}
    return {"approximation": "pooled", "alpha_sides": plan.get("sides", "two-sided")} | settings


def random_plan(seed):
    """The form's cells, and the solver's row. Consecutive seeds go through the measures, goals and formulas."""
    draw, (measure, kind) = random.Random(f"power{seed}"), VARIANTS[seed % len(VARIANTS)]
    goal = GOALS[(seed + seed // 10) % 4] if measure != "ve" else GOALS[3 * (seed // 10 % 2)]
    while True:
        p2, step = proportion(draw), draw.choice([-1, 1]) * 10 ** draw.uniform(-2.3, 0.4)
        odds = p2 / (1 - p2) * 2.7 ** (step * (draw.choice([0, 0.3]) if goal in GOALS[1:3] else 1))
        p1, beyond = (
            float(f"{one / (1 + one):.6g}") for one in (odds, odds * 2.7 ** (step * draw.choice([-1.5, -0.5])))
        )
        plan = {"measure": measure, "study_type": kind, "p1": p1, "p2": p2, "target_type": goal}
        plan |= {"approximation": FORMULAS[seed % 3], "power": draw.choice([0.8, 0.8, 0.9, 0.99, 0.5, 0.3])}
        plan |= {"alpha": draw.choice([0.05, 0.025, 0.001, 0.2]), "sides": draw.choice(["two-sided", "one-sided"])}
        plan |= draw.choice([{}, {}, {"r": draw.choice([0.1, 0.25, 0.5, 0.7, 1.5, 2, 10])}])
        plan |= draw.choice([{}, {"dropout": draw.choice([0.1, 0.15, 0.3])}])
        try:
            effect, null = (ciprop.solve(measure, study_type=kind, p1=one, p2=p2, n1=9).effect for one in (p1, beyond))
            if goal != "superiority":
                margin = abs(null) if measure == "rd" else max(null, 1 / null)
                plan["target"] = float(f"{null if goal == 'limit' else margin:.6g}")
            if goal == "noninferiority" or draw.random() < 0.2:
                plan["direction"] = draw.choice(["higher", "lower"])
            if draw.random() < 0.4:
                plan["effect"] = float(f"{effect:.6g}")
                del plan["p1"]
            if draw.random() < 0.2:
                plan["n1"] = round(10 ** draw.uniform(1, 5))
            return plan, ciprop.plan(**settings_for(plan))[0]
        except (ciprop.InputError, ZeroDivisionError):
            continue


def is_ordinary(wanted):
    return (
        wanted.n1 is not None
        and wanted.n <= 10**7
        and "under 5" not in wanted.notes
        and "every size" not in wanted.notes
    )


def difference(shown, plan, wanted):
    """What is wrong with the form: "" if its answer and guesses are the solver's, and None if it shows a message."""
    if shown["power"] == "":
        is_message = len(shown["message"]) > 20 and not shown["message"].startswith("#")
        rest = {shown["n2"], shown["power"], shown["statement"], *(cell for row in shown["guesses"] for cell in row)}
        return None if is_message and rest == {""} else f"no message alone in {shown}"
    if (shown["n1"], shown["n2"]) != (wanted.n1, wanted.n2) or abs(shown["power"] - wanted.approximate_power) > 1e-8:
        return f"{shown} is not {wanted.n1} and {wanted.n2}, with {wanted.approximate_power}"
    for p1, p2, n1, n2, power in shown["guesses"][1:]:
        if n1 != "no size":
            guess = plan | {"p1": p1, "p2": p2, "effect": None}
            [needed], [kept] = (ciprop.plan(**settings_for(one)) for one in (guess, guess | {"n1": wanted.n1}))
            if (n1, n2) != (needed.n1, needed.n2) or abs(power - kept.approximate_power) > 1e-8:
                return f"with P1 {p1} and P2 {p2}, {n1}, {n2} and {power} are not the solver's"
    return ""


def random_rows(plan, seed, count):
    """Rows that vary a plan, each as its own cells, as the whole plan, and as the solver's row for that."""
    draw, rows = random.Random(f"rows{seed}"), []
    while len(rows) < count:
        own = {
            name: float(f"{plan[name] * draw.uniform(0.9, 1.1):.5g}")
            for name in ("p1", "p2", "effect", "target")
            if name in plan
        }
        own |= {"p1": own.get("p1", proportion(draw)), "power": draw.choice([0.7, 0.85]), "n1": draw.choice([40, 900])}
        own |= {"alpha": 0.01, "r": draw.choice([0.3, 1, 3]), "dropout": draw.choice([0, 0.25])}
        own = {name: own[name] for name in draw.sample(sorted(own), draw.choice([1, 1, 2, 3]))}
        whole = {name: value for name, value in plan.items() if name not in map(GIVES_WAY_TO.get, own)} | own
        whole.pop("p1" if "effect" in whole else "", None)
        try:
            rows.append((own, whole, ciprop.plan(**settings_for(whole))[0]))
        except ciprop.InputError:
            continue
    return rows


def table_for(planner, rows):
    names = ("n1", "n2", "n_enrolled", "power", "notes")
    planner.fill({f"input_{name}": [row.get(name) for row in rows] for name in COLUMNS})
    return [dict(zip(names, cells)) for cells in zip(*(planner.column(f"result_{name}") for name in names))]


def row_difference(shown, wanted):
    """As `difference`, for a row of the table."""
    if shown["n1"] == "see Notes":
        is_alone = {shown["n2"], shown["n_enrolled"], shown["power"]} == {""} and len(shown["notes"]) > 20
        return None if is_alone else f"no message alone in {shown}"
    sizes = [wanted.n1, wanted.n2, wanted.get("n_enrolled", wanted.n)]
    is_right = [shown[name] for name in ("n1", "n2", "n_enrolled")] == sizes
    return "" if is_right and abs(shown["power"] - wanted.approximate_power) < 1e-8 else f"{shown} is not {wanted}"


def random_sizes(seed):
    """The cells of a form that asks what given sizes can detect."""
    draw, (measure, kind) = random.Random(f"sizes{seed}"), VARIANTS[seed % len(VARIANTS)]
    plan = {"measure": measure, "study_type": kind, "p2": proportion(draw), "n1": round(10 ** draw.uniform(1, 6))}
    plan |= {"approximation": FORMULAS[seed % 3], "power": draw.choice([0.5, 0.8, 0.95]), "alpha": 0.05}
    return plan | draw.choice([{}, {"r": draw.choice([0.25, 3])}])


def detectable_difference(planner, plan):
    """As `difference`, for the two P1s that the form says it can detect. They are shown to three digits or more."""
    planner.form(plan, CELLS, ())
    shown = re.fullmatch("Detectable P1: (.*) or (.*)", planner.area("A2:A2")[0][0]).groups()
    settings = settings_for(plan) | {"power": plan["power"], "solve_for": "effect"}
    verdict = ""
    for said, direction in zip(shown, ("higher", "lower")[:: -1 if plan["measure"] == "ve" else 1]):
        wanted = ciprop.plan(**settings, direction=direction)[0].p1
        if said.startswith("none"):
            verdict = verdict if wanted is None else None
        elif not (
            wanted
            and math.isclose(float(said[:-1]), 100 * wanted, abs_tol=0.51 / 10 ** len(said[:-1].partition(".")[2]))
        ):
            return f"{said} is not {wanted}"
    return verdict
