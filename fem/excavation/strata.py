"""A site's ground by depth: its layers, their weight, and what improvement makes of them."""

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import InputError
from fem.excavation.levels import from_layer_top
from fem.model.site import Site
from fem.model.site_parts.ground import Improvement
from fem.model.site_parts.keys import soil_key, soils
from fem.model.site_parts.outline import Terrain
from fem.model.site_parts.state import Bank
from fem.model.soil import at_height

E_OVER_C = 480.0
E_OVER_N = 2800.0
"""Stiffness where none was measured (Nakamura, Suzuki and Hirashima)."""
RESIDUAL_PHI = 35.0
"""The friction angle of a crushed deep-mixed slab, once its cohesion is gone."""


def layer_at(site: Site, depth: Floats) -> Ints:
    return np.searchsorted([layer.top for layer in site.layers[1:]], depth, side="right")


def soil_at(site: Site, terrain: Terrain, distance: Floats, depth: Floats) -> Ints:
    """The layer or fill at some points, by its index in `soils`; -1 in the air."""
    return terrain.soil(layer_at(site, depth), lambda outline: depth > outline.along(distance))


def property_at(site: Site, key: str, layers: Ints, depth: Floats) -> Floats:
    """`E`, `c` or `k` at some depths in the given soils; NaN where a soil has none."""
    values = np.full(len(depth), np.nan)
    for index, layer in enumerate(soils(site)):
        if (given := getattr(layer, key)) is not None:
            own = layers == index
            values[own] = at_height(from_layer_top(site, given, index), -depth[own], 0.0)
            if (values[own] < -1e-9).any():
                problem = "falls below zero within the layer; check its gradient"
                raise InputError(problem, f"{soil_key(site, index)}.{key}")
    return np.maximum(values, 0)


def weight_above(site: Site, bank: Bank, depth: Floats, distance: float = 0.0) -> Floats:
    """The total vertical stress of the soil above some depths, at a distance from the wall. Free water is left out."""
    surface, water = bank.terrain.surface.at(distance), np.inf if bank.water is None else bank.water
    levels = [*(layer.top for layer in site.layers), *(work.outline.at(distance) for work in bank.terrain.earthworks)]
    edges = np.unique(np.clip([*levels, water, site.ground.depth], surface, site.ground.depth))
    middles, known = (edges[1:] + edges[:-1]) / 2, soils(site)
    present = bank.terrain.soil(layer_at(site, middles), lambda outline: middles > outline.at(distance))
    weights = [
        known[index].saturated_weight if middle > water else known[index].gamma
        for index, middle in zip(present, middles, strict=True)
    ]
    return np.interp(depth, edges, np.append(0, np.cumsum(weights * np.diff(edges))))


def improved(zone: Improvement, c: Floats, E: Floats) -> tuple[Floats, Floats]:
    """The improved c and E, from the soil's own (Nakamura, Suzuki and Hirashima). Both grow alike."""
    by_quicklime = np.maximum(np.minimum(np.minimum(2 * c, c + 50), 150), c)
    new_c = by_quicklime if zone.c is None else np.full_like(c, zone.c)
    in_proportion = np.where(c > 0, E * new_c / np.where(c > 0, c, 1), np.maximum(E, E_OVER_C * new_c))
    return new_c, in_proportion if zone.E is None else np.full_like(c, zone.E)
