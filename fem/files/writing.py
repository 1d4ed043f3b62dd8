"""Writing files whole or not at all, and models as TOML."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fem.errors import InputError
from fem.files.paths import relative
from fem.files.sharing import delete, move, refuse_open_files

SCRATCH_PREFIX = ".writing-"
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')


def is_reserved(name: str) -> bool:
    """Whether Windows takes this for a device, a hidden stream or no name at all, and not for a file."""
    return bool(_DEVICE.match(name) or _FORBIDDEN.search(name))


def refuse_reserved(path: Path) -> None:
    if sys.platform == "win32":
        for name in filter(is_reserved, path.parts[bool(path.anchor) :]):
            raise InputError(f"Windows allows no file or folder to be called '{name}'; choose another name", file=path)


def scratch_path(folder: Path, suffix: str) -> Path:
    return folder / f"{SCRATCH_PREFIX}{os.urandom(4).hex()}{suffix}"


@contextlib.contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """A scratch path, with the same suffix, that replaces `path` once the block ends without error."""
    refuse_reserved(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = scratch_path(path.parent, path.suffix)
    try:
        yield scratch
        move(scratch, path)
    except BaseException as error:
        if isinstance(error, OSError) and error.filename == str(scratch):
            error.filename = str(path)
        with contextlib.suppress(OSError):
            scratch.unlink()
        raise


def refuse_to_overwrite(*paths: Path) -> None:
    """Stop if any of these files exists."""
    for path in paths:
        refuse_reserved(path)
        if path.exists() or path.is_symlink():
            raise InputError("exists already; move it, or choose another place", file=path)


@contextlib.contextmanager
def all_or_none(*paths: Path) -> Iterator[None]:
    """For writing these new files. If one fails the others go too, or they would be in the way of the next try."""
    refuse_to_overwrite(*paths)
    try:
        yield
    except BaseException:
        for path in paths:
            with contextlib.suppress(OSError):
                delete(path)
        raise


def model_text(keys: dict[str, Any]) -> str:
    """Keys as TOML."""
    import tomli_w

    return tomli_w.dumps(keys)


def write_model(keys: dict[str, Any], path: Path, *, overwrite: bool) -> None:
    """Write a model file, with the paths in it relative to it and a mesh held in memory beside it."""
    meshes = {key: path.with_suffix(".msh") for key, value in keys.items() if hasattr(value, "fingerprint")}
    if not overwrite:
        refuse_to_overwrite(path, *meshes.values())
    refuse_open_files([path, *meshes.values()])
    for key, mesh_path in meshes.items():
        keys[key].save(mesh_path, overwrite=overwrite)
    portable = {
        key: relative(value, path.parent) if isinstance(value, Path) else value
        for key, value in {**keys, **meshes}.items()
    }
    with atomically(path) as scratch:
        scratch.write_text(model_text(portable), encoding="utf-8")
