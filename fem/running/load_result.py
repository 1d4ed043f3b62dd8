"""Reading a result folder back."""

import functools
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, model_validator

from fem.errors import InputError
from fem.model.fe import FEModel
from fem.model.schema import FORMAT, Model
from fem.model.site import Site
from fem.records.archive import unpacked
from fem.records.result import Chart, Provenance, Quantity, Table
from fem.results.result import Result
from fem.results.staged import StagedResult, StageResult
from fem.running.load_model import build_model
from fem.storage.contents import FAILURE, MODEL, RECORD, stage_record
from fem.storage.folder import SUMMARY, Folder
from fem.storage.locks import locked
from fem.storage.replacing import finish_replacing, is_half_replaced, is_unfinished

_STAGED_MODELS: dict[str, type[Model]] = {"fe": FEModel, "excavation": Site}


class UncheckedModel(Model):
    """The keys of a model whose plugin is gone."""

    model_config = ConfigDict(extra="allow")

    @model_validator(mode="before")
    @classmethod
    def _known_keys_and_choices(cls, given: Any) -> Any:
        return given


@dataclass(frozen=True, kw_only=True, eq=False)
class SavedResult(Result):
    """A result as it was saved, which needs no plugin. The entries of its summary are its attributes."""

    record: Mapping[str, Any] = field(repr=False)
    pictures: Mapping[str, bytes] = field(repr=False)

    def __getattr__(self, name: str) -> Any:
        summary = vars(self).get("record", {}).get("summary", {})
        if name not in summary:
            raise AttributeError(f"this result has no '{name}'; it has {', '.join(summary)}")
        return summary[name]

    def values(self) -> dict[str, Any]:
        return dict(self.record["summary"])

    def headline(self) -> list[Quantity]:
        return [Quantity(*quantity) for quantity in self.record["headline"]]

    def headline_notes(self) -> dict[str, str]:
        return dict(self.record.get("headline_notes", {}))

    def overview(self) -> Table:
        return dict(self.record["overview"])

    def tables(self) -> dict[str, Table]:
        return dict(self.record["tables"])

    def files(self) -> dict[str, str]:
        return dict(self.record["files"])

    def methods(self) -> list[str]:
        return list(self.record["methods"])

    def charts(self) -> dict[str, Chart]:
        from fem.view.charts import paste

        return {name: functools.partial(paste, png) for name, png in self.pictures.items()}


def load_result(folder: str | Path) -> StagedResult | SavedResult:
    """The result in a folder: a `StagedResult`, or else a `Result` whose attributes are its summary's entries."""
    saved = Folder(Path(folder).parent if Path(folder).name == SUMMARY else Path(folder))
    if is_half_replaced(saved):
        with locked(saved.path):
            finish_replacing(saved)
    if not (saved.path / SUMMARY).is_file():
        why = "holds no result" if saved.path.is_dir() else "is not a folder"
        raise InputError(f"{why}; name the folder that a run wrote", file=saved.path)
    record = unpacked(saved.path / RECORD)
    if record["format"] != FORMAT:
        raise InputError(f"is in format {record['format']}; upgrade doatsu-fem to read it", file=saved.path)
    home = saved.path.parent if is_unfinished(saved.path) else saved.path
    model = _model(tomllib.loads(record["model"]), home / MODEL)
    if "run" in record:
        stages = {stem: unpacked(saved.path / stage_record(stem), StageResult) for stem in record["stems"]}
        failure = stages.pop(FAILURE, None)
        return StagedResult(model=model, stages=tuple(stages.values()), failure=failure, **record["run"])
    summary = record["summary"]
    pictures = [saved.path / name for name in saved.names() if name.endswith(".png")]
    return SavedResult(
        model=model,
        status=summary["status"],
        message=summary.get("message", ""),
        warnings=tuple(summary["warnings"]),
        failed_checks=record.get("failed_checks", ()),
        provenance=Provenance(summary["version"], summary["input_hash"]),
        record=record,
        pictures={file.stem: file.read_bytes() for file in pictures if file.is_file()},
    )


def _model(keys: Mapping[str, Any], source: Path) -> Model:
    try:
        if keys["analysis"] in _STAGED_MODELS:
            return _STAGED_MODELS[keys["analysis"]].from_keys(keys, source)
        return build_model(keys, source)
    except InputError:
        return UncheckedModel.from_keys(keys, source)
