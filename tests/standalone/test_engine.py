"""The compiler from the solver's functions to formulas."""

import gc

import numpy as np
import pytest

from ciprop.intervals.counts import Counts
from ciprop.intervals.limits import TWO_SIDED, limits
from ciprop.intervals.measures import MEASURES
from ciprop.intervals.methods import ALL_METHODS, methods_of
from ciprop_workbooks.saving import assembled
from ciprop_workbooks.standalone import power
from ciprop_workbooks.standalone.engine.expression import Expr
from ciprop_workbooks.standalone.engine.grid import Grid
from ciprop_workbooks.standalone.engine.tracer import add_limits

TRACED = [method for method in (*ALL_METHODS, *methods_of(MEASURES["ve"])) if method.in_formulas]


@pytest.mark.parametrize("method", TRACED, ids=lambda method: f"{method.measure.key}-{method.key}")
def test_a_method_that_declares_formulas_is_traced_to_the_solvers_limits(method):
    grid, inputs = Grid("Working", "", 1), (14.0, 46.0, 27.0, 34.0, 1.96)
    *cells, z, number, live = (grid.given("input", [value]).cell for value in (*inputs, 1, True))
    traced = add_limits(grid, [method], number, Counts(*cells), z, live)
    grid.calculate()
    *table, z = np.array(inputs)[:, None]
    wanted = np.ravel(limits(method, Counts(*table), z, TWO_SIDED))
    assert [cell.column.values[0] for cell in traced] == pytest.approx([*wanted, True], rel=1e-9)


def test_writing_a_workbook_leaves_no_expression_behind():
    gc.collect()
    before = len(Expr._made)
    [write] = power.KIND.prebuilt().values()
    assembled(write)
    gc.collect()
    assert len(Expr._made) == before
