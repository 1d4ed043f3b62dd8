"""Steady groundwater: the head at every node, and the forces that follow from it.

The soil is loaded by buoyancy and seepage, so its stresses are effective and water standing on it adds nothing. Only
what is watertight, a beam or a constrained boundary, feels the water's pressure itself. Where the pressure jumps from
one cell to the next, the seepage force is a force along their side.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.continuum import Continuum
from fem.elements.integration import positive_shares
from fem.mesh.sides import EdgeRule, nodes_by_cell, reverse
from fem.model.fe import Water
from fem.staging.setup.topology import Topology, is_along
from fem.staging.water.bare_faces import BareFaces
from fem.staging.water.cell_heads import CellHeads
from fem.staging.water.phreatic import PhreaticLine

DRY = -1e12
"""The head where there is no water."""


@dataclass(frozen=True, eq=False)
class Groundwater:
    """`head` is the height to which the given water would rise from each node. Pressures come from `pore`."""

    topology: Topology
    given: Water
    gamma: float
    head: Floats
    inflow: float | None = None
    flood: Floats | None = None
    """With `levels`: by cell, the level of the water that has taken its place, or NaN."""
    raised: CellHeads | None = None
    """The heads with `ru`, if any soil has one."""

    @classmethod
    def standing(cls, topology: Topology, given: Water, gamma: float, cells: Mask) -> "Groundwater":
        """Water whose heads need no seepage: still, drawn or none."""
        head = np.full(len(topology.origin), DRY if given.level is None else given.level)
        if given.phreatic:
            line, sides = PhreaticLine(given.phreatic), np.flatnonzero(cells[topology.sides.cell])
            head = line.level(topology.mesh.nodes[:, 0])
            head[topology.side_nodes[sides]] = DRY  # a node on a step has the higher head of its own cells
            np.maximum.at(head, topology.side_nodes[sides], line.in_cells(topology).along(sides))
        return cls(topology, given, gamma, head)

    @property
    def is_dry(self) -> bool:
        return self.given.is_dry and self.raised is None

    @property
    def can_jump(self) -> bool:
        """Whether cells that share a node may differ in its pressure."""
        return bool(self.line or self.raised)

    @cached_property
    def line(self) -> PhreaticLine | None:
        return PhreaticLine(self.given.phreatic) if self.given.phreatic else None

    @cached_property
    def table(self) -> CellHeads:
        """The heads of the given water, which decide where soil has its saturated weight."""
        topology = self.topology
        return (
            self.line.in_cells(topology) if self.line else CellHeads(topology, self.head[nodes_by_cell(topology.mesh)])
        )

    @property
    def pore(self) -> CellHeads:
        """The heads that give the steady pore pressure."""
        return self.raised or self.table

    def pressure(self, head: Floats, y: Floats) -> Floats:
        """Suction above the water is left out."""
        return self.gamma * np.maximum(head - y, 0)

    def pressure_in(self, block: Continuum) -> Floats:
        """At the integration points. Between dry nodes, quadratic functions must not make water of their overshoot."""
        head = self.pore.within(block)
        is_wet = (head > self.topology.mesh.nodes[block.rows, 1]).any(axis=1, keepdims=True)
        return is_wet * self.pressure(head @ block.functions.T, block.points[..., 1])

    def submerged(self, block: Continuum) -> Floats:
        """The share of each integration point that has its saturated weight."""
        return positive_shares(block.shape, self.table.within(block) - self.topology.mesh.nodes[block.rows, 1])

    def body_force(self, block: Continuum, dry: Floats, saturated: Floats, kh: float) -> Floats:
        """Weight, buoyancy, seepage and inertia at each point, for unit weights by cell: (cells, points, 2)."""
        head, wet = self.pore.within(block), self.submerged(block)
        weight = dry[:, None] + wet * (saturated - dry)[:, None]
        if self.raised:
            wet = positive_shares(block.shape, head - self.topology.mesh.nodes[block.rows, 1])
        force = np.stack([-kh * weight, self.gamma * wet - weight], axis=-1)
        if self.given.levels or self.can_jump:
            force -= self.gamma * wet[..., None] * np.einsum("cpni,cn->cpi", block.gradients(), head)
        return force

    def head_beyond(self, sides: Ints, cells: Mask) -> Floats:
        """The head against some sides that no beam lines: the free water's, or between two cells their higher one."""
        topology, twin = self.topology, self.topology.sides.twin[sides]
        free = self.table.along(sides)
        if self.line:
            free = reverse(self.line.to_left_of(topology.mesh.nodes, reverse(topology.side_nodes[sides])))
        between = np.maximum(self.pore.along(sides), reverse(self.pore.along(twin)))
        return np.where(topology.is_present(twin, cells)[:, None], between, free)

    def jump_forces(self, sides: Ints, cells: Mask) -> Floats:
        """The forces at the nodes of those sides, from the pressure within their cell less that beyond it."""
        edges = self.topology.side_nodes[sides]
        inside, beyond = self.pore.along(sides), self.head_beyond(sides, cells)
        return self.forces_from_left(edges, inside) - self.forces_from_left(edges, beyond)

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
        lowest = topology.mesh.nodes[topology.side_nodes[open_sides], 1].argmin(axis=1)
        faces = [reverse(topology.outer_nodes(open_sides))]
        levels = [self.head_beyond(open_sides, cells)[np.arange(len(lowest)), lowest]]
        for edges in (face for beam in beams for face in (beam, reverse(beam))):
            is_bare = ~topology.is_present(topology.sides.left_of(edges), cells)
            faces.append(edges[is_bare])
            levels.append(self._head_to_left(edges, cells)[is_bare, 0])
        return np.concatenate(faces), np.concatenate(levels)

    def _head_to_left(self, edges: Ints, cells: Mask) -> Floats:
        topology = self.topology
        sides = topology.sides.left_of(edges)
        in_soil = topology.is_present(sides, cells)
        if self.line:
            return np.where(in_soil[:, None], self.pore.along(sides), self.line.to_left_of(topology.mesh.nodes, edges))
        free_water = np.full(len(edges), DRY if self.given.level is None else self.given.level)
        given = [(topology.mesh.group(each.on, [1, 2]), each.level) for each in self.given.levels]
        curves = [(group, level) for group, level in given if group.dim == 1]
        if given and not in_soil.all():
            bare, surfaces = BareFaces(topology, cells), [(group, level) for group, level in given if group.dim == 2]
            # The water at a face's own foot prevails over any that comes over its top.
            for rises, sources in ((False, curves), (True, surfaces), (True, curves)):
                for group, level in sources:
                    free_water[bare.reached(edges, group, level, rises)] = level
        if self.flood is not None:
            flood = np.where(sides >= 0, self.flood[topology.sides.cell[sides]], np.nan)
            free_water = np.where(np.isnan(flood), free_water, flood)
        for group, level in curves:
            free_water[is_along(edges, group.members)] = level
        return np.where(in_soil[:, None], self.pore.along(sides), free_water[:, None])
