"""Pressure diagrams on a site's wall in its last stage: each rule's active and passive limits, and a run's own."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Mask
from fem.errors import InputError
from fem.excavation.springs.ground.faces import Column, Faces, part_of
from fem.excavation.springs.ground.water import grounds
from fem.excavation.springs.points import WallPoints
from fem.excavation.springs.pressures.evaluation import refuse_surface
from fem.excavation.springs.pressures.piles import shares
from fem.excavation.springs.states import WallState, cantilever_stages
from fem.excavation.springs.wedges.coulomb import Limit
from fem.excavation.springs.wedges.seismic import refuse_sliding, under_apparent_kh
from fem.excavation.springs.wedges.shaped_ground import ShapedGround, is_shaped
from fem.excavation.springs.wedges.steep_slopes import refuse_sliding_slope
from fem.hooks import LimitRule, registry
from fem.model.site import Site
from fem.model.site_parts.state import Side, site_states
from fem.results.staged import StagedResult

LIMITS: dict[Side, Limit] = {"back": "minimum", "front": "maximum"}


@dataclass(frozen=True, eq=False)
class Diagram:
    """Effective horizontal pressure on one face, from its ground level to the toe."""

    depth: Floats
    pressure: Floats

    @property
    def force(self) -> float:
        return float(np.trapezoid(self.pressure, self.depth))


@dataclass(frozen=True, eq=False)
class Limits:
    """One rule's active limit behind the wall and passive limit in front of it."""

    faces: dict[Side, Diagram] = field(default_factory=dict)
    refusals: dict[Side, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def diagrams(run: StagedResult) -> dict[Side, Diagram]:
    """The pressure on each face in the last stage, without that of still or seeping water."""
    wall = run.stages[-1].wall
    assert wall is not None
    return {
        "back": Diagram(wall.depth, wall.pressure_back - wall.water_back),
        "front": Diagram(wall.depth, wall.pressure_front - wall.water_front),
    }


class _Face(NamedTuple):
    column: Column
    shaped: ShapedGround | None
    on_wall: Mask
    """The points that have soil against the wall."""
    share: Floats
    """Of the wall's run, on which the limit acts."""


def limits_by_rule(site: Site) -> dict[str, Limits]:
    points, state = WallPoints(site, from_ground=True), list(site_states(site))[-1]
    faces, found = Faces(site, points), []
    wall_state = WallState(state, cantilever_stages(site)[-1], np.zeros(len(points.depth), dtype=bool))
    both = grounds(site, state)
    for ground, share in zip(both, shares(site, points, state), strict=True):
        column, bare = faces.column(ground, both[0], wall_state), ground._replace(bank=ground.bank._replace(strips=()))
        shaped = ShapedGround(faces, bare, column, wall_state) if is_shaped(ground.bank.terrain) else None
        found.append(_Face(column, shaped, points.below(max(column.face.ground, site.wall.top)), share))
    return {name: _limits(rule, found) for name, rule in sorted(registry().limits.items())}


def _limits(rule: LimitRule, faces: list[_Face]) -> Limits:
    found = Limits()
    for each in faces:
        face = part_of(each.column.face, each.on_wall)
        try:
            refuse_surface(rule, face, None)
            found.faces[face.side] = Diagram(face.depth, (each.share * _pressure(rule, each))[each.on_wall])
            if rule.caution and (warning := rule.caution(face)) and warning not in found.warnings:
                found.warnings.append(warning)
        except InputError as error:
            found.refusals[face.side] = reason(error)
        except Exception as error:  # a faulty third-party rule must not stop the others
            found.refusals[face.side] = f"it failed with {type(error).__name__}: {error}"
    return found


def _pressure(rule: LimitRule, each: _Face) -> Floats:
    (face, _, weight_ratio), shaped, on_wall, _ = each
    if (function := getattr(rule, limit := LIMITS[face.side])) is None:
        raise InputError(f"it gives no {limit} pressure")
    if not (face.c + face.phi)[on_wall].any():
        raise InputError("the ground has no c or phi")
    refuse_sliding(face, weight_ratio, on_wall, "kh")

    def on_level_ground(column: Column) -> Floats:
        given = np.asarray(under_apparent_kh(function, part_of(column.face, on_wall), weight_ratio[on_wall]), float)
        if given.shape != (on_wall.sum(),) or not np.isfinite(given).all():
            raise InputError("it gave no finite pressure")
        return np.append(np.zeros(len(on_wall) - len(given)), given)

    if shaped is None:
        return on_level_ground(each.column)
    refuse_sliding_slope(shaped, face.kh, None)
    return shaped.limit(limit, each.column, on_level_ground)


def reason(error: InputError) -> str:
    """An error without the name of its file."""
    return f"{error.key}: {error.problem}" if error.key else error.problem
