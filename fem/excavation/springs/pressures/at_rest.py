"""What strips and the ground's shape add to the pressure at rest, as the surcharge that would give the same.

Each load gives its elastic pressure, but none counts for more than it would on all the ground.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fem.arrays import Floats
from fem.excavation.springs.ground.faces import Column, Faces, effective_weight
from fem.excavation.springs.ground.water import FaceGround
from fem.excavation.springs.pressures.evaluation import RuleBook
from fem.excavation.springs.wedges.strip_loads import ON_SURFACE, Band, loads_of
from fem.model.site_parts.outline import Outline, corners

_SHEETS = 10
"""The ground above the level at the wall is cut into so many level sheets, and so is the air below it."""
_THIN = 1.0
"""In m: sheets thicken in proportion to this plus their distance from that level."""
_ENDLESS = 1e6
"""In m: the width of ground that goes on."""


def strips_as_surcharge(
    book: RuleBook, faces: Faces, column: Column, bands: Sequence[Band], surface: Outline
) -> Floats:
    """A load acts from its own level down. One that is higher than the ground at the wall is taken to lie on that."""
    face, elastic = column.face, {}
    for band in bands:
        for depth, _ in band.stack:
            elastic[band, depth] = np.zeros(len(face.depth))
            for near, far, level in _treads(band, depth, surface):
                under = replace(face, ground=level, depth=np.maximum(face.depth, level))
                pressure = book.elastic_pressure(under, near, far - near, "Strip loads")
                elastic[band, depth] += pressure * faces.points.below(level)
    surcharge = np.zeros(len(face.depth))
    for less, more in pairwise(loads_of(bands)):
        reaching = [[elastic[band, depth] for depth, load in band.stack if load >= more][:1] for band in bands]
        surcharge += (more - less) * _share(np.sum([each for found in reaching for each in found], axis=0), column)
    return surcharge


def _treads(band: Band, depth: float, surface: Outline) -> list[tuple[float, float, float]]:
    """The ends and the level of each part of a load. On ground that falls away, it goes down in steps."""
    top = surface.at_wall
    if depth != ON_SURFACE or surface.lowest(band.near, band.far) <= top:
        return [(band.near, band.far, max(top, depth))]
    inner = {x for x in corners([surface], _sheets(top, surface.lowest()).tolist()) if band.near < x < band.far}
    ends = pairwise([band.near, *sorted(inner), band.far])
    return [(near, far, max(top, surface.at((near + far) / 2))) for near, far in ends]


def shape_as_surcharge(book: RuleBook, faces: Faces, column: Column, ground: FaceGround) -> Floats:
    """Ground above the level at the wall is a load on that level. Ground missing below it unloads its own level."""
    face, surface, site = column.face, ground.bank.terrain.surface, faces.site
    surcharge, summit = np.zeros(len(face.depth)), surface.depths.index(surface.highest())
    peak = surface.distances[summit] - 1e-9 * (surface.at(surface.distances[summit]) > surface.highest())

    def share(below: Floats, spans: Iterator[tuple[float, float]]) -> Floats:
        under = replace(face, depth=face.ground + below)
        pressures = [book.elastic_pressure(under, near, far - near, "Shaped ground") for near, far in spans]
        return _share(np.sum([0 * below, *pressures], axis=0), column)

    levels = _sheets(face.ground, surface.highest())
    weights = effective_weight(site, ground, levels, levels, peak)
    for level, weight in zip((levels[1:] + levels[:-1]) / 2, -np.diff(weights), strict=True):
        surcharge += weight * share(face.depth - face.ground, _spans(surface, level, of_air=False))
    levels, in_soil = _sheets(face.ground, min(surface.lowest(), site.wall.length)), face.depth > face.ground
    profile = np.append(face.ground, face.depth[in_soil]), np.append(face.surcharge, face.sigma_v[in_soil])
    for top, bottom in pairwise(levels.tolist()):
        # Of a sheet that holds the point, only the part above it counts.
        base = face.depth.clip(top, bottom)
        weight = np.interp(base, *profile) - np.interp(top, *profile)
        below = np.maximum(face.depth - (top + base) / 2, 0)
        surcharge -= weight * share(below, _spans(surface, (top + bottom) / 2, of_air=True))
    return np.maximum(surcharge, -face.sigma_v)


def _share(pressure: Floats, column: Column) -> Floats:
    return np.divide(pressure, column.soil.K0, out=np.ones_like(pressure), where=pressure < column.soil.K0)


def _sheets(start: float, end: float) -> Floats:
    offsets = np.geomspace(_THIN, _THIN + abs(end - start), _SHEETS + 1 if end != start else 1) - _THIN
    return start + np.copysign(offsets, end - start)


def _spans(surface: Outline, level: float, *, of_air: bool) -> Iterator[tuple[float, float]]:
    """The stretches in which there is soil at a level, or else air."""
    start = None
    for near, far in pairwise([*sorted(set(corners([surface], [level]))), surface.distances[-1] + _ENDLESS]):
        if (surface.at((near + far) / 2) > level) == of_air:
            start = near if start is None else start
        elif start is not None:
            yield start, near
            start = None
    if start is not None:
        yield start, surface.distances[-1] + _ENDLESS
