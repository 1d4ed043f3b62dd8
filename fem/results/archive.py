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

from fem.model.errors import InputError
from fem.results import result, stage

_TREE = "tree"
_RECORDS: dict[str, type] = {
    name: kind
    for module in (result, stage)
    for name, kind in vars(module).items()
    if isinstance(kind, type) and (dataclasses.is_dataclass(kind) or hasattr(kind, "_fields"))
}
"""Their names, and the names of their fields, are part of the format."""


def packed(value: Any) -> bytes:
    """Dicts, lists, tuples, arrays and the records of `result` and `stage`. Other objects become text."""
    arrays: dict[str, Any] = {}
    tree = json.dumps(_flattened(value, arrays))
    file = io.BytesIO()
    arrays[_TREE] = np.frombuffer(tree.encode(), dtype=np.uint8)
    np.savez(file, **arrays)
    return file.getvalue()


def unpacked(path: Path) -> Any:
    """The value in a file. Fields that a record no longer has are dropped, and new ones take their defaults."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            return _rebuilt(json.loads(arrays[_TREE].tobytes()), arrays)
    except (OSError, ValueError, KeyError, TypeError, EOFError, NotImplementedError, zipfile.BadZipFile):
        raise InputError("is missing or damaged; run the model again", file=path) from None


def _flattened(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        arrays[key := f"a{len(arrays)}"] = value
        return {"array": key}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if type(value) in _RECORDS.values():
        names = getattr(value, "_fields", None) or [part.name for part in dataclasses.fields(value)]
        return {type(value).__name__: {name: _flattened(getattr(value, name), arrays) for name in names}}
    if isinstance(value, Mapping):
        return {"dict": {str(key): _flattened(item, arrays) for key, item in value.items()}}
    if isinstance(value, list | tuple | range):
        items = [_flattened(item, arrays) for item in value]
        return {"tuple": items} if isinstance(value, tuple) else items
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _rebuilt(tree: Any, arrays: Mapping[str, Any]) -> Any:
    if isinstance(tree, list):
        return [_rebuilt(item, arrays) for item in tree]
    if not isinstance(tree, dict):
        return tree
    ((kind, body),) = tree.items()
    if kind == "array":
        return arrays[body]
    if kind == "tuple":
        return tuple(_rebuilt(body, arrays))
    parts = {key: _rebuilt(item, arrays) for key, item in body.items()}
    if kind not in _RECORDS:
        return parts
    known = inspect.signature(_RECORDS[kind]).parameters
    return _RECORDS[kind](**{name: part for name, part in parts.items() if name in known})
