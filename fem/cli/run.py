"""`fem run`."""

from typing import Annotated

import typer

import fem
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
