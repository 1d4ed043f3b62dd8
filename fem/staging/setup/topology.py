"""A model's mesh made ready: of one order, cut along its interfaces, with every name traced to nodes."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.errors import InputError
from fem.mesh.cutting import cut
from fem.mesh.data import Group, MeshData
from fem.mesh.locating import locate, place
from fem.mesh.promotion import promoted
from fem.mesh.sides import Sides, edge_keys, in_order, nodes_by_cell, reverse
from fem.model.fe import FEModel
from fem.model.structures import Joint
from fem.staging.setup.outline import Outline

_LEVEL = 5e-3
"""In m: two nodes are level within this."""
_NEAR, _NEAR_SHARE = 5e-3, 1e-3
"""A node is at some coordinates within the lesser of these: in m, and as a fraction of the mesh's size."""


class Faces(NamedTuple):
    """The sides of cells along one interface, and what each then touches."""

    sides: Ints
    partner: Ints
    """Nodes, matching those of the side."""
    across: Ints
    """The cell that it touches; its own where it touches a structure or a rigid boundary."""
    is_left: Mask
    """Whether the side is to the left of the curve."""
    carriers: frozenset[str]
    """The beams and geogrids along it."""


class Topology:
    """`mesh` is the cut mesh. Its groups, and so all structures, stay on the nodes of the uncut one."""

    def __init__(self, model: FEModel, given: MeshData) -> None:
        self.given = given
        self.mesh = promoted(given)
        soil = self.mesh.nodes[nodes_by_cell(self.mesh)]
        self.top, self.size = float(soil[:, 1].max()), float(np.ptp(soil, axis=0).max())
        self.sides = Sides(self.mesh)
        self.beams = {name: self._line(beam.on, f"beams.{name}.on") for name, beam in model.beams.items()}
        self.geogrids = {name: self._line(grid.on, f"geogrids.{name}.on") for name, grid in model.geogrids.items()}
        self._outline = Outline(self.mesh.nodes, self.sides.nodes[self.sides.twin < 0])
        self.warnings: dict[str, None] = dict.fromkeys(self.mesh.warnings)
        self._cut_interfaces(model)

    def _line(self, name: str, key: str) -> Ints:
        edges = in_order(self.mesh.group(name, [1], key).members)
        loose = edges[(self.beside(edges) < 0).all(axis=0)]
        for middle in self.mesh.nodes[loose[:: max(len(loose) // 8, 1), :2]].mean(axis=1):
            if locate(self.mesh, middle):
                problem = f"'{name}' crosses cells near {place(middle)} without sharing their nodes"
                raise InputError(f"{problem}; in gmsh, embed the curve in its surface", key)
        return edges

    def _cut_interfaces(self, model: FEModel) -> None:
        sides = self.sides
        lines = self.beams | self.geogrids
        self.on_line: Mask = is_along(sides.nodes, *lines.values())
        self.is_cut: Mask = np.zeros(len(sides.nodes), dtype=bool)
        chosen = {}
        for name, joint in model.joints.items():
            own, is_left = chosen[name] = self._sides_of(joint, f"joints.{name}")
            if self.is_cut[own].any():
                raise InputError("overlaps another interface; give each face one", f"joints.{name}.on")
            self.on_line[own[sides.twin[own] < 0]] = True  # on the boundary, the curve itself is what the soil touches
            self.is_cut[own] = self.is_cut[sides.twin[own[~self.on_line[own]]]] = True
        self.mesh, self.origin = cut(self.mesh, sides, self.is_cut, self.on_line)
        self.side_nodes: Ints = nodes_by_cell(self.mesh)[sides.positions]
        self.interfaces: dict[str, Faces] = {}
        for name, (own, is_left) in chosen.items():
            on_line, twin = self.on_line[own], sides.twin[own]
            partner = np.where(on_line[:, None], sides.nodes[own], reverse(self.side_nodes[twin]))
            carriers = frozenset(line for line, edges in lines.items() if is_along(sides.nodes[own], edges).any())
            self.interfaces[name] = Faces(own, partner, sides.cell[np.where(on_line, own, twin)], is_left, carriers)

    def _sides_of(self, joint: Joint, key: str) -> tuple[Ints, Mask]:
        edges = self._line(joint.on, f"{key}.on")
        sides, is_left = self.beside(edges).ravel(), np.arange(2 * len(edges)) < len(edges)
        wanted, choice = sides >= 0, joint.side.lower()
        if choice in ("left", "right"):
            wanted &= is_left == (choice == "left")
        elif choice != "both":
            wanted &= np.isin(self.sides.cell[sides], self.mesh.group(joint.side, [2], f"{key}.side").members)
        # Between soil and soil, one interface serves both faces.
        wanted[len(edges) :] &= ~wanted[: len(edges)] | self.on_line[sides[len(edges) :]]
        if not wanted.any():
            raise InputError(f"no soil touches '{joint.on}' there; check the curve and the side", f"{key}.side")
        return sides[wanted], is_left[wanted]

    @cached_property
    def areas(self) -> Floats:
        return self.mesh.areas()

    def boundary(self, name: str, key: str) -> Group:
        """A curve or point. `base` and `sides` exist even where the mesh has no such groups."""
        if name in ("base", "sides") and not self.mesh.find(name, [1, 0]):
            return self.outline(name)
        return self.mesh.group(name, [1, 0], key)

    def outline(self, name: str) -> Group:
        """`base`, the lowest edge, or `sides`, those farthest left and right."""
        edges = [self._outline.base] if name == "base" else self._outline.sides
        self.warnings |= dict.fromkeys(warning for edge in edges for warning in edge.warnings)
        return Group(name, 1, np.unique(np.concatenate([edge.nodes for edge in edges]))[:, None])

    @cached_property
    def facing_nodes(self) -> Ints:
        """The nodes of the left side, and those level with them on the right: (2, pairs)."""
        y = self.mesh.nodes[:, 1]
        left, right = (side.nodes[np.argsort(y[side.nodes])] for side in self._outline.sides)
        if len(left) != len(right) or np.abs(y[left] - y[right]).max() > _LEVEL:
            problem = "the mesh's two sides have their nodes at different heights"
            raise InputError(
                f"{problem}; make them equally high, and mesh both with one Transfinite Curve", "tied_sides"
            )
        return np.array([left, right])

    def constrained_nodes(self, group: Group) -> Ints:
        """A group's nodes with their copies, but not the soil across an interface from a constrained line."""
        is_member = np.zeros(len(self.origin), dtype=bool)
        is_member[group.members] = True
        cut_lines = self.sides.nodes[self.is_cut & self.on_line]
        takes_copies = is_member.copy()
        takes_copies[cut_lines if group.dim == 0 else cut_lines[is_member[cut_lines].all(axis=1)]] = False
        return np.flatnonzero(is_member | takes_copies[self.origin])

    def outer_nodes(self, sides: Ints) -> Ints:
        """Where a force on these sides acts: on the structure along them, if there is one."""
        return np.where(self.on_line[sides, None], self.sides.nodes[sides], self.side_nodes[sides])

    def beside(self, edges: Ints) -> Ints:
        """The sides to the left of some edges, and to their right, or -1: (2, edges)."""
        return np.array([self.sides.left_of(edges), self.sides.right_of(edges)])

    def chords(self, edges: Ints) -> Floats:
        return self.mesh.nodes[edges[:, 1]] - self.mesh.nodes[edges[:, 0]]

    def is_present(self, sides: Ints, cells: Mask) -> Mask:
        """Whether each side, which may be -1, belongs to an active cell."""
        return (sides >= 0) & cells[self.sides.cell[sides]]

    def exposed(self, cells: Mask) -> Ints:
        """The sides that bound the active cells."""
        return np.flatnonzero(cells[self.sides.cell] & ~self.is_present(self.sides.twin, cells))

    def node_at(self, where: Sequence[float] | str, key: str) -> int:
        """The node of a physical point, or at some coordinates: on a wall with interfaces, the wall's own."""
        if isinstance(where, str):
            nodes = self.mesh.group(where, [0], key).members
            if len(nodes) != 1:
                raise InputError(f"'{where}' holds {len(nodes)} points; name a group of one", key)
            return int(nodes[0])
        distance = np.linalg.norm(self.mesh.nodes - np.array(where), axis=1)
        nearest = int(distance.argmin())
        if distance[nearest] > min(_NEAR, _NEAR_SHARE * self.size):
            problem = f"no node is at {place(where)}; the nearest is at {place(self.mesh.nodes[nearest])}"
            raise InputError(f"{problem}. Use that, or put a point there in the mesh", key)
        return nearest


def is_along(edges: Ints, *curves: Ints) -> Mask:
    """Which edges lie on any of the curves, in either direction."""
    return np.isin(edge_keys(edges), np.concatenate([edge_keys(curve) for curve in (edges[:0], *curves)]))
