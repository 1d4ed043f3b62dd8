"""Horizontal stress on a vertical plane from vertical loads on the ground, in kPa, compression-positive.

Every argument may be an array. `along` runs along the wall, from the point opposite the load's middle.
Tension is not dropped, and nothing is doubled for the wall's presence.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Values: TypeAlias = float | Floats


def point_pressure(load: Values, distance: Values, depth: Values, along: Values = 0.0, nu: float = 0.35) -> Floats:
    """Boussinesq's stress from a point load."""
    x2, z = np.square(distance), np.asarray(depth)
    r2 = x2 + np.square(along) + z**2
    r = np.sqrt(r2)
    compressible = (r2 - r * z - z**2 - (2 * r + z) * x2 / (r + z)) / (r + z)
    return load / (2 * np.pi) * (3 * z * x2 / r2 + (1 - 2 * nu) * compressible) / (r2 * r)


def line_pressure(load: Values, distance: Values, depth: Values) -> Floats:
    """From an endless line load, in kN/m, parallel to the wall."""
    x2 = np.square(distance)
    return 2 / np.pi * x2 * load * depth / (x2 + np.square(depth)) ** 2


def strip_pressure(pressure: Values, setback: Values, width: Values, depth: Values) -> Floats:
    """From an endless strip parallel to the wall, whose near edge is `setback` away."""
    near, far = np.arctan2(setback, depth), np.arctan2(np.add(setback, width), depth)
    return (far - near - np.sin(far - near) * np.cos(far + near)) * pressure / np.pi


def patch_pressure(
    pressure: Values,
    setback: Values,
    width: Values,
    length: Values,
    depth: Values,
    along: Values = 0.0,
    nu: float = 0.35,
) -> Floats:
    """From a rectangle, `width` across and `length` along the wall, whose near edge is `setback` away."""
    start, end = np.subtract(along, np.divide(length, 2)), np.add(along, np.divide(length, 2))

    def out_to(edge: Values) -> Floats:
        return _below_corner(edge, end, depth, nu) - _below_corner(edge, start, depth, nu)

    return (out_to(np.add(setback, width)) - out_to(setback)) * pressure


def _below_corner(x: Values, y: Values, z: Values, nu: float) -> Floats:
    """The point load's stress integrated over a rectangle x by y, below one corner. Odd in y."""
    in_section = np.square(x) + np.square(z)
    r = np.sqrt(in_section + np.square(y))
    area = np.multiply(x, y)
    shielded = area * z / np.where(in_section > 0, in_section * r, 1.0)
    compressible = np.arctan2(y, x) - np.arctan2(r * y, np.multiply(x, z))
    return (np.arctan2(area, r * z) - shielded + (1 - 2 * nu) * compressible) / (2 * np.pi)


def code_pressure(load: Values, distance: Values, depth: Values, height: Values, along: Values = 0.0) -> Floats:
    """The design manuals' pressure from a point load on a wall of this height, spread along it as cos²(1.1 angle)."""
    m2, n2 = np.divide(distance, height) ** 2, np.divide(depth, height) ** 2
    opposite = np.where(
        np.divide(distance, height) <= 0.4, 0.28 * n2 / (0.16 + n2) ** 3, 1.77 * m2 * n2 / (m2 + n2) ** 3
    )
    # Past a right angle the cosine's square would rise again.
    spread = np.cos(np.minimum(1.1 * np.arctan2(np.abs(along), distance), np.pi / 2)) ** 2
    return opposite * spread * load / np.square(height)
