"""What a result folder holds, file by file."""

import dataclasses
import fnmatch
import functools
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from fem.model.schema import FORMAT, Model
from fem.records.archive import packed
from fem.records.line_cells import structures
from fem.records.result import ResultRecord, plain
from fem.records.stage import StageRecord
from fem.records.staged import StagedRecord
from fem.records.tables import stage_tables
from fem.records.text import Json, csv_text, json_text
from fem.storage import inputs, vtu
from fem.storage.folder import SUMMARY, Content, safe_name
from fem.storage.vtu import COLLECTION

MODEL = "model.toml"
REPORT = "report.html"
RECORD = "data/result.npz"
CHECKPOINT = "data/checkpoint.npz"
FAILURE = "failure"

_RUN_TABLES = (
    *("stages", "supports", "design-forces", "reactions", "probes", "convergence"),
    *("slab", "beam-peaks", "envelope", "wall-peaks", "wall-envelopes"),
)


def stage_stem(number: int) -> str:
    return f"stage-{number:02}"


def stage_record(stem: str) -> str:
    return f"data/{stem}.npz"


def stems(result: StagedRecord) -> dict[str, StageRecord]:
    """Each stage, and the failure, by the start of its files' names."""
    stages = {stage_stem(number): stage for number, stage in enumerate(result.stages, start=1)}
    return stages | ({FAILURE: result.failure} if result.failure else {})


def likely_names(folder: Path, model: Model, staged: bool, plots: bool) -> Iterator[str]:
    """The files that a run is sure to write, and those already in the folder that it may write."""
    yield from (SUMMARY, MODEL, RECORD)
    if inputs.mesh_in_memory(model):
        yield inputs.MESH_FILE
    if plots:
        yield from (REPORT, "pictures/section.png")
    if staged:
        yield from (COLLECTION, CHECKPOINT, "stages/stage-01.vtu", *(f"{name}.csv" for name in _RUN_TABLES))
        for part in ("stages", "data", "pictures")[: 2 + plots]:
            names = [file.name for file in (folder / part).glob("*")]
            yield from (
                f"{part}/{name}"
                for start in ("stage-*", "failure*", "no-s*.vtu")
                for name in fnmatch.filter(names, start)
            )


def run_fields(result: StagedRecord) -> dict[str, Any]:
    """All of a staged result but its model and its stages."""
    names = [part.name for part in dataclasses.fields(StagedRecord)]
    return {name: getattr(result, name) for name in names if name not in ("model", "stages", "failure")}


class Contents:
    """The files of a result, apart from pictures. Asked again as a run goes on, it gives each stage's files once."""

    def __init__(self, model: Model, home: Path) -> None:
        self._model = model
        self._text = inputs.text_as_run(model, home)
        self._stages: dict[str, StageRecord] = {}
        self._names: dict[str, list[str]] = {}
        self._summaries: dict[str, Json] = {}
        self.names: set[str] = set()
        """All files of the latest result."""

    def changed_files(self, result: ResultRecord) -> dict[str, Content]:
        """The files that are new or may have changed."""
        record = {"format": FORMAT, "model": self._text}
        files: dict[str, Content] = {MODEL: self._text}
        if (mesh := inputs.mesh_in_memory(self._model)) and inputs.MESH_FILE not in self.names:
            files[inputs.MESH_FILE] = functools.partial(mesh.save, overwrite=True)
        self.names = {MODEL, SUMMARY, RECORD, COLLECTION, *([inputs.MESH_FILE] if mesh else [])}
        tables = result.tables()
        if isinstance(result, StagedRecord):
            files |= self._staged(result)
            record |= {"run": run_fields(result), "stems": list(stems(result))}
            summary = dataclasses.replace(result, stages=()).summary | plain(result.values_over_stages())
            summary["stages"] = [self._summaries[stem] for stem in stems(result) if stem != FAILURE]
        else:
            summary = result.summary
            record |= {
                "summary": summary,
                "tables": tables,
                "files": result.files(),
                "headline": result.headline(),
                "overview": result.overview(),
                "methods": result.methods(),
                "headline_notes": result.headline_notes(),
                "failed_checks": tuple(result.failed_checks),
            }
        for name, text in result.files().items():
            stem, suffix = PurePosixPath(name).stem, "." + safe_name(PurePosixPath(name).suffix or "txt")
            files[safe_name(stem, {*files, *self.names, REPORT}, suffix)] = text
        for name, table in tables.items():
            files[safe_name(name, files, ".csv")] = csv_text(table)
        self.names |= files.keys()
        return files | {RECORD: packed(record), SUMMARY: json_text(summary) + "\n"}

    def _staged(self, result: StagedRecord) -> dict[str, Content]:
        files: dict[str, Content] = {}
        for stem, stage in stems(result).items():
            if self._stages.get(stem) is not stage:
                own = _stage_files(stem, stage)
                self._stages[stem], self._names[stem] = stage, list(own)
                self._summaries[stem] = Json(json_text(stage.summary, depth=2))
                files |= own
            self.names.update(self._names[stem])
        shown = [stem for stem, stage in stems(result).items() if stage in result.reached]
        steps = [[name for name in self._names[stem] if name.endswith(".vtu")] for stem in shown]
        return files | vtu.collection(steps)


def _stage_files(stem: str, stage: StageRecord) -> dict[str, Content]:
    files: dict[str, Content] = {stage_record(stem): packed(stage)}
    for ending, fields in {"": stage.fields, "-structures": structures(stage)}.items():
        if fields and fields.cells:
            files[f"stages/{stem}{ending}.vtu"] = vtu.vtu_bytes(fields)
    return files | {f"stages/{stem}-{name}.csv": csv_text(table) for name, table in stage_tables(stage).items()}
