"""All beams as one network of edges: where it turns, and where its diagrams may jump."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.mesh.graphs import components
from fem.mesh.sides import edge_keys, segments
from fem.staging.assembly import Assembly
from fem.staging.setup.topology import is_along

_STRAIGHT, _SHARP = 2 * np.sin(np.radians([2, 31]) / 2)
"""Turns, as lengths of `Network.turn`. One between these is a corner unless the beam goes on turning the same way."""
_GOES_ON = 1 / 3
"""Fraction of a turn that the next node must repeat."""


class Network:
    """`edges` are those of all beams, each once. The other arrays are by node, and hold for every stage."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._nodes = assembly, assembly.topology.mesh.nodes
        every = np.concatenate(list(assembly.topology.beams.values()))
        self.edges: Ints = every[np.unique(edge_keys(every), return_index=True)[1]]
        pieces = segments(self.edges)
        chord = assembly.topology.chords(pieces)
        length = np.linalg.norm(chord, axis=1)
        self.turn: Floats = np.zeros_like(self._nodes)
        """The sum of the unit vectors that lead away from a node along the beams. It is zero where they are in line."""
        np.add.at(self.turn, pieces, (chord / length[:, None])[:, None] * np.array([[1], [-1]]))
        self.span: Floats = np.bincount(pieces.ravel(), length.repeat(2), len(self._nodes))
        """The length of the elements that meet at a node."""
        self.is_corner: Mask = self._corners(pieces)
        """An end, a branch, or a turn that is not part of a curve."""
        self.is_jump: Mask = self.is_corner | self._acted_on() | self._changes()
        """Whether shear or pressure may jump there, in any stage."""

    def _corners(self, pieces: Ints) -> Mask:
        size = np.linalg.norm(self.turn, axis=1)
        is_corner = (np.bincount(pieces.ravel(), minlength=len(size)) != 2) | (size > _SHARP)
        pairs = np.concatenate([pieces, self.edges[:, :2]])
        here, there = np.concatenate([pairs, pairs[:, ::-1]]).T
        goes_on = ~is_corner[there] & ((self.turn[here] * self.turn[there]).sum(axis=1) > _GOES_ON * size[here] ** 2)
        is_curved = np.bincount(here, goes_on, len(size)) > 0
        is_curved[self.edges[:, 2:]] = True
        return np.asarray(is_corner | ((size > _STRAIGHT) & ~is_curved))

    def stretches(self) -> Ints:
        """For each edge, a label that it shares with those that it reaches without passing a corner."""
        edge, end = np.nonzero(~self.is_corner[self.edges[:, :2]])
        count = len(self.edges)
        return components(edge, count + self.edges[edge, end], count + len(self._nodes))[:count]

    def _acted_on(self) -> Mask:
        """The nodes that a support, a point load or a point restraint acts on, or that another curve leaves."""
        topology, found = self._assembly.topology, np.zeros(len(self._nodes), dtype=bool)
        for placed in self._assembly.structures.supports.values():
            found[placed.ends] = True
        for members in self._groups():
            if members.ndim == 1:
                found[members] = True
            elif members.shape[1] > 1:  # the default boundaries have no edges
                found[members[~is_along(members, self.edges)]] = True
                found |= self._differs(is_along(self.edges, members))
        return found[topology.origin]

    def _groups(self) -> Iterator[Ints]:
        model, topology = self._assembly.model, self._assembly.topology
        yield from topology.geogrids.values()
        held = {each.on for stage in model.stages for each in stage.loads} | set(model.fixities or ())
        held |= {each.on for stage in model.stages for each in stage.displace}
        yield from (group.members for name in held if (group := topology.mesh.find(name, [1, 0])))

    def _changes(self) -> Mask:
        """The nodes at which the soil on either face, or its interface, changes along a beam."""
        topology, found = self._assembly.topology, np.zeros(len(self._nodes), dtype=bool)
        sides = topology.beside(self.edges)
        interface = np.zeros(len(topology.sides.cell), dtype=int)
        kinds = [joint.model_dump(exclude={"on", "side"}) for joint in self._assembly.model.joints.values()]
        for kind, faces in zip(kinds, topology.interfaces.values(), strict=True):
            interface[faces.sides] = 1 + kinds.index(kind)
        soils = [np.where(state.cells, state.materials, -1)[topology.sides.cell] for state in self._assembly.states]
        for by_side in (interface, *soils):
            # Neighbouring edges may run opposite ways, so the two faces are compared in no order.
            for labels in np.sort(np.where(sides >= 0, by_side[sides], -1), axis=0):
                found |= self._differs(labels)
        return found

    def _differs(self, labels: Ints | Mask) -> Mask:
        return differs(self.edges, labels, len(self._nodes))


def differs(edges: Ints, labels: Ints | Mask, node_count: int) -> Mask:
    """The nodes between edges of different labels."""
    ends, labels = edges[:, :2].ravel(), labels.repeat(2)
    one = np.zeros(node_count, dtype=int)
    one[ends] = labels
    return np.bincount(ends, one[ends] != labels, node_count) > 0
