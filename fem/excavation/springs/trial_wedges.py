"""The extreme wedge from each depth of the wall, out to the real surface.

A slip surface is plane within each soil, and bends between them as the critical one of level ground does. Depth is
therefore measured as that one's `reach`, in which every trial surface is straight. In one soil it is Culmann's method.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.excavation.springs.ground_grid import GroundGrid, Strength
from fem.excavation.springs.points import integral
from fem.excavation.springs.wedges import Limit, wall_friction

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
        return 1.0 if self.limit == "minimum" else -1.0


class TrialWedges:
    """The slices of all trial wedges, as flat arrays."""

    def __init__(self, grid: GroundGrid, search: Search, *, is_plain: bool = False) -> None:
        """Ground that `is_plain` is level and has no strips, so only the planes next to the critical one are tried."""
        self._grid, self._search, (x, z, toes) = grid, search, grid.lines
        self._reach = reach = integral(search.cotangent * np.diff(z))
        slopes, trial = self._trials(is_plain)
        along = reach[toes, None, None] - slopes[trial][..., None] * x
        cover = along - np.interp(grid.surface, z, reach)
        is_inside = np.logical_and.accumulate(cover >= -1e-12, axis=2)
        self._comes_out = ~is_inside[..., -1]
        self._shape = is_inside.shape
        self._where = where = np.flatnonzero(is_inside & self._comes_out[..., None])
        self._slice, trial = where % len(x), trial.ravel()[where // len(x)]
        is_last, inner, outer = ~is_inside.take(where + 1), cover.take(where), cover.take(where + 1)
        share = np.divide(inner, inner - outer, out=np.ones(len(where)), where=is_last)
        start = along.take(where)
        self._ends = ends = (start, start + share * (along.take(where + 1) - start))
        rows = [np.searchsorted(reach[1:-1], end) for end in ends]

        def over_base(density: Floats) -> Floats:
            """The integral along each slice's base, of a value for each metre of distance: (slopes, kinds, rows)."""
            density = density / slopes[:, None, None]
            offset = integral(density * np.diff(reach))[..., :-1] - density * reach[:-1]
            first, second = (offset.take(at) + density.take(at) * end for at, end in zip(cells, ends, strict=True))
            return np.asarray(first - second)

        def at_ends(stress: Floats) -> Floats:
            gradient = np.diff(stress) / np.diff(reach)
            offset = stress[:, :-1] - gradient * reach[:-1]
            places = [(self._slice + side) * (len(z) - 1) + rows[side] for side in (0, 1)]
            first, second = (offset.take(at) + gradient.take(at) * end for at, end in zip(places, ends, strict=True))
            return np.maximum([first, np.where(is_last, grid.ground.bank.surcharge, second)], 0)

        column = (trial * len(grid.strength.c) + grid.kind[self._slice]) * (len(z) - 1)
        cells = [column + row for row in rows]
        weight, inertia, cohesion = _coefficients(grid.strength, search, slopes[:, None, None] / search.cotangent)
        self._by_load = over_base(weight)
        self._force = self._by_load * at_ends(grid.effective)
        """What each slice would give if it were all as at one end: (2, slices)."""
        if search.kh:
            by_inertia = over_base(inertia)
            self._force, self._by_load = self._force + by_inertia * at_ends(grid.total), self._by_load + by_inertia
        if grid.strength.c.any():
            self._force += over_base(cohesion)

    def _trials(self, is_plain: bool) -> tuple[Floats, Ints]:
        """Slopes, as multiples of the critical one; and those that are tried from each toe."""
        grid, search, (_, z, toes) = self._grid, self._search, self._grid.lines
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

    def thrust(self, *, with_strips: bool = False) -> Thrust:
        sign = self._search.sign
        near, far = self._force + self._by_load * self._strips() if with_strips else self._force
        forces = np.zeros(self._shape)
        np.put(forces, self._where, (near + far) / 2)
        whole = sign * self._extreme(sign * forces.sum(axis=2))
        if sign < 0 or not self._grid.strength.c.any():
            return Thrust(whole, whole)
        # A crack within a slice stands where the slice starts to hold the wedge back.
        before = forces.cumsum(axis=2) - forces
        within = np.divide(near**2, 2 * (near - far), out=np.zeros_like(near), where=(near > 0) & (far < 0))
        np.put(before, self._where, before.take(self._where) + within)
        return Thrust(whole, self._extreme(before.max(axis=2)))

    def _strips(self) -> Floats:
        """The load on each slice. A footing bears on the part whose base lies below it."""
        x, z, _ = self._grid.lines
        middle, load = ((x[1:] + x[:-1]) / 2)[self._slice], np.zeros(len(self._slice))
        deeper, rise = np.maximum(*self._ends), np.abs(self._ends[0] - self._ends[1]) + 1e-12
        for strip in self._grid.ground.bank.strips:
            share = (
                1.0 if strip.depth is None else ((deeper - np.interp(strip.depth, z, self._reach)) / rise).clip(0, 1)
            )
            load += strip.pressure * share * ((middle > strip.setback) & (middle < strip.setback + strip.width))
        return load

    def _extreme(self, merit: Floats) -> Floats:
        """The greatest from each toe. Between trial planes it follows a parabola, as far as the force is smooth."""
        merit = np.where(self._comes_out, merit, np.nan)
        regular = np.pad(merit[:, : self._regular], ((0, 0), (2, 2)), constant_values=np.nan)
        best = np.nan_to_num(regular[:, 2:-2], nan=-np.inf).argmax(axis=1)
        around = np.take_along_axis(regular, best[:, None] + np.arange(5), axis=1)
        bends = -np.diff(around, 2)
        gain = (around[:, 3] - around[:, 1]) ** 2 / (8 * np.maximum(bends[:, 1], 1e-12))
        gain = np.nan_to_num(np.minimum(gain, np.fmin.reduce(bends, axis=1) / 8)).clip(0)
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
