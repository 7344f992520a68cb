"""Keeping the sheets that a user added to a workbook which is about to be written again."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from openpyxl import load_workbook
from openpyxl.packaging.relationship import get_dependents, get_rels_path

from ciprop import InputError
from ciprop.files.workbook_cells import damage_explained
from ciprop.typed.text import shown

from . import stamp
from .live_source import SETTINGS_NAME
from .moved_cells import Place, named_cells
from .reading import Book
from .standalone.inputs import INPUTS
from .xlsx_cells import XlsxSheets

METADATA = "xl/metadata.xml"
_ELSEWHERE = "Write to another file."
# What a sheet may link to and still come through openpyxl unharmed.
_SURVIVES = {b"hyperlink", b"comments", b"vmlDrawing", b"table", b"printerSettings"}
# For a workbook whose list of sheets was deleted: any other may be the user's.
_ALWAYS_OURS = "Results, Summary, Plots, PlotData, About, Lists"
_FIRST_SCREEN_NAMES = (
    *("answer_n1", "answer_n2", "answer_message", "answer_statement"),
    *(stamp.FORM_PREFIX + name for name in INPUTS),
)
_FORMULA = re.compile(rb"<(?:f|formula\d?)(?: [^>]*)?>([^<]+)")
_LINK = re.compile(r"\[\d+\]")


@dataclass
class Kept:
    """The old workbook without our sheets, and what openpyxl would drop from the others."""

    book: Any
    values: dict[str, dict[str, Any]]  # formulas' stored values, by sheet and cell, if they cannot go stale
    spilling: dict[str, dict[str, str]]  # the cm mark of each formula that may spill
    metadata: bytes | None  # the part that those marks point into
    names: list[str]  # the user's own defined names
    places: dict[str, list[Place]]  # the cells that our names had


def users_sheets(path: Path, needed: Sequence[str], is_input: bool) -> Kept | None:
    """None if nothing in the file is the user's. Raises InputError where writing `needed` would lose something."""
    ours = None
    if path.exists() and zipfile.is_zipfile(path):
        with damage_explained():
            old = Book(sheets := XlsxSheets(path.read_bytes()))
            if old.home and (
                old.stamp or any(name.startswith(stamp.NAME_PREFIX) for name in sheets.values.defined_names)
            ):
                ours = {old.home, *str(old.stamp.get(stamp.SHEETS_LABEL, _ALWAYS_OURS)).split(", ")}
                if stamp.SHEETS_LABEL not in old.stamp and str(old.stamp.get(stamp.FORMAT_LABEL, 1)) != "1":
                    ours.add(stamp.OVERVIEW)
    if ours is None:
        if is_input:
            raise InputError(f"it is the input, and not a workbook that ciprop wrote. {_ELSEWHERE}")
        return None
    theirs = [title for title in sheets.titles if title not in ours]
    for title in theirs:
        if title.casefold() in map(str.casefold, needed):
            raise InputError(
                f"your sheet {shown(title)} has a name that ciprop needs. Rename it, or write to another file."
            )
        if lost := _would_lose(sheets, title):
            raise InputError(f"your sheet {shown(title)} has {lost} that would be lost. {_ELSEWHERE}")
    with damage_explained():
        return _without(ours, old, sheets, theirs) if theirs else None


def _would_lose(sheets: XlsxSheets, title: str) -> str:
    if title not in (sheet.title for sheet in sheets.values.worksheets):
        return "a chart"
    part, package = PurePosixPath(sheets.part_of(title)), sheets.package
    links = f"{part.parent}/_rels/{part.name}.rels"
    kinds = re.findall(rb'Type="[^"]*/(\w+)"', package.read(links)) if links in package.namelist() else []
    if not set(kinds) <= _SURVIVES:
        return "charts, pictures or other objects"
    if re.search(rb'<c [^>]*\bvm="', xml := package.read(str(part))):
        return "pictures, linked data or a #SPILL! error in its cells"
    return "sparklines, or newer kinds of validation or conditional format," if b"<extLst" in xml else ""


def _without(ours: set[str], old: Book, sheets: XlsxSheets, theirs: Sequence[str]) -> Kept:
    book: Any = load_workbook(io.BytesIO(sheets.data), rich_text=True)
    for title in ours.intersection(book.sheetnames):
        del book[title]
    our_names = [name for name, target in book.defined_names.items() if _is_our_name(name, target.attr_text, ours)]
    places = {name: named_cells(book.defined_names.pop(name).attr_text) for name in our_names}
    # The stamp and the block of settings move as settings are added, which says nothing of the cells near them.
    places = {name: cells for name, cells in places.items() if name not in (stamp.FORMAT_NAME, SETTINGS_NAME)}
    # A setting is where it is read from, which a program that inserts rows may not have told its name.
    places |= {stamp.NAME_PREFIX + name: [place] for name, place in old.design_places().items()}
    for sheet in book.worksheets:
        # Two selected sheets would be edited as one.
        sheet.sheet_view.tabSelected = False

    parts = {title: sheets.package.read(sheets.part_of(title)) for title in theirs}
    formulas = [text.decode() for xml in parts.values() for text in _FORMULA.findall(xml)]
    formulas += [str(name.attr_text) for scope in (book, *book.worksheets) for name in scope.defined_names.values()]
    if any(map(_LINK.search, formulas)):
        _mend_links(book, sheets.package)
    else:
        book._external_links = []
    # A stored value that may rest on one of our sheets is dropped, and worked out again on opening.
    rests_on_ours = any(
        name.casefold() in text.casefold() for text in formulas for name in (*ours, *our_names, "INDIRECT")
    )
    values = {title: {} if rests_on_ours else _stored_values(book[title], sheets.values[title]) for title in theirs}
    metadata = sheets.package.read(METADATA) if METADATA in sheets.package.namelist() else None
    marks = {title: _spill_marks(xml.decode()) if metadata else {} for title, xml in parts.items()}
    return Kept(book, values, marks, metadata if any(marks.values()) else None, list(book.defined_names), places)


def _is_our_name(name: str, target: str, ours: set[str]) -> bool:
    on_our_sheet = str(target).partition("!")[0].strip("'") in ours
    is_planners = name.startswith(stamp.PLANNER_PREFIXES) or name in _FIRST_SCREEN_NAMES
    return name.startswith((stamp.NAME_PREFIX, "ciprop_")) or (on_our_sheet and is_planners)


def _mend_links(book: Any, package: zipfile.ZipFile) -> None:
    """Excel gives a link two relationships, and openpyxl keeps the first, whichever the link itself names."""
    targets = {link.id: link.Target for link in get_dependents(package, "xl/_rels/workbook.xml.rels")}
    order = re.findall(rb'<externalReference [^>]*?:id="([^"]+)"', package.read("xl/workbook.xml"))
    for link, key in zip(book._external_links, order):
        for relationship in get_dependents(package, get_rels_path(targets[key.decode()])):
            if link.externalBook and relationship.id == link.externalBook.id:
                link.file_link = relationship
        if link.externalBook:
            link.externalBook.id = link.file_link.Id = "rId1"


def _stored_values(sheet: Any, stored: Any) -> dict[str, Any]:
    formulas = {cell.coordinate for row in sheet.iter_rows() for cell in row if cell.data_type == "f"}
    cells = (cell for row in stored.iter_rows() for cell in row if cell.data_type != "e")
    return {
        cell.coordinate: cell.value
        for cell in cells
        if isinstance(cell.value, str | int | float) and cell.coordinate in formulas
    }


def _spill_marks(xml: str) -> dict[str, str]:
    cells = re.findall(r'<c [^>]*\bcm="[^>]*>', xml)
    return {re.findall(r'\br="(\w+)"', cell)[0]: re.findall(r'\bcm="(\d+)"', cell)[0] for cell in cells}
