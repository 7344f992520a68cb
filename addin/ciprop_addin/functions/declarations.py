"""Every sheet function, declared once. The UDFs, both hosts' wrappers and the reference come from here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ciprop._confint import confint, confint_paired
from ciprop.errors import InputError
from ciprop.intervals.designs import PAIRED, STRATIFIED, Design
from ciprop.intervals.measures import BASE_MEASURES, EFFICACY, Measure
from ciprop.intervals.methods import DEFAULT_METHOD, methods_of
from ciprop.proportion.binomial_limits import METHODS
from ciprop.proportion.proportion_settings import SETTINGS as ONE_PROPORTION
from ciprop.study.settings import BY_NAME
from ciprop.typed.text import listed

from . import cell_functions, proportion_functions, solve_function, table_functions
from .cell_functions import Arguments
from .cells import Grid, as_grid, message, showable

CATEGORY = "ciprop"
# VBA reserves the word Null.
_OBSERVED_OPTIONS = "[method], [confidence], [interval], [result], [null_value]"


class Argument(NamedTuple):
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class SheetFunction:
    name: str
    help: str
    arguments: tuple[Argument, ...]
    compute: Callable[[Arguments, tuple[str, ...]], Grid]
    open_ended: bool = False  # its last argument may be repeated
    measure: Measure | None = None  # where its name says which
    may_be_zero: tuple[str, ...] = ()  # of the arguments that are no settings, such as counts

    @property
    def signature(self) -> str:
        names = (f"[{argument.name}]" if argument.optional else argument.name for argument in self.arguments)
        return f"{self.name}({', '.join(names)}{', ...' if self.open_ended else ''})"

    def call(self, values: Sequence[object]) -> Grid:
        """What the cells show. Nothing is raised: a host would put a traceback or a dialog on screen."""
        try:
            names = [argument.name for argument in self.arguments]
            if self.open_ended:
                names = [*names, *map(str, range(len(names), len(values)))][: max(len(values), 1)]
            padded = [*values, *[None] * (len(names) - len(values))]
            grids = {name: as_grid(value) for name, value in zip(names, padded, strict=True)}
            required = tuple(argument.name for argument in self.arguments if not argument.optional)
            return [[showable(value) for value in row] for row in self.compute(grids, required)]
        except InputError as error:
            return [[message(error)]]
        except Exception as error:
            return [[message(f"internal error in {self.name}; please report it: {error!r}")]]


_HELP = {name: setting.help for name, setting in BY_NAME.items()} | {
    "confidence": "The confidence level, as 0.95 or 95%. Default 0.95.",
    "interval": "two-sided (the default), lower or upper.",
    "x1": "Events in group 1.",
    "x2": "Events in group 2.",
    "n11": "Pairs with the event under both conditions.",
    "n10": "Pairs with the event under the first condition only.",
    "n01": "Pairs with the event under the second condition only.",
    "n00": "Pairs with the event under neither condition.",
    "result": f"One result in place of the row: {listed(cell_functions.RESULTS.labels)}. "
    "For strata, also q, q_p_value or i_squared.",
    "null_value": "The value of the measure that p_value tests, such as a margin. Default: no effect.",
    "n": "Evaluable subjects needed in one group.",
    "text": "A list or series, such as 0.1 to 0.5 by 0.1.",
    "settings": "A range with settings' names or labels in one column and their values in the next.",
    "what": "The result column to return, such as n1, n, lower, power or statement.",
    "pairs": "A setting's name, then its value, and so on. A two-column range may stand for several pairs.",
    "row": "Which scenario, counting from 1. Default 1.",
    "part": f"A block of a live workbook: {listed(table_functions.PART_NAMES)}. Leave it out for the plain table.",
    "rows": f"With part: how many scenarios the block holds. Default {table_functions.DEFAULT_ROWS}.",
}


def _declare(signature: str, help_: str, compute: Callable[..., Grid], **own_help: str) -> SheetFunction:
    name, *words = signature.replace("...", "").replace("(", " ").replace(")", "").replace(",", "").split()
    helps = _HELP | own_help
    arguments = tuple(Argument(word.strip("[]"), helps[word.strip("[]")], word[0] == "[") for word in words)
    return SheetFunction(name, help_, arguments, compute, open_ended="..." in signature)


def _family(measure: Measure) -> Iterator[SheetFunction]:
    prefix, noun = f"CI_{measure.key.upper()}", measure.noun
    own_help = {"effect": f"The expected {noun}, group 1 against group 2.", "method": _methods_help(measure)}
    choices = "[method], [confidence], [interval]"

    def planned(key: str, solve_for: str, **fixed: object) -> Callable[..., Grid]:
        return partial(cell_functions.planned, key, {"measure": measure.key, "solve_for": solve_for, **fixed})

    for group, other in ("12", "21"):
        yield _declare(
            f"{prefix}_N{group}(width, effect, p2, {choices}, [n{other}], [r], [percent1], [assurance])",
            f"Subjects needed in group {group} for a confidence interval of the {noun} with the given width.",
            planned(f"n{group}", "size"),
            **own_help,
            **{f"n{other}": f"A fixed size for group {other}. Give at most one of this, r and percent1."},
        )
    for key, what in (
        ("width", "Width (or one-sided distance) of the planned confidence interval"),
        ("lower", "Lower limit of the planned confidence interval"),
        ("upper", "Upper limit of the planned confidence interval"),
        ("coverage", "The chance that the real study's interval contains the true value"),
    ):
        compute = planned(key, "width", evaluate=True) if key == "coverage" else planned(key, "width")
        yield _declare(
            f"{prefix}_{key.upper()}(n1, n2, effect, p2, {choices})",
            f"{what} of the {noun}.",
            compute,
            **own_help,
        )
    yield _declare(
        f"{prefix}_CONFIDENCE(width, n1, n2, effect, p2, [method], [interval])",
        f"The confidence level at which the interval of the {noun} has the given width.",
        planned("confidence", "confidence"),
        **own_help,
    )
    yield _declare(
        f"{prefix}_ASSURANCE(width, n1, n2, effect, p2, {choices})",
        f"The chance that the real study's interval of the {noun} is no wider than the given width.",
        planned("assurance", "width", evaluate=True),
        **own_help,
    )
    yield _for_counts(measure)


def _methods_help(measure: Measure) -> str:
    return f"{listed(method.key for method in methods_of(measure))}, or its name. Default {DEFAULT_METHOD}."


def _for_counts(measure: Measure, options: str = _OBSERVED_OPTIONS, **own_help: str) -> SheetFunction:
    declared = _declare(
        f"CI_{measure.key.upper()}(x1, n1, x2, n2, {options})",
        f"The {measure.noun} of observed counts and its confidence limits, as a row: estimate, lower, upper.",
        partial(cell_functions.observed, partial(confint, measure.key)),
        method=_methods_help(measure),
        **own_help,
    )
    return replace(declared, measure=measure, may_be_zero=("x1", "x2"))


def _for_design(design: Design, help_: str, compute: Callable[..., Grid], **own_help: str) -> SheetFunction:
    def methods(measure: Measure) -> str:
        return f"{measure.key}: {', '.join(method.key for method in methods_of(design.measure(measure)))}"

    signature = f"CI_{design.key.upper()}(measure, {', '.join(design.counts)}, {_OBSERVED_OPTIONS})"
    method = f"For {'; '.join(map(methods, BASE_MEASURES))}. The first of each is its default."
    return replace(_declare(signature, help_, compute, method=method, **own_help), may_be_zero=design.counts)


def _for_power(signature: str, help_: str, key: str, solve_for: str) -> SheetFunction:
    usual = {"measure": "rd", "alpha": 0.05, "alpha_sides": "two-sided", "solve_for": solve_for}
    return _declare(
        signature,
        f"{help_} Alpha is two-sided.",
        partial(cell_functions.planned, key, usual),
        power="The wanted power, as 0.8 or 80%.",
        alpha="The two-sided level of the test. Default 0.05. For one-sided 2.5%, give 0.05.",
        measure="rd (the default), rr, or, or ve. It says what limit is a value of.",
        limit="A value to rule out, such as -0.1 for non-inferiority within 10 points. Default: no effect.",
        method=f"The interval that makes the test, such as fm for Pearson's chi-square. Default {DEFAULT_METHOD}.",
    )


_TEST_OPTIONS = "[measure], [limit], [method], [approximation]"
_GENERAL = (
    _for_counts(
        EFFICACY,
        f"{_OBSERVED_OPTIONS}, [study_type]",
        study_type="By default the efficacy is 1 minus the risk ratio, and group 1 is the vaccinated. With "
        "case-control it is 1 minus the odds ratio: group 1 is the cases, and an event is being vaccinated.",
    ),
    _for_power(
        f"CI_POWER_N1(power, p1, p2, [alpha], [r], {_TEST_OPTIONS})",
        "Subjects needed in group 1 for a test of two proportions to have the given power.",
        "n1",
        "size",
    ),
    _for_power(
        f"CI_POWER(n1, n2, p1, p2, [alpha], {_TEST_OPTIONS})",
        "The power of a test of two proportions with the given sizes.",
        "assurance",
        "power",
    ),
    _for_design(
        PAIRED,
        "The effect in paired counts and its confidence limits, as a row: estimate, lower, upper.",
        partial(cell_functions.observed, confint_paired),
    ),
    _for_design(
        STRATIFIED,
        "The Mantel-Haenszel effect common to strata, from four ranges, as a row: estimate, lower, upper.",
        cell_functions.stratified,
        n1="Subjects in group 1: a range with a cell for each stratum.",
        n2="Subjects in group 2: a range with a cell for each stratum.",
    ),
    _declare(
        "CI_SOLVE(what, [pairs], ...)",
        "One result of a plan whose settings are given by name. It takes every setting.",
        solve_function.solve,
    ),
    _declare(
        "CI_TABLE(settings, [part], [rows])",
        "A header, and a row of results for each scenario.",
        table_functions.table,
    ),
    _declare(
        "CI_STATEMENT(settings, [row])",
        "One scenario's summary, worded for a protocol.",
        table_functions.summary,
    ),
    _declare(
        "CI_EFFECT(measure, p1, p2)",
        "The odds ratio, ratio, difference or vaccine efficacy of two proportions.",
        cell_functions.effect,
    ),
    _declare(
        "CI_ENROLL(n, dropout)",
        "Subjects to enrol in a group so that n remain after dropout.",
        cell_functions.enrol,
    ),
    replace(
        _declare("CI_SERIES(text)", "The values of a list or series, as a column.", cell_functions.series),
        may_be_zero=("text",),
    ),
    _declare("CI_METHODS(measure)", "A measure's methods: a row of key and name for each.", cell_functions.methods),
    _declare("CI_VERSION()", "The version of ciprop that answers these functions.", cell_functions.version),
)


def _for_one_proportion(signature: str, help_: str, compute: Callable[..., Grid], **own_help: str) -> SheetFunction:
    helps = {name: setting.help for name, setting in ONE_PROPORTION.items()} | {
        "x": "The subjects with the event.",
        "n": "The number of subjects.",
        "method": f"{listed(METHODS)}. Default wilson, or exact for a test.",
        "alpha": "The level of the test. Default 0.05. It is two-sided, unless alpha_sides says one-sided.",
        "result": "Another result by name, such as lower, upper, critical_count, first_n, type1_error or statement.",
    }
    helps |= {name: _HELP[name] for name in ("confidence", "interval")}
    return replace(_declare(signature, help_, compute, **helps | own_help), may_be_zero=("x", "p"))


_OF_A_SURVEY = "[method], [confidence], [interval], [population], [deff], [result]"
_OF_A_SINGLE_ARM = "[alpha], [alpha_sides], [method], [approximation], [result]"
_ONE_PROPORTION = (
    _for_one_proportion(
        "CI_PROP(x, n, [method], [confidence], [interval], [result])",
        "One observed proportion and its confidence limits, as a row: estimate, lower, upper.",
        proportion_functions.observed,
        result="One result in place of the row: estimate, lower or upper.",
    ),
    _for_one_proportion(
        f"CI_PROP_N(width, p, {_OF_A_SURVEY})",
        "Subjects needed to estimate one proportion. The width is twice the margin of error: 0.1 for 5 points.",
        partial(proportion_functions.planned, "n", {}),
    ),
    _for_one_proportion(
        f"CI_PROP_WIDTH(n, p, {_OF_A_SURVEY})",
        "Width (or one-sided distance) of the planned confidence interval of one proportion.",
        partial(proportion_functions.planned, "width", {}),
    ),
    _for_one_proportion(
        f"CI_PROP_POWER(n, p, limit, {_OF_A_SINGLE_ARM})",
        "The power to show that one proportion beats a limit. Alpha is two-sided by default.",
        partial(proportion_functions.planned, "power", {"alpha": 0.05}),
    ),
    _for_one_proportion(
        f"CI_PROP_POWER_N(power, p, limit, {_OF_A_SINGLE_ARM})",
        "Subjects needed to show that one proportion beats a limit. Alpha is two-sided by default.",
        partial(proportion_functions.planned, "n", {"alpha": 0.05}),
    ),
)
_FAMILIES = [replace(member, measure=measure) for measure in BASE_MEASURES for member in _family(measure)]
FUNCTIONS = {function.name: function for function in (*_FAMILIES, *_GENERAL, *_ONE_PROPORTION)}
