"""Reading a power planner: its form as one plan, or its table's rows with the form's values in their blanks."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from ciprop.errors import InputError
from ciprop.files.headed_table import Line, Table, Unreadable, column_letters
from ciprop.intervals.limits import TWO_SIDED
from ciprop.study import unknowns
from ciprop.study.allocations import EQUAL, RATIO
from ciprop.study.labelled_values import DesignValues, applicable
from ciprop.study.power import POOLED
from ciprop.study.targets import TARGETS
from ciprop.typed.text import is_blank
from ciprop.wording.labels import TARGET, TARGET_TYPE

from ...read.book import Book, Settings
from ..forms.filled_form import FilledForm, read_form
from .goals import CELLS, COLUMNS, GIVES_WAY_TO, GOAL, SUPERIORITY

TITLE = "Sample size and power for two proportions"


class FromTheTable(dict[str, object]):
    """Stands for a row's other cells, of which it has none. It remembers what was typed, to write that back."""

    def __init__(self, form: Mapping[str, object], row: Mapping[str, object]) -> None:
        self.form, self.row = form, row


@dataclass(frozen=True, kw_only=True)
class _Rows(Table):
    form: FilledForm
    rows: Mapping[int, FilledForm]  # the cells that each has itself, by its line's number

    def merged(self, number: int) -> FilledForm:
        own, typed = self.rows[number], dict(self.form.typed)
        for weaker in own.typed.keys() & GIVES_WAY_TO:
            typed.pop(GIVES_WAY_TO[weaker], None)
        return self.form._replace(typed=typed | own.typed, places=self.form.places | own.places)

    def values(self, line: Line) -> tuple[dict[str, object], dict[str, object]]:
        settings = applicable(_settings_on(self.merged(line.number)))
        return settings, FromTheTable(self.form.typed, self.rows[line.number].typed)

    def place(self, line: Line, error: InputError) -> str:
        cell = self.merged(line.number).places.get(TARGET if error.setting in TARGETS else error.setting or "")
        return f"row {line.number}" + (f", {cell}" if cell else "")


def read_back(book: Book) -> Settings | None:
    form = read_form(book.home or "", book.top, CELLS)
    if not (book.stamp and {TARGET_TYPE, "approximation"} <= form.places.keys()):
        return None
    if not (rows := _rows_of(book)):
        return _settings_on(form)
    lines = [Line(number, []) for number in rows]
    # Every setting counts as the one column, whose blank heading keeps it from being taken for the user's own.
    table = _Rows(Line(0, [None]), {}, {}, lines, decimal_comma=False, ragged=True, form=form, rows=rows)
    for line in lines:
        # A bad row is reported when it is read.
        with suppress(InputError):
            table.columns.update(dict.fromkeys(table.values(line)[0], 0))
    return book.as_ours(table)


def _rows_of(book: Book) -> dict[int, FilledForm]:
    """Read the filled rows, whose columns are found by their names."""
    rows: dict[int, FilledForm] = {}
    named = {name: place for name in COLUMNS if (place := book.sheets.named(f"input_{name}"))}
    for title in {title for title, _, _ in named.values()}:
        for number, cells in book.top_of(title):
            for name, (sheet, first, column) in named.items():
                if sheet == title and number >= first and not all(map(is_blank, cells[column - 1 : column])):
                    row = rows.setdefault(number, FilledForm(None, {}, {}, {}))
                    row.typed[name], row.places[name] = (
                        cells[column - 1],
                        f"{title}!{column_letters(column - 1)}{number}",
                    )
    return rows


def _settings_on(form: FilledForm) -> dict[str, object]:
    """Give the settings that give the form's own answer. A power beside N1 is kept, as a grey cell of Design is."""
    settings = dict(form.typed)
    for name, value in settings.items():
        if isinstance(value, Unreadable):
            raise InputError(f"{form.places[name]}, {name}: {value.why}")
    key, value = GOAL.read(TARGET_TYPE, settings.pop(TARGET_TYPE, SUPERIORITY.option.key)), settings.pop(TARGET, None)
    if key != SUPERIORITY.option.key:
        if value is None:
            raise InputError(f"{form.places[TARGET]}: the goal {key} needs a value there.")
        settings[key] = value
    if "effect" in settings:
        settings.pop("p1", None)
    settings["alpha_sides"] = settings.pop("sides", TWO_SIDED)
    settings.setdefault("approximation", POOLED.key)
    if form.title not in (None, TITLE):
        settings["title"] = form.title
    if "n1" not in settings:
        return settings
    return DesignValues(settings, solve_for=unknowns.POWER.key, allocation=(RATIO if "r" in settings else EQUAL).key)
