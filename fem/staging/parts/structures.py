"""All that is built in the ground: beams, geogrids, interfaces, and supports placed in the mesh."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.beam import Beams
from fem.elements.block import PER_NODE, Block, translations
from fem.elements.geogrid import geogrid
from fem.elements.link import Links
from fem.elements.support import Support, grout_and_bond
from fem.errors import InputError
from fem.mesh.graphs import components
from fem.mesh.locating import Spot, locate, place
from fem.mesh.sides import reverse, segments
from fem.model import structures
from fem.model.fe import FEModel
from fem.model.soil import Material, at_height
from fem.records.profiles import Member
from fem.staging.parts.interfaces import InterfaceLine, toes
from fem.staging.setup.schedule import StageState
from fem.staging.setup.topology import Topology
from fem.staging.soil_mass import SoilMass
from fem.staging.water.groundwater import Groundwater

_BOND_POINTS = 25
"""Nodes along a grouted length."""


@dataclass(frozen=True)
class Placed:
    """A support, the nodes of the mesh that it holds, and the grouted length if it has one."""

    support: Support
    ends: Ints
    members: tuple[Member, ...]
    grouted: tuple[Links, ...] = ()
    own_nodes: int = 0


def place_support(
    name: str,
    given: structures.Support,
    topology: Topology,
    first_node: int,
    states: list[StageState],
    materials: list[Material],
) -> Placed:
    """A grouted length numbers its own nodes from `first_node`."""
    key, nodes = f"supports.{name}", topology.mesh.nodes
    ends = np.array([topology.node_at(given.at, f"{key}.at")])
    head = nodes[ends[0]]
    if given.to is not None:
        ends = np.append(ends, topology.node_at(given.to, f"{key}.to"))
    line = np.array(given.direction) if given.to is None else nodes[ends[1]] - head
    if not line.any():
        raise InputError("is the same point as `at`; name the support's other end", f"{key}.to")
    direction = line / np.linalg.norm(line)
    dofs, shortening = translations(ends[None])[0], np.concatenate([direction, -direction])[: 2 * len(ends)]
    if not (given.free_length and given.bond_length):
        drawn = line if given.to is not None else direction * _drawn_length(topology, head, direction)
        far_end = None if given.moves_with is None else topology.node_at(given.moves_with, f"{key}.moves_with")
        member = Member(name, given.type, np.array([[head, head + drawn]]))
        return Placed(Support(given, dofs, shortening, far_end), ends, (member,))

    distances = np.linspace(given.free_length, given.free_length + given.bond_length, _BOND_POINTS)
    points = head + distances[:, None] * direction
    using = [state for state in states if name in state.structures]
    spots = [_spot_in_ground(topology, point, using, key) for point in points]
    soils = [materials[(using or states)[0].materials[spot.cell]] for spot in spots]
    shear = [
        at_height(soil.E, y, topology.top) / (2 * (1 + soil.nu)) for soil, y in zip(soils, points[:, 1], strict=True)
    ]
    grouted = grout_and_bond(given, first_node + np.arange(_BOND_POINTS), direction, spots, np.array(shear))
    tendon = Support(given, np.append(dofs, PER_NODE * first_node), np.append(shortening, -1.0))
    members = (Member(name, "anchor", np.array([[head, points[0]]])), Member(name, "bond", points[None, [0, -1]]))
    return Placed(tendon, ends, members, grouted, _BOND_POINTS)


def _drawn_length(topology: Topology, head: Floats, direction: Floats) -> float:
    """A fixed far end is drawn at the edge of the mesh, as a strut's is at the pit's centre line, if that is near."""
    reach = float(((topology.mesh.nodes - head) @ direction).max())
    return reach if 0 < reach < topology.size / 4 else topology.size / 12


def _spot_in_ground(topology: Topology, point: Floats, states: list[StageState], key: str) -> Spot:
    spots = locate(topology.mesh, point)
    if not spots:
        problem = f"the grouted length leaves the mesh at {place(point)}"
        raise InputError(f"{problem}; shorten or turn the anchor, or extend the ground", f"{key}.bond_length")
    for state in states:
        spots = [spot for spot in spots if state.cells[spot.cell]]
        if not spots:
            problem = f"the grouted length has no soil around it at {place(point)} in '{state.name}'"
            raise InputError(f"{problem}; move the anchor, or remove it first", f"{key}.bond_length")
    return spots[0]


def _pins(name: str, beam: structures.Beam, topology: Topology) -> list[int]:
    nodes = [topology.node_at(where, f"beams.{name}.pinned.{index}") for index, where in enumerate(beam.pinned)]
    for index, node in enumerate(nodes):
        if node not in topology.beams[name]:
            raise InputError(f"is not on '{beam.on}'; name one of its nodes", f"beams.{name}.pinned.{index}")
    return nodes


class Structures:
    """Each is a block of its own, by name."""

    def __init__(self, model: FEModel, topology: Topology, soil: SoilMass, states: list[StageState]) -> None:
        self._soil, self._topology, nodes = soil, topology, topology.mesh.nodes
        self.beams = {
            name: Beams(nodes, segments(topology.beams[name]), beam, _pins(name, beam, topology))
            for name, beam in model.beams.items()
        }
        self.geogrids = {name: geogrid(nodes, topology.geogrids[name], sheet) for name, sheet in model.geogrids.items()}
        self.interfaces = {
            name: InterfaceLine(joint, f"joints.{name}", topology.interfaces[name], topology, soil)
            for name, joint in model.joints.items()
        }
        self.toes = toes(topology)
        self.node_count = len(nodes)
        self.supports: dict[str, Placed] = {}
        for name, support in model.supports.items():
            self.supports[name] = place_support(name, support, topology, self.node_count, states, soil.materials)
            self.node_count += self.supports[name].own_nodes

    @property
    def blocks(self) -> list[Block]:
        links = [link for placed in self.supports.values() for link in (placed.support, *placed.grouted)]
        interfaces = [*(interface.block for interface in self.interfaces.values()), *(toe.block for toe in self.toes)]
        return [*self.beams.values(), *self.geogrids.values(), *interfaces, *links]

    def set_up(self, state: StageState, water: Groundwater) -> None:
        present = state.structures
        for name, beam in self.beams.items():
            beam.install(name in present)
            beam.change(state.beams[name])
        for name, sheet in self.geogrids.items():
            sheet.install(name in present)
        for name, interface in self.interfaces.items():
            interface.set_up(name in present, water)
        for toe in self.toes:
            along = [interface.block for interface in self.interfaces.values() if toe.beam in interface.faces.carriers]
            toe.set_up(toe.beam in present, any(block.properties.opens.any() for block in along), self._soil)
        for name, placed in self.supports.items():
            placed.support.set_up(name in present, name in state.jacking)
            for link in placed.grouted:
                link.install(name in present)

    def masters(self, apart: set[str] | frozenset[str], also: Ints | None = None) -> Ints:
        """For each node, its master node when the pairs `also`, and every interface but those `apart`, are tied."""
        pairs = [np.zeros((2, 0), dtype=int) if also is None else also]
        is_parted = np.zeros(self.node_count, dtype=bool)
        for name in apart & self.interfaces.keys():
            is_parted[self.interfaces[name].faces.partner] = bool(self.interfaces[name].faces.carriers)
        for name, interface in self.interfaces.items():
            if name not in apart:
                faces, partner = interface.faces, interface.faces.partner
                if faces.carriers and not faces.carriers & apart:
                    # Where a future slab meets a wall, the soil is tied to that across the slab, and not to the wall.
                    twin = self._topology.sides.twin[faces.sides]
                    across = np.where(twin[:, None] < 0, interface.soil_nodes, reverse(self._topology.side_nodes[twin]))
                    partner = np.where(is_parted[partner], across, partner)
                pairs.append(np.array([interface.soil_nodes.ravel(), partner.ravel()]))
        first, second = np.hstack(pairs)
        cluster = components(first, second, self.node_count)
        return np.unique(cluster, return_index=True)[1][cluster]
