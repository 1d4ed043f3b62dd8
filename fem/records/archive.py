"""Nested values and arrays in one .npz file, exactly as they were. Nothing is pickled, so reading runs no code."""

import dataclasses
import inspect
import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fem.errors import InputError
from fem.records import profiles, result
from fem.records.stage import StageRecord

_TREE = "tree"
_RECORDS: dict[str, type] = {
    "Quantity": result.Quantity,
    "FailedCheck": result.FailedCheck,
    "Provenance": result.Provenance,
    "StageResult": StageRecord,
    "Reaction": profiles.Reaction,
    "Probe": profiles.Probe,
    "MeshWall": profiles.MeshWall,  # before the class that it extends
    "WallProfile": profiles.WallProfile,
    "BeamProfile": profiles.BeamProfile,
    "JointProfile": profiles.JointProfile,
    "Condition": profiles.Condition,
    "Member": profiles.Member,
    "Fields": profiles.Fields,
    "GaussPoints": profiles.GaussPoints,
    "SafetyCurve": profiles.SafetyCurve,
    "LoadCurve": profiles.LoadCurve,
    "Seepage": profiles.Seepage,
}
"""These names, and those of the classes' fields, are part of the format. The classes may move or be renamed."""


def packed(value: Any) -> bytes:
    """Dicts, lists, tuples, arrays and the listed records. Other objects in a plugin's tables become text."""
    arrays: dict[str, Any] = {}
    tree = json.dumps(_flattened(value, arrays))
    file = io.BytesIO()
    arrays[_TREE] = np.frombuffer(tree.encode(), dtype=np.uint8)
    np.savez(file, **arrays)
    return file.getvalue()


def unpacked(path: Path, stage: type[StageRecord] = StageRecord) -> Any:
    """The value in a file, with its stages of the class `stage`.

    Fields that a record no longer has are dropped, and new ones take their defaults. An unknown record is refused.
    """
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return _rebuilt(json.loads(arrays[_TREE].tobytes()), arrays, _RECORDS | {"StageResult": stage})
    except (OSError, ValueError, KeyError, TypeError, EOFError, NotImplementedError, zipfile.BadZipFile):
        raise InputError("is missing or damaged, or of a newer version; run the model again", file=path) from None


def _flattened(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        arrays[key := f"a{len(arrays)}"] = value
        return {"array": key}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if kind := next((name for name, record in _RECORDS.items() if isinstance(value, record)), None):
        names = getattr(value, "_fields", None) or [part.name for part in dataclasses.fields(value)]
        return {kind: {name: _flattened(getattr(value, name), arrays) for name in names}}
    if type(value).__module__.startswith("fem.records.") and not isinstance(value, float):
        raise TypeError(f"{type(value).__name__} is not among the archive's records")
    if isinstance(value, Mapping):
        return {"dict": {str(key): _flattened(item, arrays) for key, item in value.items()}}
    if isinstance(value, list | tuple | range):
        items = [_flattened(item, arrays) for item in value]
        return {"tuple": items} if isinstance(value, tuple) else items
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _rebuilt(tree: Any, arrays: Mapping[str, Any], records: Mapping[str, type]) -> Any:
    if isinstance(tree, list):
        return [_rebuilt(item, arrays, records) for item in tree]
    if not isinstance(tree, dict):
        return tree
    ((kind, body),) = tree.items()
    if kind == "array":
        return arrays[body]
    if kind == "tuple":
        return tuple(_rebuilt(body, arrays, records))
    parts = {key: _rebuilt(item, arrays, records) for key, item in body.items()}
    if kind == "dict":
        return parts
    known = inspect.signature(records[kind]).parameters
    return records[kind](**{name: part for name, part in parts.items() if name in known})
