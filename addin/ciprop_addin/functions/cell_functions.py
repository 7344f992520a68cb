"""The sheet functions that work cell by cell, and spill when given ranges."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from ciprop._confint import confint_stratified
from ciprop._numbers import as_typed
from ciprop._version import __version__
from ciprop.errors import InputError
from ciprop.intervals.designs import STRATIFIED
from ciprop.intervals.methods import methods_of
from ciprop.planning.enrolment import enrolment
from ciprop.planning.results import Result
from ciprop.report.rows import columns_of
from ciprop.study.dates_and_times import refuse_date_or_time
from ciprop.typed import choices, quantities
from ciprop.typed.text import is_blank, listed

from .cells import CellValue, Grid, broadcast, message, refuse_error, single
from .solving import results_for

Arguments = Mapping[str, Grid]
# What can be asked of an observed interval by name. Each key is an attribute of Python's result.
RESULTS = choices.Choice(
    choices.Option("estimate", "Estimate"),
    choices.Option("lower", "Lower Limit"),
    choices.Option("upper", "Upper Limit"),
    choices.Option("p_value", "P-Value", ("p",)),
)
STRATIFIED_RESULTS = choices.Choice(
    *RESULTS.options,
    choices.Option("q", "Q"),
    choices.Option("q_p_value", "Q P-Value"),
    choices.Option("i_squared", "I-Squared", ("I2",)),
)


def _given(cell: Mapping[str, CellValue], required: tuple[str, ...]) -> dict[str, CellValue]:
    for name, value in cell.items():
        refuse_error(name, value)
        refuse_date_or_time(name, value)
    given = {name: value for name, value in cell.items() if not is_blank(value)}
    for name in required:
        if name not in given:
            raise InputError(f"{name}: got a blank, and a value is required.", name)
    return given


def in_rows(values: list[CellValue], width: int) -> Grid:
    return [values[start : start + width] for start in range(0, len(values), width)]


def planned(key: str, fixed: Mapping[str, object], arguments: Arguments, required: tuple[str, ...]) -> Grid:
    """One field of each cell's result row."""
    width, values = each_cell(lambda **given: {**fixed, **given}, arguments, required)
    requests = {index: value for index, value in enumerate(values) if isinstance(value, dict)}
    for index, result in zip(requests, results_for(list(requests.values()))):
        by_formula = key == "assurance" and "approximation" in requests[index]
        values[index] = field_of(result, "approximate_power" if by_formula else key)
    return in_rows(values, width)


def field_of(result: Result | InputError, key: str) -> CellValue:
    if isinstance(result, InputError):
        return message(result)
    row = columns_of(result)
    if row.get(key) is None and (key in row and result.facts):
        return message(row["notes"])
    if row.get(key) is None:
        return message(f"what: these settings give no {key}. They give {', '.join(filter(row.get, row))}.")
    return row[key]


def each_cell(compute: Callable[..., Any], arguments: Arguments, required: tuple[str, ...]) -> tuple[int, list[Any]]:
    width, cells = broadcast(arguments)
    values = []
    for cell in cells:
        try:
            values.append(compute(**_given(cell, required)))
        except InputError as error:
            values.append(message(error))
    return width, values


def observed(
    confint: Callable[..., object], arguments: Arguments, required: tuple[str, ...], results: choices.Choice = RESULTS
) -> Grid:
    """Give a row of estimate, lower and upper for each table, or else just the result that is named."""

    def compute(result: object = None, null_value: Any = None, **given: object) -> Any:
        found = confint(**given, null=null_value)
        return found if result is None else getattr(found, results.read("result", result))

    if not all(is_blank(name) for row in arguments["result"] for name in row):
        width, values = each_cell(compute, arguments, (*required, "result"))
        return in_rows(values, width)
    _, values = each_cell(compute, arguments, required)
    if len(values) == 1 and isinstance(values[0], str):
        return [values]
    return [[value] * 3 if isinstance(value, str) else list(value) for value in values]


def stratified(arguments: Arguments, required: tuple[str, ...]) -> Grid:
    """The same row for the effect that is common to the strata, which are the cells of four ranges."""
    counts = _strata({name: arguments[name] for name in STRATIFIED.counts})
    others = {name: grid for name, grid in arguments.items() if name not in counts}
    still_required = tuple(name for name in required if name in others)
    return observed(partial(confint_stratified, **counts), others, still_required, STRATIFIED_RESULTS)


def _strata(ranges: Arguments) -> dict[str, Any]:
    """A stratum that is blank in all four ranges is a spare row. Nothing is broadcast: that would hide a slip."""
    columns = {name: [cell for row in grid for cell in row] for name, grid in ranges.items()}
    if len(set(map(len, columns.values()))) > 1:
        lengths = listed((f"{name} has {len(cells)}" for name, cells in columns.items()), "and")
        raise InputError(f"the four ranges need one cell for each stratum, but {lengths}.")
    strata = []
    for number, cells in enumerate(zip(*columns.values()), 1):
        try:
            if not all(map(is_blank, cells)):
                strata.append(_given(dict(zip(columns, cells)), tuple(columns)))
        except InputError as error:
            raise InputError(f"stratum {number}, {error}") from error
    return {name: [stratum[name] for stratum in strata] for name in columns}


def effect(arguments: Arguments, required: tuple[str, ...]) -> Grid:
    def compute(measure: object, **proportions: object) -> float:
        p1, p2 = (as_typed(quantities.PROPORTION.read_one(name, proportions[name])) for name in ("p1", "p2"))
        return float(choices.read_measure(measure).effect_of(p1, p2))

    width, values = each_cell(compute, arguments, required)
    return in_rows(values, width)


def enrol(arguments: Arguments, required: tuple[str, ...]) -> Grid:
    def compute(n: object, dropout: object) -> int:
        return enrolment(int(quantities.SIZE.read_one("n", n)), quantities.DROPOUT.read_one("dropout", dropout))

    width, values = each_cell(compute, arguments, required)
    return in_rows(values, width)


def series(arguments: Arguments, required: tuple[str, ...]) -> Grid:
    text = _given({"text": single("text", arguments["text"])}, required)["text"]
    return [[value] for value in quantities.ANY.read("text", text)]


def methods(arguments: Arguments, _required: tuple[str, ...]) -> Grid:
    measure = choices.read_measure(single("measure", arguments["measure"]))
    return [[method.key, method.label] for method in methods_of(measure)]


def version(_arguments: Arguments, _required: tuple[str, ...]) -> Grid:
    return [[__version__]]
