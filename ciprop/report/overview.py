"""The paragraphs of a report's first page, and the line that heads each of its other pages."""

from collections.abc import Iterable, Sequence

from .. import facts
from ..intervals.measures import Measure
from ..intervals.methods import Method
from ..planning.grid import by_each_formula, evaluated
from ..planning.results import Result
from ..study import unknowns
from ..study.checked_study import Study
from ..wording import answer, digits, questions, statement
from ..wording.notes import caution
from ..wording.vocabulary import VOCABULARIES
from .columns import ASSURANCE, result_columns

Paragraphs = list[tuple[str, str]]

_MOST_NAMED, _MOST_CAUTIONS = 3, 2
# Under this, a size that was found without assurance is more of a gamble than a plan.
_POOR_CHANCE = 0.7


def heading_of(
    measures: Iterable[Measure], methods: Sequence[Method], levels: Sequence[float], intervals: Iterable[str]
) -> str:
    labels = dict.fromkeys(method.name_and_label for method in methods)
    names = labels if len(labels) <= _MOST_NAMED else dict.fromkeys(method.key for method in methods)
    parts = (
        ", ".join(dict.fromkeys(measure.name for measure in measures)),
        f"method: {', '.join(names)}",
        f"{questions.span(levels, digits.percentage)} confidence" if levels else "confidence level solved for",
        questions.sides(intervals),
    )
    return "; ".join(parts)


def heading(studies: Sequence[Study], explains_columns: bool = False) -> str:
    measures, intervals = zip(*((study.measure, study.interval) for study in studies))
    levels = [level for study in studies for level in study.series.get("confidence", ())]
    said = heading_of(measures, [method for study in studies for method in study.methods], levels, intervals)
    if all(study.is_cluster_test for study in studies):
        said += "; analysed by a t test on the clusters"
    is_power = any(one.label == ASSURANCE.label for one in result_columns(studies)) and all(
        one.is_test for one in studies
    )
    return f"{said}; Assurance is the power" if explains_columns and is_power else said


def answer_paragraphs(result: Result) -> Paragraphs:
    """Give the paragraphs that answer a report of one scenario."""
    if not result.attained:
        why = "; ".join(statement.cautions(result))
        return [("Answer", f"None. {why}." if result.is_unattainable else f"{why}.")]
    if result.fact(facts.NoClustersSuffice):
        return [("Answer", "None. See the cautions.")]
    study = result.scenario.study
    words = VOCABULARIES[study.kind]
    subjects = statement.subjects_of(result, words)
    found = subjects if study.solve_for is unknowns.SIZE else f"{answer.headline(result)}, with {subjects}"
    if result.scenario.study.is_sized_in_clusters:
        found = answer.clusters_found(result)
    heading_, chance = questions.chance(result)
    is_poor = (evaluated(result).assurance or 1) < _POOR_CHANCE
    if study.solve_for is unknowns.SIZE and "assurance" not in study.series and is_poor:
        chance += f" {questions.BETTER_CHANCE}"
    if by_formula := answer.formulas(by_each_formula(result)):
        chance += f" It is computed exactly, so a calculator that uses a formula may differ. {by_formula}."
    expected = answer.expected(result) and f"{answer.expected(result)}."
    return [
        ("Answer", f"{found}. {answer.invalid_test(evaluated(result)) or expected}".strip()),
        ("To enrol", answer.to_enrol(result) or questions.NO_DROPOUT),
        (heading_, chance),
    ]


def basis_paragraphs(studies: Sequence[Study], results: Sequence[Result]) -> Paragraphs:
    doubts = facts.NoStatement, facts.EfficacyShownLow
    example = min(results, key=lambda result: (not result.attained, *(result.fact(one) is not None for one in doubts)))
    protocol = f"For the protocol (scenario {example.number})" if len(results) > 1 else "For the protocol"
    assumed, for_protocol = questions.assumed(studies, results), statement.statement(example)
    paragraphs = [
        ("Method", questions.method(studies)),
        ("Assumptions", "" if for_protocol.startswith(assumed) else assumed),
        ("Cautions", _cautions(results) if len(results) > 1 or example.attained else ""),
        (protocol, for_protocol),
    ]
    return [(label, text) for label, text in paragraphs if text]


def _cautions(results: Sequence[Result]) -> str:
    if len(results) == 1:
        return " ".join(f"{note[0].upper()}{note[1:]}." for note in _for_a_sponsor(evaluated(results[0])))
    noted: dict[str, list[int]] = {}
    for result in results:
        for note in _for_a_sponsor(result):
            noted.setdefault(note, []).append(result.number)
    lines = [f"{_numbered(numbers, len(results))}: {note}." for note, numbers in list(noted.items())[:_MOST_CAUTIONS]]
    if len(noted) > _MOST_CAUTIONS:
        lines.append(f"Results has {len(noted) - _MOST_CAUTIONS:,} more.")
    return "\n".join(lines)


def _for_a_sponsor(result: Result) -> list[str]:
    # This page has only the t test's figures, so it need not tell them from the others.
    return [caution(fact, result.scenario) for fact in result.facts if not isinstance(fact, facts.ByTTest)]


def _numbered(numbers: Sequence[int], count: int) -> str:
    if len(numbers) == count:
        return "Every scenario"
    if len(numbers) == 1:
        return f"Scenario {numbers[0]}"
    if len(numbers) <= _MOST_NAMED:
        return f"Scenarios {', '.join(map(str, numbers))}"
    return f"Scenario {numbers[0]} and {len(numbers) - 1:,} others"
