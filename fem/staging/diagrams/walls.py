"""The walls of an `fe` model in one stage."""

from collections.abc import Iterator, Mapping

import numpy as np

from fem.arrays import Ints, Mask
from fem.records.profiles import BeamProfile, Fields, MeshWall
from fem.staging.assembly import Assembly
from fem.staging.diagrams.finding import WallLine, find_walls
from fem.staging.diagrams.network import Network
from fem.staging.diagrams.upright import wall_columns
from fem.staging.setup.topology import is_along


class Walls:
    """Finds the walls once, and then reads each stage's from the profiles of its beams."""

    def __init__(self, assembly: Assembly, network: Network) -> None:
        self._assembly, self._network, self._lines = assembly, network, find_walls(assembly, network)
        self._y = assembly.topology.mesh.nodes[:, 1]

    def profiles(self, beams: Mapping[str, BeamProfile], fields: Fields | None) -> dict[str, MeshWall]:
        free_field = fields if self._assembly.model.tied_sides else None
        standing = {name: line for name, line in self._lines.items() if beams.keys() & line.beams}
        return {name: self._profile(line, beams, free_field) for name, line in standing.items()}

    def _profile(self, line: WallLine, beams: Mapping[str, BeamProfile], free_field: Fields | None) -> MeshWall:
        topology, present = self._assembly.topology, [name for name in line.beams if name in beams]
        parts = [_part(beams[name], is_along(topology.beams[name], line.edges)) for name in present]
        jumps = -self._y[line.edges[self._network.is_jump[line.edges]]]
        columns = wall_columns(parts, -line.front, jumps, free_field)
        level = 0.0 - columns.pop("depth")
        edges = line.edges[is_along(line.edges, *(topology.beams[name] for name in present))]
        in_soil = topology.is_present(topology.beside(edges), self._assembly.state.cells)[:: line.front]
        front, back = (float(self._y[edges[face, 0]].max()) if face.any() else None for face in in_soil)
        return MeshWall(
            depth=self._y[line.edges[0, 0]] - level,
            level=level,
            **columns,
            front=line.front,
            beams=tuple(present),
            ground_back=back,
            ground_front=front,
            supports=dict(sorted(self._supports(line, edges), key=lambda support: -support[1])),
        )

    def _supports(self, line: WallLine, edges: Ints) -> Iterator[tuple[str, float]]:
        """The name and level of each support, and of each other beam or geogrid that joins the wall at one node."""
        assembly, topology = self._assembly, self._assembly.topology
        joined = {name: placed.ends for name, placed in assembly.structures.supports.items()}
        joined |= {name: own for name, own in (topology.beams | topology.geogrids).items() if name not in line.beams}
        for name, nodes in joined.items():
            shared = np.intersect1d(topology.origin[nodes], edges)
            if name in assembly.state.structures and len(shared) == 1:
                yield name, float(self._y[shared[0]])


def _part(beam: BeamProfile, edges: Mask) -> BeamProfile:
    chosen = edges.repeat(len(beam.x) // len(edges))
    return BeamProfile(**{name: values[chosen] for name, values in vars(beam).items()})
