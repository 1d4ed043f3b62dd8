"""The soil at any points beside a spring wall: a layer, a fill, or improved ground."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.excavation import strata
from fem.model.site import Site
from fem.model.site_parts.keys import soil_names, soils


@dataclass(frozen=True, eq=False)
class SoilProfile:
    """At each point. `k`, `Ka` and `Kp` are NaN where a rule is to give them."""

    c: Floats
    phi: Floats
    E: Floats
    nu: Floats
    K0: Floats
    k: Floats
    Ka: Floats
    Kp: Floats
    is_brittle: Mask
    soil: Ints
    """The layer or fill, by its index in `soils`."""
    name: Ints
    """The layer, fill or improvement, by its index in `ground_names`."""


def ground_names(site: Site) -> list[str]:
    return [*soil_names(site), *(zone.name for zone in site.improvements)]


def profile_of(site: Site, soil: Ints, depth: Floats) -> SoilProfile:
    c, E, k = (strata.property_at(site, key, soil, depth) for key in ("c", "E", "k"))
    table = [[each.phi, each.nu, each.at_rest, each.Ka, each.Kp, each.N] for each in soils(site)]
    phi, nu, K0, Ka, Kp, N = np.array(table, dtype=float).T[:, soil]
    untested = np.where(np.isnan(N), np.where(phi == 0, strata.E_OVER_C * c, np.nan), strata.E_OVER_N * N)
    E = np.where(np.isnan(E), untested, E)
    return SoilProfile(c, phi, E, nu, K0, k, Ka, Kp, np.zeros(len(c), dtype=bool), soil, soil)


def unit_weights(site: Site, soil: Ints, is_wet: Mask) -> Floats:
    return np.array([(each.gamma, each.saturated_weight) for each in soils(site)])[soil, is_wet.astype(int)]


def improved(site: Site, soil: SoilProfile, installed: Collection[str], depth: Floats, broken: Mask) -> SoilProfile:
    """`depth` says which zone each point lies in; it is NaN in fill."""
    for name, zone in enumerate(site.improvements, len(soils(site))):
        if zone.name not in installed:
            continue
        inside = (depth > zone.top) & (depth <= zone.bottom)
        c, E = strata.improved(zone, soil.c, soil.E)
        new: dict[str, Any] = {"c": c, "E": np.where(np.isnan(E), strata.E_OVER_C * c, E), "name": name}
        if zone.type == "deep-mixed":
            new |= {"c": c * ~broken, "phi": strata.RESIDUAL_PHI * broken, "is_brittle": True}
            new |= {"k": zone.k or np.nan, "Ka": np.nan, "Kp": np.nan}
        else:  # the same soil, stronger: a layer's own coefficients stay, and its own modulus grows with c
            growth = np.divide(c, soil.c, out=np.ones_like(c), where=soil.c > 0)
            new["k"] = zone.k or (np.nan if zone.E else growth * soil.k)
        soil = replace(soil, **{key: np.where(inside, value, getattr(soil, key)) for key, value in new.items()})
    return soil


def on_the_wall(site: Site, soil: SoilProfile) -> tuple[Floats, Floats]:
    """The angle of wall friction, and the adhesion. Neither exceeds the soil's own strength."""
    adhesion, friction = np.zeros((2, len(soil.c)))
    tan_phi = np.tan(np.radians(soil.phi))
    for index, each in enumerate(soils(site)):
        own = soil.soil == index
        adhesion[own], friction[own] = each.interface.resistance(soil.c[own], tan_phi[own])
    return np.minimum(np.degrees(np.arctan(friction)), soil.phi), np.minimum(adhesion, soil.c)
