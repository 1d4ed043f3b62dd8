"""Limit pressures on a spring wall: at each point, the worst plane wedge under that point's vertical stress."""

import numpy as np

import fem
from fem_wedge._search import Flags, Floats, peak

_STEEPEST, _FLATTEST = 1e-9, 1e9  # cotangents of the plane's angle


def minimum(face: fem.WallFace) -> Floats:
    return _pressure(face, 1.0)


def maximum(face: fem.WallFace) -> Floats:
    return _pressure(face, -1.0)


def _pressure(face: fem.WallFace, sign: float) -> Floats:
    """`sign` is 1 if the wedge slides down and -1 if it is pushed up."""
    # Soil beside a wall that is rougher than itself slips within itself.
    phi, delta = sign * np.radians(face.phi), sign * np.radians(np.minimum(face.delta, face.phi))
    c, adhesion = sign * face.c, sign * np.minimum(face.adhesion, face.c)
    kh = face.kh if face.side == "back" else -face.kh
    cos, sin, stress = np.cos(phi), np.sin(phi), face.sigma_v.clip(0)

    # The wall's force, times the sign, as a quadratic over a linear function of the plane's cotangent.
    n0 = -sign * (c + adhesion) * cos
    n1 = sign * (stress * (cos + kh * sin) + adhesion * sin)
    n2 = sign * (stress * (kh * cos - sin) - c * cos)
    d0, d1 = np.sin(phi + delta), np.cos(phi + delta)
    _refuse(face, n2 > 1e-12 * stress, f"kh = {face.kh:g} shears the level ground itself; lower kh", "kh")
    locked = d1 < 1e-9 if sign < 0 else delta + np.arctan(kh) >= np.pi / 2
    _refuse(face, locked, "no plane wedge can slip with so much wall friction; lower it, or use slipline", None)

    t = np.stack(np.broadcast_arrays(_STEEPEST, peak((n0, n1, n2), (d0, d1)).clip(_STEEPEST, _FLATTEST), _FLATTEST))
    grip = d0 + d1 * t
    merit = np.divide(n0 + (n1 + n2.clip(max=0) * t) * t, grip, out=np.full(t.shape, -np.inf), where=grip > 0)
    return (sign * merit.max(axis=0) * np.cos(delta)).clip(0)


def _refuse(face: fem.WallFace, where: Flags, why: str, key: str | None) -> None:
    if where.any():
        raise fem.InputError(f"the wedge rule fails at a depth of {face.depth[where.argmax()]:g} m: {why}", key)
