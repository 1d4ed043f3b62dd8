"""The threaded loops of continuum elements. `B` is (cells, points, 3, dofs) and `volume` is (cells, points)."""

import numpy as np

from fem.arrays import Floats, Ints
from fem.compiling import kernel, prange

_ROUNDING = 1e-10
"""Fraction of the elastic strain below which a plastic strain is rounding."""


@kernel(fastmath=True)
def strains(B: Floats, dofs: Ints, displacement: Floats) -> Floats:
    cells, points, _, size = B.shape
    strain = np.empty((cells, points, 3))
    for cell in prange(cells):
        for point in range(points):
            xx = yy = xy = 0.0
            for i in range(size):
                u = displacement[dofs[cell, i]]
                xx += B[cell, point, 0, i] * u
                yy += B[cell, point, 1, i] * u
                xy += B[cell, point, 2, i] * u
            strain[cell, point, 0], strain[cell, point, 1], strain[cell, point, 2] = xx, yy, xy
    return strain


@kernel(fastmath=True)
def forces(B: Floats, volume: Floats, stress: Floats, pore_pressure: Floats) -> Floats:
    cells, points, _, size = B.shape
    force = np.empty((cells, size))
    for cell in prange(cells):
        for i in range(size):
            force[cell, i] = 0.0
        for point in range(points):
            xx = volume[cell, point] * (stress[cell, point, 0] - pore_pressure[cell, point])
            yy = volume[cell, point] * (stress[cell, point, 1] - pore_pressure[cell, point])
            xy = volume[cell, point] * stress[cell, point, 3]
            for i in range(size):
                force[cell, i] += B[cell, point, 0, i] * xx + B[cell, point, 1, i] * yy + B[cell, point, 2, i] * xy
    return force


@kernel(fastmath=True)
def stiffnesses(B: Floats, volume: Floats, D: Floats, shear: Floats, lame: Floats) -> Floats:
    """For the tangent `D` plus an isotropic one with these two moduli."""
    cells, points, _, size = B.shape
    stiffness = np.empty((cells, size, size))
    for cell in prange(cells):
        for i in range(size):
            for j in range(size):
                stiffness[cell, i, j] = 0.0
        for point in range(points):
            b, d, v, g = B[cell, point], D[cell, point], volume[cell, point], shear[cell, point]
            for i in range(size):
                xx, yy, xy = v * b[0, i], v * b[1, i], v * b[2, i]
                mean = lame[cell, point] * (xx + yy)
                by_xx = xx * d[0, 0] + yy * d[1, 0] + xy * d[2, 0] + 2 * g * xx + mean
                by_yy = xx * d[0, 1] + yy * d[1, 1] + xy * d[2, 1] + 2 * g * yy + mean
                by_xy = xx * d[0, 2] + yy * d[1, 2] + xy * d[2, 2] + g * xy
                for j in range(size):
                    stiffness[cell, i, j] += by_xx * b[0, j] + by_yy * b[1, j] + by_xy * b[2, j]
    return stiffness


@kernel(fastmath=True)
def plastic_strains(strain: Floats, before: Floats, after: Floats, shear: Floats) -> Floats:
    """sqrt(2/3 e:e), where e is the distortion that the change of stress does not account for."""
    cells, points = shear.shape
    plastic = np.empty((cells, points))
    for cell in prange(cells):
        for point in range(points):
            e, old, new = strain[cell, point], before[cell, point], after[cell, point]
            compliance = 0.5 / shear[cell, point]
            xx = e[0] - compliance * (new[0] - old[0])
            yy = e[1] - compliance * (new[1] - old[1])
            zz = -compliance * (new[2] - old[2])
            xy = e[2] / 2 - compliance * (new[3] - old[3])
            size = np.sqrt(2 / 9 * ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) + 4 / 3 * xy**2)
            rounding = _ROUNDING * compliance * (abs(new[0]) + abs(new[1]) + abs(new[3]))
            plastic[cell, point] = size if size > rounding else 0.0
    return plastic
