"""A site's base slab, for every method."""

import numpy as np

from fem.excavation.strata import property_at, soil_at
from fem.model.site import Site
from fem.model.site_parts.keys import soils
from fem.model.site_parts.state import SIDES, SiteState
from fem.records.profiles import WallProfile


def buoyant_weight(site: Site, state: SiteState) -> float:
    """In kPa. The slab is analysed as a line at its underside, so the free water that it displaces lightens it."""
    if not (site.slab and state.has_slab):
        return 0.0
    flooded = 0.0 if state.front.water is None else max(state.dig - state.front.water, 0.0)
    return site.slab.weight - site.ground.gamma_water * min(flooded, site.slab.thickness)


def flotation_safety(site: Site, state: SiteState, wall: WallProfile, head: float) -> float:
    """The weight of the slab and the wall, and the friction on the wall, over the water's net uplift on the slab.

    `head` is the depth of the piezometric level beneath it. Friction is that of the present pressures.
    """
    gamma, half, dig = site.ground.gamma_water, site.pit.width / 2, state.dig
    on_top = 0.0 if state.front.water is None else max(dig - state.front.water, 0.0)
    if (uplift := gamma * (max(dig - head, 0.0) - on_top) * half) <= 0:
        return np.inf
    weight = buoyant_weight(site, state) * half + sum(p.section.weight * (p.bottom - p.top) for p in state.wall)
    middle, length = (wall.depth[1:] + wall.depth[:-1]) / 2, np.diff(wall.depth)
    for side in SIDES:
        ends = getattr(wall, f"pressure_{side}") - getattr(wall, f"water_{side}")
        pressure, present = (ends[1:] + ends[:-1]) / 2, soil_at(site, state.bank(side).terrain, 0 * middle, middle)
        c = property_at(site, "c", present, middle)
        for index, soil in enumerate(soils(site)):
            own = (present == index) & (pressure > 0)
            adhesion, friction = soil.interface.resistance(c[own], np.tan(np.radians(0 * c[own] + soil.phi)))
            weight += float((adhesion + friction * pressure[own]) @ length[own])
    return weight / uplift
