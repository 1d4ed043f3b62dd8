"""Weight and steady water pressure down verticals through a mesh, and what lies on the ground above them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.elements.block import PER_NODE
from fem.mesh.graphs import components
from fem.mesh.shapes import line_functions
from fem.model.soil import at_height, is_concrete
from fem.staging.assembly import Assembly
from fem.staging.setup.topology import is_along

_STEEPEST = 2.0
"""Rise over run of a side that counts as the ground's surface, and not as a face."""


class Raft(NamedTuple):
    """A beam that lies on the ground, and that only its weight and its loads keep there."""

    name: str
    centre: Floats
    width: float
    weight: float
    """With its loads, in kN/m."""
    lift: float
    """The water's net upward force, in kN/m."""


class Covers(NamedTuple):
    rafts: list[Raft]
    pressure: Floats
    """By side: the downward force per horizontal metre."""
    resists: Mask
    """By side: whether it is constrained, or under a beam that carries the water's force to walls or supports."""


def covers(assembly: Assembly) -> Covers:
    topology = assembly.topology
    edges = topology.sides.nodes
    is_constrained = assembly.restraints.constrained.reshape(-1, PER_NODE)[:, 1]
    resists = np.asarray(is_constrained[topology.outer_nodes(np.arange(len(edges)))].all(axis=1))
    run = np.abs(topology.chords(edges)[:, 0])
    pressure = _curve_loads(assembly, edges) / np.where(run > 0, run, np.inf)
    rafts = {raft.name: raft for raft in _rafts(assembly, is_constrained)}
    for name, beam in assembly.beams.items():
        own = is_along(edges, beam)
        if raft := rafts.get(name):
            pressure[own] = (raft.weight - raft.lift) / raft.width
        else:
            resists |= own
    return Covers(list(rafts.values()), pressure.clip(min=0), resists)


def _rafts(assembly: Assembly, is_constrained: Mask) -> Iterator[Raft]:
    topology, soil, present = assembly.topology, assembly.soil, assembly.state.structures
    concrete = soil.cells & (soil.per_material(is_concrete) > 0)
    anchored = [np.flatnonzero(is_constrained), topology.sides.nodes[concrete[topology.sides.cell]].ravel()]
    anchored += [placed.ends for name, placed in assembly.structures.supports.items() if name in present]
    for name, edges in assembly.beams.items():
        run, rise = np.abs(topology.chords(edges)).T
        buried = topology.is_present(topology.beside(edges), soil.cells).all(axis=0)
        others = [nodes.ravel() for other, nodes in assembly.beams.items() if other != name]
        if (rise > run).any() or buried.any() or np.isin(edges, np.concatenate(anchored + others)).any():
            continue
        own_weight = assembly.model.beams[name].weight * np.hypot(run, rise).sum()
        weight = own_weight + _curve_loads(assembly, edges).sum() + _point_loads(assembly, edges)
        lift = assembly.water.forces_on_beam(edges, soil.cells)[..., 1].sum()
        nodes = topology.mesh.nodes[edges.ravel()]
        yield Raft(name, (nodes.min(axis=0) + nodes.max(axis=0)) / 2, float(run.sum()), float(weight), float(lift))


def _curve_loads(assembly: Assembly, edges: Ints) -> Floats:
    """The downward force on each edge."""
    mesh, forces = assembly.topology.mesh, np.zeros(len(edges))
    for load in assembly.state.loads.values():
        if (group := mesh.group(load.on, [1, 0])).dim == 1:
            own = is_along(edges, group.members)
            run, rise = assembly.topology.chords(edges[own]).T
            pressure = at_height(load.pressure or 0.0, mesh.nodes[edges[own], 1].mean(axis=1), assembly.topology.top)
            forces[own] += pressure * np.abs(run) - load.fy * np.hypot(run, rise)
    return forces


def _point_loads(assembly: Assembly, edges: Ints) -> float:
    """The downward force on all the nodes of some edges."""
    groups = [(assembly.topology.mesh.group(load.on, [1, 0]), load.fy) for load in assembly.state.loads.values()]
    return sum(-fy * float(np.isin(group.members, edges).mean()) for group, fy in groups if group.dim == 0)


class Verticals(NamedTuple):
    """Arrays (verticals, points) hold the top and then the bottom of each cell that is crossed, from the surface down.

    Free water on the surface presses on the ground and in its pores alike, so it is left out of both.
    """

    x: Floats
    width: Floats
    bay: Ints
    """Numbers each unbroken stretch of surface: a face or a wall with interfaces ends one."""
    surface: Floats
    """The y of the surface."""
    cell: Ints
    is_open: Mask
    """False from a void, concrete, weightless soil or a structure that holds the water down. Depth stops there."""
    depth: Floats
    weight: Floats
    """The weight of the soil and the loads above, in kPa."""
    pore_pressure: Floats
    hydrostatic: Floats
    """The pore pressure if the water above were still."""


def verticals(assembly: Assembly, covers: Covers) -> Verticals | None:
    """None if the ground has no surface."""
    topology, soil, gamma = assembly.topology, assembly.soil, assembly.water.gamma
    exposed = topology.exposed(soil.cells)
    (x0, x1), (y0, y1) = topology.mesh.nodes[topology.side_nodes[exposed, :2]].T
    faces_up = np.flatnonzero(_STEEPEST * (x0 - x1) > np.abs(y1 - y0))  # sides run counter-clockwise
    if not len(faces_up):
        return None
    own = faces_up[np.argsort((x0 + x1)[faces_up])]
    tops, x, surface = exposed[own], (x0 + x1)[own] / 2, (y0 + y1)[own] / 2
    sides, y, (table, head), is_real = _crossings(assembly, x, surface)
    upper = sides[..., 0]
    cell = topology.sides.cell[upper]

    is_soil = soil.per_material(lambda material: material.saturated_weight > 0 and not is_concrete(material)) > 0
    under_void = np.isin(upper, exposed) & (upper != tops[:, None])
    is_open = np.logical_and.accumulate(is_real & is_soil[cell] & ~under_void & ~covers.resists[upper], axis=1)
    thickness = (y[..., 0] - y[..., 1]) * is_open
    rise = table - y
    wet = thickness * rise.clip(min=0).sum(axis=-1) / np.maximum(np.abs(rise).sum(axis=-1), 1e-300)
    dry_weight = soil.per_material(lambda material: material.gamma)[cell] * (thickness - wet)
    wet_weight = soil.per_material(lambda material: material.saturated_weight)[cell] * wet

    def summed(at_top: Floats, within: Floats) -> Floats:
        return np.stack([at_top, within], axis=-1).reshape(len(x), -1).cumsum(axis=1)

    pressure = assembly.water.pressure(head, y).reshape(len(x), -1)
    first, second = topology.side_nodes[tops, :2].T
    return Verticals(
        x=x,
        width=(x0 - x1)[own],
        bay=components(first, second, len(topology.origin))[first],
        surface=surface,
        cell=cell.repeat(2, axis=1),
        is_open=is_open.repeat(2, axis=1),
        depth=summed(0 * wet, thickness),
        weight=summed(covers.pressure[upper] * is_open, dry_weight + wet_weight),
        pore_pressure=pressure - pressure[:, :1],
        hydrostatic=gamma * summed(0 * wet, wet),
    )


def _crossings(assembly: Assembly, x: Floats, surface: Floats) -> tuple[Ints, Floats, Floats, Mask]:
    """Where verticals enter and leave the cells below their surface: the side, y and heads, as (verticals, cells, 2).

    The heads are the water table's, and the pore water's. Short verticals repeat their last cell; the mask is False
    there. `x` is in ascending order.
    """
    topology = assembly.topology
    active = np.flatnonzero(assembly.soil.cells[topology.sides.cell])
    first, last = np.searchsorted(x, np.sort(topology.mesh.nodes[topology.side_nodes[active, :2], 0], axis=1)).T
    count = last - first
    side = active.repeat(count)
    vertical = np.arange(len(side)) + (last - count.cumsum()).repeat(count)
    nodes = topology.side_nodes[side]
    (x0, x1), (y0, y1) = topology.mesh.nodes[nodes[:, :2]].T
    share = (x[vertical] - x0) / (x1 - x0)
    y = y0 + share * (y1 - y0)
    functions, water = line_functions(2 * share - 1, quadratic=nodes.shape[1] == 3)[0], assembly.water
    heads = np.array([(functions * each.along(side)).sum(axis=1) for each in (water.table, water.pore)])

    pairs = np.lexsort((-y, topology.sides.cell[side], vertical)).reshape(-1, 2)
    pairs = pairs[y[pairs].mean(axis=1) < surface[vertical[pairs[:, 0]]]]
    pairs = pairs[np.lexsort((-y[pairs].mean(axis=1), vertical[pairs[:, 0]]))]
    cells = np.bincount(vertical[pairs[:, 0]], minlength=len(x))[:, None]
    rank = np.arange(cells.max())
    table = pairs[cells.cumsum(axis=0) - cells + np.minimum(rank, cells - 1)]
    return side[table], y[table], heads[:, table], rank < cells
