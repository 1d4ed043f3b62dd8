"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated

import typer

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A model file; `fem new` writes one.")]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="FOLDER", help="Where results go. By default NAME-results, here.")
]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Make no pictures and no report.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print only the summary, as JSON.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a dotted key, as in supports.S1.preload=200. Repeatable."),
]


def results_folder(out: Path | None, file: Path, ending: str = "results") -> Path:
    """The folder that was asked for, or else one named after the input file."""
    return Path(f"{file.stem}-{ending}") if out is None else out
