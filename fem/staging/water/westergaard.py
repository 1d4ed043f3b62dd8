"""The hydrodynamic pressure of free water in an earthquake."""

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.sides import EdgeRule

_SAME = 1e-6
"""In m: coordinates and levels that differ by less are equal."""


def westergaard(nodes: Floats, edges: Ints, level: Floats, inertia: float) -> Floats:
    """The inertia of free water on the left of edges, up to a `level` for each, as forces at their nodes.

    After Westergaard (Water pressures on dams during earthquakes): p = 7/8 kh gamma_w sqrt(H z) n_x, with z below
    the water's surface and n the normal into the water. `inertia` is kh gamma_w. H is the greatest depth of that
    water on the side to which the edge faces.
    """
    rule = EdgeRule(nodes, edges)
    x, bed = nodes[edges[:, :2], 0].mean(axis=1), nodes[edges, 1].min(axis=1)
    n_x = rule.leftward[..., 0] / rule.lengths
    facing = np.sign(n_x.mean(axis=1).round(9))
    depth = np.zeros(len(edges))
    for edge in np.flatnonzero((facing != 0) & (level > bed)):
        ahead = facing[edge] * (x - x[edge])
        is_beyond = (ahead > _SAME) | ((ahead > -_SAME) & (facing == facing[edge]))
        depth[edge] = level[edge] - bed[is_beyond & (np.abs(level - level[edge]) < _SAME)].min()
    below = np.maximum(level[:, None] - rule.points[..., 1], 0)
    pressure = 7 / 8 * inertia * np.sqrt(depth[:, None] * below) * n_x
    return rule.lump(-pressure[..., None] * rule.leftward)
