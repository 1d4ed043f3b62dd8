"""The ordinary trial wedge: one plane, and a thrust at the angle of wall friction."""

from math import cos, pi, radians, sin, sqrt, tan

import numpy as np

import fem
from fem_wedge._ground import Ground, Point
from fem_wedge._model import Wedge
from fem_wedge._plane import Strength, worst_plane
from fem_wedge._thrust import Force, Thrust, acting, at_foot, depths


def coulomb(model: Wedge, ground: Ground) -> Thrust:
    """On the wall's back, or on the virtual back if there is a heel."""
    wall, passive = model.wall, model.side == "passive"
    sign = -1 if passive else 1
    soil = Strength(sign * radians(model.soil.phi), sign * model.kh, sign * model.soil.c, passive)
    batter = radians(wall.batter)
    inclination = batter + sign * radians(model.wall_friction)
    top, foot = face(model, ground)
    height = top[1] - foot[1]

    crack = _crack_depth(model)
    cracked = _cracked_depth(ground, top, foot, crack)
    stands = cracked >= height
    if stands:
        crack = cracked = 0.0  # the uncracked wedge is still worth drawing
    depth = depths(cracked, height)
    x, y = top[0] + depth * tan(batter), top[1] - depth
    adhesion = sign * wall.adhesion * (depth - cracked)  # the vertical part; it acts along the back
    on_back = -ground.weight(x, y, np.array(top[0]), np.array(top[1]))
    if crack:
        # Cracked soil on a battered back would be a point load on the shallowest wedge: spread it down the wall.
        on_back = on_back - on_back[0] * (height - depth) / (height - cracked)
    known = (-adhesion * tan(batter) - soil.kh * on_back, adhesion - on_back)
    start = top[0] + cracked * tan(batter)
    plane = worst_plane(ground, soil, (x, y), inclination, known=known, start=start, crack=crack)
    if not np.isfinite(plane.force).all():
        raise fem.InputError(
            "no plane wedge can slip at this wall friction, batter and slope; lower the friction, or use slipline",
            "wall.friction",
        )
    if soil.c and at_foot(plane.x) > ground.x[-1] / 2:
        raise fem.InputError(
            "the cohesion cannot hold this endless slope, so there is no equilibrium; flatten it or lower kh",
            "kh" if model.backfill.slope is None else "backfill.slope",
        )

    horizontal = plane.force * cos(inclination) - adhesion * tan(batter)
    vertical = plane.force * sin(inclination) + adhesion
    stands = stands or min(at_foot(plane.force), at_foot(horizontal)) <= 0
    if stands:
        horizontal = vertical = np.zeros_like(depth)
    end, angle = (at_foot(plane.x), at_foot(plane.y)), at_foot(plane.angle)
    weight = at_foot(on_back + ground.weight(x, y, plane.x, plane.y))
    cohesion = (soil.c * (end[0] - foot[0]), soil.c * (end[1] - foot[1]))
    forces = one_plane_forces(weight, soil.kh, (at_foot(horizontal), at_foot(vertical)), cohesion)
    return Thrust(
        top=top,
        foot=foot,
        depth=depth[:, 0],
        horizontal=horizontal[:, 0],
        vertical=vertical[:, 0],
        regime="self-supporting" if stands else "one-plane",
        angles=(pi / 2 - batter, angle),
        planes={"rear": (foot, end)},
        wedge=(foot, *ground.between(top[0], end[0]), *([end] if crack else [])),
        forces=() if stands else forces,
        crack=crack,
    )


def face(model: Wedge, ground: Ground) -> tuple[Point, Point]:
    """The top and the foot of the face that takes the thrust."""
    wall = model.wall
    top = (float(wall.heel), ground.level(wall.heel))
    return top, (wall.heel + (top[1] + wall.height) * tan(radians(wall.batter)), -wall.height)


def one_plane_forces(weight: float, kh: float, thrust: Point, cohesion: Point = (0, 0)) -> tuple[Force, ...]:
    reaction = Force("R", kh * weight - thrust[0] - cohesion[0], weight - thrust[1] - cohesion[1])
    return acting(
        Force("W", 0, -weight), Force("kh W", -kh * weight, 0), Force("C", *cohesion), reaction, Force("P", *thrust)
    )


def _crack_depth(model: Wedge) -> float:
    """Rankine's depth of tension, which adhesion deepens."""
    if model.side == "passive" or not model.tension_crack or not model.soil.c:
        return 0.0
    soil, backfill = model.soil, model.backfill
    surcharge = backfill.surcharge if backfill.surcharge_setback <= model.wall.heel else 0
    strength = 2 * sqrt(soil.c * (soil.c + model.wall.adhesion)) * tan(radians(45 + soil.phi / 2))
    return max(strength - surcharge, 0) / soil.gamma


def _cracked_depth(ground: Ground, top: Point, foot: Point, crack: float) -> float:
    """How far below its top the face leaves the cracked zone."""
    x, y = np.linspace(top, foot, 1001).T
    cover = np.maximum.accumulate(np.interp(x, ground.x, ground.y) - y)
    return float(np.interp(crack, cover, top[1] - y)) if crack else 0.0
