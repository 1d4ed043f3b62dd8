"""Progress, on standard error."""

import shutil
import sys
import time
from typing import Self

from fem.cli import terminal
from fem.results.staged import StagedResult
from fem.results.watcher import Checkpoint, Watcher

_BAR = 20


class Progress(Watcher):
    """A line for each finished stage and, on a terminal, a bar for the stage in hand."""

    def __init__(self) -> None:
        self._since = time.perf_counter()
        self._count = 0
        self._bar_width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._draw("")

    def progress(self, stage: str, number: int, count: int, fraction: float) -> None:
        self._count = count
        filled = "#" * round(_BAR * min(max(fraction, 0), 1))
        self._draw(f"[{filled:{_BAR}}] {fraction:4.0%} {number}/{count} {stage}")

    def stage_finished(self, so_far: StagedResult, checkpoint: Checkpoint) -> None:
        stage, number, now = so_far.stages[-1], len(so_far.stages), time.perf_counter()
        place = f"{number}/{self._count}" if self._count else number
        effort = f"{stage.iterations} iteration{'s' * (stage.iterations != 1)}"
        self.note(f"Stage {place}, {stage.name}: {effort}, {now - self._since:.1f} s")
        self._since = now

    def note(self, text: str) -> None:
        self._draw("")
        terminal.say(text)

    def _draw(self, line: str) -> None:
        if sys.stderr.isatty() and (line or self._bar_width):
            from rich.cells import set_cell_size

            self._bar_width = shutil.get_terminal_size().columns - 1
            text = set_cell_size(terminal.harmless(line).replace("\n", " "), self._bar_width)
            print(text, end="\r", file=sys.stderr, flush=True)
