"""Keeping what a user added to a workbook which is about to be written again, and saying what cannot be kept."""

import io
import re
import zipfile
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.packaging.relationship import get_dependents, get_rels_path

from ciprop.errors import InputError
from ciprop.files.workbook_cells import damage_explained
from ciprop.typed.text import shown

from .. import stamp
from ..kind import Kind, kind_of
from ..read.book import Book, Place
from ..read.design_sheet import design_places
from ..read.xlsx_cells import XlsxSheets
from ..sheets.live_source import SETTINGS_NAME
from ..xlsx.sheet_writer import Sheet
from .known_content import has_restyled_notes, unknown_in_workbook, unknown_on_our_sheet, unknown_on_users_sheet
from .lost_edits import comments_on, pictures_on, typed_notes_on
from .moved_cells import Layout, Moves, follow_on_sheet, named_cells
from .moved_columns import CannotFollow, OldSheet, contents_of
from .passthrough import WORKBOOK_LINKS, Extensions, Passthrough

_METADATA = "xl/metadata.xml"
_METADATA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml"
_METADATA_LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/sheetMetadata"
_ELSEWHERE = "Write to another file."
_MOST_LOSSES_NAMED = 50
# For a workbook whose list of sheets was deleted: any other may be the user's.
_ALWAYS_OURS = "Results, Summary, Plots, PlotData, About, Lists"
_FORMULA = re.compile(rb"<(?:(?:\w+:)?f|formula\d?)(?: [^>]*)?>([^<]+)")
_LINK = re.compile(r"\[\d+\]")


@dataclass
class UsersWork:
    """The old workbook without our sheets, and what openpyxl would drop from the others, by their titles."""

    book: Any
    names: list[str]  # the user's own defined names
    values: dict[str, dict[str, Any]]  # formulas' stored values, by cell, if they cannot go stale
    spilling: dict[str, dict[str, str]]  # the cm mark of each formula that may spill
    extensions: dict[str, Extensions]
    layout: Layout


@dataclass
class Kept:
    """What a workbook of ours hands on to the one that replaces it."""

    kind: Kind
    kinds: Sequence[Kind]  # that the new one may be of
    parts: Passthrough
    work: UsersWork | None = None  # None if the user has added no sheet, name, property or lock
    remarks: list[str] = field(default_factory=list)  # on what does not stay as it was

    def fit_to(self, book: Any, sheets: Sequence[Sheet]) -> None:
        """Point the user's formulas at our new `sheets`. Raises InputError for one that cannot be kept right."""
        users_names = self.work.names if self.work else []
        kind = kind_of({*(sheet.title for sheet in sheets), *book.defined_names}.difference(users_names), self.kinds)
        how = self.kind.how_to_get(kind) if kind != self.kind else ""
        if kind != self.kind:
            again = f" To make it {self.kind.noun} again, {how}." if how else ""
            self.remarks.insert(0, f"it was {self.kind.noun}, and is now {kind.noun}.{again}")
        if not self.work:
            return
        moves, owner = Moves(self.work.layout, book, sheets, is_another_kind=kind != self.kind), ""
        try:
            for name in users_names:
                owner, defined = f"your name {shown(name)}", book.defined_names[name]
                defined.attr_text = moves.in_formula(defined.attr_text)
            for title, extensions in self.work.extensions.items():
                owner = f"your sheet {shown(title)}"
                follow_on_sheet(book[title], moves.in_formula)
                extensions.follow(moves.in_formula)
        except CannotFollow as cause:
            advice = "Change that, or write to another file."
            if kind != self.kind:
                keep = f"To keep it as it is, {how}; or write to another file." if how else _ELSEWHERE
                advice = f"The file is {self.kind.noun}, and would become {kind.noun}. {keep}"
            raise InputError(f"nothing was written, because {owner} uses {cause}. {advice}") from None
        self.remarks += (
            f"check your formulas on the column {shown(before)} of {title}, which is now headed {shown(now)}."
            for title, change in moves.changes.items()
            for before, now in change.reworded.items()
        )


def kept_from(path: Path, needed: Sequence[str], is_input: bool, kinds: Sequence[Kind]) -> Kept | None:
    """Gather what the user has added to a file that is to be written over, or give None if it is not one of ours.

    `needed` are the sheets that are to be written. Raises InputError if it holds anything that is not known to be kept.
    """
    ours: set[str] = set()
    if path.exists() and zipfile.is_zipfile(path):
        with damage_explained():
            old = Book(sheets := XlsxSheets(path.read_bytes()))
            ours = _our_sheets(old, sheets).intersection(sheets.titles)
    if not ours:
        if is_input:
            raise InputError(f"it is the input, and not a workbook that ciprop wrote. {_ELSEWHERE}")
        return None
    theirs = [title for title in sheets.titles if title not in ours]
    with damage_explained():
        _check_nothing_is_lost(sheets, ours, needed, path)
        names = {name: str(one.attr_text) for name, one in sheets.values.defined_names.items()}
        kind = kind_of(ours.union(*(_names_of(one, names, ours) for one in kinds)), kinds)
        places = {name: named_cells(names[name]) for name in _names_of(kind, names, ours)}
        has_own_names = len(places) < len(names)
        # The stamp and the block of settings move as settings are added, which says nothing of the cells near them.
        places |= {name: [] for name in (stamp.FORMAT_NAME, SETTINGS_NAME) if name in places}
        # A setting is where it is read from, which a program that inserts rows may not have told its name.
        settings = {} if kind.is_standalone else design_places(old)
        places |= {stamp.NAME_PREFIX + name: [place] for name, place in settings.items()}
        kept = Kept(
            kind, kinds, Passthrough.found_in(sheets.package, {title: sheets.part_of(title) for title in theirs})
        )
        book: Any = sheets.values
        if theirs or has_own_names or len(book.custom_doc_props) or (book.security and book.security.lockStructure):
            kept.work = _users_work(sheets, ours, places, kept.parts)
        kept.remarks += (
            f"the notes on your sheet {shown(title)} keep their text, but not their size or colour."
            for title in theirs
            if has_restyled_notes(sheets.package, sheets.part_of(title))
        )
        inputs = {place for cells in places.values() for place in cells}
        inputs |= {place._replace(column=place.column - 1) for place in settings.values()}
        # A standalone file's working has no style, and no input.
        styled = ours & {place.sheet for place in inputs} & {*sheets.visible} if kind.is_standalone else set(ours)
        # All of a report's table of scenarios is read, and written back.
        if is_input and not (kind.is_standalone or settings):
            styled.discard(old.home)
        losses = _additions(sheets, ours, styled, inputs)
        kept.remarks += (
            f"not kept, as ciprop writes that sheet anew: {one}." for one in islice(losses, _MOST_LOSSES_NAMED)
        )
        if more := sum(1 for _ in losses):
            kept.remarks.append(f"not kept: {more:,} more notes on ciprop's sheets.")
    return kept


def _our_sheets(old: Book, sheets: XlsxSheets) -> set[str]:
    if old.home and (old.stamp or any(name.startswith(stamp.NAME_PREFIX) for name in sheets.values.defined_names)):
        ours = {old.home, *str(old.stamp.get(stamp.SHEETS_LABEL, _ALWAYS_OURS)).split(", ")}
        if stamp.SHEETS_LABEL not in old.stamp and str(old.stamp.get(stamp.FORMAT_LABEL, 1)) != "1":
            ours.add(stamp.OVERVIEW)
        return ours
    # A workbook of intervals has no stamp. Its user may have renamed or deleted one of its sheets.
    found = set(stamp.INTERVAL_SHEETS).intersection(sheets.titles)
    is_signed = stamp.INTERVALS in found and sheets.values.properties.creator == stamp.CREATOR
    return found if is_signed or len(found) > 1 else set()


def _check_nothing_is_lost(sheets: XlsxSheets, ours: set[str], needed: Sequence[str], path: Path) -> None:
    def losses() -> Iterator[tuple[str, str]]:
        worksheets = [sheet.title for sheet in sheets.values.worksheets]
        for title in sheets.titles:
            owner = f"{'the' if title in ours else 'your'} sheet {shown(title)}"
            find = unknown_on_our_sheet if title in ours else unknown_on_users_sheet
            yield owner, find(sheets.package, sheets.part_of(title)) if title in worksheets else "a chart"
        yield "the workbook", unknown_in_workbook(sheets.package)

    for title in sheets.titles:
        if title not in ours and title.casefold() in map(str.casefold, needed):
            raise InputError(
                f"your sheet {shown(title)} has a name that ciprop needs. Rename it, or write to another file."
            )
    for owner, lost in losses():
        if lost:
            free = next(other for n in count(2) if not (other := path.with_stem(f"{path.stem}-{n}")).exists())
            raise InputError(
                f"nothing was written, because {owner} has {lost} that would be lost. "
                f"Write to another file, such as {free.name}."
            )


def _additions(sheets: XlsxSheets, ours: set[str], styled: Container[str], inputs: set[Place]) -> Iterator[str]:
    """Describe what the user has put on our sheets. A cell of theirs shows only on those that we have `styled`."""
    for title in (sheet.title for sheet in sheets.values.worksheets if sheet.title in ours):
        yield from comments_on(sheets, title)
        yield from pictures_on(sheets, title)
        if title in styled:
            yield from typed_notes_on(sheets, title, inputs)


def _users_work(sheets: XlsxSheets, ours: set[str], places: dict[str, list[Place]], kept: Passthrough) -> UsersWork:
    book: Any = load_workbook(io.BytesIO(sheets.data), rich_text=True)
    layout = Layout(places, {title: OldSheet(contents_of(book[title]), _headings(sheets, title)) for title in ours})
    for title in ours:
        del book[title]
    for name in places:
        book.defined_names.pop(name, None)
    for sheet in book.worksheets:
        # Two selected sheets would be edited as one.
        sheet.sheet_view.tabSelected = False

    parts = {title: sheets.package.read(sheets.part_of(title)) for title in book.sheetnames}
    formulas = [text.decode() for xml in parts.values() for text in _FORMULA.findall(xml)]
    formulas += [str(name.attr_text) for scope in (book, *book.worksheets) for name in scope.defined_names.values()]
    if any(map(_LINK.search, formulas)):
        _mend_links(book, sheets.package)
    else:
        book._external_links = []
    # A stored value that may rest on one of our sheets is dropped, and worked out again on opening.
    rests_on_ours = any(
        name.casefold() in text.casefold() for text in formulas for name in (*ours, *places, "INDIRECT")
    )
    values = {title: {} if rests_on_ours else _stored_values(book[title], sheets.values[title]) for title in parts}
    has_metadata = _METADATA in sheets.package.namelist()
    marks = {title: _spill_marks(xml.decode()) if has_metadata else {} for title, xml in parts.items()}
    if any(marks.values()):
        kept.add(_METADATA, sheets.package.read(_METADATA), _METADATA_TYPE, _METADATA_LINK)
    extensions = {title: Extensions.found_in(xml.decode()) for title, xml in parts.items()}
    return UsersWork(book, list(book.defined_names), values, marks, extensions, layout)


def _headings(sheets: XlsxSheets, title: str) -> dict[int, str]:
    """Read a sheet's first row, without the errors that a live planner shows when it is saved with no add-in."""
    first_row = next(sheets.values[title].iter_rows(max_row=1), ())
    return {at: str(cell.value) for at, cell in enumerate(first_row, 1) if cell.value and cell.data_type != "e"}


def _names_of(kind: Kind, targets: Mapping[str, str], ours: set[str]) -> list[str]:
    """Pick the defined names that are ours, if the workbook is of this kind."""
    return [
        name
        for name, target in targets.items()
        if name.startswith((stamp.NAME_PREFIX, "ciprop_"))
        or (kind.owns(name) and target.partition("!")[0].strip("'") in ours)
    ]


def _mend_links(book: Any, package: zipfile.ZipFile) -> None:
    """Keep links to other workbooks working.

    Excel gives a link two relationships, and openpyxl keeps the first, whichever the link itself names.
    """
    targets = {link.id: link.Target for link in get_dependents(package, WORKBOOK_LINKS)}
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
