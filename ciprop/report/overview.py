"""The report on a plan for two groups, or on many."""

from collections.abc import Sequence
from dataclasses import replace

from .. import facts
from ..planning.grid import by_each_formula, evaluated
from ..planning.results import Result
from ..study import unknowns
from ..study.checked_study import Study
from ..wording import answer, questions, statement
from ..wording.digits import typeset
from ..wording.notes import caution
from ..wording.vocabulary import VOCABULARIES
from . import about
from .answer_table import answer_table
from .parts import MOST_LINES, Paragraph, Plot, Report
from .plots import MOST_POINTS, plots_of, varied_inputs
from .sensitivity import sensitivity_plots

# Each has a label and a text.
Paragraphs = list[tuple[str, str]]

METHOD, CAUTIONS = "Method", "Cautions"
_MOST_ROWS, _MOST_PLOTS = 24, 6
_MOST_NAMED, _MOST_CAUTIONS = 3, 2
# Under this, a size that was found without assurance is more of a gamble than a plan.
_POOR_CHANCE = 0.7


def report_of(studies: Sequence[Study], results: Sequence[Result], remarks: Sequence[str] = ()) -> Report:
    """Report on solved plans, with any `remarks` on how their input was read."""
    results = [result.as_quoted for result in results]
    report = outline_of(studies, results, _MOST_ROWS)
    [protocol] = _typeset([_for_the_protocol(results)])
    paragraphs = [one for one in report.paragraphs if not protocol.text.startswith(one.text)]
    # A table's rows vary along no one input, so their plot would only repeat the table.
    curves, about_curves = _curves(studies[0], results) if len(studies) == 1 else ([], "")
    return replace(
        report,
        table=report.table if len(results) > 1 else (),
        paragraphs=[*paragraphs, protocol, *([Paragraph("About the input", "\n".join(remarks))] if remarks else [])],
        curves=curves,
        about_curves=about_curves,
    )


def outline_of(studies: Sequence[Study], results: Sequence[Result], table_rows: int) -> Report:
    """Report on plans without their statement or curves, which a live planner has in blocks of their own."""
    table, key = answer_table(studies, results[:table_rows])
    if len(results) > 1:
        first = f" The first {table_rows} are below, and Results has them all." if len(results) > table_rows else ""
        answers, after = [("Answer", questions.range_of_answers(studies, results) + first)], [("In the table", key)]
    else:
        said = _answer(results[0])
        answers, after = said[:2], said[2:]
    title = questions.title(studies)
    basis = [
        (METHOD, questions.method(studies)),
        ("Assumptions", questions.assumed(studies, results)),
        (CAUTIONS, _cautions(results) if len(results) > 1 or results[0].attained else ""),
    ]
    return Report(
        title=title if title == studies[0].title else typeset(title),
        question=typeset(questions.question(studies, results)),
        answer=[one._replace(is_prominent=True) for one in _typeset(answers)],
        table=table,
        paragraphs=_typeset([*after, *basis]),
        sources=_typeset([("Conventions", about.own_rules(studies)), ("References", about.references(studies))]),
    )


def _typeset(paragraphs: Paragraphs) -> list[Paragraph]:
    return [Paragraph(label, typeset(text)) for label, text in paragraphs if text]


def _curves(study: Study, results: Sequence[Result]) -> tuple[list[Plot], str]:
    """Plot the answer against what varies, or for one scenario against other assumptions, and add a remark."""
    if varied_inputs(study):
        return plots_of(study, results, _MOST_PLOTS, MOST_LINES, MOST_POINTS)
    plan = next((result for result in results if result.attained), results[0])
    if not (plots := list(sensitivity_plots(plan))):
        return [], "This scenario has no finite answer, so there is nothing to plot."
    return plots, f"These plots are for one method: {plan.scenario.method.name}." if len(study.methods) > 1 else ""


def _answer(result: Result) -> Paragraphs:
    """Give one scenario's answer, and if it has one, the number to enrol and the chance of success."""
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
    heading, chance = questions.chance(result)
    is_poor = (evaluated(result).assurance or 1) < _POOR_CHANCE
    if study.solve_for is unknowns.SIZE and "assurance" not in study.series and is_poor:
        chance += f" {questions.BETTER_CHANCE}"
    if by_formula := answer.formulas(by_each_formula(result)):
        chance += f" It is computed exactly, so a calculator that uses a formula may differ. {by_formula}."
    expected = answer.expected(result) and f"{answer.expected(result)}."
    return [
        ("Answer", f"{found}. {answer.invalid_test(evaluated(result)) or expected}".strip()),
        ("To enrol", answer.to_enrol(result) or questions.NO_DROPOUT),
        (heading, chance),
    ]


def _for_the_protocol(results: Sequence[Result]) -> tuple[str, str]:
    doubts = facts.NoStatement, facts.EfficacyShownLow
    example = min(results, key=lambda result: (not result.attained, *(result.fact(one) is not None for one in doubts)))
    label = f"For the protocol (scenario {example.number})" if len(results) > 1 else "For the protocol"
    return label, statement.statement(example)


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
