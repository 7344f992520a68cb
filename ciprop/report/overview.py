"""A report's first page, and the line that heads each of its other pages."""

from collections.abc import Callable, Iterable, Sequence

from .._numbers import chance, decimals_for, percent, plain
from ..intervals.limits import TWO_SIDED
from ..intervals.measures import Measure
from ..intervals.methods import Method
from ..planning.results import Result
from ..study.adjustments import CLUSTERS, PILOT
from ..study.checked_study import Study
from ..typed import choices
from ..wording.notes import NOT_COMPUTED
from ..wording.statement import (
    interval_words,
    level_found,
    on_scale,
    planned_interval,
    statement,
    subjects,
    tally,
    target_words,
)
from .about import method_sentences
from .columns import effect_column
from .sensitivity import at_sizes

_MOST_NAMED, _MOST_EVALUATED, _MOST_CAUTIONS = 3, 40, 2


def _span(values: Iterable[float], shown: Callable[[float], str] = plain, between_two: str = " or ") -> str:
    distinct = sorted(set(values))
    ends = dict.fromkeys(map(shown, (distinct[0], distinct[-1])))
    return (between_two if len(distinct) == 2 else " to ").join(ends)


def _range(values: Iterable[float], shown: Callable[[float], str] = str) -> str:
    return _span(values, shown, " to ")


def _levels(studies: Sequence[Study]) -> list[float]:
    return [level for study in studies for level in study.series.get("confidence", ())]


def heading_of(
    measures: Iterable[Measure], methods: Sequence[Method], levels: Sequence[float], intervals: Iterable[str]
) -> str:
    labels = dict.fromkeys(method.label for method in methods)
    names = labels if len(labels) <= _MOST_NAMED else dict.fromkeys(method.key for method in methods)
    parts = (
        ", ".join(dict.fromkeys(measure.label for measure in measures)),
        f"method: {', '.join(names)}",
        f"{_span(levels, percent)} confidence" if levels else "confidence level solved for",
        ", ".join(dict.fromkeys(f"{'one-sided ' * (side != TWO_SIDED)}{side}" for side in intervals)),
    )
    return "; ".join(parts)


def heading(studies: Sequence[Study]) -> str:
    measures, intervals = zip(*((study.measure, study.interval) for study in studies))
    return heading_of(measures, [method for study in studies for method in study.methods], _levels(studies), intervals)


def overview(studies: Sequence[Study], results: Sequence[Result]) -> list[tuple[str, str]]:
    answered = [result for result in results if result.attained]
    cautions = list(dict.fromkeys(note for result in results for note in result.notes)) if len(results) > 1 else []
    more = f" Results has {len(cautions) - _MOST_CAUTIONS} more." * (len(cautions) > _MOST_CAUTIONS)
    example = (answered or results)[0]
    number = next(number for number, result in enumerate(results, 1) if result is example)
    paragraphs = [
        ("Question", _question(studies, results)),
        ("Answer", _answer(results, answered)),
        ("To enrol", _enrolment(answered)),
        ("Method", _method(studies)),
        ("Assumptions", _assumptions(studies, results)),
        ("Chance of meeting the target", _chance(answered)),
        ("Cautions", f"In some scenarios: {'; '.join(cautions[:_MOST_CAUTIONS])}.{more}" if cautions else ""),
        ("For the protocol" + f" (scenario {number})" * (len(results) > 1), statement(example)),
    ]
    return [(label, text) for label, text in paragraphs if text]


def _question(studies: Sequence[Study], results: Sequence[Result]) -> str:
    study = studies[0]
    if len({(one.measure, one.interval, one.solve_for, one.target) for one in studies}) > 1:
        return f"What size or precision does each of {len(results)} scenarios have? They are listed on Scenarios."
    interval = interval_words(
        study.measure, study.interval, _span(levels, percent) if (levels := _levels(studies)) else ""
    )
    if study.solve_for == choices.WIDTH or not study.target:
        return f"With the sizes given, how precise is {interval}?"
    values = [value for one in studies for value in one.series[study.target.name]]
    aim = target_words(results[0])
    if len(set(values)) > 1:
        shown = study.measure.shown if study.target.asked.on_effect_scale else plain
        aim = f"meets a target {study.target.setting.label.lower()} of {_span(values, shown)}"
    if study.solve_for == choices.CONFIDENCE:
        return f"With the sizes given, what is the highest confidence level for {interval} that {aim}?"
    wanted = [value for one in studies for value in one.series.get("assurance", ())]
    odds = f", with a probability of at least {_span(wanted, percent)}" if wanted else ""
    return f"How many subjects are needed for {interval} that {aim}{odds}?"


def _sizes(results: Sequence[Result], suffix: str = "") -> str:
    kind = results[0].scenario.study.kind
    first, second, total = (_range(result.row[key + suffix] for result in results) for key in ("n1", "n2", "n"))
    equal = kind.equal_sizes and all(result.n1 == result.n2 for result in results)
    evaluable = "evaluable " * (not suffix and any(result.row.get("dropout") for result in results))
    return f"{(kind.equal_sizes if equal else kind.sizes).format(first, second, evaluable)} ({total} in total)"


def _answer(results: Sequence[Result], answered: Sequence[Result]) -> str:
    if not answered:
        why = results[0].row["notes"]
        return f"{why}." if why.startswith(NOT_COMPUTED) else f"None. {why}."
    first, study = answered[0], answered[0].scenario.study
    clusters = [result.row for result in answered if result.row.get("clusters1")]
    within = f", in {_range(row['clusters1'] + row['clusters2'] for row in clusters)} clusters" if clusters else ""
    if len(results) == 1:
        level = f"A confidence level of {level_found(first)}, with " * (study.solve_for == choices.CONFIDENCE)
        return f"{level}{subjects(first)}{within}. As planned, that gives {planned_interval(first)}."
    found = ""
    if study.solve_for == choices.WIDTH:
        widths = [result.row["width"] for result in answered]
        decimals = decimals_for(widths, typed=False)
        found = f"A width or distance of {_range(widths, lambda width: on_scale(first, width, decimals))}, with "
    elif study.solve_for == choices.CONFIDENCE:
        ends = (end(answered, key=lambda result: result.row["confidence"]) for end in (min, max))
        found = f"A confidence level of {' to '.join(map(level_found, ends))}, with "
    return f"{found}{_sizes(answered)}{within}, over {tally(results)}. Results lists each."


def _enrolment(answered: Sequence[Result]) -> str:
    losing = [result for result in answered if result.row.get("dropout")]
    if not losing:
        return "The same numbers: no dropout is allowed for." if answered else ""
    rates = _span((result.row["dropout"] for result in losing), lambda rate: percent(rate, 6))
    return f"{_sizes(losing, '_enrolled')}, to allow for {rates} dropout."


def _method(studies: Sequence[Study]) -> str:
    count = len({method for study in studies for method in study.methods})
    return " ".join(method_sentences(studies)) if count <= _MOST_NAMED else f"{count} methods, which About lists."


def _assumptions(studies: Sequence[Study], results: Sequence[Result]) -> str:
    study = studies[0]
    p1, p2, effect = ([result.row[key] for result in results] for key in ("p1", "p2", "effect"))
    facts = [study.kind.proportions.format(_span(p1), _span(p2))]
    if len({one.measure.key for one in studies}) == 1:
        facts.append(f"{effect_column(studies).label.lower()} {_span(effect, study.measure.shown)}")
    others = [setting for one in studies for adjustment in one.adjustments for setting in adjustment.settings]
    others += [one.allocation.number for one in studies if one.allocation.number]
    for setting in dict.fromkeys(others):
        if values := [value for one in studies for value in one.series.get(setting.name, ())]:
            facts.append(f"{setting.in_words} {_span(values)}")
    return f"Two independent groups with a yes-or-no outcome; {'; '.join(facts)}."


def _chance(answered: Sequence[Result]) -> str:
    if not answered:
        return ""
    known = [result.assurance for result in answered if result.assurance is not None]
    scope = ""
    if not known and not any(result.scenario.study.evaluate for result in answered):
        tried = answered
        if len(answered) > _MOST_EVALUATED:
            tried = [end(answered, key=lambda result: result.row["n"]) for end in (min, max)]
            scope = " in the smallest and the largest scenario"
        again = (one for result in tried for one in at_sizes(result, [(result.row["n1"], result.row["n2"])]))
        known = [result.assurance for result in again if result.assurance is not None]
    if not known:
        clustered = any(CLUSTERS in result.scenario.study.adjustments for result in answered)
        why = "with a design effect" if clustered else "for these sizes"
        return f"Not computed {why}. A size that just meets a target as planned meets it in about half of studies."
    study = answered[0].scenario.study
    what = "meets the target" if study.target else "is as precise as planned"
    basis = "allowing for the pilot's error" if PILOT in study.adjustments else "if the planning values are true"
    sized_on_paper = study.solve_for == choices.SIZE and "assurance" not in study.series
    advice = " For a better chance, plan with an assurance such as 80%." * (sized_on_paper and min(known) < 0.7)
    figure = _range(known, chance).capitalize()
    return f"{figure}{scope}: the probability that the real study's interval {what}, {basis}.{advice}"
