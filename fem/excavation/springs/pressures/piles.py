"""Soldier piles on springs. With lagging they are a wall; below it the soil acts on the piles alone."""

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.points import WallPoints
from fem.excavation.springs.pressures.face_springs import FaceSprings
from fem.excavation.springs.states import lagged_to
from fem.model.site import Site
from fem.model.site_parts.state import SiteState


def shares(site: Site, points: WallPoints, state: SiteState) -> tuple[Floats, Floats]:
    """The fraction of the wall's run that takes active pressure, and that which the soil resists, at each point."""
    piles = site.wall.piles
    is_bare = points.below(lagged_to(state))
    active, passive = (piles.active_share, piles.passive_share) if piles else (1.0, 1.0)
    return np.where(is_bare, active, 1.0), np.where(is_bare, passive, 1.0)


def for_each_metre(face: FaceSprings, active: Floats, passive: Floats) -> FaceSprings:
    """The pressure at rest and the water act on the same width as the active pressure."""
    values = face.values
    face = face._replace(at_rest=active * face.at_rest, water=active * face.water)
    return face.changed(
        modulus=passive * values["modulus"], minimum=active * values["minimum"], maximum=passive * values["maximum"]
    )
