"""Coulomb's plane wedge at each point of a face: how a limit pressure depends on kh and on the slip plane's angle."""

from typing import Literal

import numpy as np

from fem.arrays import Floats
from fem.model.face import WallFace

Limit = Literal["minimum", "maximum"]
"""Active or passive, by their keys."""

_UNBREAKABLE = 1e6
"""The cohesion, in kPa, that stands for elastic ground."""
_LEAST_STRESS = 1e-6
"""In kPa, so that the wedge at the very surface has the shape of those below it."""
_ROUGHEST: dict[Limit, float] = {"minimum": 85.0, "maximum": 75.0}
"""The greatest phi + delta: at 90 degrees a plane wedge locks."""
_COTANGENTS = (0.05, 20.0)
"""The steepest and the flattest critical plane."""
_LEAST_U = 1e-3
"""Keeps B / u finite on passive planes that are steep enough to lock."""


def sign_of(limit: Limit) -> float:
    """The extreme wedge has the greatest force times this."""
    return 1.0 if limit == "minimum" else -1.0


def lasting(force: Floats, sign: float) -> Floats:
    """A force that never falls with depth: a thrust that is reached stays, and a resistance counts if it lasts."""
    force = np.maximum(force, 0)
    return np.maximum.accumulate(force) if sign > 0 else np.minimum.accumulate(force[::-1])[::-1]


def _cohesion(face: WallFace) -> Floats:
    return np.where((face.c == 0) & (face.phi == 0), _UNBREAKABLE, face.c)


def wall_friction(phi: Floats, delta: Floats, limit: Limit) -> Floats:
    """In degrees: as much as a plane wedge can take."""
    return np.minimum(delta, _ROUGHEST[limit] - phi)


def sliding_kh(face: WallFace) -> Floats:
    """The coefficient on the effective stress at which level ground slides on a horizontal plane."""
    return np.tan(np.radians(face.phi)) + _cohesion(face) / np.maximum(face.sigma_v, _LEAST_STRESS)


class Wedges:
    """A plane of cotangent t gives the pressure p0 -/+ (A u + B / u), with u = t + tan(phi + delta).

    The passive wedge is the active one with its strengths reversed. Its wall is smooth unless `rough` is asked for,
    since a plane overrates the resistance on a rough one.
    """

    def __init__(self, face: WallFace, limit: Limit, kh: Floats | float, *, rough: bool = False) -> None:
        """`kh` acts on the effective stress, and is below `sliding_kh`."""
        is_active = limit == "minimum"
        self.sign = sign = sign_of(limit)
        phi, c = sign * np.radians(face.phi), sign * _cohesion(face)
        grip = sign * (is_active or rough)
        delta, adhesion = grip * np.radians(wall_friction(face.phi, face.delta, limit)), grip * face.adhesion
        stress, toward_wall = np.maximum(face.sigma_v, _LEAST_STRESS), kh if face.side == "back" else -kh
        cos, sin, scale = np.cos(phi), np.sin(phi), np.cos(delta) / np.cos(phi + delta)
        # The pressure is (n0 + n1 t + n2 t²) / u.
        n0 = -scale * (c + adhesion) * cos
        n1 = scale * (stress * (cos + toward_wall * sin) + adhesion * sin)
        n2 = scale * (stress * (toward_wall * cos - sin) - c * cos)
        self._shift = shift = np.tan(phi + delta)
        self._A, B = -sign * n2, np.maximum(-sign * (n0 - n1 * shift + n2 * shift**2), 0)
        self._critical = np.sqrt(B / self._A)
        self.cotangent: Floats = np.clip(self._critical - shift, *_COTANGENTS)
        """The cotangent of the critical plane."""
        self.pressure: Floats = n1 - 2 * n2 * shift - 2 * sign * np.sqrt(self._A * B)
        """The pressure on the wall from that plane. Below zero in a tension crack."""

    def shortfall(self, cotangent: Floats) -> Floats:
        """How much less active pressure, or more passive pressure, other planes give than the critical one."""
        u = np.maximum(cotangent + self._shift, _LEAST_U)
        return self._A * (u - self._critical) ** 2 / u
