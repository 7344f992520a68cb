"""What a report asks and what it assumes, for one scenario or for many."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial

from .. import facts
from ..intervals.limits import TWO_SIDED
from ..intervals.measures import DIFFERENCE
from ..planning.grid import evaluated
from ..planning.results import Result
from ..study import targets, unknowns
from ..study.checked_study import Study
from ..study.power import LOWER_IS_BETTER
from ..study.study_types import TRIAL
from ..typed.text import listed
from . import aims, digits, sentences
from .answer_names import ANSWERS
from .notes import chance_figure
from .statement import assumptions, tally
from .vocabulary import DETECTABLE, VOCABULARIES, chance_name, effect_sought

_MOST_METHODS_NAMED = 3
_SEE_TABLE = "The table gives the main inputs that differ between scenarios."


def span(values: Iterable[float], shown: Callable[[float], str]) -> str:
    """One value, two with 'or', or the ends of a range."""
    distinct = sorted(set(values))
    ends = dict.fromkeys(map(shown, (distinct[0], distinct[-1])))
    return (" or " if len(distinct) == 2 else " to ").join(ends)


def _values(studies: Sequence[Study], name: str) -> list[float]:
    return [value for study in studies for value in study.series.get(name, ())]


def levels(studies: Sequence[Study]) -> str:
    """Give the range of confidence levels, or "" if the level is solved for."""
    given = _values(studies, "confidence")
    return span(given, digits.percentage) if given else ""


def _are_alike(studies: Sequence[Study]) -> bool:
    return len({(one.measure, one.interval, one.solve_for, one.target, one.kind) for one in studies}) == 1


def _has_a_harmful_vaccine(study: Study) -> bool:
    if not study.measure.one_minus or study.direction:
        return bool(study.measure.one_minus) and study.direction == LOWER_IS_BETTER
    return min(study.series.get("effect", [0])) < 0 or max(study.series.get("p1", [0])) > min(study.series["p2"])


def _claim(studies: Sequence[Study]) -> str:
    """What a test sets out to do, after 'to'. Empty for a target that is no test."""
    study = studies[0]
    if study.target is targets.EQUIVALENCE:
        return "show equivalence"
    if study.target is targets.NONINFERIORITY:
        return "show non-inferiority"
    if study.target is not targets.LIMIT:
        return ""
    limits = _values(studies, targets.LIMIT.name)
    if set(limits) == {study.measure.no_effect}:
        is_harm = study.kind is TRIAL and any(map(_has_a_harmful_vaccine, studies))
        return f"show {'an effect' if is_harm else VOCABULARIES[study.kind].superiority}"
    shown = span(limits, lambda limit: digits.effect(study.measure, limit))
    return f"rule out {study.measure.with_article} of {shown}"


def _margin(studies: Sequence[Study]) -> str:
    study = studies[0]
    if not study.target or study.target not in (targets.NONINFERIORITY, targets.EQUIVALENCE):
        return ""
    margins = span(_values(studies, study.target.name), lambda margin: digits.distance(study.measure, margin))
    return f" within a margin of {margins}"


def title(studies: Sequence[Study]) -> str:
    """The user's own, or else one that names the question."""
    study = studies[0]
    if len(studies) == 1 and study.title:
        return study.title
    if not _are_alike(studies):
        return "Planning two-group studies"
    claim = _claim(studies)
    if study.solve_for is unknowns.CONFIDENCE:
        return f"Confidence level for the {study.measure.noun}"
    if study.solve_for is unknowns.EFFECT:
        return f"{effect_sought(study).capitalize()} effect, and power to {claim}"
    if study.solve_for.sizes_are_given:
        return f"Power to {claim}" if claim else f"Precision of the {study.measure.noun}"
    if not claim:
        return f"Sample size to estimate the {study.measure.noun}"
    return f"Sample size and power to {claim}" if "assurance" in study.series else f"Sample size to {claim}"


def question(studies: Sequence[Study], results: Sequence[Result]) -> str:
    study = studies[0]
    if not _are_alike(studies):
        return f"What size, power or precision does each of {len(results):,} scenarios have?"
    interval = f"{sentences.interval_name(study.interval, levels(studies))} for the {study.measure.noun}"
    goal = _claim(studies) + _margin(studies)
    if study.solve_for.judges_the_target:
        if goal:
            return f"With the sizes given, what is the power to {goal}?"
        if study.solve_for is unknowns.POWER:
            return "With the sizes given, what is the chance of meeting the target?"
        return f"With the sizes given, how precise is a {interval}?"
    assert study.target
    if not goal:
        is_one = len(set(_values(studies, study.target.name))) == 1
        aim = aims.PRECISIONS[study.target](results[0].scenario.aim) if is_one else "each of the targets below"
        goal = f"get {aim}" if is_one else f"meet {aim}"
    if study.solve_for is unknowns.CONFIDENCE:
        return f"With the sizes given, up to what confidence level can the study {goal}?"
    odds = ""
    if wanted := _values(studies, "assurance"):
        odds = f", with {span(wanted, digits.percentage)} {chance_name(study) if study.is_test else 'probability'}"
    if study.solve_for is unknowns.EFFECT:
        extreme = "smallest" if effect_sought(study) == DETECTABLE else effect_sought(study)
        return f"With the sizes given, what is the {extreme} effect at which the study can {goal}{odds}?"
    return f"How many subjects are needed to {goal}{odds}?"


def methods(studies: Sequence[Study]) -> list[str]:
    """A sentence for each measure."""
    used = dict.fromkeys(method for study in studies for method in study.methods)
    return [
        f"Confidence limits for the {measure.noun} come from "
        f"{listed((method.phrase for method in used if method.measure is measure), 'and')}."
        for measure in dict.fromkeys(method.measure for method in used)
    ]


def method(studies: Sequence[Study]) -> str:
    study, used = studies[0], dict.fromkeys(method for study in studies for method in study.methods)
    by = listed((one.phrase for one in used), "and")
    if len(used) > _MOST_METHODS_NAMED:
        by = f"{len(used)} methods"
    if len({(one.measure, one.interval, one.kind) for one in studies}) > 1:
        return " ".join(methods(studies)) if len(used) <= _MOST_METHODS_NAMED else f"The scenarios use {by}."
    name = sentences.interval_name(study.interval, levels(studies))
    if any(one.is_cluster_test for one in studies):
        by = sentences.T_INTERVAL if all(one.is_cluster_test for one in studies) else f"{by}, or {sentences.T_INTERVAL}"
    return f"A {sentences.interval_in_full(VOCABULARIES[study.kind], study.measure, name, by)}."


def assumed(studies: Sequence[Study], results: Sequence[Result]) -> str:
    if len({study.kind for study in studies}) > 1:
        return "Each scenario has two independent groups and a yes-or-no outcome."
    words = VOCABULARIES[studies[0].kind]
    said = {assumptions(result, words).text() for result in _unlike(results)}
    if len(said) == 1:
        return said.pop()

    def proportions(key: str) -> str:
        return span((result.row[key] for result in results), lambda p: digits.proportion(p, False))

    if any(study.solve_for is unknowns.EFFECT for study in studies):
        return f"{sentences.assumption_of_p2(words, proportions('p2'))} {_SEE_TABLE}"
    return f"We assume {words.assumed.format(proportions('p1'), proportions('p2'))}. {_SEE_TABLE}"


def _unlike(results: Sequence[Result]) -> list[Result]:
    """The first two that assume different things, or else one."""

    def basis(result: Result) -> tuple[object, ...]:
        scenario = result.scenario
        settings = (setting for adjustment in scenario.study.adjustments for setting in adjustment.settings)
        names = ("p1", "p2", "effect", *(setting.name for setting in settings))
        return (scenario.study.measure, *map(scenario.given.get, names))

    return list({basis(result): result for result in results}.values())[:2]


def chance(result: Result) -> tuple[str, str]:
    """A heading, and the chance that one scenario's real study does what is wanted."""
    study, result = result.scenario.study, evaluated(result)
    heading = chance_name(study).capitalize()
    if result.planned_chance is None:
        why = "with a design effect" if result.scenario.has_design_effect and not study.is_test else "for these sizes"
        return heading, f"Not computed {why}."
    what = f"will {_claim([study])}" if study.is_test else "meets the target"
    if not study.target:
        what = "is as precise as planned"
    basis = "allowing for the pilot's error" if result.scenario.has_pilot else "if the assumptions hold"
    figure = chance_figure(result.scenario, result.planned_chance).capitalize()
    said = f"{figure}: the probability that the real study {what}, {basis}."
    if study.is_cluster_test:
        said += " That is by a t test on the clusters."
    elif study.approximation:
        said += f" That is by the {study.approximation.key} formula."
        said += (
            ""
            if result.assurance is None
            else f" {sentences.exact_power(chance_figure(result.scenario, result.assurance))}"
        )
    if averaged := result.fact(facts.PowerIsAveraged):
        said += f" At the stated proportions the power is {digits.chance(averaged.as_stated)}."
    return heading, said


def range_of_answers(studies: Sequence[Study], results: Sequence[Result]) -> str:
    """Sum up many scenarios by the least and the most of what was solved for."""
    study, answered = studies[0], [result for result in results if result.attained]
    if not answered:
        return f"None of the {len(results):,} scenarios has an answer."

    def ends(values: Iterable[float | None], shown: Callable[[float], str]) -> str:
        known = [value for value in values if value is not None]
        return " to ".join(dict.fromkeys(map(shown, (min(known), max(known))))) if known else "not computed"

    def of(key: str, shown: Callable[[float], str]) -> str:
        return ends((result.row[key] for result in answered), shown)

    subjects = f"{sentences.evaluable(max(result.scenario.dropout for result in answered))}subjects"
    said = f"{of('n', digits.count)} {subjects} in all"
    if all(result.n1 == result.n2 for result in answered):
        said = f"{of('n1', digits.count)} {subjects} in each group ({of('n', digits.count)} in all)"
    in_clusters = [
        result.clusters for result in answered if result.clusters and result.scenario.study.is_sized_in_clusters
    ]
    if len(in_clusters) == len(answered):
        said = f"{ends(map(sum, in_clusters), digits.count)} clusters in all"
        if all(first == second for first, second in in_clusters):
            said = f"{of('clusters1_enrolled', digits.count)} clusters in each group"
    if _are_alike(studies) and (found := ANSWERS.get(study.solve_for)):
        said = f"{found.name(study)}: {ends(map(found.figure, answered), partial(found.written, study))}, with {said}"
    said = f"{said}, over {tally(results)}."
    enrolled = ends((sum(result.enrolled) for result in answered if result.enrolled), digits.count)
    if any(result.scenario.dropout for result in answered):
        said += f" To allow for dropout, enrol {enrolled} {'subjects ' if in_clusters else ''}in all."
    elif in_clusters:
        said += f" Enrol {enrolled} subjects in all."
    return said


def key_to_table(studies: Sequence[Study], keys: Collection[str]) -> str:
    """Explain a table of scenarios whose columns have these keys."""
    said = ["Sizes count evaluable subjects."] if "n1" in keys else []
    if "n1" in keys and all(study.solve_for.sizes_are_given for study in studies) and any(_values(studies, "dropout")):
        said = ["The given sizes are those left at the end, so dropout changes only the number to enrol."]
    if "cluster_power" in keys:
        said.append("With clusters, the power is that of a t test on them, and is approximate.")
    if "to_enrol" in keys:
        rates = {rate for study in studies for rate in study.series.get("dropout", [0])}
        allowances = []
        if max(rates):
            allowances.append(f"{digits.percentage(*rates)} dropout" if len(rates) == 1 else "each scenario's dropout")
        if _values(studies, "cluster_size"):
            allowances.append("whole clusters")
        said.append(f"The total to enrol allows for {listed(allowances, 'and')}.")
    if "lower" in keys:
        said.append("The limits are those of a sample that matches the assumptions.")
    if all(study.measure is DIFFERENCE for study in studies):
        said.append("Differences are in percentage points.")
    if "assurance" in keys and not all(study.is_test for study in studies):
        said.append("The chance is that of the real study meeting its target.")
    return " ".join(said)


BETTER_CHANCE = "A larger study would have a better chance."
NO_DROPOUT = "The same numbers, if nobody drops out."


def sides(intervals: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(side if side == TWO_SIDED else f"one-sided {side}" for side in intervals))
