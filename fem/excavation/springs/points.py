"""The points of a spring wall at which the soil acts."""

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.excavation.levels import CLOSEST, key_depths, snapped
from fem.mesh.grids import graded
from fem.model.site import Site
from fem.model.site_parts.state import SIDES, outlines

_SEGMENTS = 120
"""The number of beam elements, at a fineness of 1."""
HAIR = 1e-6
"""A step too small to change a value, that says on which side of a jump it is read."""


class WallPoints:
    """The wall's nodes, and a point at each end of each segment between them, top to toe."""

    def __init__(self, site: Site, *, from_ground: bool = False) -> None:
        """`from_ground` continues them above a buried head, up to the ground."""
        wall, lines = site.wall, np.array(key_depths(site))
        self.key_depths: Floats = lines
        top, spacing = wall.top, (wall.length - wall.top) / (_SEGMENTS * site.mesh.fineness)
        if from_ground:
            top = min(top, *(outline.at_wall for side in SIDES for outline in outlines(site, side)))
        lines = lines[(lines >= snapped(lines, top)) & (lines <= snapped(lines, wall.length))]
        self.nodes: Floats = graded(lines.tolist(), lambda z: 0 * z + spacing, CLOSEST)
        self.node: Ints = np.repeat(np.arange(len(self.nodes)), 2)[1:-1]
        self.depth: Floats = self.nodes[self.node]
        self.length: Floats = np.repeat(np.diff(self.nodes) / 2, 2)
        self.middle: Floats = np.repeat((self.nodes[1:] + self.nodes[:-1]) / 2, 2)
        """Of each point's segment."""

    def sample(self, depth: Floats, values: Floats) -> Floats:
        """A profile at these points. Each is read a hair within its own segment, so a depth listed twice is a step."""
        return np.interp(self.depth + HAIR * (self.middle - self.depth), depth, values)

    def below(self, depth: float) -> Mask:
        return self.middle > depth

    def first_below(self, depth: float) -> int:
        return min(int(np.searchsorted(self.middle, depth)), len(self.depth) - 1)


def integral(parts: Floats) -> Floats:
    """Running sums along the last axis, from zero."""
    sums = np.zeros((*parts.shape[:-1], parts.shape[-1] + 1))
    np.cumsum(parts, axis=-1, out=sums[..., 1:])
    return sums
