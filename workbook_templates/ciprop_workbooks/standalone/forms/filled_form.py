"""Reading what was typed in a saved form."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

from ciprop.files.headed_table import Line, column_letters
from ciprop.intervals.measures import MEASURES
from ciprop.typed.text import is_blank
from ciprop.wording.labels import default_title

# A hidden column of the form. If the form was written as a copy of a row, this holds each value as it was then.
AS_WRITTEN = "M"
_AS_WRITTEN_FROM_KEY = column_index_from_string(AS_WRITTEN) - column_index_from_string("B")


class FilledForm(NamedTuple):
    title: object
    typed: dict[str, object]
    as_written: dict[str, object]
    places: dict[str, str]


def read_form(title: str, lines: Iterable[Line], names: Collection[str]) -> FilledForm:
    """Read a form, in which each value stands to the right of its hidden key."""
    form = FilledForm(None, {}, {}, {})
    for number, cells in lines:
        if number == 1 and cells and cells[0] not in list(map(default_title, MEASURES.values())):
            form = form._replace(title=cells[0])
        if (at := next((at for at, cell in enumerate(cells) if at and cell in names), None)) is None:
            continue
        name, from_key = str(cells[at]), dict(enumerate(cells[at:]))
        form.places[name] = f"{title}!{column_letters(at + 1)}{number}"
        for values, value in ((form.typed, from_key.get(1)), (form.as_written, from_key.get(_AS_WRITTEN_FROM_KEY))):
            if not is_blank(value):
                values[name] = value
    return form
