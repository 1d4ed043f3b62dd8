"""Linear triangles through every node, shaped for flow: their angles are those of the transformed section.

A `metric` is the inverse of a permeability tensor whose determinant is 1. It measures the section in which that ground
is isotropic.
"""

import numpy as np

from fem.arrays import Floats, Ints, Mask

_PATCHES: dict[int, list[tuple[int, ...]]] = {
    3: [(0, 1, 2)],
    4: [(0, 1, 2, 3)],
    6: [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
    9: [(0, 4, 8, 7), (4, 1, 5, 8), (8, 5, 2, 6), (7, 8, 6, 3)],
}
"""By a cell's number of nodes: the straight-sided triangles and quadrilaterals that tile it."""
FACING = [[1, 2], [2, 0], [0, 1]]
"""The side that faces each corner."""
_RIGHT_ANGLE = 1e-8
"""A smaller cotangent is rounding."""
_MOST_ROUNDS = 200


def tiles(points: Floats, rows: Ints, metric: Floats) -> Ints:
    """The triangles of some cells: (tiles of a cell, cells, 3)."""
    return np.array([half for patch in _PATCHES[rows.shape[1]] for half in _halves(points, rows[:, patch], metric)])


def _halves(points: Floats, patches: Ints, metric: Floats) -> list[Ints]:
    """A quadrilateral is split the Delaunay way, which has the least sum of cotangents, unless a half would fold."""
    if patches.shape[1] == 3:
        return [patches]
    splits = patches[:, [[[0, 1, 2], [2, 3, 0]], [[1, 2, 3], [3, 0, 1]]]]
    sums = cotangents(points, splits, metric[:, None, None]).sum(axis=-1)
    best = np.where(sums > 0, sums, np.inf).sum(axis=-1).argmin(axis=1)
    return list(splits[np.arange(len(patches)), best].swapaxes(0, 1))


def cotangents(points: Floats, triangles: Ints, metric: Floats) -> Floats:
    """Of the angle at each corner. Their sum is negative if the triangle is folded over."""
    a, b = (points[np.roll(triangles, -turn, axis=-1)] - points[triangles] for turn in (1, 2))
    cross = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
    cotangent = (a @ metric * b).sum(axis=-1) / np.where(cross == 0, 1e-300, cross)
    return np.where(np.abs(cotangent) < _RIGHT_ANGLE, 0.0, cotangent)


def delaunay(points: Floats, triangles: Ints, metric: Floats, is_held: Mask) -> Ints:
    """The triangles of one ground, with their sides flipped until none faces two angles of more than 180° together.

    A mesh that is well shaped as drawn has many such sides in the transformed section, and each would be a link of
    negative conductance. A side stays if both its nodes are `is_held`, lest water pass a curve that has a level.
    """
    triangles = triangles.copy()
    for _ in range(_MOST_ROUNDS):
        ends, cotangent = triangles[:, FACING].reshape(-1, 2), cotangents(points, triangles, metric)
        keys = np.sort(ends) @ [len(points), 1]
        order = np.argsort(keys)
        shared = np.flatnonzero(np.diff(keys[order]) == 0)
        corners = order[np.column_stack([shared, shared + 1])]  # the two that face each inner side
        is_obtuse = cotangent.ravel()[corners].sum(axis=1) < -_RIGHT_ANGLE
        is_unfolded = (cotangent.sum(axis=1) > 0)[corners // 3].all(axis=1)
        corners = corners[is_obtuse & is_unfolded & ~is_held[ends[corners[:, 0]]].all(axis=1)]
        if not len(corners):
            break
        # A triangle takes part in one flip at a time: that of its most obtuse side.
        corners = corners[np.argsort(cotangent.ravel()[corners].sum(axis=1), kind="stable")]
        rank, first = np.arange(len(corners))[:, None], np.full(len(triangles), len(corners))
        np.minimum.at(first, corners // 3, rank)
        corners = corners[(first[corners // 3] == rank).all(axis=1)]
        (near, far), (start, end) = triangles.ravel()[corners].T, ends[corners[:, 0]].T
        triangles[corners[:, 0] // 3] = np.column_stack([near, start, far])
        triangles[corners[:, 1] // 3] = np.column_stack([far, end, near])
    return triangles
