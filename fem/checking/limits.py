"""Pressure diagrams on a site's wall in its last stage: each rule's active and passive limits, and a run's own."""

from dataclasses import dataclass, field

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.excavation.springs.faces import Side, WallPoints, WallState, cantilever_stages, part_of
from fem.excavation.springs.seismic import refuse_sliding, under_apparent_kh
from fem.hooks import LimitRule, registry
from fem.model.face import WallFace
from fem.model.site import Site
from fem.model.site_parts.state import site_states
from fem.results.staged import StagedResult

LIMITS: dict[Side, str] = {"back": "minimum", "front": "maximum"}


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


def limits_by_rule(site: Site) -> dict[str, Limits]:
    points = WallPoints(site)
    state = WallState(list(site_states(site))[-1], cantilever_stages(site)[-1], np.zeros(len(points.depth), dtype=bool))
    faces = {}
    for side in LIMITS:
        face = points.face(side, points.soil(side, state), state)
        in_soil = points.in_soil(face.ground)
        faces[part_of(face, in_soil)] = points.weight_ratio(side, state.site_state)[in_soil]
    return {name: _limits(rule, faces) for name, rule in sorted(registry().limits.items())}


def _limits(rule: LimitRule, faces: dict[WallFace, Floats]) -> Limits:
    """Each face comes with its ratio of total to effective vertical stress, for kh."""
    found = Limits()
    for face, weight_ratio in faces.items():
        try:
            found.faces[face.side] = Diagram(face.depth, _pressure(rule, face, weight_ratio))
            if rule.caution and (warning := rule.caution(face)) and warning not in found.warnings:
                found.warnings.append(warning)
        except InputError as error:
            found.refusals[face.side] = reason(error)
        except Exception as error:  # a faulty third-party rule must not stop the others
            found.refusals[face.side] = f"it failed with {type(error).__name__}: {error}"
    return found


def _pressure(rule: LimitRule, face: WallFace, weight_ratio: Floats) -> Floats:
    if (function := getattr(rule, LIMITS[face.side])) is None:
        raise InputError(f"it gives no {LIMITS[face.side]} pressure")
    if not (face.c.any() or face.phi.any()):
        raise InputError("the ground has no c or phi")
    refuse_sliding(face, weight_ratio, np.ones(len(weight_ratio), dtype=bool), "kh")
    pressure = np.asarray(under_apparent_kh(function, face, weight_ratio), dtype=float)
    if pressure.shape != face.depth.shape or not np.isfinite(pressure).all():
        raise InputError("it gave no finite pressure")
    return pressure


def reason(error: InputError) -> str:
    """An error without the name of its file."""
    return f"{error.key}: {error.problem}" if error.key else error.problem
