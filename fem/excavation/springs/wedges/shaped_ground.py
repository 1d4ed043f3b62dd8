"""The springs beside shaped ground: a rule's values for level ground, changed as the extreme wedge's force is."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.ground.faces import Column, Faces
from fem.excavation.springs.ground.water import FaceGround
from fem.excavation.springs.points import integral
from fem.excavation.springs.states import WallState
from fem.excavation.springs.wedges import seismic
from fem.excavation.springs.wedges.coulomb import Limit, Wedges, lasting, sign_of
from fem.excavation.springs.wedges.culmann import Search, TrialWedges
from fem.excavation.springs.wedges.grid import grid_of, levelled, lines_of, wedge_phi
from fem.model.site_parts.outline import Outline, Terrain

_SHEAR = 2.0
"""A berm's modulus is halved where its foot lies so many times as far out as down."""
_SPREAD = 1.0
"""In m: the height of wall that takes the thrust of a slope which slides against its very top."""


class Change(NamedTuple):
    """How the shape changes a limit, at each point."""

    stress: Floats
    """The further vertical stress under which level ground would press as the real ground does."""
    factor: Floats
    added: Floats
    """With `factor`, what no stress can give: a berm too thin for its cohesion, or a crack that a slope closes."""


def is_shaped(terrain: Terrain) -> bool:
    """Under a level surface, fill may still lie on a slope."""
    shapes = [work.outline for work in terrain.earthworks] if terrain.has_fill else [terrain.surface]
    return not all(outline.is_level for outline in shapes)


def modulus_factor(surface: Outline, depth: Floats) -> Floats:
    """Ground that falls away shears over its height above the foot of the fall, and gives way the more."""
    distance, fall = np.array(surface.distances[1:])[:, None], np.array(surface.depths[1:])[:, None] - depth
    return np.asarray((distance / (distance + _SHEAR * fall.clip(0))).min(axis=0, initial=1.0))


class ShapedGround:
    """Each search is made on the real ground and on level ground, so that the grid's own error drops out."""

    def __init__(self, faces: Faces, ground: FaceGround, column: Column, wall_state: WallState) -> None:
        face, self._points, self._has_strips = column.face, faces.points, bool(ground.bank.strips)
        self._column = column._replace(face=replace(face, phi=wedge_phi(face.c, face.phi)))
        self._in_soil, lines = faces.points.below(face.ground), lines_of(faces, ground)
        self._real, self._level = (grid_of(faces, each, lines, wall_state) for each in (ground, levelled(ground)))
        self._toes = lines.depth[lines.toes]
        self._searches: dict[tuple[Limit, bool], tuple[TrialWedges, TrialWedges]] = {}
        self._changes: dict[Limit, Change] = {"minimum": self._active(), "maximum": self._passive()}
        self._faces, self._ground = faces, ground

    def limit(self, limit: Limit, column: Column, on_level: Callable[[Column], Floats], beta: float = 1.0) -> Floats:
        """From a limit for level ground, with the factor `beta` on its vertical stress. An infinite one stays so."""
        face, (stress, factor, added) = column.face, self._changes[limit]
        if face.side == "back":
            further = float(self._changes["minimum"].stress[self._points.first_below(face.dig)])
            face = replace(face, stability_number=self._faces.stability_number(self._ground, face.dig, further))
        stress = stress * (face.c + face.phi > 0)  # clay that starts from no strength would slide under any kh
        level = on_level(column._replace(face=replace(face, sigma_v=beta * np.maximum(face.sigma_v + stress, 0))))
        is_finite = np.isfinite(level)
        return np.where(is_finite, np.maximum(np.where(is_finite, level, 0) * factor + added, 0), level)

    def _active(self) -> Change:
        real, level = (each.bare for each in self._search("minimum", rough=True))
        self.sliding, self.level_thrust = max(float(real.cracked[0]), 0.0), float(level.cracked[-1])
        """What the slope puts on the wall's very top, and the thrust of level ground down to the toe."""
        growth = ((self._toes - self._toes[0]) / min(_SPREAD, self._toes[-1] - self._toes[0])).clip(max=1)
        added = self._pressure(lasting(real.cracked, 1) - self.sliding * (1 - growth) - lasting(level.cracked, 1))
        pressure, rate = self._plane("minimum", rough=True)
        # Within a crack the wedge's force hides the load, which a rule with a shallower crack would feel.
        hidden = self._pressure(real.whole - level.whole) / rate
        heaviest = float((self._real.effective - self._level.effective)[:, self._real.lines.toes[-1]].max())
        stress = np.maximum(np.minimum(hidden, np.maximum(heaviest, added / rate)), -self._column.face.sigma_v)
        given = np.maximum(self._wedges("minimum", True, stress).pressure, 0)
        rest = np.maximum(np.maximum(pressure, 0) + added, 0) - given
        return Change(stress, np.ones_like(stress), rest * self._in_soil)

    def _passive(self) -> Change:
        """A plane overrates a rough wall the more, the higher the ground rises: the gain is a smooth wall's at most."""
        change = self._ratio(rough=True)
        if self._real.surface.min() >= self._toes[0]:
            return change
        smooth = self._ratio(rough=False)
        is_less = (smooth.stress > 0) & (smooth.stress < change.stress)
        return Change(*np.where(is_less, smooth, change))

    def _ratio(self, *, rough: bool) -> Change:
        real, level = (lasting(each.bare.whole, -1) for each in self._search("maximum", rough=rough))
        added, (pressure, rate) = self._pressure(real - level), self._plane("maximum", rough=rough)
        stress = np.maximum(added / rate, -self._column.face.sigma_v)
        given = self._wedges("maximum", rough, stress).pressure
        factor = np.divide(np.maximum(pressure + added, 0), given, out=np.ones_like(given), where=given > 1e-3)
        return Change(stress, factor, 0 * stress)

    def strips(self, limit: Limit, on_level_ground: Floats) -> Floats:
        """What strips add to a limit, from what they would add if the ground were level."""
        sign, length, in_soil = sign_of(limit), self._points.length, self._in_soil
        real, level = (
            lasting(lasting(each.with_strips().cracked, sign) - lasting(each.bare.cracked, sign), sign)
            for each in self._search(limit, rough=sign > 0)
        )
        moved = np.interp(self._toes[0] + integral(length * in_soil), self._toes, np.append(0, (real - level)[1:]))
        return np.diff(lasting(integral(on_level_ground * length) + moved, sign)) / length

    def _search(self, limit: Limit, *, rough: bool) -> tuple[TrialWedges, TrialWedges]:
        if (limit, rough) not in self._searches:
            face, z, in_soil = self._column.face, self._real.lines.depth, self._in_soil
            cotangent = self._wedges(limit, rough, 0.0).cotangent[in_soil].reshape(-1, 2).mean(axis=1)
            segment = np.searchsorted(self._points.depth[in_soil][1::2], (z[1:] + z[:-1]) / 2)
            kh = face.kh if face.side == "back" else -face.kh
            search = Search(limit, rough, kh, cotangent[segment.clip(max=len(cotangent) - 1)])
            level = TrialWedges(self._level, search, is_plain=not self._has_strips)
            self._searches[limit, rough] = TrialWedges(self._real, search), level
        return self._searches[limit, rough]

    def _wedges(self, limit: Limit, rough: bool, further_stress: Floats | float, *, static: bool = False) -> Wedges:
        face = replace(self._column.face, sigma_v=self._column.face.sigma_v + further_stress)
        kh = 0.0 if static else seismic.apparent_kh(face, self._column.weight_ratio)
        return Wedges(face, limit, kh, rough=rough)

    def _plane(self, limit: Limit, *, rough: bool) -> tuple[Floats, Floats]:
        """The plane wedge's pressure under level ground, and its rate of growth with the vertical stress."""
        pressure, more = (self._wedges(limit, rough, stress).pressure for stress in (0.0, 1.0))
        if not self._column.face.kh:
            return pressure, more - pressure
        static = np.diff([self._wedges(limit, rough, stress, static=True).pressure for stress in (0.0, 1.0)], axis=0)
        return pressure, np.maximum(more - pressure, static[0])

    def _pressure(self, force: Floats) -> Floats:
        """The rate at which a force grows with depth. It is linear between toes, with no overshoot at a jump."""
        middles, means = (self._toes[1:] + self._toes[:-1]) / 2, np.diff(force) / np.diff(self._toes)
        slopes = np.diff(means) / np.diff(middles)
        slopes = np.pad(slopes, 1, mode="reflect") if len(slopes) > 1 else np.zeros(len(means) + 1)
        above, below = slopes[:-1], slopes[1:]
        slope = np.where(np.abs(above) < np.abs(below), above, below) * (above * below > 0)
        row = np.searchsorted(self._toes[1:-1], self._points.middle)
        return np.asarray((means[row] + slope[row] * (self._points.depth - middles[row])) * self._in_soil)
