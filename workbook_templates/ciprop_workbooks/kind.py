"""What a kind of workbook must supply. `kinds.py` lists them, and nothing else needs to know of a new one."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase

from openpyxl import Workbook

from .contents import Contents
from .read.book import Book, Settings
from .xlsx.sheet_writer import Sheet

# Adds its sheets to an empty workbook, or to one that holds only the user's.
Write = Callable[[Workbook], list[Sheet]]


@dataclass(frozen=True)
class Kind:
    noun: str
    # Defined names or sheets that it has, and by which it is told from the others: a released file does not say.
    marks: tuple[str, ...] = ()
    # The defined names that it writes, with * for any letters. Any other is the user's.
    names: tuple[str, ...] = ()
    # Gives the files of this kind that we ship, by their names.
    prebuilt: Callable[[], Mapping[str, Write]] = dict
    # Its inputs are on a form, and its hidden sheets hold plain formulas.
    is_standalone: bool = False
    # Gives the settings in a form of this kind, and None for any other workbook.
    read_back: Callable[[Book], Settings | None] = lambda _: None
    # If no command can read it, what to do instead.
    instead_of_reading: str = ""
    # How `ciprop workbook` writes it, if it does.
    command: "Command | None" = None

    def owns(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in self.names)

    def how_to_get(self, other: "Kind") -> str:
        """Say how to change a command that writes the other kind, so that it writes this one."""
        if not (self.command and other.command) or self.command.flag == other.command.flag:
            return ""
        wanted, given = self.command.flag, other.command.flag
        if wanted and given:
            return f"use {wanted} in place of {given}"
        return f"add {wanted}" if wanted else f"leave out {given}"


@dataclass(frozen=True)
class Command:
    """How a kind of workbook is made from plans for two groups."""

    flag: str  # empty for the default
    sheet_names: Callable[[Contents], list[str]]
    write: Callable[[Workbook, Contents], list[Sheet]]
    # Of the kinds with one flag, the first that suits the plans is written.
    suits: Callable[[Contents], bool] = lambda _: True
    # Raises InputError for what it cannot hold, before anything is solved.
    check: Callable[[Contents], None] = lambda _: None
    # Says what is not as it was asked for.
    remarks: Callable[[Contents], list[str]] = lambda _: []


def kind_of(our_names_and_sheets: Collection[str], kinds: Iterable[Kind]) -> Kind:
    """Tell a workbook's kind. Where it has all the marks of several, it is of the one with the most."""
    fitting = (kind for kind in kinds if all(mark in our_names_and_sheets for mark in kind.marks))
    return max(fitting, key=lambda kind: len(kind.marks))
