"""Renaming and deleting files that another program may have open, which Windows does not allow."""

import errno
import functools
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from fem.errors import InputError

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7)
"""Seconds between tries: a virus scanner or a sync client soon lets go of a new file."""
_IN_USE = "is open in another program, such as Excel, or is write-protected"


class InUseError(PermissionError):
    """A file stayed locked for longer than a scanner would keep it."""


def move(source: Path, target: Path, blamed: Path | None = None) -> None:
    """Rename, over any file at `target`. An error names `blamed`, by default the target."""
    _patiently(functools.partial(source.replace, target), blamed or target)


def delete(file: Path) -> None:
    _patiently(functools.partial(file.unlink, missing_ok=True), file)


def check_closed(files: Iterable[Path]) -> None:
    """Raise `InUseError` unless each file that exists could be renamed, by renaming it to itself."""
    for file in files:
        try:
            _patiently(functools.partial(file.rename, file), file)
        except InUseError:
            raise
        except OSError:  # there is no such file, or this file system cannot tell
            continue


def refuse_open_files(files: Iterable[Path]) -> None:
    """Stop, before any work is done, if one of these files could not be replaced."""
    try:
        check_closed(files)
    except InUseError as error:
        raise InputError(f"{_IN_USE}; close it, or choose another place", file=Path(error.filename)) from None


def _patiently(action: Callable[[], object], blamed: Path) -> None:
    for pause in (0, *_PAUSES):
        if pause:
            time.sleep(pause)
        try:
            action()
        except PermissionError as error:
            last = error
        else:
            return
    raise InUseError(errno.EACCES, _IN_USE, str(blamed)) from last
