"""Mohr-Coulomb with a tension cut-off, returned exactly in principal stresses s1 >= s2 >= s3.

The surface is made of planes, so the return to a face or an edge is linear. Each is tried in turn; the one whose
multipliers are positive and whose stress is admissible is the answer. If none is, the stress goes to a corner.
"""

import math
from typing import TypeAlias

import numpy as np

from fem.arrays import Floats
from fem.compiling import kernel, prange, subroutine
from fem.materials.elastic import set_isotropic, set_stress, trial_stress
from fem.materials.law import ON_SURFACE, SoilPoints

Triple: TypeAlias = tuple[float, float, float]
Moduli: TypeAlias = tuple[float, float]
"""Lamé's constants, lambda and G."""
Strength: TypeAlias = tuple[float, float, float, float]
"""sin phi, sin psi, 2 c cos phi and the tensile strength."""
Return: TypeAlias = tuple[bool, Triple, Triple, Triple, Triple, Triple]
"""Whether the return is valid, the stress, and the vectors d1, m1, d2, m2 of the tangent D - d1 m1 - d2 m2."""

_SHEAR_13, _SHEAR_12, _SHEAR_23, _TENSION_1, _TENSION_2, _NONE = range(6)
_FACES_AND_EDGES = (
    (_SHEAR_13, _NONE),
    (_SHEAR_13, _SHEAR_12),
    (_SHEAR_13, _SHEAR_23),
    (_TENSION_1, _NONE),
    (_TENSION_1, _TENSION_2),
    (_SHEAR_13, _TENSION_1),
)
_ZERO = (0.0, 0.0, 0.0)
_NO_CUT_OFF = 1e100


def constants(points: SoilPoints) -> Floats:
    apex = np.divide(points.c, np.tan(points.phi), out=np.full(len(points.c), _NO_CUT_OFF), where=points.phi > 0)
    tension = apex if points.material.tension is None else np.minimum(apex, points.material.tension)
    strength = [np.sin(points.phi), np.sin(points.psi), 2 * points.c * np.cos(points.phi), tension]
    return np.column_stack([points.bulk_modulus, points.shear_modulus, *strength])


def update(constants: Floats, strain: Floats, stress: Floats, state: Floats) -> tuple[Floats, Floats, Floats]:
    new, tangent = np.empty_like(stress), np.empty((len(stress), 3, 3))
    _update(constants, strain, stress, new, tangent)
    return new, state, tangent


@kernel()
def _update(constants: Floats, strain: Floats, stress: Floats, new: Floats, tangent: Floats) -> None:
    for i in prange(len(stress)):
        _update_point(constants, strain, stress, new, tangent, i)


@subroutine(error_model="numpy")
def _update_point(constants: Floats, strain: Floats, stress: Floats, new: Floats, tangent: Floats, i: int) -> None:
    bulk, shear = constants[i, 0], constants[i, 1]
    strength = (constants[i, 2], constants[i, 3], constants[i, 4], constants[i, 5])
    xx, yy, zz, xy = trial_stress(bulk, shear, strain, stress, i)
    centre, radius = (xx + yy) / 2, math.sqrt((xx - yy) ** 2 / 4 + xy**2)
    # The ranks of the major and minor in-plane stresses, and of zz, among s1 >= s2 >= s3.
    if zz > centre + radius:
        trial, major, minor, out = (zz, centre + radius, centre - radius), 1, 2, 0
    elif zz < centre - radius:
        trial, major, minor, out = (centre + radius, centre - radius, zz), 0, 1, 2
    else:
        trial, major, minor, out = (centre + radius, zz, centre - radius), 0, 2, 1
    tol = ON_SURFACE * (abs(trial[0]) + abs(trial[2]))
    if _is_admissible(trial, strength, tol):
        set_stress(new, i, xx, yy, zz, xy)
        set_isotropic(tangent, i, bulk, shear)
        return

    moduli = (bulk - 2 * shear / 3, shear)
    is_valid, principal, d1, m1, d2, m2 = False, trial, _ZERO, _ZERO, _ZERO, _ZERO
    for first, second in _FACES_AND_EDGES:
        is_valid, principal, d1, m1, d2, m2 = _return_to(first, second, trial, moduli, strength, tol)
        if is_valid:
            break
    if not is_valid:
        principal, d1, d2 = _corner(trial, moduli, strength), _ZERO, _ZERO
    set_isotropic(tangent, i, bulk if is_valid else 0.0, 0.0)

    is_round = radius <= tol
    cos, sin = (1.0, 0.0) if is_round else ((xx - yy) / (2 * radius), xy / radius)
    new_centre, new_radius = (principal[major] + principal[minor]) / 2, (principal[major] - principal[minor]) / 2
    set_stress(new, i, new_centre + new_radius * cos, new_centre - new_radius * cos, principal[out], new_radius * sin)

    # Rows and columns along the principal axes, and the stiffness against turning them.
    axes = (((1 + cos) / 2, (1 - cos) / 2, sin / 2), ((1 - cos) / 2, (1 + cos) / 2, -sin / 2))
    turn, ranks = (-sin, sin, cos), (major, minor)
    splitting = 0.0  # the limit of the stiffness against turning, as the two stresses become equal
    for a in range(2):
        for b in range(2):
            deviatoric = 2 * shear * ((a == b) - 1 / 3) if is_valid else 0.0
            stiffness = deviatoric - d1[ranks[a]] * m1[ranks[b]] - d2[ranks[a]] * m2[ranks[b]]
            _add_outer(tangent, i, stiffness, axes[a], axes[b])
            splitting += (stiffness if a == b else -stiffness) / 4
    _add_outer(tangent, i, splitting if is_round else shear * new_radius / radius, turn, turn)


@subroutine(error_model="numpy")
def _return_to(first: int, second: int, trial: Triple, moduli: Moduli, strength: Strength, tol: float) -> Return:
    normal_1, flow_1, bound_1 = _plane(first, strength)
    normal_2, flow_2, bound_2 = _plane(second, strength)
    d1, d2 = _hooke(flow_1, moduli), _hooke(flow_2, moduli)
    a11, a12, a21 = _dot(normal_1, d1), _dot(normal_1, d2), _dot(normal_2, d1)
    a22 = 1.0 if second == _NONE else _dot(normal_2, d2)
    determinant = a11 * a22 - a12 * a21
    excess_1, excess_2 = _dot(normal_1, trial) - bound_1, _dot(normal_2, trial) - bound_2
    multiplier_1 = (a22 * excess_1 - a12 * excess_2) / determinant
    multiplier_2 = (a11 * excess_2 - a21 * excess_1) / determinant
    stress = _combine(1.0, trial, -1.0, _combine(multiplier_1, d1, multiplier_2, d2))
    is_valid = (
        min(multiplier_1, multiplier_2) * moduli[1] >= -tol
        and stress[0] >= stress[1] - tol
        and stress[1] >= stress[2] - tol
        and _is_admissible(stress, strength, tol)
    )
    n1, n2 = _hooke(normal_1, moduli), _hooke(normal_2, moduli)
    m1 = _combine(a22 / determinant, n1, -a12 / determinant, n2)
    m2 = _combine(-a21 / determinant, n1, a11 / determinant, n2)
    return is_valid, stress, d1, m1, d2, m2


@subroutine(error_model="numpy")
def _corner(trial: Triple, moduli: Moduli, strength: Strength) -> Triple:
    """One, two or all three stresses at the tensile strength. Without a cut-off the three corners are the apex."""
    sin_phi, _, cohesion, tension = strength
    lame, shear = moduli
    least = ((1 + sin_phi) * tension - cohesion) / (1 - sin_phi)
    share = lame / (3 * lame + 2 * shear)
    total = trial[0] + trial[1] + trial[2]
    if trial[2] - tension >= share * (total - 3 * tension):  # every plastic strain is a stretch
        return tension, tension, tension
    if trial[1] - least <= share * (total - tension - 2 * least):  # the middle one is a shortening
        return tension, least, least
    return tension, tension, least


@subroutine()
def _plane(which: int, strength: Strength) -> tuple[Triple, Triple, float]:
    """Its normal, its direction of flow, and the bound on normal . stress."""
    sin_phi, sin_psi, cohesion, tension = strength
    if which == _SHEAR_13:
        return (1 + sin_phi, 0.0, sin_phi - 1), (1 + sin_psi, 0.0, sin_psi - 1), cohesion
    if which == _SHEAR_12:
        return (1 + sin_phi, sin_phi - 1, 0.0), (1 + sin_psi, sin_psi - 1, 0.0), cohesion
    if which == _SHEAR_23:
        return (0.0, 1 + sin_phi, sin_phi - 1), (0.0, 1 + sin_psi, sin_psi - 1), cohesion
    if which == _TENSION_1:
        return (1.0, 0.0, 0.0), (1.0, 0.0, 0.0), tension
    if which == _TENSION_2:
        return (0.0, 1.0, 0.0), (0.0, 1.0, 0.0), tension
    return _ZERO, _ZERO, 0.0


@subroutine()
def _is_admissible(stress: Triple, strength: Strength, tol: float) -> bool:
    sin_phi, _, cohesion, tension = strength
    return stress[0] - stress[2] + (stress[0] + stress[2]) * sin_phi <= cohesion + tol and stress[0] <= tension + tol


@subroutine()
def _hooke(strain: Triple, moduli: Moduli) -> Triple:
    return _combine(moduli[0] * (strain[0] + strain[1] + strain[2]), (1.0, 1.0, 1.0), 2 * moduli[1], strain)


@subroutine()
def _combine(a: float, u: Triple, b: float, v: Triple) -> Triple:
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


@subroutine()
def _dot(u: Triple, v: Triple) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@subroutine()
def _add_outer(tangent: Floats, i: int, factor: float, u: Triple, v: Triple) -> None:
    for row in range(3):
        for column in range(3):
            tangent[i, row, column] += factor * u[row] * v[column]
