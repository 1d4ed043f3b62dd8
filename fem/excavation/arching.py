"""Design strut forces: springs cannot show the load that arches from the pit's base up to the lowest strut.

After Nakamura, Suzuki and Hirashima, equations 5 and 6.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fem.excavation.wall import peak_forces
from fem.model.site import Site
from fem.results.stage import StageResult


def design_forces(site: Site, stages: Sequence[StageResult]) -> dict[str, float]:
    """Each support's greatest force, and for a strut the rise of pressure over its share of the wall's height."""
    forces = peak_forces(stages)
    if site.method != "springs":
        return forces
    depths = {support.name: support.depth for support in site.supports if support.name in forces}
    is_strut = {support.name: support.type != "anchor" for support in site.supports}
    for before, stage in pairwise(stages):
        if not stage.supports or stage.dig == before.dig:
            continue
        lowest = max(depths[name] for name in stage.supports)
        level = [name for name in stage.supports if depths[name] == lowest]
        above = max((depths[name] for name in stage.supports if depths[name] < lowest), default=-lowest)
        below = min((depth for depth in depths.values() if depth > lowest), default=stages[-1].dig or 0.0)
        rise = site.springs.factors.arching * pressure_drop(before, stage)
        for name in level:
            forces[name] += is_strut[name] * rise * max(below - above, 0.0) / 2 / len(level)
    return forces


def pressure_drop(before: StageResult, stage: StageResult) -> float:
    """Of the pressure behind the wall during a stage, at the depth of that stage's base."""
    assert before.wall and stage.wall and stage.dig is not None
    return max(float(np.interp(stage.dig, stage.wall.depth, before.wall.pressure_back - stage.wall.pressure_back)), 0.0)
