"""A standalone planner's form and rows, as a table of scenarios."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ciprop.errors import InputError
from ciprop.files.headed_table import HEADER_WITHIN, Line, Table, Unreadable, read_table
from ciprop.files.scenario_table import SCENARIOS
from ciprop.study.settings import BY_NAME, find_setting
from ciprop.study.targets import TARGETS, WIDTH
from ciprop.typed.choices import Choice
from ciprop.typed.text import is_blank, shown
from ciprop.wording.labels import TARGET, TARGET_TYPE

from ... import stamp
from ...read.book import Book
from ..forms.filled_form import FilledForm, read_form
from .inputs import INPUTS, LABELS, NO_TARGET

# Over the first column of results in format 2, and in the hidden heading of each since.
RESULTS_LABEL = "Results"
# Said once, below the table. Since format 3 the title is on the form instead.
SHARED = tuple(BY_NAME[name].label for name in ("measure", "study_type", "title"))
STATEMENT_LABEL = "Sentence for scenario"
# The form's line in the table that is read. No row of a sheet has this number.
_FORM_LINE = 0


class OnTheForm(dict[str, object]):
    """A row's other cells, marked to say that the form holds this row's plan."""

    in_the_table_too = False
    target: Mapping[str, object] = {}  # the form's two cells for it, which a plan with given sizes may not use


@dataclass(frozen=True, kw_only=True)
class _FormAndRows(Table):
    form: FilledForm
    form_line: int | None  # the number of the line that holds the form's plan

    def values(self, line: Line) -> tuple[dict[str, object], dict[str, object]]:
        given, carried = super().values(line)
        if line.number == self.form_line:
            carried = mark = OnTheForm(carried)
            mark.in_the_table_too = line.number != _FORM_LINE
            mark.target = {name: value for name, value in self.form.typed.items() if name in (TARGET_TYPE, TARGET)}
        return given, carried

    def place(self, line: Line, error: InputError) -> str:
        if line.number != _FORM_LINE:
            return super().place(line, error)
        return self.form.places.get(TARGET if error.setting in TARGETS else error.setting or "", "the form")


def read_back(book: Book) -> Table | None:
    heading_rows = (line.cells for line in book.top[:HEADER_WITHIN])
    if not (book.stamp and any(LABELS[TARGET_TYPE] in cells and LABELS[TARGET] in cells for cells in heading_rows)):
        return None
    return book.as_ours(_table(book.top, _form(book)))


def _form(book: Book) -> FilledForm | None:
    named = book.sheets.named(stamp.FORM_PREFIX + "p2")
    if book.format < stamp.FIRST_WITH_A_FORM and (stamp.FORMAT_LABEL in book.stamp or not named):
        return None
    title = named[0] if named else stamp.PLANNER
    return read_form(title, book.top_of(title), (*INPUTS, "study_type"))


def _table(lines: Sequence[Line], form: FilledForm | None) -> Table:
    """Make one table of the rows and the form.

    The form's plan comes first, unless it is one of the rows, or is still the copy of a row that it was written as.
    """
    header, labels = _headings(lines, has_hidden_row=form is not None)
    stop = next((index for index, line in enumerate(lines) if STATEMENT_LABEL in line.cells), len(lines))
    pairs = (pair for line in lines[stop:] for pair in pairwise(cell for cell in line.cells if cell is not None))
    shared = {str(label): value for label, value in pairs if label in SHARED}
    rows = {
        number: [cell if label else None for label, cell in zip(labels, [*cells, *[None] * len(labels)])]
        for number, cells in lines[lines.index(header) + 1 : stop]
    }
    rows = {number: cells for number, cells in rows.items() if not all(map(is_blank, cells))}
    if form is None:
        return read_table(_as_settings(header.number, labels, rows, shared), SCENARIOS, False, ragged=True)

    if not is_blank(form.title):
        shared[BY_NAME["title"].label] = form.title
    # Since format 4 the study type is on the form too, and holds for every row.
    form.as_written.pop("study_type", None)
    if study_type := form.typed.pop("study_type", None):
        shared[BY_NAME["study_type"].label] = study_type
    form_line = next((number for number, cells in rows.items() if _filled(labels, cells) == form.typed), None)
    if form_line is None and form.typed and (form.typed != form.as_written or not rows):
        by_label = {LABELS[name]: value for name, value in form.typed.items()}
        # A column that was deleted from the table must not take the form's value with it.
        labels += [label for label in by_label if label not in labels]
        rows = {_FORM_LINE: [by_label.get(label or "") for label in labels]} | rows
        form_line = _FORM_LINE
    table = read_table(_as_settings(header.number, labels, rows, shared), SCENARIOS, False, ragged=True)
    return _FormAndRows(**vars(table), form=form, form_line=form_line)


def _headings(lines: Sequence[Line], has_hidden_row: bool) -> tuple[Line, list[str | None]]:
    """The last line of the header, and each column's label: None over the row numbers and the results."""
    at = next(at for at, line in enumerate(lines) if LABELS[TARGET_TYPE] in line.cells)
    header = lines[at]
    if has_hidden_row:
        # A column that a user has added has only the heading that shows.
        keys, header = header.cells, lines[at + 1]
        cells = [key or seen for key, seen in zip([*keys, *[None] * len(header.cells)], header.cells)]
    else:
        end = next((line.cells.index(RESULTS_LABEL) for line in lines[:at] if RESULTS_LABEL in line.cells), None)
        cells = header.cells[:end]
    return header, [None, *(None if is_blank(cell) or cell == RESULTS_LABEL else str(cell) for cell in cells[1:])]


def _filled(labels: Sequence[str | None], cells: Sequence[object]) -> dict[str, object]:
    by_label = dict(zip(labels, cells))
    return {name: value for name, label in LABELS.items() if not is_blank(value := by_label.get(label))}


def _as_settings(
    header_row: int, labels: Sequence[str | None], rows: Mapping[int, list[object]], shared: Mapping[str, object]
) -> Iterator[Line]:
    """Give each target a column of its own. The other columns stay, so that a message names the right one."""
    header = [None if label in (LABELS[TARGET_TYPE], LABELS[TARGET]) else label for label in labels]
    yield Line(header_row, [*header, *shared, *TARGETS])
    for number, cells in rows.items():
        typed = _filled(labels, cells)
        kind = typed.get(TARGET_TYPE)
        setting = WIDTH.setting if kind is None else find_setting(str(kind))
        targets: dict[str, object] = dict.fromkeys(TARGETS)
        if setting and setting.name in TARGETS:
            targets[setting.name] = typed.get(TARGET)
        elif not Choice(NO_TARGET).key_of(kind):
            targets[WIDTH.name] = Unreadable(f"the target type {shown(kind)} is not known.")
        own = [cell if label else None for label, cell in zip(header, [*cells, *[None] * len(header)])]
        yield Line(number, [*own, *shared.values(), *targets.values()])
