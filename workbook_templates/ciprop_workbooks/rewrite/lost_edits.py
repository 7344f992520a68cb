"""Finding what a user has added to our own sheets, which goes when they are written again."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from defusedxml.ElementTree import fromstring
from openpyxl.utils.cell import coordinate_to_tuple

from ciprop.typed.text import is_blank, one_line

from ..read.book import Place
from ..read.xlsx_cells import XlsxSheets
from ..xlsx.styles import STYLES
from .passthrough import COMMENTS, THREADS, links_of

_LONGEST_QUOTED = 300


def _alignment_key(alignment: Any) -> tuple[str | None, str, bool]:
    return alignment.horizontal, alignment.vertical or "bottom", bool(alignment.indent)


# Every cell that we fill is aligned, and a spreadsheet keeps that when it numbers the styles anew.
_OUR_ALIGNMENTS = {_alignment_key(style["alignment"]) for style in STYLES.values()}
_OUR_ALIGNMENTS.add(("right", "top", False))  # a hint in format 3


def _quoted(text: object) -> str:
    return f"'{one_line(' '.join(str(text).split()), _LONGEST_QUOTED)}'"


def comments_on(sheets: XlsxSheets, title: str) -> Iterator[str]:
    texts: dict[str, list[str]] = {}
    # A thread comes second, to replace the plain comment that stands in for it.
    for kind, tag in ((COMMENTS, "comment"), (THREADS, THREADS)):
        found: dict[str, list[str]] = {}
        for link in links_of(sheets.package, sheets.part_of(title), kind):
            for comment in fromstring(sheets.package.read(link.target)).iterfind(f".//{{*}}{tag}"):
                found.setdefault(comment.get("ref"), []).append("".join(comment.itertext()))
        texts |= found
    return (f"the comment on {title}!{cell}, {_quoted(' / '.join(said))}" for cell, said in texts.items())


def pictures_on(sheets: XlsxSheets, title: str) -> Iterator[str]:
    """Describe each picture and text box. We draw only charts, so these are the user's."""
    for link in links_of(sheets.package, sheets.part_of(title), "drawing"):
        drawing = fromstring(sheets.package.read(link.target))
        yield from (f"a picture on {title}" for _ in drawing.iterfind(".//{*}pic"))
        for shape in drawing.iterfind(".//{*}sp"):
            text = " ".join(run.text or "" for run in shape.iterfind(".//{*}t"))
            yield f"a text box on {title}, {_quoted(text)}" if text else f"a shape on {title}"


def _hidden_columns(xml: str) -> set[int]:
    spans = (dict(re.findall(r'(\w+)="(\w+)"', span)) for span in re.findall(r"<col [^>]*>", xml))
    hidden = (span for span in spans if span.get("hidden") in ("1", "true"))
    return {column for span in hidden for column in range(int(span["min"]), int(span["max"]) + 1)}


def typed_notes_on(sheets: XlsxSheets, title: str, inputs: Collection[Place]) -> Iterator[str]:
    """Quote the filled cells that are in none of our styles. Our `inputs` and hidden columns may have no style."""
    book: Any = sheets.values
    alignments = (_alignment_key(book._alignments[style.alignmentId]) for style in book._cell_styles)
    ours = "|".join(str(at) for at, alignment in enumerate(alignments) if alignment in _OUR_ALIGNMENTS)
    # A report may have a million cells, so they are not all read.
    foreign = rf'<c (?![^>]*\bs="(?:{ours})")[^>]*?\br="([A-Z]+\d+)"[^>]*(?<!/)>(?!</c>)'
    xml = sheets.package.read(sheets.part_of(title)).decode()
    hidden = _hidden_columns(xml)
    places = {}
    for address in re.findall(foreign, xml):
        row, column = coordinate_to_tuple(address)
        if column not in hidden and Place(title, column, row) not in inputs:
            places[row, column] = address
    if not places:
        return
    sheet: Any = sheets.formulas[title]
    sheet.reset_dimensions()
    for row, values in enumerate(sheet.iter_rows(max_row=max(places)[0], values_only=True), 1):
        for column, value in enumerate(values, 1):
            if (row, column) in places and not is_blank(value):
                yield f"the note in {title}!{places[row, column]}, {_quoted(getattr(value, 'text', value))}"
