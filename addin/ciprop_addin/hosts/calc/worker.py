"""The process that answers Calc: one JSON line in, one out, until its input closes."""

import json
import os
import queue
import sys
import threading

from ...functions.cells import Grid, message
from ...functions.declarations import FUNCTIONS


def _read(requests: "queue.SimpleQueue[bytes]") -> None:
    for line in sys.stdin.buffer:
        requests.put(line)
    # Calc has gone: stop now, even in the middle of a long calculation.
    os._exit(0)


def _answer(name: str, values: list[object]) -> Grid:
    if name not in FUNCTIONS:
        return [[message(f"this ciprop has no {name}. Run 'ciprop addin install' again.")]]
    # Calc passes an argument skipped with two commas as 0, which no optional argument allows.
    for at, argument in enumerate(FUNCTIONS[name].arguments[: max(len(values) - 1, 0)]):
        if argument.optional and values[at] == 0:
            values[at] = None
    return FUNCTIONS[name].call(values)


def serve() -> None:
    replies, sys.stdout = sys.stdout, sys.stderr
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_read, args=(requests,), daemon=True).start()
    print("ready", file=replies, flush=True)
    while True:
        print(json.dumps(_answer(*json.loads(requests.get()))), file=replies, flush=True)


if __name__ == "__main__":
    serve()
