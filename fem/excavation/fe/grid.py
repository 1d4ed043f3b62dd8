"""The graded grid on which a site is solved. The wall is at x = 0, the pit to its left, and depth 0 at y = 0.

The grid ends at the pit's centre line, or goes on in a mirror image with the opposite wall.
"""

from functools import partial

import numpy as np

from fem import limits
from fem.arrays import Floats, Ints, Mask
from fem.errors import InputError
from fem.excavation.fe.grid_lines import GridLines
from fem.excavation.levels import meshed_tops, snapped
from fem.mesh.data import Group, MeshData, part_of
from fem.mesh.grids import cut_grid
from fem.mesh.mesh import Mesh
from fem.mesh.sides import Sides
from fem.model.site import Site
from fem.model.site_parts.outline import Outline
from fem.model.site_parts.state import SIDES, Side, SiteState

OPPOSITE = "opposite "
"""Starts the name of all that belongs to the wall across the pit."""


class SiteGrid:
    """The grid, and the groups that are named on it as they are needed."""

    def __init__(self, site: Site, both_walls: bool) -> None:
        self._lines = lines = GridLines(site)
        self.x, self.depths, self.axis = lines.x, lines.depths, -site.pit.width / 2
        self.walls = {"": 0.0, OPPOSITE: 2 * self.axis} if both_walls else {"": 0.0}
        """The x of each wall, by the prefix of its names."""
        x, cuts = lines.x, np.array(list(lines.outlines.values()))
        if both_walls:
            x, cuts = np.append(2 * self.axis - x[:0:-1], x), np.concatenate([cuts[:, ::-1, ::-1], cuts], axis=1)
        if len(x) * len(self.depths) > limits.CELLS:
            raise InputError(f"makes more than {limits.CELLS} cells; lower it", "mesh.fineness")
        self._use(cut_grid(x, -self.depths[::-1], -lines.levels, -cuts))
        # Empty cells beside the wall carry it above the ground, and the free water against it.
        wall = int(np.searchsorted(self.x, 0))
        is_kept = (np.abs(self._column + 0.5 - wall) < 1) & (self.centre_depth > site.wall.top)
        for side, outline in lines.outlines:
            is_kept |= self._is_below(side, outline)
        if not is_kept.all():
            self._use(part_of(self._mesh, is_kept))
        self.layer: Ints = np.searchsorted(meshed_tops(site), self.centre_depth, side="right") - 1
        self._sides = Sides(self._mesh)
        self._x, self._y = self._mesh.nodes[self._sides.nodes].T
        self._groups: dict[str, Group] = {}

    def _use(self, mesh: MeshData) -> None:
        self._mesh = mesh
        centre_x, centre_y = mesh.centres().T
        self._centre_behind = self.behind(centre_x)
        self._column = np.searchsorted(self.x, self._centre_behind) - 1
        self.in_pit: Mask = self._centre_behind < 0
        self.centre_depth: Floats = -centre_y

    def behind(self, x: Floats) -> Floats:
        """The distance behind the nearer wall."""
        return np.round(self.axis + np.abs(x - self.axis), 9)

    def snapped(self, depth: float) -> float:
        return snapped(self._lines.levels, depth)

    def _is_below(self, side: Side, outline: Outline) -> Mask:
        left, right = self._lines.outlines[side, outline][self._column].T
        share = (self._centre_behind - self.x[self._column]) / np.diff(self.x)[self._column]
        return (self.in_pit == (side == "front")) & (self.centre_depth > left + share * (right - left))

    def soil(self, state: SiteState) -> Ints:
        """The layer or fill in each cell, or -1 where there is none."""
        back, front = (state.bank(side).terrain.soil(self.layer, partial(self._is_below, side)) for side in SIDES)
        return np.maximum(back, front)

    def surface(self, name: str, cells: Mask) -> list[str]:
        """Name some cells. Gives the name in a list, which is empty if there are none."""
        return self._named(name, 2, np.flatnonzero(cells))

    def point(self, name: str, x: float, depth: float) -> list[str]:
        """Name a node."""
        return self._named(name, 0, np.linalg.norm(self._mesh.nodes - [x, -depth], axis=1).argmin(keepdims=True))

    def curve(self, name: str, edges: Ints) -> list[str]:
        return self._named(name, 1, edges)

    def along_wall(self, side: str, top: float, bottom: float) -> Ints:
        """The edges between two depths on the line of a wall, running down."""
        x, y = self._x, self._y
        edges = self._sides.nodes[
            (x == self.walls[side]).all(axis=0) & (y[1] < y[0]) & (-y[2] > top) & (-y[2] < bottom)
        ]
        return edges[np.argsort(-self._mesh.nodes[edges[:, 2], 1])]

    def tops(self, cells: Mask, start: float, end: float) -> Ints:
        """The edges on top of some cells, between two distances behind the walls. They run to the right."""
        sides, behind = self._sides, self.behind(self._x[2])
        is_top = cells[sides.cell] & ~((sides.twin >= 0) & cells[sides.cell[sides.twin]]) & (self._x[1] < self._x[0])
        return sides.nodes[is_top & (behind > start) & (behind < end)][:, [1, 0, 2]]

    def points(self, edges: Ints) -> Floats:
        return self._mesh.nodes[edges]

    def far_side(self, cells: Mask) -> Ints:
        """The edges of some cells that bound the ground behind the walls."""
        behind = self.behind(self._x[:2])
        return self._sides.nodes[(behind == behind.max()).all(axis=0) & cells[self._sides.cell]]

    def bottom(self, at_walls: bool) -> Ints:
        """The edges on the rigid base that touch the line of a wall, or all its other edges."""
        touches = (self.behind(self._x) == 0).any(axis=0)
        return self._sides.nodes[(self._y == -self.depths[-1]).all(axis=0) & (touches == at_walls)]

    def _named(self, name: str, dim: int, members: Ints) -> list[str]:
        """Other members under a name that is taken get a number after it."""
        if not len(members):
            return []
        own, count = name, 1
        while (group := self._groups.get(own)) and not np.array_equal(group.members, members):
            own = f"{name} ({(count := count + 1)})"
        self._groups.setdefault(own, Group(own, dim, members, len(self._groups) + 1))
        return [own]

    def mesh(self) -> Mesh:
        return Mesh(self._mesh.nodes, self._mesh.cells, list(self._groups.values()))
