"""The graded grid on which a site is solved. The wall is at x = 0, the pit to its left, and the ground at y = 0."""

import numpy as np

from fem.excavation.levels import CLOSEST, key_depths, snapped
from fem.mesh.grids import graded, grid
from fem.mesh.mesh import Group, Mesh
from fem.mesh.sides import Sides, reverse
from fem.model import limits
from fem.model.arrays import Floats, Ints, Mask
from fem.model.errors import InputError
from fem.model.site import Site, Strip, situations

_GROWTH = 0.25
"""Of the size of an element, for each metre from where elements are finest."""


def extent(site: Site) -> float:
    return site.ground.extent or 2 * site.ground.depth


def strips(site: Site) -> list[Strip]:
    """Each strip that is ever loaded."""
    return list(dict.fromkeys(strip for now in situations(site) for strip in now.strips))


class SiteGrid:
    """The grid, and the groups that are named on it as they are needed."""

    def __init__(self, site: Site) -> None:
        length, fineness = site.wall.length, site.mesh.fineness
        deepest = max(now.dig for now in situations(site))
        finest, busy = length / 40, min(1.25 * deepest, length)

        anchored = max(
            (((s.free_length or 0) + (s.bond_length or 0)) * np.cos(np.radians(s.angle)) for s in site.supports),
            default=0,
        )

        def height(depth: Floats) -> Floats:
            below = np.minimum(np.maximum(depth - busy, 0), np.abs(depth - length))
            coarser = np.where(depth <= length, np.minimum(_GROWTH * below, finest / 2), 2 * _GROWTH * below)
            return (finest + coarser) / fineness

        def width(x: Floats) -> Floats:
            size = min(finest / 1.5, site.pit.width / 8) + _GROWTH * np.abs(x)
            around_anchors = 3 * finest + _GROWTH * np.maximum(x - anchored, 0)  # slip lines pass around their grout
            return np.where((x > 0) & (anchored > 0), np.minimum(size, around_anchors), size) / fineness

        edges = [
            min(edge, extent(site)) for strip in strips(site) for edge in (strip.setback, strip.setback + strip.width)
        ]
        self.depths = graded(key_depths(site), height, CLOSEST)
        self.x = graded([0.0, -site.pit.width / 2, extent(site), *edges], width, CLOSEST / 4)
        if len(self.x) * len(self.depths) > limits.CELLS:
            raise InputError(f"makes more than {limits.CELLS} cells; lower it", "mesh.fineness")
        self._mesh = grid(self.x, -self.depths[::-1])
        self._sides = Sides(self._mesh)
        self.centre_x, height_of_centre = self._mesh.centres().T
        self.centre_depth: Floats = -height_of_centre
        self._groups: dict[str, Group] = {}

    def snapped(self, depth: float) -> float:
        return snapped(self.depths, depth)

    def surface(self, name: str, cells: Mask) -> list[str]:
        """Name some cells. Gives the name in a list, which is empty if there are none."""
        return self._named(name, 2, np.flatnonzero(cells))

    def wall(self, name: str, length: float) -> list[str]:
        """Name the line x = 0, running down."""
        x, y = self._mesh.nodes[self._sides.nodes].T
        edges = self._sides.nodes[(x == 0).all(axis=0) & (y[1] < y[0]) & (y[2] > -length)]
        return self._named(name, 1, edges[np.argsort(-self._mesh.nodes[edges[:, 2], 1])])

    def ground(self, name: str, start: float, end: float) -> list[str]:
        """Name a stretch of the original ground."""
        x, y = self._mesh.nodes[self._sides.nodes].T
        return self._named(name, 1, reverse(self._sides.nodes[(y == 0).all(axis=0) & (x[2] > start) & (x[2] < end)]))

    def far_side(self, name: str) -> list[str]:
        """Name the edge of the ground behind the wall."""
        x = self._mesh.nodes[self._sides.nodes[:, :2], 0]
        return self._named(name, 1, self._sides.nodes[(x == self.x[-1]).all(axis=1)])

    def _named(self, name: str, dim: int, members: Ints) -> list[str]:
        if not len(members):
            return []
        self._groups.setdefault(name, Group(name, dim, members, len(self._groups) + 1))
        return [name]

    def mesh(self) -> Mesh:
        return Mesh(self._mesh.nodes, self._mesh.cells, list(self._groups.values()))
