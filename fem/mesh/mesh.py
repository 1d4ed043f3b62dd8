"""The public mesh: its data, with the ways to and from a file."""

from pathlib import Path

from fem.mesh.data import MeshData


class Mesh(MeshData):
    """Nodes, cells and groups. Get one from `read` or `from_gmsh`.

    `nodes` is (nodes, 2), in metres. `cells` holds rows of nodes by the name of their shape: triangle, triangle6, quad,
    quad8 or quad9. `warnings` says what looked wrong when the mesh was read.
    """

    @staticmethod
    def read(path: str | Path) -> "Mesh":
        """Read a `.msh`, mesh a `.geo`, or read another format, such as `.inp` or `.vtu`."""
        from fem.mesh.io.reading import read_mesh

        return Mesh(**vars(read_mesh(Path(path))))

    @staticmethod
    def from_gmsh() -> "Mesh":
        """The current model of gmsh's Python API, which must have been meshed."""
        from fem.mesh.io.reading import current_gmsh_mesh

        return Mesh(**vars(current_gmsh_mesh()))

    def save(self, path: str | Path, *, overwrite: bool = False) -> None:
        """Write a gmsh `.msh` file, with the groups."""
        from fem.mesh.io.writing import write_msh

        write_msh(self, Path(path), overwrite=overwrite)
