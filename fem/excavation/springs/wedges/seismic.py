"""kh on a spring wall. It acts on the total weight, so under water a rule is given the apparent coefficient."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fem.arrays import Floats, Mask
from fem.errors import InputError
from fem.excavation.springs.ground.faces import part_of
from fem.excavation.springs.wedges.coulomb import Limit, Wedges, sliding_kh
from fem.model.face import WallFace

_NEARLY = 0.99
"""The greatest accepted fraction of the kh at which the ground slides, where the critical wedge grows without end."""
_STEP = 0.25
"""The step in log2(kh) between the coefficients at which a rule is asked."""
_HALVINGS = 5
"""Halvings of that step, to bring it within the margin that `_NEARLY` leaves."""


def slides(face: WallFace, weight_ratio: Floats) -> Mask:
    """`weight_ratio` is the total vertical stress of soil and surcharge over the effective one."""
    return abs(face.kh) * weight_ratio > _NEARLY * sliding_kh(face)


def refuse_sliding(face: WallFace, weight_ratio: Floats, in_soil: Mask, key: str) -> None:
    if (sliding := slides(face, weight_ratio) & in_soil).any():
        most = (_NEARLY * sliding_kh(face) / weight_ratio)[in_soil].min()
        place = f"{face.depth[sliding][0]:.3g} m {'behind' if face.side == 'back' else 'in front of'} the wall"
        raise InputError(
            f"the ground cannot carry {face.kh:g}: at a depth of {place}, kh times the total weight above exceeds the "
            "shear strength, so level ground slides and Mononobe-Okabe has no solution. "
            f"It carries up to {np.floor(1000 * most) / 1000:g}; lower kh or strengthen the ground",
            key,
        )


def apparent_kh(face: WallFace, weight_ratio: Floats) -> Floats:
    """The coefficient on the effective stress that gives the total weight's inertia, up to what the soil carries."""
    return np.sign(face.kh) * np.minimum(abs(face.kh) * weight_ratio, _NEARLY * sliding_kh(face))


def increment(face: WallFace, limit: Limit, weight_ratio: Floats) -> Floats:
    """What kh adds to the pressure of a plane wedge: Mononobe-Okabe's increment, with cohesion."""
    if not face.kh:
        return np.zeros(len(face.depth))
    return Wedges(face, limit, apparent_kh(face, weight_ratio)).pressure - Wedges(face, limit, 0.0).pressure


def under_apparent_kh(rule: Callable[[WallFace], Floats], face: WallFace, weight_ratio: Floats) -> Floats:
    """A rule takes one kh for a face, so each point is interpolated between two fixed coefficients around its own.

    Active pressure is convex in kh and passive pressure concave, so the interpolation errs on the safe side.
    """
    if not face.kh:
        return rule(face)
    own, most = np.log2(apparent_kh(face, weight_ratio) / face.kh), np.log2(sliding_kh(face) / abs(face.kh))
    step = np.full(len(own), _STEP)
    for _ in range(_HALVINGS):
        step[np.ceil(own / step) * step >= most] /= 2
    below, above = np.floor(own / step) * step, np.ceil(own / step) * step
    share = (2**own - 2**below) / (2 ** (below + step) - 2**below)
    pressure = np.zeros(len(own))
    for power in np.union1d(below, above).tolist():
        weight = (below == power) * (1 - share) + (above == power) * share
        if (asked := weight > 0).any():
            pressure[asked] += weight[asked] * _asked(rule, part_of(face, asked), face.kh * 2**power)
    return pressure


def _asked(rule: Callable[[WallFace], Floats], face: WallFace, kh: float) -> Floats:
    try:
        return rule(replace(face, kh=kh))
    except InputError as error:
        if kh == face.kh:
            raise
        why = f"on the total weight, kh = {face.kh:g} acts as about {kh:.2g} on the buoyant weight"
        raise InputError(f"{error.problem} ({why})", error.key) from None
