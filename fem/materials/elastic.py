"""Hooke's law, and the elastic trial with which the plastic laws begin."""

import numpy as np

from fem.arrays import Floats
from fem.compiling import kernel, prange, subroutine
from fem.materials.law import SoilPoints


def constants(points: SoilPoints) -> Floats:
    return np.column_stack([points.bulk_modulus, points.shear_modulus])


def update(constants: Floats, strain: Floats, stress: Floats, state: Floats) -> tuple[Floats, Floats, Floats]:
    new, tangent = np.empty_like(stress), np.empty((len(stress), 3, 3))
    _update(constants, strain, stress, new, tangent)
    return new, state, tangent


@subroutine(inline="always")
def trial_stress(
    bulk: float, shear: float, strain: Floats, stress: Floats, i: int
) -> tuple[float, float, float, float]:
    mean = (bulk - 2 * shear / 3) * (strain[i, 0] + strain[i, 1])
    return (
        stress[i, 0] + mean + 2 * shear * strain[i, 0],
        stress[i, 1] + mean + 2 * shear * strain[i, 1],
        stress[i, 2] + mean,
        stress[i, 3] + shear * strain[i, 2],
    )


@subroutine(inline="always")
def set_isotropic(tangent: Floats, i: int, bulk: float, shear: float) -> None:
    tangent[i, 0, 0] = tangent[i, 1, 1] = bulk + 4 * shear / 3
    tangent[i, 0, 1] = tangent[i, 1, 0] = bulk - 2 * shear / 3
    tangent[i, 0, 2] = tangent[i, 1, 2] = tangent[i, 2, 0] = tangent[i, 2, 1] = 0.0
    tangent[i, 2, 2] = shear


@subroutine(inline="always")
def set_stress(new: Floats, i: int, xx: float, yy: float, zz: float, xy: float) -> None:
    new[i, 0], new[i, 1], new[i, 2], new[i, 3] = xx, yy, zz, xy


@kernel()
def _update(constants: Floats, strain: Floats, stress: Floats, new: Floats, tangent: Floats) -> None:
    for i in prange(len(stress)):
        bulk, shear = constants[i, 0], constants[i, 1]
        xx, yy, zz, xy = trial_stress(bulk, shear, strain, stress, i)
        set_stress(new, i, xx, yy, zz, xy)
        set_isotropic(tangent, i, bulk, shear)
