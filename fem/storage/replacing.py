"""Replacing a folder's result by a new one that was written in a subfolder. Files of the two are never mixed.

Only renames are needed, so no free space is. The earlier files are moved aside, not deleted, so that they can all go
back if another program turns out to have one open.
"""

import contextlib
import itertools
import os
import re
import shutil
import stat
from pathlib import Path

from fem.files.sharing import InUseError, check_closed, move
from fem.storage.folder import MANIFEST, SUMMARY, Folder, is_real_folder, remove_if_empty

UNFINISHED = "unfinished-run"
_INCOMING, _OUTGOING = ".fem-arriving", ".fem-leaving"


def is_unfinished(folder: Path) -> bool:
    """Whether this is a subfolder for a new result. There is a second if a file in the first was opened."""
    return bool(re.fullmatch(rf"{UNFINISHED}(-\d+)?", folder.name))


def unfinished_runs(home: Folder) -> list[Folder]:
    found = sorted(home.path.glob(f"{UNFINISHED}*"))
    return [Folder(path) for path in found if is_unfinished(path) and is_real_folder(path) and Folder(path).names()]


def unused_subfolder(home: Folder) -> Path:
    names = itertools.chain([UNFINISHED], (f"{UNFINISHED}-{number}" for number in itertools.count(2)))
    return next(home.path / name for name in names if not os.path.lexists(home.path / name))


def replace(home: Folder, finished: Folder) -> None:
    """Replace the files of `home` by those of its subfolder or, if one is open, leave both as they are."""
    check_closed([*home.files(), *finished.files()])
    home.refuse_user_files(finished.names())
    move(finished.path, home.path / _INCOMING, blamed=finished.path)  # from this instant the new result counts
    try:
        finish_replacing(home, finished.path)
    except KeyboardInterrupt:
        finish_replacing(home, finished.path)
        raise
    if (home.path / _INCOMING).exists():  # the user had put something there
        with contextlib.suppress(InUseError):
            move(home.path / _INCOMING, finished.path)


def is_half_replaced(home: Folder) -> bool:
    return (home.path / _INCOMING / MANIFEST).is_file()


def finish_replacing(home: Folder, origin: Path | None = None) -> None:
    """Finish a `replace`, wherever it was interrupted. If an earlier file is open, the new ones go back to `origin`."""
    incoming, outgoing = Folder(home.path / _INCOMING), Folder(home.path / _OUTGOING)
    if is_half_replaced(home):
        if (home.path / MANIFEST).exists():
            _move_aside(home, incoming, outgoing, origin or unused_subfolder(home))
        for name in sorted(incoming.names(), key=lambda name: name == SUMMARY):
            if (incoming.path / name).exists():
                _move_file(name, incoming, home)
        move(incoming.path / MANIFEST, home.path / MANIFEST)
    if is_real_folder(outgoing.path):
        earlier = [file.relative_to(outgoing.path).as_posix() for file in outgoing.path.glob("*/*")]
        _discard(outgoing.path)
        home.clean_up(earlier)
    if is_real_folder(incoming.path):
        incoming.clean_up(home.names())
        remove_if_empty(incoming.path)


def _move_aside(home: Folder, incoming: Folder, outgoing: Folder, origin: Path) -> None:
    ours, new = home.names(), incoming.names()
    names = sorted(ours, key=lambda name: name != SUMMARY)
    try:
        for name in names:
            if home.is_intact(name, ours) and (name in new or not home.is_input(name)):
                _move_file(name, home, outgoing)
        _move_file(MANIFEST, home, outgoing)
    except InUseError as error:
        for name in reversed(names):
            if outgoing.is_intact(name, ours) and not os.path.lexists(home.path / name):
                _move_file(name, outgoing, home)
        move(incoming.path, origin)
        _discard(outgoing.path)
        error.add_note(f"The new result is complete, and is saved in {origin}")
        raise


def _move_file(name: str, source: Folder, target: Folder) -> None:
    (target.path / name).parent.mkdir(parents=True, exist_ok=True)
    move(source.path / name, target.path / name, blamed=source.path / name)


def _discard(folder: Path) -> None:
    """Delete as much as can be. The next run tries the rest."""
    shutil.rmtree(folder, ignore_errors=True)
    for file in filter(Path.is_file, folder.rglob("*")):
        with contextlib.suppress(OSError):
            file.chmod(stat.S_IREAD | stat.S_IWRITE)  # Windows deletes no read-only file
    shutil.rmtree(folder, ignore_errors=True)
