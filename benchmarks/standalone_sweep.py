"""python -m benchmarks.standalone_sweep: the figures of docs/standalone.md. It fails if a row shows a wrong number."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.calc import Calc
from tests.standalone.engines import InCalc, InIronCalc
from tests.standalone.scenarios import difference, is_ordinary, random_row

FILES = {"or": "odds-ratio", "rr": "ratio", "rd": "difference"}
ROWS, SHEETS = 24, 42

counts: dict[str, Counter[str]] = {"LibreOffice": Counter(), "IronCalc": Counter()}
with tempfile.TemporaryDirectory() as profile, Calc(profile) as calc:
    for measure, name in FILES.items():
        path = Path(__file__).parent.parent / "workbook_templates" / f"{name}-standalone.xlsx"
        planners = InCalc(calc, path), InIronCalc(path)
        for sheet in range(SHEETS):
            inputs, wanted = zip(*(random_row(measure, 1000 + sheet * ROWS + row) for row in range(ROWS)))
            for count, planner in zip(counts.values(), planners):
                for typed, shown, row in zip(inputs, planner.answers(inputs), wanted):
                    fault, ordinary = difference(shown, row), is_ordinary(row)
                    count.update(rows=1, wrong=bool(fault), messages=fault is None, ordinary=ordinary)
                    count.update(ordinary_messages=ordinary and fault is None)
                    if fault or (ordinary and fault is None):
                        print(measure, typed, fault or shown["notes"], file=sys.stderr)

print(
    "| engine | rows | wrong | show a message | ordinary rows | of those, show a message |\n|---|---|---|---|---|---|"
)
for engine, count in counts.items():
    share = f"{count['messages']} ({count['messages'] / count['rows']:.1%})"
    ordinary = f"{count['ordinary']:,} | {count['ordinary_messages']}"
    print(f"| {engine} | {count['rows']:,} | {count['wrong']} | {share} | {ordinary} |")
sys.exit(any(count["wrong"] for count in counts.values()))
