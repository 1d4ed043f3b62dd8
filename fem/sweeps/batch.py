"""Running many jobs, each once by a journal of those that have finished."""

import contextlib
import json
import pickle
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path

from fem.errors import InputError
from fem.files.sharing import InUseError, refuse_open_files
from fem.files.writing import atomically
from fem.records.result import FailedCheck
from fem.results.staged import Watcher
from fem.results.study import Job
from fem.storage.saving import Destination
from fem.sweeps import program
from fem.sweeps.bar import Bar
from fem.sweeps.cluster import cluster_pool
from fem.sweeps.jobs import Packer, TaskResult, refusal
from fem.sweeps.pools import Pool, local_pool

JOURNAL = ".fem-runs.jsonl"
_POLL_SECONDS = 1.0
"""How often a pool that returns nothing is polled: a cluster may have grown, or gone."""


class Journal:
    """Results by their task's fingerprint. Without a file, they last as long as this object."""

    def __init__(self, file: Path | None = None, resume: bool = True) -> None:
        self._file = file
        self.results = dict(_entries(file)) if file and resume else {}
        self._is_begun = False
        self._unwritten: list[str] = []

    def add(self, fingerprint: str, result: TaskResult) -> None:
        """Errors are not recorded, since the machine may have caused them."""
        if not result.is_solved:
            return
        self.results[fingerprint] = result
        if self._file:
            self._unwritten.append(_line(fingerprint, result))
            with contextlib.suppress(PermissionError):  # a scanner has the file: the next result takes this one along
                self._write(self._file)

    @property
    def is_saved(self) -> bool:
        return bool(self._file and self.results and not self._unwritten)

    def _write(self, path: Path) -> None:
        """The first time anew, to drop a torn line or another version's results."""
        if self._is_begun:
            with path.open("a", encoding="utf-8") as file:
                file.writelines(self._unwritten)
        else:
            lines = [f"{_program()}\n", *(_line(*entry) for entry in self.results.items())]
            with atomically(path) as scratch:
                scratch.write_text("".join(lines), encoding="utf-8")
        self._is_begun, self._unwritten = True, []


def _line(fingerprint: str, result: TaskResult) -> str:
    return json.dumps([fingerprint, *result]) + "\n"


def _entries(file: Path) -> Iterator[tuple[str, TaskResult]]:
    if not file.is_file():
        return
    with file.open(encoding="utf-8", errors="replace") as lines:
        if next(lines, "").strip() != _program():
            return
        for line in lines:
            with contextlib.suppress(ValueError, TypeError):  # cut short by a kill or a full disk
                fingerprint, status, message, values, warnings, failed = json.loads(line)
                checks = tuple(FailedCheck(*fields) for fields in failed)
                yield str(fingerprint), TaskResult(status, message, dict(values), tuple(warnings), checks)


def _program() -> str:
    return json.dumps(program.running())


class Batch:
    """`results` fills as jobs finish, keyed by their index."""

    def __init__(self, pool: Pool, journal: Journal, watcher: Watcher) -> None:
        self._pool, self._journal, self._watcher = pool, journal, watcher
        self._running: dict[Future[TaskResult], str] = {}
        self._waiting: dict[str, list[int]] = {}
        self._earlier = frozenset(journal.results)
        self._count = 0
        self.results: dict[int, TaskResult] = {}
        self.reused = 0
        """How many results came from an earlier run."""

    def run(self, jobs: Iterable[Job | InputError], count: int) -> list[TaskResult]:
        """Jobs are taken as the pool has capacity. An error stands for a job that could not be made."""
        self._count, packer = count, Packer()
        self._watcher.progress("runs", 0, count, 0.0)
        for index, job in enumerate(jobs):
            try:
                if isinstance(job, InputError):
                    raise job
                task = packer.pack(job)
            except InputError as error:
                self._record(index, refusal(error))
                continue
            if known := self._journal.results.get(task.fingerprint):
                self.reused += task.fingerprint in self._earlier
                self._record(index, known)
                continue
            if task.fingerprint not in self._waiting:
                self._running[self._pool.submit(pickle.dumps(task))] = task.fingerprint
            self._waiting.setdefault(task.fingerprint, []).append(index)
            while len(self._running) >= self._pool.capacity():
                self._collect()
        while self._running:
            self._collect()
        if self.reused:
            self._watcher.note(f"{self.reused} of {count} runs were done already")
        return [self.results[index] for index in range(count)]

    def _collect(self) -> None:
        wait(self._running, _POLL_SECONDS, FIRST_COMPLETED)
        finished = {self._running.pop(future): _result_of(future) for future in list(self._running) if future.done()}
        for fingerprint, result in finished.items():
            self._journal.add(fingerprint, result)
        if not finished or any(result.status == "error" for result in finished.values()):
            self._pool.capacity()  # which fails if a cluster has gone, or an unfit worker has joined
        for fingerprint, result in finished.items():
            for index in self._waiting.pop(fingerprint):
                self._record(index, result)

    def _record(self, index: int, result: TaskResult) -> None:
        self.results[index] = result
        self._watcher.progress("runs", len(self.results), self._count, len(self.results) / self._count)


def _result_of(future: Future[TaskResult]) -> TaskResult:
    if future.cancelled():
        raise ConnectionError("the scheduler has gone, or has dropped the work")
    error = future.exception()
    return TaskResult("error", f"{type(error).__name__}: {error}") if error else future.result()


@contextlib.contextmanager
def open_batch(
    target: Destination | None, resume: bool, workers: int | None, scheduler: str | None, watcher: Watcher | None
) -> Iterator[Batch]:
    """Claim the workers. The journal is kept in the `target`'s folder, if there is one."""
    with contextlib.ExitStack() as stack:
        watcher = watcher or stack.enter_context(Bar())
        if target:
            refuse_open_files([target.home.path / JOURNAL])
        journal = Journal(target.home.path / JOURNAL if target else None, resume)
        pool = stack.enter_context(_open_pool(workers, scheduler, watcher))
        try:
            yield Batch(pool, journal, watcher)
        except (KeyboardInterrupt, ConnectionError, InUseError) as error:
            if journal.is_saved:
                how = "in the same way" if resume else "without --no-resume"
                error.add_note(f"Start it again {how}, and no finished run is repeated")
            raise


def _open_pool(workers: int | None, scheduler: str | None, watcher: Watcher) -> contextlib.AbstractContextManager[Pool]:
    if scheduler is None:
        return local_pool(workers)
    if workers is not None:
        raise InputError("a cluster has its own workers; give either workers or scheduler", "workers")
    return cluster_pool(scheduler, watcher)
