"""The two blocks behind a live planner's first screen: its words, and its numbers.

Excel cuts long text in any block that holds numbers, so the two are kept apart.
"""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from ciprop.errors import InputError
from ciprop.planning.grid import evaluated
from ciprop.planning.results import Result
from ciprop.report.parts import Plot
from ciprop.report.sensitivity import by_size
from ciprop.report.target_curve import OFF_THE_CHART, TITLE, first_plot, with_key
from ciprop.study import unknowns
from ciprop.study.allocations import ALLOCATIONS, SIZE_NAMES, SPLIT_A_TOTAL, Allocation
from ciprop.study.checked_study import Study
from ciprop.study.labelled_values import applicable, by_name
from ciprop.study.power import HIGHER_IS_BETTER, sides_of_alpha
from ciprop.study.settings import BY_NAME, find_setting
from ciprop.study.study_types import TRIAL, read_study_type
from ciprop.study.targets import NONINFERIORITY
from ciprop.typed.choices import Choice, read_measure
from ciprop.typed.text import listed
from ciprop.wording import answer, questions
from ciprop.wording.aims import TESTS
from ciprop.wording.digits import typeset
from ciprop.wording.labels import (
    ANSWER_N1,
    ANSWER_N2,
    ASSUMES_A_BENEFIT,
    LEAST_USUAL_SHARE,
    NO_ANSWER,
    SHARES,
    default_title,
    planner_labels,
    quoted,
    slip_in_labels,
    under_one_percent,
)
from ciprop.wording.notes import notes_of
from ciprop.wording.statement import statement

from .cells import Grid
from .live_tables import Solved
from .report_parts import REPORT_ROWS

# Each setting's label and value, and the study that they make. Solving raises InputError for a slip.
Pairs = Sequence[tuple[Any, Any]]
Solve = Callable[[], Solved]

# Saved planners depend on these shapes. The words have rows to spare for the labels of later settings.
_WORD_ROWS, CURVE_POINTS = 80, 16
HEADING = "heading"


def answer_words(pairs: Pairs, solve: Solve) -> Grid:
    """A key and its text in each row: the lines of the answer, and each setting's label."""
    typed = {setting.name: value for label, value in pairs if (setting := find_setting(str(label)))}
    measure, kind = None, TRIAL
    with contextlib.suppress(InputError):
        measure = read_measure(typed.get("measure"))
    with contextlib.suppress(InputError):
        kind = read_study_type(typed.get("study_type"))
    labels = planner_labels(measure, kind)
    lines = dict.fromkeys(("headline", "enrolment", "expected", "message", "statement"), "")
    lines[HEADING] = default_title(measure)
    try:
        solved = solve()
        if "alpha" in solved.study.as_given and not solved.study.alpha_sides:
            # Its sides then follow the test, and must not do so unseen.
            labels["alpha"] += f" ({sides_of_alpha({}, solved.study.target, solved.study.interval)})"
        remarks = [
            *_ignored(by_name(pairs), solved.study, labels),
            *_leftover_example_values(solved.results[0], labels),
            *_small_shares(solved.study, labels),
        ]
        lines |= _lines(solved, remarks, labels)
        if solved.study.is_sized_in_clusters:
            labels |= {ANSWER_N1: "N1 before the t test", ANSWER_N2: "N2 before the t test"}
        if solved.study.solve_for.sizes_are_given or solved.study.target in TESTS:
            lines[HEADING] = questions.title([solved.study])
    except InputError as error:
        lines |= {"headline": NO_ANSWER, "message": slip_in_labels(error, labels)}
    rows: Grid = [[key, text] for key, text in (lines | labels).items()]
    return rows + [[None, None] for _ in range(_WORD_ROWS - len(rows))]


def _lines(solved: Solved, on_inputs: list[str], labels: Mapping[str, str]) -> dict[str, str]:
    first, count = solved.results[0].as_quoted, len(solved.study)
    with_dropout = next((result for result in solved.results if result.scenario.dropout), first)
    remarks = [*on_inputs, *filter(None, [answer.left_at_the_end(with_dropout)])]
    if count > 1:
        # The next sheet is Report, or in an older planner Results.
        where = "The next sheet" if count <= REPORT_ROWS else "Results"
        remarks.append(f"This is the first of {count:,} scenarios. {solved.overflow() or f'{where} lists them all.'}")
    notes = typeset("; ".join(notes_of(evaluated(first), lambda name: quoted(labels[name]))))
    if not first.attained:
        return {
            "headline": answer.headline(first),
            "message": " ".join([f"{notes}.", *_fixed(first, labels), *remarks]),
        }
    return {
        "headline": typeset(answer.headline(first)),
        "enrolment": answer.enrolment(first),
        "expected": typeset(". ".join(filter(None, (answer.expected(first), answer.chance(first))))),
        "message": " ".join([f"Note: {notes}.", *remarks] if notes else remarks),
        "statement": typeset(statement(first)),
    }


def _fixed(result: Result, labels: Mapping[str, str]) -> list[str]:
    """Point to the cell to look at when a plan has no answer."""
    study = result.scenario.study
    setting = study.allocation.fixed or (study.target and study.target.setting)
    return [f"See {quoted(labels[setting.name])}."] if setting else []


def _small_shares(study: Study, labels: Mapping[str, str]) -> list[str]:
    least = {name: min(filter(None, study.as_given.get(name, ())), default=1) for name in SHARES}
    return [
        under_one_percent(quoted(labels[name]), share) for name, share in least.items() if share < LEAST_USUAL_SHARE
    ]


def _ignored(given: Mapping[str, object], study: Study, labels: Mapping[str, str]) -> list[str]:
    """Sentences that name the values which have no bearing on the answer."""
    read = applicable(given)
    ignored = [name for name in given if name not in read and not BY_NAME[name].picks_inputs]
    reasons = {name: _why_ignored(name, given, study, labels) for name in ignored}
    if "direction" in given and not study.direction:
        reasons["direction"] = "there is no margin or limit to clear"
    sentences = []
    for reason in dict.fromkeys(reasons.values()):
        cells = [quoted(labels[name]) for name in reasons if reasons[name] == reason]
        sentences.append(f"{listed(cells, 'and')} {'are' if len(cells) > 1 else 'is'} ignored, because {reason}.")
    if (
        len(reasons) == 1
        and reasons.keys() <= {*SIZE_NAMES}
        and (allocation := _allocation_for({*given} & {*SIZE_NAMES}, study))
    ):
        sentences.append(f"Choose {allocation.option.label} there.")
    if reasons.keys() & {"n1", "n"} and study.solve_for is unknowns.SIZE:
        found = (unknowns.POWER if study.is_test else unknowns.WIDTH).option.label
        start = "Or, for" if "n1" in reasons else "For"
        sentences.append(f"{start} the {found.lower()} at that size, set {quoted(labels['solve_for'])} to {found}.")
    return sentences


def _why_ignored(name: str, given: Mapping[str, object], study: Study, labels: Mapping[str, str]) -> str:
    if name == "method":
        return f"the {study.measure.noun} has no such method. The interval is by {study.methods[0].phrase}"
    if name == "n" and study.solve_for.sizes_are_given and study.allocation in SPLIT_A_TOTAL:
        return f"{quoted(labels['n1'])} is filled in"
    is_solved_for = name in study.solve_for.unread or (name == "n" and study.solve_for is unknowns.SIZE)
    dropdown = "solve_for" if is_solved_for else "allocation" if name in SIZE_NAMES else "input_type"
    options = BY_NAME[dropdown].kind
    assert isinstance(options, Choice)
    return f"{quoted(labels[dropdown])} is {options.labels[options.read(dropdown, given[dropdown])]}"


def _allocation_for(sizes: set[str], study: Study) -> Allocation | None:
    """Another allocation, which reads just the sizes that are filled in."""
    for allocation in ALLOCATIONS.values():
        if sizes and sizes == set(allocation.inputs(study.solve_for.sizes_are_given) or ()):
            return None if allocation is study.allocation else allocation
    return None


def _leftover_example_values(result: Result, labels: Mapping[str, str]) -> list[str]:
    """A planner opens filled in, so a value of its example can stay on in a plan that is about something else."""
    study = result.scenario.study
    if study.target and study.target not in TESTS and ("power" in study.as_given or study.solve_for is unknowns.POWER):
        target = quoted(labels[study.target.name])
        return [f"This is the chance of meeting {target}, not a test's power. For a test, clear that cell."]
    if study.target is NONINFERIORITY and result.attained and study.solve_for is not unknowns.EFFECT:
        gain = result.row["p1"] - result.row["p2"]
        if gain > 0 if study.direction == HIGHER_IS_BETTER else gain < 0:
            assumed = quoted(labels["p1" if "p1" in study.as_given else "effect"])
            return [f"{assumed} {ASSUMES_A_BENEFIT}"]
    return []


def answer_numbers(plot_of: Callable[[Result], Plot | None], _pairs: Pairs, solve: Solve) -> Grid:
    """N1, N2, the plot's title and its x axis's; then in each row a point of the curve, and the plan's own point."""
    try:
        first = solve().results[0].as_quoted
    except InputError:
        return _numbers([None, None], None)
    return _numbers(
        [first.n1, first.n2] if first.attained else [None, None], plot_of(first) if first.attained else None
    )


def _numbers(sizes: list[int | None], plot: Plot | None) -> Grid:
    if not plot:
        return [[*sizes, None, None], *([*OFF_THE_CHART, *OFF_THE_CHART] for _ in range(CURVE_POINTS))]
    curve, [mark] = plot.lines.values()
    x_scale, y_scale = (100 if in_percent else 1 for in_percent in plot.in_percent)
    title = plot.title if plot.title == TITLE else plot.y_label
    if y_scale > 1:
        title = f"{title}, %"
    x_label = f"{plot.x_label} (%)" if x_scale > 1 else plot.x_label
    # Spare rows repeat the last point.
    points = (curve[min(at, len(curve) - 1)] for at in range(CURVE_POINTS))
    rows = ([x_scale * x, y_scale * y, x_scale * mark[0], y_scale * mark[1]] for x, y in points)
    return [[*sizes, with_key(title), x_label], *rows]


FIRST_SCREEN_PARTS: dict[str, Callable[[Pairs, Solve], Grid]] = {
    "answer": answer_words,
    "curve": partial(answer_numbers, first_plot),
    "power_curve": partial(answer_numbers, by_size),
}
