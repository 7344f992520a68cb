"""A result for one proportion in words: its answer, its statement and its notes."""

from collections.abc import Iterator

from scipy.special import ndtri, stdtrit

from .. import facts
from ..intervals.limits import TWO_SIDED
from ..planning import caution_rules
from ..study.power import APPROXIMATIONS
from ..study.targets import MET
from ..typed.caps import MIN_SIZE
from ..wording import digits, sentences
from ..wording.findings import LEVEL_IS_NOT_ALPHA
from ..wording.notes import PLAIN_NOTES, UNATTAINABLE
from ..wording.statement_order import Statement, joined
from . import proportion_sentences as said
from .binomial_limits import WALD_TYPE
from .proportion_results import Result, Rule
from .survey import effective_size

_TOO_FEW_CLUSTERS = (
    f"with under {facts.TOO_FEW_CLUSTERS} clusters, the survey cannot be analysed reliably; use more clusters, even if "
    "they are smaller"
)


def _places(result: Result) -> int:
    return int(said.places_for(result.lower, result.upper, result.width))


def _ends(result: Result) -> said.Ends:
    return said.Ends(*(said.percent(end, _places(result)) for end in (result.lower, result.upper)))


def _about_few_clusters(result: Result) -> str:
    if not result.clusters or result.clusters >= facts.FEW_CLUSTERS:
        return ""
    if result.clusters < facts.TOO_FEW_CLUSTERS:
        return _TOO_FEW_CLUSTERS
    return said.t_is_wider(stdtrit(result.clusters - 1, result.scenario.alpha) / ndtri(result.scenario.alpha))


def _rule(result: Result, count: int) -> str:
    return said.rule(count, result.n, result.scenario.given["p"] > result.scenario.given["limit"])


def _power(result: Result, power: float) -> str:
    return said.chance(power, result.scenario.given.get("power", 0))


# The answer


def answer_lines(result: Result) -> list[str]:
    """Give the headline, and then what goes with it."""
    if not result.n:
        return [f"No answer: {result.why_none}"]
    given, rule = result.scenario.given, result.rule
    dropout = given.get("dropout", 0)
    lines = [said.subjects(digits.count(result.n), dropout)]
    if result.clusters:
        lines[0] += f", in {digits.count(result.clusters)} cluster{'s' if result.clusters > 1 else ''}"
    if rule:
        lines[0] += f", {said.aim(digits.proportion(given['limit']), given['p'] > given['limit'])}"
    if result.enrolled and result.enrolled > result.n:
        number = digits.count(result.enrolled)
        lines.append(said.to_enrol(number, dropout) if dropout else f"Enrol {number}, to fill the clusters")
    lines += _about_test(result, rule) if rule else _about_estimate(result)
    return lines


def _about_estimate(result: Result) -> Iterator[str]:
    scenario = result.scenario
    yield said.expected_interval(scenario.interval, digits.percentage(scenario.confidence), _ends(result))
    if (size := result.calculators_size) and size != result.n:
        yield said.by_calculators(digits.count(size))


def _about_test(result: Result, rule: Rule) -> Iterator[str]:
    scenario, exact = result.scenario, _power(result, rule.power)
    if rule.approximate_power is None:
        yield f"Power: {exact}"
    else:
        by_formula = _power(result, rule.approximate_power)
        yield f"Power: {by_formula} by the {scenario.approximation} formula (exact: {exact})"
    if rule.critical_count is not None:
        yield f"Success: {_rule(result, rule.critical_count)}"
        yield f"Real type I error: {digits.error_rate(rule.type1_error)}, one-sided"
    if result.first_n and result.first_n < result.n:
        yield said.about_first_size(result.first_n, result.n, scenario.given["power"])


# The statement


def statement(result: Result) -> str:
    if not result.n:
        return sentences.unattainable(result.why_none)
    if result.clusters and result.clusters < facts.TOO_FEW_CLUSTERS:
        return sentences.no_statement(_TOO_FEW_CLUSTERS)
    given = result.scenario.given
    parts = _of_test(result, result.rule) if result.rule else _of_estimate(result)
    enrolled, population = digits.count(result.enrolled or 0), digits.count(given.get("population", 0))
    dropout, clustered = given.get("dropout", 0), result.in_clusters
    enrolment = said.enrolment(enrolled, dropout, result.enrolled is not None, population)
    if clustered and result.enrolled:
        clusters, in_each = f"{digits.count(result.clusters)} clusters", sentences.in_a_cluster(clustered)
        is_short = clustered.is_short or result.enrolled < clustered.subjects[0]
        enrolment = sentences.cluster_enrolment(clusters, in_each, is_short, said.subjects(enrolled), dropout)
    return parts._replace(enrolment=enrolment).text()


def _of_estimate(result: Result) -> Statement:
    scenario, given = result.scenario, result.scenario.given
    deff, dropout, is_finite = scenario.survey.deff, given.get("dropout", 0), "population" in given
    population = digits.count(given.get("population", 0))
    expected = said.expectation(digits.proportion(given["p"]), population, is_finite)
    if result.n == given.get("population"):
        return Statement(expected, size=said.census(population))
    sample, design = said.subjects(digits.count(result.n), dropout), said.design_effect(deff) if deff > 1 else ""
    caveat = said.only_if_as_expected(given["p"])
    if result.clusters:
        design = sentences.clustering(given["cluster_size"], given["icc"], given.get("cluster_cv", 0), deff, dropout)
    if few := _about_few_clusters(result):
        caveat = joined(caveat, f"{few.capitalize()}.")
    level, margin = digits.percentage(scenario.confidence), said.points(result.half_width, _places(result))
    method, ends = scenario.method.phrase, _ends(result)
    size = said.precision(sample, scenario.interval, level, method, is_finite, deff, ends, margin)
    return Statement(expected, design, size=size, chance=caveat)


def _of_test(result: Result, rule: Rule) -> Statement:
    scenario, given = result.scenario, result.scenario.given
    is_two_sided, is_size, method = scenario.alpha_sides == TWO_SIDED, "n" not in given, scenario.method
    alpha = digits.percentage(given.get("alpha") or round(scenario.alpha * (2 if is_two_sided else 1), 14))
    test = method.test or f"the confidence limit of {method.phrase}"
    sample = said.subjects(digits.count(result.n), given.get("dropout", 0))
    power = _power(result, rule.power if rule.approximate_power is None else rule.approximate_power)
    if is_size:
        size = sentences.size_for_power(sample, given["power"], power)
    else:
        size = joined(sentences.size_given(sample), sentences.power_found(power))
    verdict = f"But {said.CANNOT_SUCCEED}."
    if rule.critical_count is not None:
        verdict = said.success(_rule(result, rule.critical_count), digits.error_rate(rule.type1_error))
    how = said.exactly(is_size, given.get("power", 0))
    if scenario.approximation:
        by_formula = sentences.by_formula(APPROXIMATIONS[scenario.approximation], is_size, has_a_margin=False)
        how = joined(by_formula, sentences.exact_power(_power(result, rule.power)))
    is_invalid = rule.type1_error > facts.INVALID_ABOVE * scenario.alpha
    return Statement(
        said.assumption(digits.proportion(given["p"])),
        method_and_target=said.hypothesis(
            digits.proportion(given["limit"]), given["p"] > given["limit"], is_two_sided, alpha, test
        ),
        size=size,
        verdict=verdict,
        chance="The test is therefore not valid at this size." if is_invalid else "",
        how_it_was_computed=how,
    )


# The notes


def notes_of(result: Result) -> list[str]:
    if not result.n:
        return [UNATTAINABLE + result.why_none]
    given = result.scenario.given
    notes = list(_on_test(result, result.rule) if result.rule else _on_estimate(result))
    if result.enrolled is None:
        notes.append(said.too_few_to_enrol(digits.count(given["population"]), given["dropout"]))
    if given.get("confidence", 1) < 0.5:
        notes.append(LEVEL_IS_NOT_ALPHA)
    return notes


def _on_estimate(result: Result) -> Iterator[str]:
    scenario, given = result.scenario, result.scenario.given
    if result.n == given.get("population"):
        yield said.WHOLE_POPULATION
        return
    if "n" in given and scenario.precision:
        yield PLAIN_NOTES[facts.TargetMet if result.width / scenario.allowed_width <= MET else facts.TargetMissed]
    elif "n" not in given and result.n == MIN_SIZE:
        yield said.ANY_SIZE
    rarer = effective_size(scenario.survey, result.n) * min(given["p"], 1 - given["p"])
    if scenario.method in WALD_TYPE and caution_rules.is_small_count(rarer):
        yield said.FEW_FOR_WALD
    if not result.lower <= given["p"] <= result.upper:
        yield said.LEFT_OUT
    if given["p"] in (0, 1) and scenario.interval == TWO_SIDED and "width" not in given:
        yield said.ALL_ON_ONE_SIDE
    if few := _about_few_clusters(result):
        yield few


def _on_test(result: Result, rule: Rule) -> Iterator[str]:
    scenario = result.scenario
    if rule.critical_count is None:
        yield said.CANNOT_SUCCEED
    level = sentences.real_level(rule.type1_error, round(scenario.alpha, 14))
    if rule.type1_error > facts.INVALID_ABOVE * scenario.alpha:
        yield f"the test is not valid at this size: its {level}; method exact keeps its level"
    elif rule.type1_error > facts.LIBERAL_ABOVE * scenario.alpha:
        yield f"the test's {level}"
    promised = rule.approximate_power and scenario.given.get("power", rule.approximate_power)
    if promised and rule.power < promised - facts.SHORTFALL:
        yield (
            f"the exact power of method {scenario.method.key} at this size is {_power(result, rule.power)}, "
            "over a point short of the formula's"
        )
