"""Graded grids, which need no mesher: rectangular, or cut along sloping lines."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.data import MeshData
from fem.mesh.promotion import promoted

_CROWDED = 0.35
"""Fraction of its height within which a row gives way to a line."""


def spaced_out(lines: Iterable[float], closest: float) -> list[float]:
    """In their order, without any that lies within `closest` of an earlier one."""
    kept: list[float] = []
    for line in lines:
        if all(abs(line - other) >= closest for other in kept):
            kept.append(line)
    return kept


def graded(lines: Iterable[float], size: Callable[[Floats], Floats], closest: float) -> Floats:
    """Coordinates through all of `lines`, about `size(x)` apart. One within `closest` of an earlier is dropped."""
    kept = sorted(spaced_out(lines, closest))
    parts = [np.array(kept[:1], dtype=float)]
    for start, end in pairwise(kept):
        samples = np.linspace(start, end, 65)
        elements = np.append(0, np.cumsum(np.diff(samples) / size((samples[1:] + samples[:-1]) / 2)))
        count = max(int(np.ceil(elements[-1] - 1e-6)), 1)
        parts.append(np.interp(np.linspace(0, elements[-1], count + 1)[1:], elements, samples))
    return np.concatenate(parts)


def grid(x: Floats, y: Floats, quadratic: bool = True) -> MeshData:
    """Quadrilaterals of 8 nodes, or of 4, between rising coordinates."""
    nodes = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    first = (np.arange(len(y) - 1)[:, None] * len(x) + np.arange(len(x) - 1)).reshape(-1, 1)
    mesh = MeshData(nodes, {"quad": first + np.array([0, 1, len(x) + 1, len(x)])})
    return promoted(mesh, always=True) if quadratic else mesh


def cut_grid(x: Floats, y: Floats, levels: Floats, lines: Floats) -> MeshData:
    """A grid of 8-node quadrilaterals that also follows sloping lines, with 6-node triangles beside them.

    `lines` has each line's height at both sides of each column: (lines, columns, 2). The rows at `levels` are kept
    whole, and no line crosses one, or another line, within a column. Other rows give way where a line comes near.
    """
    is_level, room = np.isin(y, levels), _CROWDED * np.gradient(y)
    verticals = []
    for index in range(len(x)):
        cuts = np.append(lines[:, index - 1 : index, 1], lines[:, index : index + 1, 0])
        cuts = cuts[~np.isin(cuts, levels)]
        is_crowded = (np.abs(y - cuts[:, None]) < room).any(axis=0)
        verticals.append(np.union1d(y[is_level | ~is_crowded], cuts))
    points = np.column_stack([np.repeat(x, [len(heights) for heights in verticals]), np.concatenate(verticals)])
    first = np.cumsum([0, *map(len, verticals)])
    cells: dict[int, list[list[int]]] = {4: [], 3: []}
    for column, (left, right) in enumerate(pairwise(verticals)):
        for on_left, on_right in _column_cells(left, right, levels, lines[:, column]):
            corners = [first[column] + on_left[0], *(first[column + 1] + on_right), *(first[column] + on_left[1:])]
            cells[len(corners)].append(corners)
    order = np.lexsort(points.T)  # row by row, as `grid` numbers its nodes and cells
    shapes = {name: np.argsort(order)[cells[count]] for name, count in (("quad", 4), ("triangle", 3)) if cells[count]}
    return promoted(MeshData(points[order], {k: rows[rows[:, 0].argsort()] for k, rows in shapes.items()}), always=True)


def _column_cells(left: Floats, right: Floats, levels: Floats, lines: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Each cell of one column, as one or two indices into the heights of the nodes on its left, and on its right."""
    rows = np.intersect1d(left, right)
    rows = rows[~((rows - lines[:, :1]) * (rows - lines[:, 1:]) < 0).any(axis=0) | np.isin(rows, levels)]
    # Sorted on each side apart, the links across the column cannot cross.
    links = [np.searchsorted(side, np.sort([*rows, *lines[:, end]])) for end, side in enumerate((left, right))]
    for (i, j), (last_i, last_j) in pairwise(zip(*links, strict=True)):
        while (i, j) != (last_i, last_j):
            up_left, up_right = int(last_i - i >= last_j - j), int(last_j - j >= last_i - i)
            yield np.arange(i, i + up_left + 1), np.arange(j, j + up_right + 1)
            i, j = i + up_left, j + up_right
