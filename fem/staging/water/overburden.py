"""The total vertical overburden, and the pore pressure that a ratio `ru` makes of it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.data import MeshData
from fem.mesh.sides import nodes_by_cell
from fem.staging.setup.topology import Topology
from fem.staging.soil_mass import SoilMass
from fem.staging.water.cell_heads import CellHeads, owners
from fem.staging.water.groundwater import Groundwater

_INWARD = 1e-6
"""Fraction of the way to its cell's centre at which a node is read: beneath a face, the overburden jumps."""
_NO_JUMP = 0.01
"""In kPa: cells whose overburden at a node differs by less share one value."""


def overburden(soil: SoilMass, water: Groundwater, points: Floats) -> Floats:
    """The weight of the ground and the free water above some points (n, 2), without loads and structures."""
    dry = soil.per_material(lambda material: material.gamma)
    extra = soil.per_material(lambda material: material.saturated_weight) - dry
    verticals = _Verticals(soil, water.topology, points)
    if water.given.is_dry:
        return verticals.weight(dry)
    table: Floats | float = np.inf
    if water.line:
        table = water.line.level(points[:, 0])
    elif water.given.level is not None:
        table = water.given.level
    else:
        extra *= soil.means([water.submerged(block) for block, _ in soil.parts()])
    return verticals.weight(dry) + verticals.weight(extra, table) + verticals.ponded(water)


def just_inside(mesh: MeshData, points: Floats, cells: Ints) -> Floats:
    """Points on the rims of some cells, moved a hair into them."""
    return points + _INWARD * (mesh.centres()[cells] - points)


def with_ratios(soil: SoilMass, water: Groundwater) -> Groundwater:
    """The water with its pore pressure raised to ru times the overburden, wherever it is less."""
    ru = soil.per_material(lambda material: material.ru) * soil.cells
    if not ru.any():
        return water
    mesh = water.topology.mesh
    cell = owners(mesh)
    own = np.flatnonzero(ru[cell])
    numbers = nodes_by_cell(mesh)[own]
    nodes, most = mesh.nodes[numbers], np.zeros(len(mesh.nodes))
    weight = overburden(soil, water, just_inside(mesh, nodes, cell[own]))
    np.maximum.at(most, numbers, weight)
    weight = np.where(most[numbers] - weight < _NO_JUMP, most[numbers], weight)
    heads = water.table.values.copy()
    heads[own] = np.maximum(heads[own], nodes[:, 1] + ru[cell[own]] * weight / water.gamma)
    return replace(water, raised=CellHeads(water.topology, heads))


class _Verticals:
    """The lines up from some points to the ground's surface."""

    def __init__(self, soil: SoilMass, topology: Topology, points: Floats) -> None:
        self._cells, self._topology = soil.cells, topology
        self._order = np.argsort(points[:, 0])
        self._x, self._y = points[self._order].T

    def weight(self, unit_weight: Floats, ceiling: Floats | float = np.inf) -> Floats:
        """The weight of the ground below `ceiling`, for unit weights by cell. Each side at which a unit weight ends
        adds it down to the point, and each at which one begins takes it off again."""
        sides, weight = self._topology.sides, np.zeros(len(self._x))
        ceilings = np.broadcast_to(ceiling, self._x.shape)[self._order]
        own = unit_weight[sides.cell] * self._cells[sides.cell]
        goes_on = self._topology.is_present(sides.twin, self._cells) & np.isclose(own, own[sides.twin])
        for side, span, upward, _, height in self._crossings(np.flatnonzero((own != 0) & ~goes_on)):
            weight[span] += upward * own[side] * np.maximum(np.minimum(height, ceilings[span]) - self._y[span], 0)
        return weight[np.argsort(self._order)]

    def ponded(self, water: Groundwater) -> Floats:
        """The pressure of the water that stands on the surface. A head in the ground beneath it is no pond."""
        topology, pressure = self._topology, np.zeros(len(self._x))
        for side, span, upward, share, height in self._crossings(topology.exposed(self._cells)):
            first, second = water.table.along(np.array(side))[:2]
            pressure[span] += (
                upward * (height > self._y[span]) * water.pressure(first + share * (second - first), height)
            )
        return pressure[np.argsort(self._order)]

    def _crossings(self, sides: Ints) -> Iterator[tuple[int, slice, float, Floats, Floats]]:
        """For each side: the verticals through it, 1 if it faces up or else -1, and how far along and how high."""
        ends = self._topology.mesh.nodes[self._topology.sides.nodes[sides, :2]]
        for side, ((x0, y0), (x1, y1)) in zip(sides, ends, strict=True):
            span = slice(*np.searchsorted(self._x, sorted([x0, x1])))
            if span.stop > span.start:
                share = (self._x[span] - x0) / (x1 - x0)
                yield side, span, np.sign(x0 - x1), share, y0 + share * (y1 - y0)
