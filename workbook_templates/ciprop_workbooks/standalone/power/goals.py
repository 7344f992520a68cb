"""The power planner's cells, and the goals that it offers."""

from typing import NamedTuple

from ciprop.study.targets import EQUIVALENCE, LIMIT, NONINFERIORITY, Target
from ciprop.typed.choices import Choice, Option
from ciprop.wording.labels import TARGET, TARGET_TYPE

# From the top of the form down.
CELLS = (
    *("measure", "study_type", "p1", "p2", "effect", TARGET_TYPE, TARGET, "direction"),
    *("power", "n1", "alpha", "sides", "r", "dropout", "approximation"),
)
# The cells that a row of the table may have for itself.
COLUMNS, TABLE_ROWS = ("p1", "p2", "effect", TARGET, "power", "n1", "alpha", "r", "dropout"), 24
GIVES_WAY_TO = {"p1": "effect", "power": "n1"}


class Goal(NamedTuple):
    option: Option
    target: Target
    value_label: str  # of the cell for its margin or limit


SUPERIORITY = Goal(
    Option("superiority", "Superiority", ("association", "difference")), LIMIT, "Margin (none for this goal)"
)
NON_INFERIOR = Goal(Option("noninferiority", "Non-Inferiority"), NONINFERIORITY, "Non-inferiority margin")
EQUIVALENT = Goal(Option("equivalence", "Equivalence"), EQUIVALENCE, "Equivalence margin")
RULING_OUT = Goal(Option("limit", "Rule Out a Value", ("a value to rule out", "rule out")), LIMIT, "Value to rule out")
GOALS = (SUPERIORITY, NON_INFERIOR, EQUIVALENT, RULING_OUT)
GOAL = Choice(*(goal.option for goal in GOALS))
