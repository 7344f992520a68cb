"""A scenario's statement for a protocol: which sentences it has."""

import math
from collections.abc import Iterator, Sequence

from .. import facts
from ..intervals.methods import DEFAULT_METHOD
from ..planning.grid import evaluated
from ..planning.results import Result
from ..study import unknowns
from ..study.adjustments import PILOT
from ..study.power import ONE_SIDED
from ..study.targets import LIMIT
from . import aims, digits, findings, sentences
from .answer import invalid_test, planned_limits
from .notes import NOT_COMPUTED, UNATTAINABLE, caution, chance_figure, note
from .sentences import Sizes
from .statement_order import Statement, joined
from .vocabulary import VOCABULARIES, Vocabulary, chance_name

# A chance takes milliseconds to a second. In a longer list of statements, only those that were asked for are given.
MOST_CHANCES = 40
# These have sentences of their own, and are not repeated as notes.
_SAID_ALREADY = (
    facts.NotPower,
    facts.TargetMet,
    facts.TargetMissed,
    facts.InvalidTest,
    facts.PowerIsAveraged,
    facts.NotWholeClusters,
    facts.ByTTest,
    facts.NoStatement,
)


def statement(result: Result, with_chance: bool = True) -> str:
    """Write the text for a protocol. Without `with_chance`, it has a power or assurance only if one was asked for."""
    if result.fact(facts.NoStatement):
        why = (fact for fact in result.facts if isinstance(fact, facts.NoStatement))
        return sentences.no_statement("; ".join(note(fact, result.scenario) for fact in why))
    result, words = result.as_quoted, VOCABULARIES[result.scenario.study.kind]
    said = assumptions(result, words)._replace(method_and_target=joined(_method(result, words), _usual_test(result)))
    if not result.attained:
        return _no_answer(said, result, words).text()
    result = evaluated(result) if with_chance else result
    if result.scenario.study.is_sized_in_clusters:
        said = _clusters_for_power(said, result, words)
    else:
        said = _outlook(said, result)
        said = said._replace(
            allocation="" if result.scenario.study.solve_for.sizes_are_given else _allocation(result, words),
            size=joined(*_size(result, words)),
            chance=joined(said.chance, invalid_test(result)),
            enrolment=enrolment(result, words),
        )
    return said._replace(events=_few_events(result, words), how_it_was_computed=joined(*_how_computed(result))).text()


def notes_beside(result: Result, with_chance: bool = True) -> str:
    """What the author of a statement should know, but would not put in a protocol. Empty if there is nothing."""
    if not result.attained:
        return ""
    found = (evaluated(result) if with_chance else result).as_quoted.facts
    said = _SAID_ALREADY if result.scenario.study.is_cluster_test else (*_SAID_ALREADY, facts.ExactPowerIsLess)
    notes = [note(fact, result.scenario) for fact in found if not isinstance(fact, said)]
    return sentences.noted("; ".join(notes)) if notes else ""


def cautions(result: Result) -> list[str]:
    """Give a result's notes as a sponsor reads them."""
    return [caution(fact, result.scenario) for fact in result.facts]


def statement_and_notes(result: Result) -> str:
    """Put the notes at the statement's end, for a cell, which has no room beside it."""
    return f"{statement(result)} {notes_beside(result)}".strip()


def statements(results: Sequence[Result]) -> list[tuple[str, str]]:
    """Give each result's statement, and the notes that stand beside it."""
    with_chance = len(results) <= MOST_CHANCES
    return [(statement(result, with_chance), notes_beside(result, with_chance)) for result in results]


def tally(results: Sequence[Result]) -> str:
    missed = [result.is_unattainable for result in results if not result.attained]
    parts = [f"{len(results):,} scenarios" if len(results) > 1 else "1 scenario"]
    if any(result.fact(facts.BothSides) for result in results):
        parts[0] += " on both sides of their limit"
    if unattainable := missed.count(True):
        parts.append(f"{unattainable:,} unattainable")
    if not_computed := missed.count(False):
        parts.append(f"{not_computed:,} not computed")
    if invalid := sum(result.fact(facts.InvalidTest) is not None for result in results):
        parts.append(f"{invalid:,} with a test that is not valid")
    if unstated := sum(result.fact(facts.NoStatement) is not None for result in results):
        parts.append(f"{unstated:,} unfit for a protocol")
    if low := sum(result.fact(facts.EfficacyShownLow) is not None for result in results):
        parts.append(f"{low:,} sized to show that the efficacy is below its limit")
    return ", ".join(parts)


def assumptions(result: Result, words: Vocabulary) -> Statement:
    """Begin a statement with what the plan assumes."""
    scenario = result.scenario
    study, given, (p1, _, p2, _, effect) = scenario.study, scenario.given, scenario.proportions
    if study.solve_for is unknowns.EFFECT:
        said = Statement(sentences.assumption_of_p2(words, digits.proportion(p2)))
    else:
        first, second = digits.proportion(p1, "p1" in given), digits.proportion(p2)
        its_effect = digits.effect(study.measure, effect, "effect" in given)
        said = Statement(sentences.assumption(words, study.measure, first, second, its_effect, p1 == p2))
    if "icc" in given:
        variation = given.get("cluster_cv", 0)
        clusters = sentences.clustering(given["cluster_size"], given["icc"], variation, scenario.deff, scenario.dropout)
        said = said._replace(design_effect=joined(clusters, "" if study.is_test else sentences.APPROXIMATION))
    elif scenario.has_design_effect:
        said = said._replace(design_effect=sentences.design_effect(scenario.deff))
    if scenario.has_pilot and (result.assurance is not None or not result.attained):
        said = said._replace(pilot=sentences.pilot(words, *(given.get(setting.name) for setting in PILOT.settings)))
    return said


def _method(result: Result, words: Vocabulary) -> str:
    scenario = result.scenario
    study, confidence = scenario.study, scenario.given.get("confidence")
    name = sentences.interval_name(study.interval, digits.percentage(confidence) if confidence else "")
    method = sentences.T_INTERVAL if study.is_cluster_test else scenario.method.phrase
    interval = sentences.interval_in_full(words, study.measure, name, method)
    if not study.target:
        return sentences.reporting(interval)
    context = aims.Context(words, interval, confidence, scenario.proportions.p2, study.alpha_sides == ONE_SIDED)
    return aims.method_and_target(study.target, scenario.aim, context)


def _tests_no_effect(result: Result) -> bool:
    return result.scenario.study.target is LIMIT and bool(result.scenario.aim.is_no_effect)


def _usual_test(result: Result) -> str:
    """Name the test on clusters, or that of no effect for which someone picks a method other than the default."""
    scenario, study = result.scenario, result.scenario.study
    if study.is_cluster_test and result.clusters:
        return sentences.by_t_test(sum(result.clusters))
    is_plain = _tests_no_effect(result) and not scenario.has_design_effect
    name = findings.name_of_test(scenario.method, study.interval)
    return f"That is {name}." if name and is_plain and scenario.method.key != DEFAULT_METHOD else ""


def subjects_of(result: Result, words: Vocabulary) -> str:
    return Sizes.of(result.n1, result.n2).in_prose(words, sentences.evaluable(result.scenario.dropout))


def _allocation(result: Result, words: Vocabulary) -> str:
    sentence = sentences.ALLOCATION_SENTENCES.get(result.scenario.study.allocation)
    return sentence(words, result.scenario.allocation_number) if sentence else ""


def _clusters_for_power(said: Statement, result: Result, words: Vocabulary) -> Statement:
    """State a cluster trial's size as the clusters to enrol, and the design effect's size only as a check."""
    scenario, size = result.scenario, enrolment(result, words)
    if result.cluster_power is not None:
        power = chance_figure(scenario, result.cluster_power)
        size = joined(size, sentences.power_of_clusters(scenario.given["assurance"], power))
    is_larger = result.evaluable != (result.n1, result.n2)
    check = sentences.by_design_effect_alone(subjects_of(result, words)) if is_larger else ""
    return said._replace(allocation=_allocation(result, words), size=size, enrolment=check)


def _size(result: Result, words: Vocabulary) -> Iterator[str]:
    study, (p1, *_, effect) = result.scenario.study, result.scenario.proportions
    subjects, wanted = subjects_of(result, words), result.scenario.given.get("assurance")
    if study.solve_for.sizes_are_given:
        yield sentences.size_given(subjects)
    elif wanted and result.fact(facts.PowerIsAveraged):
        yield from (sentences.size_for_average_power(subjects, wanted), _power(result))
    elif wanted and result.planned_chance is not None:
        sentence = sentences.size_for_power if study.is_test else sentences.size_for_assurance
        yield sentence(subjects, wanted, chance_figure(result.scenario, result.planned_chance))
    else:
        yield sentences.size_needed(subjects)
    if study.solve_for is unknowns.EFFECT and wanted:
        found = digits.effect(study.measure, effect, False), digits.proportion(p1, False)
        about = "about " if result.scenario.has_design_effect else ""
        power = chance_figure(result.scenario, result.cluster_power) if result.cluster_power else ""
        yield sentences.effect_found(words, study, power or about + digits.percentage(wanted), *found)
    if result.cost is not None:
        if not wanted:
            yield sentences.CHEAPEST
        elif result.saving:
            yield sentences.CHEAPEST_RATIO
        yield sentences.cost(words, result.cost, result.saving)


def _few_events(result: Result, words: Vocabulary) -> str:
    p1, _, p2, *_ = result.scenario.proportions
    n1, n2 = result.evaluable if result.scenario.study.is_sized_in_clusters else (result.n1 or 0, result.n2 or 0)
    are_few = sentences.events_are_few(min(n1 * p1, n2 * p2), min(p1, p2))
    return sentences.expected_events(words, n1 * p1, n2 * p2) if are_few else ""


def _power(result: Result) -> str:
    if result.planned_chance is None:
        return sentences.MAY_FALL_SHORT
    figure = chance_figure(result.scenario, result.planned_chance)
    if averaged := result.fact(facts.PowerIsAveraged):
        return sentences.both_powers(figure, digits.chance(averaged.as_stated))
    return sentences.power_found(figure)


def _outlook(said: Statement, result: Result) -> Statement:
    """Add what the sample will show if it comes out as planned, and the chance that a real one does as well."""
    study, is_met = result.scenario.study, facts.TargetMissed() not in result.facts
    is_assured = "assurance" in result.scenario.given
    if study.is_test and is_assured:
        return said
    if study.is_test and study.solve_for is unknowns.POWER and result.planned_chance is not None:
        return said._replace(chance=joined(_power(result), "" if is_met else sentences.FALLS_SHORT))
    level = sentences.level_found(result.row["confidence"]) if study.solve_for is unknowns.CONFIDENCE else ""
    said = said._replace(as_planned=joined(level, sentences.as_planned(study.interval, planned_limits(result))))
    if is_assured:
        return said
    if study.solve_for.judges_the_target:
        said = said._replace(
            width="" if study.is_test else sentences.width_found(study.measure, study.interval, result.width),
            verdict=sentences.verdict(is_met) if study.target else "",
        )
    return said._replace(chance=joined(*_chance(result)))


def _chance(result: Result) -> Iterator[str]:
    study = result.scenario.study
    figure = None if result.planned_chance is None else chance_figure(result.scenario, result.planned_chance)
    if study.is_cluster_test:
        yield sentences.T_INTERVAL_IS_WIDER
    if study.is_test:
        if study.solve_for is unknowns.SIZE:
            yield sentences.NOT_FOR_POWER
        yield _power(result)
    elif study.target:
        yield sentences.chance_of_target(figure)
    elif figure and result.width != math.inf:
        yield sentences.chance_of_width(figure)
    if result.coverage is not None:
        yield sentences.coverage(study.measure, result.coverage)


def enrolment(result: Result, words: Vocabulary) -> str:
    assert result.enrolled
    subjects, dropout = Sizes.of(*result.enrolled).in_prose(words), result.scenario.dropout
    if clustered := result.in_clusters:
        clusters = sentences.clusters_in(words, Sizes.of(*clustered.clusters), clustered.clusters[0])
        return sentences.cluster_enrolment(
            clusters, sentences.in_a_cluster(clustered), clustered.is_short, subjects, dropout
        )
    return sentences.enrolment(subjects, dropout) if dropout else ""


def _how_computed(result: Result) -> Iterator[str]:
    scenario, study = result.scenario, result.scenario.study
    is_size = study.solve_for is unknowns.SIZE
    if result.cluster_power is not None and (study.asks_for_power or not is_size):
        yield sentences.for_clusters(study.approximation)
    elif study.approximation:
        yield sentences.by_formula(study.approximation, is_size, not _tests_no_effect(result))
        if result.assurance is not None:
            yield sentences.exact_power(chance_figure(scenario, result.assurance))
    elif is_size and "assurance" not in scenario.given:
        yield sentences.AS_PLANNED
    elif study.target and result.assurance is not None:
        yield sentences.by_sums("power" if study.is_test else "probability", scenario.has_design_effect)
    else:
        yield sentences.CALCULATED


def _no_answer(said: Statement, result: Result, words: Vocabulary) -> Statement:
    wanted, notes = result.scenario.given.get("assurance"), "; ".join(cautions(result))
    if result.is_unattainable:
        why = sentences.unattainable(notes.removeprefix(UNATTAINABLE))
    else:
        why = sentences.not_computed(notes.removeprefix(NOT_COMPUTED))
    return said._replace(
        allocation="" if result.n1 else _allocation(result, words),
        size=sentences.size_given(subjects_of(result, words)) if result.n1 else "",
        chance=joined(sentences.chance_wanted(chance_name(result.scenario.study), wanted) if wanted else "", why),
    )
