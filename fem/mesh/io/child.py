"""Running a library in a process of its own, where its crashes, exits, output and global state can do no harm."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from fem.errors import InputError

REFUSED = 2
"""A child's exit status once it has written what is wrong, in place of its output."""


def child_environment() -> dict[str, str]:
    """An environment in which a child imports the same packages as this process."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)}


def output_of(module: str, path: Path, seconds: float, *, if_slow: str, if_crashed: str) -> bytes:
    """Run `python -m module PATH OUTPUT` and return what it writes to the file OUTPUT."""
    with tempfile.TemporaryDirectory(prefix="fem-", ignore_cleanup_errors=True) as folder:
        output = Path(folder, "output.msh")  # gmsh chooses the format by the name
        try:
            status = subprocess.run(
                [sys.executable, "-P", "-m", module, str(path.absolute()), str(output)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=child_environment(),
                timeout=seconds,
                check=False,
            ).returncode
        except subprocess.TimeoutExpired:
            raise InputError(if_slow) from None
        if status not in (0, REFUSED) or not output.exists():
            raise InputError(if_crashed)
        if status == REFUSED:
            raise InputError(output.read_text(encoding="utf-8", errors="replace"))
        return output.read_bytes()


def serve(work: Callable[[Path, Path], object]) -> None:
    """A child's main function: call `work(PATH, OUTPUT)`, and pass an `InputError` back through OUTPUT."""
    path, output = map(Path, sys.argv[1:])
    try:
        work(path, output)
    except InputError as error:
        output.write_text(error.problem, encoding="utf-8", errors="replace")
        sys.exit(REFUSED)
