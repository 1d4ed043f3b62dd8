"""The worker process: pickled tasks come in on standard input, and results go to standard output."""

import os
import pickle
import queue
import sys
import threading
import warnings
from typing import BinaryIO

from fem.sweeps.jobs import run_task


def _listen(parent: BinaryIO, tasks: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, even if it is killed, and then no result is wanted."""
    try:
        while True:
            tasks.put(pickle.load(parent))
    finally:
        os._exit(0)


def _serve() -> None:
    parent, results = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(sys.stderr.fileno() if sys.stderr else 0, 1)  # what a plugin prints must not be read as a result
    warnings.resetwarnings()  # a row keeps its warnings, whatever PYTHONWARNINGS says
    tasks = queue.SimpleQueue[bytes]()
    threading.Thread(target=_listen, args=(parent, tasks), daemon=True).start()
    while True:
        pickle.dump(run_task(tasks.get()), results)
        results.flush()


if __name__ == "__main__":
    _serve()
