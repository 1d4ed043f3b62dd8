"""The depths at which something changes along a site's wall."""

import numpy as np

from fem.model.arrays import Floats
from fem.model.site import Layer, Site, situations
from fem.model.soil import Profile

CLOSEST = 0.02
"""Depths nearer than this, in m, share one line of the mesh: a sliver of an element would spoil the equations."""


def jumps(site: Site) -> list[float]:
    """Where shear or pressure may jump, most important first."""
    return [
        *(support.depth for support in site.supports),
        *(now.dig for now in situations(site)),
        *(layer.top for layer in site.layers),
        *(depth for zone in site.improvements for depth in (zone.top, zone.bottom)),
    ]


def key_depths(site: Site) -> list[float]:
    """The depths that a mesh must have a line at, most important first."""
    water = [site.ground.water_table, *(now.water_front for now in situations(site))]
    inside = [depth for depth in water if depth is not None and 0 < depth < site.ground.depth]
    return [0.0, site.wall.length, site.ground.depth, *jumps(site), *inside]


def nearest(lines: Floats, depth: float) -> int:
    return int(np.abs(lines - depth).argmin())


def snapped(lines: Floats, depth: float) -> float:
    return float(lines[nearest(lines, depth)])


def from_layer_top(graded: float | Profile, layer: Layer) -> float | Profile:
    """A layer's value with its level as a y coordinate. In a layer, 5 and -5 both mean 5 m down."""
    if not isinstance(graded, Profile):
        return graded
    return graded.model_copy(update={"level": -abs(layer.top if graded.level is None else graded.level)})
