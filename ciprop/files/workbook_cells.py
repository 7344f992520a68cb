"""A workbook's cells, whatever its format, and the table in them."""

import warnings
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from .._numbers import as_typed
from ..errors import InputError
from ..typed.caps import MAX_UNZIPPED_BYTES
from ..typed.text import folded, is_blank, listed, shown
from .headed_table import HEADER_WITHIN, Line, Schema


@contextmanager
def damage_explained() -> Iterator[None]:
    """A broken file makes its reader raise almost anything, and an unusual one makes it warn."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    # A panic in python-calamine is no Exception.
    except BaseException as error:
        raise InputError(
            "it is damaged, cut short or encrypted, or is not a workbook. Save it again as .xlsx."
        ) from error


def check_unzipped_size(package: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in package.infolist()) > MAX_UNZIPPED_BYTES:
        raise InputError(f"it unzips to more than the limit of {MAX_UNZIPPED_BYTES // 10**6} MB.")


def as_percentage(value: float) -> str:
    """A percent-formatted cell as it was typed."""
    return f"{(as_typed(value) * 100).normalize():f}%"


class Sheets(ABC):
    """Use it within `damage_explained`."""

    titles: list[str]
    visible: list[str]

    @abstractmethod
    def lines(self, title: str) -> Iterator[Line]: ...

    @abstractmethod
    def merged_down(self, title: str) -> list[tuple[int, int, int]]:
        """Give each merged area's first column (from 0), and its first and last row (from 1)."""

    @abstractmethod
    def hidden_rows(self, title: str) -> set[int]:
        """Give the numbers of the rows that a filter, an outline or the user has hidden."""

    def named(self, name: str) -> tuple[str, int, int] | None:
        """The sheet, row and column of a named cell."""
        return None

    def titled(self, name: str) -> str:
        """Find the sheet that --sheet names. As in a spreadsheet, case does not matter."""
        alike = [title for title in self.titles if title.strip().casefold() == name.strip().casefold()]
        if not alike:
            raise InputError(f"it has no sheet {shown(name)}. It has {listed(map(shown, self.titles), 'and')}.")
        return name if name in alike else alike[0]

    def table_sheet(self, schema: Schema, preferred: str) -> str:
        scores = {
            title: max((schema.keys_in(line.cells) for line in islice(self.lines(title), HEADER_WITHIN)), default=0)
            for title in self.visible
        }
        tables = [title for title, score in scores.items() if score > 1]
        named = [title for title in tables if folded(title) == folded(preferred)]
        if len(tables) > 1 and not named:
            raise InputError(
                f"sheets {listed(map(shown, tables), 'and')} each look like the table. Say which with --sheet NAME."
            )
        return named[0] if named else max(scores, key=scores.__getitem__)

    def unmerged(self, title: str) -> Iterator[Line]:
        """A cell merged down several rows belongs to each of them."""
        starts: dict[int, list[tuple[int, int]]] = {}
        for column, first, last in self.merged_down(title):
            starts.setdefault(first, []).append((column, last))
        running: dict[int, tuple[object, int]] = {}
        for number, cells in self.lines(title):
            if running and not all(map(is_blank, cells)):
                for at, (value, last) in running.items():
                    if number <= last:
                        cells += [None] * (at + 1 - len(cells))
                        cells[at] = value
            running |= {at: (cells[at], last) for at, last in starts.get(number, ()) if at < len(cells)}
            yield Line(number, cells)
