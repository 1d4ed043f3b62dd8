"""The safety of a pit's floor against the water that rises beneath it."""

import numpy as np

from fem.excavation.levels import snapped
from fem.excavation.strata import weight_above
from fem.model.arrays import Floats
from fem.model.site import Site, Situation
from fem.results.stage import Fields, Seepage

_STILL = 1e-6
"""A rise of head below this, in m, is rounding: the wall has cut the flow off."""


def floor_safety(site: Site, now: Situation, fields: Fields, flow: Seepage) -> Seepage:
    """Uplift takes the whole floor down to its most critical depth. Piping takes Terzaghi's prism beside the wall,
    as deep as the embedment and half as wide. Neither applies where the water sinks."""
    assert now.water_front is not None
    gamma, toe, surface = site.ground.gamma_water, site.wall.length, max(now.dig, now.water_front)
    corners = fields.cells["quad8"][:, :2]  # the lower two of each cell
    corners = corners[fields.points[corners, 0].mean(axis=1) < 0]
    x, depth = fields.points[corners, 0], -fields.points[corners[:, 0], 1]
    rise = fields.point_data["head"][corners] + now.water_front  # above the water in the pit
    rows = np.unique(depth[depth > surface + 1e-6])

    def mean_rise(row: float, width: float) -> float:
        own = depth == row
        at = np.linspace(-width, 0, 101)
        return float(np.trapezoid(np.interp(at, x[own].ravel(), rise[own].ravel()), at) / width)

    def weight(at: Floats) -> Floats:
        return weight_above(site, at, now.dig, now.water_front)

    lifts = np.array([mean_rise(row, site.pit.width / 2) for row in rows])
    if not len(rows) or lifts.max() <= _STILL:
        return flow
    total = weight(rows) + gamma * (surface - now.water_front)  # with the water that stands on the floor
    uplift = (total / (gamma * np.maximum(rows - now.water_front + lifts, 1e-9)))[lifts > _STILL].min()
    at_toe = mean_rise(snapped(rows, toe), min(toe - now.dig, site.pit.width) / 2)
    buoyant = weight(np.array([toe]))[0] - gamma * (toe - surface)
    return Seepage(flow.inflow, float(uplift), float(buoyant / (gamma * at_toe)) if at_toe > _STILL else None)
