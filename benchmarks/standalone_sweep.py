"""python -m benchmarks.standalone_sweep: the figures of docs/standalone.md. It fails if a plan shows a wrong number."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.calc import Calc
from tests.standalone import observed_tables, power_plans, proportion_plans
from tests.standalone.engines import InCalc, InIronCalc
from tests.standalone.scenarios import difference, form_difference, is_ordinary, random_row

FILES = {"or": "odds-ratio", "rr": "ratio", "rd": "difference"}
ENGINES = ("LibreOffice", "IronCalc")
ROWS, SHEETS, FORMS, POWER_FORMS, TABLES = 24, 42, 100, 1000, 1000
POWER_TABLES, DETECTABLE, PROPORTIONS = 42, 300, 1000
OUTCOMES, OUTCOME_TABLES = 30, 40
PARTS = ("table", "form", "power form", "power table", "detectable effect", "counts form")
PARTS += ("counts margin", "counts table")
PARTS += tuple(f"one proportion: {sheet}" for sheet in proportion_plans.FORMS)
FOLDER = Path(__file__).parent.parent / "workbook_templates"
counts: dict[tuple[str, str], Counter[str]] = {(part, engine): Counter() for part in PARTS for engine in ENGINES}


def tally(count: Counter[str], typed: object, ordinary: bool, fault: str | None, message: str) -> None:
    count.update(plans=1, wrong=bool(fault), messages=fault is None, ordinary=ordinary)
    count.update(ordinary_messages=ordinary and fault is None)
    if fault or (ordinary and fault is None):
        print(typed, fault or message, file=sys.stderr)


with tempfile.TemporaryDirectory() as profile, Calc(profile) as calc:
    for measure, name in FILES.items():
        path = FOLDER / f"{name}-standalone.xlsx"
        planners = dict(zip(ENGINES, (InCalc(calc, path), InIronCalc(path))))
        for sheet in range(SHEETS):
            inputs, wanted = zip(*(random_row(measure, 1000 + sheet * ROWS + row) for row in range(ROWS)))
            for engine, planner in planners.items():
                for typed, shown, row in zip(inputs, planner.answers(inputs), wanted):
                    tally(counts["table", engine], typed, is_ordinary(row), difference(shown, row), shown["notes"])
        for planner in planners.values():
            planner.answers([])
        for typed, row in (random_row(measure, 5000 + form) for form in range(FORMS)):
            for engine, planner in planners.items():
                shown = planner.form(typed)
                tally(
                    counts["form", engine],
                    typed,
                    is_ordinary(row),
                    form_difference(shown, typed, row),
                    shown["message"],
                )
    path = FOLDER / "power-standalone.xlsx"
    planners = dict(zip(ENGINES, (InCalc(calc, path), InIronCalc(path))))
    for typed, row in map(power_plans.random_plan, range(1000, 1000 + POWER_FORMS)):
        for engine, planner in planners.items():
            shown = power_plans.shown_for(planner, typed)
            fault = power_plans.difference(shown, typed, row)
            tally(counts["power form", engine], typed, power_plans.is_ordinary(row), fault, shown["message"])
    for typed in map(power_plans.random_sizes, range(1000, 1000 + DETECTABLE)):
        for engine, planner in planners.items():
            fault = power_plans.detectable_difference(planner, typed)
            tally(counts["detectable effect", engine], typed, True, fault, "one P1 was not found")
    for seed in range(1000, 1000 + POWER_TABLES):
        plan, _ = power_plans.random_plan(seed)
        own, whole, wanted = zip(*power_plans.random_rows(plan, seed, ROWS))
        for engine, planner in planners.items():
            power_plans.shown_for(planner, plan)
            for typed, shown, row in zip(whole, power_plans.table_for(planner, own), wanted):
                fault = power_plans.row_difference(shown, row)
                tally(counts["power table", engine], typed, power_plans.is_ordinary(row), fault, shown["notes"])
    path = FOLDER / "counts-standalone.xlsx"
    forms = dict(zip(ENGINES, (InCalc(calc, path), InIronCalc(path))))
    for part, random_entry in (("form", observed_tables.random_table), ("margin", observed_tables.random_margin)):
        for typed in map(random_entry, range(1000, 1000 + TABLES)):
            for engine, form in forms.items():
                shown, is_usual = observed_tables.shown_for(form, typed), observed_tables.is_ordinary(typed)
                fault = observed_tables.difference(shown, typed)
                tally(counts[f"counts {part}", engine], typed, is_usual, fault, shown["message"])
    for sheet in range(1000, 1000 + OUTCOME_TABLES):
        settings = observed_tables.random_settings(sheet)
        rows = [observed_tables.random_table(sheet * OUTCOMES + row) | settings for row in range(OUTCOMES)]
        for engine, form in forms.items():
            for row, shown in zip(rows, observed_tables.rows_shown(form, settings, rows)):
                fault = observed_tables.row_difference(shown, row)
                tally(counts["counts table", engine], row, observed_tables.is_ordinary(row), fault, shown["notes"])
    path = FOLDER / "proportion-standalone.xlsx"
    forms = dict(zip(ENGINES, (InCalc(calc, path), InIronCalc(path))))
    for sheet, random_entry in proportion_plans.RANDOM.items():
        for typed in map(random_entry, range(1000, 1000 + PROPORTIONS)):
            for engine, form in forms.items():
                shown = proportion_plans.shown_for(form, sheet, typed)
                fault, is_usual = (
                    proportion_plans.difference(sheet, shown, typed),
                    proportion_plans.is_ordinary(sheet, typed),
                )
                tally(counts[f"one proportion: {sheet}", engine], typed, is_usual, fault, shown["message"])

print("| | engine | plans | wrong | show a message | ordinary plans | of those, show a message |")
print("|---|---|---|---|---|---|---|")
for (part, engine), count in counts.items():
    share = f"{count['messages']} ({count['messages'] / count['plans']:.1%})"
    ordinary = f"{count['ordinary']:,} | {count['ordinary_messages']}"
    print(f"| {part} | {engine} | {count['plans']:,} | {count['wrong']} | {share} | {ordinary} |")
sys.exit(any(count["wrong"] for count in counts.values()))
