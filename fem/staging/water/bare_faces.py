"""Which bare faces of the beams the water that stands on some ground reaches."""

import numpy as np

from fem.arrays import Ints, Mask
from fem.mesh.data import Group
from fem.mesh.graphs import components
from fem.mesh.sides import reverse
from fem.staging.setup.topology import Topology, is_along

_IN_LINE = np.cos(np.radians(31))


class BareFaces:
    """The edges of beams that have no soil on their left. Water that wets one wets its whole stretch."""

    def __init__(self, topology: Topology, cells: Mask) -> None:
        self._topology, self._cells = topology, cells
        runs = [face for edges in topology.beams.values() for face in (edges, reverse(edges)[::-1])]
        self._edges = edges = np.concatenate(runs)
        self._is_bare = ~topology.is_present(topology.sides.left_of(edges), cells)
        # A stretch goes on along its own beam, and into any other that is in line with it.
        run = np.repeat(np.arange(len(runs)), [len(face) for face in runs])
        chord = topology.chords(edges)
        along = chord / np.linalg.norm(chord, axis=1, keepdims=True)
        bare = np.flatnonzero(self._is_bare)
        first, second = (bare[found] for found in np.nonzero(edges[bare, 1, None] == edges[bare, 0]))
        goes_on = (run[first] == run[second]) & (second == first + 1)
        goes_on |= (along[first] * along[second]).sum(axis=1) > _IN_LINE
        self._stretch = components(first[goes_on], second[goes_on], len(edges))

    def reached(self, edges: Ints, ground: Group, level: float, rises: bool) -> Mask:
        """Which of some edges have the water that stands on a curve or a surface against their left face.

        Those that rise from its bed, or those that it reaches by coming over the top of their beam.
        """
        own, bed, y = self._edges, self._bed(ground), self._topology.mesh.nodes[:, 1]
        ends = y[own[:, :2]]
        at_bed = np.column_stack([np.isin(own[:, 0], bed[:, 1]), np.isin(own[:, 1], bed[:, 0])])
        is_start = ends <= ends[:, ::-1]
        if not rises:
            top = np.full(len(own), -np.inf)
            np.maximum.at(top, self._stretch, ends.max(axis=1))
            goes_higher = np.isin(own[:, :2], own[:, :2][ends < ends[:, ::-1]]) & (top[self._stretch, None] >= level)
            is_start = (ends < level) & ~goes_higher
        meets = self._is_bare & (at_bed & is_start).any(axis=1)
        wetted = own[np.isin(self._stretch, self._stretch[meets])]
        return np.isin(edges[:, :2] @ [len(y), 1], wetted[:, :2] @ [len(y), 1])

    def _bed(self, ground: Group) -> Ints:
        """Edges with the water on their left."""
        topology = self._topology
        if ground.dim == 1:
            bed = np.concatenate([ground.members, reverse(ground.members)])
            return bed[~topology.is_present(topology.sides.left_of(bed), self._cells)]
        sides = topology.exposed(self._cells)
        bed = reverse(topology.sides.nodes[sides[np.isin(topology.sides.cell[sides], ground.members)]])
        return bed[(topology.chords(bed)[:, 0] > 0) & ~is_along(bed, self._edges)]
