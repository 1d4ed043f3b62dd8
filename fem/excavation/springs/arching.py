"""Design strut forces: springs cannot show the load that arches from formation level up to the lowest strut.

After Nakamura, Suzuki and Hirashima, equations 5 and 6.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fem.arrays import Floats
from fem.excavation.levels import CLOSEST
from fem.excavation.springs.states import formation, is_dug
from fem.excavation.wall import peak_forces, supports_in_use
from fem.model.site import Site
from fem.model.site_parts.state import SiteState
from fem.results.staged import StageResult


class Arching:
    """`at_rest` is the total pressure behind the wall before the first stage, at the depths of its profile."""

    def __init__(self, site: Site, states: Sequence[SiteState], at_rest: Floats) -> None:
        """`states` start with the initial one."""
        self._site, self._states, self._at_rest = site, states, at_rest

    def design_forces(self, stages: Sequence[StageResult]) -> dict[str, float]:
        """Each support's greatest force, and for a strut the rise of pressure over its share of the wall's height."""
        factors, loads = self._site.springs.factors, self.loads(stages)
        return {
            name: factors.design_force * (peak + factors.arching * loads[-1][name])
            for name, peak in peak_forces(stages).items()
        }

    def loads(self, stages: Sequence[StageResult]) -> list[dict[str, float]]:
        """What has arched onto each support by the end of each stage, if the rise were the whole of the drop."""
        site = self._site
        supports = {support.name: support for support in supports_in_use(site)}
        final_dig = max(map(formation, self._states))
        so_far, loads = dict.fromkeys([*supports, *([site.slab.name] if site.slab else [])], 0.0), []
        # Under the lagging, the pressure for each metre of wall is only a share of the soil's.
        pressure, share = self._at_rest, site.wall.piles.active_share if site.wall.piles else 1.0
        for stage, (before, state) in zip(stages, pairwise(self._states), strict=False):
            assert stage.wall
            depths = {name: supports[name].depth for name in stage.supports if name in supports}
            if depths and site.method == "springs" and is_dug(before, state):
                floor = formation(state) + (CLOSEST if site.wall.piles else 0.0)
                drop = max(float(np.interp(floor, stage.wall.depth, pressure - stage.wall.pressure_back)), 0.0) / share
                top = max(state.back.terrain.surface.at_wall, site.wall.top)
                lowest = max(depths.values())
                above = max((depth for depth in depths.values() if depth < lowest), default=-np.inf)
                below = min((each.depth for each in supports.values() if each.depth > lowest), default=final_dig)
                # Halfway to the next support each way, and only where the wall has soil behind it.
                height = max((lowest + below) / 2 - max((lowest + above) / 2, top), 0.0)
                level = [name for name, depth in depths.items() if depth == lowest]
                for name in level:
                    so_far[name] += (supports[name].type != "anchor") * drop * height / len(level)
            loads.append(dict(so_far))
            pressure = stage.wall.pressure_back
        return loads
