"""A progress bar that appears only on a terminal, and only once the work has proved slow."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..planning.grid import Progress

_PATIENCE = 0.7


@contextmanager
def progress(what: str, total: int | None = None) -> Iterator[Progress]:
    done = 0
    bars: list[Any] = []

    def show() -> None:
        from rich.console import Console
        from rich.progress import Progress as Bar

        bar = Bar(console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False)
        bar.add_task(what, total=total, completed=done)
        bars.append(bar)
        bar.start()

    def advance(count: int) -> None:
        nonlocal done
        done += count
        for bar in bars:
            bar.update(bar.task_ids[0], completed=done)

    timer = threading.Timer(_PATIENCE, show)
    if sys.stderr.isatty():
        timer.start()
    try:
        yield advance
    finally:
        timer.cancel()
        if timer.is_alive():
            timer.join()
        for bar in bars:
            bar.stop()
