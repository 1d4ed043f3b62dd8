"""Running tasks on a Dask cluster, every worker of which must have the same program as this process."""

import contextlib
import pickle
import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from typing import Any, NamedTuple

from fem.errors import InputError
from fem.results.staged import Watcher
from fem.sweeps import program
from fem.sweeps.jobs import TaskResult
from fem.sweeps.pools import Pool, WorkerPool

_CONNECTING_SECONDS = 10
_DASK_POOL = WorkerPool()
"""The pool inside a Dask worker: each Dask thread then uses one core, and survives a crash of its task."""


@contextlib.contextmanager
def cluster_pool(address: str, watcher: Watcher) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise InputError('needs Dask; run: pip install "doatsu-fem[cluster]"', "scheduler") from None
    fix = "give the address that `dask scheduler` printed, as in tcp://HOST:8786"
    if not address.strip():  # for which Dask would start a cluster of its own
        raise InputError(f"is empty; {fix}", "scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError, OverflowError):
        raise InputError(f"no Dask scheduler answers at '{address}'; {fix}", "scheduler") from None
    try:
        cluster = _Cluster(client, address, watcher)
        try:
            cluster.capacity()
        except _UnfitWorkerError as error:
            raise InputError(str(error), "scheduler") from None
        yield Pool(cluster.submit, cluster.capacity)
        with contextlib.suppress(OSError):
            client.run(_close_idle, on_error="ignore")
    finally:
        client.close()


class _UnfitWorkerError(ConnectionError):
    """Stops a sweep as a lost scheduler does, with its finished rows kept."""


class _Call(NamedTuple):
    """Runs a task as it is unpickled.

    Dask is given only `pickle.loads` and bytes: a worker that cannot import a task's function dies without a word.
    """

    pickled: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _in_cluster, (self.pickled,)


class _Cluster:
    def __init__(self, client: Any, address: str, watcher: Watcher) -> None:
        self._client, self._address, self._watcher = client, address, watcher
        self._executor = client.get_executor(pure=False)
        self._checked: set[str] = set()
        self._is_waiting = False

    def submit(self, pickled: bytes) -> Future[TaskResult]:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # a mesh must outlive any one worker
            return self._executor.submit(pickle.loads, pickle.dumps(_Call(pickled)))

    def capacity(self) -> int:
        """Asked at least once a second, so it also checks each worker that has joined."""
        threads = self._threads()
        if not threads and not self._is_waiting:
            self._watcher.note(f"Waiting for workers; start some with: dask worker {self._address}")
        self._is_waiting = not threads
        self._checked &= threads.keys()
        if new := sorted(threads.keys() - self._checked):
            self._check_workers(new)
        return 2 * sum(threads.values()) + 2

    def _threads(self) -> dict[str, int]:
        with contextlib.suppress(OSError, RuntimeError):
            if self._client.status == "running":
                return dict(self._client.nthreads())
        raise ConnectionError(f"the scheduler at {self._address} has gone")

    def _check_workers(self, workers: list[str]) -> None:
        for worker, found in self._client.run(program.on_disk, workers=workers, on_error="return").items():
            if isinstance(found, OSError):  # it has just left
                continue
            if isinstance(found, Exception):
                fix = "install this version of doatsu-fem there, and restart it"
                raise _UnfitWorkerError(f"the worker at {worker} cannot run fem ({found}); {fix}")
            if why := program.difference(program.running(), found):
                raise _UnfitWorkerError(f"the worker at {worker} {why}")
            self._checked.add(worker)


def _in_cluster(pickled: bytes) -> TaskResult:
    return _DASK_POOL.run(pickled)


def _close_idle() -> None:
    _DASK_POOL.close_idle()
