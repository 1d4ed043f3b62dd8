"""Running code that might hang or abort in a process of its own."""

import contextlib
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import psutil

SECONDS = 240


def in_child(code, folder, **environment):
    """The standard output and error of a script, which must succeed in time."""
    (folder / "script.py").write_text(textwrap.dedent(code), encoding="utf-8")
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": paths, "PYTHONUTF8": "1", **environment}
    command, pipe = [sys.executable, "-B", "script.py"], subprocess.PIPE
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=pipe, stderr=pipe, encoding="utf-8") as child:
        try:
            output, errors = child.communicate(timeout=SECONDS)
        except subprocess.TimeoutExpired:
            for process in [*psutil.Process(child.pid).children(recursive=True), child]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            raise
    assert child.returncode == 0, errors
    return output, errors
