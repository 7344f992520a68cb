"""The process that answers one running Calc, and ends with it."""

import contextlib
import os
import queue
import secrets
import socket
import sys
import threading
from pathlib import Path
from typing import Any, BinaryIO

from ...functions.cells import Grid, message
from ...functions.declarations import FUNCTIONS
from . import wire

_SECONDS_TO_CONNECT = 30
Request = tuple[str, list[Any]]


def _listen() -> tuple[socket.socket, str, Path | None]:
    """The socket, its description for LibreOffice's Connector, and its file."""
    if sys.platform == "win32":
        listener = socket.create_server(("127.0.0.1", 0))
        return listener, f"socket,host=127.0.0.1,port={listener.getsockname()[1]},tcpNoDelay=1", None
    # LibreOffice looks for a pipe here, among other users' files: so the name is unguessable, and the mode private.
    name = f"ciprop{secrets.token_hex(16)}"
    path = Path("/tmp" if os.access("/tmp", os.W_OK) else "/var/tmp", f"OSL_PIPE_{os.getuid()}_{name}")
    listener = socket.socket(socket.AF_UNIX)
    os.umask(0o177)
    listener.bind(str(path))
    listener.listen(1)
    return listener, f"pipe,name={name}", path


def _accept(listener: socket.socket, key: bytes) -> socket.socket:
    """The first caller who knows the key. On Windows any local program could connect."""
    listener.settimeout(_SECONDS_TO_CONNECT)
    while True:
        connection, _ = listener.accept()
        connection.settimeout(_SECONDS_TO_CONNECT)
        with contextlib.suppress(OSError), connection.makefile("rb", buffering=0) as stream:
            offered = b"".join(stream.read(1) or b"" for _ in range(len(key) + 2))
            if secrets.compare_digest(offered[2:], key):
                connection.settimeout(None)
                return connection
        connection.close()


def _stop(path: Path | None) -> None:
    if path:
        path.unlink(missing_ok=True)
    os._exit(0)


def _read(stream: BinaryIO, requests: "queue.SimpleQueue[Request]", path: Path | None) -> None:
    try:
        while True:
            requests.put((wire.read_text(stream), [wire.read_value(stream) for _ in range(wire.read_count(stream))]))
    finally:
        # Calc has gone: stop now, even in the middle of a long calculation.
        _stop(path)


def _answer(name: str, values: list[object]) -> Grid:
    if name not in FUNCTIONS:
        return [[message(f"this ciprop has no {name}. Run 'ciprop addin install' again.")]]
    # Calc passes an argument skipped with two commas as 0, which no optional argument allows.
    for at, argument in enumerate(FUNCTIONS[name].arguments[: max(len(values) - 1, 0)]):
        if argument.optional and values[at] == 0:
            values[at] = None
    return FUNCTIONS[name].call(values)


def serve() -> None:
    listener, description, path = _listen()
    try:
        key = secrets.token_hex(16)
        print("ready", description, key, flush=True)
        sys.stdout = sys.stderr
        with listener:
            connection = _accept(listener, key.encode())
        requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
        threading.Thread(target=_read, args=(connection.makefile("rb"), requests, path), daemon=True).start()
        while True:
            connection.sendall(wire.reply(_answer(*requests.get())))
    finally:
        _stop(path)


if __name__ == "__main__":
    serve()
