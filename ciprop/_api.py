"""The public functions for planning."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Protocol, Unpack

from ._docstrings import lists_settings
from ._keywords import Settings
from .errors import InputError, Unattainable
from .planning.grid import solve_scenarios
from .planning.request import IN_MEMORY, Request
from .planning.scenarios import scenarios_of
from .report.rows import Plan, Row, row_of
from .study.checked_study import first_varied, read_study
from .study.labelled_values import by_name


class _DataFrame(Protocol):
    def itertuples(self) -> Any: ...


_Table = _DataFrame | Iterable[Mapping[str, Any]]
_MOST_BAD_ROWS = 5


@lists_settings
def solve(measure: str, **settings: Unpack[Settings]) -> Row:
    """Solve one plan for two groups: its sizes, or the width, power or detectable effect of given sizes.

    Parameters
    ----------
    {settings}

    Returns
    -------
    Row
        A dict whose keys are attributes too, such as `n1`, `n2`, `width`, `lower`, `upper` and `notes`. With a dropout
        rate it has `n1_enrolled` and `n2_enrolled`, and for a test `power`. `statement` is the text for a protocol.

    Raises
    ------
    InputError
        If a setting is missing or wrong, or has several values.
    Unattainable
        If no size meets the target.

    Examples
    --------
    >>> solve("or", width=0.5, effect=1.5, p2=0.4, method="log").n1
    1138
    >>> solve("rd", p1=0.3, p2=0.15, power=0.8).n1
    119
    """
    study = read_study({"measure": measure, **settings})
    if len(study) > 1:
        name = first_varied(study)
        raise InputError(f"{name}: got several values. One is needed here; a plan takes series.", name)
    [result] = solve_scenarios(scenarios_of(study))
    row = row_of(result)
    if not result.attained:
        raise Unattainable(row.notes)
    return row


@lists_settings
def plan(subject: str | _Table | None = None, /, *, measure: str | None = None, **settings: Unpack[Settings]) -> Plan:
    """Solve many plans for two groups. Any number may be a list, or text such as "0.1 to 0.5 by 0.1".

    Parameters
    ----------
    subject : str, DataFrame or list of dict
        The measure, to solve every combination of the settings' values. Or a table with a scenario in each row: the
        keywords then apply to every row, and columns that are not settings are carried along.
    {settings}

    Returns
    -------
    list of Row
        A row for each scenario, as `solve` gives. An unattainable one has None for its sizes, and says why in `notes`.

    Examples
    --------
    >>> [row.n1 for row in plan("or", width="0.4 0.5", effect=1.5, p2=0.4, method="log")]
    [1774, 1138]
    >>> [row.n1 for row in plan([{"p1": 0.3}, {"p1": 0.4}], measure="rd", p2=0.15, power=0.8)]
    [119, 49]
    """
    request = _request(subject, measure, settings)
    results = solve_scenarios(request.scenarios())
    if not request.from_table:
        return Plan(map(row_of, results))
    from .report.columns import records

    return Plan(map(Row.of, results, records(request.studies, results)))


@lists_settings
def workbook(
    path: str | os.PathLike[str],
    subject: str | _Table | None = None,
    *,
    measure: str | None = None,
    live: bool = False,
    standalone: bool = False,
    force: bool = False,
    **settings: Unpack[Settings],
) -> Path:
    """Write plans for two groups to an .xlsx file: by default a report, to print or send.

    Parameters
    ----------
    path : str or path
        The file to write.
    subject : str, DataFrame or list of dict
        The measure or a table of scenarios, as for `plan`.
    live, standalone : bool
        Write a planner that can be changed. A live one needs the add-in, and a standalone one needs nothing.
    force : bool
        Replace an existing file. Sheets that you added to it are kept.
    {settings}

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> workbook("plan.xlsx", "rd", p1=0.3, p2=0.15, power="0.8 0.9").name
    'plan.xlsx'
    """
    from ciprop_workbooks.writing import Writing

    writing = Writing(Path(path), live, standalone, force, spelt=lambda name: f"{name}=True")
    request = _request(subject, measure, settings)
    writing.prepare(request, is_input=False)
    for change in writing.write(solve_scenarios(request.scenarios())):
        warnings.warn(change, stacklevel=2)
    return writing.path


def _request(subject: str | _Table | None, measure: str | None, settings: Mapping[str, object]) -> Request:
    request = Request()
    if isinstance(subject, Iterable) and not isinstance(subject, str):
        from .files.records import scenario_table

        try:
            table = scenario_table(subject)
        except InputError as error:
            raise InputError(f"{IN_MEMORY}: {error}") from None
        request.add_table(table, by_name({"measure": measure, **settings}.items()), IN_MEMORY)
        _report(request)
        return request
    if subject is not None and measure is not None:
        raise InputError("measure is given twice. Keep one.", "measure")
    given = {"measure": measure if subject is None else subject, **settings}
    request.add(read_study(given), by_name(given.items()))
    return request


def _report(request: Request) -> None:
    if request.bad_rows:
        more = len(request.bad_rows) - _MOST_BAD_ROWS
        raise InputError(
            " ".join(request.bad_rows[:_MOST_BAD_ROWS]) + (f" And {more} more bad rows." if more > 0 else "")
        )
    for remark in request.remarks:
        warnings.warn(remark, stacklevel=4)
