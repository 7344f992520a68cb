"""The compiler: it runs the solver's own functions on expressions, and lays the result out as columns of formulas."""

from . import number_formats  # noqa: F401  (it lets ciprop.wording take formulas in place of numbers)
