"""The ground on one side of the wall: its outline, and the cuts and fills that made it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, NamedTuple

from pydantic import AfterValidator, Field

from fem.errors import InputError
from fem.units import Number, Unit

if TYPE_CHECKING:
    from fem.arrays import Floats, Ints, Mask

SAME = 1e-6
"""In m: levels that differ by less are equal."""
_MOST_POINTS = 200


def _runs_outward(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    if points and points[0][0] < 0:
        raise InputError("distances count from the wall, and cannot be negative", "0")
    if points and points[0][0] > 0 and points[0][1]:
        raise InputError(
            f"leaves the ground at the wall open; start with a point [0, height], as [0, {points[0][1]:g}]"
        )
    for index, (near, far) in enumerate(pairwise(points), start=1):
        if far[0] < near[0]:
            problem = f"turns back from {near[0]:g} m to {far[0]:g} m, so the ground crosses itself or overhangs"
            raise InputError(f"{problem}; list [distance, height] from the wall outward", str(index))
        if index > 1 and points[index - 2][0] == far[0] and (near[1] - points[index - 2][1]) * (far[1] - near[1]) < 0:
            raise InputError(f"the ground doubles back on itself at {far[0]:g} m; remove a point", str(index))
    return points


Points = Annotated[
    list[Annotated[tuple[Number, Number], Unit("m")]], Field(max_length=_MOST_POINTS), AfterValidator(_runs_outward)
]
"""[distance, height], from the wall outward."""


@dataclass(frozen=True)
class Outline:
    """Depths of the ground against distance from the wall. It is level after the last, and may have upright steps."""

    distances: tuple[float, ...]
    depths: tuple[float, ...]

    @classmethod
    def of(cls, points: Sequence[tuple[float, float]] = (), level: float = 0.0) -> Outline:
        """From heights above the depth `level`. Points that make no corner are dropped."""
        given = [(0.0, points[0][1] if points else 0.0), *points]
        line = [(x, round(level - height, 9) + 0.0) for x, height in given]
        line = [point for point in line if point[0] == 0][-1:] + [point for point in line if point[0] > 0]
        line.append((line[-1][0] + 1, line[-1][1]))
        kept = line[:1]
        for (x, z), (next_x, next_z) in pairwise(line[1:]):
            if abs((x - kept[-1][0]) * (next_z - z) - (z - kept[-1][1]) * (next_x - x)) > SAME**2:
                kept.append((x, z))
        return cls(*zip(*kept, strict=True))

    @property
    def at_wall(self) -> float:
        return self.depths[0]

    @property
    def is_level(self) -> bool:
        return len(self.depths) == 1

    def at(self, distance: float, beyond: bool = True) -> float:
        """The depth just beyond a distance, or else just before it."""
        index = (bisect_right if beyond else bisect_left)(self.distances, distance)
        if index in (0, len(self.distances)):
            return self.depths[max(index - 1, 0)]
        (near, far), (first, second) = self.distances[index - 1 : index + 1], self.depths[index - 1 : index + 1]
        return first + (second - first) * (distance - near) / (far - near)

    def along(self, distances: Floats) -> Floats:
        """The depths at many distances."""
        import numpy as np

        return np.interp(distances, self.distances, self.depths)

    def highest(self, near: float = 0.0, far: float = float("inf")) -> float:
        """The least depth between two distances."""
        return min(self._between(near, far))

    def lowest(self, near: float = 0.0, far: float = float("inf")) -> float:
        return max(self._between(near, far))

    def _between(self, near: float, far: float) -> list[float]:
        within = (z for x, z in zip(self.distances, self.depths, strict=True) if near < x < far)
        return [self.at(near), self.at(far, beyond=False), *within]

    def rises_above(self, other: Outline) -> bool:
        """Whether it is higher than another anywhere."""
        places = [(x, beyond) for x in {*self.distances, *other.distances} for beyond in (False, True)]
        return any(self.at(*place) < other.at(*place) - SAME for place in places)


def corners(outlines: Iterable[Outline], levels: Iterable[float] = ()) -> list[float]:
    """The distances between which all outlines are straight, and cross neither each other nor any of the levels."""
    shaped = [outline for outline in dict.fromkeys(outlines) if not outline.is_level]
    lines = [*shaped, *(Outline((0.0,), (depth,)) for depth in levels)]
    bends = sorted({0.0, *(x for outline in shaped for x in outline.distances)})
    crossings = set()
    for near, far in pairwise(bends):
        ends = [(line.at(near), line.at(far, beyond=False)) for line in lines]
        for index, (start, end) in enumerate(ends[: len(shaped)]):
            for other_start, other_end in ends[index + 1 :]:
                first, second = start - other_start, end - other_end
                if first * second < 0 and min(abs(first), abs(second)) > SAME:
                    crossings.add(near + (far - near) * first / (first - second))
    return [*bends, *sorted(crossings)]


class Earthwork(NamedTuple):
    """A new outline, and the soil that fills the ground up to it."""

    outline: Outline
    soil: int | None = None
    """An index into the site's `soils`. None where nothing is filled."""


@dataclass(frozen=True)
class Terrain:
    """The ground on one side of the wall. The first earthwork is the outline of the natural layers."""

    earthworks: tuple[Earthwork, ...]

    @property
    def surface(self) -> Outline:
        return self.earthworks[-1].outline

    @property
    def has_fill(self) -> bool:
        return any(work.soil is not None for work in self.earthworks)

    def reshaped(self, outline: Outline, soil: int | None) -> Terrain:
        """Cut down to a new outline, and filled up to it with a soil."""
        if outline == self.surface:
            return self
        return Terrain((*self.earthworks, Earthwork(outline, soil if outline.rises_above(self.surface) else None)))

    def soil(self, natural: Ints, is_below: Callable[[Outline], Mask]) -> Ints:
        """The soil at some points, or -1 in the air, from their natural layers and a test against any outline."""
        soil = 0 * natural - 1
        for index, (outline, fill) in enumerate(self.earthworks):
            below = is_below(outline)
            if index == 0 or fill is not None:
                empty = below & (soil < 0)
                soil[empty] = natural[empty] if fill is None else fill
            soil[~below] = -1
        return soil
