"""A site's base slab, for every method."""

from fem.model.site import Site
from fem.model.site_parts.state import SiteState


def buoyant_weight(site: Site, state: SiteState) -> float:
    """In kPa. The slab is analysed as a line at its underside, so it is lightened by the free water that it displaces."""
    if not (site.slab and state.has_slab):
        return 0.0
    flooded = 0.0 if state.front.water is None else max(state.dig - state.front.water, 0.0)
    return site.slab.weight - site.ground.gamma_water * min(flooded, site.slab.thickness)
