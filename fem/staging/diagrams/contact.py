"""The forces that pass between the soil and the faces of beams."""

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.block import PER_NODE
from fem.mesh.graphs import components
from fem.mesh.sides import EdgeRule, reverse
from fem.staging.assembly import Assembly
from fem.staging.setup.topology import is_along


def forces_on_soil(assembly: Assembly) -> Floats:
    """For each side of a cell that lies along a beam, the forces on the soil at its nodes: (sides, nodes, 2).

    They leave out the steady water pressure. An interface knows its own; a bonded face's come from the cells behind it.
    """
    topology = assembly.topology
    forces = np.zeros((*topology.sides.nodes.shape, 2))
    has_interface = np.zeros(len(forces), dtype=bool)
    for interface in assembly.structures.interfaces.values():
        block, own = interface.block, interface.faces.sides[interface.present]
        traction = block.pressure[:, None] * block.normal - block.state["shear"][:, None] * block.along
        forces[own] = (block.length[:, None] * traction).reshape(forces[own].shape)
        has_interface[own] = True
    on_beam = is_along(topology.sides.nodes, *assembly.beams.values())
    bonded = on_beam & ~has_interface & assembly.soil.cells[topology.sides.cell]
    if bonded.any():
        forces[bonded] = _balanced(assembly, forces, bonded, on_beam, has_interface)[bonded]
    return forces


def _balanced(assembly: Assembly, known: Floats, bonded: Mask, on_beam: Mask, has_interface: Mask) -> Floats:
    """Forces on the sides that bound the soil, in equilibrium with the cells' own nodal forces.

    The cells around a node, from one bounding side to the next, are a fan. A side whose force is not known starts from
    the stress in its cell; what the fan then lacks is shared among such sides, by their lengths.
    """
    topology, soil, sides = assembly.topology, assembly.soil, assembly.topology.sides
    is_near = soil.cells[sides.cell] & np.isin(sides.nodes, sides.nodes[bonded]).any(axis=1)
    has_twin = topology.is_present(sides.twin, soil.cells)
    is_inner = has_twin & ~on_beam & ~has_interface & ~has_interface[sides.twin]
    inner, bounds = np.flatnonzero(is_near & is_inner), np.flatnonzero(is_near & ~is_inner)
    lacking = _cell_forces(assembly)
    fan = components(sides.positions[inner].ravel(), reverse(sides.positions[sides.twin[inner]]).ravel(), len(lacking))

    edges = sides.nodes[bounds]
    rule = EdgeRule(topology.mesh.nodes, edges)
    is_held = assembly.restraints.constrained.reshape(-1, PER_NODE)[edges, :2].all(axis=1)
    is_unknown = (~has_interface[bounds, None] & ((bonded | has_twin)[bounds, None] | is_held))[:, None]
    given = np.where(has_interface[bounds, None, None], known[bounds], assembly.loading.on_edges(edges))
    start = np.where(is_unknown, -rule.lump(soil.traction(sides.cell[bounds], rule.points, rule.leftward)), given)
    weight = is_unknown * rule.lump(rule.lengths[..., None])

    fans = fan[sides.positions[bounds]]
    lacking = _summed(fan, lacking, len(fan)) - _summed(fans, start, len(fan))
    total = _summed(fans, weight, len(fan))
    forces = np.zeros_like(known)
    forces[bounds] = start + weight * (lacking / np.where(total > 0, total, 1))[fans]
    return forces


def _cell_forces(assembly: Assembly) -> Floats:
    """What its surroundings exert on each node of each cell, in the order of `nodes_by_cell`."""
    parts = []
    for block, rows in zip(assembly.soil.blocks, assembly.topology.mesh.cells.values(), strict=True):
        parts.append(np.zeros((len(rows), 2 * rows.shape[1])))
        if block.active.any():
            parts[-1][block.active] = block.committed_forces() - assembly.loading.body_forces[block]
    forces = np.concatenate([part.reshape(-1, 2) for part in parts])
    for sides, seepage in assembly.loading.pressure_jumps:
        np.subtract.at(forces, assembly.topology.sides.positions[sides], seepage)
    return forces


def _summed(labels: Ints, vectors: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(labels.ravel(), vectors[..., axis].ravel(), count) for axis in range(2)])
