"""The ground beside a spring wall: its stresses and strength at each point, on either face, in any stage."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Floats, Mask
from fem.excavation import strata
from fem.excavation.springs.ground.soils import SoilProfile, improved, on_the_wall, profile_of
from fem.excavation.springs.ground.water import FaceGround
from fem.excavation.springs.points import HAIR, WallPoints
from fem.excavation.springs.states import WallState, deepest_cut, formation
from fem.model.face import WallFace
from fem.model.site import Site
from fem.model.site_parts.outline import Terrain


class Column(NamedTuple):
    """The ground beside one face, as if it were level and under a uniform surcharge."""

    face: WallFace
    """With every point, also those above this face's ground."""
    soil: SoilProfile
    weight_ratio: Floats
    """The total vertical stress of soil and surcharge, on which kh acts, over the effective one."""

    def stressed(self, sigma_v: Floats) -> "Column":
        return self._replace(face=replace(self.face, sigma_v=sigma_v))

    def loaded(self, surcharge: Floats) -> "Column":
        """With a dry load that differs from point to point."""
        sigma_v = self.face.sigma_v + surcharge
        soils_share = np.divide(self.face.sigma_v, sigma_v, out=np.ones_like(sigma_v), where=sigma_v > 0)
        return Column(replace(self.face, sigma_v=sigma_v), self.soil, 1 + (self.weight_ratio - 1) * soils_share)


def effective_weight(site: Site, ground: FaceGround, depth: Floats, within: Floats, distance: float = 0.0) -> Floats:
    """The effective vertical stress of the soil, with no surcharge. Below zero where water lifts it."""
    surface, level = ground.bank.terrain.surface.at(distance), ground.bank.water
    pond = 0.0 if level is None else site.ground.gamma_water * max(surface - level, 0.0)
    buoyancy = (ground.pore_pressure(site, depth, within) - pond) * (depth > surface)
    return strata.weight_above(site, ground.bank, depth, distance) - buoyancy


class Faces:
    """Makes the columns of a site. What several stages share is worked out once."""

    def __init__(self, site: Site, points: WallPoints) -> None:
        self.site, self.points = site, points
        self._soils: dict[bytes, SoilProfile] = {}
        self._weights: dict[FaceGround, Floats] = {}

    def natural(self, terrain: Terrain) -> SoilProfile:
        """The layers and fills against the wall. A point in the air has the layer of its depth."""
        site, middle = self.site, self.points.middle
        soil = strata.layer_at(site, middle)
        if terrain.has_fill:
            present = strata.soil_at(site, terrain, 0 * middle, middle)
            soil = np.where(present < 0, soil, present)
        if (key := soil.tobytes()) not in self._soils:
            self._soils[key] = profile_of(site, soil, self.points.depth)
        return self._soils[key]

    def soil(self, ground: FaceGround, wall_state: WallState) -> SoilProfile:
        terrain, points = ground.bank.terrain, self.points
        if ground.side == "back" or not self.site.improvements:
            return self.natural(terrain)
        is_fill = points.below(terrain.surface.at_wall) & ~points.below(deepest_cut(terrain))
        depth = np.where(is_fill, np.nan, points.middle)
        return improved(self.site, self.natural(terrain), wall_state.site_state.installed, depth, wall_state.broken)

    def sigma_v(self, ground: FaceGround) -> Floats:
        if ground not in self._weights:
            weight = effective_weight(self.site, ground, self.points.depth, self.points.middle)
            self._weights[ground] = np.maximum(ground.bank.surcharge + weight, 0)
        return self._weights[ground]

    def column(self, ground: FaceGround, behind: FaceGround, wall_state: WallState) -> Column:
        """`behind` is the retained ground, which gives the stability number of both faces."""
        site, state, soil = self.site, wall_state.site_state, self.soil(ground, wall_state)
        surface, dig = ground.bank.terrain.surface, formation(state)
        delta, adhesion = on_the_wall(site, soil)
        face = WallFace(
            side=ground.side,
            ground=surface.at_wall,
            surface=() if surface.is_level else tuple(zip(surface.distances, surface.depths, strict=True)),
            depth=np.maximum(self.points.depth, surface.at_wall),
            sigma_v=self.sigma_v(ground),
            c=soil.c,
            phi=soil.phi,
            delta=delta,
            adhesion=adhesion,
            E=soil.E,
            nu=soil.nu,
            surcharge=ground.bank.surcharge,
            kh=state.stage.kh,
            dig=dig,
            first_dig=wall_state.is_cantilever,
            stability_number=self.stability_number(behind, dig),
            stratum=site.ground.depth,
            pit_width=site.pit.width,
            wall_length=site.wall.length,
            wall_type=site.wall.type,
            wall_EI=next((part for part in state.wall if part.bottom >= dig), state.wall[-1]).section.EI,
        )
        return Column(face, soil, self._weight_ratio(ground, face))

    def _weight_ratio(self, ground: FaceGround, face: WallFace) -> Floats:
        """Free water is left out: it passes no shear to the ground."""
        ratio = np.ones(len(face.depth))
        if ground.bank.water is None or not face.kh:
            return ratio
        # At the surface both stresses are zero, so their ratio is read just below it.
        depth = np.maximum(face.depth, face.ground + HAIR)
        total = face.surcharge + strata.weight_above(self.site, ground.bank, depth)
        effective = face.surcharge + effective_weight(
            self.site, ground, depth, np.maximum(self.points.middle, face.ground)
        )
        return np.divide(total, effective, out=ratio, where=effective > 0)

    def stability_number(self, behind: FaceGround, dig: float, further_load: float = 0.0) -> float:
        points, soil = self.points, self.natural(behind.bank.terrain)
        at = points.first_below(dig)
        effective = max(self.sigma_v(behind)[at] + further_load, 0.0)
        strength = soil.c[at] + effective * np.tan(np.radians(soil.phi[at]))
        water = behind.pore_pressure(self.site, points.depth[at : at + 1], points.middle[at : at + 1])[0]
        return float((effective + water) / strength) if strength else np.inf


def part_of(face: WallFace, points: Mask) -> WallFace:
    """The same face, at some of its points."""
    if points.all():
        return face
    arrays: dict[str, Any] = {key: value[points] for key, value in vars(face).items() if isinstance(value, np.ndarray)}
    return replace(face, **arrays)
