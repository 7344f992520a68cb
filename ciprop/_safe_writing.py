"""Writing a file so that it is either the old one or the new one."""

import os
import secrets
import shutil
from pathlib import Path

from .errors import InputError
from .typed.text import shown


def check_output(path: Path, force: bool) -> None:
    """Fail before any work is done."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}.")
    if path.exists() and not force:
        raise InputError(f"{path} already exists. Add --force to replace it.")
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only, or not an ordinary file.")


def check_workbook_output(output: Path, force: bool) -> None:
    if output.suffix.lower() != ".xlsx":
        raise InputError(f"output: got {shown(str(output))}. The name must end in .xlsx.")
    check_output(output, force)


def write_whole(path: Path, content: bytes) -> None:
    target = path.resolve()
    draft = target.with_name(f".ciprop-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        advice = " If it is open in a spreadsheet, close it." if isinstance(error, PermissionError) else ""
        raise InputError(f"cannot write {path}: {error.strerror or error}.{advice} It was not changed.") from error
    finally:
        draft.unlink(missing_ok=True)
