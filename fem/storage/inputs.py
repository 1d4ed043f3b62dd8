"""The input behind a result: the files that it names, its text, and what has changed in it."""

import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from fem.files.included import included_files
from fem.files.paths import relative
from fem.files.writing import model_text
from fem.model.schema import Model, content_hash

MESH_FILE = "model.msh"


def named_files(model: Model) -> list[Path]:
    """The files that a model names, such as its mesh, and those that they include."""
    named = [value for _, value in _leaves(model.to_keys()) if isinstance(value, Path)]
    return [*named, *(file for path in named for file in included_files(path))]


def mesh_in_memory(model: Model) -> Any:
    return next((value for _, value in _leaves(model.to_keys()) if hasattr(value, "fingerprint")), None)


def text_as_run(model: Model, folder: Path) -> str:
    """The model as a TOML file that runs from `folder`."""

    def portable(value: Any) -> Any:
        if not isinstance(value, Path):
            return MESH_FILE if hasattr(value, "fingerprint") else value
        return relative(value.resolve(), folder.resolve())

    return model_text(map_leaves(model.to_keys(), portable))


def snapshot(model: Model) -> dict[str, Any]:
    """Every key, defaults included, with a hash of its contents in place of each file."""
    return dict(json.loads(json.dumps(model.model_dump(), default=content_hash)))


def first_change(before: Mapping[str, Any], after: Mapping[str, Any]) -> str | None:
    """The first dotted key at which two snapshots differ."""
    old, new = dict(_leaves(before)), dict(_leaves(after))
    return next((key for key in new | old if old.get(key) != new.get(key)), None)


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping | list | tuple):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _leaves(item, (*path, str(key)))
    else:
        yield ".".join(path), value


def map_leaves(value: Any, change: Callable[[Any], Any]) -> Any:
    """A copy of nested keys, with `change` applied to each single value."""
    if isinstance(value, Mapping):
        return {key: map_leaves(item, change) for key, item in value.items()}
    return [map_leaves(item, change) for item in value] if isinstance(value, list | tuple) else change(value)
