"""Where tasks run: in this process, or on this machine's cores."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import NamedTuple

from fem.errors import InputError
from fem.mesh.io.child import child_environment
from fem.sweeps.jobs import TaskResult, run_task

_LIBRARIES = ("NUMBA", "OMP", "OPENBLAS", "MKL", "RAYON")  # rslab's threads are Rayon's
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in _LIBRARIES} | {"VECLIB_MAXIMUM_THREADS": "1"}
_TRIES = 2


class _Worker:
    """A single-threaded process.

    It is started as a program, not by `multiprocessing`, which would run a user's unguarded script again in each
    process and give up all tasks when one dies.
    """

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fem.sweeps.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=child_environment() | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is for the parent alone
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def run(self, pickled: bytes) -> TaskResult | None:
        """None if the process dies first."""
        assert self._process.stdin and self._process.stdout
        try:
            pickle.dump(pickled, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            return None

    def kill(self) -> None:
        self._process.kill()

    def end(self) -> int:
        self.kill()
        with contextlib.suppress(OSError), self._process:  # which closes the pipes
            pass
        return self._process.wait()


class WorkerPool:
    """One worker for each calling thread. Workers start when first needed, and are reused."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._lock = threading.Lock()
        self._is_stopped = False

    def run(self, pickled: bytes) -> TaskResult:
        """A task whose worker dies is given to a new one, since the task may not have been the cause."""
        for attempt in range(_TRIES):
            with self._lock:
                if self._is_stopped:
                    return TaskResult("error", "was stopped")
                worker = self._idle.pop() if self._idle and not attempt else _Worker()
                self._busy.add(worker)
            result = worker.run(pickled)
            with self._lock:
                self._busy.remove(worker)
                if result is not None:
                    self._idle.append(worker)
                    return result
            status = worker.end()
        return TaskResult(
            "error", f"its worker died twice (exit status {status}); if memory ran out, use fewer workers"
        )

    def stop(self) -> None:
        """Kill the running tasks, and accept no more."""
        with self._lock:
            self._is_stopped = True
            for worker in self._busy:
                worker.kill()

    def close_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().end()


class Pool(NamedTuple):
    submit: Callable[[bytes], Future[TaskResult]]
    capacity: Callable[[], int]
    """How many tasks to have under way: enough that no worker waits, and few enough to hold in memory."""


def local_pool(workers: int | None) -> AbstractContextManager[Pool]:
    if workers is None:
        workers = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not isinstance(workers, int) or workers < 0:
        raise InputError("should be a number of processes, or 0 to run in this one", "workers")
    return _local(workers) if workers else contextlib.nullcontext(Pool(_in_process, lambda: 1))


def _in_process(pickled: bytes) -> Future[TaskResult]:
    future = Future[TaskResult]()
    future.set_result(run_task(pickled))
    return future


@contextlib.contextmanager
def _local(workers: int) -> Iterator[Pool]:
    processes, threads = WorkerPool(), ThreadPoolExecutor(workers)
    try:
        yield Pool(lambda pickled: threads.submit(processes.run, pickled), lambda: 2 * workers)
    finally:
        processes.stop()
        threads.shutdown(cancel_futures=True)
        processes.close_idle()
