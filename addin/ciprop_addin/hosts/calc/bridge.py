"""Copied into the LibreOffice profile, where it runs in LibreOffice's own Python.

That Python has neither ciprop nor numpy, and may be old: use the standard library alone.
"""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import tempfile
import threading
from typing import Any

INTERPRETER = ""  # filled in by the installer
_SECONDS_TO_START = 60
_MEND = "Run 'ciprop addin status'."
_lock = threading.Lock()
_workers: list[subprocess.Popen[bytes]] = []


def _start() -> subprocess.Popen[bytes]:
    # LibreOffice points these at its own Python and libraries.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "LD_LIBRARY"))}
    with tempfile.TemporaryFile() as complaints:
        worker = subprocess.Popen(
            # -P keeps the current folder, which may be a mailed workbook's, off the import path.
            [INTERPRETER, "-P", "-m", "ciprop_addin.hosts.calc.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=complaints,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        deadline = threading.Timer(_SECONDS_TO_START, worker.kill)
        deadline.start()
        ready = any(line.strip() == b"ready" for line in worker.stdout or ())
        deadline.cancel()
        if not ready:
            _stop(worker)
            complaints.seek(0)
            lines = complaints.read().decode(errors="replace").strip().splitlines()
            raise OSError(lines[-1] if lines else "it did not answer")
    return worker


def _stop(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    with contextlib.suppress(OSError, ValueError):
        worker.communicate()


def _ask(request: bytes) -> Any:
    # A worker that has died is replaced, once.
    for _ in range(2):
        if not _workers:
            _workers.append(_start())
        worker = _workers[0]
        assert worker.stdin and worker.stdout
        with contextlib.suppress(OSError, ValueError):
            worker.stdin.write(request)
            worker.stdin.flush()
            return json.loads(worker.stdout.readline())
        _stop(_workers.pop())
    raise OSError("it stopped while calculating")


def call(name: str, values: Any, given: int) -> Any:
    try:
        with _lock:
            grid = _ask(json.dumps([name, values[:given]], default=str).encode() + b"\n")
    except OSError as error:
        return f"#CIPROP cannot run the Python interpreter {INTERPRETER}: {error.strerror or error}. {_MEND}"
    rows = tuple(tuple(value if isinstance(value, str) else float(value) for value in row) for row in grid)
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


g_exportedScripts = (call,)
