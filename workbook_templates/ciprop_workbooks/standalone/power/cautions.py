"""The cautions on a plan for power, for the form and for each row of the table."""

from ciprop.intervals.limits import TWO_SIDED
from ciprop.planning import caution_rules as rules
from ciprop.study.power import APPROXIMATIONS, UNPOOLED
from ciprop.study.targets import Aim
from ciprop.wording import notes
from ciprop.wording.digits import either

from ..engine.expression import Term, call, text
from ..forms.word_cells import WordCells, after_first
from .checks import PowerReader
from .goals import NON_INFERIOR

_UNPOOLED = "the unpooled formula is for reproducing a figure, and its power can be several points out"


def cautions(cells: WordCells, reader: PowerReader, n1: Term, n2: Term) -> Term:
    """Join the cautions that apply with semicolons."""
    plan: dict[str, Term] = dict(reader.cells)
    study = reader.study
    expected = (n * share for n, p in ((n1, plan["p1"]), (n2, plan["p2"])) for share in (p, 1 - p))
    fewest = cells.number("Smallest expected count", call("MIN", *expected))
    null_p1 = cells.number("P1 at the null value", study.by_measure(lambda one: one.p1_of(plan["null"], plan["p2"])))
    is_efficacy = study.by_measure(lambda one: bool(one.one_minus))
    efficacy = Aim(next(one for one in study.measures if one.one_minus), TWO_SIDED, plan["effect"], plan["null"])
    cases = [
        (call("AND", is_efficacy, call("NOT", plan["is_lower"])), notes.efficacy_shown_low(efficacy)),
        (
            call("AND", call("NOT", plan["has_two"]), call("NOT", rules.is_possible_null(null_p1))),
            notes.impossible_null(null_p1, reader.is_goal(NON_INFERIOR)),
        ),
        (call("NOT", plan["on_margin"].equals("")), f"{plan['on_margin']}"),
        (rules.is_small_count(fewest), f"{notes.small_count(fewest, 1)}; check it with the live power planner"),
        (plan["approximation"].equals(list(APPROXIMATIONS.values()).index(UNPOOLED) + 1), _UNPOOLED),
    ]
    each = "".join(cells.cell("Caution", either(condition, f"; {note}")) for condition, note in cases)
    return cells.number("Cautions", after_first("; ", f"{text(each)}"))
