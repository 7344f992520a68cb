"""The measure and study type that a form's dropdowns choose, and the words that follow them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ciprop.intervals.measures import Measure
from ciprop.study.study_types import StudyType
from ciprop.typed.choices import Option
from ciprop.wording.labels import FOLLOWING, planner_labels, quoted
from ciprop.wording.vocabulary import VOCABULARIES, Vocabulary

from ....sheets.first_screen import VALUE
from ....xlsx.sheet_writer import Formula
from ...engine.expression import Expr, Term, call, choose, text
from ...engine.grid import Column, Grid
from ..cell_reader import CellReader

STUDY_SHEET = "FormStudy"
# A measure as a type of study has it: efficacy is another measure in a case-control study than in a trial.
Variant = tuple[Measure, StudyType]


class _Template:
    """Stands for a vocabulary's template, and fills in that of the type of study that is chosen."""

    def __init__(self, kind: Expr, templates: Sequence[str]) -> None:
        self.kind, self.templates = kind, templates

    def format(self, *figures: str) -> str:
        return f"{choose(self.kind, [text(template.format(*figures)) for template in self.templates])}"


class ChosenStudy:
    """The cells that read a form's measure and type of study, and give the labels and words that suit them.

    The first of the `variants` is the default, and also gives the labels while a choice is wrong.
    """

    def __init__(
        self,
        variants: Sequence[Variant],
        typed: Mapping[str, Column],
        rows: Mapping[str, int],
        lists: Grid,
        own_labels: Mapping[str, str] | None = None,
    ) -> None:
        self.variants, self.rows = variants, rows
        self.measures = list(dict.fromkeys(measure for measure, _ in variants))
        self.kinds = list(dict.fromkeys(kind for _, kind in variants))
        self.labels = planner_labels(*variants[0]) | dict(own_labels or {})
        self.grid = Grid(STUDY_SHEET, "The measure and the type of study, and the labels that follow them.", 1)
        self._number, self.problem = self._read(typed, lists)
        self.grid.section = "What follows from them"
        self.measure = self._add("Measure number", lambda measure, _: self.measures.index(measure) + 1).first
        self.kind = self._add("Study type number", lambda _, kind: self.kinds.index(kind) + 1).first
        self._label_columns = {
            name: self._add(f"Label of {name}", lambda measure, kind, name=name: planner_labels(measure, kind)[name])  # type: ignore[misc]
            for name in FOLLOWING
        }
        self.labels |= {name: f"{column.first}" for name, column in self._label_columns.items()}
        self.words = self._vocabulary()
        self.grid.calculate()

    def place(self, name: str, _scenario: Expr | None = None) -> str:
        """How a message names a cell of the form."""
        return f"{quoted(self.labels[name])} in {VALUE}{self.rows[name]}"

    def label(self, name: str) -> Formula | str:
        column = self._label_columns.get(name)
        return Formula(f"={column.address_of(0)}", column.values[0]) if column else self.labels[name]

    def by_measure(self, content: Callable[[Measure], Term]) -> Term:
        return choose(self.measure, [content(measure) for measure in self.measures])

    def _read(self, typed: Mapping[str, Column], lists: Grid) -> tuple[Expr, Expr]:
        """The variant's number, and what is wrong with the choice."""
        chosen = {name: typed[name] for name in ("measure", "study_type") if name in typed}
        reader = CellReader(self.grid, lists, chosen, self.place)
        options = list({one.key: Option(one.key, one.label, one.aliases) for one in self.measures}.values())
        keys = [option.key for option in options]
        measure = reader.choice("measure", options, 0) if "measure" in chosen else 1
        kind = reader.choice("study_type", [kind.option for kind in self.kinds], 1)
        codes = lists.given(
            "Variant", (10 * (keys.index(one.key) + 1) + self.kinds.index(its) + 1 for one, its in self.variants)
        )
        found = self.grid.add("Variant number", call("IFERROR", call("MATCH", 10 * measure + kind, codes.whole, 0), 0))
        if "measure" in chosen:
            unfit = f"{self.place('measure')} must be the odds ratio or vaccine efficacy in a case-control study."
            reader.check("They do not fit", (found.equals(0), unfit))
        return call("MAX", found, 1), reader.first_problem().column.first

    def _add(self, label: str, content: Callable[[Measure, StudyType], Term]) -> Column:
        return self.grid.add(label, choose(self._number, [content(*variant) for variant in self.variants])).column

    def _vocabulary(self) -> Vocabulary:
        def follows(name: str, values: Sequence[Any]) -> Any:
            if isinstance(values[0], tuple):
                return tuple(follows(name, each) for each in zip(*values))
            if "{" in str(values[0]):
                return _Template(self.kind, values)
            cell = self._add(name, lambda _, kind: values[self.kinds.index(kind)]).first
            return f"{cell}" if isinstance(values[0], str) else cell

        return Vocabulary(*map(follows, Vocabulary._fields, zip(*(VOCABULARIES[kind] for kind in self.kinds))))
