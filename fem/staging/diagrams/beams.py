"""The profiles of beams, with smooth shear and axial force, and the pressures on both faces."""

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.beam import Beams
from fem.elements.block import by_node
from fem.mesh.sides import EdgeRule, reverse
from fem.records.profiles import BeamProfile
from fem.staging.assembly import Assembly
from fem.staging.diagrams.contact import forces_on_soil
from fem.staging.diagrams.network import Network, differs
from fem.staging.setup.topology import is_along


def line_profile(assembly: Assembly, pieces: Ints, **ends: Floats) -> BeamProfile:
    """A profile along some segments, from values at both ends of each."""
    lengths = np.linalg.norm(assembly.topology.chords(pieces), axis=1)
    distance = np.repeat(np.append(0, np.cumsum(lengths)), 2)[1:-1]
    x, y = assembly.topology.mesh.nodes[pieces.ravel()].T
    ux, uy = by_node(assembly.system.displacement)[pieces.ravel()].T
    return BeamProfile(x, y, distance, ux, uy, **{name: values.ravel() for name, values in ends.items()})


def beam_profiles(assembly: Assembly, network: Network) -> dict[str, BeamProfile]:
    """Of the beams that are present."""
    on_soil = forces_on_soil(assembly)
    return {name: _profile(assembly, network, name, on_soil) for name in assembly.beams}


def _profile(assembly: Assembly, network: Network, name: str, on_soil: Floats) -> BeamProfile:
    edges, beam = assembly.beams[name], assembly.structures.beams[name]
    left_force, earth_left, water_left = _face(assembly, edges, on_soil)
    right_force, earth_right, water_right = map(reverse, _face(assembly, reverse(edges), on_soil))
    nodal_loads = left_force + right_force + assembly.loading.on_edges(edges)
    axial, shear, moment = beam.end_forces()

    # An element's shear and axial force are constant; the true ones differ by the load that the nodes take in lumps.
    lumps = _at_ends(nodal_loads * np.array([1, 1, 0.5])[: edges.shape[1], None])
    turns = _half_turns(network, beam, edges.shape[1] - 1)
    across = np.einsum("sei,si->se", lumps, beam.leftward) * _share(assembly, name, "EI") + axial * turns
    along = np.einsum("sei,si->se", lumps, beam.along) * _share(assembly, name, "EA") - shear * turns
    forces = {"shear": shear + across * [-1, 1], "axial": axial + along * [1, -1]}
    ends = {key: _joined(values, beam, network.is_jump) for key, values in forces.items()}
    faces = {"left": (edges, earth_left, water_left), "right": (reverse(edges), earth_right, water_right)}
    for side, (facing, earth, water) in faces.items():
        is_jump = network.is_corner | (network.is_jump & ~_between_lifts(assembly, facing))
        ends[f"pressure_{side}"] = _joined(_at_ends(earth + water), beam, is_jump)
        ends[f"water_{side}"] = _joined(_at_ends(water), beam, is_jump)
    moved = beam.state["moved"]
    ends |= {"ux_since_installed": moved[:, [0, 3]], "uy_since_installed": moved[:, [1, 4]]}
    return line_profile(assembly, beam.segments, moment=moment, **ends)


def _between_lifts(assembly: Assembly, edges: Ints) -> Mask:
    """The nodes at which two lifts of one material meet, on the left of some edges.

    The node's force is sound, but the lifts share it by their histories: the newer takes nearly all.
    """
    topology, count = assembly.topology, len(assembly.topology.mesh.nodes)
    sides = topology.sides.left_of(edges)
    cells, is_present = topology.sides.cell[sides], topology.is_present(sides, assembly.soil.cells)
    material = np.where(is_present, assembly.state.materials[cells], -1)
    return differs(edges, is_present * assembly.soil_ages()[cells], count) & ~differs(edges, material, count)


def _face(assembly: Assembly, edges: Ints, on_soil: Floats) -> tuple[Floats, Floats, Floats]:
    """On the left of some edges, at their nodes: the soil's forces on the beam, its pressure, and the water's."""
    sides, water = assembly.topology.sides.left_of(edges), assembly.water
    rule = EdgeRule(assembly.topology.mesh.nodes, edges)
    inward = rule.lump(rule.leftward)

    def pressure(forces: Floats) -> Floats:
        return np.asarray(-(forces * inward).sum(axis=-1) / (inward**2).sum(axis=-1))

    forces = np.where(sides[:, None, None] >= 0, -on_soil[sides], 0)
    steady = np.zeros(edges.shape) if water.is_dry else water.pressure_to_left(edges, assembly.soil.cells)
    wet = steady + pressure(assembly.loading.free_water_inertia(edges))
    is_submerged = (steady > 0).all(axis=1, keepdims=True)
    return forces, _straightened(pressure(forces)), np.where(is_submerged, _straightened(wet), wet * (steady > 0))


def _straightened(pressure: Floats) -> Floats:
    """The straight line of the same force and moment on each edge: corner and mid-side nodes share a load unevenly."""
    if pressure.shape[1] == 2:
        return pressure
    mean = pressure @ np.array([1, 1, 4]) / 6
    half_rise = ((pressure[:, 1] - pressure[:, 0]) / 2).clip(-np.abs(mean), np.abs(mean))
    return mean[:, None] + half_rise[:, None] * [-1, 1, 0]


def _at_ends(at_nodes: Floats) -> Floats:
    """From the nodes of each edge to both ends of each of its segments."""
    if at_nodes.shape[1] == 2:
        return at_nodes
    return at_nodes[:, [0, 2, 2, 1]].reshape(-1, 2, *at_nodes.shape[2:])


def _share(assembly: Assembly, name: str, rigidity: str) -> Floats:
    """By segment, as a column: beams on one curve share its load in proportion to their EI, or to their EA."""
    edges = assembly.beams[name]
    stiffness = {key: getattr(beam, rigidity) or 1e-30 for key, beam in assembly.state.beams.items()}
    together = np.sum([stiffness[key] * is_along(edges, other) for key, other in assembly.beams.items()], axis=0)
    return np.repeat(stiffness[name] / together, edges.shape[1] - 1)[:, None]


def _half_turns(network: Network, beam: Beams, per_edge: int) -> Floats:
    """At each end of each segment, its angle to the curve that it stands for. Axial force times this acts as a load."""
    ends = beam.segments
    angle = np.einsum("sei,si->se", network.turn[ends], beam.leftward) * beam.length[:, None] / network.span[ends]
    angle[network.is_corner[ends]] = np.nan
    # At a corner, an edge is taken to curve as it does at its other end.
    by_edge = angle.reshape(-1, 2 * per_edge)
    return np.nan_to_num(np.where(np.isnan(by_edge), by_edge[:, ::-1], by_edge)).reshape(-1, 2)


def _joined(ends: Floats, beam: Beams, is_jump: Mask) -> Floats:
    """One value at each node but a jump. Weighting by length keeps the integral."""
    nodes, lengths = beam.segments.ravel(), beam.length.repeat(2)
    mean = np.bincount(nodes, lengths * ends.ravel())[nodes] / np.bincount(nodes, lengths)[nodes]
    return np.where(is_jump[nodes], ends.ravel(), mean)
