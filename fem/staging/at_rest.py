"""The K0 procedure: vertical stress from the weight above, and horizontal stress in proportion."""

import numpy as np

from fem.staging.soil_mass import SoilMass
from fem.staging.water.groundwater import Groundwater
from fem.staging.water.overburden import overburden


def set_at_rest(soil: SoilMass, water: Groundwater) -> None:
    """Exact in level layers, under still water or vertical flow; elsewhere a guess, which equilibrium corrects."""
    K0 = soil.per_material(lambda material: material.at_rest)
    for block, cells in soil.parts():
        total = overburden(soil, water, block.points.reshape(-1, 2))
        vertical = water.pressure_in(block) - total.reshape(block.volume.shape)
        horizontal = K0[cells, None] * vertical
        block.set_stress(np.stack([horizontal, vertical, horizontal, np.zeros_like(vertical)], axis=-1))
