"""Keeping the sheets that a user added to a workbook which is about to be written again."""

import io
import re
import zipfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from openpyxl import Workbook, load_workbook

from ciprop import InputError
from ciprop.settings.text import shown

from . import stamp
from .reading import Book, damage_explained

_ELSEWHERE = "Write to another file."
# What a sheet may link to and still come through openpyxl unharmed.
_SURVIVES = {b"hyperlink", b"comments", b"vmlDrawing", b"table", b"printerSettings"}
# For a workbook whose list of sheets was deleted: any other may be the user's.
_ALWAYS_OURS = "Results, Summary, Plots, PlotData, About, Lists"


def users_sheets(path: Path, needed: Sequence[str], is_input: bool) -> Workbook | None:
    """The old workbook without our sheets, or None if nothing in it is the user's.

    Raises InputError where writing `needed` sheets over it would lose something.
    """
    ours = None
    if path.exists() and zipfile.is_zipfile(path):
        data = path.read_bytes()
        with damage_explained():
            old = Book(data)
            if old.home and (old.stamp or any(name.startswith(stamp.NAME_PREFIX) for name in old.values.defined_names)):
                ours = {old.home, *str(old.stamp.get(stamp.SHEETS_LABEL, _ALWAYS_OURS)).split(", ")}
    if ours is None:
        if is_input:
            raise InputError(f"it is the input, and not a workbook that ciprop wrote. {_ELSEWHERE}")
        return None
    theirs = [title for title in old.values.sheetnames if title not in ours]
    if not theirs:
        return None
    for title in theirs:
        if title.casefold() in map(str.casefold, needed):
            raise InputError(
                f"your sheet {shown(title)} has a name that ciprop needs. Rename it, or write to another file."
            )
        if not _survives(old, title):
            raise InputError(
                f"your sheet {shown(title)} has charts, pictures or other parts that would be lost. {_ELSEWHERE}"
            )
    with damage_explained():
        book = load_workbook(io.BytesIO(data), rich_text=True)
    for title in ours.intersection(book.sheetnames):
        del book[title]
    for name in [name for name in book.defined_names if name.startswith((stamp.NAME_PREFIX, "ciprop_"))]:
        del book.defined_names[name]
    for sheet in book.worksheets:
        # Two selected sheets would be edited as one.
        sheet.sheet_view.tabSelected = False
    return book


def _survives(book: Book, title: str) -> bool:
    if title not in (sheet.title for sheet in book.values.worksheets):
        return False
    part = PurePosixPath(book.part_of(title))
    links = f"{part.parent}/_rels/{part.name}.rels"
    kinds = re.findall(rb'Type="[^"]*/(\w+)"', book.package.read(links)) if links in book.package.namelist() else []
    # Extensions hold sparklines and newer rules; cm marks a spilling formula.
    return set(kinds) <= _SURVIVES and not re.search(rb'<extLst|<c [^>]*\b[cv]m="', book.package.read(str(part)))
