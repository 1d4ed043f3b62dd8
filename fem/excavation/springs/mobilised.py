"""The mobilised passive resistance of a spring wall, by limit equilibrium of moments."""

import math
from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats
from fem.elements.soil_spring import SpringValues
from fem.excavation.levels import nearest
from fem.excavation.springs.points import WallPoints
from fem.excavation.springs.structure import WallLoads
from fem.model.site import Site
from fem.model.site_parts.wall import WallSupport

_UNLIMITED = 1e15
"""Stands for infinity, which cannot be multiplied by no movement."""


def passive_used(
    site: Site, points: WallPoints, springs: SpringValues, front: Floats, loads: WallLoads, props: Sequence[WallSupport]
) -> float | None:
    """By force or by moment, whichever is more: a wall that turns cannot call on the soil beyond its pivot."""
    if not (limit := float(springs.passive_limit[1] @ points.length)):
        return None
    return min(max(float(front @ points.length) / limit, _by_moment(site, points, springs, loads, props)), 1.0)


def _by_moment(
    site: Site, points: WallPoints, springs: SpringValues, loads: WallLoads, props: Sequence[WallSupport]
) -> float:
    """The fraction of the passive limits that a rigid wall needs, about the worst pivot that its supports leave it.

    At 1 it collapses.
    """
    if site.wall.toe == "fixed":
        return 0.0
    pivots = points.nodes[-1:] if site.wall.toe == "pinned" else points.nodes
    turn, pivots = np.repeat([1.0, -1.0], len(pivots)), np.tile(pivots, 2)
    moved = turn[:, None] * (pivots[:, None] - points.depth) * points.length  # toward the pit
    forward, backward = np.maximum(moved, 0), np.maximum(-moved, 0)
    active, passive = np.clip([springs.active_limit, springs.passive_limit], -_UNLIMITED, _UNLIMITED)
    load = loads.pressure
    if site.method == "springs-one-sided":  # the pressure behind is given, so it is a load and no resistance
        load, active, passive = load + active[0], active * [[0], [1]], passive * [[0], [1]]

    driving = moved @ load + forward @ active[0] + backward @ active[1]
    driving += turn * (loads.force.sum() * pivots - loads.force @ points.nodes + loads.moment.sum())
    for support in props:
        stretch = turn * (pivots - points.nodes[nearest(points.nodes, support.depth)])
        stretch = np.abs(stretch) if support.type == "spring" else np.maximum(stretch, 0)
        driving -= min(support.strength, _UNLIMITED) * math.cos(math.radians(support.angle)) * stretch
    resisting = forward @ passive[1] + backward @ passive[0]
    return float((driving[resisting > 0] / resisting[resisting > 0]).max(initial=0.0))
