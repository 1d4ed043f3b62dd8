"""Running a model of any analysis, saving each stage as it finishes, and resuming from the last that was saved."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from fem.errors import InputError, in_file
from fem.files.sharing import InUseError
from fem.hooks import WatchedAnalysis, registry
from fem.model.schema import Model
from fem.records.archive import packed, unpacked
from fem.records.result import Provenance, installed_version
from fem.results.result import Result
from fem.results.staged import Checkpoint, StagedResult, StageResult, Watcher
from fem.running.warned import with_warnings
from fem.storage import inputs
from fem.storage.contents import CHECKPOINT, run_fields, stage_record, stage_stem
from fem.storage.folder import Content
from fem.storage.replacing import unfinished_runs
from fem.storage.saving import Destination, destination

if TYPE_CHECKING:
    from fem.model.fe import FEModel
    from fem.model.site import Site


@overload
def run(
    model: Site | FEModel,
    out: str | Path | None = None,
    *,
    plots: bool = True,
    resume: bool = False,
    watcher: Watcher | None = None,
) -> StagedResult: ...
@overload
def run(
    model: Model,
    out: str | Path | None = None,
    *,
    plots: bool = True,
    resume: bool = False,
    watcher: Watcher | None = None,
) -> Result: ...
def run(
    model: Model,
    out: str | Path | None = None,
    *,
    plots: bool = True,
    resume: bool = False,
    watcher: Watcher | None = None,
) -> Result:
    """Solve a model. Collapse is a result, with its status; bad input raises `InputError`.

    With `out`, each stage is saved in that folder as it finishes, and `plots` adds the pictures and the report.
    `resume` continues from the last stage that is saved there. A `watcher` receives the progress.
    """
    watcher = watcher or Watcher()
    with in_file(model.source):
        if out is None:
            if resume:
                raise InputError("resuming needs the folder of the earlier run; give it as `out`")
            provenance = Provenance.of(model)
            return dataclasses.replace(_solve(model, watcher), provenance=provenance)
        with destination(out, model, plots=plots, staged=_is_staged(model)) as target:
            recorder = Recorder(target, model, watcher)
            if resume:
                recorder.resume()
            result = recorder.solve()
            if plots:
                watcher.note("Drawing the pictures and the report")
            target.finish(result, recorder.unsaved)
            return result


def run_as_part(model: Model, out: Path, watcher: Watcher) -> tuple[Result, list[str]]:
    """One run of several, which an open file must not stop. Also gives a warning if it is not saved in `out` itself."""
    staged = _is_staged(model)
    with in_file(model.source), destination(out, model, plots=False, staged=staged, despite_open_files=True) as target:
        result = Recorder(target, model, watcher).solve()
        try:
            target.finish(result)
        except InUseError as error:
            if not target.is_complete:
                raise
            return result, [". ".join([f"{error.filename} {error.strerror}", *target.notes(staged=False)])]
        return result, []


def _is_staged(model: Model) -> bool:
    return isinstance(registry().analyses.named(model.analysis, key="analysis"), WatchedAnalysis)


def _solve(model: Model, watcher: Watcher) -> Result:
    analysis = registry().analyses.named(model.analysis, key="analysis")
    return analysis.solve(model, watcher) if isinstance(analysis, WatchedAnalysis) else analysis.solve(model)


class Recorder(Watcher):
    """Writes the stages to a destination, and forwards every event to another watcher."""

    def __init__(self, target: Destination, model: Model, watcher: Watcher) -> None:
        self._target = target
        self._model = model
        self._watcher = watcher
        self._input = inputs.snapshot(model)
        self.unsaved: dict[str, Content] = {}
        """The checkpoint that was resumed from, until a newer one is written."""

    def solve(self) -> Result:
        result = with_warnings(lambda: _solve(self._model, self))
        return dataclasses.replace(result, provenance=self._target.provenance)

    def progress(self, stage: str, number: int, count: int, fraction: float) -> None:
        self._watcher.progress(stage, number, count, fraction)

    def note(self, text: str) -> None:
        self._watcher.note(text)

    def stage_finished(self, so_far: StagedResult, checkpoint: Checkpoint) -> None:
        count = len(so_far.stages)
        state = {"version": installed_version(), "input": _up_to(self._input, count), "stages": count}
        self._target.keep(so_far, {CHECKPOINT: packed({**state, "run": run_fields(so_far), "solver": checkpoint})})
        self.unsaved = {}
        self._watcher.stage_finished(so_far, checkpoint)

    def resume(self) -> None:
        """Resume whichever run of this input got furthest: an unfinished one, or the folder's own result."""
        target, states, refusals = self._target, {}, []
        for folder in (*unfinished_runs(target.home), target.home):
            if folder.holds_result and CHECKPOINT in folder.names():
                try:
                    states[folder.path] = self._saved_state(folder.path)
                except InputError as refusal:
                    refusals.append(refusal)
        if states:
            furthest = max(states, key=lambda path: len(states[path][0].stages))
            self.resume_from = states[furthest]
            self.unsaved = {CHECKPOINT: (furthest / CHECKPOINT).read_bytes()}
            target.has_begun = furthest == target.working.path
            return self.note(f"Resuming after stage {len(self.resume_from[0].stages)}")
        if refusals:
            raise refusals[0]
        return self.note("No finished stage to resume from; starting at the first")

    def _saved_state(self, folder: Path) -> tuple[StagedResult, Checkpoint]:
        saved = unpacked(folder / CHECKPOINT)
        fix = "run without resuming to start afresh"
        if saved["version"] != installed_version():
            raise InputError(f"was written by version {saved['version']}; {fix}", file=folder)
        if key := inputs.first_change(saved["input"], _up_to(self._input, saved["stages"])):
            raise InputError(f"has changed since the run in {folder}; change it back, or {fix}", key)
        stages = [
            unpacked(folder / stage_record(stage_stem(index + 1)), StageResult) for index in range(saved["stages"])
        ]
        run = saved["run"] | {"provenance": None}
        return StagedResult(model=self._model, stages=tuple(stages), **run), saved["solver"]


def _up_to(snapshot: dict[str, Any], count: int) -> dict[str, Any]:
    return snapshot | {"stages": snapshot.get("stages", [])[:count]}
