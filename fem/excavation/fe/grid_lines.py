"""Where the rows and columns of a site's grid lie, and the ground's outlines on them. Half the pit is described."""

import numpy as np

from fem.arrays import Floats
from fem.excavation.levels import CLOSEST, key_depths
from fem.mesh.grids import graded
from fem.model.site import Site
from fem.model.site_parts.ground import Strip
from fem.model.site_parts.outline import Outline, corners
from fem.model.site_parts.state import SIDES, Side, every_state, outlines

_GROWTH = 0.25
"""The growth of an element's size, per metre from where elements are finest."""
NARROWEST = 0.005
"""The least width of a column of cells, in m."""
_MOST_RISE = 2
"""In rows: how far a slope may rise within one column."""
_MOST_STRETCH = 10
_SIGNS = {"back": 1, "front": -1}


def extent(site: Site) -> float:
    last_bend = max(outline.distances[-1] for outline in outlines(site, "back"))
    # Seepage reaches farther along bedding, as in the transformed section.
    bedding = max((each.horizontal_permeability or 1) / (each.vertical_permeability or 1) for each in site.layers)
    stretch = min(max(bedding, 1) ** 0.5, _MOST_STRETCH)
    return site.ground.extent or max(2 * site.ground.depth * stretch, last_bend + site.ground.depth)


def strips(site: Site) -> list[Strip]:
    """Each strip that is ever loaded."""
    return list(dict.fromkeys(strip for state in every_state(site) for strip in state.back.strips))


class GridLines:
    """The wall is at x = 0, and the pit's centre line at the first of `x`."""

    def __init__(self, site: Site) -> None:
        self._site, self._finest = site, (site.wall.length - site.wall.top) / 40
        self._fine_depth = min(1.25 * max(stage.dig or 0.0 for stage in site.stages), site.wall.length)
        self._outlines = {side: outlines(site, side) for side in SIDES}
        self.levels: Floats = np.array(key_depths(site))
        self.depths: Floats = graded(key_depths(site), self._height, CLOSEST)
        far = extent(site)
        edges = [min(edge, far) for strip in strips(site) for edge in (strip.setback, strip.setback + strip.width)]
        bends = [_SIGNS[side] * x for side in SIDES for x in corners(self._outlines[side], self.levels)]
        self.x: Floats = graded([0.0, -site.pit.width / 2, far, *edges, *bends], self._width, NARROWEST)
        self.outlines: dict[tuple[Side, Outline], Floats] = {}
        """The depth of each at both sides of each column, (columns, 2). It is 0 on the other side of the wall."""
        for side in SIDES:
            for outline in self._outlines[side]:
                self.outlines[side, outline] = self._on_columns(side, outline)

    def _height(self, depth: Floats) -> Floats:
        wall, finest = self._site.wall, self._finest
        below = np.minimum(np.maximum(depth - self._fine_depth, 0), np.abs(depth - wall.length))
        coarser = np.where(depth <= wall.length, np.minimum(_GROWTH * below, finest / 2), 2 * _GROWTH * below)
        return (finest + coarser + _GROWTH * np.maximum(min(wall.top, 0) - depth, 0)) / self._site.mesh.fineness

    def _width(self, x: Floats) -> Floats:
        site, finest = self._site, self._finest
        anchored = max(
            (((s.free_length or 0) + (s.bond_length or 0)) * np.cos(np.radians(s.angle)) for s in site.supports),
            default=0,
        )
        size = min(finest / 1.5, site.pit.width / 8) + _GROWTH * np.abs(x)
        around_anchors = 3 * finest + _GROWTH * np.maximum(x - anchored, 0)  # slip lines pass around their grout
        size = np.where((x > 0) & (anchored > 0), np.minimum(size, around_anchors), size) / site.mesh.fineness
        for side, outline in ((at, each) for at in SIDES for each in self._outlines[at] if not each.is_level):
            distance = _SIGNS[side] * x
            slope = np.abs(outline.along(distance + 1e-9) - outline.along(distance - 1e-9)) / 2e-9
            on_slope = _MOST_RISE * self._height(outline.along(distance)) / np.maximum(slope, 1e-9)
            size = np.minimum(size, np.maximum(on_slope, finest / 4 / site.mesh.fineness))
        return size

    def _on_columns(self, side: Side, outline: Outline) -> Floats:
        """Bends go to the nearest column's edge, and depths to a level or an earlier outline within a centimetre."""
        distances = _SIGNS[side] * self.x
        bends = distances[np.abs(distances - np.array(outline.distances)[:, None]).argmin(axis=1)]
        moved = Outline(tuple(bends.tolist()), outline.depths)
        depths = np.zeros((len(distances) - 1, 2))
        for column in np.flatnonzero(distances[1:] + distances[:-1] > 0):
            for end in range(2):
                at = column + end
                depth = moved.at(distances[at], beyond=distances[at] < distances[column + 1 - end])
                others = [*self.outlines.values(), depths]
                taken = np.concatenate([self.levels, *(each[at - 1 : at, 1] for each in others)])
                taken = np.concatenate([taken, *(each[at : at + 1, 0] for each in others)])
                nearest = taken[np.abs(taken - depth).argmin()]
                depths[column, end] = nearest if abs(nearest - depth) < CLOSEST else depth
        return depths
