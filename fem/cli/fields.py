"""The command that shows a finished run: `fem view`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import fem
from fem.cli import terminal
from fem.files.writing import atomically, refuse_to_overwrite

_OVERLAYS = "mesh, deformed_mesh, vectors, principal_stresses, plastic_points or equipotentials"


def view(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The results of a run.")],
    stage: Annotated[
        str | None, typer.Option(metavar="NAME", help="A stage's name, or its number from 1. By default the last.")
    ] = None,
    field: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="displacement, stress, plastic_strain, ...; an overlay alone; or a chart."),
    ] = None,
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save a picture, and open no window. A .gif goes through the stages."),
    ] = None,
    show: Annotated[
        list[str] | None, typer.Option(metavar="OVERLAY", help=f"Draw {_OVERLAYS} on the field. Repeatable.")
    ] = None,
    limits: Annotated[str | None, typer.Option(metavar="LOW,HIGH", help="The ends of the colour scale.")] = None,
    own_scale: Annotated[bool, typer.Option("--own-scale", help="Scale each stage by itself.")] = False,
    magnify: Annotated[
        float | None, typer.Option(metavar="FACTOR", help="Draw displacements this much larger.")
    ] = None,
    whole: Annotated[bool, typer.Option("--whole", help="Show the whole mesh, not only where things move.")] = False,
    line: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y,X,Y",
            help="Print the fields along a line, in every stage; --save takes a .csv or a chart. "
            "--field may then list several.",
        ),
    ] = None,
) -> None:
    """Step through a run's stages and fields, or save a picture, an animation or the values along a line."""
    from fem.view.fields.quantities import available

    if save is not None:
        refuse_to_overwrite(save)
    result = fem.load_result(folder)
    choices: dict[str, Any] = {"show": _words(",".join(show or ())), "own_scale": own_scale, "whole": whole}
    choices |= {"limits": None if limits is None else _numbers(limits, "--limits"), "magnify": magnify}
    if not isinstance(result, fem.StagedResult) or not any(map(available, result.reached)) or field in result.charts():
        _refuse("a chart", **choices, line=line)
        if save is None:
            names = ", ".join(result.charts()) or "none were saved"
            raise fem.InputError(
                f"only fields on a mesh open in a window; open report.html, or --save a chart ({names})"
            )
        result.plot(field, save)
    elif line is not None:
        _refuse("--line", **choices)
        _along(result, _numbers(line, "--line"), _words(field or ""), stage, save)
    elif save is not None and save.suffix.lower() == ".gif":
        _refuse("an animation, which shows every stage", stage=stage)
        result.animate(field or "displacement", save, **choices)
    else:
        result.plot_field(field or "displacement", save, stage=stage, **choices)
    if save is not None:
        terminal.say(f"Wrote {save}")


def _along(
    result: "fem.StagedResult", numbers: list[float], fields: list[str], stage: str | None, save: Path | None
) -> None:
    from fem.records.text import csv_text

    if len(numbers) % 2 or len(numbers) < 4:
        raise fem.InputError("needs the x and y of two or more points, as in 0,0,20,0", "--line")
    line = list(zip(numbers[::2], numbers[1::2], strict=True))
    if save is not None and save.suffix.lower() != ".csv":
        result.plot_along(line, fields or "displacement", save, stage=stage)
        return
    text = csv_text(result.along(line, fields or None, stage=stage))
    if save is None:
        sys.stdout.writelines(f"{terminal.harmless(row)}\n" for row in text.removeprefix("\ufeff").split("\r\n")[:-1])
    else:
        with atomically(save) as scratch:
            scratch.write_bytes(text.encode())


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _numbers(text: str, flag: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise fem.InputError(f"'{text}' is not numbers with commas between them", flag) from None


def _refuse(what: str, **flags: Any) -> None:
    for name, value in flags.items():
        if value is not None and value is not False and value != []:
            raise fem.InputError(f"does not apply to {what}; leave it out", f"--{name.replace('_', '-')}")
