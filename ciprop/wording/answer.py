"""A scenario's answer in a few short lines, for the top of a screen."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import facts
from ..intervals.limits import TWO_SIDED
from ..intervals.measures import Measure
from ..planning.affordable import sizes_to_enrol_no_more
from ..planning.grid import evaluated
from ..planning.results import Result
from ..study import unknowns
from ..typed.text import listed
from . import digits, sentences
from .answer_names import ANSWERS, expected_width, width_figure
from .digits import Number, either
from .notes import chance_figure
from .sentences import Sizes
from .vocabulary import VOCABULARIES, chance_name


def width_line(measure: Measure, interval: str, width: Number) -> str:
    return f"{expected_width(interval)}: {width_figure(measure, width)}"


def enrolment_line(subjects: str, dropout: Number) -> str:
    return either(dropout > 0, f"Enrol {subjects}, for {digits.percentage(dropout)} dropout")


def cluster_line(clusters: Sizes, in_each: str, is_short: Any, subjects: str, dropout: Number) -> str:
    allowing = either(dropout > 0, f", for {digits.percentage(dropout)} dropout")
    filled = either(is_short, ", not all full", f" of {in_each}")
    return f"Enrol {clusters.first} + {clusters.second} clusters{filled}{allowing}: {subjects}"


def expected_line(interval: str, level: str, limits: str) -> str:
    return f"Expected {level} {'interval' if interval == TWO_SIDED else f'{interval} limit'}: {limits}"


def planned_limits(result: Result) -> str:
    study = result.scenario.study
    lower, upper = digits.both_limits(study.measure, result.lower, result.upper, result.width)
    return sentences.limits(study.measure, study.interval, lower, upper)


def headline(result: Result) -> str:
    return _found(result) + (" (test not valid)" if evaluated(result).fact(facts.InvalidTest) else "")


def invalid_test(result: Result) -> str:
    """Say that the test is not valid, if its real type I error is far above its level, and what would be."""
    if not (invalid := result.fact(facts.InvalidTest)):
        return ""
    said = sentences.not_valid(invalid.real, invalid.nominal)
    if not invalid.instead:
        return said
    method, sizes, type1_error = invalid.instead
    words, dropout = VOCABULARIES[result.scenario.study.kind], result.scenario.dropout
    subjects = Sizes.of(*sizes).in_prose(words, sentences.evaluable(dropout))
    other_method = "" if method is result.scenario.method else method.phrase
    return f"{said} {sentences.valid_instead(subjects, other_method, type1_error)}"


def _found(result: Result) -> str:
    study = result.scenario.study
    if not result.attained:
        return "No answer" if result.is_unattainable else "Not computed"
    if result.scenario.study.is_sized_in_clusters:
        return clusters_found(result) if result.clusters else "No answer"
    if study.solve_for is unknowns.POWER:
        return _chance_line(result) or "Not computed"
    if (found := ANSWERS.get(study.solve_for)) and (figure := found.figure(result)) is not None:
        return f"{found.name(study)}: {found.written(study, figure)}"
    return Sizes.of(result.n1, result.n2).in_brief(VOCABULARIES[study.kind])


def clusters_found(result: Result) -> str:
    assert result.clusters
    return sentences.clusters_in(
        VOCABULARIES[result.scenario.study.kind], Sizes.of(*result.clusters), result.clusters[0]
    )


def enrolment(result: Result) -> str:
    """Give the line on enrolment, or "" if there is no dropout and no cluster."""
    if not (result.attained and result.enrolled):
        return ""
    subjects = Sizes.of(*result.enrolled).in_brief(VOCABULARIES[result.scenario.study.kind])
    if clustered := result.in_clusters:
        clusters, in_each = Sizes.of(*clustered.clusters), sentences.in_a_cluster(clustered)
        return cluster_line(clusters, in_each, clustered.is_short, subjects, result.scenario.dropout)
    return enrolment_line(subjects, result.scenario.dropout)


def left_at_the_end(result: Result) -> str:
    """Say that given sizes are those after dropout, and what to give if they are all that can be enrolled."""
    scenario = result.scenario
    if not (
        scenario.dropout and scenario.study.solve_for.sizes_are_given and result.n1 and result.n2 and result.enrolled
    ):
        return ""
    total, said = result.n1 + result.n2, those_left(scenario.dropout, sum(result.enrolled))
    if "cluster_size" in scenario.given or not (sizes := sizes_to_enrol_no_more(scenario, total)):
        return said
    to_give = listed((f"{size} as {name.upper()}" for name, size in sizes.items()), "and")
    return f"{said} {if_that_is_all(digits.count(total), to_give)}"


def those_left(dropout: Number, enrolled: Number) -> str:
    rate = digits.percentage(dropout)
    return f"The given sizes are those left after {rate} dropout, of {digits.count(enrolled)} enrolled."


def if_that_is_all(total: str, to_give: str) -> str:
    return f"If you meant to enrol only {total}, give {to_give}."


def to_enrol(result: Result) -> str:
    """The same in a report's prose."""
    assert result.enrolled
    words, dropout = VOCABULARIES[result.scenario.study.kind], result.scenario.dropout
    subjects = Sizes.of(*result.enrolled).in_prose(words)
    allowing = f", to allow for {digits.percentage(dropout)} dropout" if dropout else ""
    if not (clustered := result.in_clusters):
        return f"{subjects}{allowing}." if dropout else ""
    clusters = sentences.clusters_in(words, Sizes.of(*clustered.clusters), clustered.clusters[0])
    if clustered.is_short:
        return (
            f"{subjects}{allowing}. These are not whole clusters: there will be {clusters}, and not all will be full."
        )
    return f"{clusters}, with {sentences.in_a_cluster(clustered)} in each cluster{allowing}. That makes {subjects}."


def expected(result: Result) -> str:
    # A t interval on the clusters is wider than the one that is worked out here.
    if not result.attained or (result.scenario.study.is_cluster_test and result.scenario.study.asks_for_power):
        return ""
    study, level = result.scenario.study, result.row["confidence"]
    shown = digits.level_found(level) if study.solve_for is unknowns.CONFIDENCE else digits.percentage(level)
    return expected_line(study.interval, shown, planned_limits(result))


def chance(result: Result) -> str:
    """Give the line on power or assurance, or "" if that is not computed or is the headline."""
    return "" if result.scenario.study.solve_for is unknowns.POWER else _chance_line(result)


def _chance_line(result: Result) -> str:
    study, result = result.scenario.study, evaluated(result)
    if not study.target or result.planned_chance is None:
        return ""
    line = f"{chance_name(study).capitalize()}: {chance_figure(result.scenario, result.planned_chance)}"
    if study.is_cluster_test:
        return f"{line} by a t test on the clusters"
    if study.approximation:
        exact = "" if result.assurance is None else f" (exact: {chance_figure(result.scenario, result.assurance)})"
        return f"{line} by the {study.approximation.key} formula{exact}"
    if averaged := result.fact(facts.PowerIsAveraged):
        return f"{line} ({digits.chance(averaged.as_stated)} at the stated proportions)"
    return line


def design_effect_alone(result: Result) -> str:
    return f"By the design effect alone: {both_sizes(result.n1, result.n2)}"


def formulas(others: Sequence[Result]) -> str:
    """The answers of the three formulas in a line, so that another calculator's is no surprise. Empty for none."""

    def answer_of(result: Result) -> str:
        if result.approximate_power is None:
            return "no size"
        if result.scenario.study.solve_for.sizes_are_given:
            return chance_figure(result.scenario, result.approximate_power)
        return both_sizes(result.n1, result.n2)

    each = [
        f"{one.scenario.study.approximation.key} {answer_of(one)}" for one in others if one.scenario.study.approximation
    ]
    return f"By formula: {'; '.join(each)}" if each else ""


def both_sizes(n1: Number, n2: Number) -> str:
    return digits.count(n1) + either(np.abs(n1 - n2) < 1, " a group", f" + {digits.count(n2)}")


def lines(result: Result) -> list[str]:
    result = result.as_quoted
    said = [headline(result), invalid_test(evaluated(result)), enrolment(result), expected(result), chance(result)]
    said.append(left_at_the_end(result))
    if result.scenario.study.is_sized_in_clusters and result.attained:
        said.append(design_effect_alone(result))
    if facts.NotPower() in result.facts and result.scenario.study.solve_for is unknowns.SIZE:
        said.append("To plan for a chosen power, give it, such as power 0.8.")
    return list(filter(None, said))
