"""Finding the files that a user names, and hashing their contents."""

import hashlib
import os
import re
from pathlib import Path, PureWindowsPath

from fem.files.text import composed

# In double quotes, TOML reads the start of `\new.msh` or `\trench.msh` as a character that no file name holds.
_ESCAPED = str.maketrans({"\b": "\\b", "\t": "\\t", "\n": "\\n", "\f": "\\f", "\r": "\\r", "\x1b": "\\e"})


def as_found(path: Path) -> Path:
    """The path as the disk spells it, if it differs only in letter case or Unicode form, as Windows and macOS allow."""
    try:
        if path.exists() or path.parent == path:
            return path
        folder = as_found(path.parent)
        if (folder / path.name).exists():
            return folder / path.name
        wanted = composed(path.name).casefold()
        alike = [entry for entry in folder.iterdir() if composed(entry.name).casefold() == wanted]
    except (OSError, ValueError, RecursionError):
        return path
    return alike[0] if len(alike) == 1 else path


def resolve(given: str, folder: Path) -> Path:
    """A path as a model file in `folder` writes it: relative to that file, and perhaps with Windows' backslashes."""
    given = as_typed(given)
    path = as_found((folder / given.replace("\\", "/")).absolute())
    drive, name = PureWindowsPath(given).drive, PureWindowsPath(given).name
    if drive and not Path(given).drive and not given.startswith("/") and not os.path.exists(path):  # noqa: PTH110
        place = "a Windows drive" if drive.endswith(":") else f"the Windows share {drive}, which this system must mount"
        raise ValueError(f"'{given}' is on {place}; put the file beside the model and write \"{name}\"")
    return path


def as_typed(given: str) -> str:
    """A Windows path as it stood between double quotes, before TOML took its backslashes for escapes."""
    typed = given.translate(_ESCAPED)
    if typed != given and re.match(r"\\[^\\]", given):  # `\\server\new` lost one of its first two as well
        typed = "\\" + typed
    return typed.strip().strip('"')


def relative(path: Path, folder: Path) -> str:
    """The inverse of `resolve`."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another Windows drive or share
        return path.resolve().as_posix()


def file_hash(path: Path) -> str:
    """The SHA-256 of a file's contents."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
