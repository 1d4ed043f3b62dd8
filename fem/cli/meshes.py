"""The command that describes a mesh: `fem mesh`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import fem
from fem.cli import terminal
from fem.cli.options import AsJson, Settings


def mesh(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A mesh, a .geo script, or a model (.toml).")],
    export: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write the model there as a gmsh mesh, a .geo to edit, and `fe` models."),
    ] = None,
    as_json: AsJson = False,
    settings: Settings = None,
) -> None:
    """Describe a mesh, or export an excavation's."""
    if file.suffix.lower() == ".toml":
        model = _fe_model(fem.load(file, settings or ()))
        found = model.mesh if isinstance(model.mesh, fem.Mesh) else fem.Mesh.read(str(model.mesh))
        if export is not None:
            from fem.staging import exporting

            found, written = exporting.export(model, found, export, file.stem)
            terminal.say(f"Wrote {', '.join(map(str, written))}")
    elif export is not None or settings:
        raise fem.InputError("--export and --set need a model (.toml), not a mesh", file=file)
    else:
        found = fem.Mesh.read(file)
    for warning in found.warnings:
        terminal.warn(warning)
    (terminal.show_json if as_json else _describe)(found.summary)


def _fe_model(model: "fem.Model") -> "fem.FEModel":
    if isinstance(model, fem.Site):
        return fem.to_fe(model)
    if isinstance(model, fem.FEModel):
        return model
    raise fem.InputError(f"'{model.analysis}' has no mesh; only fe and excavation have", "analysis", model.source)


def _describe(summary: dict[str, Any]) -> None:
    from fem.mesh.data import GROUP_KINDS

    shapes = ", ".join(f"{count} {shape}" for shape, count in summary["shapes"].items())
    spans = ", ".join(f"{axis} from {low:.10g} to {high:.10g} m" for axis, (low, high) in summary["bounds"].items())
    terminal.show(f"{summary['nodes']} nodes, {summary['cells']} cells ({shapes})")
    terminal.show(f"Area {summary['area']:.7g} m², {spans}\n")
    groups = [
        (group["name"], group["number"], GROUP_KINDS[group["dim"]], group["cells"]) for group in summary["groups"]
    ]
    terminal.show_table(groups, ["group", "number", "kind", "cells"])
    if not groups:
        terminal.show('No physical groups; in a model, "*" under [regions] names every cell.')
