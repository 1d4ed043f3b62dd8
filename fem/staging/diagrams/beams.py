"""The profiles of beams, with smooth shear and the pressures on both faces."""

import numpy as np

from fem.arrays import Floats, Ints
from fem.elements.beam import Beams
from fem.elements.block import by_node
from fem.mesh.sides import EdgeRule, reverse
from fem.records.profiles import BeamProfile
from fem.staging.assembly import Assembly
from fem.staging.diagrams.contact import forces_on_soil
from fem.staging.diagrams.network import Network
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
    nodal_loads = (left_force + right_force + assembly.loading.on_edges(edges)) * _share(assembly, name)[:, None, None]
    axial, shear, moment = beam.end_forces()

    # An element's shear is constant; the true shear differs from it by the load that the nodes take in lumps.
    lumps = _at_ends(nodal_loads * np.array([1, 1, 0.5])[: edges.shape[1], None])
    across = np.einsum("sei,si->se", lumps, beam.leftward) + axial * _half_turns(network, beam, edges.shape[1] - 1)
    faces = {"left": (earth_left, water_left), "right": (earth_right, water_right)}
    smooth = {"shear": shear + across * [-1, 1]}
    for side, (earth, water) in faces.items():
        smooth |= {f"pressure_{side}": _at_ends(earth + water), f"water_{side}": _at_ends(water)}
    joined = {key: _joined(values, beam, network) for key, values in smooth.items()}
    return line_profile(assembly, beam.segments, axial=axial, moment=moment, **joined)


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


def _share(assembly: Assembly, name: str) -> Floats:
    """By edge: beams on one curve share its load as they share its bending."""
    edges, stiffness = assembly.beams[name], {key: beam.EI or 1e-30 for key, beam in assembly.state.beams.items()}
    together = np.sum([stiffness[key] * is_along(edges, other) for key, other in assembly.beams.items()], axis=0)
    return np.asarray(stiffness[name] / together)


def _half_turns(network: Network, beam: Beams, per_edge: int) -> Floats:
    """At each end of each segment, its angle to the curve that it stands for. Axial force times this acts as a load."""
    ends = beam.segments
    angle = np.einsum("sei,si->se", network.turn[ends], beam.leftward) * beam.length[:, None] / network.span[ends]
    angle[network.is_corner[ends]] = np.nan
    # At a corner, an edge is taken to curve as it does at its other end.
    by_edge = angle.reshape(-1, 2 * per_edge)
    return np.nan_to_num(np.where(np.isnan(by_edge), by_edge[:, ::-1], by_edge)).reshape(-1, 2)


def _joined(ends: Floats, beam: Beams, network: Network) -> Floats:
    """One value at each node but a jump. Weighting by length keeps the integral."""
    nodes, lengths = beam.segments.ravel(), beam.length.repeat(2)
    mean = np.bincount(nodes, lengths * ends.ravel())[nodes] / np.bincount(nodes, lengths)[nodes]
    return np.where(network.is_jump[nodes], ends.ravel(), mean)
