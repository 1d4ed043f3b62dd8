"""The soil's pressure on a spring wall before its first stage."""

from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.ground.water import grounds
from fem.excavation.springs.pressures.piles import shares
from fem.excavation.springs.pressures.rules import SpringRules
from fem.excavation.springs.states import WallState
from fem.model.site import Site
from fem.model.site_parts.state import SiteState


class Start(NamedTuple):
    at_rest: Floats
    """On both faces: (2, points)."""
    pressures: Floats
    behind: Floats
    """The total pressure on the retained face."""
    unbalanced: SiteState | None = None
    """The state to balance before movements count, if the soil cannot do that by itself."""


def start_of(site: Site, rules: SpringRules) -> Start:
    """Both faces have one pressure, as there was no wall between them."""
    state, count = rules.before_the_wall, len(rules.points.depth)
    if state is None:  # level ground at rest, which needs no rule
        faces, points, (_, ground) = rules.faces, rules.faces.points, grounds(site, rules.initial)
        share = shares(site, points, rules.initial)[0]
        at_rest = (share * faces.natural(ground.bank.terrain).K0 * faces.sigma_v(ground))[-count:]
        water = (share * ground.on_wall(site, points.depth, points.middle))[-count:]
        return Start(np.array([at_rest, at_rest]), np.array([at_rest, at_rest]), at_rest + water)
    springs = rules.of(WallState(state, True, np.zeros(count, dtype=bool)), site.springs.factors)
    at_rest, _, active, passive = springs.values()
    if site.method != "springs" and isinstance(site.springs.pressure, list):  # a list is the first stage's load
        return Start(at_rest, at_rest, at_rest[0] + springs.back.water)
    shared = np.minimum(np.maximum(at_rest[0], active.max(axis=0)), passive.min(axis=0))
    pressures = np.clip(shared, active, passive)
    # Just under the surface, the ground in front may be too light to hold even the active pressure of a load.
    is_balanced = np.allclose(pressures[0], pressures[1], rtol=1e-12, atol=1e-9)
    return Start(at_rest, pressures, pressures[0] + springs.back.water, None if is_balanced else state)
