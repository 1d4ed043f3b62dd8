"""`fem check`."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Annotated

import typer

import fem
from fem.cli.options import AsJson, ModelFile, NoPlots, Out, Settings, results_folder
from fem.cli.outcome import conclude


def check(
    file: ModelFile,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: AsJson = False,
    settings: Settings = None,
    fineness: Annotated[float, typer.Option("--fineness", help="2 halves every element.")] = 1.0,
) -> None:
    """Run a model by every method that applies, side by side."""
    from fem.cli.progress import Progress

    model = _load(file, settings or [])
    folder = results_folder(out, file, "check")
    with Progress() as progress:
        result = fem.check(model, folder, plots=not no_plots, fineness=fineness, watcher=progress)
    conclude(result, folder, as_json)


def _load(file: Path, settings: list[str]) -> fem.Model:
    """A site that lacks only the keys of the finite elements is still checked by the other methods."""
    try:
        return fem.load(file, settings)
    except fem.InputError as error:
        if error.key != "method":
            with contextlib.suppress(fem.InputError):
                return fem.load(file, [*settings, "method=springs"])
        raise
