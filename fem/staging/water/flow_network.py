"""The ground as a network of links between nodes: Darcy's law on linear triangles through every node of each cell."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.mesh.graphs import components
from fem.solver.equations import Equations
from fem.solver.linear import LinearSolver
from fem.staging.water.flow_triangles import FACING, cotangents, delaunay, tiles

_QUAD8_CENTRE = np.repeat([-0.25, 0.5], 4)
"""The shape functions of an 8-node cell at its centre."""


class Network:
    """`ends` are the two nodes of each link. Its `conductance` is negative where it faces obtuse angles.

    The nodes are the given points, and after them one in the centre of each 8-node cell. `permeability` has a tensor
    for each cell; angles are those of the transformed section, in which that cell is isotropic.
    """

    def __init__(self, points: Floats, cells: Sequence[Ints], permeability: Sequence[Floats], is_held: Mask) -> None:
        """`is_held` marks the nodes whose head is given."""
        tiled, tensors = [], []
        for rows, k in zip(cells, permeability, strict=True):
            if rows.shape[1] == len(_QUAD8_CENTRE):
                centres = _QUAD8_CENTRE @ points[rows]
                rows, points = np.column_stack([rows, len(points) + np.arange(len(rows))]), np.vstack([points, centres])
            own = tiles(points, rows, _transformed(k)[1])
            tiled += list(own)
            tensors += [k] * len(own)
        triangles, k = np.concatenate(tiled), np.concatenate(tensors)
        mean, metric = _transformed(k)
        is_held = np.pad(is_held, (0, len(points) - len(is_held)))
        for bedded in np.unique(k[(k[:, 0, 0] != k[:, 1, 1]) | (k[:, 0, 1] != 0)], axis=0):
            within = (k == bedded).all(axis=(1, 2))
            triangles[within] = delaunay(points, triangles[within], metric[within], is_held)
        cotangent = cotangents(points, triangles, metric)
        by_side = mean[:, None] * cotangent * np.sign(cotangent.sum(axis=1, keepdims=True)) / 2
        self.count, self.y = len(points), points[:, 1]
        links, link_of = np.unique(np.sort(triangles[:, FACING]).reshape(-1, 2) @ [self.count, 1], return_inverse=True)
        conductance = np.bincount(link_of, by_side.ravel())
        self.ends: Ints = np.column_stack(np.divmod(links[conductance != 0], self.count))
        self.conductance: Floats = conductance[conductance != 0]
        self._equations = Equations([self.ends], np.zeros(self.count, dtype=bool), np.arange(self.count))
        self._system = HeadEquations(self._equations)

    def at_nodes(self, by_end: Floats) -> Floats:
        """The sum at each node of values by link and end."""
        return self._equations.vector([by_end])

    def supply(self, sent: Floats, received: Floats | None = None) -> Floats:
        """The water that each node must be given, for what each end of a link sends and the other receives of it."""
        return self.at_nodes(sent - (sent if received is None else received)[:, ::-1])

    def correction(self, supply: Floats, is_known: Mask, sent: Floats, received: Floats | None = None) -> Floats:
        """The change of heads that cancels `supply`. Here `sent` and `received` are per metre of the sender's head."""
        received = sent if received is None else received
        values = self._equations.values([np.where(np.eye(2, dtype=bool), sent[:, None], -received[:, None])])
        return self._system.correction(values, supply, is_known, symmetric=False)


class HeadEquations:
    """Linear equations with one head at each node, of which any may be known."""

    def __init__(self, equations: Equations) -> None:
        self._rows, self._columns = equations.indices, np.repeat(np.arange(equations.count), np.diff(equations.indptr))
        self._linear = LinearSolver(equations.indptr, equations.indices)

    def cut_off(self, is_known: Mask) -> Mask:
        """The nodes of ground that touches no known head."""
        part = components(self._rows, self._columns, len(is_known))
        return ~np.isin(part, part[is_known])

    def supply(self, values: Floats, head: Floats) -> Floats:
        """From differences of head, so that rounding in open soil does not swamp the flow through tight soil."""
        return np.bincount(self._rows, values * (head[self._columns] - head[self._rows]))

    def correction(self, values: Floats, supply: Floats, is_known: Mask, symmetric: bool) -> Floats:
        """The change of the other heads that cancels their `supply`."""
        # Scaled to a unit diagonal: the solver's pivots and its check then treat tight and open soil alike.
        scale = ~is_known / np.sqrt(np.where(is_known, 1.0, np.abs(values[self._linear.diagonal])))
        scaled = values * scale[self._rows] * scale[self._columns]
        scaled[self._linear.diagonal[is_known]] = 1.0
        return scale * self._linear.factor(scaled, symmetric)(-scale * supply)


def _transformed(permeability: Floats) -> tuple[Floats, Floats]:
    """The permeability of the transformed section, and its metric."""
    (xx, xy), (_, yy) = np.moveaxis(permeability, 0, -1)
    mean = np.sqrt(xx * yy - xy**2)
    return mean, np.moveaxis(np.array([[yy, -xy], [-xy, xx]]) / mean, -1, 0)
