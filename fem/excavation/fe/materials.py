"""A site's layers and improvements as the materials of an `fe` model."""

from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.excavation import strata
from fem.excavation.levels import from_layer_top, meshed_tops
from fem.model.permeability import Permeability
from fem.model.site import Site
from fem.model.site_parts.ground import Improvement
from fem.model.site_parts.keys import bottoms, soils
from fem.model.site_parts.state import every_state
from fem.model.soil import DEFAULT_PERMEABILITY, Interface, Material, Profile, Residual, Soil, given_keys

_DISTORTED = 0.01
"""A layer whose thickness the mesh changes by more than this fraction has its permeability corrected."""
AQUIFER_CONTRAST = 1e4
_STRAIGHT = 0.01
"""Of an improved value: how far a straight line may miss it."""


def aquifers_without_permeability(site: Site) -> list[int]:
    """Layers that have a head at some time. They must be far more permeable than the rest, or it would leak away."""
    return [index for index, _ in every_state(site)[-1].front.heads if site.layers[index].permeability is None]


def soil_material(site: Site, index: int) -> Material:
    soil = soils(site)[index]
    profiles = {key: from_layer_top(site, getattr(soil, key), index) for key in ("E", "c")}
    strength: dict[str, Any] = {} if soil.interface.has_own_strength else {"strength": soil.interface.strength}
    interface = Interface(**given_keys(soil.interface, Interface) | strength)
    permeability = _permeability(site, index) if index < len(site.layers) else soil.permeability
    return _material(soil, **profiles, interface=interface, permeability=permeability)


def _material(soil: Soil, **changes: Any) -> Material:
    """A change to None takes a key away."""
    keys = given_keys(soil, Material) | changes
    return Material(**{key: value for key, value in keys.items() if value is not None})


def _permeability(site: Site, index: int) -> float | Permeability | None:
    """A thin seam keeps both its resistance t / k to flow across it, and its transmissivity k t along it."""
    layer = site.layers[index]
    if index in aquifers_without_permeability(site):
        return AQUIFER_CONTRAST * max(other.vertical_permeability or DEFAULT_PERMEABILITY for other in site.layers)
    meshed = [*meshed_tops(site), site.ground.depth]
    given = np.maximum([meshed[0], *bottoms(site)], meshed[0])
    stretch = np.diff(meshed)[index] / (np.diff(given)[index] or np.inf) or 1.0
    along, across = layer.horizontal_permeability, layer.vertical_permeability
    if along is None or across is None or abs(stretch - 1) <= _DISTORTED:
        return layer.permeability
    return Permeability(horizontal=float(along / stretch), vertical=float(across * stretch))


def straight_runs(site: Site, zone: Improvement, index: int, depths: Floats) -> list[Floats]:
    """The depths of a zone's cells, in runs along which its c and E are straight. The quicklime rule has kinks."""
    values = np.array(_improved(site, zone, index, depths)).T
    if len(depths) < 3 or np.allclose(np.vander(depths, 2) @ np.polyfit(depths, values, 1), values, rtol=_STRAIGHT):
        return [depths]
    return [run for half in np.array_split(depths, 2) for run in straight_runs(site, zone, index, half)]


def _improved(site: Site, zone: Improvement, index: int, depths: Floats) -> tuple[Floats, Floats]:
    layers = np.full(len(depths), index)
    return strata.improved(zone, *(strata.property_at(site, key, layers, depths) for key in ("c", "E")))


def improved_material(site: Site, zone: Improvement, index: int, depths: Floats, natural: Material) -> Material:
    """Straight lines through the improved values at the depths of some of the zone's cells."""
    layer, (c, E) = site.layers[index], _improved(site, zone, index, depths)

    def line(values: Floats) -> float | Profile:
        if np.ptp(values) <= 1e-9 * values.max():
            return float(values[0])
        gradient, at_ground = np.polyfit(depths, values, 1).tolist()
        top = max(zone.top, layer.top, -at_ground / gradient if gradient > 0 else 0.0)
        return Profile(value=max(at_ground + gradient * top, 0.0), gradient=gradient, level=-top)

    changes: dict[str, Any] = {"c": line(c), "E": line(E), "K0": layer.at_rest}
    if zone.type == "deep-mixed":
        changes |= {"model": "mohr-coulomb", "parameters": None, "phi": 0.0, "psi": 0.0}
        changes["residual"] = Residual(phi=strata.RESIDUAL_PHI)
    return _material(natural, **changes)
