"""The ground beside a spring wall: its stresses and strength at each point, on either face, in any stage."""

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from fem.arrays import Floats, Ints, Mask
from fem.excavation import strata
from fem.excavation.levels import CLOSEST, key_depths
from fem.mesh.grids import graded
from fem.model.face import WallFace
from fem.model.site import Site
from fem.model.site_parts.ground import layer_name
from fem.model.site_parts.state import Bank, SiteState, initial_state, site_states

Side = Literal["back", "front"]

_SEGMENTS = 120
"""The number of beam elements, at a fineness of 1."""
_HAIR = 1e-6
"""A step too small to change a value, that says on which side of a jump it is read."""


@dataclass(frozen=True, eq=False)
class SoilProfile:
    """At each point of the wall. `k`, `Ka` and `Kp` are NaN where a rule is to give them."""

    c: Floats
    phi: Floats
    E: Floats
    nu: Floats
    K0: Floats
    k: Floats
    Ka: Floats
    Kp: Floats
    is_brittle: Mask
    name: Ints
    """The layer or improvement, by its index in `WallPoints.names`."""


class WallState(NamedTuple):
    """What acts on the wall in one equilibrium."""

    site_state: SiteState
    is_cantilever: bool
    broken: Mask
    """Where a brittle slab has failed."""


def cantilever_stages(site: Site) -> list[bool]:
    """For each stage, whether it is a cantilever stage: all digging up to its end was done with no support."""
    names, dug, unpropped, found = {support.name for support in site.supports}, 0.0, True, []
    for state in site_states(site):
        unpropped = unpropped and not (state.dig > dug and names.intersection(state.installed))
        found.append(unpropped)
        dug = state.dig
    return found


class WallPoints:
    """The wall's nodes, and a point at each end of each segment between them, top to toe."""

    def __init__(self, site: Site) -> None:
        self._site, length = site, site.wall.length
        spacing = length / (_SEGMENTS * site.mesh.fineness)
        self.nodes: Floats = graded([z for z in key_depths(site) if z <= length], lambda z: 0 * z + spacing, CLOSEST)
        self.node: Ints = np.repeat(np.arange(len(self.nodes)), 2)[1:-1]
        self.depth: Floats = self.nodes[self.node]
        self.length: Floats = np.repeat(np.diff(self.nodes) / 2, 2)
        self._middle = np.repeat((self.nodes[1:] + self.nodes[:-1]) / 2, 2)
        self.layer: Ints = strata.layer_at(site, self._middle)
        c, E, k = (strata.property_at(site, key, self.layer, self.depth) for key in ("c", "E", "k"))
        phi, nu, K0, Ka, Kp, N = map(self._by_layer, ("phi", "nu", "at_rest", "Ka", "Kp", "N"))
        untested = np.where(np.isnan(N), np.where(phi == 0, strata.E_OVER_C * c, np.nan), strata.E_OVER_N * N)
        self.names = [*map(layer_name, site.layers, range(len(site.layers))), *(z.name for z in site.improvements)]
        self.natural = SoilProfile(
            c, phi, np.where(np.isnan(E), untested, E), nu, K0, k, Ka, Kp, np.zeros(len(c), dtype=bool), self.layer
        )
        self._weight_behind = self.effective_weight(initial_state(site).back)
        self.at_rest: Floats = K0 * self._weight_behind
        """The effective pressure on both faces before the first stage."""

    def _by_layer(self, key: str) -> Floats:
        return np.array([getattr(layer, key) for layer in self._site.layers], dtype=float)[self.layer]

    def sample(self, depth: Floats, values: Floats) -> Floats:
        """A profile at these points. Each is read a hair within its own segment, so a depth listed twice is a step."""
        return np.interp(self.depth + _HAIR * (self._middle - self.depth), depth, values)

    def in_soil(self, surface: float) -> Mask:
        return self._middle > surface

    def water(self, level: float | None) -> Floats:
        return self._site.ground.gamma_water * np.maximum(self.depth - (np.inf if level is None else level), 0)

    def effective_weight(self, bank: Bank) -> Floats:
        """The effective vertical stress of the soil beside the wall."""
        surface, level = bank.terrain.surface.at_wall, bank.water
        buoyancy = self.water(None if level is None else max(level, surface))
        return np.maximum(strata.weight_above(self._site, bank, self.depth) - buoyancy, 0)

    def soil(self, side: Side, wall_state: WallState) -> SoilProfile:
        soil = self.natural
        for name, zone in enumerate(self._site.improvements if side == "front" else (), len(self._site.layers)):
            if zone.name not in wall_state.site_state.installed:
                continue
            inside = self.in_soil(zone.top) & ~self.in_soil(zone.bottom)
            c, E = strata.improved(zone, soil.c, soil.E)
            new: dict[str, Any] = {"c": c, "E": np.where(np.isnan(E), strata.E_OVER_C * c, E), "name": name}
            if zone.type == "deep-mixed":
                new |= {"c": c * ~wall_state.broken, "phi": strata.RESIDUAL_PHI * wall_state.broken, "is_brittle": True}
                new |= {"k": zone.k or np.nan, "Ka": np.nan, "Kp": np.nan}
            else:  # the same soil, stronger: a layer's own coefficients stay, and its own modulus grows with c
                growth = np.divide(c, soil.c, out=np.ones_like(c), where=soil.c > 0)
                new["k"] = zone.k or (np.nan if zone.E else growth * soil.k)
            soil = replace(soil, **{key: np.where(inside, value, getattr(soil, key)) for key, value in new.items()})
        return soil

    def face(self, side: Side, soil: SoilProfile, wall_state: WallState) -> WallFace:
        """With every point of the wall, also those above this face's ground."""
        site, state = self._site, wall_state.site_state
        surface, _, surcharge = self._boundary(side, state)
        adhesion, friction = np.zeros((2, len(self.depth)))
        tan_phi = np.tan(np.radians(soil.phi))
        for index, layer in enumerate(site.layers):
            own = self.layer == index
            adhesion[own], friction[own] = layer.interface.resistance(soil.c[own], tan_phi[own])
        return WallFace(
            side=side,
            ground=surface,
            depth=np.maximum(self.depth, surface),
            sigma_v=surcharge + (self._weight_behind if side == "back" else self.effective_weight(state.front)),
            c=soil.c,
            phi=soil.phi,
            delta=np.minimum(np.degrees(np.arctan(friction)), soil.phi),
            adhesion=np.minimum(adhesion, soil.c),
            E=soil.E,
            nu=soil.nu,
            surcharge=surcharge,
            kh=state.stage.kh,
            dig=state.dig,
            first_dig=wall_state.is_cantilever,
            stability_number=self._stability_number(state),
            stratum=site.ground.depth,
            pit_width=site.pit.width,
            wall_length=site.wall.length,
            wall_type=site.wall.type,
            wall_EI=site.wall.EI,
        )

    def _boundary(self, side: Side, state: SiteState) -> tuple[float, float | None, float]:
        """The depths of a face's ground and water, and its surcharge."""
        if side == "back":
            return 0.0, self._site.ground.water_table, state.back.surcharge
        return state.dig, state.front.water, 0.0

    def weight_ratio(self, side: Side, state: SiteState) -> Floats:
        """The total vertical stress of soil and surcharge, on which kh acts, over the effective one.

        Free water is left out: it passes no shear to the ground.
        """
        surface, level, surcharge = self._boundary(side, state)
        ratio = np.ones(len(self.depth))
        if level is None or not state.stage.kh:
            return ratio
        # At the surface both stresses are zero, so their ratio is read just below it.
        depth = np.maximum(self.depth, surface + _HAIR)
        total = surcharge + strata.weight_above(self._site, state.bank(side), depth)
        effective = total - self._site.ground.gamma_water * np.maximum(depth - max(level, surface), 0)
        return np.divide(total, effective, out=ratio, where=effective > 0)

    def _stability_number(self, state: SiteState) -> float:
        below = int(np.searchsorted(self._middle, state.dig).clip(max=len(self.depth) - 1))
        table = self._site.ground.water_table
        effective = self._weight_behind[below] + state.back.surcharge
        strength = self.natural.c[below] + effective * np.tan(np.radians(self.natural.phi[below]))
        return float((effective + self.water(table)[below]) / strength) if strength else np.inf


def part_of(face: WallFace, points: Mask) -> WallFace:
    """The same face, at some of its points."""
    if points.all():
        return face
    arrays: dict[str, Any] = {key: value[points] for key, value in vars(face).items() if isinstance(value, np.ndarray)}
    return replace(face, **arrays)
