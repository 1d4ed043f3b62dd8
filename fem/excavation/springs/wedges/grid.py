"""The ground on one side of the wall, cut into upright slices and level rows for the search of trial wedges."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Ints
from fem.excavation import strata
from fem.excavation.springs.ground.faces import Faces
from fem.excavation.springs.ground.soils import improved, on_the_wall, profile_of, unit_weights
from fem.excavation.springs.ground.water import FaceGround
from fem.excavation.springs.points import HAIR, integral
from fem.excavation.springs.states import WallState
from fem.mesh.grids import spaced_out
from fem.model.site_parts.outline import SAME, Outline, corners

_ROWS = 36
"""About so many wedges' toes lie on the wall, however finely it is meshed."""
_GROWTH = 1.35
"""Of each slice's width over that of the one before. In natural layers their width does not matter."""
_REACH = 12
"""The slices go on beyond the last bend for so many times the ground's whole height."""
_ELASTIC_PHI = 45.0
"""In a wedge, ground that cannot fail stands in as a strong sand, so that it does not swamp the other layers' part."""


class Strength(NamedTuple):
    """For each kind of slice, in each row. Angles are in degrees."""

    c: Floats
    phi: Floats
    delta: Floats
    adhesion: Floats


class Lines(NamedTuple):
    """Where the ground is cut."""

    distance: Floats
    depth: Floats
    toes: Ints
    """The depths at which wedges meet the wall, by index, from the ground down."""
    breaks: Ints
    """Those at which the soil, its weight or its grip on the wall may change."""


@dataclass(frozen=True, eq=False)
class GroundGrid:
    """Stresses are at each distance and depth. Both they and the strength go on into the air as they are below it."""

    lines: Lines
    ground: FaceGround
    surface: Floats
    effective: Floats
    total: Floats
    kind: Ints
    """Of each slice. Those of one kind have the same soils."""
    strength: Strength


def wedge_phi(c: Floats, phi: Floats) -> Floats:
    return np.where((c == 0) & (phi == 0), _ELASTIC_PHI, phi)


def lines_of(faces: Faces, ground: FaceGround) -> Lines:
    site, points, terrain = faces.site, faces.points, ground.bank.terrain
    surface, nodes = terrain.surface, points.nodes[points.node[points.below(terrain.surface.at_wall)][1::2]]
    keys = points.key_depths
    is_kept = np.isin(nodes, keys) | (np.arange(1, len(nodes) + 1) % max(round(len(nodes) / _ROWS), 1) == 0)
    toes = np.append(surface.at_wall, nodes[is_kept])
    top, bottom = surface.highest(), max(surface.lowest(), toes[-1])
    others = np.concatenate([keys, np.linspace(top, toes[0], 7), np.linspace(toes[-1], bottom, 4)])
    outside = ((others >= top) & (others < toes[0])) | ((others > toes[-1]) & (others <= bottom))
    # Levels that differ only by rounding would make a row of no height.
    depth = np.sort(spaced_out([*toes, *others[outside], top - 1, bottom + 1], SAME))

    shapes = [work.outline for work in terrain.earthworks] if terrain.has_fill else [surface]
    levels = [layer.top for layer in site.layers[1:]] + ([] if ground.bank.water is None else [ground.bank.water])
    bends = corners(shapes, levels)
    steps = [x + hair for x in bends for hair in (-1e-8, 1e-8) if any(s.at(x) != s.at(x, False) for s in shapes)]
    edges = [x for strip in ground.bank.strips for x in (strip.setback, strip.setback + strip.width)]
    # A slice has one soil in each row, so it must be narrow where fill lies on a slope.
    under_fill = [each for each in shapes[:-1] if not each.is_level]
    edges += np.linspace(0, max((each.distances[-1] for each in under_fill), default=0), _ROWS).tolist()
    first, end = (toes[-1] - toes[0]) / 12, max(bends) + _REACH * (bottom - top)
    count = np.ceil(np.log1p(end / first * (_GROWTH - 1)) / np.log(_GROWTH))
    graded = first * (_GROWTH ** np.arange(count + 1) - 1) / (_GROWTH - 1)
    distance = np.unique(np.clip([*graded, *bends, *steps, *edges], 0, graded[-1]))
    zones = [end for zone in site.improvements for end in (zone.top, zone.bottom)]
    changes = np.array([*levels, *zones, *(z for shape in shapes for z in (shape.at_wall, shape.depths[-1]))])
    breaks = np.unique(np.abs(depth - changes[:, None]).argmin(axis=1))
    return Lines(distance, depth, np.searchsorted(depth, toes), breaks)


def levelled(ground: FaceGround) -> FaceGround:
    """As it is at the wall, all the way out."""
    terrain = ground.bank.terrain
    works = tuple(work._replace(outline=Outline((0.0,), (work.outline.at_wall,))) for work in terrain.earthworks)
    return ground._replace(bank=ground.bank._replace(terrain=type(terrain)(works)))


def grid_of(faces: Faces, ground: FaceGround, lines: Lines, wall_state: WallState) -> GroundGrid:
    site, bank, (x, z, _, _) = faces.site, ground.bank, lines
    middles, surface = (z[1:] + z[:-1]) / 2, bank.terrain.surface.along(x)

    def soil_at(distance: Floats) -> Ints:
        depth = np.maximum(middles, bank.terrain.surface.along(distance)[:, None] + HAIR)
        return strata.soil_at(site, bank.terrain, distance[:, None], depth)

    def from_surface(stress: Floats) -> Floats:
        at = np.interp(surface, z, np.arange(len(z)))
        row, each = np.minimum(at.astype(int), len(z) - 2), np.arange(len(x))
        at_surface = stress[each, row] + (at - row) * (stress[each, row + 1] - stress[each, row])
        return stress - at_surface[:, None] + bank.surcharge

    is_wet = middles > (np.inf if bank.water is None else bank.water)
    total = integral(unit_weights(site, soil_at(x), is_wet) * np.diff(z))
    effective = total - ground.pore_pressure(site, z, z - HAIR)

    columns = soil_at((x[1:] + x[:-1]) / 2)
    is_new = np.append(True, (columns[1:] != columns[:-1]).any(axis=1))
    strength = _strength(faces, ground, columns[is_new], middles, wall_state)
    return GroundGrid(
        lines, ground, surface, from_surface(effective), from_surface(total), is_new.cumsum() - 1, strength
    )


def _strength(faces: Faces, ground: FaceGround, soil: Ints, middles: Floats, wall_state: WallState) -> Strength:
    site, depth = faces.site, np.tile(middles, len(soil))
    profile = profile_of(site, soil.ravel(), depth)
    if ground.side == "front" and site.improvements:
        broken = np.interp(depth, faces.points.middle, wall_state.broken) > 0.5
        natural = np.where(profile.soil == strata.layer_at(site, depth), depth, np.nan)
        profile = improved(site, profile, wall_state.site_state.installed, natural, broken)
    delta, adhesion = on_the_wall(site, profile)
    phi = wedge_phi(profile.c, profile.phi)
    touches_wall = depth > ground.bank.terrain.surface.at_wall
    return Strength(*(each.reshape(soil.shape) for each in (profile.c, phi, delta, adhesion * touches_wall)))
