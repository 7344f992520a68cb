"""Writing a planning workbook to a file, for the command and for `ciprop.workbook` alike."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ciprop._safe_writing import check_output, check_workbook_output, write_whole
from ciprop.errors import InputError
from ciprop.planning.request import Request
from ciprop.planning.results import Result

from .contents import Contents
from .kinds import KINDS
from .rewrite.user_content import Kept, kept_from
from .saving import assembled


def write_keeping(path: Path, sheets: Sequence[str], build: Callable[[Kept | None], bytes]) -> list[str]:
    """Write the workbook that `build` makes of these sheets and the user's. Return remarks on what is not as it was."""
    try:
        kept = kept_from(path, sheets, is_input=False, kinds=KINDS)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    write_whole(path, build(kept))
    return [f"{path}: {text}" for text in kept.remarks] if kept else []


class Writing:
    """Writes a workbook in steps, so that whatever can be refused is refused before the scenarios are solved."""

    def __init__(
        self, path: Path, live: bool, standalone: bool, force: bool, spelt: Callable[[str], str] = "--{}".format
    ) -> None:
        self.path, self.force = path, force
        self.spelt = spelt  # gives one of the three switches as the caller would type it
        self.flag = "--live" if live else "--standalone" if standalone else ""
        with self._in_callers_words():
            if live and standalone:
                raise InputError("give --live or --standalone, not both.")
            check_workbook_output(path, force)

    def prepare(self, request: Request, is_input: bool) -> None:
        self.contents = Contents(request.studies, request.inputs, request.from_table, remarks=request.remarks)
        commands = (kind.command for kind in KINDS if kind.command)
        self.command = next(one for one in commands if one.flag == self.flag and one.suits(self.contents))
        with self._in_callers_words():
            self.command.check(self.contents)
        try:
            self.kept = kept_from(self.path, self.command.sheet_names(self.contents), is_input, KINDS)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from error

    def write(self, results: Sequence[Result]) -> list[str]:
        """Return a remark for each thing that is not as it was asked for, or as it was in the old file."""
        self.contents.results = results
        with self._in_callers_words():
            content = assembled(lambda book: self.command.write(book, self.contents), self.kept)
            check_output(self.path, self.force)
        write_whole(self.path, content)
        remarks = [*self.command.remarks(self.contents), *(self.kept.remarks if self.kept else ())]
        return [f"{self.path}: {self._respelt(text)}" for text in remarks]

    def _respelt(self, message: str) -> str:
        return re.sub(r"(?<!\S)--(live|standalone|force)\b", lambda flag: self.spelt(flag[1]), message)

    @contextmanager
    def _in_callers_words(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(self._respelt(str(error)), error.setting) from None
