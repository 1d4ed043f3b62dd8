"""Nodal values from integration points, by Zienkiewicz and Zhu's superconvergent patch recovery (1992).

A polynomial of the cells' own order is fitted to the points around each inner corner node. A node takes the value of
its own patch; a mid-side node, of those at the ends of its side; a boundary node, of those that reach it. Where no
patch reaches, as in a layer one cell thick, each cell's own plane serves. So a linear field is recovered exactly.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fem.arrays import Floats, Ints, Mask
from fem.mesh.data import MeshData
from fem.mesh.shapes import SHAPES, Shape
from fem.mesh.sides import Sides

_REACHING, _OWN_PLANE = 1e-7, 1e-18
"""The weights of a patch at the rim of its cells, and of a cell's own plane. Each counts only where no better does."""
_DEGENERATE = 1e-6
"""The determinant of a patch's normalised moments below which its points do not fix the polynomial."""


class _Block(NamedTuple):
    shape: Shape
    rows: Ints
    points: Floats
    values: Floats


def integration_points(mesh: MeshData) -> Floats:
    """Their coordinates, one cell after another."""
    return np.concatenate([_points(SHAPES[name], mesh.nodes[rows]).reshape(-1, 2) for name, rows in mesh.cells.items()])


def recover(mesh: MeshData, values: Floats) -> Floats:
    """(nodes, columns), from the values at `integration_points`. Only cells that share nodes are smoothed together."""
    blocks, start = [], 0
    for name, rows in mesh.cells.items():
        points = _points(SHAPES[name], mesh.nodes[rows])
        own = values[start : (start := start + points[..., 0].size)]
        blocks.append(_Block(SHAPES[name], rows, points, own.reshape(*points.shape[:2], -1)))
    patches = _Patches(mesh, [block if block.shape.is_quadratic else _at_centre(block) for block in blocks])
    total, weight = np.zeros((len(mesh.nodes), values.shape[1])), np.zeros(len(mesh.nodes))
    for block in blocks:
        fitted, weights = patches.at_nodes(block)
        if (is_bare := weights.sum(axis=1) == 0).any():
            fitted[is_bare] = _OWN_PLANE * _own_plane(block, mesh.nodes, is_bare)
            weights[is_bare] = _OWN_PLANE
        total += _summed(block.rows, fitted, len(total))
        weight += _summed(block.rows, weights, len(total))
    return total / np.where(weight, weight, 1)[:, None]


class _Patches:
    """A polynomial for each corner node, in coordinates that make its patch round and of unit size."""

    def __init__(self, mesh: MeshData, blocks: list[_Block]) -> None:
        self._nodes, count = mesh.nodes, len(mesh.nodes)
        self._terms = 6 if all(block.shape.is_quadratic for block in blocks) else 3
        # One corner of every cell at a time, which keeps the arrays of a large mesh small.
        corners = [(block, block.rows[:, corner]) for block in blocks for corner in range(block.shape.corners)]
        sides = Sides(mesh)
        self._usable: Mask = np.zeros(count, dtype=bool)
        self._usable[sides.nodes[:, 0]] = True
        self._usable[_rim(sides)] = False
        samples, spread = np.zeros(count), np.zeros((count, 2, 2))
        for block, nodes in corners:
            offsets = block.points - mesh.nodes[nodes, None]
            samples += offsets.shape[1] * np.bincount(nodes, minlength=count)
            spread += _summed(nodes, offsets.swapaxes(1, 2) @ offsets, count)
        self._usable &= samples >= self._terms
        self._rounding = np.zeros((count, 2, 2))
        self._rounding[self._usable] = _whitening(spread[self._usable] / samples[self._usable, None, None])
        moments, right = (np.zeros((count, self._terms, size)) for size in (self._terms, blocks[0].values.shape[-1]))
        for block, nodes in corners:
            basis = self._basis(nodes, block.points)
            moments += _summed(nodes, basis.swapaxes(1, 2) @ basis, count)
            right += _summed(nodes, basis.swapaxes(1, 2) @ block.values, count)
        tried = np.flatnonzero(self._usable)
        self._usable[tried] = np.linalg.det(moments[tried] / samples[tried, None, None]) > _DEGENERATE
        self._coefficients = np.zeros_like(right)
        self._coefficients[self._usable] = np.linalg.solve(moments[self._usable], right[self._usable])

    def _basis(self, corners: Ints, points: Floats) -> Floats:
        """The monomials of one corner's patch at its cell's `points`: (cells, points, terms)."""
        x, y = np.moveaxis((points - self._nodes[corners, None]) @ self._rounding[corners], -1, 0)
        return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y][: self._terms], axis=-1)

    def at_nodes(self, block: _Block) -> tuple[Floats, Floats]:
        """For each cell and node, the weighted sum of what its corners' patches give there, and that of the weights."""
        corners = block.rows[:, : block.shape.corners]
        linear = SHAPES["triangle" if block.shape.corners == 3 else "quad"].values(block.shape.nodes).T
        weights = self._usable[corners, None] * np.maximum(linear, _REACHING)
        points, fitted = self._nodes[block.rows], np.zeros((*block.rows.shape, self._coefficients.shape[-1]))
        for nodes, weight in zip(corners.T, weights.swapaxes(0, 1), strict=True):
            fitted += (self._basis(nodes, points) * weight[..., None]) @ self._coefficients[nodes]
        return fitted, weights.sum(axis=1)


def _rim(sides: Sides) -> Ints:
    """The ends of the outer sides, and of both faces of a slit that is only one side long."""
    is_outer = (sides.twin < 0) | (sides.nodes[:, 2:] != sides.nodes[sides.twin, 2:]).any(axis=1)
    return sides.nodes[is_outer, :2]


def _points(shape: Shape, coordinates: Floats) -> Floats:
    return shape.values(shape.gauss[0]) @ coordinates


def _at_centre(block: _Block) -> _Block:
    """A linear cell is accurate only there, and B-bar gives it one mean stress."""
    return block._replace(points=block.points.mean(1, keepdims=True), values=block.values.mean(1, keepdims=True))


def _whitening(spread: Floats) -> Floats:
    """W with W' spread W = I, by Cholesky."""
    xx, xy, yy = spread[:, 0, 0], spread[:, 0, 1], spread[:, 1, 1]
    across = 1 / np.sqrt(np.maximum(yy - xy**2 / xx, 1e-14 * yy))
    return np.stack([1 / np.sqrt(xx), -xy / xx * across, 0 * xx, across], axis=-1).reshape(-1, 2, 2)


def _own_plane(block: _Block, nodes: Floats, cells: Mask) -> Floats:
    points, values = block.points[cells], block.values[cells]
    centre, mean = points.mean(axis=1, keepdims=True), values.mean(axis=1, keepdims=True)
    return mean + (nodes[block.rows[cells]] - centre) @ np.linalg.pinv(points - centre) @ (values - mean)


def _summed(rows: Ints, parts: Floats, count: int) -> Floats:
    """Add up by node the `parts`, whose first axes are those of `rows`."""
    adding = csr_array((np.ones(rows.size), rows.ravel(), np.arange(rows.size + 1)), shape=(rows.size, count)).T
    return (adding @ parts.reshape(rows.size, -1)).reshape(count, *parts.shape[rows.ndim :])
