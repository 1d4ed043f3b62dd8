"""How every command that has a result ends."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from fem.cli import terminal
from fem.cli.errors import FAILED, OTHER

if TYPE_CHECKING:
    from fem.results.result import Result


def conclude(result: Result, folder: Path, as_json: bool) -> None:
    """Print a saved result, its warnings and where it is, and leave with the exit status that it calls for."""
    from fem.results.text import rows_to_show

    if as_json:
        terminal.show_json(result.summary)
    else:
        if overview := result.overview():
            terminal.show_table(rows_to_show(overview), list(overview))
            terminal.show()
        terminal.show_table(result.headline())
    terminal.warn_of_broken_plugins()
    for warning in result.warnings:
        terminal.warn(warning)
    if result.status != "ok":
        terminal.say(f"{result.status}: {result.message}")
    report = folder / "report.html"
    terminal.say(f"Results are in {folder}" + (f"; open {report}" if report.is_file() else ""))
    if result.status != "ok":
        raise typer.Exit(OTHER if result.status == "interrupted" else FAILED)
