"""The cells that read a finished study's form, and check it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from ciprop.intervals.measures import BASE_MEASURES, Measure
from ciprop.study.observed_counts import EVENTS, GROUP
from ciprop.study.settings import DEFAULT_CONFIDENCE
from ciprop.study.study_types import STUDY_TYPES, TRIAL, StudyType
from ciprop.typed.choices import Option
from ciprop.typed.quantities import CONFIDENCE
from ciprop.wording.labels import counts_labels, quoted

from ...sheets.first_screen import FIRST_INPUT_ROW, VALUE
from ..engine.expression import Expr, Term, call, choose
from ..engine.grid import Grid
from ..forms.cell_reader import CellReader
from ..forms.typed_cells import as_typed

COUNTS, PREFIX = "Counts", "counts_"
ROWS = dict(zip(("x1", "n1", "x2", "n2", "confidence", "study_type", "measure"), count(FIRST_INPUT_ROW)))
KINDS = list(STUDY_TYPES.values())
MEASURE_OPTIONS = [*(Option(one.key, one.name, (one.label, *one.aliases)) for one in BASE_MEASURES)]
MEASURE_OPTIONS.append(Option("auto", "Automatic"))
# In a form, a fraction of an event is far more likely a percentage that was typed for a count.
_WHOLE_EVENTS = replace(EVENTS, whole=True, allowed="a whole number from 0 to the size of its group, not a percentage")


class CountsReader(CellReader):
    def __init__(self, values: Mapping[str, Any], lists: Grid) -> None:
        inputs = Grid("Inputs", f"The yellow cells of {COUNTS}.", 1)
        typed = {name: cell.column for name, cell in as_typed(inputs, values, ROWS, COUNTS).items()}
        checks = Grid("Checks", "The inputs one by one, and the first thing that is wrong with them.", 1)
        super().__init__(checks, lists, typed, lambda name, _: f"{quoted(self.labels[name])} in {VALUE}{ROWS[name]}")
        self.grids = [inputs, checks]

        self.labels = counts_labels(TRIAL)
        self._kind = call("MAX", self.choice("study_type", [kind.option for kind in KINDS], 1), 1)
        self.label_cells = {
            name: checks.add(f"Label of {name}", choose(self._kind, [counts_labels(kind)[name] for kind in KINDS]))
            for name in self.labels
        }
        self.labels = {name: f"{cell}" for name, cell in self.label_cells.items()}
        self._read_counts()
        self.number("confidence", [CONFIDENCE], default=DEFAULT_CONFIDENCE)
        self._read_measure()
        self.problem = self.first_problem()
        self.ready = checks.add("Ready", self.problem.equals(""))

    def by_kind(self, content: Callable[[StudyType], Term]) -> Term:
        return choose(self._kind, [content(kind) for kind in KINDS])

    def can_estimate(self, measure: Measure) -> Term:
        return self.by_kind(lambda kind: kind.can_estimate(measure))

    def is_asked_for(self, measure: Measure) -> Expr:
        return self.cells["measure"].equals(BASE_MEASURES.index(measure) + 1)

    def _read_counts(self) -> None:
        for x, n in (("x1", "n1"), ("x2", "n2")):
            events, size = self.number(x, [_WHOLE_EVENTS]), self.number(n, [GROUP])
            self.check(
                f"{x} and {n}",
                (call("NOT", self.has(x)), f"{self.place(x)} is required. For none, type 0."),
                (call("NOT", self.has(n)), f"{self.place(n)} is required."),
                (events > size, f"{self.place(x)} is more than {self.place(n)}, which is the size of the whole group."),
            )

    def _read_measure(self) -> None:
        self.choice("measure", MEASURE_OPTIONS, len(MEASURE_OPTIONS))
        is_unfit = (self.is_asked_for(one) & call("NOT", self.can_estimate(one)) for one in BASE_MEASURES)
        unfit = f"{self.place('measure')} must be the odds ratio in a case-control study."
        self.check("The measure fits the study", (call("OR", *is_unfit), unfit))
