"""Keeping two runs out of one folder."""

import contextlib
import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from fem.errors import InputError


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out. The system lifts the lock if we are killed."""
    with contextlib.ExitStack() as stack:
        if not _lock(folder, stack):
            raise InputError("another run is writing here; wait for it to end", file=folder)
        yield


def _flock(folder: Path, stack: contextlib.ExitStack) -> bool:
    """Lock the folder itself until `stack` closes. filelock would make the same call, but takes 15 ms to import."""
    assert sys.platform != "win32"
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    stack.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # some network drives have no locks
        return not isinstance(error, BlockingIOError)
    stack.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)  # closing would leave it to a child forked meanwhile
    return True


def _lock_by_file(folder: Path, stack: contextlib.ExitStack) -> bool:
    """Windows cannot open a folder, so lock a temporary file named after it, away from the user's files."""
    from filelock import FileLock, Timeout

    name = hashlib.sha256(os.fsencode(os.path.normcase(folder.resolve()))).hexdigest()
    try:
        stack.enter_context(FileLock(Path(tempfile.gettempdir(), f"fem-{name}.lock"), blocking=False))
    except OSError as error:
        return not isinstance(error, Timeout)
    return True


_lock = _lock_by_file if sys.platform == "win32" else _flock
