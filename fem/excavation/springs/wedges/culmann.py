"""The extreme wedge from each depth of the wall, out to the real surface. In one soil this is Culmann's method."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.excavation.springs.points import integral
from fem.excavation.springs.wedges.coulomb import Limit, sign_of, wall_friction
from fem.excavation.springs.wedges.grid import GroundGrid, Strength
from fem.excavation.springs.wedges.slices import Slices

_STEP = 3.0
"""In degrees, between trial planes."""
_ANGLES: dict[Limit, tuple[float, float]] = {"minimum": (5.0, 86.0), "maximum": (-40.0, 70.0)}
_MOST_CORNERS = 8
"""The planes through so many of the nearest hollows and edges of loads are tried too: the force has kinks there."""
_LOCKED = 1e-2
"""Keeps the force finite on passive planes that are steep enough to lock."""
_FLATTEST = 1e-4


class Thrust(NamedTuple):
    """The horizontal force on the wall, from the ground down to each toe."""

    whole: Floats
    cracked: Floats
    """With a tension crack wherever that adds to an active thrust."""


class Search(NamedTuple):
    limit: Limit
    rough: bool
    """Whether the wall has its friction and adhesion."""
    kh: float
    """Toward the wall."""
    cotangent: Floats
    """Of the critical plane under level ground, in each row."""

    @property
    def sign(self) -> float:
        return sign_of(self.limit)


class TrialWedges:
    def __init__(self, grid: GroundGrid, search: Search, *, is_plain: bool = False) -> None:
        """Ground that `is_plain` is level and has no strips, so only the planes next to the critical one are tried."""
        self._grid, self._search = grid, search
        self._reach = integral(search.cotangent * np.diff(grid.lines.depth))
        slopes, trials = self._trials(is_plain)
        self._slices = slices = Slices(grid, self._reach, slopes, trials)
        weight, inertia, cohesion = _coefficients(grid.strength, search, slopes[:, None, None] / search.cotangent)
        self._by_load = slices.over_base(weight)
        self._force = self._by_load * slices.at_ends(grid.effective)
        """What each slice would give if it were all as at one end: (2, slices)."""
        if search.kh:
            by_inertia = slices.over_base(inertia)
            self._force += by_inertia * slices.at_ends(grid.total)
            self._by_load += by_inertia
        if grid.strength.c.any():
            self._force += slices.over_base(cohesion)
        self.bare = self._thrust(self._force)
        """With no strips."""

    def _trials(self, is_plain: bool) -> tuple[Floats, Ints]:
        """Slopes, as multiples of the critical one; and those that are tried from each toe."""
        grid, search, (_, z, toes, _) = self._grid, self._search, self._grid.lines
        critical = float(np.degrees(np.arctan(1 / np.median(search.cotangent))))
        low, high = _ANGLES[search.limit]
        high = min(high, critical + 25) if search.sign < 0 else high
        first, last = min(np.ceil((low - critical) / _STEP), 0), max((high - critical) // _STEP, 0)
        steps = np.arange(max(first, -2), min(last, 2) + 1) if is_plain else np.arange(first, last + 1)
        regular = np.tan(np.radians(critical + _STEP * steps)) / np.tan(np.radians(critical))
        self._regular = len(regular)
        targets = np.array([] if is_plain else _corners(grid)).reshape(-1, 2)
        # A passive surface comes out at a hollow, and an active one passes under it.
        aim = np.interp(targets[:, 1], z, self._reach) + 1e-7 * search.sign
        through = ((self._reach[toes, None] - aim) / targets[:, 0]).clip(regular[0] if search.sign > 0 else -1e3, 1e3)
        slopes = np.append(regular, through)
        own = len(regular) + np.arange(through.size).reshape(through.shape)
        trial = np.hstack([np.tile(np.arange(len(regular)), (len(toes), 1)), own])
        return np.where(np.abs(slopes) < _FLATTEST, _FLATTEST, slopes), trial

    def with_strips(self) -> Thrust:
        return self._thrust(self._force + self._by_load * self._strips())

    def _thrust(self, at_ends: Floats) -> Thrust:
        sign, (near, far), forces = self._search.sign, at_ends, at_ends.mean(axis=0)
        whole = sign * self._extreme(sign * self._slices.sums(forces))
        if sign < 0 or not self._grid.strength.c.any():
            return Thrust(whole, whole)
        # A crack within a slice stands where the slice starts to hold the wedge back.
        within = np.divide(near**2, 2 * (near - far), out=np.zeros_like(near), where=(near > 0) & (far < 0))
        return Thrust(whole, self._extreme(self._slices.greatest_part(forces, within)))

    def _strips(self) -> Floats:
        """The load on each slice. A footing bears on the part whose base lies below it."""
        (x, z, _, _), (start, end), cell = self._grid.lines, self._slices.ends, self._slices.cell
        middle, load = ((x[1:] + x[:-1]) / 2)[cell], np.zeros(len(cell))
        deeper, rise = np.maximum(start, end), np.abs(start - end) + 1e-12
        for strip in self._grid.ground.bank.strips:
            share = (
                1.0 if strip.depth is None else ((deeper - np.interp(strip.depth, z, self._reach)) / rise).clip(0, 1)
            )
            load += strip.pressure * share * ((middle > strip.setback) & (middle < strip.setback + strip.width))
        return load

    def _extreme(self, merit: Floats) -> Floats:
        """The greatest from each toe. Between trial planes it follows a parabola, as far as the force is smooth."""
        regular = np.full((len(merit), self._regular + 4), np.nan)
        regular[:, 2:-2] = merit[:, : self._regular]
        best = np.fmax(regular[:, 2:-2], -np.inf).argmax(axis=1)
        around = np.take_along_axis(regular, best[:, None] + np.arange(5), axis=1)
        bends = -np.diff(around, 2)
        gain = (around[:, 3] - around[:, 1]) ** 2 / (8 * np.maximum(bends[:, 1], 1e-12))
        gain = np.fmax(np.minimum(gain, np.fmin.reduce(bends, axis=1) / 8), 0)
        return np.nan_to_num(np.fmax(around[:, 2] + gain, np.fmax.reduce(merit, axis=1)))


def _corners(grid: GroundGrid) -> list[tuple[float, float]]:
    bank = grid.ground.bank
    surface = bank.terrain.surface
    line = [*zip(surface.distances, surface.depths, strict=True), (surface.distances[-1] + 1, surface.depths[-1])]
    falls = [np.arctan2(far[1] - near[1], far[0] - near[0]) for near, far in pairwise(line)]
    turns = sorted((after - before, point) for point, (before, after) in zip(line[1:], pairwise(falls), strict=False))
    found = [point for turn, point in turns if turn < 0][: _MOST_CORNERS // 2]
    edges = [(x, strip.depth) for strip in bank.strips for x in (strip.setback, strip.setback + strip.width) if x]
    found += sorted({(x, surface.at(x) if depth is None else depth) for x, depth in edges})
    return found[:_MOST_CORNERS]


def _coefficients(strength: Strength, search: Search, slope: Floats) -> tuple[Floats, Floats, Floats]:
    """The force from a metre's width of a wedge: for each kPa of effective stress, of total stress, and from cohesion.

    The passive wedge is the active one with its strengths reversed, as in `Wedges`.
    """
    sign, grip = search.sign, search.sign * search.rough
    phi, c, adhesion = sign * np.radians(strength.phi), sign * strength.c, grip * strength.adhesion
    delta = grip * np.radians(wall_friction(strength.phi, strength.delta, search.limit))
    cos, sin = np.cos(phi), np.sin(phi)
    scale = np.cos(delta) / np.cos(phi + delta) / np.maximum(1 + slope * np.tan(phi + delta), _LOCKED)
    cohesion = slope * (adhesion * sin - (c + adhesion) * cos * slope) - c * cos
    return scale * (slope * cos - sin), scale * search.kh * (slope * sin + cos), scale * cohesion
