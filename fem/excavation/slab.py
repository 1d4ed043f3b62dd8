"""A site's base slab, for every method."""

import math
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.excavation.strata import property_at, soil_at, weight_above
from fem.model.site import Site
from fem.model.site_parts.heads import head_under_slab
from fem.model.site_parts.keys import soils
from fem.model.site_parts.state import SIDES, Side, SiteState
from fem.records.profiles import WallProfile
from fem.results.staged import StageResult


def buoyant_weight(site: Site, state: SiteState) -> float:
    """In kPa. The slab is analysed as a line at its underside, so the free water that it displaces lightens it."""
    if not (site.slab and state.has_slab):
        return 0.0
    flooded = 0.0 if state.front.water is None else max(state.dig - state.front.water, 0.0)
    return site.slab.weight - site.ground.gamma_water * min(flooded, site.slab.thickness)


class Flotation(NamedTuple):
    safety: float
    depth: float
    """Of the underside of what lifts: the slab's own, or that of the ground which goes with it."""


def flotation(site: Site, state: SiteState, stage: StageResult) -> Flotation:
    """The least safety of a sealed slab against lifting with the wall, and with any depth of the ground in the pit.

    It is buoyant weight and the wall's friction, over the water's net uplift and whatever else pushes the wall up.
    Ground that goes too gives its weight in place of its friction. It parts beside the wall, or on an aquifer.
    """
    gamma, half, dig, wall = site.ground.gamma_water, site.pit.width / 2, state.dig, stage.wall
    if wall is None or (head := head_under_slab(site, state)) is None:
        return Flotation(np.inf, dig)
    planes = [(depth, head) for depth in (dig, *wall.depth[wall.depth > dig])]
    planes += [(site.layers[index].top, own) for index, own in state.front.heads if site.layers[index].top > dig]
    depths, heads = np.array(planes).T
    on_top = 0.0 if state.front.water is None else max(dig - state.front.water, 0.0)
    uplift = gamma * (dig - heads - on_top) * half
    ground = weight_above(site, state.front._replace(water=max(dig, head)), depths, half) - gamma * (depths - dig)
    weight = (buoyant_weight(site, state) + ground) * half
    weight += sum(part.section.weight * (part.bottom - part.top) for part in state.wall)
    behind, in_front = (_friction(site, state, wall, side) for side in SIDES)
    held = weight + behind.sum() + in_front.sum() - np.interp(depths, wall.depth, np.append(0, in_front.cumsum()))
    lifting = uplift + _upward_loads(site, state, stage)
    safeties = np.divide(held, lifting, out=np.full(len(held), np.inf), where=uplift > 0)
    return Flotation(float(safeties.min()), float(depths[safeties.argmin()]))


def _friction(site: Site, state: SiteState, wall: WallProfile, side: Side) -> Floats:
    """In kN/m: what the present pressures give on each length of one face."""
    middle, length = (wall.depth[1:] + wall.depth[:-1]) / 2, np.diff(wall.depth)
    ends = getattr(wall, f"pressure_{side}") - getattr(wall, f"water_{side}")
    pressure, present = (ends[1:] + ends[:-1]) / 2, soil_at(site, state.bank(side).terrain, 0 * middle, middle)
    c, forces = property_at(site, "c", present, middle), np.zeros(len(middle))
    for index, soil in enumerate(soils(site)):
        own = (present == index) & (pressure > 0)
        adhesion, friction = soil.interface.resistance(c[own], np.tan(np.radians(0 * c[own] + soil.phi)))
        forces[own] = (adhesion + friction * pressure[own]) * length[own]
    return forces


def _upward_loads(site: Site, state: SiteState, stage: StageResult) -> float:
    """In kN/m: of line loads and raking props. What holds the wall down may be taken away, and does not count."""
    props = (support for support in site.supports if support.type != "anchor")
    raking = sum(max(stage.supports.get(prop.name, 0.0), 0.0) * math.sin(math.radians(prop.angle)) for prop in props)
    return raking + sum(max(-load.vertical, 0.0) for load in state.loads)
