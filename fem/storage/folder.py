"""A folder that we share with the user: we replace and remove only files that we wrote and nobody has changed."""

import contextlib
import json
import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

from fem.errors import InputError
from fem.files.paths import file_hash
from fem.files.sharing import check_closed, delete
from fem.files.writing import SCRATCH_PREFIX, atomically, is_reserved

Content: TypeAlias = str | bytes | Callable[[Path], object]
"""What a file is to hold, or a function that writes it."""

MANIFEST = ".fem-files.json"
SUMMARY = "summary.json"
"""Written last and deleted first, so it marks a complete result."""

_VALID_NAME = re.compile(r"([a-z]+/)?\w[\w.-]*")


def safe_name(text: str, taken: Collection[str] = (), suffix: str = "") -> str:
    """A file name that is like `text`, is valid everywhere, leads nowhere else and is not taken."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"[^a-z0-9_]+", "-", letters)[:60].strip("-") or "unnamed"
    name, count = stem + suffix, 1
    while name in taken or is_reserved(name):
        count += 1
        name = f"{stem}-{count}{suffix}"
    return name


class Folder:
    """Files by their names within `path`. A manifest holds their hashes, and is written ahead of them."""

    def __init__(self, path: Path, inputs: Iterable[Path] = ()) -> None:
        """`inputs` are files that the run reads, which are never removed."""
        self.path = path
        self._inputs = {file.resolve() for file in inputs}

    @property
    def holds_result(self) -> bool:
        return SUMMARY in self.names() and (self.path / SUMMARY).is_file()

    def names(self) -> dict[str, list[str]]:
        """Each file of ours, with the hashes that it may have: its newest, and the one before."""
        try:
            listed = json.loads((self.path / MANIFEST).read_bytes())
            return {name: list(hashes) for name, hashes in listed.items() if _VALID_NAME.fullmatch(name)}
        except (OSError, ValueError, AttributeError, TypeError):
            return {}

    def files(self, names: Iterable[str] | None = None) -> list[Path]:
        """The paths of these names, or of all ours, and of the manifest."""
        return [self.path / name for name in (*(self.names() if names is None else names), MANIFEST)]

    def refuse_user_files(self, names: Iterable[str]) -> None:
        """Stop if a file that we may not replace has one of these names."""
        ours = self.names()
        for name in names:
            file = self.path / name
            if file.parent != self.path and os.path.lexists(file.parent) and not is_real_folder(file.parent):
                raise InputError("is in the way of the results; move it, or choose another folder", file=file.parent)
            if os.path.lexists(file) and not self.is_intact(name, ours):
                why = "has been changed since fem wrote it" if name in ours else "was not written by fem"
                raise InputError(f"{why}, and would be overwritten; move it, or choose another folder", file=file)

    def write(self, files: Mapping[str, Content], keep: Collection[str] | None = None) -> None:
        """Write all these files in order or, if the disk fills or one is open, none.

        With `keep`, remove our others but those.
        """
        ours = self.names()
        check_closed(self.files(ours.keys() & files.keys()))
        self.refuse_user_files(files)
        with contextlib.ExitStack() as renames:  # the renames happen as it closes, last entered first
            for name in sorted(files, key=lambda name: name == SUMMARY)[::-1]:
                with _errors_at(self.path / name):
                    scratch = renames.enter_context(atomically(self.path / name))
                    _fill(scratch, files[name])
                before = [file_hash(self.path / name)] if (self.path / name).exists() else []
                ours[name] = [file_hash(scratch), *before]
            self._record(ours)
        if keep is not None:
            self.remove(ours.keys() - {*files, *keep})

    def remove(self, names: Collection[str] | None = None) -> None:
        """Remove these files of ours, or all. One that has been changed is the user's now, and stays."""
        ours = self.names()
        check_closed(self.files(names))
        for name in sorted(ours if names is None else names, key=lambda name: name != SUMMARY):
            if self.is_intact(name, ours) and not self.is_input(name):
                delete(self.path / name)
        self.clean_up(ours)
        if names is None:
            delete(self.path / MANIFEST)
        elif names:
            self._record({name: hashes for name, hashes in ours.items() if name not in names})

    def is_input(self, name: str) -> bool:
        return (self.path / name).resolve() in self._inputs

    def is_intact(self, name: str, ours: Mapping[str, list[str]]) -> bool:
        file = self.path / name
        in_place = (
            file.is_file() and not file.is_symlink() and (file.parent == self.path or is_real_folder(file.parent))
        )
        return in_place and name in ours and file_hash(file) in ours[name]

    def _record(self, ours: Mapping[str, list[str]]) -> None:
        with _errors_at(self.path), atomically(self.path / MANIFEST) as scratch:
            _fill(scratch, json.dumps(ours))

    def clean_up(self, names: Iterable[str]) -> None:
        """Clear away the scratch files of a killed run, and subfolders that are now empty."""
        for folder in {self.path, *((self.path / name).parent for name in names)}:
            if folder == self.path or is_real_folder(folder):
                for scratch in folder.glob(f"{SCRATCH_PREFIX}{'[0-9a-f]' * 8}.*"):
                    with contextlib.suppress(PermissionError):
                        scratch.unlink()
                if folder != self.path:
                    remove_if_empty(folder)


def remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


def is_real_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _fill(path: Path, content: Content) -> None:
    if callable(content):
        content(path)
    else:
        path.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


@contextlib.contextmanager
def _errors_at(path: Path) -> Iterator[None]:
    """Put this path in an `OSError`: a failed write names no file, or a scratch one."""
    try:
        yield
    except OSError as error:
        error.filename = str(path)
        raise
