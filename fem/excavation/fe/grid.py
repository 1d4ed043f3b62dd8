"""The graded grid on which a site is solved. The wall is at x = 0, the pit to its left, and the ground at y = 0.

The grid ends at the pit's centre line, or goes on in a mirror image with the opposite wall.
"""

import numpy as np

from fem import limits
from fem.arrays import Floats, Ints, Mask
from fem.errors import InputError
from fem.excavation.levels import CLOSEST, key_depths, snapped
from fem.mesh.data import Group
from fem.mesh.grids import graded, grid
from fem.mesh.mesh import Mesh
from fem.mesh.sides import Sides, reverse
from fem.model.site import Site
from fem.model.site_parts.ground import Strip
from fem.model.site_parts.state import site_states

_GROWTH = 0.25
"""The growth of an element's size, per metre from where elements are finest."""
_NARROWEST = 0.005
"""The least width of a column of cells, in m."""
OPPOSITE = "opposite "
"""Starts the name of all that belongs to the wall across the pit."""


def extent(site: Site) -> float:
    return site.ground.extent or 2 * site.ground.depth


def strips(site: Site) -> list[Strip]:
    """Each strip that is ever loaded."""
    return list(dict.fromkeys(strip for state in site_states(site) for strip in state.back.strips))


class SiteGrid:
    """The grid, and the groups that are named on it as they are needed."""

    def __init__(self, site: Site, both_walls: bool) -> None:
        length, fineness = site.wall.length, site.mesh.fineness
        deepest = max(state.dig for state in site_states(site))
        finest, fine_depth = length / 40, min(1.25 * deepest, length)

        anchored = max(
            (((s.free_length or 0) + (s.bond_length or 0)) * np.cos(np.radians(s.angle)) for s in site.supports),
            default=0,
        )

        def height(depth: Floats) -> Floats:
            below = np.minimum(np.maximum(depth - fine_depth, 0), np.abs(depth - length))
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
        self._axis = -site.pit.width / 2
        self.x = x = graded([0.0, self._axis, extent(site), *edges], width, _NARROWEST)
        self.walls = {"": 0.0, OPPOSITE: 2 * self._axis} if both_walls else {"": 0.0}
        """The x of each wall, by the prefix of its names."""
        x = np.append(2 * self._axis - x[:0:-1], x) if both_walls else x
        if len(x) * len(self.depths) > limits.CELLS:
            raise InputError(f"makes more than {limits.CELLS} cells; lower it", "mesh.fineness")
        self._mesh = grid(x, -self.depths[::-1])
        self._sides = Sides(self._mesh)
        centre_x, centre_y = self._mesh.centres().T
        self.in_pit: Mask = self._behind(centre_x) < 0
        self.centre_depth: Floats = -centre_y
        self._groups: dict[str, Group] = {}

    def _behind(self, x: Floats) -> Floats:
        """The distance behind the nearer wall."""
        return np.round(self._axis + np.abs(x - self._axis), 9)

    def snapped(self, depth: float) -> float:
        return snapped(self.depths, depth)

    def surface(self, name: str, cells: Mask) -> list[str]:
        """Name some cells. Gives the name in a list, which is empty if there are none."""
        return self._named(name, 2, np.flatnonzero(cells))

    def point(self, name: str, x: float, depth: float) -> list[str]:
        """Name a node."""
        return self._named(name, 0, np.linalg.norm(self._mesh.nodes - [x, -depth], axis=1).argmin(keepdims=True))

    def wall(self, name: str, at: float, length: float) -> list[str]:
        """Name the line x = `at`, running down."""
        x, y = self._mesh.nodes[self._sides.nodes].T
        edges = self._sides.nodes[(x == at).all(axis=0) & (y[1] < y[0]) & (y[2] > -length)]
        return self._named(name, 1, edges[np.argsort(-self._mesh.nodes[edges[:, 2], 1])])

    def ground(self, name: str, start: float, end: float) -> list[str]:
        """Name the original ground between two distances behind the walls."""
        x, y = self._mesh.nodes[self._sides.nodes].T
        within = (self._behind(x[2]) > start) & (self._behind(x[2]) < end)
        return self._named(name, 1, reverse(self._sides.nodes[(y == 0).all(axis=0) & within]))

    def far_side(self, name: str) -> list[str]:
        """Name the edge of the ground behind the walls."""
        behind = self._behind(self._mesh.nodes[self._sides.nodes[:, :2], 0])
        return self._named(name, 1, self._sides.nodes[(behind == behind.max()).all(axis=1)])

    def bottom(self, name: str, at_walls: bool) -> list[str]:
        """Name the edges on the rigid base that touch the line of a wall, or all its other edges."""
        x, y = self._mesh.nodes[self._sides.nodes].T
        is_chosen = (y == -self.depths[-1]).all(axis=0) & ((self._behind(x) == 0).any(axis=0) == at_walls)
        return self._named(name, 1, self._sides.nodes[is_chosen])

    def _named(self, name: str, dim: int, members: Ints) -> list[str]:
        if not len(members):
            return []
        self._groups.setdefault(name, Group(name, dim, members, len(self._groups) + 1))
        return [name]

    def mesh(self) -> Mesh:
        return Mesh(self._mesh.nodes, self._mesh.cells, list(self._groups.values()))
