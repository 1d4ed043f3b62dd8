"""Free water against a site's wall: a river behind it, or a flooded pit in front."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.model.site import Site
from fem.model.site_parts.state import SiteState


class HeadLoad(NamedTuple):
    """What the water above the wall's head puts on it."""

    force: float
    """Toward the pit."""
    moment: float
    """Turning the head toward the pit."""


def _free_water(state: SiteState) -> list[tuple[float, float]]:
    """The depths of the water's surface and of its bed, behind the wall and in front. Equal where it is dry."""
    faces = ((bank.water, bank.terrain.surface.at_wall) for bank in (state.back, state.front))
    return [(bed if level is None else min(level, bed), bed) for level, bed in faces]


def hydrodynamic_pressures(site: Site, state: SiteState, depth: Floats) -> Floats:
    """Westergaard's 7/8 kh gamma_w sqrt(H z), added behind the wall and taken off in front: (2, depths).

    z counts from the water's surface, and H is the depth of the water. It holds down to the bed: mask what lies below.
    """
    scale = 7 / 8 * state.stage.kh * site.ground.gamma_water
    back, front = (np.sqrt((bed - level) * np.maximum(depth - level, 0)) for level, bed in _free_water(state))
    return scale * np.array([back, -front])


def head_load(site: Site, state: SiteState) -> HeadLoad:
    """A wall whose `top` is 0 is taken to stand as high as the water that it keeps out."""
    gamma, force, moment = site.ground.gamma_water, 0.0, 0.0
    for sign, (level, bed) in zip((1, -1), _free_water(state), strict=True):
        height = 0.0 if site.wall.top else max(-level, 0.0)
        static = sign * gamma * height**2 / 2
        dynamic = 7 / 12 * state.stage.kh * gamma * (bed - level) ** 0.5 * height**1.5
        # Their lever arms above depth 0 are h / 3 and 2 h / 5.
        force, moment = force + static + dynamic, moment + height * (static / 3 + 0.4 * dynamic)
    return HeadLoad(force, moment)
