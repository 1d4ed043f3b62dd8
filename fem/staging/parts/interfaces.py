"""Interfaces in a mesh: present where their soil is, as strong as that soil, and activated carrying its stress."""

from typing import Any

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.block import translations
from fem.elements.interface import InterfaceProperties, Interfaces
from fem.elements.link import Links
from fem.errors import InputError
from fem.mesh.sides import EdgeRule
from fem.model.soil import Interface, at_height, given_keys
from fem.model.structures import Joint, Piles
from fem.staging.parts.piles import bearing_limit
from fem.staging.setup.topology import Faces, Topology
from fem.staging.soil_mass import SoilMass
from fem.staging.water.groundwater import Groundwater
from fem.staging.water.overburden import just_inside, overburden

_RIGID = 30
"""An interface's default ks over the shear stiffness of the cell beside it."""
_KN_OVER_KS = 4
_THICKEST = 0.01
"""Cap on that cell's thickness, as a fraction of the faces' length, so that the interface stays nearly rigid."""
_UNLIMITED = np.array([[1e30], [1e3]])
"""The adhesion and friction beside soil that has no limit to its strength."""


class InterfaceLine:
    """One entry of a model's `joints`. Its points are the nodes of its faces, face by face."""

    def __init__(self, joint: Joint, key: str, faces: Faces, topology: Topology, soil: SoilMass) -> None:
        self.faces, self._soil, self._topology = faces, soil, topology
        self.soil_nodes: Ints = topology.side_nodes[faces.sides]
        self._cells: Ints = topology.sides.cell[faces.sides]
        self._rule = EdgeRule(topology.mesh.nodes, self.soil_nodes)
        self.block = Interfaces(
            self.soil_nodes.ravel(), faces.partner.ravel(), self._rule.lump(self._rule.leftward).reshape(-1, 2)
        )
        self._by_material = [_overridden(material.interface, joint) for material in soil.materials]
        thickness = topology.areas[self._cells] / self._rule.lengths.sum(axis=1)
        self._thickness = np.minimum(thickness, _THICKEST * self._rule.lengths.sum())
        self._piles = joint.piles
        if self._piles and not faces.carriers:
            raise InputError(f"'{joint.on}' has no beam; remove this, or put one there", f"{key}.piles")
        self._per_face = self.soil_nodes.shape[1]
        self.present = np.zeros(len(self._cells), dtype=bool)

    def set_up(self, installed: bool, water: Groundwater) -> None:
        soil = self._soil
        self.present = installed & soil.cells[self._cells] & soil.cells[self.faces.across]
        activated = self.block.activate(np.repeat(self.present, self._per_face))
        if self._piles:
            self._overburden = self._effective_overburden(water)
        self.reduce_strength(1.0)
        if activated.any():
            self._take_up_soil_stress(activated)
        self.block.excess_pressure = self._excess_pressure if soil.has_undrained_soil else None

    def reduce_strength(self, factor: float) -> None:
        soil, top = self._soil, self._topology.top
        cells, across = (self._by_point(numbers) for numbers in (self._cells, self.faces.across))
        y = self._topology.mesh.nodes[self.soil_nodes[self.present].ravel(), 1]
        soil_stiffness = soil.shear_moduli()[cells] / self._by_point(self._thickness)
        kn, ks, opens = _KN_OVER_KS * _RIGID * soil_stiffness, _RIGID * soil_stiffness, np.ones(len(y), dtype=bool)
        strength = np.empty((2, 2, len(y)))  # adhesion and friction, of the soil on either side
        for number, (material, interface) in enumerate(zip(soil.materials, self._by_material, strict=True)):
            own = soil.material_of[cells] == number
            kn[own], ks[own], opens[own] = interface.kn or kn[own], interface.ks or ks[own], interface.opens
            if material.model == "elastic" and not interface.has_own_strength and not (material.c or material.phi):
                resistance: Any = _UNLIMITED * bool(interface.strength)
            else:
                tan_phi = np.full(len(y), np.tan(np.radians(material.phi)))
                resistance = interface.resistance(at_height(material.c, y, top).clip(0), tan_phi)
            touches = np.array([own, soil.material_of[across] == number])
            strength = np.where(touches, np.reshape(resistance, (2, 1, -1)), strength)
        adhesion, friction = strength / factor
        self.block.properties = InterfaceProperties(kn, ks, adhesion, friction, opens, soil_stiffness)
        if self._piles:
            self.block.properties = self.block.properties._replace(bearing=self._bearing(self._piles, y, factor))

    def _effective_overburden(self, water: Groundwater) -> Floats:
        """Just inside the soil at each point."""
        mesh = self._topology.mesh
        points = just_inside(mesh, mesh.nodes[self.soil_nodes[self.present].ravel()], self._by_point(self._cells))
        pore_pressure = water.pressure(water.pore.along(self.faces.sides[self.present]).ravel(), points[:, 1])
        return np.maximum(overburden(self._soil, water, points) - pore_pressure, 0)

    def _bearing(self, piles: Piles, y: Floats, factor: float) -> Floats:
        """No limit where lagging retains the soil, which is where the other face has none."""
        soil, cells, given = self._soil, self._by_point(self._cells), self.block.properties
        sides = self.faces.sides[self.present]
        row = np.full(len(self._topology.sides.twin) + 1, -1)
        row[sides] = np.arange(len(sides))
        twin = row[self._topology.sides.twin[sides]]
        across = (self._per_face * twin[:, None] + [1, 0, 2][: self._per_face]).ravel()
        c = np.zeros(len(y))
        for number, material in enumerate(soil.materials):
            c = np.where(soil.material_of[cells] == number, at_height(material.c, y, self._topology.top) / factor, c)
        tan_phi = np.tan(np.radians(soil.per_material(lambda material: material.phi)[cells])) / factor
        sines = np.sin(np.arctan([given.friction[0], tan_phi]))
        roughness = np.where(
            tan_phi > 0, sines[0] / np.maximum(sines[1], 1e-12), given.adhesion[0] / np.maximum(c, 1e-12)
        )
        own = (self._overburden, c, tan_phi, roughness.clip(0, 1))
        K0 = soil.per_material(lambda material: material.at_rest)[cells]
        limit = bearing_limit(piles, own, tuple(values[across] for values in own), K0)
        return np.where((twin.repeat(self._per_face) >= 0) & (c + tan_phi > 0), limit, np.inf)

    def _by_point(self, by_face: Ints | Floats) -> Any:
        return np.repeat(by_face[self.present], self._per_face)

    def _take_up_soil_stress(self, activated: Mask) -> None:
        block, rule, present = self.block, self._rule, self.present
        traction = self._soil.traction(self._cells[present], rule.points[present], rule.leftward[present])
        on_soil = -rule.lump(traction).reshape(-1, 2)
        pressure, shear = ((on_soil * axis).sum(axis=1) / block.length for axis in (block.normal, -block.along))
        pressure = np.where(block.properties.opens, pressure.clip(0), pressure)
        taken_up = {"pressure": pressure, "shear": shear}
        block.state = block.state | {
            name: np.where(activated, new, block.state[name]) for name, new in taken_up.items()
        }

    def _excess_pressure(self, committed: bool) -> Floats:
        soil = self._soil
        return soil.means([block.state["excess"] if committed else block.trial_excess for block, _ in soil.parts()])[
            self._by_point(self._cells)
        ]


def _overridden(interface: Interface, joint: Joint) -> Interface:
    own, inherited = given_keys(joint, Interface), given_keys(interface, Interface)
    if own.keys() & {"strength", "c", "phi"}:
        inherited = {key: value for key, value in inherited.items() if key not in ("strength", "c", "phi")}
    return Interface(**inherited | own)


class Toe:
    """The end of a beam with interfaces on both faces. They hold it sideways; this link bears it axially."""

    def __init__(self, beam: str, end: int, soil_node: int, outward: Floats, cells: Ints) -> None:
        self.beam, self._cells = beam, cells
        closing = np.concatenate([outward, -outward])[None]
        self.block = Links(translations(np.array([[end, soil_node]])), closing, 0.0, slack=True)

    def set_up(self, installed: bool, opens: bool, soil: SoilMass) -> None:
        self.block.lower = 0.0 if opens else -np.inf
        self.block.install(installed and bool(soil.cells[self._cells].any()))
        self.block.stiffness = _RIGID * float(soil.shear_moduli()[self._cells].max())


def toes(topology: Topology) -> list[Toe]:
    found = []
    for name, edges in topology.beams.items():
        ends, uses = np.unique(edges[:, :2], return_counts=True)
        for end in ends[uses == 1]:
            edge = edges[(edges[:, :2] == end).any(axis=1)]
            faces = topology.beside(edge).ravel()
            beside = topology.side_nodes[faces][topology.sides.nodes[faces] == end]
            if (faces >= 0).all() and beside[0] == beside[1] != end:
                chord = topology.chords(edge)[0] * (1 if edge[0, 1] == end else -1)
                around = topology.sides.cell[(topology.side_nodes == beside[0]).any(axis=1)]
                found.append(Toe(name, end, beside[0], chord / np.linalg.norm(chord), around))
    return found
