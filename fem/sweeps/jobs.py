"""One run of many, packed as a task for a process that does not share our disk."""

import dataclasses
import functools
import hashlib
import json
import pickle
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from fem import limits
from fem.errors import InputError
from fem.files.text import read_bytes
from fem.mesh.mesh import Mesh
from fem.model.fe import FEModel
from fem.model.schema import Model
from fem.records.result import FailedCheck, plain
from fem.results.result import Result
from fem.results.staged import Checkpoint, StagedResult, Watcher
from fem.results.study import Job
from fem.running.load_model import build_model
from fem.running.run import run
from fem.running.warned import quietly, with_warnings
from fem.storage.inputs import map_leaves
from fem.sweeps import program


class TaskResult(NamedTuple):
    """A task's outcome. `status` is that of its result, or else `bad-input` or `error`."""

    status: str
    message: str = ""
    values: Mapping[str, Any] = {}
    warnings: tuple[str, ...] = ()
    failed_checks: tuple[FailedCheck, ...] = ()

    @property
    def is_solved(self) -> bool:
        return self.status not in ("bad-input", "error")


def refusal(error: InputError) -> TaskResult:
    """The result for bad input. It names no file, whose folder may be a worker's temporary one."""
    return TaskResult("bad-input", str(InputError(error.problem, error.key)))


def model_of(job: Job) -> Model:
    return job.model if isinstance(job.model, Model) else build_model(job.model)


@dataclasses.dataclass(frozen=True)
class _File:
    name: str
    contents: bytes

    def fingerprint(self) -> str:
        return hashlib.sha256(self.name.encode() + b"\0" + self.contents).hexdigest()


class Task(NamedTuple):
    """A job with the contents of its files in place of their paths."""

    keys: dict[str, Any]
    read: Callable[[Any], Mapping[str, Any]]
    stop_when: Callable[[StagedResult], bool] | None
    program: program.Program
    fingerprint: str


class Packer:
    """Turns jobs into tasks, reading each file once. A task's fingerprint covers the contents as they were read."""

    def __init__(self) -> None:
        self._load = functools.lru_cache(maxsize=16)(_load)

    def pack(self, job: Job) -> Task:
        model = model_of(job)

        def loaded(value: Any) -> Any:
            if not isinstance(value, Path):
                return value
            found = self._load(value, isinstance(model, FEModel))
            if isinstance(found, str):
                raise InputError(found)
            return found

        keys = map_leaves(model.to_keys(), loaded)
        hashable = map_leaves(keys, lambda value: value.fingerprint() if isinstance(value, Mesh | _File) else value)
        functions = [
            function and f"{function.__module__}.{function.__name__}" for function in (job.read, job.stop_when)
        ]
        fingerprint = hashlib.sha256(json.dumps([hashable, functions], default=repr).encode()).hexdigest()
        return Task(keys, job.read, job.stop_when, program.running(), fingerprint)


def _load(path: Path, is_mesh: bool) -> Mesh | _File | str:
    """A file's contents, or an error message.

    A mesh is read here and not by the worker: a script may include other files, and gmsh then runs only once.
    """
    try:
        return Mesh.read(path) if is_mesh else _File(path.name, read_bytes(path, limits.MESH_BYTES))
    except InputError as error:
        return str(InputError(error.problem, error.key, Path(path.name)))


def run_task(pickled: bytes) -> TaskResult:
    """Run a task in this process. Any exception becomes its result."""
    try:
        task: Task = pickle.loads(pickled)
        if why := program.difference(task.program, program.running()):
            return TaskResult("error", f"the worker {why}")
        with tempfile.TemporaryDirectory(prefix="fem-", ignore_cleanup_errors=True) as folder, quietly():
            model = build_model(map_leaves(task.keys, functools.partial(_on_disk, Path(folder))))
            result = with_warnings(lambda: _run(model, task.stop_when))
            failed = tuple(FailedCheck(*fields) for fields in plain(result.failed_checks))
            return TaskResult(result.status, result.message, plain(task.read(result)), result.warnings, failed)
    except InputError as error:
        return refusal(error)
    except Exception as error:
        return TaskResult("error", f"{type(error).__name__}: {error}")


def _on_disk(folder: Path, value: Any) -> Any:
    if not isinstance(value, _File):
        return value
    path = Path(tempfile.mkdtemp(dir=folder), value.name)
    path.write_bytes(value.contents)
    return path


def _run(model: Model, stop_when: Callable[[StagedResult], bool] | None) -> Result:
    class EarlyStop(Watcher):
        def stage_finished(self, so_far: StagedResult, checkpoint: Checkpoint) -> None:
            if stop_when and stop_when(so_far):
                raise _EarlyStopError(so_far)

    try:
        return run(model, watcher=EarlyStop())
    except _EarlyStopError as stop:
        return dataclasses.replace(stop.args[0], status="ok")


class _EarlyStopError(Exception):
    """Carries the stages so far out of a run."""
