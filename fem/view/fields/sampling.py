"""The values of fields between the nodes: on a regular grid, and along a straight line."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.shapes import SHAPES, Shape
from fem.records.nodal import steady_pressure
from fem.records.profiles import Fields
from fem.view.fields import geometry
from fem.view.fields.picture import Frame

ON_LINE = 1e-6
"""In m: a node this near a line is on it, and places this near each other are one."""
_ITERATIONS, _FOUND = 8, 1e-11  # of Newton's method for the local coordinates, and its miss in m
_MOST_NODES = 9


class Samples:
    """Points in known cells of the soil, at which its arrays are read by the cells' own shape functions."""

    def __init__(self, soil: Fields, points: Floats, cells: Ints) -> None:
        self._soil, self.points, self._cells = soil, points, cells
        self._nodes, self._weights = np.zeros((len(cells), _MOST_NODES), int), np.zeros((len(cells), _MOST_NODES))
        start = 0
        for name, rows in soil.cells.items():
            own = np.flatnonzero((cells >= start) & (cells < start + len(rows)))
            nodes = rows[cells[own] - start]
            self._nodes[own] = nodes[:, np.arange(_MOST_NODES) % rows.shape[1]]
            self._weights[own, : rows.shape[1]] = _functions(SHAPES[name], soil.points[nodes] - points[own, None])
            start += len(rows)

    def read(self, source: str) -> Floats:
        """An array on points if the soil has it, and otherwise on cells."""
        if source not in self._soil.point_data:
            return self._soil.cell_data[source][self._cells]
        values = self._between(self._soil.point_data[source][self._nodes])
        if source in ("plastic_strain", "mechanism_strain"):
            return values.clip(min=0)
        if source == "pore_pressure":
            return values + self._kink()
        return values - self._kink()[:, None] * [1, 1, 1, 0] if source == "stress" else values

    def _between(self, at_nodes: Floats) -> Floats:
        return np.einsum("sn,sn...->s...", self._weights, at_nodes)

    def _kink(self) -> Floats:
        """What shape functions miss of the steady pore pressure, where the phreatic line runs through a cell."""
        if "pore_head" not in self._soil.point_data:
            return np.zeros(len(self.points))
        head = self._soil.point_data["pore_head"][self._nodes]
        at_nodes = steady_pressure(self._soil, head, self._soil.points[self._nodes, 1])
        exact = at_nodes.any(axis=1) * steady_pressure(self._soil, self._between(head), self.points[:, 1])
        return exact - self._between(at_nodes)


def _functions(shape: Shape, relative: Floats) -> Floats:
    """The shape functions at the origin, for cells whose nodes are at `relative`."""
    local = np.tile(shape.nodes.mean(axis=0), (len(relative), 1))
    for _ in range(_ITERATIONS):
        miss = np.einsum("sn,sni->si", shape.values(local), relative)
        if (np.abs(miss) < _FOUND).all():
            break
        jacobian = relative.swapaxes(1, 2) @ shape.derivatives(local)
        local = (local - (np.linalg.pinv(jacobian) @ miss[..., None])[..., 0]).clip(-1.5, 1.5)
    return shape.values(local)


def with_centres(soil: Fields) -> Fields:
    """Eight-node cells as nine-node ones. Triangles through eight nodes would make a contour zigzag in a long cell."""
    if "quad8" not in soil.cells:
        return soil
    ends = np.cumsum([len(rows) for rows in soil.cells.values()])
    numbers = dict(zip(soil.cells, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))
    cells = dict(soil.cells)
    rows, own = cells.pop("quad8"), numbers.pop("quad8")
    centres = Samples(soil, SHAPES["quad8"].values(np.zeros((1, 2)))[0] @ soil.points[rows], own)
    rows = np.column_stack([rows, len(soil.points) + np.arange(len(rows))])
    cells["quad9"] = np.vstack([cells.get("quad9", rows[:0]), rows])
    numbers["quad9"] = np.append(numbers.get("quad9", own[:0]), own)
    order = np.concatenate(list(numbers.values()))
    return replace(
        soil,
        points=np.vstack([soil.points, centres.points]),
        cells=cells,
        point_data={name: np.concatenate([values, centres.read(name)]) for name, values in soil.point_data.items()},
        cell_data={name: values[order] for name, values in soil.cell_data.items()},
    )


def on_grid(soil: Fields, frame: Frame, spacing: float) -> Samples:
    """The points of a square grid over the frame that are in the soil."""
    triangles, cells = geometry.triangles(soil)
    origin = np.array([frame.left + spacing / 2, frame.top - spacing / 2])
    corners = (soil.points[triangles] - origin) / [spacing, -spacing]
    last = np.floor(np.array([frame.width, frame.height]) / spacing - 1 + 1e-9)
    low = np.ceil(corners.min(axis=1)).clip(min=0)
    counts = (np.minimum(np.floor(corners.max(axis=1)), last) - low + 1).clip(min=0).astype(int)
    sizes = counts.prod(axis=1)
    triangle = np.repeat(np.arange(len(triangles)), sizes)  # once for each grid point in its bounding box
    within = np.arange(len(triangle)) - (np.cumsum(sizes) - sizes)[triangle]
    places = low[triangle] + np.column_stack(np.divmod(within, counts[triangle, 1]))
    x, y = np.moveaxis(corners[triangle] - places[:, None], -1, 0)
    turns = x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)
    inside = (turns >= -1e-12).all(axis=1) | (turns <= 1e-12).all(axis=1)
    places, first = np.unique(places[inside], axis=0, return_index=True)
    return Samples(soil, origin + places * [spacing, -spacing], cells[triangle[inside][first]])


class Pieces(NamedTuple):
    """A line cut wherever it passes from one part of a cell to another."""

    distances: Floats
    """Of the cuts, with both ends of the line."""
    cells: Ints
    """The cell of each piece between them, or -1 where there is no soil."""


def pieces(soil: Fields, start: Floats, end: Floats) -> Pieces:
    """A line that runs along the sides of cells takes those on its left, or on its right if there are none."""
    length = float(np.linalg.norm(end - start))
    direction = (end - start) / length
    along, left = (soil.points - start) @ direction, (soil.points - start) @ [-direction[1], direction[0]]
    left[np.abs(left) < ON_LINE] = 0
    triangles, cells = geometry.triangles(soil)
    meets = (left[triangles].min(axis=1) <= 0) & (left[triangles].max(axis=1) >= 0)
    cells, along, left = cells[meets], along[triangles[meets]], left[triangles[meets]]
    next_along, next_left = np.roll(along, -1, axis=1), np.roll(left, -1, axis=1)
    passes = left * next_left < 0
    at = along + (next_along - along) * left / np.where(passes, left - next_left, 1)
    enters = np.where(passes | (left == 0), at, np.inf).min(axis=1).clip(0, length)
    leaves = np.where(passes | (left == 0), at, -np.inf).max(axis=1).clip(0, length)
    cuts = np.sort(np.concatenate([[0, length], enters, leaves]))
    cuts = cuts[np.append(True, np.diff(cuts) > ON_LINE)]
    cuts[-1] = length
    middles, found = (cuts[1:] + cuts[:-1]) / 2, np.full(len(cuts) - 1, -1)
    for each in np.argsort(left.max(axis=1) > 0, kind="stable"):
        found[slice(*np.searchsorted(middles, [enters[each], leaves[each]]))] = cells[each]
    return Pieces(cuts, found)
