"""Drucker-Prager: yield at sqrt(J2) + a I1 = k, flow along the gradient of sqrt(J2) + b I1."""

import math

import numpy as np

from fem.arrays import Floats
from fem.compiling import kernel, prange, subroutine
from fem.materials.elastic import set_isotropic, set_stress, trial_stress
from fem.materials.law import ON_SURFACE, SoilPoints


def constants(points: SoilPoints) -> Floats:
    return np.column_stack([points.bulk_modulus, points.shear_modulus, *_cone(points)])


def _cone(points: SoilPoints) -> tuple[Floats, Floats, Floats]:
    """The cone's a, b and k, matched to Mohr-Coulomb."""
    sin_phi, sin_psi, cohesion = np.sin(points.phi), np.sin(points.psi), points.c * np.cos(points.phi)
    if points.material.cone == "plane-strain":
        # At collapse no plastic strain leaves the plane. That fixes the out-of-plane stress,
        # and what remains of the cone is Mohr-Coulomb's line.
        b = sin_psi / np.sqrt(9 + 3 * sin_psi**2)
        scale = 1 / (np.sqrt(1 - 3 * b**2) + b * sin_phi)
        return scale * sin_phi / 3, b, scale * cohesion
    sign = -1 if points.material.cone == "compression" else 1
    scale, flow_scale = (2 * math.sqrt(3) / (3 + sign * sine) for sine in (sin_phi, sin_psi))
    return scale * sin_phi / 3, flow_scale * sin_psi / 3, scale * cohesion


def update(constants: Floats, strain: Floats, stress: Floats, state: Floats) -> tuple[Floats, Floats, Floats]:
    new, tangent = np.empty_like(stress), np.empty((len(stress), 3, 3))
    _update(constants, strain, stress, new, tangent)
    return new, state, tangent


@kernel()
def _update(constants: Floats, strain: Floats, stress: Floats, new: Floats, tangent: Floats) -> None:
    for i in prange(len(stress)):
        _return_to_cone(constants, strain, stress, new, tangent, i)


@subroutine(error_model="numpy")
def _return_to_cone(constants: Floats, strain: Floats, stress: Floats, new: Floats, tangent: Floats, i: int) -> None:
    bulk, shear, a, b, k = constants[i, 0], constants[i, 1], constants[i, 2], constants[i, 3], constants[i, 4]
    xx, yy, zz, xy = trial_stress(bulk, shear, strain, stress, i)
    mean = (xx + yy + zz) / 3
    root_j2 = math.sqrt(((xx - mean) ** 2 + (yy - mean) ** 2 + (zz - mean) ** 2) / 2 + xy**2)
    excess = root_j2 + 3 * a * mean - k
    if excess <= ON_SURFACE * (root_j2 + abs(mean)):
        set_stress(new, i, xx, yy, zz, xy)
        set_isotropic(tangent, i, bulk, shear)
        return
    resistance = shear + 9 * bulk * a * b
    multiplier = excess / resistance
    if a > 0 and shear * multiplier >= root_j2:
        apex = k / (3 * a)
        set_stress(new, i, apex, apex, apex, 0.0)
        set_isotropic(tangent, i, 0.0, 0.0)
        return
    kept = 1 - shear * multiplier / root_j2
    new_mean = mean - 3 * bulk * b * multiplier
    offset = new_mean - kept * mean
    set_stress(new, i, kept * xx + offset, kept * yy + offset, kept * zz + offset, kept * xy)
    set_isotropic(tangent, i, bulk, kept * shear)
    direction = ((xx - mean) / root_j2, (yy - mean) / root_j2, xy / root_j2)
    unit = (1.0, 1.0, 0.0)
    for row in range(3):
        along_flow = shear * direction[row] + 3 * bulk * b * unit[row]
        for column in range(3):
            along_normal = shear * direction[column] + 3 * bulk * a * unit[column]
            tangent[i, row, column] += shear * (1 - kept) * direction[row] * direction[column]
            tangent[i, row, column] -= along_flow * along_normal / resistance
