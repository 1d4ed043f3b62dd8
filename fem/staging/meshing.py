"""A model's mesh, from its file or from memory."""

from pathlib import Path

from fem.mesh.checking import checked
from fem.mesh.doubts import doubts
from fem.mesh.mesh import Mesh
from fem.mesh.reading import read_mesh
from fem.model.fe import FEModel


def mesh_of(model: FEModel) -> Mesh:
    if not isinstance(model.mesh, Mesh):
        return read_mesh(Path(str(model.mesh)))
    mesh = checked(model.mesh)
    return Mesh(mesh.nodes, mesh.cells, mesh.groups, mesh.warnings or doubts(mesh))
