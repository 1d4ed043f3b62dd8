"""The commands that solve one model: `fem run`, `fem check` and `fem calibrate`."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Annotated, Any

import typer

import fem
from fem.cli import terminal
from fem.cli.options import AsJson, ModelFile, NoPlots, Out, Settings, results_folder
from fem.cli.outcome import conclude


def run(
    file: ModelFile,
    out: Out = None,
    no_plots: NoPlots = False,
    as_json: AsJson = False,
    settings: Settings = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the folder's last finished stage.")] = False,
) -> None:
    """Run a model of any analysis."""
    from fem.cli.progress import Progress

    model = fem.load(file, settings or ())
    folder = results_folder(out, file)
    with Progress() as progress:
        result = fem.run(model, folder, plots=not no_plots, resume=resume, watcher=progress)
    conclude(result, folder, as_json)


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


def calibrate(
    file: Annotated[Path, typer.Argument(metavar="SITE", help='A model with analysis = "excavation".')],
    readings: Annotated[
        list[Path] | None,
        typer.Option("--readings", metavar="FILE", help="Fit to inclinometer surveys and support forces. Repeatable."),
    ] = None,
    finished: Annotated[
        Path | None,
        typer.Option("--from", metavar="RUN", help="A finite-element run's folder, or an `fe` model (.toml) to run."),
    ] = None,
    wall: Annotated[
        str | None, typer.Option("--wall", metavar="NAME", help="The wall to fit, if the `fe` model has several.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FOLDER", help="Where results go. By default NAME-calibration, here."),
    ] = None,
    no_plots: NoPlots = False,
    as_json: AsJson = False,
    settings: Settings = None,
) -> None:
    """Fit a site's springs to its finite-element run, or to readings, and write calibrated.toml."""
    from fem.cli.progress import Progress

    site: Any = _load(file, settings or []) if finished else fem.load(file, settings or ())
    result: Any = finished and (fem.load if finished.suffix.lower() == ".toml" else fem.load_result)(finished)
    folder = results_folder(out, file, "calibration")
    if finished and finished.resolve() == folder.resolve():
        raise fem.InputError("holds the finite-element run, which would be replaced; choose another --out", file=folder)
    with Progress() as progress:
        found = fem.calibrate(site, result, readings, wall=wall, out=folder, plots=not no_plots, watcher=progress)
    try:
        conclude(found, folder, as_json)
    finally:
        for name in found.files():
            terminal.say(f"Run the fitted springs with: fem run {terminal.quoted(folder / name)}")
