"""Steady groundwater: the head at every node, and the forces that follow from it.

The soil is loaded by buoyancy and seepage, so its stresses are effective and water standing on it adds nothing. Only
what is watertight, a beam or a constrained boundary, feels the water's pressure itself.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.continuum import Continuum
from fem.elements.integration import positive_shares
from fem.mesh.sides import EdgeRule, reverse
from fem.model.fe import Water
from fem.staging.setup.topology import Topology, is_along

DRY = -1e12
"""The head where there is no water."""
_SAME = 1e-6
"""In m: coordinates and levels that differ by less are equal."""


@dataclass(frozen=True, eq=False)
class Groundwater:
    """`head` is the height to which water would rise from each node."""

    topology: Topology
    given: Water
    gamma: float
    head: Floats
    inflow: float | None = None
    flood: Floats | None = None
    """With `levels`: by cell, the level of the water that has taken its place, or NaN."""

    @property
    def is_dry(self) -> bool:
        return self.given.level is None and not self.given.levels

    def pressure(self, head: Floats, y: Floats) -> Floats:
        """Suction above the water is left out."""
        return self.gamma * np.maximum(head - y, 0)

    def pressure_in(self, block: Continuum) -> Floats:
        """At the integration points. Between dry nodes, quadratic functions must not make water of their overshoot."""
        head = self.head[block.rows]
        is_wet = (head > self.topology.mesh.nodes[block.rows, 1]).any(axis=1, keepdims=True)
        return is_wet * self.pressure(head @ block.functions.T, block.points[..., 1])

    def body_force(self, block: Continuum, dry: Floats, saturated: Floats, kh: float) -> Floats:
        """Weight, buoyancy, seepage and inertia at each point, for unit weights by cell: (cells, points, 2)."""
        head = self.head[block.rows]
        wet = positive_shares(block.shape, head - self.topology.mesh.nodes[block.rows, 1])
        weight = dry[:, None] + wet * (saturated - dry)[:, None]
        force = np.stack([-kh * weight, self.gamma * wet - weight], axis=-1)
        if self.given.levels:
            force -= self.gamma * wet[..., None] * np.einsum("cpni,cn->cpi", block.gradients(), head)
        return force

    def forces_from_left(self, edges: Ints, head: Floats) -> Floats:
        """The forces at the nodes of edges from water on their left, whose head is given at those nodes."""
        rule = EdgeRule(self.topology.mesh.nodes, edges)
        return rule.lump(-self.pressure(head @ rule.functions.T, rule.points[..., 1])[..., None] * rule.leftward)

    def forces_on_beam(self, edges: Ints, cells: Mask) -> Floats:
        """The forces at a beam's nodes from the water on both its faces."""
        back = reverse(edges)
        from_left, from_right = (self.forces_from_left(face, self._head_to_left(face, cells)) for face in (edges, back))
        return from_left + reverse(from_right)

    def pressure_to_left(self, edges: Ints, cells: Mask) -> Floats:
        """On the left face of a beam, at the nodes of its edges."""
        return self.pressure(self._head_to_left(edges, cells), self.topology.mesh.nodes[edges, 1])

    def free_water_faces(self, beams: Iterable[Ints], open_sides: Ints, cells: Mask) -> tuple[Ints, Floats]:
        """The edges of beams and of the ground that may have free water on their left, and the level of that water."""
        topology = self.topology
        nodes = topology.side_nodes[open_sides]
        lowest = nodes[np.arange(len(nodes)), topology.mesh.nodes[nodes, 1].argmin(axis=1)]
        faces, levels = [reverse(topology.outer_nodes(open_sides))], [self.head[lowest]]
        for edges in (face for beam in beams for face in (beam, reverse(beam))):
            is_bare = ~topology.is_present(topology.sides.left_of(edges), cells)
            faces.append(edges[is_bare])
            levels.append(self._head_to_left(edges, cells)[is_bare, 0])
        return np.concatenate(faces), np.concatenate(levels)

    def _head_to_left(self, edges: Ints, cells: Mask) -> Floats:
        topology = self.topology
        sides = topology.sides.left_of(edges)
        in_soil = topology.is_present(sides, cells)
        free_water = np.full(len(edges), DRY if self.given.level is None else self.given.level)
        curves = [(topology.mesh.group(each.on, [1, 2]), each.level) for each in self.given.levels]
        curves = [(group, level) for group, level in curves if group.dim == 1]
        for rises in (False, True):  # the water at a face's own foot prevails over any that comes over its top
            for group, level in curves:
                free_water[self._reached_from(group.members, level, rises, edges, in_soil, cells)] = level
        if self.flood is not None:
            flood = np.where(sides >= 0, self.flood[topology.sides.cell[sides]], np.nan)
            free_water = np.where(np.isnan(flood), free_water, flood)
        for group, level in curves:
            free_water[is_along(edges, group.members)] = level
        return np.where(in_soil[:, None], self.head[topology.side_nodes[sides]], free_water[:, None])

    def _reached_from(self, bed: Ints, level: float, rises: bool, edges: Ints, in_soil: Mask, cells: Mask) -> Mask:
        """Which of a beam's edges have the water that stands on `bed` against their left face.

        Those that rise from the bed, or those that fall away from where it is under water.
        """
        topology, y = self.topology, self.topology.mesh.nodes[edges[:, :2], 1]
        bed = np.concatenate([bed, reverse(bed)])
        bed = bed[~topology.is_present(topology.sides.left_of(bed), cells)]  # the water is on the left of these too
        at_bed = np.column_stack([np.isin(edges[:, 0], bed[:, 1]), np.isin(edges[:, 1], bed[:, 0])])
        meets = ~in_soil & (at_bed & ((y <= y[:, ::-1]) if rises else (y < level))).any(axis=1)
        goes_on = (edges[1:, :2, None] == edges[:-1, None, :2]).any(axis=(1, 2)) & ~in_soil[1:]
        stretch = np.append(0, np.cumsum(~goes_on))
        return np.isin(stretch, stretch[meets])


def westergaard(nodes: Floats, edges: Ints, level: Floats, inertia: float) -> Floats:
    """The inertia of free water on the left of edges, up to a `level` for each, as forces at their nodes.

    After Westergaard (Water pressures on dams during earthquakes): p = 7/8 kh gamma_w sqrt(H z) n_x, with z below
    the water's surface and n the normal into the water. `inertia` is kh gamma_w. H is the greatest depth of that
    water on the side to which the edge faces.
    """
    rule = EdgeRule(nodes, edges)
    x, bed = nodes[edges[:, :2], 0].mean(axis=1), nodes[edges, 1].min(axis=1)
    n_x = rule.leftward[..., 0] / rule.lengths
    facing = np.sign(n_x.mean(axis=1).round(9))
    depth = np.zeros(len(edges))
    for edge in np.flatnonzero((facing != 0) & (level > bed)):
        ahead = facing[edge] * (x - x[edge])
        is_beyond = (ahead > _SAME) | ((ahead > -_SAME) & (facing == facing[edge]))
        depth[edge] = level[edge] - bed[is_beyond & (np.abs(level - level[edge]) < _SAME)].min()
    below = np.maximum(level[:, None] - rule.points[..., 1], 0)
    pressure = 7 / 8 * inertia * np.sqrt(depth[:, None] * below) * n_x
    return rule.lump(-pressure[..., None] * rule.leftward)
