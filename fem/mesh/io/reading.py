"""From a file, or from gmsh's Python API, to a checked mesh."""

import pickle
import re
import sys
from pathlib import Path

import numpy as np

from fem import limits
from fem.errors import InputError, in_file
from fem.files.paths import as_found
from fem.files.text import composed, read_bytes, size_of
from fem.mesh.data import MeshData
from fem.mesh.io.abaqus import read_abaqus
from fem.mesh.io.child import output_of
from fem.mesh.io.geo_log import split_log, with_warnings
from fem.mesh.io.kratos import read_kratos
from fem.mesh.io.medit import read_medit
from fem.mesh.io.msh import parse_msh
from fem.mesh.io.nastran import read_nastran
from fem.mesh.io.records import NODE_COUNTS, Block, Records, gmsh_kind, plane_mesh

_OWN_READERS = {".inp": read_abaqus, ".mdpa": read_kratos, ".mesh": read_medit}
_OWN_READERS |= dict.fromkeys((".bdf", ".nas", ".fem"), read_nastran)


def read_mesh(path: Path) -> MeshData:
    """Read a `.msh`, mesh a `.geo`, or read another format, by the extension in any letter case."""
    path = as_found(path)
    with in_file(path):
        return plane_mesh(_records(path))


def _records(path: Path) -> Records:
    suffix = path.suffix.lower()
    if re.fullmatch(r"\.msh[0-9]*", suffix):
        return parse_msh(read_bytes(path, limits.MESH_BYTES), _piece_number(path))
    if suffix in _OWN_READERS:
        return _OWN_READERS[suffix](path)
    size = size_of(path, limits.MESH_BYTES)
    if suffix in (".geo", ".geo_unrolled"):
        slow = f"gmsh did not mesh it within the limit of {limits.MESHING_SECONDS:g} s; use larger elements"
        crashed = "gmsh stopped before it had a mesh; remove any Exit from the script, and check its element sizes"
        output = output_of("fem.mesh.io.geo", path, limits.MESHING_SECONDS, if_slow=slow, if_crashed=crashed)
        mesh, log = split_log(output)
        return with_warnings(parse_msh(mesh), log, path)
    damaged = "seems damaged, as meshio never finished reading it; export it again, or save it as a gmsh .msh"
    seconds = limits.READING_SECONDS + size / 1e6
    return pickle.loads(output_of("fem.mesh.io.foreign", path, seconds, if_slow=damaged, if_crashed=damaged))


def _piece_number(path: Path) -> int | None:
    """gmsh names the pieces of a partitioned mesh `pit_1.msh`, `pit_2.msh` and so on."""
    found = re.fullmatch(r"(.*_)([0-9]+)", path.stem)
    if found and path.with_stem(found[1] + ("2" if found[2] == "1" else "1")).exists():
        return int(found[2])
    return None


def current_gmsh_mesh() -> MeshData:
    """The mesh of gmsh's current model. Nothing in the session is changed."""
    gmsh = sys.modules.get("gmsh")
    if gmsh is None or not gmsh.isInitialized():
        raise InputError("gmsh is not running; take the mesh between gmsh.initialize() and gmsh.finalize()")
    model = gmsh.model
    if not len(model.mesh.getElementTypes(2)):
        raise InputError("gmsh's current model has no cells; call gmsh.model.mesh.generate(2) first")
    records = Records()
    tags, coordinates, _ = model.mesh.getNodes(returnParametricCoord=False)
    records.add_nodes(np.asarray(tags, dtype=np.int64), np.reshape(coordinates, (-1, 3)))
    for dim, number in model.getPhysicalGroups():
        records.names[dim, number] = composed(model.getPhysicalName(dim, number))
    try:
        for dim, entity in model.getEntities():
            parent_dim, _ = model.getParent(dim, entity)
            if parent_dim > dim or model.getType(dim, entity).startswith("Ghost"):  # made by partitioning
                continue
            groups = tuple(int(number) for number in model.getPhysicalGroupsForEntity(dim, entity))
            for number, tags, nodes in zip(*model.mesh.getElements(dim, entity), strict=True):
                kind = gmsh_kind(int(number))
                rows = np.asarray(nodes, dtype=np.int64).reshape(-1, NODE_COUNTS[kind])
                records.blocks.append(Block(kind, np.asarray(tags, dtype=np.int64), rows, groups))
        return plane_mesh(records)
    except InputError as error:
        raise InputError(error.problem, "gmsh's current model") from None
