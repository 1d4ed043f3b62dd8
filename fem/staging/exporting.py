"""An `fe` model as files to take further: its mesh, its geometry as a script, and a model on each."""

from pathlib import Path

import numpy as np

from fem.files.writing import all_or_none, atomically
from fem.mesh.data import Group
from fem.mesh.io.scripting import geo_text
from fem.mesh.mesh import Mesh
from fem.model.fe import FEModel

_ENDS = {"at": "{}", "to": "{} far end", "moves_with": "{} free field"}
_AT_NODE = 5e-3  # m


def export(model: FEModel, mesh: Mesh, folder: Path, stem: str) -> tuple[Mesh, list[Path]]:
    """Write all the files or, if one is in the way, none. Gives the mesh as it is written, and the files."""
    has_script = isinstance(model.mesh, Path) and model.mesh.suffix.lower() == ".geo"
    files = [
        folder / f"{stem}-{ending}" for ending in ("fe.toml", "fe.msh", "geo.toml", "fe.geo")[: 2 if has_script else 4]
    ]
    with all_or_none(*files):
        model, mesh = _with_named_points(model, mesh)
        if not has_script:
            structures = [part.on for parts in (model.beams, model.geogrids, model.joints) for part in parts.values()]
            loaded = [each.on for stage in model.stages for each in stage.loads]
            moved = [each.on for stage in model.stages for each in stage.displace]
            script = geo_text(mesh, structures or [*loaded, *moved], model.tied_sides)
            with atomically(files[3]) as scratch:
                scratch.write_text(f"// The geometry of {files[2].name}\n{script}", encoding="utf-8", newline="\n")
            model.model_copy(update={"mesh": files[3].absolute()}).save(files[2])
        model.model_copy(update={"mesh": mesh}).save(files[0])
    return mesh, files


def _with_named_points(model: FEModel, mesh: Mesh) -> tuple[FEModel, Mesh]:
    """Supports and hinges on physical points in place of coordinates, so that they move with the geometry."""
    groups = list(mesh.groups)

    def named(point: tuple[float, float] | str, label: str) -> tuple[float, float] | str:
        if isinstance(point, str) or (distance := np.linalg.norm(mesh.nodes - point, axis=1)).min() > _AT_NODE:
            return point
        label = label.replace('"', "'")
        while any(group.name == label for group in groups) or label.isdigit():
            label += " point"
        number = max((group.number or 0 for group in groups), default=0) + 1
        groups.append(Group(label, 0, distance.argmin(keepdims=True), number))
        return label

    supports, beams = dict(model.supports), dict(model.beams)
    for name, support in model.supports.items():
        ends = {key: named(end, label.format(name)) for key, label in _ENDS.items() if (end := getattr(support, key))}
        supports[name] = support.model_copy(update=ends)
    for name, beam in model.beams.items():
        if beam.pinned:
            beams[name] = beam.model_copy(update={"pinned": [named(point, f"{name} hinge") for point in beam.pinned]})
    changed = {key: parts for key, parts in {"supports": supports, "beams": beams}.items() if parts}
    return model.model_copy(update=changed), Mesh(mesh.nodes, mesh.cells, groups, mesh.warnings)
