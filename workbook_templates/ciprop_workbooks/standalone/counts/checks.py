"""The cells that read a finished study's form, and check it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from ciprop.intervals.measures import EFFICACY, MEASURES, ODDS_EFFICACY, ODDS_RATIO, RATIO, Measure
from ciprop.study.observed_counts import EVENTS, GROUP
from ciprop.study.settings import DEFAULT_CONFIDENCE
from ciprop.study.study_types import STUDY_TYPES, TRIAL, StudyType
from ciprop.study.targets import LIMIT
from ciprop.typed.choices import Option
from ciprop.typed.quantities import CONFIDENCE
from ciprop.wording.labels import counts_labels, quoted

from ...sheets.first_screen import FIRST_INPUT_ROW, VALUE
from ..engine.expression import Term, call, choose, when
from ..engine.grid import Grid
from ..forms.cell_reader import CellReader
from ..forms.typed_cells import as_typed

COUNTS, PREFIX = "Counts", "counts_"
ROWS = dict(zip(("x1", "n1", "x2", "n2", "confidence", "study_type", "measure", "null"), count(FIRST_INPUT_ROW)))
KINDS = list(STUDY_TYPES.values())
MEASURE_OPTIONS = [*(Option(one.key, one.name, (one.label, *one.aliases)) for one in MEASURES.values())]
MEASURE_OPTIONS.append(Option("auto", "Automatic"))
# A cell holds a measure as its place here, from 1. In a case-control study, efficacy is 1 minus the odds ratio.
REPORTED = (*MEASURES.values(), ODDS_EFFICACY)
# In a form, a fraction of an event is far more likely a percentage that was typed for a count.
_WHOLE_EVENTS = replace(EVENTS, whole=True, allowed="a whole number from 0 to the size of its group, not a percentage")


def number_of(measure: Measure) -> int:
    return REPORTED.index(measure) + 1


def by_measure(number: Term, content: Callable[[Measure], Term]) -> Term:
    return choose(number, list(map(content, REPORTED)))


def read_counts(reader: CellReader, only_if: Term = True) -> None:
    for x, n in (("x1", "n1"), ("x2", "n2")):
        events, size = reader.number(x, [_WHOLE_EVENTS], only_if=only_if), reader.number(n, [GROUP], only_if=only_if)
        reader.check(
            f"{x} and {n}",
            (call("NOT", reader.has(x)), f"{reader.place(x)} is required. For none, type 0."),
            (call("NOT", reader.has(n)), f"{reader.place(n)} is required."),
            (events > size, f"{reader.place(x)} is more than {reader.place(n)}, which is the size of the whole group."),
            only_if=only_if,
        )


class CountsReader(CellReader):
    """Reads the form. Its settings come first, since the table of outcomes shares them and needs nothing else."""

    def __init__(self, values: Mapping[str, Any], lists: Grid) -> None:
        inputs = Grid("Inputs", f"The yellow cells of {COUNTS}.", 1)
        self.typed = {name: cell.column for name, cell in as_typed(inputs, values, ROWS, COUNTS).items()}
        checks = Grid("Checks", "The inputs one by one, and the first thing that is wrong with them.", 1)
        super().__init__(
            checks, lists, self.typed, lambda name, _: f"{quoted(self.labels[name])} in {VALUE}{ROWS[name]}"
        )
        self.grids = [inputs, checks]

        self.labels = counts_labels(TRIAL)
        self._kind = call("MAX", self.choice("study_type", [kind.option for kind in KINDS], 1), 1)
        self.label_cells = {
            name: checks.add(
                f"Label of {name}", choose(self._kind, [counts_labels(kind)[name] for kind in KINDS])
            ).column
            for name in self.labels
        }
        self.labels = {name: f"{column.first}" for name, column in self.label_cells.items()}
        self.number("confidence", [CONFIDENCE], default=DEFAULT_CONFIDENCE)
        self._read_measure()
        self.problem_in_settings = self.first_problem()
        read_counts(self)
        self._read_null()
        self.problem = self.first_problem()
        self.ready = checks.add("Ready", self.problem.equals(""))

    def by_kind(self, content: Callable[[StudyType], Term]) -> Term:
        return choose(self._kind, [content(kind) for kind in KINDS])

    def can_estimate(self, measure: Measure) -> Term:
        return self.by_kind(lambda kind: kind.can_estimate(measure))

    def _read_measure(self) -> None:
        option = self.choice("measure", MEASURE_OPTIONS, len(MEASURE_OPTIONS))
        self.is_automatic = self.checks.add("The measure is automatic", option.equals(len(MEASURE_OPTIONS)))
        number = when(
            (self.is_automatic, call("IF", self.can_estimate(RATIO), number_of(RATIO), number_of(ODDS_RATIO))),
            (option.equals(number_of(EFFICACY)), self.by_kind(lambda kind: number_of(kind.measure(EFFICACY)))),
            otherwise=call("MAX", option, 1),
        )
        self.measure = self.checks.add("The measure's number", number)
        unfit = f"{self.place('measure')} must be the odds ratio or vaccine efficacy in a case-control study."
        self.check("The measure fits the study", (call("NOT", by_measure(self.measure, self.can_estimate)), unfit))

    def _read_null(self) -> None:
        # 0 can only be no effect, whichever measure is meant.
        is_given = self.has("null") & call("NOT", self.is_automatic & self.raw["null"].equals(0))
        no_scale = f"To test a value, pick its measure in {self.place('measure')}."
        self.check("The value has a measure", (is_given & self.is_automatic, no_scale))
        ranges = [LIMIT.setting.quantity(measure) for measure in REPORTED]
        null = self.number("null", ranges, which=self.measure, only_if=is_given)
        is_an_effect = call("NOT", null.equals(by_measure(self.measure, lambda measure: measure.no_effect)))
        self.has_margin = self.checks.add("It tests a margin", is_given & is_an_effect)
