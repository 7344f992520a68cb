"""The report on a plan for one proportion."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ..report.parts import MOST_LINES, Paragraph, Plot, Report, TableColumn
from ..report.references import REFERENCES
from ..report.sensitivity import PLAN
from ..report.target_curve import SIZE_FACTORS
from ..typed.caps import MAX_SIZE, MIN_SIZE
from ..typed.text import listed
from ..wording import digits
from .binomial_limits import EXACT, METHODS
from .binomial_power import at_least, needed
from .proportion_columns import COLUMNS, answers_in, key_of, numbers_of, record_of, table_column, varied_in
from .proportion_results import Result
from .proportion_settings import Design
from .proportion_words import answer_lines, notes_of, statement
from .survey import margins_in_a_width, planned_width

Records = Sequence[dict[str, Any]]

_MOST_ROWS, _MOST_CAUTIONS, _MOST_POINTS = 24, 4, 200
# A power curve shows every size if there are no more than this, so that its sawtooth can be seen.
_SIZES_ON_A_CURVE = 61
_FIGURES: dict[str, Callable[[float], str]] = {
    "n": digits.count,
    "power": digits.chance,
    "half_width": lambda margin: f"{digits.significant(100 * margin)} percentage points",
}


def title_of(design: Design) -> str:
    return design.title or ("A test of one proportion" if "limit" in design.series else "Estimating one proportion")


def _question(design: Design) -> str:
    if "limit" in design.series:
        asked = "What is the power of a single group" if "n" in design.series else "How many subjects are needed"
        return f"{asked} to show that a proportion beats a given value?"
    if "n" in design.series:
        return "How precisely will a sample of this size estimate a proportion?"
    return "How many subjects are needed to estimate a proportion with the wanted precision?"


def _in_words(key: str, value: Any) -> str:
    if isinstance(value, str):
        return METHODS[value].name if key == "method" else value
    if COLUMNS[key].as_percent:
        return digits.percentage(value)
    return digits.count(value) if COLUMNS[key].digits else digits.typed(value)


def shared_inputs(design: Design, record: dict[str, Any]) -> list[str]:
    """Name each input that all the scenarios share, with its value."""
    sides = "alpha_sides" if "alpha" in design.series else "interval"
    inputs = {"method", sides, "approximation", *map(key_of, design.series)}.difference(varied_in(design))
    return [f"{COLUMNS[key].heading}: {_in_words(key, value)}" for key, value in record.items() if key in inputs]


def table_of(design: Design, records: Records) -> list[TableColumn]:
    """Give a table of what varies, and each scenario's answer."""
    keys = dict.fromkeys([*varied_in(design), *answers_in(design, records)])
    return [numbers_of(records), *(table_column(key, records) for key in keys)]


def key_to_table(design: Design) -> str:
    if "limit" not in design.series:
        return "The limits are those of a sample that shows just the expected proportion."
    key = (
        "A study succeeds with the critical count of events or more; or, where the expected proportion is under the "
        "value to beat, with that count or fewer. The type I error is one-sided."
    )
    if "power" in design.series and not design.approximation:
        key += " From the sample size on, the power stays reached."
        if EXACT in design.methods:
            key += (
                " PASS and A'Hern's tables would give the first size that reaches it, but some larger ones fall short."
            )
    return key


def report_of(design: Design, results: Sequence[Result]) -> Report:
    records = list(map(record_of, results))
    example = min(range(len(results)), key=lambda at: not results[at].n)
    cautions = [f"{note[0].upper()}{note[1:]}." for note in notes_of(results[0])]
    answer, key, for_protocol = "\n".join(f"{line}." for line in answer_lines(results[0])), "", "For the protocol"
    if len(results) > 1:
        answer, key, cautions = _range_of_answers(design, records), key_to_table(design), _cautions(records)
        for_protocol += f" (scenario {example + 1})"
    paragraphs = {
        "In the table": key,
        "Assumptions": "; ".join(shared_inputs(design, records[0])) + ".",
        "Cautions": "\n".join(cautions),
        for_protocol: statement(results[example]),
    }
    sources = dict.fromkeys(REFERENCES[method.source] for method in design.methods)
    return Report(
        title=title_of(design),
        question=_question(design),
        answer=[Paragraph("Answer", answer, is_prominent=True)],
        table=table_of(design, records[:_MOST_ROWS]) if len(results) > 1 else (),
        paragraphs=[Paragraph(label, text) for label, text in paragraphs.items() if text],
        curves=list(_curves(design, records, results[example])),
        sources=[Paragraph("References", "\n".join(sources))],
    )


def _asked_for(design: Design) -> str:
    """Give the column that answers the question."""
    return "n" if "n" not in design.series else "power" if "limit" in design.series else "half_width"


def _range_of_answers(design: Design, records: Records) -> str:
    key = _asked_for(design)
    if not (values := [record[key] for record in records if record[key] is not None]):
        return "None. See the cautions."
    word = _FIGURES[key]
    span = " to ".join(dict.fromkeys(word(end) for end in (min(values), max(values))))
    more = f" The first {_MOST_ROWS} are below, and Results has them all." if len(records) > _MOST_ROWS else ""
    return f"The {COLUMNS[key].heading.lower()} is {span}, in {len(records):,} scenarios.{more}"


def _cautions(records: Records) -> list[str]:
    noted: dict[str, list[str]] = {}
    for number, record in enumerate(records, 1):
        if record["notes"]:
            noted.setdefault(record["notes"], []).append(str(number))
    lines = [
        f"Scenario{'s' * (len(numbers) > 1)} {listed([*numbers[:5], *['others'][: len(numbers) > 5]], 'and')}: {note}."
        for note, numbers in list(noted.items())[:_MOST_CAUTIONS]
    ]
    return [*lines, "Results has more."] if len(noted) > _MOST_CAUTIONS else lines


def _curves(design: Design, records: Records, example: Result) -> Iterator[Plot]:
    """Plot the answer against the input that varies fastest, or else one scenario at other sizes."""
    *others, across = varied_in(design) or ["method"]
    if across == "method":
        yield from [_at_other_sizes(example)] if example.n else []
        return
    lines: dict[str, list[tuple[float, float]]] = {}
    key = _asked_for(design)
    for record in records:
        name = ", ".join(f"{COLUMNS[one].heading} {_in_words(one, record[one])}" for one in others)
        if record[key] is not None:
            lines.setdefault(name or COLUMNS[key].heading, []).append((record[across], record[key]))
    if lines and len(lines) <= MOST_LINES and len(records) <= _MOST_POINTS * len(lines):
        x, y = COLUMNS[across], COLUMNS[key]
        in_order = {name: sorted(points) for name, points in lines.items()}
        title = f"{y.heading} against {x.heading}".capitalize()
        yield Plot(title, x.heading, y.heading, in_order, (x.as_percent, key != "n"), is_chance=key == "power")


def _at_other_sizes(result: Result) -> Plot:
    scenario = result.scenario
    about = np.linspace(min(SIZE_FACTORS), max(SIZE_FACTORS), _SIZES_ON_A_CURVE) * result.n
    sizes = np.unique(np.clip(np.rint([*about, result.n]), MIN_SIZE, min(scenario.survey.population, MAX_SIZE)))
    if scenario.is_test:
        counts = needed(scenario.method, scenario.test, sizes)
        name, values = "Exact power", at_least(counts, sizes, scenario.test.planned)
    else:
        widths = planned_width(scenario.method, scenario.survey, sizes, scenario.interval)
        name, values = "Margin of error", widths / margins_in_a_width(scenario.interval)
    points = dict(zip(sizes.tolist(), values.tolist()))
    lines = {f"{name}, {scenario.method.name}": list(points.items()), PLAN: [(result.n, points[result.n])]}
    title = f"{name} against the sample size"
    return Plot(title, "Evaluable subjects", name, lines, (False, True), is_chance=scenario.is_test, marked=PLAN)
